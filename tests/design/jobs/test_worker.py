import subprocess
import sys

import pytest

from design.jobs import work as job_work
from design.jobs import worker
from design.jobs.queue import DATABASE_FAILED, JobQueue
from design.jobs.requests import SimulationRequest, check_simulation
from design.jobs.worker import Attempt
from design.workflows.designs.database import opened
from design.workflows.designs.evaluate import add
from design.workflows.matrices.simulate import simulate
from results_db.errors import StoreError
from search_spaces.errors import ZpdesignError


@pytest.fixture
def queue():
    with opened("queue.db", create=True) as store:
        yield JobQueue(store)


class Killed(Attempt):
    """Dies once some frames of the second point are stored."""

    def step(self, stage, done=0, total=None, detail=""):
        if detail.startswith("at 6:"):
            assert 0 < done < 1
            raise KeyboardInterrupt


def test_a_resumed_simulation_adds_exactly_the_frames_asked(queue):
    design = add("4 2", p=7, channel="gaussian", db=queue.store, jobs=1).id
    options = {"length": 60, "max_frames": 300, "max_errors": 300, "iterations": 10}
    simulate(design, [6], **options, db=queue.store, jobs=1)
    request = SimulationRequest(design=design, at=[7, 6], **options)
    job = queue.submit("simulation", check_simulation(request, queue.store))
    with pytest.raises(KeyboardInterrupt):
        Killed(queue.store, queue.store.jobs.claim("simulation")).run(jobs=1)
    Attempt(queue.store, queue.store.jobs.claim("simulation")).run(jobs=1)
    points = queue.get(job.id).result["points"]
    assert [(point["at"], point["frames"]) for point in points] == [(7, 300), (6, 600)]

    add("4 2", p=7, channel="gaussian", db="plain.db", jobs=1)
    unbroken = simulate(design, [6], **options | {"max_frames": 600, "max_errors": 600}, db="plain.db", jobs=1)
    assert points[1] == vars(unbroken.points[0])


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (StoreError("database /srv/codes.db is locked"), DATABASE_FAILED),
        (ZpdesignError("no Dask scheduler answers at tcp://node:8786"), "no Dask scheduler answers at ..."),
        (OSError("/srv/cache is full"), "an unexpected OSError; the server's log has the details"),
    ],
)
def test_a_failure_is_told_in_full_to_the_log_alone(queue, monkeypatch, capsys, error, shown):
    def fail(*_):
        raise error

    monkeypatch.setattr(job_work.Work, "run", fail)
    job = queue.submit("matrix", {})
    Attempt(queue.store, queue.store.jobs.claim("matrix")).run()
    assert (queue.get(job.id).state, queue.get(job.id).error) == ("failed", shown)
    assert str(error) in capsys.readouterr().err


def test_an_attempt_reports_progress_and_hears_a_cancellation(queue):
    job = queue.submit("matrix", {})
    attempt = Attempt(queue.store, queue.store.jobs.claim("matrix"))
    attempt.step("lifting", 1, 4)
    attempt.note("a trial failed: OSError: /srv/cache/tables")
    assert attempt.report()
    progress = queue.get(job.id).progress
    assert (progress.stage, progress.done, progress.notes) == ("lifting", 1, ["a trial failed: OSError: ..."])
    queue.cancel(job.id)
    assert not attempt.report()


def test_a_job_fails_when_its_time_is_up(queue, monkeypatch):
    monkeypatch.setitem(worker.MOST_SECONDS, "matrix", 60)
    job = queue.submit("matrix", {})
    attempt = Attempt(queue.store, queue.store.jobs.claim("matrix"))
    attempt.began -= 61
    assert not attempt.report()
    assert "the most that a matrix job may" in queue.get(job.id).error


def test_no_thread_of_a_worker_waits_on_standard_input():
    script = (
        "import os; from design.jobs.worker import _take_standard_input as take; "
        "pipe = take(); print(os.read(0, 9), os.read(pipe, 9))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], input="orders", text=True) == "b'' b'orders'\n"
