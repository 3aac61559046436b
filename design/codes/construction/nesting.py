"""Nested codes, in which each member's codeword is the start of the next one's.

The mother's parity is sent in the order of its columns, and a member punctures the end of that. A punctured column of
degree 1 takes its check with it, which undoes an extension. One of degree 2 joins its two checks, which merges them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from design.codes.construction.cutting import eliminated, punctured_to
from design.codes.construction.positions import message_positions
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers


@dataclass(frozen=True)
class NestedCode:
    """The members of these rising `lengths`. A column that a member sends has the same number in all longer ones.

    >>> ring = ParityCheckMatrix.from_dense([[1, 0, 1, 0, 1], [0, 1, 1, 1, 0], [1, 1, 0, 1, 1]], p=3)
    >>> NestedCode(ring.with_information([0, 1]), (4, 5)).members[0].to_dense().tolist()
    [[0, 2, 1, 2], [0, 1, 1, 1]]
    """

    mother: ParityCheckMatrix
    lengths: tuple[int, ...]

    @cached_property
    def members(self) -> tuple[ParityCheckMatrix, ...]:
        return tuple(member(self.mother, length) for length in self.lengths)


def member(mother: ParityCheckMatrix, length: int) -> ParityCheckMatrix:
    """A quasi-cyclic member keeps the mother's checks unmerged, since one decoder is to serve all members."""
    if length == mother.sent_length:
        return mother
    if mother.information is None:
        mother = mother.with_information(message_positions(mother))
    matrix = punctured_to(mother, length)
    while mother.circulant == 1:
        unsent = matrix.punctured[matrix.punctured > matrix.sent[-1]]
        degrees = matrix.column_degrees[unsent]
        if not (light := unsent[(degrees > 0) & (degrees <= 2)]).size:
            break
        matrix = eliminated(matrix, light)
    return matrix


def sent_in_order(mother: ParityCheckMatrix) -> Integers:
    """The columns in the order of sending: the message, and then the parity."""
    message = message_positions(mother) if mother.information is None else mother.information
    return mother.sent[np.argsort(~np.isin(mother.sent, message), kind="stable")]


def evenly(count: int) -> Integers:
    """The numbers below `count` in bit-reversed order, so that the first few always lie about evenly apart.

    >>> evenly(6).tolist()
    [0, 4, 2, 1, 5, 3]
    """
    return np.lexsort(np.arange(count) >> np.arange(count.bit_length())[::-1, None] & 1)


def with_parity_in_order(lifting: ParityCheckMatrix, parity: Integers) -> ParityCheckMatrix:
    """The same code with its last columns in this order. None of them is shortened."""
    places = np.argsort(np.r_[np.arange(lifting.length - parity.size), parity])
    moved = lifting.alike(lifting.shape, lifting.rows, places[lifting.columns], lifting.labels)
    return replace(moved, circulant=lifting.circulant).with_punctured(places[lifting.punctured])
