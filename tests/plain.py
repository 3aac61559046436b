"""Plain NumPy versions of the kernels, in float64. They share no code with the package."""

from functools import reduce

import numpy as np


def likelihoods(received, pmf):
    return np.asarray(pmf)[(np.asarray(received)[..., None] - np.arange(len(pmf))) % len(pmf)]


def _normalised(values):
    values = np.maximum(values, 1e-300)
    return values / values.sum(axis=-1, keepdims=True)


def _all_but_one(factors):
    """Along the first axis, the product of the other factors."""
    ones = np.ones_like(factors[:1])
    before = np.cumprod(np.concatenate((ones, factors[:-1])), axis=0)
    return before * np.cumprod(np.concatenate((ones, factors[:0:-1])), axis=0)[::-1]


def _check_rule(messages, labels):
    """`messages` is (degree, ..., p) and `labels` is (degree, ...): sum of label times symbol is zero."""
    p = messages.shape[-1]
    scaled = np.broadcast_to(labels[..., None] * np.arange(p) % p, messages.shape)
    terms = np.empty_like(messages)
    np.put_along_axis(terms, scaled, messages, axis=-1)
    sums = np.fft.irfft(_all_but_one(np.fft.rfft(terms)), p)
    return _normalised(np.maximum(np.take_along_axis(sums, -scaled % p, axis=-1), 1e-15))


def decode(dense, channel, iterations, layered=False):
    """Sum-product on one frame; `channel` is (n, p). Returns the word, whether it passes, and the iterations."""
    p = channel.shape[1]
    rows, columns = np.nonzero(dense)
    degrees = np.bincount(rows)[rows]
    if layered:
        groups = [np.flatnonzero(rows == row)[:, None] for row in np.unique(rows)]
    else:
        groups = [np.flatnonzero(degrees == degree).reshape(-1, degree).T for degree in np.unique(degrees)]
    logs, totals = np.zeros((rows.size, p)), np.log(_normalised(channel))
    for iteration in range(1, iterations + 1):
        source = totals if layered else totals.copy()
        for edges in groups:
            incoming = source[columns[edges]] - logs[edges]
            incoming = _normalised(np.exp(incoming - incoming.max(axis=-1, keepdims=True)))
            outgoing = np.log(_check_rule(incoming, dense[rows[edges], columns[edges]]))
            np.add.at(totals, columns[edges], outgoing - logs[edges])
            logs[edges] = outgoing
        word = totals.argmax(axis=1)
        if not (np.bincount(rows, dense[rows, columns] * word[columns]) % p).any():
            return word, True, iteration
    return word, False, iterations


def evolve(base, punctured, pmf, samples, iterations, generator):
    """Sampled density evolution. Returns each column's 1 - sum of q^2 after 0, 1, ... iterations."""
    base, p = np.array(base), len(pmf)
    rows, columns = np.divmod(np.repeat(np.arange(base.size), base.ravel()), base.shape[1])
    messages, history = np.full((rows.size, samples, p), 1 / p), np.empty((iterations + 1, base.shape[1]))
    for iteration in range(iterations + 1):
        for j in range(base.shape[1]):
            channel = np.ones((samples, p)) if j in punctured else likelihoods(generator.choice(p, samples, p=pmf), pmf)
            incoming = np.array([generator.permutation(message) for message in messages[columns == j]])
            history[iteration, j] = 1 - (_normalised(channel * incoming.prod(axis=0)) ** 2).sum(axis=1).mean()
            messages[columns == j] = _normalised(channel * _all_but_one(incoming))
        for i in range(base.shape[0]):
            incoming = np.array([generator.permutation(message) for message in messages[rows == i]])
            messages[rows == i] = _check_rule(incoming, generator.integers(1, p, incoming.shape[:2]))
    return history


