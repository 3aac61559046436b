"""The members of a nested code, as base matrices.

Adding the two rows that a degree-2 parity column joins, and deleting that column, gives the same code as puncturing the
column. So does deleting a degree-1 column with its row. So every member is a puncturing pattern of one mother matrix.
"""

from collections.abc import Sequence
from fractions import Fraction

from search_spaces.accumulators import Accumulator, find_accumulator
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph


def merge_order(ring: Accumulator) -> list[int]:
    """The ring's columns in the order of puncturing: the two lightest neighbouring checks merge first."""
    columns, sizes, order = list(ring.columns), [1] * len(ring.columns), []
    while len(columns) > 1:
        k = min(range(len(columns)), key=lambda k: (sizes[k - 1] + sizes[k], columns[k] % 2 == 0, columns[k]))
        sizes[k - 1] += sizes[k]
        del sizes[k]
        order.append(columns.pop(k))
    return order


def sending_order(core: Accumulator, first: int | None = None) -> list[int]:
    """The parity columns in their own order, except that the ring's take their places in reverse order of merging.

    That is turned round the ring to begin with the column `first`, if one is given.

    >>> sending_order(Accumulator(rows=(0, 1, 2, 3), columns=(4, 5, 6, 7), leaves=(8, 9)))
    [6, 4, 7, 5, 8, 9]
    """
    merged = merge_order(core)
    places = [core.columns.index(column) for column in (*(set(core.columns) - set(merged)), *reversed(merged))]
    turn = 0 if first is None else core.columns.index(first) - places[0]
    ring = (core.columns[(place + turn) % len(places)] for place in places)
    return [column if column in core.leaves else next(ring) for column in sorted(core.columns + core.leaves)]


def puncturing_pattern(mother: Protograph, rate: Fraction, ring: Accumulator | None = None) -> tuple[int, ...]:
    """The parity columns to merge away for this rate. Patterns of higher rates contain those of lower ones."""
    ring = ring or find_accumulator(mother)
    if ring is None:
        raise InputError(f"check merging needs an accumulator, a ring of degree-2 columns, and {mother} has none")
    order, information = merge_order(ring), mother.columns - mother.checks
    rates = [Fraction(information, sent) for sent in range(mother.sent_columns, information, -1)][: len(order) + 1]
    if rate not in rates:
        raise InputError(f"a merged rate must be one of {', '.join(map(str, rates))} for this size, not {rate}")
    return tuple(order[: rates.index(rate)])


def merge_maps(mother: Protograph, pattern: Sequence[int]) -> tuple[list[int], list[int]]:
    """Where each row and each column goes; one that is deleted goes to -1."""
    groups = list(range(mother.checks))
    for column in pattern:
        joined = [group for group, row in zip(groups, mother.base, strict=True) if row[column] and group >= 0]
        merged = min(joined) if len(joined) > 1 else -1
        groups = [merged if group in joined else group for group in groups]
    names = sorted({-1, *groups})
    kept = [j for j in range(mother.columns) if j not in pattern]
    rows = [names.index(group) - 1 for group in groups]
    return rows, [kept.index(j) if j in kept else -1 for j in range(mother.columns)]


def merge_checks(mother: Protograph, pattern: Sequence[int]) -> Protograph:
    """The member for a puncturing pattern.

    >>> str(merge_checks(Protograph([[3, 1, 1, 1], [1, 2, 1, 1]]), [3]))
    '4 3 2'
    """
    rows, columns = merge_maps(mother, pattern)
    base = [[0] * (max(columns) + 1) for _ in range(max(rows) + 1)]
    for i, row in enumerate(mother.base):
        for j, entry in enumerate(row):
            if min(rows[i], columns[j]) >= 0:
                base[rows[i]][columns[j]] += entry
    return Protograph(base, [columns[j] for j in mother.punctured], mother.digits)
