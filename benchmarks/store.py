"""Time the store's queries on many designs: python benchmarks/store.py [--designs N] [--db PATH|URL].

Without --db the database is temporary. An empty one is filled first. The exit status is 1 if the median
time of any query is over the budget.
"""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from results_db.records import SORT_KEYS, CountRecord, DesignQuery, DesignRecord, EvaluationRecord, MatrixRecord
from results_db.store import Store, open_store
from search_spaces.protograph import Protograph

BUDGET_MILLISECONDS = 100
STUDIES = 10
CHANNELS = ({"kind": "qcof", "h": [1, 0.75, -1.414]}, {"kind": "gaussian"})
FILTERS: dict[str, dict[str, Any]] = {
    "p": {"p": (7,)},
    "rate": {"rate": (Fraction(1, 2),)},
    "family": {"family": ("ira",)},
    "channel": {"channel": "qcof"},
    "study": {"study": "study 3"},
    "method": {"method": "exit"},
    "max_gap_db": {"max_gap_db": 1.0},
    "max_gap_bits": {"max_gap_bits": 0.1},
    "checks": {"checks": (3, 4)},
    "max_checks": {"max_checks": 4},
    "rare tag": {"tags": ("rare",)},
    "tag on a third": {"tags": ("common",)},
    "tag and study": {"tags": ("common",), "study": "study 3"},
    "max_fer": {"max_fer": 0.01},
    "no match": {"p": (251,)},
    "four filters": {"p": (7,), "rate": (Fraction(1, 2),), "family": ("ira",), "study": "study 3"},
}


def random_design(generator: random.Random) -> DesignRecord:
    checks = generator.randint(2, 6)
    columns = checks * generator.choice((2, 3, 4))
    gap = generator.uniform(0.02, 0.5)
    evaluation = EvaluationRecord(
        method="de" if generator.random() < 0.02 else "exit",
        threshold=23 + 8 * gap,
        limit=23.0,
        gap_db=8 * gap,
        gap_bits=gap,
        capacity_at_threshold=1.4 + gap,
        floor_risk=generator.random(),
        decoding_cost=generator.uniform(50, 500),
        iteration_budget=None,
        samples=20_000,
        settings={"precision": 0.01},
        details={"iterations": 200},
        seed=1,
        version="1.0.0",
    )
    return DesignRecord(
        id=f"{generator.getrandbits(48):012x}",
        p=generator.choice((3, 5, 7, 11, 13)),
        protograph=Protograph(generator.choices((1, 2, 3), k=columns) for _ in range(checks)),
        family=generator.choice(("ra", "ira")),
        channel=generator.choice(CHANNELS),
        evaluation=evaluation,
        tags=tuple(tag for tag, share in (("rare", 0.001), ("common", 1 / 3)) if generator.random() < share),
    )


def fill(store: Store, designs: int) -> None:
    generator = random.Random(1)
    for study in range(STUDIES):
        records = [random_design(generator) for _ in range(designs // STUDIES)]
        store.designs.add_many(records, f"study {study}")
        for record in records[:50]:
            errors = generator.randrange(100)
            totals = (1000, 10_000, errors, 0, errors, errors, 90_000)
            store.matrices.add(MatrixRecord(record.id, record.id, 1000, {}, {}, "1.0.0", b"matrix"))
            store.counts.save(CountRecord(record.id, record.channel, 26.0, "layered", 50, 1, *totals, "1.0.0", "d"))


def queries() -> dict[str, DesignQuery]:
    page = DesignQuery(limit=50)
    named = {f"sort {sort}": replace(page, sort=sort) for key in SORT_KEYS for sort in (key, f"-{key}")}
    named["pareto"] = replace(page, pareto=True)
    named["pareto, sort -created"] = replace(page, pareto=True, sort="-created")
    for name, conditions in FILTERS.items():
        named[name] = replace(page, **conditions)
        named[f"pareto, {name}"] = replace(page, pareto=True, **conditions)
    return named


def milliseconds(action: Callable[[], object]) -> tuple[float, float]:
    """The median elapsed time and this process's processor time, which a busy machine disturbs less."""
    elapsed, processor = [], []
    for _ in range(5):
        start, processor_start = time.perf_counter(), time.process_time()
        action()
        elapsed.append(time.perf_counter() - start)
        processor.append(time.process_time() - processor_start)
    return 1000 * statistics.median(elapsed), 1000 * statistics.median(processor)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=100_000)
    parser.add_argument("--db")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        open_store(arguments.db or Path(folder, "benchmark.db"), create=True) as store,
    ):
        if not store.designs.count(DesignQuery()):
            start = time.perf_counter()
            fill(store, arguments.designs)
            print(f"filled in {time.perf_counter() - start:.1f} s")
        print(f"{store.designs.count(DesignQuery())} designs\n{'query':28}{'matches':>8}{'ms':>8}{'cpu ms':>8}")
        slowest = 0.0
        for name, query in queries().items():
            elapsed, processor = milliseconds(partial(store.designs.find, query))
            slowest = max(slowest, elapsed)
            print(f"{name:28}{store.designs.count(query):8}{elapsed:8.1f}{processor:8.1f}")
    print(f"slowest: {slowest:.1f} ms of a budget of {BUDGET_MILLISECONDS} ms")
    return int(slowest > BUDGET_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main())
