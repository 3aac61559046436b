"""Choosing labels where a symbol is sent as several digits.

The channel then confuses 0 mostly with the symbols that have few non-zero digits. So each check gets a set of labels
under which its own words are heavy in digits, as in Poulliat, Fossorier and Declercq (2008). Among such sets and their
orders, it takes the one that leaves the least danger in the cycles through it.
"""

import math
from functools import cache

import numpy as np

from design.algebra.digits import for_symbols
from design.algebra.field import Field
from design.codes.construction.lifted import Lifted
from design.codes.construction.paths import Paths, cycle_dangers, edge_pairs, new_paths, overlaps_by_column
from design.codes.construction.tanner import Tanner
from design.runtime.jit import kernel
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers
from search_spaces.field import PRIMES

_USUAL_OVERLAP = 0.45  # of neighbouring digits, about where a code of rate 1/2 begins to decode
_STARTS, _KEPT, _ROUNDS = 256, 16, 4
_TRIES, _TRY_RANGE = 2000, (2, 24)  # in all, and for each check


def usual_overlaps(p: int, q: int) -> Floats:
    """For a channel that is not known. In Z_p, digits that are farther apart are less alike."""
    steps = np.minimum(np.arange(p), p - np.arange(p)) if p in PRIMES else np.arange(p) > 0
    return for_symbols(np.tile(_USUAL_OVERLAP**steps, (round(math.log(q, p)), 1)), q, np.multiply)[0]


def good_sets(field: Field, overlaps: Floats, degree: int, generator: np.random.Generator) -> Integers:
    """Labels for a check, a set to a row, whose words have a small sum of overlaps.

    That sum is a product of Fourier transforms, one for each edge. Each label in turn is made the best for the others.
    """
    seen = overlaps[field.products[field.inverses[1:]]].reshape(-1, *[field.characteristic] * field.degree)
    spectra = np.fft.fftn(seen, axes=range(1, seen.ndim)).real.reshape(field.q - 1, -1)[:, 1:] / overlaps.sum()
    sets = generator.integers(field.q - 1, size=(_STARTS, degree))
    for edge in list(range(degree)) * _ROUNDS:
        others = spectra[np.delete(sets, edge, axis=1)].prod(axis=1)
        others /= np.abs(others).max(axis=1, keepdims=True) + 1e-300
        sets[:, edge] = (others @ spectra.T).round(9).argmin(axis=1)  # rounded, so that any machine breaks ties alike
    return 1 + sets[np.argsort(spectra[sets].prod(axis=1).sum(axis=1).astype(np.float32), kind="stable")[:_KEPT]]


@kernel
def _danger(graph: Tanner, here: Paths, there: Paths, overlaps: Floats, pairs: Integers) -> float:
    total = 0.0
    for first, second in pairs:
        total += cycle_dangers(graph, here, there, overlaps, first, second)[graph.labels[second]]
    return total


def label_by_digits(lifted: Lifted, overlaps: Floats) -> None:
    """`overlaps` are those of whole symbols. A dual diagonal's closing label is set afterwards, as it must be."""
    graph, rows, pairs = lifted.graph, lifted.block_rows, edge_pairs(lifted)
    generator = np.random.default_rng(int(graph.labels.sum()))
    sets = cache(lambda degree: good_sets(graph.field, overlaps, degree, generator))
    order = np.argsort(rows, kind="stable")
    checks = np.split(order, np.flatnonzero(np.diff(rows[order])) + 1)
    searches = (new_paths(lifted), new_paths(lifted), overlaps_by_column(lifted, overlaps))
    pair_of = np.full(rows.size, -1)
    pair_of[pairs] = np.arange(len(pairs))[:, None]

    def drawn(degree: int) -> Integers:
        return generator.permutation(generator.choice(sets(degree)))

    for edges in checks:
        graph.labels[edges] = drawn(edges.size)
    for edges in checks:
        raise_if_stopped()
        own = pairs[pair_of[edges][pair_of[edges] >= 0]]
        least, best = _danger(graph, *searches, own), graph.labels[edges]
        for _ in range(np.clip(_TRIES // len(checks), *_TRY_RANGE)):
            if least == 0:
                break
            graph.labels[edges] = drawn(edges.size)
            if (danger := _danger(graph, *searches, own)) < least:
                least, best = danger, graph.labels[edges]
        graph.labels[edges] = best
    lifted.make_invertible(keep_label=True)
