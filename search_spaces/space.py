"""The space of a study: cells of one field, rate, family and size, under limits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from search_spaces.accumulators import find_accumulator
from search_spaces.arrays import Flags, Integers
from search_spaces.errors import InputError
from search_spaces.families import Family, Template
from search_spaces.limits import DEFAULT_COLUMN_DEGREE, DEFAULT_ENTRY, Limits
from search_spaces.moves import Bounds, within
from search_spaces.protograph import MAX_CHECKS, MAX_EDGES, MAX_ENTRY, Protograph

Base = Integers

_DEFAULT_COLUMNS = 40
_SHORT_CODE_COLUMNS = 24
_PUNCTURED_SHARE, _FURTHER_EDGES = 0.75, 2.5
_SMALL_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)


@dataclass(frozen=True, eq=False)
class Cell:
    """If it `has_third_edge`, lifting gives a whole column of its ring one edge more, to make a dual diagonal."""

    p: int
    rate: Fraction
    family: str
    template: Template
    limits: Limits
    has_third_edge: bool = False
    digits: int = 1

    @property
    def q(self) -> int:
        return int(self.p**self.digits)

    def protograph(self, base: Iterable[Iterable[int]]) -> Protograph:
        return Protograph(base, self.template.punctured, self.digits)

    @property
    def checks(self) -> int:
        return self.template.lower.shape[0]

    @cached_property
    def bounds(self) -> Bounds:
        template, limits = self.template, self.limits
        lower = np.array(template.lower, np.int64)
        free = (lower != template.upper).any(axis=0)
        entry = limits.max_entry or min(max(DEFAULT_ENTRY, 12 // self.checks), MAX_ENTRY)
        information = lower.shape[1] - self.checks
        return Bounds(
            lower=lower,
            upper=np.minimum(template.upper, entry if limits.max_entry else np.maximum(lower, entry)).astype(np.int64),
            free=np.flatnonzero(free),
            regular=bool(template.regular),
            min_degree=int(template.min_degree),
            max_column_degree=limits.max_column_degree or DEFAULT_COLUMN_DEGREE,
            max_check_degree=limits.max_check_degree or MAX_EDGES,
            max_edges=min(math.floor((limits.max_edges or MAX_EDGES) * information + 1e-9), MAX_EDGES),
            girth=limits.girth,
            max_crowding=limits.max_crowding,
        )

    @property
    def has_room(self) -> bool:
        """False if even the sparsest matrix breaks a limit."""
        bounds = self.bounds
        degrees = bounds.lower.sum(axis=0)
        degrees[bounds.free] = np.maximum(degrees[bounds.free], bounds.min_degree)
        fits = (bounds.lower <= bounds.upper).all() and (degrees <= bounds.upper.sum(axis=0)).all()
        return bool(fits and degrees.sum() <= min(bounds.max_edges, bounds.max_check_degree * self.checks))

    def random_start(self, generator: np.random.Generator, bounds: Bounds) -> Base | None:
        """Free columns of degree 3 or thereabouts, spread evenly over the checks. None if that breaks a bound.

        A check with a degree-1 column never makes a symbol certain, so those edges go to the other checks. It then
        gets most of the punctured columns and a few more, as in 5G's codes.
        """
        base = bounds.lower.copy()
        sparse = generator.random() < 0.4
        degrees = np.full(bounds.free.size, 3 - sparse)
        if not bounds.regular:
            degrees += generator.random(degrees.size) < generator.random() * sparse
            degrees[np.isin(bounds.free, self.template.punctured)] += generator.integers(0, 4)
        further = _further_checks(bounds)
        room = np.where(further[:, None], bounds.lower, bounds.upper)
        for column, degree in zip(
            bounds.free, np.clip(degrees, bounds.min_degree, bounds.max_column_degree), strict=True
        ):
            for _ in range(min(degree, room[:, column].sum()) - base[:, column].sum()):
                crowding = base.sum(axis=1) + 4 * generator.random(self.checks)
                base[np.argmin(np.where(base[:, column] < room[:, column], crowding, np.inf)), column] += 1
        for row in np.flatnonzero(further):
            is_punctured = np.isin(bounds.free, self.template.punctured)
            chances = np.where(is_punctured, _PUNCTURED_SHARE, _FURTHER_EDGES / bounds.free.size)
            base[row, bounds.free] += generator.random(chances.size) < chances
        return base if within(base, bounds) else None

    def adopt(self, protograph: Protograph, generator: np.random.Generator) -> Base | None:
        """The protograph as a matrix of this cell: reordered to match, and lifted if the cell is larger."""
        factor, rest = divmod(self.checks, protograph.checks)
        if rest or protograph.columns * factor != self.template.lower.shape[1]:
            return None
        grown = _grow(protograph, factor, generator)
        for base, punctured in ((np.array(grown.base, np.int64), grown.punctured), _standard_order(grown)):
            if punctured == self.template.punctured and within(base, self.bounds):
                return np.ascontiguousarray(base)
        return None

    def __str__(self) -> str:
        return f"{self.family} at rate {self.rate} with {self.checks} checks"


def _further_checks(bounds: Bounds) -> Flags:
    """Those that have a fixed column of degree 1, and room for more."""
    has_leaf = bounds.lower[:, bounds.upper.sum(axis=0) == 1].any(axis=1)
    return has_leaf & (bounds.lower != bounds.upper).any(axis=1)


def _grow(protograph: Protograph, factor: int, generator: np.random.Generator) -> Protograph:
    """A small lifting, which keeps the threshold. The accumulator stays one ring."""
    if factor == 1 or protograph.edges * factor > MAX_EDGES:
        return protograph
    ring, identity = find_accumulator(protograph), np.eye(factor, dtype=np.int64)
    base = np.zeros((protograph.checks, factor, protograph.columns, factor), np.int64)
    for (i, j), entry in np.ndenumerate(np.array(protograph.base)):
        for k in range(entry):
            closing = ring is not None and (i, j) == (ring.rows[-1], ring.columns[-1]) and k == 0
            shift = int(closing) if ring and j in ring.columns else generator.integers(factor)
            base[i, :, j] += np.roll(identity, shift, axis=1)
    punctured = [j * factor + k for j in protograph.punctured for k in range(factor)]
    return Protograph(base.reshape(protograph.checks * factor, -1), punctured)


def _standard_order(protograph: Protograph) -> tuple[Base, tuple[int, ...]]:
    """As the built-in families lay it out: punctured columns first; degree-1 columns and the ring last."""
    base, ring = np.array(protograph.base, np.int64), find_accumulator(protograph)
    rows, first, last = list(range(protograph.checks)), list(protograph.punctured), []
    if ring:
        leaves = [j for j in ring.leaves if j not in first]
        precoders = [int(base[:, j].argmax()) for j in leaves]
        rows = precoders + [i for i in rows if i not in precoders and i not in ring.rows] + list(ring.rows)
        first.sort(key=lambda j: base[rows, j].argmax() if not precoders else base[precoders, j].argmax())
        last = leaves + list(ring.columns)
    columns = first + [j for j in range(protograph.columns) if j not in first + last] + last
    return base[np.ix_(rows, columns)], tuple(range(len(first)))


def sizes(
    family: Family, rate: Fraction, checks: Sequence[int] | None, max_checks: int | None, *, small: bool = False
) -> list[int]:
    """The numbers of checks to search: those asked for that fit the rate, or a few that double in size.

    With `small`, sizes down to one check join them, as suits a short code, and the largest comes first.
    """
    fitting = [m for m in range(1, (max_checks or MAX_CHECKS) + 1) if family.columns(m, rate)]
    if checks:
        chosen = [m for m in checks if m in fitting]
    elif family.name == "ra":
        chosen = fitting[:1]
    else:
        largest = max_checks or min(8, int(_DEFAULT_COLUMNS * (1 - rate)))
        targets = [largest] + [target for target in (largest // 2, largest // 4) if target >= 4]
        if small:
            largest = max_checks or min(8, int(_SHORT_CODE_COLUMNS * (1 - rate)))
            targets = [largest, *(target for target in _SMALL_SIZES if target < largest)]
        chosen = sorted({max((m for m in fitting if m <= target), default=fitting[0]) for target in targets if fitting})
    if not chosen:
        possible = [str(m) for m in range(1, MAX_CHECKS + 1) if family.columns(m, rate)]
        if not possible:
            raise InputError(f"rate must be one that a small {family.name} base matrix can have, not {rate}")
        asked = ", ".join(map(str, checks)) if checks else f"at most {max_checks}"
        raise InputError(f"checks must fit {family.name} at rate {rate}, as {', '.join(possible[:4])} do, not {asked}")
    return chosen[::-1] if small else chosen
