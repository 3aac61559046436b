from functools import partial
from pathlib import Path

import numpy as np
import pytest

import design
from design.codes.decoding import spec
from design.codes.decoding.counts import clopper_pearson
from design.workflows.matrices import wanted
from search_spaces.paper import PAPER_IRA


@pytest.fixture
def code():
    return design.add(PAPER_IRA, channel="gaussian").id


def test_a_repeated_run_continues_with_fresh_noise(code):
    options = {"length": 200, "max_errors": 10**6}
    first, second = (design.simulate(code, 6.5, max_frames=300, **options).points[0] for _ in range(2))
    design.add(PAPER_IRA, channel="gaussian", db="once.db")
    assert second == design.simulate(code, 6.5, max_frames=600, db="once.db", **options).points[0]
    assert (second.frames, second.symbol_errors != 2 * first.symbol_errors) == (600, True)
    design.merge_databases("once.db")
    assert design.show(code).matrices[0].curves[0].points == [second]


def test_the_waterfall_is_found(code):
    rates = [point.fer for point in design.simulate(code, length=400, max_frames=1500, max_errors=30).points]
    assert rates[0] > 0.3
    assert rates[-1] < 0.01


def test_the_simulated_matrix_is_exported_even_if_lifting_changes(code, monkeypatch):
    simulated = design.simulate(code, 7, length=203, max_frames=16, seed=4)
    monkeypatch.setattr(wanted, "build", None)
    for length in (None, 200, 203):
        design.export(code, "h.json", length=length, force=True)
        assert design.read_matrix("h.json").digest == simulated.matrix


def test_a_merged_rate_punctures_the_mother(code):
    mother, member = design.merge(code, ["2/3"])
    result = design.simulate(code, [8.0, 11.5], length=800, rate="2/3", max_frames=64)
    assert (result.n, result.sent, member.pattern, mother.design.id) == (800, 600, (5, 7), code)
    assert [round(point.fer) for point in result.points] == [1, 0]


def test_encode_and_decode_from_python(code):
    matrix, generator = design.parity_check_matrix(code, length=400), np.random.default_rng(0)
    positions, pmf = design.information_positions(matrix), design.capacity(8, channel="gaussian").points[0]["pmf"]
    message = generator.integers(7, size=200)
    received = (design.encode(matrix, message) + generator.choice(7, 400, p=pmf)) % 7
    assert (received[positions] != message).any()
    assert (design.decode(matrix, received, pmf).words[positions] == message).all()


def test_what_the_decoder_cannot_hold_is_refused_before_lifting(monkeypatch):
    stored = design.add("3 3", channel="gaussian").id
    monkeypatch.setattr(wanted, "build", None)
    monkeypatch.setattr(spec, "MAX_MEMORY", 1 << 28)
    Path("base.txt").write_text("4 2")
    for run in (partial(design.simulate, stored), partial(design.link, stored), partial(design.simulate, "base.txt")):
        with pytest.raises(design.InputError, match="decoder fit"):
            run(30, length=10**6)
    assert len(design.list_designs()) == 1


def test_another_decoder_starts_its_own_counts(code, monkeypatch):
    design.simulate(code, 7, length=200, max_frames=40)
    monkeypatch.setattr(spec, "SUM_PRODUCT", "sum-product 2")
    assert design.simulate(code, 7, length=200, max_frames=30).points[0].frames == 30
    curves = design.show(code).matrices[0].curves
    assert [(each.decoder, each.points[0].frames) for each in curves] == [("sum-product 1", 40), ("sum-product 2", 30)]


@pytest.mark.slow
@pytest.mark.parametrize(("at", "published"), [(0.095, 0.524), (0.09, 0.176), (0.085, 0.031), (0.08, 0.00217)])
def test_the_published_curve_of_ldpc4qkd(samples, at, published):
    """Its points have about 500 errors each."""
    options = {"channel": "qsc", "schedule": "flooding", "iterations": 1000, "max_frames": 10**6}
    (point,) = design.simulate(samples / "qkd4096.alist", at, **options, max_errors=500 if at > 0.08 else 200).points
    low, high = clopper_pearson(500, 500 / published)
    assert point.fer_low < high
    assert point.fer_high > low


@pytest.mark.parametrize("name", ["iterations", "max_frames", "max_errors", "seed", "timeout", "jobs"])
def test_what_is_no_number_is_refused(name):
    for value in ("ten", [1], *[None] * (name not in ("timeout", "jobs"))):
        with pytest.raises(design.InputError, match=f"{name.replace('_', '-')} must be a number"):
            design.simulate("paper-ira-p7-r12", 7, **{name: value})
