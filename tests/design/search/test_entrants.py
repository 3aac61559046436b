import numpy as np
import pytest

from design.channels.branches import code_bits
from design.channels.registry import as_channel
from design.codes.construction.lifting import lift
from design.codes.decoding.simulation import StopRule, simulate_point
from design.codes.decoding.spec import USUAL_DECODER
from design.codes.sizes import Size
from design.measurement.axis import GapAxis
from design.runtime.parallel import Pool
from design.search import entrants
from design.search.entrants import Contest, Entrant, advanced
from design.search.floors import NoisierCount
from design.search.tuning import TUNING
from tests.known import protograph


def contest(channel, target):
    shared = {"decoder": USUAL_DECODER, "construction": "peg", "is_repaired": True, "tuning": TUNING, "seed": 0}
    shared["floor_frames"] = round(1 / target)
    return Contest(channel=as_channel(channel), target=target, **shared)


@pytest.mark.slow
@pytest.mark.parametrize("threshold_gap", [0.0, 0.45], ids=["too noisy", "too quiet"])
def test_the_rungs_close_in_on_where_counting_finds_the_target_however_wrong_the_first_guess(threshold_gap):
    """This waterfall is steeper than the usual one, along which each rung would overshoot."""
    rules = contest("gaussian", 1e-3)
    entrant = Entrant(protograph=protograph("42"), p=7, size=Size(200, 100), threshold_gap=threshold_gap, seed=0)
    first = advanced(rules, entrant, 0)
    unrepaired = first.builder.matrix().digest
    last = advanced(rules, first, 2)
    assert first.builder.matrix().digest == unrepaired != last.builder.matrix().digest
    assert advanced(rules, entrant, 2).scores == last.scores
    (score,) = last.scores[2]
    axis, decoder = GapAxis(rules.channel, 7, code_bits(7, 0.5), 200), USUAL_DECODER.build(last.builder.matrix())
    *_, counts = simulate_point(decoder, axis.law(score.gap), 2, 0, StopRule(10**6, 100), Pool(2))
    crossing = axis.gap_for(rules.target, score.gap, counts.fer)
    assert abs(score.gap - crossing) < abs(last.scores[0][0].gap - crossing) / 2
    assert 0.6e-3 < counts.fer < 1.6e-3
    assert score.low < score.gap < score.high


@pytest.mark.slow
def test_a_first_score_is_sound_on_a_nearly_noiseless_channel():
    """At p = 3 and rate 4/5 the noise ends at a gap of 0.317 bit. The paper's RA code reaches 1e-4 at about 0.2."""
    entrant = Entrant(protograph=protograph("44442"), p=3, size=Size(1000, 800), threshold_gap=0.15, seed=0)
    assert 0.15 < advanced(contest("qcof", 1e-4), entrant, 0).scores[0][0].gap < 0.24


def test_the_last_rung_counts_a_floor_that_the_estimate_misses(monkeypatch):
    """A random lifting with many degree-2 columns loses nearly all its frames to light words."""
    monkeypatch.setattr(entrants, "_estimate", lambda *_: (np.zeros(1), np.zeros(1)))
    rules, matrix = contest("qsc", 4e-4), lift(protograph("32"), 2, 1000, "random")
    axis = GapAxis(rules.channel, 2, 0.5, 1000)
    gap, decoder = axis.gap(0.03), USUAL_DECODER.build(matrix)
    *_, counts = simulate_point(decoder, axis.law(gap), 2, 0, StopRule(10**6, 200), Pool(2))
    count = NoisierCount(law=axis.law(gap), noisier=axis.law(axis.gap(0.045)), seed=1, tuning=rules.tuning)
    floor = count.errors(decoder, 0, 20_000).floor.sum() / 20_000
    assert floor == pytest.approx(counts.fer, rel=0.5)
    blind, last = (entrants.scored(rules, matrix, axis, gap, 1, counted) for counted in (0, 20_000))
    assert counts.fer > rules.target and blind.gap < gap < last.gap
