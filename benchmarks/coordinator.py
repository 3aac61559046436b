"""What a trial costs the coordinator, and so how many workers one study can feed.

Usage: coordinator.py DATABASE [tcp://SCHEDULER]. Trials of no effort leave only the overhead on the clock.
"""

import sys
import time
import uuid

from design.runtime.parallel import Pool
from design.workflows.optimize import prepare
from design.workflows.progress import SILENT
from design.workflows.settings import parse_settings
from design.workflows.trials import Search
from results_db.records import StudyRecord
from results_db.store import open_store


def seconds_a_trial(trials: int, effort: float) -> float:
    settings = {"channel": "gaussian", "checks": 8, "stability_margin": 0, "batch": 64, "name": uuid.uuid4().hex}
    name, plan = prepare(parse_settings(settings | {"trials": trials, "effort": effort}))
    with open_store(sys.argv[1], create=True) as store, Pool(None, *sys.argv[2:3]) as pool:
        search = Search(
            plan, name, store, pool, SILENT, lambda done: store.studies.save(StudyRecord(name, {}, "0", trials=done))
        )
        start = time.monotonic()
        search.run()
        return (time.monotonic() - start) / trials * (pool.size if effort else 1)


if __name__ == "__main__":
    seconds_a_trial(8, 0)  # compile, and build the tables
    overhead, work = seconds_a_trial(320, 0), seconds_a_trial(16, 1)
    print(f"{overhead * 1000:.0f} ms of overhead and {work:.2f} s of work a trial: {work / overhead:.0f} workers")
