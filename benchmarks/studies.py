"""Studies for one length in five unlike settings, each winner judged by counts on fresh noise.

A winner's figure is its frame error rate on a fixed channel near its target. A row ends with the geometric mean over
the seeds, and the last line has that over the whole table, with its standard error from the spread among seeds.

`--without` takes a part of the search away. `--release` runs the command of another checkout in place of this one.
"""

import argparse
import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import design
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT
from design.search import entrants
from design.search.risk import risk_limit
from design.search.trial import Tier
from design.search.tuning import TUNING
from design.thresholds.exit.recursion import MOST_ITERATIONS
from design.workflows.study.choose.certify import certify
from design.workflows.study.choose.winner import choose_winner
from design.workflows.study.context import Context
from design.workflows.study.ownership import OwnedStudy
from design.workflows.study.search.rungs import SimulatedSearch
from design.workflows.study.settle import length_objectives, objectives
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from results_db.store import open_store
from search_spaces.space import Cell

SETTINGS: dict[str, tuple[dict[str, Any], float]] = {
    "default": ({"channel": "qcof", "p": 7, "rate": "1/2", "length": 1000}, 28.2),
    "binary": ({"channel": "awgn", "p": 2, "rate": "5/6", "length": 648, "construction": "qc"}, 6.5),
    "short": ({"channel": "gaussian", "p": 7, "rate": "1/2", "length": 128, "target_fer": 1e-5}, 8.9),
    "symmetric": ({"channel": "qsc", "p": 3, "rate": "2/3", "length": 600}, 0.0356),
    "high-rate": ({"channel": "gaussian", "p": 5, "rate": "4/5", "length": 1000}, 12.56),
}
"""Each study, and the parameter at which its winner is judged."""

ERRORS, MOST_FRAMES, FRESH_SEED = 60, 20_000_000, 10**6


def _tuned(**changes: Any) -> Any:
    return mock.patch.object(objectives, "TUNING", replace(TUNING, **changes))


def _by_threshold(objective: objectives.Objective, cell: Cell) -> Tier:
    """The usual limit on the floor risk, and in effect none on the iterations."""
    return Tier(risk_limit(objective.channel, cell.p, cell.rate), iterations=MOST_ITERATIONS)


WITHOUT = {
    "iterations": mock.patch.object(length_objectives.Length, "tier", lambda self, cell, _: _by_threshold(self, cell)),
    "edge-price": _tuned(edge_price=(0, 0)),
    "floor": _tuned(floor_symbols=0),
    "labels": mock.patch.object(entrants, "label_for_channel"),
    "repair": _tuned(repair_rounds=0),
    "finals": mock.patch.object(length_objectives, "MOST_USUAL_FINALISTS", 1),
}


def whole_study(settings: dict[str, Any], db: Path, jobs: int | None) -> design.ParityCheckMatrix:
    return design.parity_check_matrix(design.optimize(**settings, db=db, jobs=jobs).best)


def choice_alone(settings: dict[str, Any], db: Path, jobs: int | None) -> design.ParityCheckMatrix:
    """The study up to its winner, without rivals and curves."""
    plan, pool = make_plan(complete(StudySettings.parse(settings | {"precision": 0.02}))), Pool(jobs)
    with open_store(db, create=True) as store:
        context = Context(plan, store, {}, pool, SILENT)
        searched = SimulatedSearch(plan, OwnedStudy(store, plan.name, lambda: False), pool, SILENT).run()
        return choose_winner(context, [each.design for each in certify(context, searched.candidates)], searched).matrix


def released_study(settings: dict[str, Any], db: Path, checkout: Path) -> design.ParityCheckMatrix:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    command = [sys.executable, "-m", "design", "optimize", *flags, f"--db={db}", "--json"]
    validation = json.loads(subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout)["validation"]
    return design.parity_check_matrix(validation["design"], matrix=validation["matrix"], db=db)


def run(name: str, seed: int, options: argparse.Namespace) -> tuple[float, float]:
    """The winner's error rate, and the study's seconds."""
    settings, at = SETTINGS[name]
    settings = settings | {"seed": seed, "effort": options.effort}
    with tempfile.TemporaryDirectory() as folder:
        db, began = Path(folder) / "study.db", time.monotonic()
        if options.release:
            matrix = released_study(settings, db, options.release)
        else:
            matrix = (choice_alone if options.choice_alone else whole_study)(settings, db, options.jobs)
        seconds = time.monotonic() - began
        rule = {"max_errors": ERRORS, "max_frames": MOST_FRAMES, "seed": FRESH_SEED, "jobs": options.jobs}
        (point,) = design.simulate(matrix, at, channel=settings["channel"], **rule, db=db).points
    return point.fer, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[0, 1, 2])
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--without", choices=WITHOUT)
    parser.add_argument("--choice-alone", action="store_true", help="leave out the rivals and the curves")
    parser.add_argument("--release", type=Path, metavar="CHECKOUT")
    parser.add_argument("--jobs", type=int)
    options, logs = parser.parse_args(), []
    print(f"| Setting | Seconds | Error rates, each from {ERRORS} errors | Their mean |")
    with WITHOUT.get(options.without, contextlib.nullcontext()):
        for name in options.settings:
            rates, seconds = zip(*(run(name, seed, options) for seed in options.seeds), strict=True)
            each, mean = ", ".join(f"{rate:.1e}" for rate in rates), statistics.geometric_mean(rates)
            print(f"| {name} | {statistics.mean(seconds):.0f} | {each} | {mean:.1e} |", flush=True)
            logs.append(np.log(rates))
    if len(options.seeds) > 1:
        error = np.sqrt(np.var(logs, axis=1, ddof=1).mean() / np.size(logs))
        print(f"Mean error rate {np.exp(np.mean(logs)):.2e}, with a standard error of {error:.0%}")


if __name__ == "__main__":
    main()
