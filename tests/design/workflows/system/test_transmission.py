"""The link and the uplink with real messages, against the computed noise and the shortcut simulation."""

import numpy as np
import pytest
from scipy.stats import chisquare, fisher_exact

import design
from design.runtime.progress import Progress
from design.workflows.system.wyner import wyner

pytestmark = pytest.mark.slow

PUNCTURED = "0 0 1 0 2; 1 1 0 1 3; 1 2 0 2 1"


@pytest.fixture(autouse=True)
def _code(_own_folder):
    design.add("3 3", name="code")


def agree(errors, frames, other_errors, other_frames):
    return fisher_exact([[errors, frames - errors], [other_errors, other_frames - other_errors]]).pvalue > 0.001


@pytest.mark.parametrize(
    ("channel", "at"), [(None, 10), (None, 35), ({"h": [0.9, 0.0, -2.1, 0.4]}, 20), ({"levels": 28}, 20)]
)
def test_the_measured_noise_has_the_computed_pmf(channel, at):
    result = design.link("code", at, channel=channel, length=200, max_frames=320, max_errors=320, iterations=1, jobs=1)
    counts, pmf = np.array(result.points[0].noise_counts), np.array(result.points[0].pmf)
    assert counts.sum() == 64_000
    assert counts[pmf == 0].sum() == 0
    assert chisquare(counts[pmf > 0], 64_000 * pmf[pmf > 0]).pvalue > 0.001


@pytest.mark.parametrize("base", ["3 3", PUNCTURED])
def test_the_link_has_the_error_rate_of_simulate(base):
    code = design.add(base, puncture=[4] if base == PUNCTURED else None).id
    options = {"length": 200, "max_frames": 600, "max_errors": 600, "iterations": 30, "jobs": 1}
    real, shortcut = design.link(code, 35, **options), design.simulate(code, 35, **options)
    assert (real.matrix, real.sent, real.k) == (shortcut.matrix, 200, 100)
    assert 0.02 < real.points[0].fer < 0.9
    assert agree(real.points[0].frame_errors, 600, shortcut.points[0].frame_errors, 600)


def test_results_depend_on_the_seed_and_not_on_the_jobs():
    options = {"at": 36, "length": 200, "max_errors": 25, "iterations": 20}
    one, three = (design.link("code", jobs=jobs, **options) for jobs in (1, 3))
    assert one == three
    assert one.points[0].frame_errors == 25
    assert one.points != design.link("code", seed=1, jobs=1, **options).points
    options |= {"at": 16, "gamma": 0.8, "users": 5, "power_allocation": True}
    assert wyner("code", jobs=1, **options) == wyner("code", jobs=3, **options)


@pytest.mark.parametrize(
    ("gamma", "users", "allocating", "at"),
    [(0.3, 2, False, 35), (0.9, 2, True, 30), (0.9, 4, False, 25), (0.6, 6, False, 60), (0.4, 5, True, 35)],
)
def test_every_message_arrives_when_the_relays_have_room(gamma, users, allocating, at):
    ring = {"gamma": gamma, "users": users, "power_allocation": allocating}
    (point,) = wyner("code", at=at, length=400, max_frames=6, jobs=1, **ring).simulated
    assert point.capacity > 1.9
    assert (point.frames, point.user_errors, point.relay_error_rate) == (6, [0] * users, 0)


def test_a_punctured_design_delivers_its_messages():
    code = design.add(PUNCTURED, puncture=[4]).id
    (point,) = wyner(code, gamma=0.9, at=25, users=4, length=200, max_frames=5, jobs=1).simulated
    assert (point.frames, point.symbol_errors) == (5, 0)


def test_relays_err_as_simulate_predicts_and_their_errors_spread():
    options = {"length": 200, "max_errors": 1000, "iterations": 30, "jobs": 1}
    (point,) = wyner("code", gamma=0.9, at=14.5, users=5, max_frames=150, **options).simulated
    (alone,) = design.simulate("code", 14.5, channel={"h": [0.9, 1, 0.9]}, max_frames=750, **options).points
    assert 0.02 < alone.fer < 0.5
    assert agree(round(point.relay_error_rate * 750), 750, alone.frame_errors, 750)
    assert point.relay_error_rate < point.user_error_rate <= point.fer
    assert sum(point.user_errors) == round(point.user_error_rate * 750)


@pytest.mark.parametrize("levels", [14, "inf"])
def test_a_finer_converter_helps_the_real_chain_as_simulate_says(levels):
    options = {"length": 200, "max_errors": 1000, "iterations": 30, "jobs": 1}
    channel = {"h": [0.9, 1, 0.9], "levels": levels}
    (alone,) = design.simulate("code", 13.5, channel=channel, max_frames=500, **options).points
    (linked,) = design.link("code", 13.5, channel=channel, max_frames=500, **options).points
    hard, soft = (
        wyner("code", gamma=0.9, at=13.5, users=5, levels=each, max_frames=100, **options) for each in (7, levels)
    )
    assert agree(linked.frame_errors, 500, alone.frame_errors, 500)
    assert agree(round(soft.simulated[0].relay_error_rate * 500), 500, alone.frame_errors, 500)
    assert 0 < soft.simulated[0].relay_error_interval[1] < hard.simulated[0].relay_error_interval[0]
    assert soft.points[0].qcof_full_rank > hard.points[0].qcof_full_rank


def test_a_timeout_ends_a_point():
    (point,) = design.link("code", 45, length=200, max_frames=10**9, timeout=0.05, jobs=1).points
    assert 0 < point.frames < 10**6


def test_an_interruption_reports_what_was_counted():
    notes = []

    class Impatient(Progress):
        note = notes.append

        def step(self, stage, done=0, total=None, detail=""):
            if detail.startswith("at 46:"):
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        design.link("code", [45, 46], length=200, max_frames=100, jobs=1, progress=Impatient())
    assert notes[0] == "at 45: 0 errors in 100 frames"
    assert notes[1].startswith("at 46: 0 errors in ")
