"""Families of protographs, as bounds on each entry of the base matrix."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, MAX_ENTRY


@dataclass(frozen=True, eq=False)
class Template:
    """The base matrices with `lower <= base <= upper`, entry by entry. Columns count from 0.

    A column whose bounds differ anywhere is free, and has at least `min_degree` edges. If `regular`, all
    free columns have the same degree.
    """

    lower: Integers
    upper: Integers
    punctured: tuple[int, ...] = ()
    min_degree: int = 2
    regular: bool = False

    @classmethod
    def free(cls, checks: int, columns: int, **options: object) -> "Template":
        """No bounds yet: narrow them with `fix`, or by writing to `lower` and `upper`."""
        shape = (checks, columns)
        return cls(np.zeros(shape, np.int64), np.full(shape, MAX_ENTRY), **options)  # type: ignore[arg-type]

    def fix(self, where: object, entries: object) -> "Template":
        """Pin `base[where]` to `entries`."""
        self.lower[where] = self.upper[where] = entries  # type: ignore[call-overload]
        return self


@dataclass(frozen=True)
class Family:
    """`template(checks, columns)` bounds the matrices of a size; `punctured(checks)` counts unsent columns."""

    name: str
    template: Callable[[int, int], Template]
    punctured: Callable[[int], int] = lambda checks: 0

    def columns(self, checks: int, rate: Fraction) -> int | None:
        """The number of columns that gives this rate, if there is one."""
        hidden = self.punctured(checks)
        columns = (checks - rate * hidden) / (1 - rate)
        return int(columns) if columns.denominator == 1 and hidden < checks and columns <= MAX_COLUMNS else None


def accumulator(checks: int) -> Integers:
    """Degree-2 columns that join the checks in a ring.

    >>> accumulator(1).tolist(), accumulator(3).tolist()
    ([[2]], [[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    """
    identity = np.eye(checks, dtype=np.int64)
    return identity + np.roll(identity, 1, axis=1)


def _ira(checks: int, columns: int) -> Template:
    return Template.free(checks, columns).fix(np.s_[:, -checks:], accumulator(checks))


def _ra(checks: int, columns: int) -> Template:
    return Template.free(checks, columns, regular=True).fix(np.s_[:, -checks:], accumulator(checks))


def _quarter(checks: int) -> int:
    return max(1, checks // 4)


def _ara(checks: int, columns: int) -> Template:
    """Each precoder check accumulates a sent degree-1 column into a punctured one, which is then repeated."""
    precoders = _quarter(checks)
    identity = np.eye(precoders, dtype=np.int64)
    template = Template.free(checks, columns, punctured=tuple(range(precoders)), min_degree=2)
    template.fix(np.s_[:precoders], 0).fix(np.s_[:, -checks:], 0).fix(np.s_[:precoders, :precoders], 2 * identity)
    template.fix(np.s_[:precoders, -checks : precoders - checks], identity)
    return template.fix(np.s_[precoders:, precoders - checks :], accumulator(checks - precoders))


def _punctured(checks: int, columns: int) -> Template:
    return Template.free(checks, columns, punctured=tuple(range(_quarter(checks))), min_degree=1)


def _fifth(checks: int) -> int:
    return max(1, checks // 5)


def raptor(
    checks: int, columns: int, hidden: int | None = None, least_core: int = 1, most_core: int = MAX_CHECKS
) -> Template:
    """A core of checks on a ring, and further ones with a degree-1 column each.

    The core has a check for each punctured column, and one for every four information columns. With one more or one
    fewer, (1024, 512) codes lost up to 25% more frames.
    """
    hidden = hidden or _fifth(checks)
    core = min(max(min(hidden + math.ceil((columns - checks) / 4), most_core), least_core), checks - hidden)
    further, template = checks - core, Template.free(checks, columns, punctured=tuple(range(hidden)))
    template.fix(np.s_[:core, -checks:-further], accumulator(core))
    return template.fix(np.s_[:, -further:], np.eye(checks, further, -core, dtype=np.int64))


def nested_raptor(rate: Fraction) -> Family:
    """It punctures a quarter of its information columns at any rate, as `raptor` does at rate 1/2.

    >>> [nested_raptor(Fraction(1, n)).punctured(checks) for n, checks in ((2, 10), (3, 18))]
    [2, 2]
    """
    return Family("raptor", raptor, lambda checks: max(1, int(checks * rate / (4 - 3 * rate))))


_BUILT_IN = (
    Family("ra", _ra),
    Family("ira", _ira),
    Family("ara", _ara, _quarter),
    Family("raptor", raptor, _fifth),
    Family("protograph", Template.free),
    Family("punctured", _punctured, _quarter),
)
_families = {family.name: family for family in _BUILT_IN}


def register_family(family: Family) -> None:
    """Make a family of base matrices available to the studies in this process, by its name.

    Args:
        family: A name, and a function from the numbers of checks and columns to a `Template`.

    Example:
        >>> import zpdesign
        >>> zpdesign.register_family(zpdesign.Family("unbounded", zpdesign.Template.free))
    """
    if not family.name.isidentifier() or len(family.name) > 32 or family.name != family.name.lower():
        raise InputError(f"a family's name must be a lower-case word of up to 32 letters, not {family.name!r}")
    if any(family.name == built_in.name for built_in in _BUILT_IN):
        raise InputError(f"a family's name must not be that of a built-in one, as {family.name!r} is")
    _families[family.name] = family


def family_names() -> tuple[str, ...]:
    return tuple(_families)


def find_family(name: str) -> Family:
    if name not in _families:
        raise InputError(f"family must be one of {', '.join(_families)}, not {name!r}")
    return _families[name]
