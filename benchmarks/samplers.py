"""Our sampler against Optuna's TPE and random samplers at equal CPU time, over five seeds.

All three choose the family, size, parent and temperature of the same local search. The last two rows have
no local search: Optuna chooses each entry of a 4 x 8 IRA matrix. Gaps are by EXIT, at p = 7 and rate 1/2.
"""

import logging
import statistics
import tempfile
import time
from fractions import Fraction

import numpy as np
import optuna

from design.channels.kinds.gaussian import Gaussian
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT
from design.search.trial import Tier, TrialTask, run_trial
from design.workflows.study.ownership import OwnedStudy
from design.workflows.study.search.coordinator import Search
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from results_db.store import open_store
from search_spaces.families import Template, accumulator
from search_spaces.limits import Limits
from search_spaces.space import Cell

SECONDS = 12
STUDY = {
    "channel": "gaussian",
    "family": "ira,protograph",
    "checks": "2,4,8,16",
    "max_floor_risk": 1,
    "effort": 0.1,
    "batch": 8,
}


def with_local_search(sampler: str, seed: int, seconds: float = SECONDS) -> float:
    plan = make_plan(complete(StudySettings.parse(STUDY | {"sampler": sampler, "seed": seed, "timeout": seconds})))
    with tempfile.TemporaryDirectory() as folder, open_store(f"{folder}/study.db", create=True) as store:
        return Search(plan, OwnedStudy(store, plan.name, lambda: False), Pool(1), SILENT).run().candidates[0].score


def entry_by_entry(sampler: type[optuna.samplers.BaseSampler], seed: int) -> float:
    def gap(trial: optuna.Trial) -> float:
        entries = np.reshape([trial.suggest_int(f"entry {k}", 0, 3) for k in range(16)], (4, 4))
        base = np.hstack((entries, accumulator(4)))
        if not entries.any(axis=0).all():
            return 1.0
        cell = Cell(7, Fraction(1, 2), "fixed", Template(base, base), Limits())
        found = run_trial(TrialTask(cell, Gaussian(), Tier(), None, 1.0, 0.0, None, (), 0))
        return found.gap_bits if found else 1.0

    study, end = optuna.create_study(sampler=sampler(seed=seed)), time.process_time() + SECONDS
    while time.process_time() < end:
        study.optimize(gap, n_trials=1)
    return study.best_value


if __name__ == "__main__":
    optuna.logging.set_verbosity(logging.ERROR)
    with_local_search("random", 99, 2)  # compile, and build the tables
    rows = [(name, with_local_search, name) for name in ("structure", "tpe", "random")]
    rows += [
        (f"{kind.__name__}, entry by entry", entry_by_entry, kind)
        for kind in (optuna.samplers.TPESampler, optuna.samplers.RandomSampler)
    ]
    print(f"| Sampler | Mean gap after {SECONDS} s (bits) | Each seed |")
    for label, run, sampler in rows:
        gaps = [run(sampler, seed) for seed in range(5)]
        print(f"| {label} | {statistics.mean(gaps):.4f} | {', '.join(f'{gap:.4f}' for gap in gaps)} |", flush=True)
