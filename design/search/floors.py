"""Counting errors on a noisier channel, where they are commoner, and telling those of the floor from the others."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from design.channels.grouped import grouped
from design.channels.law import Law
from design.codes.decoding.counts import WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.search.tuning import Tuning
from search_spaces.arrays import Floats


def floor_symbols(decoder: Decoder, law: Law, tuning: Tuning) -> float:
    """An error with fewer wrong symbols belongs to the floor."""
    return tuning.floor_symbols * (1 - grouped(law, decoder.matrix.digits).purity) * decoder.matrix.length


class Errors(NamedTuple):
    """The number in the `waterfall`, and for each in the `floor` how much less likely it is on the wanted channel."""

    waterfall: int
    floor: Floats


@dataclass(frozen=True, kw_only=True)
class NoisierCount:
    """A short estimate misses most of a floor that is spread over thousands of traps, and a count misses none."""

    law: Law
    noisier: Law
    seed: int
    tuning: Tuning

    def errors(self, decoder: Decoder, first: int, frames: int) -> Errors:
        """The frames that it loses are decoded again with patience, which shows what they are trapped in."""
        wrong = decoder.decode_noise(self.noisier, self.seed, first, frames)[:, WRONG_SYMBOLS]
        lost, patient = np.flatnonzero(wrong), decoder.spec.patient
        if lost.size and patient != decoder.spec:
            outcomes = patient.build(decoder.matrix).decode_numbered(self.noisier, self.seed, first + lost)
            wrong = outcomes[:, WRONG_SYMBOLS]
        few = wrong[(wrong > 0) & (wrong < floor_symbols(decoder, self.law, self.tuning))]
        overlap, noisier = (grouped(each, decoder.matrix.digits).bhattacharyya for each in (self.law, self.noisier))
        return Errors(lost.size - few.size, np.power(overlap / max(noisier, overlap, 1e-300), few))
