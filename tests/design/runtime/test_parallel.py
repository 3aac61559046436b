import threading
import time

import pytest

from design.runtime.parallel import Pool, report_share, stop_flag


@pytest.mark.parametrize("jobs", [1, 3])
def test_results_keep_their_order_and_no_more_than_jobs_run_at_once(jobs):
    running, peaks = set(), []

    def task(number):
        running.add(number)
        peaks.append(len(running))
        time.sleep(0.02 * (number % 3))
        running.remove(number)
        return number**2

    assert Pool(jobs).map(task, [(number,) for number in range(9)]) == [number**2 for number in range(9)]
    assert max(peaks) <= jobs


def test_leaving_early_stops_the_other_tasks():
    started, stopped = threading.Event(), threading.Event()

    def task(patient):
        if not patient:
            return started.wait(30)
        started.set()
        while not stop_flag()[0]:
            time.sleep(0.01)
        return stopped.set()

    for _ in Pool(2).as_completed(task, [(True,), (False,)]):
        break
    assert stopped.wait(30)


def test_a_watch_hears_the_share_of_tasks_under_way():
    heard, seen = [], threading.Event()

    def task(share):
        report_share(share)
        return share == 1 or seen.wait(30)

    def watch(share):
        heard.append(share)
        if share == 0.625:
            seen.set()

    assert Pool(2).map(task, [(1,), (0.25,)], watch=watch) == [True, True]
    assert heard[-1] == 0.625
