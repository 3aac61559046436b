"""What a trial costs the coordinator, and so how many workers one study can feed.

Usage: coordinator.py DATABASE [tcp://SCHEDULER]. Trials of no effort leave only the overhead on the clock.
"""

import sys
import time
import uuid

from design.runtime.parallel import Pool
from design.runtime.progress import SILENT
from design.workflows.study.ownership import OwnedStudy
from design.workflows.study.search.coordinator import Search
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from results_db.store import open_store


def seconds_a_trial(trials: int, effort: float) -> float:
    settings = {"channel": "gaussian", "checks": 8, "stability_margin": 0, "batch": 64, "name": uuid.uuid4().hex}
    plan = make_plan(complete(StudySettings.parse(settings | {"trials": trials, "effort": effort})))
    with open_store(sys.argv[1], create=True) as store, Pool(None, *sys.argv[2:3]) as pool:
        search = Search(plan, OwnedStudy(store, plan.name, lambda: False), pool, SILENT)
        start = time.monotonic()
        search.run()
        return (time.monotonic() - start) / trials * (pool.size if effort else 1)


if __name__ == "__main__":
    seconds_a_trial(8, 0)  # compile, and build the tables
    overhead, work = seconds_a_trial(320, 0), seconds_a_trial(16, 1)
    print(f"{overhead * 1000:.0f} ms of overhead and {work:.2f} s of work a trial: {work / overhead:.0f} workers")
