"""Threshold speed on one core, with no tables cached, beside plain NumPy."""

import os
import resource
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from design.channels.kinds.gaussian import Gaussian
from design.search.trial import REACHES, Tier, TrialTask, ladder_laws, run_trial
from design.thresholds.density_evolution.evolution import Evolution
from design.thresholds.exit.ladder import ladder_of
from design.thresholds.exit.recursion import LOADS, NUS, SHAPES, trace
from design.thresholds.exit.tables import exit_tables
from design.thresholds.stability import arrays
from design.thresholds.threshold import find_threshold
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.paper import PAPER_IRA
from search_spaces.space import Cell
from tests import plain

CHANNEL, HALF = Gaussian(), Fraction(1, 2)


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def main() -> None:
    print(f"compiling the table kernels, and one table: {timed(exit_tables, CHANNEL.law(7, 0.0))[0]:.1f} s")
    laws = ladder_laws(CHANNEL, 7, [HALF], REACHES[0])
    print(f"the {len(laws)} tables of a study at p = 7: {timed(ladder_of, laws)[0]:.1f} s")

    cell = Cell(7, HALF, "ira", find_family("ira").template(4, 8), Limits())
    runs = [timed(run_trial, TrialTask(cell, CHANNEL, Tier(), None, 1.0, 1.0, None, (), seed)) for seed in range(6)][1:]
    speed = sum(found.scored for _, found in runs) / sum(took for took, _ in runs)
    print(f"4 x 8 inside a search: {speed:.0f} thresholds a second")

    law, (base, sent) = CHANNEL.law(7, 5.6), arrays(PAPER_IRA)
    ladder, nothing = ladder_of([law, law]), np.empty((0, 0))
    ours, counts = timed(lambda: [trace(base, sent, ladder, 1000, 0.0, nothing) for _ in range(1000)])
    theirs, _ = timed(plain.exit_messages, base, sent, *exit_tables(law), (NUS, LOADS, SHAPES), 1000)
    print(f"an EXIT iteration: {theirs / 1000 / (ours / np.abs(counts).sum()):.0f} times as fast as NumPy")

    Evolution(PAPER_IRA, 7, 256, 0).run(law, 1)
    ours, (_, history) = timed(Evolution(PAPER_IRA, 7, 10_000, 0).run, law, 40)
    theirs, _ = timed(
        plain.evolve, PAPER_IRA.base, (), law.probabilities, 10_000, len(history) - 1, np.random.default_rng(0)
    )
    print(f"a density-evolution iteration: {theirs / ours:.0f} times as fast as NumPy")

    for p, method in ((7, "de"), (251, "exit"), (251, "de")):
        took, found = timed(find_threshold, PAPER_IRA, p, CHANNEL, method)
        half_width = (found.interval[1] - found.interval[0]) / 2
        print(
            f"4 x 8 by {method} at p = {p}: gap {found.gap_db:.3f} +- {half_width:.3f} dB in {took:.1f} s", flush=True
        )
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["ZPDESIGN_CACHE"]:
        main()
