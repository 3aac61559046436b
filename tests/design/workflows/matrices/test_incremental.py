import json
import math
from pathlib import Path

import numpy as np
import pytest

import design
from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.counts import PASSED, WRONG_SYMBOLS
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.spec import DecoderSpec
from design.codes.sizes import Size
from design.system.incremental import Retransmission
from search_spaces.paper import PAPER_IRA

LENGTHS = (120, 144, 192)
PAPER = {"source": "paper-ira-p7-r12", "lengths": LENGTHS, "iterations": 20}


@pytest.mark.parametrize(
    ("p", "channel", "at", "rule"),
    [(7, "gaussian", 8.5, None), (2, "awgn", 4, MinSum.of(message_bits=6)), (3, "erasure", 0.25, None)],
)
def test_a_frame_ends_at_the_first_member_whose_checks_it_passes(p, channel, at, rule):
    members = NestedCode(lift(PAPER_IRA, p, Size(192, 96, lengths=LENGTHS)), LENGTHS).members
    decoders, law = (
        [DecoderSpec(iterations=20, min_sum=rule).build(each) for each in members],
        as_channel(channel).law(p, at),
    )
    alone = np.array([each.decode_noise(law, 3, 100, 400) for each in decoders])
    last = np.where(alone[:2, :, PASSED].any(axis=0), alone[:2, :, PASSED].argmax(axis=0), 2)
    rows = Retransmission(tuple(decoders), law).run(3, range(100, 500))
    assert len(set(last)) > 1 and np.array_equal(rows[:, 3:].argmax(axis=1) // 2, last)
    assert np.array_equal(rows[:, WRONG_SYMBOLS], alone[last, np.arange(400), WRONG_SYMBOLS])


def test_a_longer_member_hears_the_same_noise_again():
    """On erasures, what a member decodes stays decodable. With fresh noise a few such frames would be lost."""
    members = NestedCode(lift(PAPER_IRA, 3, Size(192, 96, lengths=(184, 192))), (184, 192)).members
    law = as_channel("erasure").law(3, 0.42)
    short, long = (DecoderSpec().build(each).decode_noise(law, 0, 0, 2000)[:, PASSED] for each in members)
    assert 0.2 < short.mean() < long.mean() < 0.9 and (long >= short).all()


def test_the_throughput_is_the_same_on_any_cores_and_lies_below_the_capacity():
    run = design.simulate(**PAPER, max_frames=150, jobs=2)
    some = [point.at for point in run.points[3:5]]
    assert design.simulate(**PAPER, at=some, max_frames=150, jobs=1).points == run.points[3:5]
    for point in run.points:
        delivered = (point.frames - point.frame_errors) * 96 * math.log2(7)
        assert point.throughput == pytest.approx(delivered / np.dot(point.stops, LENGTHS))
        assert point.throughput_low <= point.throughput < point.capacity
    assert run.points[0].fer > 0.5 and run.points[-1].throughput > 0.98 * 0.8 * math.log2(7)
    assert not any(matrix.curves for matrix in design.show("paper-ira-p7-r12").matrices if matrix.length == 192)


def test_real_signals_give_the_throughput_of_the_model():
    shared = {"at": 38.5, "channel": "qcof", "lengths": LENGTHS, "iterations": 20, "max_frames": 600}
    (real,), (model,) = (verb("paper-ira-p7-r12", **shared).points for verb in (design.link, design.simulate))
    assert min(real.stops[:2]) > 50
    assert real.throughput_low < model.throughput_high and model.throughput_low < real.throughput_high


def test_an_exported_mother_is_still_nested(zpdesign):
    zpdesign("export", "paper-ira-p7-r12", "--lengths", "120,144,192", "-o", "mother.json")
    stated = json.loads(Path("mother.json").read_text())["provenance"]
    assert (stated["lengths"], stated["sending_order"]) == (list(LENGTHS), list(range(1, 193)))
    flags = ("--at", 10, "--max-frames", 50)
    from_file = zpdesign.json("simulate", "mother.json", "--incremental", *flags, "--plot", "throughput.csv")
    assert (
        from_file["points"]
        == zpdesign.json("simulate", "paper-ira-p7-r12", "--lengths", "120,144,192", *flags)["points"]
    )
    assert Path("throughput.csv").read_text().splitlines()[-1].startswith("capacity at p = 7,10")
    assert design.read_matrix("mother.json", length=130).shape == (34, 130)


def test_a_design_that_was_only_lifted_to_a_nested_code_keeps_its_rate_at_other_lengths():
    mother = design.export("paper-ira-p7-r12", lengths=LENGTHS).matrix
    assert design.parity_check_matrix("paper-ira-p7-r12", length=144, matrix=mother).shape == (48, 144)
    assert design.parity_check_matrix("paper-ira-p7-r12", length=144).shape == (72, 144)
    assert design.export("paper-ira-p7-r12", length=192).matrix != mother


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--incremental --length 96", "has no shorter members"),
        ("--lengths 192", "2 to 16 different numbers"),
        ("--lengths 96,192", "must all exceed k"),
        ("--lengths 120,192 --length 144", "length must be left out"),
        ("--lengths 120,192 --rare", "rare must be left out"),
        ("--lengths 120,192 --channel awgn --ebn0", "ebn0 must be left out"),
        ("--lengths 120,192 --plot throughput.doc", "format must be one of"),
        ("--plot throughput.png", "must go with --incremental"),
    ],
)
def test_what_has_no_throughput_is_refused(zpdesign, flags, words):
    done = zpdesign.run("simulate", "paper-ira-p7-r12", *flags.split())
    assert done.returncode == 2 and words in done.stderr.splitlines()[-1]
