"""Repairing a lifting against its most dangerous light words and stalls.

The danger of such a trap is its Bhattacharyya bound on the channel, less for one that leaves a check open. So a
word counts by its values and not just its weight. The worst trap gets a few trial changes, each to one of its edges:
another label, check or shift. A change stays if it leaves less danger in the traps through the changed columns.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.analysis.words.enumeration import channel_graph, word_overlaps, words_through
from design.codes.construction.lifted import Lifted
from design.codes.construction.short_cycles import keeps_girth
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.traps import WORD_STRENGTH, find_traps, guessed_dangers
from design.search.tuning import Tuning
from search_spaces.arrays import Floats

_TRIES = 6
_DEPTH = 2.5
_LABEL_SHARE = 0.7


def repair(lifted: Lifted, law: Law, decoder: DecoderSpec, tuning: Tuning, seed: int, unsent: ArrayLike = ()) -> None:
    """Each round finds the traps anew, and tries on the decoder how much each of them harms it.

    The columns that are `unsent` count as punctured too, as they are in a member of a nested code.
    """
    generator, law = np.random.default_rng(seed), law.decisive if lifted.digits == 1 else law
    overlaps = grouped(law, lifted.digits).overlaps
    effort = tuning.repair_effort * max(lifted.checks / lifted.graph.size / tuning.small_graph, 1)
    for number in range(tuning.repair_rounds):
        mender = _Mender(lifted, overlaps, unsent, generator)
        traps, strengths = find_traps(decoder.build(mender.matrix), law, seed + number, min(effort, 1))
        dangers = word_overlaps(mender.matrix, traps, overlaps).sum(axis=1) * strengths / WORD_STRENGTH
        mender.treat(traps, dangers, tuning.repaired_traps)


class _Mender:
    def __init__(self, lifted: Lifted, overlaps: Floats, unsent: ArrayLike, generator: np.random.Generator) -> None:
        self.lifted, self.overlaps, self.unsent, self.generator = lifted, overlaps, unsent, generator
        self.matrix = self._present()
        self.graph = channel_graph(self.matrix)

    def _present(self) -> ParityCheckMatrix:
        matrix = self.lifted.matrix().over(self.overlaps.size)
        return matrix.with_punctured(np.r_[matrix.punctured, self.unsent])

    def dangers(self, traps: csr_array, matrix: ParityCheckMatrix | None = None) -> Floats:
        return guessed_dangers(matrix or self.matrix, traps, self.overlaps) if traps.nnz else np.zeros(0)

    def treat(self, traps: csr_array, dangers: Floats, most: int) -> None:
        """Take the worst in turn. Each copy of a trap in a quasi-cyclic matrix goes with the first."""
        changed, treated = set[int](), 0
        for trap in np.argsort(-dangers, kind="stable"):
            edges = self.lifted.edges_of(traps.indices[traps.indptr[trap] : traps.indptr[trap + 1]]).tolist()
            if treated == most or dangers[trap] < 1e-100:
                return
            if changed.isdisjoint(edges):
                treated += 1
                open_to_change = [edge for edge in edges if self.matrix.q > 2 or self.lifted.is_movable(edge)]
                tries = self.generator.permutation(open_to_change)[:_TRIES].tolist()
                changed.add(next((edge for edge in tries if self._improves(edge, float(dangers[trap]))), -1))

    def _improves(self, edge: int, danger: float) -> bool:
        """Change the edge, and undo that unless it pays."""
        lifted, saved = self.lifted, self.lifted.copy_of_edges()
        if self.matrix.q > 2:
            lifted.alter(edge, self.generator, _LABEL_SHARE)
        else:  # the channel may see a larger field as a binary one
            lifted.move(edge)
        columns = lifted.columns_changed_since(saved)
        if not keeps_girth(lifted, columns):
            lifted.restore(saved)
            return False
        matrix, bound = self._present(), _DEPTH - math.log(danger)
        changed = channel_graph(matrix, like=self.graph)
        before = self.dangers(words_through(self.graph, columns, self.overlaps, bound)).sum()
        after = self.dangers(words_through(changed, columns, self.overlaps, bound), matrix).sum()
        if after < max(before, danger) - danger / 2:
            self.matrix, self.graph = matrix, changed
            return True
        lifted.restore(saved)
        return False