def exit_messages(base, sent, loads, nus, grids, iterations):
    """The flooding EXIT recursion on given tables. Returns each non-zero entry's nu after each iteration."""
    nu_grid, load_grid, shape_grid = grids
    rows, columns = np.nonzero(base)
    counts, helped = base[rows, columns], sent[columns].astype(int)
    kinds = np.searchsorted([2, 3, 5], base.sum(axis=0))[columns]
    copies = np.array([1, 2, 3, 6])[kinds]
    is_light = base.sum(axis=1)[rows] < 4
    shares = (
        np.where(helped, np.where(is_light, 0.85, 0.5 * is_light.any()), 1) * (copies > 1) / np.maximum(copies - 1, 1)
    )
    messages, excesses, history = np.zeros(rows.size), np.zeros(rows.size), []
    for _ in range(iterations):
        rest, weighted = (
            np.bincount(columns, counts * each)[columns] - each for each in (messages, messages * excesses)
        )
        roots = np.sqrt(np.maximum(rest - weighted / (rest + 1e-9), 0))
        inputs = np.where(helped, *(np.interp(roots, np.sqrt(nu_grid), loads[row]) for row in (1, 0)))
        total, squares = (np.bincount(rows, counts * inputs**k)[rows] - inputs**k for k in (1, 2))
        total, squares = np.maximum(total, 1e-12), np.maximum(squares, 0)
        x = np.interp(squares / (squares + total * loads[1, 0]), shape_grid, np.arange(shape_grid.size) * (1 - 1e-9))
        y = np.interp(total**0.25, load_grid**0.25, np.arange(load_grid.size) * (1 - 1e-9))
        together, alone = (
            np.where(helped, 1, 0.965)
            * sum(
                nus[helped, kind, x.astype(int) + a, y.astype(int) + b] * abs(1 - a - x % 1) * abs(1 - b - y % 1)
                for a in (0, 1)
                for b in (0, 1)
            )
            for kind in (kinds, 0)
        )
        messages, excesses = together + shares * (together - alone), shares * copies * (together - alone)
        history.append(messages)
    return np.array(history)


def read_alist(text):
    """`(dense, p)` from the column half of a padded alist."""
    lines = [list(map(int, line.split())) for line in text.splitlines()]
    n, m, p = [*lines[0], 2][:3]
    dense = np.zeros((m, n), int)
    for j, line in enumerate(lines[4 : 4 + n]):
        for row, label in zip(line[::2], line[1::2], strict=True) if p > 2 else ((row, 1) for row in line):
            if row:
                dense[row - 1, j] = label
    return dense, p


def _check_sums(labels, values, p, field):
    """Over the last axis. A `field` that is not prime brings its tables, which are tested against galois."""
    if field is None:
        return (labels * values).sum(axis=-1) % p
    return reduce(lambda total, term: field.sums[total, term], np.moveaxis(field.products[labels, values], -1, 0))


def decode_logs(dense, logs, iterations, layered=False, field=None):
    """As `decode`, on log-likelihoods and with no clipping. Each check sums over all the values of its symbols."""
    p = logs.shape[1]
    totals, messages = logs.copy(), np.zeros((*dense.shape, p))
    for iteration in range(1, iterations + 1):
        source = totals if layered else totals.copy()
        for row, labels in enumerate(dense):
            columns = np.flatnonzero(labels)
            values = np.indices([p] * columns.size).reshape(columns.size, -1)
            values = values[:, _check_sums(labels[columns], values.T, p, field) == 0]
            terms = np.take_along_axis(source[columns] - messages[row, columns], values, axis=1)
            others = np.where(values[:, None] == np.arange(p)[:, None], (terms.sum(axis=0) - terms)[:, None], -np.inf)
            outgoing = np.logaddexp.reduce(others, axis=2)
            outgoing -= outgoing.max(axis=1, keepdims=True)
            totals[columns] += outgoing - messages[row, columns]
            messages[row, columns] = outgoing
        word = totals.argmax(axis=1)
        if not _check_sums(dense, word, p, field).any():
            return word, True, iteration
    return word, False, iterations


def min_sum(dense, costs, iterations, layered, most, most_sum, offset, scale, rounding=np.floor, field=None):
    """Min-sum on one frame, each check by trying all its words. `costs` is (n, p). Returns what `decode` does."""
    p, sums, messages = costs.shape[1], costs.copy(), np.zeros((*dense.shape, costs.shape[1]))

    def held(values):
        return np.minimum(values - values.min(axis=-1, keepdims=True), most_sum)

    for iteration in range(1, iterations + 1):
        updated = sums if layered else costs.copy()
        for row, labels in enumerate(dense):
            columns = np.flatnonzero(labels)
            words = np.indices((p,) * columns.size).reshape(columns.size, -1).T
            words = words[_check_sums(labels[columns], words, p, field) == 0]
            rests = held(sums[columns] - messages[row, columns])
            terms = rests[np.arange(columns.size), words]
            for k, column in enumerate(columns):
                others = np.delete(terms, k, axis=1).sum(axis=1)
                least = np.array([others[words[:, k] == x].min(initial=most_sum) for x in range(p)])
                messages[row, column] = np.clip(rounding(least * scale + 1e-9) - offset, 0, most)
                updated[column] = held((rests[k] if layered else updated[column]) + messages[row, column])
        sums = updated
        word = sums.argmin(axis=1)
        if not _check_sums(dense, word, p, field).any():
            return word, True, iteration
    return word, False, iterations
