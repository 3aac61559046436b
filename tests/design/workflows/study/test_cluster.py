"""Needs a Dask scheduler with two workers, each under a nanny, and a PostgreSQL server: see .ci/run."""

import operator
import os
import signal
import subprocess
import uuid

import pytest

import design
from design.runtime.cluster import Common
from design.runtime.parallel import Pool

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


class Heavy:
    journeys = 0

    def __reduce__(self):
        Heavy.journeys += 1
        return int, (40,)


def test_a_common_value_stops_travelling_once_the_workers_have_it(scheduler):
    common, journeys = Common(uuid.uuid4().hex, Heavy()), []
    with Pool(scheduler=scheduler) as pool:
        for _ in range(4):
            assert pool.map(operator.add, [(k,) for k in range(8)], common) == list(range(40, 48))
            journeys.append(Heavy.journeys)
    assert 0 < journeys[-2] == journeys[-1]


def test_tls_needs_its_settings_and_works_with_them(zpdesign):
    dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")
    for name in ("ours", "theirs"):
        make = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem"
        subprocess.run(make.split(), check=True, capture_output=True)

    def settings(name):
        files = {"ca-file": f"{name}.pem"}
        for role in ("client", "scheduler", "worker"):
            files |= {f"{role}.cert": f"{name}.pem", f"{role}.key": f"{name}.key"}
        return dask.config.set({f"distributed.comm.tls.{key}": file for key, file in files.items()})

    with settings("ours"):
        security = distributed.Security(require_encryption=True)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False, "n_workers": 1}
    with distributed.LocalCluster(protocol="tls://", security=security, **local) as cluster:
        command = ("threshold", "4 2", "--method", "de", "--precision", 0.05, "--scheduler", cluster.scheduler_address)
        assert "TLS__CA_FILE" in zpdesign.refuses(*command)
        with settings("missing"):
            assert "can be read" in zpdesign.refuses(*command)
        with settings("theirs"):
            assert "certificates do not match" in zpdesign.run(*command).stderr
        with settings("ours"):
            assert zpdesign.json(*command) == zpdesign.json(*command[:-2])
