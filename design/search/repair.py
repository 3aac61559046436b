"""Repairing a lifting against its most dangerous light words and stalls.

The danger of such a trap is its Bhattacharyya bound on the channel, less for one that leaves a check open. So a
word counts by its values and not just its weight. The worst trap gets a few trial changes, each to one of its edges:
another label, check or shift. A change stays if it leaves less danger in the traps through the changed columns.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from design.channels.law import Law
from design.codes.analysis.words.enumeration import channel_graph, likeliest_words, word_overlaps, words_through
from design.codes.construction.builder import Builder
from design.codes.construction.channel_labels import label_for_channel
from design.codes.decoding.decoder import Decoder
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.traps import WORD_STRENGTH, find_traps, guessed_dangers
from search_spaces.arrays import Floats

_CHECKS_AN_EFFORT, _EFFORT_RANGE = 1250, (0.4, 1.2)
"""The traps of a larger graph are longer, so each of its edges needs more search. A circulant counts as one check."""

_TRIES = 6
_TRAPS_A_ROUND = 25
_DEPTH = 2.5
_LABEL_SHARE = 0.7


def repair(builder: Builder, law: Law, rounds: int, seed: int, stall_effort: float = 0.0) -> ParityCheckMatrix:
    """Each round finds the traps anew, and the matrix that had the least danger is returned.

    The labels are first chosen for the channel. With `stall_effort`, the stalls that the decoder shows come next.
    """
    generator, law = np.random.default_rng(seed), law.decisive
    overlaps = law.overlaps
    if rounds and law.p > 2:
        label_for_channel(builder, overlaps)
    if stall_effort:
        mender = _Mender(builder, overlaps, generator)
        traps, strengths = find_traps(Decoder(mender.matrix), law, seed, stall_effort)
        mender.treat(traps, word_overlaps(mender.matrix, traps, overlaps).sum(axis=1) * strengths / WORD_STRENGTH)
    best, least = builder.copy_of_edges(), math.inf
    effort = float(np.clip(builder.protograph.checks * builder.graph.blocks / _CHECKS_AN_EFFORT, *_EFFORT_RANGE))
    for left in range(rounds, -1, -1) if rounds else ():
        mender = _Mender(builder, overlaps, generator)
        traps = likeliest_words(mender.matrix, overlaps, effort)
        if (dangers := mender.dangers(traps)).sum() < least:
            best, least = builder.copy_of_edges(), dangers.sum()
        if left:
            mender.treat(traps, dangers)
    builder.restore(best)
    return builder.finished()


class _Mender:
    def __init__(self, builder: Builder, overlaps: Floats, generator: np.random.Generator) -> None:
        self.builder, self.overlaps, self.generator = builder, overlaps, generator
        self.matrix = builder.matrix().over(overlaps.size)
        self.graph = channel_graph(self.matrix)

    def dangers(self, traps: csr_array, matrix: ParityCheckMatrix | None = None) -> Floats:
        return guessed_dangers(matrix or self.matrix, traps, self.overlaps)

    def treat(self, traps: csr_array, dangers: Floats) -> None:
        """Take the worst in turn. Each copy of a trap in a quasi-cyclic matrix goes with the first."""
        changed, treated = set[int](), 0
        for trap in np.argsort(-dangers, kind="stable"):
            edges = self.builder.edges_of(traps.indices[traps.indptr[trap] : traps.indptr[trap + 1]]).tolist()
            if treated == _TRAPS_A_ROUND or dangers[trap] < 1e-100:
                return
            if changed.isdisjoint(edges):
                treated += 1
                open_to_change = [edge for edge in edges if self.matrix.p > 2 or self.builder.is_movable(edge)]
                tries = self.generator.permutation(open_to_change)[:_TRIES].tolist()
                changed.add(next((edge for edge in tries if self._improves(edge, float(dangers[trap]))), -1))

    def _improves(self, edge: int, danger: float) -> bool:
        """Change the edge, and undo that unless it pays."""
        builder, graph = self.builder, self.builder.graph
        saved = builder.copy_of_edges()
        if self.matrix.p > 2 and (not builder.is_movable(edge) or self.generator.random() < _LABEL_SHARE):
            graph.labels[edge] = graph.labels[edge] * self.generator.integers(2, graph.p) % graph.p
            builder.make_invertible(keep_label=True)
        else:
            builder.move(edge)
        columns = builder.columns_changed_since(saved)
        if not columns.size:
            return False
        matrix, bound = builder.matrix().over(self.matrix.p), _DEPTH - math.log(danger)
        changed = channel_graph(matrix, like=self.graph)
        before = self.dangers(words_through(self.graph, columns, self.overlaps, bound)).sum()
        after = self.dangers(words_through(changed, columns, self.overlaps, bound), matrix).sum()
        if after < max(before, danger) - danger / 2:
            self.matrix, self.graph = matrix, changed
            return True
        builder.restore(saved)
        return False
