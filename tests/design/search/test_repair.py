from dataclasses import replace

import numpy as np
import pytest

from design.channels.registry import as_channel
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import build, lifted_from
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import USUAL_DECODER
from design.runtime.parallel import Pool
from design.search.repair import repair
from design.search.tuning import TUNING
from tests.known import protograph

BASE = protograph("00131001/02011100/20210110/00030011")
LAW = as_channel("gaussian").law(7, 9)


def repaired(builder, law, **changes):
    repair(builder, law, USUAL_DECODER, replace(TUNING, **changes), 0)
    return builder.finished()


@pytest.mark.parametrize("construction", ["peg", "qc"])
def test_it_keeps_the_design_the_circulants_and_the_accumulator(construction):
    builder = build(BASE, 7, 240, construction, "optimised", 0)
    before = builder.finished()
    after = repaired(builder, LAW, repair_effort=0.02)
    assert after.digest != before.digest
    assert (lifted_from(after, 8), after.circulant, after.edges) == (BASE, before.circulant, before.edges)
    blocks = after.to_dense().reshape(-1, after.circulant, after.length // after.circulant, after.circulant)
    assert (np.roll(blocks, 1, (1, 3)) == blocks).all()
    assert np.array_equal(after.information, before.information)
    assert Encoder(after).dimension == Encoder(before).dimension


def test_it_lowers_the_floor_of_a_careless_lifting():
    builder = build(BASE, 7, 240, "random", "optimised", 0)
    matrices = builder.finished(), repaired(builder, LAW, repair_rounds=3)
    before, after = (
        list(simulate_point(USUAL_DECODER.build(m), LAW, 0, 0, StopRule(30_000, 10**4), Pool(2)))[-1] for m in matrices
    )
    assert after.frame_errors < before.frame_errors / 3


def test_on_erasures_it_moves_edges_since_labels_cannot_help():
    builder, law = build(BASE, 7, 240, "random", "optimised", 0), as_channel("erasure").law(7, 0.2)
    matrices = builder.finished(), repaired(builder, law, repair_rounds=3)
    before, after = (
        list(simulate_point(USUAL_DECODER.build(m), law, 0, 0, StopRule(30_000, 10**4), Pool(2)))[-1] for m in matrices
    )
    assert after.frame_errors < before.frame_errors / 3
