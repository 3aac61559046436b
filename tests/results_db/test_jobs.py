from concurrent.futures import ThreadPoolExecutor

import pytest

from results_db import jobs
from results_db.jobs import MAX_ATTEMPTS, ConflictError, QueueFullError
from results_db.store import open_store
from search_spaces.errors import NotFoundError


def add(store, id, kind="study", capacity=10):
    return store.jobs.add(id, kind, {"name": id}, capacity)


def test_each_kind_is_served_oldest_first(store):
    for id, kind in (("c", "study"), ("b", "plot"), ("a", "study")):
        add(store, id, kind)
    assert store.jobs.active_kinds() == {"study", "plot"}
    order = []
    while job := store.jobs.claim("study"):
        order.append(job.id)
        assert store.jobs.write(job, state="finished", result={"n": 1})
    assert order == ["c", "a"]
    assert store.jobs.get("a").result == {"n": 1}
    page, total = store.jobs.find(["study", "plot"], limit=2)
    assert ([(job.id, job.result) for job in page], total) == ([("a", None), ("b", None)], 3)
    assert store.jobs.find(["study", "plot"], ["queued"])[1] == 1


def test_the_bound_holds_under_a_race_and_for_resuming(store):
    def accepted(number):
        try:
            return add(store, str(number), capacity=3).id
        except QueueFullError:
            return None

    with ThreadPoolExecutor(6) as pool:
        taken = list(filter(None, pool.map(accepted, range(12))))
    assert len(taken) == 3
    assert add(store, "other", "plot", capacity=3).state == "queued"
    store.jobs.cancel(taken[0])
    add(store, "last", capacity=3)
    with pytest.raises(QueueFullError, match="at most 3 study jobs"):
        store.jobs.resume(taken[0], 3)


def test_an_active_job_stays_and_an_ended_one_is_replaced(store):
    first = add(store, "a")
    assert store.jobs.add("a", "study", {"name": "new"}, 1) == first
    store.jobs.cancel("a")
    assert store.jobs.add("a", "study", {"name": "new"}, 1).request == {"name": "new"}


def test_a_cancelled_job_is_lost_to_its_worker_and_resumes_with_its_progress(store):
    add(store, "a")
    lost = store.jobs.claim("study")
    store.jobs.write(lost, progress={"done": 3})
    assert store.jobs.cancel("a").state == "cancelled"
    assert store.jobs.claim("study") is None
    store.jobs.resume("a", 10)
    again = store.jobs.claim("study")
    assert (store.jobs.owns(lost), store.jobs.write(lost, state="finished")) == (False, False)
    assert (store.jobs.owns(again), again.progress, again.attempts) == (True, {"done": 3}, 1)


def test_changes_that_the_state_forbids(store):
    add(store, "a")
    with pytest.raises(ConflictError, match="cancelled or failed to be resumed, not queued"):
        store.jobs.resume("a", 10)
    store.jobs.write(store.jobs.claim("study"), state="finished")
    with pytest.raises(ConflictError, match="not finished"):
        store.jobs.cancel("a")
    with pytest.raises(NotFoundError, match="no job has the id 'b'"):
        store.jobs.cancel("b")


def test_a_job_that_keeps_killing_its_worker_fails(store):
    add(store, "deadly")
    add(store, "next")
    assert [store.jobs.claim("study").id for _ in range(MAX_ATTEMPTS + 1)] == ["deadly"] * MAX_ATTEMPTS + ["next"]
    failed = store.jobs.get("deadly")
    assert failed.state == "failed"
    assert "worker died 3 times" in failed.error


def test_old_jobs_are_dropped(store, monkeypatch):
    monkeypatch.setattr(jobs, "KEPT_JOBS", 2)
    add(store, "waiting")
    for id in "abcde":
        add(store, id)
        store.jobs.cancel(id)
    assert {job.id for job in store.jobs.find(["study"])[0]} == {"waiting", "c", "d", "e"}


def test_one_worker_serves_a_kind(store, location):
    with (
        open_store(location) as second,
        store.jobs.serving("study", 0) as first,
        second.jobs.serving("study", 0) as same,
        second.jobs.serving("plot", 0) as different,
    ):
        assert (first(), same, different()) == (True, None, True)


def test_watching_sees_every_commit(store, location, sample):
    with store.jobs.watching() as mark, open_store(location) as second:
        marks = [mark()]
        add(store, "a")
        marks.append(mark())
        second.designs.add(sample.design())
        assert marks[0] != marks[1] != mark()
