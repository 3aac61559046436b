from dataclasses import replace

import numpy as np
import pytest

from design.channels.registry import as_channel
from design.codes.analysis.cycles import girth
from design.codes.construction.blocks import block_table
from design.codes.construction.lifting import lift
from design.codes.construction.positions import allows_message_first
from design.codes.decoding.counts import Counts
from design.codes.decoding.min_sum.rule import MinSum, rules_like
from design.codes.decoding.spec import DecoderSpec
from design.codes.sizes import Size
from design.measurement.axis import GapAxis
from design.runtime.parallel import Pool
from design.search.climbing import Climb
from design.search.duel import Duel, Place, gap_losing
from design.search.floors import NoisierCount
from design.search.goal import Goal
from design.search.neighbours import Arrangement, Freedom, Neighbourhood
from design.search.tuning import TUNING
from design.thresholds.stability import Stability
from search_spaces.limits import Limits
from search_spaces.protograph import Protograph

Z, LIMITS = 32, Limits(max_edges=8, max_column_degree=5, max_check_degree=7, girth=6)
ROWS = ("11111000", "11101100", "11110100", "10100010", "10000001")
BASE = Protograph([list(map(int, row)) for row in ROWS], punctured=[0])
SIZE, DECODER = Size(7 * Z, 3 * Z, Z), DecoderSpec(iterations=6, min_sum=MinSum.of(message_bits=6), judge="message")
AXIS = GapAxis(as_channel("awgn"), 2, 3 / 7, SIZE.length)


def fer(decoder, gap):
    return Counts.of(decoder.decode_noise(AXIS.law(gap), 99, 0, 40_000)).fer


def duel(jobs=2):
    return Duel(goal=Goal((AXIS,), 1e-3), tuning=TUNING, pool=Pool(jobs))


@pytest.mark.parametrize("p", [2, 7])
def test_a_walk_among_neighbours_keeps_the_size_the_encoder_and_the_limits(p):
    start, generator = lift(BASE, p, SIZE, "qc"), np.random.default_rng(p)
    here, tables = Arrangement(start, tuple(range(5))), set()
    for _ in range(150):
        freedom = Freedom(order=True, circulants=True, degrees=True, limits=LIMITS)
        here = Neighbourhood(here, freedom, generator).draw() or here
        table = block_table(here.lifted)
        tables.add(table.tobytes())
        assert table.sum() <= 24 and table.sum(axis=0).max() <= 5 and table.sum(axis=1).max() <= 7
        assert table[:, :6].sum(axis=0).min() >= 2 and np.array_equal(table[:3, 3:], block_table(start)[:3, 3:])
        assert Stability(Protograph(table, punctured=[0])).obstacle is None
    assert len(tables) > 20 and here.order != tuple(range(5))
    assert girth(here.matrix) >= 6 and allows_message_first(here.matrix) and here.matrix.sent_length == SIZE.length


def test_less_freedom_keeps_the_degrees_or_the_whole_code():
    start, generator = Arrangement(lift(BASE, 2, SIZE, "qc"), tuple(range(5))), np.random.default_rng(0)
    shifted = [Neighbourhood(start, Freedom(order=False, circulants=True), generator).draw() for _ in range(20)]
    assert {block_table(each.matrix).tobytes() for each in shifted} == {block_table(start.lifted).tobytes()}
    assert len({each.matrix.digest for each in shifted}) > 5
    assert {Neighbourhood(start, Freedom(order=True), generator).draw().lifted for _ in range(20)} == {start.lifted}


def test_late_frames_belong_to_the_waterfall_and_not_to_the_floor():
    """After two iterations most lost frames have only a few wrong symbols left."""
    decoder = DECODER.limited(2).build(lift(BASE, 2, SIZE, "qc"))
    count = NoisierCount(law=AXIS.law(0.4), noisier=AXIS.law(0.35), seed=0, tuning=TUNING)
    errors = count.errors(decoder, 500, 2000)
    assert (
        errors.waterfall + errors.floor.size
        == Counts.of(decoder.decode_noise(count.noisier, 0, 500, 2000)).frame_errors
    )
    assert errors.waterfall > 100 and errors.floor.size < errors.waterfall / 50


def test_a_duel_finds_the_decoder_with_the_most_iterations_and_its_channel():
    matrix = lift(BASE, 2, SIZE, "qc")
    decoders = [replace(DECODER, iterations=each).build(matrix) for each in (6, 3, 4, 20, 2, 5)]
    gap = gap_losing(1e-2, decoders[0], AXIS, 0.0, 0)
    assert fer(decoders[0], gap) == pytest.approx(1e-2, rel=0.5)
    sides = [[each] for each in decoders]
    best, (place,) = duel().best(sides, [Place(gap)], 1000, 0)
    assert (best, (place,)) == duel(jobs=1).best(sides, [Place(gap)], 1000, 0) and best == 3
    assert place.gap < gap and fer(decoders[3], place.gap) == pytest.approx(1e-2, rel=0.5)
    assert duel().best(sides[:3], [Place(gap)], 1000, 0)[0] == duel().best(sides[:1], [Place(gap)], 1000, 0)[0] == 0


def test_a_climb_mends_a_poor_rule_and_a_poor_matrix():
    plain = replace(DECODER, min_sum=MinSum.of(offset=1.5, message_bits=6))
    matrix, rules = lift(BASE, 2, SIZE, "qc"), rules_like(plain.min_sum, is_weakening_open=True, is_step_open=False)
    freedom = Freedom(order=True, circulants=True, degrees=True, limits=LIMITS)
    climb = Climb(
        duel=replace(duel(), tuning=TUNING.scaled(0.2, 1)),
        freedom=freedom,
        rules=rules,
        is_cyclic=True,
        load=0.3,
        seed=0,
    )
    position = climb.start(matrix, plain, 0)
    for number in range(len(climb.steps)):
        position = climb.after(position, number)
    before, between = (fer(each.build(matrix), position.places[0].gap) for each in (plain, position.decoder))
    assert before / 2 > between > 1.3 * fer(position.decoder.build(position.arrangement.matrix), position.places[0].gap)


def test_a_duel_learns_which_member_falls_more_slowly_than_usual():
    """Two iterations leave a long tail of late frames, and twenty do not."""
    side = [replace(DECODER, iterations=each).build(lift(BASE, 2, SIZE, "qc")) for each in (2, 20)]
    places = [Place(gap_losing(1e-2, each, AXIS, 0.0, 0)) for each in side]
    hurried, patient = replace(duel(), goal=Goal((AXIS, AXIS), 1e-3)).best([side], places, 100_000, 0)[1]
    assert hurried.seen / hurried.expected > 1.3 * patient.seen / patient.expected
    assert patient.seen == pytest.approx(100_000 * fer(side[1], AXIS.gap_for(1e-3, places[1].gap, 1e-2)), rel=0.5)
