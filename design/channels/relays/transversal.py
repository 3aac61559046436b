"""One equation for each relay of a ring, so that the system has full rank at the least cost.

With rows (a, b, c) on a relay's left, own and right users, the determinant is

    trace(product of [[b, c], [-a, 0]]) - product of -a - product of -c.

So a choice for the first relays matters only through six residues, on which the determinant depends linearly.
If a choice is a linear combination of cheaper ones, then whatever completes it also completes one of those.
Keeping the cheapest basis, six choices at most, therefore loses nothing, and the work is linear in the ring.
"""

import numpy as np

from design.runtime.jit import kernel, subroutine
from search_spaces.arrays import Floats, Integers

_STATE = 6


@subroutine
def _advance(state: Integers, row: Integers, p: int, out: Integers) -> None:
    """A state is the 2 x 2 product by rows, then the product of -a, then that of -c. Multiply in one more row."""
    minus_left, own, right = p - row[0], row[1], row[2]
    for i in (0, 2):
        out[i] = (state[i] * own + state[i + 1] * minus_left) % p
        out[i + 1] = state[i] * right % p
    out[4] = state[4] * minus_left % p
    out[5] = state[5] * (p - right) % p


@subroutine
def _joins(echelon: Integers, leading: Integers, size: int, p: int) -> bool:
    """Reduce row `size` by the rows before it, and say whether anything is left."""
    for k in range(size):
        factor, scale = echelon[size, leading[k]], echelon[k, leading[k]]
        if factor == 0:
            continue
        for i in range(_STATE):
            echelon[size, i] = (echelon[size, i] * scale + (p - factor) * echelon[k, i]) % p
    for i in range(_STATE):
        if echelon[size, i]:
            leading[size] = i
            return True
    return False


@kernel
def _search(layout: Integers, rows: Integers, costs: Floats, p: int, choices: Integers) -> bool:
    """Keep the cheapest basis of states after each relay, then trace back one whose determinant is not zero."""
    options = rows.shape[1]
    states, fresh = np.zeros((_STATE, _STATE), np.int64), np.zeros((_STATE, _STATE), np.int64)
    echelon, leading = np.zeros((_STATE, _STATE), np.int64), np.zeros(_STATE, np.int64)
    spent, totals = np.zeros(_STATE), np.zeros(_STATE * options)
    origins = np.zeros((layout.size, _STATE), np.int64)
    states[0, 0] = states[0, 3] = states[0, 4] = states[0, 5] = count = 1
    for relay in range(layout.size):
        kind, offers, count = layout[relay], count * options, 0
        for offer in range(offers):
            totals[offer] = spent[offer // options] + costs[kind, offer % options]
        for _ in range(offers):
            cheapest = 0
            for offer in range(offers):
                cheapest = offer if totals[offer] < totals[cheapest] else cheapest
            _advance(states[cheapest // options], rows[kind, cheapest % options], p, fresh[count])
            for i in range(_STATE):
                echelon[count, i] = fresh[count, i]
            if _joins(echelon, leading, count, p):
                spent[count], origins[relay, count] = totals[cheapest], cheapest
                count += 1
                if count == _STATE:
                    break
            totals[cheapest] = np.inf
        states, fresh = fresh, states
    for last in range(count):
        if (states[last, 0] + states[last, 3] - states[last, 4] - states[last, 5]) % p:
            kept = last
            for relay in range(layout.size - 1, -1, -1):
                kept, choices[relay] = divmod(origins[relay, kept], options)
            return True
    return False


def full_rank_choice(layout: Integers, rows: Integers, levels: Integers, p: int) -> Integers | None:
    """Each relay's option, or None if no choice has full rank mod p.

    Relay r may take any of `rows[layout[r]]`, which has shape (options, 3). The highest of the `levels` in
    use is as low as it can be, and then as few relays as possible are at it.

    >>> rows = np.array([[[1, 2, 1], [1, 1, 1]]])
    >>> sorted(full_rank_choice(np.zeros(4, int), rows, np.array([[0, 1]]), 7).tolist())
    [0, 0, 0, 1]
    """
    choices = np.zeros(len(layout), np.int64)
    costs = (2.0 * len(layout)) ** levels.astype(np.float64)
    return choices if _search(layout.astype(np.int64), rows.astype(np.int64) % p, costs, p, choices) else None
