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
    ends = [[i for i, row in enumerate(protograph.base) for _ in range(row[j])] for j in range(protograph.columns)]
    leaves = {rows[0]: j for j, rows in enumerate(ends) if len(rows) == 1}
    size = protograph.checks - len(leaves)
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


def classify(protograph: Protograph) -> str:
    """The narrowest built-in family that describes a protograph.

    >>> classify(Protograph([[4, 2]])), classify(Protograph([[4, 3, 2]])), classify(Protograph([[3, 3]]))
    ('ra', 'ira', 'protograph')
    """
    ring = find_accumulator(protograph)
    if protograph.punctured:
        return "ara" if ring and ring.leaves else "punctured"
    if ring is None or ring.leaves:
        return "protograph"
    repeats = {degree for j, degree in enumerate(protograph.column_degrees) if j not in ring.columns}
    return "ra" if len(repeats) == 1 else "ira"
