"""The central processor: Gaussian elimination over Z_p on a ring's cyclic tridiagonal matrix.

Elimination in ring order, with pivoting, keeps every row within the band and the last two columns. So a row
takes a bounded number of operations, and the cost of a symbol does not grow with the ring.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from search_spaces.arrays import Integers32
from search_spaces.errors import InputError


class SingularSystemError(InputError):
    """The equations do not determine the messages."""


class RingSolver:
    """Row l of `rows` has the coefficients of users l - 1, l and l + 1.

    >>> RingSolver([[1, 2, 1]] * 3, 7).solve([[0], [1], [2]]).tolist()
    [[1], [2], [3]]
    >>> RingSolver([[1, 2, 1]] * 10, 7).rank
    9
    """

    def __init__(self, rows: ArrayLike, p: int) -> None:
        band = np.asarray(rows).tolist()
        self.p, self.users = p, len(band)
        self._eliminations: list[tuple[int, int, int]] = []
        self._pivots: list[tuple[int, int, int, dict[int, int]]] = []
        entries: list[dict[int, int]] = [{} for _ in band]
        waiting: dict[int, list[int]] = defaultdict(list)  # rows, by their first column
        for relay, coefficients in enumerate(band):
            for offset, coefficient in enumerate(coefficients, -1):
                self._add(entries[relay], (relay + offset) % self.users, coefficient)
            waiting[min(entries[relay], default=-1)].append(relay)
        for column in range(self.users):
            if column not in waiting:
                continue
            pivot, *others = waiting.pop(column)
            inverse = pow(entries[pivot].pop(column), -1, p)
            self._pivots.append((column, pivot, inverse, entries[pivot]))
            for relay in others:
                factor = -entries[relay].pop(column) * inverse % p
                self._eliminations.append((relay, pivot, factor))
                for later, value in entries[pivot].items():
                    self._add(entries[relay], later, factor * value)
                waiting[min(entries[relay], default=-1)].append(relay)

    def _add(self, row: dict[int, int], column: int, value: int) -> None:
        if total := (row.pop(column, 0) + value) % self.p:
            row[column] = total

    @property
    def rank(self) -> int:
        return len(self._pivots)

    @property
    def operations(self) -> int:
        """The multiplications that one symbol of every user takes."""
        return len(self._eliminations) + sum(1 + len(rest) for *_, rest in self._pivots)

    def solve(self, combinations: ArrayLike) -> Integers32:
        """The users' messages from the relays' combinations, both of shape (users, ...)."""
        if self.rank < self.users:
            raise SingularSystemError(
                f"the equations must have rank {self.users} over Z_{self.p}, not {self.rank}: "
                f"{self.p}^{self.users - self.rank} choices of the users' symbols give the same combinations"
            )
        sides = np.array(combinations, np.int32)
        if sides.shape[:1] != (self.users,):
            raise InputError(f"combinations must have {self.users} rows, one a relay, not shape {sides.shape}")
        for relay, pivot, factor in self._eliminations:
            sides[relay] = (sides[relay] + factor * sides[pivot]) % self.p
        messages = np.empty_like(sides)
        for column, pivot, inverse, rest in reversed(self._pivots):
            known = sum(value * messages[later] for later, value in rest.items())
            messages[column] = (sides[pivot] - known) * inverse % self.p
        return messages
