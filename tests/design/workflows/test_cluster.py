"""Needs a Dask scheduler with two workers, each under a nanny, and a PostgreSQL server: see .ci/run."""

import os
import signal

import pytest

import design

pytestmark = pytest.mark.slow

STUDY = {
    "channel": "gaussian",
    "checks": 4,
    "trials": 12,
    "batch": 6,
    "effort": 0.5,
    "finalists": 2,
    "precision": 0.01,
    "length": 400,
}


@pytest.fixture
def scheduler():
    if "ZPDESIGN_TEST_SCHEDULER" not in os.environ:
        pytest.skip("ZPDESIGN_TEST_SCHEDULER is not set")
    return os.environ["ZPDESIGN_TEST_SCHEDULER"]


class WorkerKiller(design.Progress):
    def __init__(self, scheduler):
        self.client = pytest.importorskip("distributed").Client(scheduler, set_as_default=False)
        self.client.wait_for_workers(2, timeout=120)
        self.alive = list(self.client.nthreads())

    def step(self, stage, done=0, total=None, detail=""):
        if (stage, done, len(self.alive)) in (("searching", 2, 2), ("certifying", 1, 1)):
            with pytest.raises(OSError, match=r"closed|reset"):
                self.client.run(signal.raise_signal, signal.SIGKILL, workers=[self.alive.pop()])


def outcome(result, db):
    found = [(each.id, each.base, each.threshold) for each in design.list_designs(db=db)]
    return result.trials, result.best.id, result.best.threshold, result.validation, found


def test_a_study_on_the_cluster_survives_killed_workers_and_matches_a_local_one(scheduler, postgres_url):
    killer = WorkerKiller(scheduler)
    remote = design.optimize(**STUDY, db=postgres_url, scheduler=scheduler, progress=killer)
    killer.client.close()
    assert not killer.alive
    assert outcome(remote, postgres_url) == outcome(design.optimize(**STUDY), None)
