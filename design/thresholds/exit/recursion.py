"""The protograph EXIT recursion, on the tables that `tables` describes.

It is the recursion of Liva and Chiani (2007), with measured tables in place of their J function. An edge from
column j carries the load `column_load(the sum of nu over j's other edges)` to its check. The check returns
`_check_nu(the sum of the loads on its other edges)`.
"""

import math
from typing import NamedTuple

import numpy as np

from design.runtime.jit import inline, kernel, subroutine
from search_spaces.arrays import Flags, Floats, Floats32, Integers

_POINTS, _SHAPE_POINTS = 96, 17
_NU_SCALE, _LOAD_SCALE = (_POINTS - 1) / 14, (_POINTS - 1) / 2

NUS = (np.arange(_POINTS) / _NU_SCALE) ** 2
LOADS = (np.arange(_POINTS) / _LOAD_SCALE) ** 4
SHAPES = np.linspace(0, 1, _SHAPE_POINTS)
"""l / (l + the channel's load), where l, the sum of squared loads over the sum of loads, is a typical input's load."""
COPIES = (1, 2, 3, 6)
"""How many messages the receiving column multiplies for each output: its degree less one, or the nearest."""

MOST_ITERATIONS = 2000
DECODED = 1e-5
_FINISHED_LOAD = 0.015
_STALLED = 2e-5


class Ladder(NamedTuple):
    """Tables at rising capacities: `levels` in bits, with the Bhattacharyya parameter of each."""

    levels: Floats
    overlaps: Floats
    loads: Floats32
    nus: Floats32


class Entries(NamedTuple):
    """The non-zero entries of a base matrix in row order, and the recursion's state.

    For each column, `sent` is 0 or 1, `receivers` picks the check table that suits it, and `totals` sums the nu
    that it receives. `frozen` holds the totals of the last flooding iteration.
    """

    row_starts: Integers
    columns: Integers
    counts: Floats
    sent: Integers
    receivers: Integers
    nus: Floats
    loads: Floats
    totals: Floats
    frozen: Floats


@inline
def _receiver(sent: int, degree: int) -> int:
    """The index of the check table for a column: by whether it is sent, then by the nearest of `COPIES`."""
    copies = (degree > 2) + (degree > 3) + (degree > 5)
    return sent * len(COPIES) + copies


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
    return Entries(
        row_starts=starts,
        columns=columns,
        counts=counts,
        sent=is_sent,
        receivers=receivers,
        nus=np.zeros(size),
        loads=np.zeros(size),
        totals=np.zeros(width),
        frozen=np.zeros(width),
    )


@inline
def _between(table: Floats32, start: int, position: float) -> float:
    """Interpolate in the row of the table that begins at `start`."""
    position = min(position, _POINTS - 1.001)
    index = int(position)
    low = table[np.uint64(start + index)]
    return low + (position - index) * (table[np.uint64(start + index + 1)] - low)


@inline
def column_load(loads: Floats32, sent: int, nu: float) -> float:
    return _between(loads, sent * _POINTS, math.sqrt(max(nu, 0.0)) * _NU_SCALE)


@inline
def _channel_load(loads: Floats32) -> float:
    """The load of a sent column that hears no check."""
    return loads[_POINTS]


@inline
def _check_nu(nus: Floats32, receiver: int, load: float, squares: float, channel: float) -> float:
    """Interpolate in the inputs' summed `load`, and in the shape that the sum of their `squares` gives."""
    load = max(load, 1e-12)
    position = math.sqrt(math.sqrt(load)) * _LOAD_SCALE
    squares = max(squares, 0.0)
    shape = squares / (squares + load * channel + 1e-300) * (_SHAPE_POINTS - 1.001)
    row = receiver * _SHAPE_POINTS + int(shape)
    low = _between(nus, row * _POINTS, position)
    return low + (shape - int(shape)) * (_between(nus, (row + 1) * _POINTS, position) - low)


@subroutine
def iterate(entries: Entries, loads: Floats32, nus: Floats32, flooding: bool) -> float:
    """One iteration. Returns the largest relative rise of a message."""
    starts, columns, counts, sent, receivers, messages, inputs, totals, frozen = entries
    if flooding:
        for column in range(totals.size):
            frozen[column] = totals[column]
    source = frozen if flooding else totals
    rise, channel = 0.0, _channel_load(loads)
    for i in range(starts.size - 1):
        total, squares = 0.0, 0.0
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j = np.uint64(columns[e])
            load = inputs[e] = column_load(loads, sent[j], source[j] - messages[e])
            total += counts[e] * load
            squares += counts[e] * load * load
        for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j, load = np.uint64(columns[e]), inputs[e]
            change = _check_nu(nus, receivers[j], total - load, squares - load * load, channel) - messages[e]
            messages[e] += change
            totals[j] += counts[e] * change
            rise = max(rise, change / (messages[e] + 0.01))
    return rise


@subroutine
def blend(ladder: Ladder, level: float, loads: Floats32, nus: Floats32) -> float:
    """Write the tables at a capacity between the ladder's levels, and return its Bhattacharyya parameter."""
    levels, rung = ladder.levels, 0
    while rung + 2 < levels.size and levels[rung + 1] < level:
        rung += 1
    share = min(max((level - levels[rung]) / (levels[rung + 1] - levels[rung]), 0.0), 1.0)
    for target, table in ((loads, ladder.loads), (nus, ladder.nus)):
        low, high, weight = table[rung], table[rung + 1], np.float32(share)
        for index in range(target.size):
            target[index] = low[index] + weight * (high[index] - low[index])
    return ladder.overlaps[rung] + share * (ladder.overlaps[rung + 1] - ladder.overlaps[rung])


@subroutine
def iterations_to_decode(entries: Entries, loads: Floats32, nus: Floats32, budget: int, history: Floats) -> int:
    """The iterations that decoding takes, or minus those it took to fail. Rows of `history` get each entry's nu.

    With a budget, flooding iterations must bring every column's load to `DECODED`. Without one, quicker
    layered iterations stop where the exact stability bound takes over from the tables.
    """
    finished = 2 * _check_nu(nus, _receiver(1, 2), _FINISHED_LOAD, _FINISHED_LOAD**2 / 4, _channel_load(loads))
    entries.nus[:] = 0
    entries.totals[:] = 0
    iteration = 0
    while iteration < (budget or MOST_ITERATIONS):
        rise = iterate(entries, loads, nus, budget > 0)
        if iteration < history.shape[0]:
            for e in range(entries.nus.size):
                history[iteration, e] = entries.nus[e]
        iteration += 1
        done = True
        for j in range(entries.totals.size):
            total = entries.totals[j]
            done = column_load(loads, entries.sent[j], total) < DECODED if budget else total >= finished
            if not done:
                break
        if done:
            return iteration
        if rise < _STALLED:
            break
    return -iteration


@kernel
def trace(base: Integers, sent: Flags, ladder: Ladder, budget: int, level: float, history: Floats) -> int:
    """`iterations_to_decode` for Python, with no regard to stability. It also fills `history`."""
    loads, nus = np.empty(ladder.loads.shape[1], np.float32), np.empty(ladder.nus.shape[1], np.float32)
    blend(ladder, level, loads, nus)
    return iterations_to_decode(list_entries(base, sent), loads, nus, budget, history)
