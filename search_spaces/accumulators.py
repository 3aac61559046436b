"""Recognise the accumulator in a base matrix, whatever its row and column order."""

from dataclasses import dataclass

from search_spaces.protograph import Protograph

_MOST_STEPS = 20_000


@dataclass(frozen=True)
class Accumulator:
    """A ring of degree-2 columns: `columns[k]` joins `rows[k - 1]` and `rows[k]`.

    Each check outside the ring has a degree-1 column, listed in `leaves`.
    """

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    leaves: tuple[int, ...]


def find_accumulator(protograph: Protograph) -> Accumulator | None:
    """A ring through all checks that have no degree-1 column. The last columns are preferred.

    >>> find_accumulator(Protograph([[3, 1, 1], [2, 1, 1]]))
    Accumulator(rows=(1, 0), columns=(2, 1), leaves=())
    """
    return _find_ring(protograph, is_bare=True)


def _find_ring(protograph: Protograph, *, is_bare: bool) -> Accumulator | None:
    ends = [[i for i, row in enumerate(protograph.base) for _ in range(row[j])] for j in range(protograph.columns)]
    leaves = {rows[0]: j for j, rows in enumerate(ends) if len(rows) == 1}
    size = protograph.checks - len(leaves)
    if not is_bare:
        ends = [[i for i in rows if i not in leaves] for rows in ends]
    links = [
        (j, rows)
        for j, rows in reversed(list(enumerate(ends)))
        if len(rows) == 2 and not leaves.keys() & rows and j not in protograph.punctured
    ]
    start = next((i for i in range(protograph.checks) if i not in leaves), None)
    steps = 0

    def extend(at: int, rows: list[int], columns: list[int]) -> Accumulator | None:
        nonlocal steps
        for column, (a, b) in links:
            target = b if a == at else a
            if at not in (a, b) or column in columns or target in rows or steps > _MOST_STEPS:
                continue
            steps += 1
            if len(rows) + 1 == size and target == start:
                return Accumulator((*rows, target), (*columns, column), tuple(sorted(leaves.values())))
            if target != start and (found := extend(target, [*rows, target], [*columns, column])):
                return found
        return None

    return None if start is None else extend(start, [], [])


def find_core(protograph: Protograph) -> Accumulator | None:
    """As `find_accumulator`, but the ring's columns may also be in the checks that have a degree-1 column.

    >>> find_core(Protograph([[3, 2, 0], [2, 1, 1]]))
    Accumulator(rows=(0,), columns=(1,), leaves=(2,))
    """
    return _find_ring(protograph, is_bare=False)


def _is_raptor(protograph: Protograph) -> bool:
    """Whether the last columns are a core's ring and then its degree-1 columns, as that family lays them out."""
    core = find_core(protograph)
    if not (core and core.leaves and protograph.punctured):
        return False
    return [*sorted(core.columns), *core.leaves] == list(range(protograph.columns))[-protograph.checks :]


def classify(protograph: Protograph) -> str:
    """The narrowest built-in family that describes a protograph.

    >>> classify(Protograph([[4, 2]])), classify(Protograph([[4, 3, 2]])), classify(Protograph([[3, 3]]))
    ('ra', 'ira', 'protograph')
    """
    ring = find_accumulator(protograph)
    if _is_raptor(protograph):
        return "raptor"
    if protograph.punctured:
        return "ara" if ring and ring.leaves else "punctured"
    if ring is None or ring.leaves:
        return "protograph"
    repeats = {degree for j, degree in enumerate(protograph.column_degrees) if j not in ring.columns}
    return "ra" if len(repeats) == 1 else "ira"
