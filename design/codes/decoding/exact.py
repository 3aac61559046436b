"""Sum-product on logarithms in float64, for the frames that lie beyond the range of the usual decoder.

A check convolves its messages term by term. No term is negative, so even the smallest probability keeps its
precision, which a Fourier transform does not allow. It is far slower, and decodes one frame at a time.
"""

import math

import numpy as np

from design.algebra.arithmetic import negative, plus, times
from design.algebra.elimination import Sparse
from design.algebra.field import Field
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sparse import sparse_form
from design.runtime.jit import inline, kernel, subroutine
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers

_LARGEST_LOG = 1e9
_HEADROOM = 1e3
"""A likelihood of zero counts as so many times the frame's largest logarithm, and a message may be as much again."""

_UNDERFLOW = 1e-280
_NEGLIGIBLE_LOG = -40.0
_TIE_BREAK = 1e-5


@inline
def _copy(source: Floats, target: Floats) -> None:
    for x in range(source.size):
        target[x] = source[x]


@inline
def _convolve(field: Field, left: Floats, right: Floats, result: Floats, in_logs: np.bool_) -> None:
    """The distribution of the sum of two symbols."""
    p, sums, negatives = left.size, field.sums, field.products[field.characteristic - 1]
    for z in range(p):
        total, largest, less = 0.0, -np.inf, sums[z]
        if in_logs:
            for x in range(p):
                largest = max(largest, left[x] + right[less[negatives[x]]])
            for x in range(p):
                excess = left[x] + right[less[negatives[x]]] - largest
                total += math.exp(excess) if excess > _NEGLIGIBLE_LOG else 0.0
            result[z] = largest + math.log(total)
        else:
            for x in range(p):
                total += left[x] * right[less[negatives[x]]]
            result[z] = total


@subroutine
def _sums_of_others(
    field: Field, terms: Floats, later: Floats, earlier: Floats, others: Floats, in_logs: np.bool_
) -> None:
    """For each of two or more terms, the distribution of the sum of the rest."""
    last = len(terms) - 1
    _copy(terms[last], later[last])
    for k in range(last - 1, 0, -1):
        _convolve(field, terms[k], later[k + 1], later[k], in_logs)
    _copy(later[1], others[0])
    _copy(terms[0], earlier[0])
    for k in range(1, last):
        _convolve(field, earlier[k - 1], later[k + 1], others[k], in_logs)
        _convolve(field, earlier[k - 1], terms[k], earlier[k], in_logs)
    _copy(earlier[last - 1], others[last])


@subroutine
def _check_rule(field: Field, logs: Floats, room: Floats, others: Floats) -> None:
    """The same in logarithms. Plain probabilities are quicker, and serve unless one underflows."""
    degree, p = logs.shape
    if degree == 1:
        for x in range(p):
            others[0, x] = -np.inf if x else 0.0
        return
    terms = room[0, :degree]
    for k in range(degree):
        total = 0.0
        for x in range(p):
            terms[k, x] = math.exp(logs[k, x])
            total += terms[k, x]
        for x in range(p):
            terms[k, x] /= total
    _sums_of_others(field, terms, room[1], room[2], others, np.bool_(False))
    for k in range(degree):
        for x in range(p):
            if others[k, x] < _UNDERFLOW:
                _sums_of_others(field, logs, room[1], room[2], others, np.bool_(True))
                return
            others[k, x] = math.log(others[k, x])


@kernel
def _iterate(
    matrix: Sparse, syndrome: Integers, before: Floats, after: Floats, messages: Floats, room: Floats, least: float
) -> None:
    """Run every check once, from the posteriors `before` into those `after`. They are one array if layered."""
    field, p = matrix.field, matrix.field.q
    for row in range(syndrome.size):
        first, degree = matrix.row_starts[row], matrix.row_starts[row + 1] - matrix.row_starts[row]
        logs, others = room[3, :degree], room[4, :degree]
        for k in range(degree):
            column, label, largest = matrix.columns[first + k], matrix.labels[first + k], -np.inf
            for x in range(p):
                logs[k, times(field, label, x)] = value = before[column, x] - messages[first + k, x]
                largest = max(largest, value)
            for x in range(p):
                logs[k, x] -= largest
        if degree:
            _check_rule(field, logs, room, others)
        for k in range(degree):
            column, label, largest = matrix.columns[first + k], matrix.labels[first + k], others[k].max()
            for x in range(p):
                rest = plus(field, syndrome[row], negative(field, times(field, label, x)))
                message = max(others[k, rest] - largest, least)
                after[column, x] += message - messages[first + k, x]
                messages[first + k, x] = message


def decode_exactly(
    matrix: ParityCheckMatrix, logs: Floats, spec: DecoderSpec, syndrome: Integers | None = None
) -> tuple[Integers, bool, int]:
    """One frame's word, whether it passes every check, and the iterations used.

    `logs` are the logarithms of the likelihoods, of shape (length, p), and 0 for the likeliest value of each symbol.
    They move by a trifle, so that ties favour no symbol.

    >>> repetition = ParityCheckMatrix.from_dense([[1, 1, 0], [0, 1, 1]], p=2)
    >>> decode_exactly(repetition, np.array([[0, -900.0], [-400, 0], [-400, 0]]), DecoderSpec(iterations=5))[0].tolist()
    [0, 0, 0]
    """
    impossible = -_HEADROOM * np.clip(-logs[np.isfinite(logs)].min(), _HEADROOM, _LARGEST_LOG)
    posteriors = np.where(np.isfinite(logs), np.maximum(logs, -_LARGEST_LOG), impossible)
    posteriors += _TIE_BREAK * np.random.default_rng(0).random(logs.shape)
    sparse, checks = sparse_form(matrix), matrix.to_sparse()
    wanted = np.zeros(matrix.checks, np.int64) if syndrome is None else np.array(syndrome, np.int64)
    messages, room = np.zeros((matrix.edges, matrix.q)), np.zeros((5, matrix.check_degrees.max(), matrix.q))
    for iteration in range(1, spec.iterations + 1):
        raise_if_stopped()
        before = posteriors if spec.is_layered else posteriors.copy()
        _iterate(sparse, wanted, before, posteriors, messages, room, _HEADROOM * impossible)
        word = posteriors.argmax(axis=1)
        if np.array_equal(matrix.field.product(checks, word), wanted):
            return word, True, iteration
    return word, False, spec.iterations
