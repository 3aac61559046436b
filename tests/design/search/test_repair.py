from dataclasses import replace

import numpy as np
import pytest

from design.channels.registry import as_channel
from design.codes.analysis.words.enumeration import likeliest_words
from design.codes.construction.channel_labels import label_for_channel
from design.codes.construction.encoder import Encoder
from design.codes.construction.lifting import build, lifted_from
from design.codes.decoding.decoder import USUAL_DECODER, Decoder
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.rare.traps import guessed_dangers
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
        list(simulate_point(Decoder(m), LAW, 0, 0, StopRule(30_000, 10**4), Pool(2)))[-1] for m in matrices
    )
    assert after.frame_errors < before.frame_errors / 3


@pytest.mark.slow
def test_in_a_long_code_it_improves_on_the_labels_alone():
    base = protograph(
        "1100010211000000/0110010201100000/1000001300110000/0001001300011000/"
        "0000100300001100/0011200100000110/0010000300000011/0000010310000001"
    )
    law = as_channel("gaussian").law(7, 5.9)
    builder = build(base, 7, 4800, "peg", "optimised", 1)
    label_for_channel(builder, law.overlaps)
    before, after = (
        guessed_dangers(matrix, likeliest_words(matrix, law.overlaps, 2.5), law.overlaps).sum()
        for matrix in (builder.matrix(), repaired(builder, law))
    )
    assert after < 0.7 * before


def test_on_erasures_it_moves_edges_since_labels_cannot_help():
    builder, law = build(BASE, 7, 240, "random", "optimised", 0), as_channel("erasure").law(7, 0.2)
    matrices = builder.finished(), repaired(builder, law, repair_rounds=3)
    before, after = (
        list(simulate_point(Decoder(m), law, 0, 0, StopRule(30_000, 10**4), Pool(2)))[-1] for m in matrices
    )
    assert after.frame_errors < before.frame_errors / 3
