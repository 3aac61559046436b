"""EXIT against density evolution on random and searched protographs. Takes about ten minutes on two cores.

Prints one line for each protograph, then the spread of the difference in the capacity needed, in bits.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from design.channels.channel import Channel
from design.channels.kinds.gaussian import Gaussian
from design.channels.kinds.qcof import Qcof
from design.channels.kinds.symmetric import Symmetric
from design.runtime.parallel import Pool
from design.search.trial import Tier, TrialTask, run_trial
from design.thresholds.stability import Stability
from design.thresholds.threshold import find_threshold
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.moves import move
from search_spaces.protograph import Protograph
from search_spaces.space import Cell, sizes
from search_spaces.splitmix import new_state

PRIMES = (2, 3, 5, 7, 17, 31)
RATES = tuple(map(Fraction, ("1/4", "1/2", "2/3", "4/5", "9/10")))
KINDS = (("random", "protograph"), ("random", "ara"), ("searched", "ira"), ("searched", "punctured"))


def cases() -> Iterator[tuple[int, int, Fraction, str, str, Channel]]:
    for seed, (p, rate, (origin, family)) in enumerate(itertools.product(PRIMES, RATES, KINDS)):
        if p < 31 or rate in RATES[::2]:
            yield seed, p, rate, origin, family, {3: Symmetric(), 5: Qcof()}.get(p, Gaussian())


def protograph_for(seed: int, p: int, rate: Fraction, origin: str, name: str, channel: Channel) -> Protograph:
    family = find_family(name)
    checks = max(sizes(family, rate, None, 3 if rate > 0.85 else 4))
    cell = Cell(p, rate, name, family.template(checks, family.columns(checks, rate)), Limits())
    if origin == "searched":
        return run_trial(TrialTask(cell, channel, Tier(), None, 1.0, 0.5, None, (), seed)).protograph
    generator, state = np.random.default_rng(seed), new_state(seed)
    while True:
        if (base := cell.random_start(generator, cell.bounds)) is not None:
            for _ in range(3 * base.shape[1]):
                with np.errstate(over="ignore"):
                    base = moved if move(moved := base.copy(), cell.bounds, state) else base
            if not Stability(protograph := Protograph(base, cell.template.punctured)).obstacle:
                return protograph


def measure(seed: int, p: int, rate: Fraction, origin: str, family: str, channel: Channel) -> dict:
    protograph = protograph_for(seed, p, rate, origin, family, channel)
    by_exit, by_de = (
        find_threshold(protograph, p, channel, method, precision=0.003 if p < 17 else 0.005)
        for method in ("exit", "de")
    )
    row = {"p": p, "rate": str(rate), "origin": origin, "punctured": bool(protograph.punctured)}
    exit_gap = -by_exit.exit_fault if by_exit.exit_fault else by_exit.gap_bits
    row |= {"error": exit_gap - by_de.gap_bits, "gap": by_de.gap_bits, "fault": exit_gap < 0}
    print(row | {"channel": channel.kind, "base": str(protograph), "columns": protograph.punctured}, flush=True)
    return row


def main() -> None:
    rows = Pool().map(measure, cases())
    groups = {"all": rows}
    for row in rows:
        groups.setdefault(f"{row['origin']}, {'punctured' if row['punctured'] else 'unpunctured'}", []).append(row)
    for key in ("p", "rate"):
        for row in rows:
            if not row["punctured"]:
                groups.setdefault(f"unpunctured, {key} {row[key]}", []).append(row)
    print("\n| Protographs | Count | Mean | Mean size | Lowest | Highest |\n|---|---|---|---|---|---|")
    for name, group in groups.items():
        errors = np.array([row["error"] for row in group])
        figures = f"{errors.mean():+.4f} | {np.abs(errors).mean():.4f} | {errors.min():+.4f} | {errors.max():+.4f}"
        print(f"| {name} | {errors.size} | {figures} |")
    print(f"\nEXIT beyond capacity, and replaced by density evolution: {sum(row['fault'] for row in rows)}")
    print(f"Least gap by density evolution: {min(row['gap'] for row in rows):.4f} bit")


if __name__ == "__main__":
    main()
