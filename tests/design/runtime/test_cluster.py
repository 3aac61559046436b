"""A Dask cluster on this machine, whose workers come and go."""

import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from design.runtime.parallel import Pool

distributed = pytest.importorskip("distributed")
STARTED, RELEASED = threading.Event(), threading.Event()


@pytest.fixture
def cluster():
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **local) as made:
        yield made


def on_a_worker():
    return bool(distributed.get_worker())


def held():
    STARTED.set()
    return RELEASED.wait(30)


def test_tasks_wait_for_a_worker_and_run_on_it_even_if_it_has_one_thread(cluster):
    notes = queue.Queue()
    with Pool(scheduler=cluster.scheduler_address, note=notes.put) as pool, ThreadPoolExecutor(1) as thread:
        running = thread.submit(pool.map, on_a_worker, [(), ()])
        assert "waiting for a worker" in notes.get(timeout=30)
        cluster.scale(1)
        assert running.result(30) == [True, True]


def test_the_wait_can_be_interrupted_and_the_pool_used_again(cluster):
    def interrupt(note):
        raise KeyboardInterrupt

    with Pool(scheduler=cluster.scheduler_address, note=interrupt) as pool:
        with pytest.raises(KeyboardInterrupt):
            pool.map(on_a_worker, [()])
        cluster.scale(1)
        while not cluster.scheduler.workers:
            time.sleep(0.01)
        assert pool.map(on_a_worker, [()]) == [True]


@pytest.mark.slow
def test_tasks_under_way_wait_when_the_last_worker_leaves(cluster):
    notes = queue.Queue()
    with Pool(scheduler=cluster.scheduler_address, note=notes.put) as pool, ThreadPoolExecutor(1) as thread:
        running = thread.submit(pool.map, held, [()])
        notes.get(timeout=30)
        cluster.scale(1)
        assert STARTED.wait(30)
        (worker,) = cluster.workers.values()
        cluster.sync(worker.close, executor_wait=False)
        assert "waiting for a worker" in notes.get(timeout=30)
        RELEASED.set()
        cluster.scale(2)
        assert running.result(30) == [True]
