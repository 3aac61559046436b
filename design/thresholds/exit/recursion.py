"""The protograph EXIT recursion, on the tables that `tables` describes.

It is the recursion of Liva and Chiani (2007), with measured tables in place of their J function. An edge from
column j carries the load `column_load(the sum of nu over j's other edges)` to its check. The check returns
`_check_nu(the sum of the loads on its other edges)`.

That nu suits a column whose messages are equally strong. A message far from Gaussian is worth less when the others
are weak. So where such messages arise, each has a nu for its worth in company and an excess over its worth alone, and
a column takes off the mean excess, weighted by nu. With equal messages that changes nothing.
"""

from typing import NamedTuple

import numpy as np

from design.runtime.jit import inline, kernel, subroutine
from design.runtime.lanes import Index
from search_spaces.arrays import Flags, Floats, Floats32, Integers

_POINTS, _SHAPE_POINTS = 96, 17
_NU_SCALE, _LOAD_SCALE = (_POINTS - 1) / 14, (_POINTS - 1) / 2
_LAST_POINT, _LAST_SHAPE = np.float32(_POINTS - 1.001), np.float32(_SHAPE_POINTS - 1.001)

NUS = (np.arange(_POINTS) / _NU_SCALE) ** 2
LOADS = (np.arange(_POINTS) / _LOAD_SCALE) ** 4
SHAPES = np.linspace(0, 1, _SHAPE_POINTS)
"""l / (l + the channel's load), where l, the sum of squared loads over the sum of loads, is a typical input's load."""
COPIES = (1, 2, 3, 6)
"""How many messages the receiving column multiplies for each output: its degree less one, or the nearest."""

MOST_ITERATIONS = 2000
DECODED = 1e-5
_FINISHED_LOAD = 0.015
_STALLED = 2e-4

HEAVY_CHECK = 4
"""The least degree of a heavy check. Where all checks are heavy, the messages to sent columns need no excess."""
_LIGHT_EXCESS, _HEAVY_EXCESS, _PUNCTURED_GAIN = 0.85, 0.5, 0.965
"""Fitted to density evolution of searched protographs: the shares of a light and a heavy check's excess that count at
a sent column, and the factor on each nu at a punctured one."""


class Ladder(NamedTuple):
    """Tables at rising capacities: `levels` in bits, with the Bhattacharyya parameter of each."""

    levels: Floats
    overlaps: Floats
    loads: Floats32
    nus: Floats32


class Entries(NamedTuple):
    """The non-zero entries of a base matrix in row order, and the recursion's state.

    For each column, `sent` is 0 or 1, `receivers` picks the check table that suits it, and `totals` sums the nu
    that it receives in row 0, and nu times its excess in row 1. `frozen` has those of the last flooding iteration.
    For each entry, `leverages` says how far its nu goes beyond the table's, and is 0 if it has no excess.
    """

    row_starts: Integers
    columns: Integers
    counts: Floats
    sent: Integers
    receivers: Integers
    leverages: Floats
    nus: Floats
    excesses: Floats
    loads: Floats
    totals: Floats
    frozen: Floats


@inline
def _receiver(sent: int, degree: int) -> int:
    """The index of the check table for a column: by whether it is sent, then by the nearest of `COPIES`."""
    copies = (degree > 2) + (degree > 3) + (degree > 5)
    return sent * len(COPIES) + copies


@inline
def _copies(receiver: int) -> int:
    return COPIES[receiver % len(COPIES)]


@inline
def _is_light(base: Integers, row: int) -> bool:
    degree = 0
    for column in range(base.shape[1]):
        degree += base[row, column]
    return degree < HEAVY_CHECK


@inline
def _heavy_share(base: Integers) -> float:
    for row in range(base.shape[0]):
        if _is_light(base, row):
            return _HEAVY_EXCESS
    return 0.0


@subroutine
def list_entries(base: Integers, sent: Flags) -> Entries:
    checks, width = base.shape
    starts, degrees = np.zeros(checks + 1, np.int64), np.zeros(width, np.int64)
    columns, counts, size = np.empty(base.size, np.int64), np.empty(base.size), 0
    for i in range(checks):
        for j in range(width):
            if base[i, j]:
                columns[size], counts[size] = j, base[i, j]
                degrees[j] += base[i, j]
                size += 1
        starts[i + 1] = size
    is_sent, receivers = np.empty(width, np.int64), np.empty(width, np.int64)
    for j in range(width):
        is_sent[j] = sent[j]
        receivers[j] = _receiver(is_sent[j], degrees[j])
    leverages, heavy_share = np.zeros(size), _heavy_share(base)
    for i in range(checks):
        share = _LIGHT_EXCESS if _is_light(base, i) else heavy_share
        for e in range(starts[i], starts[i + 1]):
            copies = _copies(receivers[columns[e]])
            if copies > 1:
                leverages[e] = (share if sent[columns[e]] else 1.0) / (copies - 1)
    return Entries(
        row_starts=starts,
        columns=columns,
        counts=counts,
        sent=is_sent,
        receivers=receivers,
        leverages=leverages,
        nus=np.zeros(size),
        excesses=np.zeros(size),
        loads=np.zeros(size),
        totals=np.zeros((2, width)),
        frozen=np.zeros((2, width)),
    )


@inline
def _root(value: float) -> np.float32:
    """In single precision, where roots and quotients take half the time."""
    return np.sqrt(np.float32(value))


@inline
def _between(table: Floats32, start: Index, position: np.float32) -> np.float32:
    """Interpolate in the row of the table that begins at `start`."""
    position = min(position, _LAST_POINT)
    index = np.int32(position)
    low = table[np.uint64(start + index)]
    return low + (position - np.float32(index)) * (table[np.uint64(start + index + 1)] - low)


