"""Rate-compatible families by check merging.

Adding the two rows that a degree-2 parity column joins, and deleting that column, gives the same code as
puncturing the column. So every member is a puncturing pattern of one mother matrix.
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
    """Where each row and each column goes; a deleted column goes to -1."""
    groups = list(range(mother.checks))
    for column in pattern:
        joined = [groups[i] for i, row in enumerate(mother.base) if row[column]]
        groups = [min(joined) if group in joined else group for group in groups]
    names = sorted(set(groups))
    kept = [j for j in range(mother.columns) if j not in pattern]
    return [names.index(group) for group in groups], [kept.index(j) if j in kept else -1 for j in range(mother.columns)]


def merge_checks(mother: Protograph, pattern: Sequence[int]) -> Protograph:
    """The member for a puncturing pattern.

    >>> str(merge_checks(Protograph([[3, 1, 1, 1], [1, 2, 1, 1]]), [3]))
    '4 3 2'
    """
    rows, columns = merge_maps(mother, pattern)
    base = [[0] * (max(columns) + 1) for _ in range(max(rows) + 1)]
    for i, row in enumerate(mother.base):
        for j, entry in enumerate(row):
            if columns[j] >= 0:
                base[rows[i]][columns[j]] += entry
    return Protograph(base, [columns[j] for j in mother.punctured])
