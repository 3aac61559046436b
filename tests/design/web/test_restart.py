import contextlib

import psutil
import pytest

from design.workflows.designs.evaluate import add
from design.workflows.study.optimize import optimize

pytestmark = pytest.mark.slow


def workers(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def survivors(processes):
    """Orphans stay as zombies where nothing reaps them, as in a container."""

    def runs(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    for _ in range(50):
        if left := list(filter(runs, processes)):
            psutil.wait_procs(left, timeout=0.1)
    return left


def test_work_resumes_after_kill_9_and_no_worker_is_left(start_server, tiny):
    design = add("4 2", p=7, channel="gaussian", db="served.db", jobs=1).id
    settings = tiny | {"name": "killed", "trials": 24, "seed": 3, "validate": False}
    server = start_server()
    study = f"/jobs/{server.post('/studies', settings)['id']}"
    server.wait(study, lambda job: job["progress"]["stage"] == "searching" and job["progress"]["done"] >= 2)
    server.post(f"{study}/cancel")
    assert not survivors(workers(server))
    server.wait("/studies/killed", lambda study: study["state"] == "interrupted", 10)

    frames = {"design": design, "length": 400, "at": [5], "max_frames": 12_000, "max_errors": 12_000}
    simulation = f"/jobs/{server.post('/simulations', frames)['id']}"
    server.wait(simulation, lambda job: job["progress"]["done"] > 0)
    server.post(f"{study}/resume")
    server.wait(study, lambda job: job["state"] == "running")
    assert server.get(simulation)["state"] == "running"
    orphans = workers(server)
    assert len(orphans) == 2
    server.process.kill()
    assert not survivors(orphans)

    server = start_server()
    ended = [server.wait(job, lambda job: job["state"] not in ("queued", "running")) for job in (study, simulation)]
    assert [job["state"] for job in ended] == ["finished"] * 2
    assert ended[1]["result"]["points"][0]["frames"] == 12_000
    unbroken = optimize(**settings, db="plain.db", jobs=1)
    assert (ended[0]["result"]["trials"], ended[0]["result"]["best"]["id"]) == (24, unbroken.best.id)

    idle = workers(server)
    server.stop()
    assert (server.process.returncode, survivors(idle)) == (0, [])


def test_a_job_whose_worker_keeps_dying_fails(start_server, tiny):
    server = start_server()
    path = f"/jobs/{server.post('/studies', tiny | {'trials': 5000})['id']}"
    killed = []
    for _ in range(3):
        server.wait(path, lambda _: set(workers(server)) - set(killed))
        before = server.get(path)["updated"]
        server.wait(path, lambda job, before=before: job["updated"] > before)
        killed.extend(workers(server))
        killed[-1].kill()
    assert "worker died 3 times" in server.wait(path, lambda job: job["state"] == "failed", 60)["error"]