@inline
def column_load(loads: Floats32, sent: int, nu: float) -> float:
    return np.float64(_between(loads, sent * _POINTS, _root(max(nu, 0.0)) * np.float32(_NU_SCALE)))


@inline
def _channel_load(loads: Floats32) -> float:
    """The load of a sent column that hears no check."""
    return loads[_POINTS]


@inline
def _check_nu(nus: Floats32, receiver: int, load: float, squares: float, channel: float) -> float:
    """Interpolate in the inputs' summed `load`, and in the shape that the sum of their `squares` gives."""
    load, squares = max(load, 1e-12), max(squares, 0.0)
    position = np.sqrt(_root(load)) * np.float32(_LOAD_SCALE)
    shape = np.float32(squares) / np.float32(squares + load * channel + 1e-30) * _LAST_SHAPE
    below = np.int32(shape)
    start = (receiver * _SHAPE_POINTS + below) * _POINTS
    low = _between(nus, start, position)
    return np.float64(low + (shape - np.float32(below)) * (_between(nus, start + _POINTS, position) - low))


@inline
def heard(nu: float, excess: float) -> float:
    """What messages are worth together, from their sums of nu and of nu times the excess."""
    return nu - excess / (nu + 1e-9) if excess else nu


@subroutine
def restart(entries: Entries) -> None:
    for e in range(entries.nus.size):
        entries.nus[e] = entries.excesses[e] = 0
        entries.totals[0, entries.columns[e]] = entries.totals[1, entries.columns[e]] = 0


@subroutine
def iterate(entries: Entries, loads: Floats32, nus: Floats32, flooding: bool) -> bool:
    """One iteration. Returns whether any message still rose."""
    starts, columns, counts, sent, receivers, leverages, messages, excesses, inputs, totals, frozen = entries
    if flooding:
        for column in range(sent.size):
            frozen[0, column], frozen[1, column] = totals[0, column], totals[1, column]
    source = frozen if flooding else totals
    is_rising, channel = False, _channel_load(loads)
    for i in range(starts.size - 1):
        total, squares = 0.0, 0.0
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j = np.uint64(columns[e])
            load = inputs[e] = column_load(
                loads, sent[j], heard(source[0, j] - messages[e], source[1, j] - excesses[e])
            )
            total += counts[e] * load
            squares += counts[e] * load * load
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j, load, gain = np.uint64(columns[e]), inputs[e], 1.0 if sent[np.uint64(columns[e])] else _PUNCTURED_GAIN
            nu = gain * _check_nu(nus, receivers[j], total - load, squares - load * load, channel)
            if leverages[e]:
                bonus = nu - gain * _check_nu(nus, _receiver(sent[j], 2), total - load, squares - load * load, channel)
                nu += leverages[e] * bonus
                excess = nu * leverages[e] * bonus * _copies(receivers[j])
                totals[1, j] += counts[e] * (excess - excesses[e])
                excesses[e] = excess
            change, messages[e] = nu - messages[e], nu
            is_rising |= change > _STALLED * (nu + 0.01)
            totals[0, j] += counts[e] * change
    return is_rising


@subroutine
def blend(ladder: Ladder, level: float, loads: Floats32, nus: Floats32) -> float:
    """Write the tables at a capacity between the ladder's levels, and return its Bhattacharyya parameter."""
    levels, lower = ladder.levels, 0
    while lower + 2 < levels.size and levels[lower + 1] < level:
        lower += 1
    share = min(max((level - levels[lower]) / (levels[lower + 1] - levels[lower]), 0.0), 1.0)
    for target, table in ((loads, ladder.loads), (nus, ladder.nus)):
        low, high, weight = table[lower], table[lower + 1], np.float32(share)
        for index in range(target.size):
            target[index] = low[index] + weight * (high[index] - low[index])
    return ladder.overlaps[lower] + share * (ladder.overlaps[lower + 1] - ladder.overlaps[lower])


@subroutine
def iterations_to_decode(entries: Entries, loads: Floats32, nus: Floats32, budget: int, history: Floats) -> int:
    """The iterations that decoding takes, or minus those it took to fail. Rows of `history` get each entry's nu.

    With a budget, flooding iterations must bring every column's load to `DECODED`. Without one, quicker
    layered iterations stop where the exact stability bound takes over from the tables.
    """
    finished = 2 * _check_nu(nus, _receiver(1, 2), _FINISHED_LOAD, _FINISHED_LOAD**2 / 4, _channel_load(loads))
    restart(entries)
    iteration = 0
    while iteration < (budget or MOST_ITERATIONS):
        is_rising = iterate(entries, loads, nus, budget > 0)
        if iteration < history.shape[0]:
            for e in range(entries.nus.size):
                history[iteration, e] = entries.nus[e]
        iteration += 1
        done = True
        for j in range(entries.sent.size):
            total = heard(entries.totals[0, j], entries.totals[1, j])
            done = column_load(loads, entries.sent[j], total) < DECODED if budget else total >= finished
            if not done:
                break
        if done:
            return iteration
        if not is_rising:
            break
    return -iteration


@kernel
def trace(base: Integers, sent: Flags, ladder: Ladder, budget: int, level: float, history: Floats) -> int:
    """`iterations_to_decode` for Python, with no regard to stability. It also fills `history`."""
    loads, nus = np.empty(ladder.loads.shape[1], np.float32), np.empty(ladder.nus.shape[1], np.float32)
    blend(ladder, level, loads, nus)
    return iterations_to_decode(list_entries(base, sent), loads, nus, budget, history)
