"""Choosing labels for one channel, so that the cycles which it favours carry no codeword."""

import numpy as np

from design.algebra.field import Field
from design.codes.construction.digit_labels import label_by_digits
from design.codes.construction.lifted import Lifted
from design.codes.construction.lifting import labelling_order
from design.codes.construction.paths import Paths, cycle_dangers, edge_pairs, new_paths, overlaps_by_column
from design.codes.construction.tanner import Tanner
from design.runtime.jit import kernel
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers

_SWEEPS = 3
_PENALTY = 3  # times the danger that the last sweep left at an average column
_PROHIBITIVE = 1e12
_STRIDE = 200


@kernel
def _relabel(graph: Tanner, here: Paths, there: Paths, overlaps: Floats, penalties: Floats, pairs: Integers) -> float:
    """Give the second edge of each column its safest label, where multiplying one by x costs `penalties[x - 1]`.

    Returns the sum of the dangers that are left.
    """
    left = 0.0
    for first, second in pairs:
        dangers = cycle_dangers(graph, here, there, overlaps, first, second)
        labels = graph.field.products[graph.labels[second], 1:].astype(np.int64)
        graph.labels[second] = labels[np.argmin(dangers[labels] + penalties)]
        left += dangers[graph.labels[second]]
    return left


def _unlikeness(field: Field, overlaps: Floats) -> Floats:
    """For each factor from 1 to q - 1, how much the overlaps change if all values are multiplied by it.

    >>> from design.algebra.field import make_field
    >>> _unlikeness(make_field(5), np.array([1, 0.4, 0.1, 0.1, 0.4])).tolist()
    [0.0, 1.2, 1.2, 0.0]
    """
    multiples = overlaps[field.products[1:, 1:]]
    return np.round(np.abs(multiples - multiples[0]).sum(axis=1) / (multiples[0].sum() + 1e-300), 6)


def label_for_channel(lifted: Lifted, overlaps: Floats) -> None:
    """Relabel the degree-2 columns for a channel with these `Law.overlaps`, and then the others in the usual way.

    A free choice would lean to labels that give a check's symbols unlike values. That lowers the floor, but spoils
    the threshold, which holds for uniform labels. So only a change that the channel cannot tell, such as that of
    the sign, is free. Any other must remove much more danger than an average column has.
    """
    if lifted.digits > 1:
        return label_by_digits(lifted, overlaps)
    graph, degrees, pairs = lifted.graph, lifted.degrees, edge_pairs(lifted)
    if not pairs.size:
        return None
    here, there, by_column = new_paths(lifted), new_paths(lifted), overlaps_by_column(lifted, overlaps)
    penalty = _PROHIBITIVE
    for _ in range(_SWEEPS):
        penalties, left = penalty * _unlikeness(graph.field, overlaps), 0.0
        for start in range(0, len(pairs), _STRIDE):
            raise_if_stopped()
            left += _relabel(graph, here, there, by_column, penalties, pairs[start : start + _STRIDE])
        penalty = _PENALTY * left / len(pairs)
    lifted.make_invertible(keep_label=True)
    for column in labelling_order(degrees, np.flatnonzero(degrees > 2)):
        lifted.label(column)
    return None
