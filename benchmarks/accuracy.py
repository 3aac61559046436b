"""EXIT against density evolution on random and searched protographs. Takes about six minutes on two cores.

Prints one line for each protograph, then the spread of the errors in the capacity needed, in bits.
EXIT's constants were fitted to other protographs, which had 8 checks.
"""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from design.channels.channel import Channel
from design.channels.kinds.gaussian import Gaussian
from design.channels.kinds.qcof import Qcof
from design.channels.kinds.symmetric import Symmetric
from design.runtime.parallel import Pool
from design.search.trial import Tier, TrialTask, run_trial
from design.thresholds.result import Threshold
from design.thresholds.stability import Stability
from design.thresholds.threshold import find_threshold
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.moves import move
from search_spaces.protograph import Protograph
from search_spaces.space import Cell, sizes
from search_spaces.splitmix import new_state

_ALL = tuple(map(Fraction, ("1/4", "1/2", "2/3", "4/5", "9/10")))
RATES = {**dict.fromkeys((2, 3, 5, 7, 17), _ALL), 31: _ALL[::2], 61: _ALL[1:3], 127: _ALL[2:3], 251: _ALL[1:2]}
KINDS = (("random", "protograph"), ("random", "ara"), ("searched", "ira"), ("searched", "punctured"))


def cases() -> Iterator[tuple[int, int, Fraction, str, str, Channel]]:
    pairs = [(p, rate) for p, rates in reversed(RATES.items()) for rate in rates]
    for seed, ((p, rate), (origin, family)) in enumerate(itertools.product(pairs, KINDS), 1000):
        yield seed, p, rate, origin, family, {3: Symmetric(), 5: Qcof(), 251: Qcof()}.get(p, Gaussian())


def random_protograph(cell: Cell, seed: int) -> Protograph:
    generator, state = np.random.default_rng(seed), new_state(seed)
    while True:
        if (base := cell.random_start(generator, cell.bounds)) is not None:
            for _ in range(3 * base.shape[1]):
                with np.errstate(over="ignore"):
                    base = moved if move(moved := base.copy(), cell.bounds, state) else base
            if not Stability(protograph := Protograph(base, cell.template.punctured)).obstacle:
                return protograph


def model_gap(found: Threshold) -> float:
    """EXIT's own figure, before any correction."""
    return -found.exit_fault if found.exit_fault else found.gap_bits - (found.exit_correction or 0)


def measure(seed: int, p: int, rate: Fraction, origin: str, name: str, channel: Channel) -> dict | None:
    family = find_family(name)
    checks = max(sizes(family, rate, None, 3 if rate > 0.85 else 6 if rate < 0.6 else 4))
    cell = Cell(p, rate, name, family.template(checks, family.columns(checks, rate)), Limits())
    found = (
        run_trial(TrialTask(cell, channel, Tier(), None, 1.0, 0.7, None, (), seed)) if origin == "searched" else None
    )
    protograph = found.protograph if found else random_protograph(cell, seed)
    printed, truth = (find_threshold(protograph, p, channel, method, seed=seed) for method in ("exit", "de"))
    if printed.gap_bits is None or truth.gap_bits is None:
        print(f"{protograph} at p = {p}: gaps of {printed.gap_bits} by EXIT and {truth.gap_bits} by density evolution")
        return None
    row = {
        "group": f"{'searched' if found else 'random'}, {'punctured' if protograph.punctured else 'unpunctured'}",
        "p": p,
        "model": model_gap(printed) - truth.gap_bits,
        "printed": printed.gap_bits - truth.gap_bits,
        "covered": abs(printed.gap_bits - truth.gap_bits) <= printed.uncertainty_bits,
        "believed": abs(found.gap_bits - truth.gap_bits) / math.log2(p) if found else None,
    }
    print(row | {"gap": truth.gap_bits, "base": str(protograph), "punctured": protograph.punctured}, flush=True)
    return row


def main() -> None:
    rows = [row for row in Pool().map(measure, cases()) if row]
    groups: dict[str, list[dict]] = {}
    for key in (lambda row: row["group"], lambda row: "p up to 17" if row["p"] <= 17 else "p from 31", lambda _: "all"):
        for row in rows:
            groups.setdefault(key(row), []).append(row)
    print("\n| Protographs | Count | Model: mean size | lowest | highest | Printed: mean size | largest | covered |")
    for name, group in groups.items():
        model, printed, covered = (np.array([row[key] for row in group]) for key in ("model", "printed", "covered"))
        own = f"{np.abs(model).mean():.4f} | {model.min():+.3f} | {model.max():+.3f}"
        shown = f"{np.abs(printed).mean():.4f} | {np.abs(printed).max():.3f} | {covered.sum()}"
        print(f"| {name} | {len(group)} | {own} | {shown} |")
    believed = [row["believed"] for row in rows if row["believed"] is not None]
    print(f"\nThe scores of {len(believed)} trials were off by at most {max(believed):.4f} log2 p bit")


if __name__ == "__main__":
    main()
