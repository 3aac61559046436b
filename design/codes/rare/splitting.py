"""One batch of a rare-event estimate: weighted frames, of which those that the decoder struggles with are split.

This is subset simulation (Au and Beck, 2001) on top of importance sampling. The frames that struggle most are kept,
and each starts a short Markov chain that redraws a few symbols, and accepts a change if the struggle stays above
the level. The chain's states share their parent's weight, which keeps the weighted frames a fair picture of the
channel above that level. The level rises until errors are common. So it reaches errors of any cause, stalls too.
"""

from dataclasses import dataclass, fields

import numpy as np

from design.channels.law import Law
from design.codes.decoding.counts import ITERATIONS, PASSED, STRUGGLE, WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.noise import Outputs
from design.codes.rare.proposals import Targets, draw, noisier_frames
from design.codes.rare.tally import Tally
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers, Integers32

FULL_SIZE = 1200
"""The frames at each level of a batch. Long codes get fewer."""

_MOST_SYMBOLS = 20_000_000
_KEPT = 0.25
_ENOUGH_ERRORS = 0.04
_LONGEST_CHAIN = 8
_MOST_LEVELS = 24
_ACCEPTANCE = 0.3
_ERROR_PARTS = 60
_CHUNK = 128


@dataclass(frozen=True)
class Frames:
    """Decoded frames. Those with the same entry in `families` descend from the same drawn frame."""

    outputs: Outputs
    weights: Floats
    outcomes: Integers32
    families: Integers

    def __getitem__(self, chosen: object) -> "Frames":
        return Frames(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @staticmethod
    def joined(parts: list["Frames"]) -> "Frames":
        return Frames(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Frames)))

    @property
    def struggles(self) -> Floats:
        return np.where(self.outcomes[:, WRONG_SYMBOLS] > 0, np.inf, self.outcomes[:, STRUGGLE])

    @property
    def error_weight(self) -> float:
        return float(self.weights @ (self.outcomes[:, WRONG_SYMBOLS] > 0))


class Batch:
    """Its `errors` are a weighted sample of all the frames that the decoder gets wrong."""

    def __init__(self, decoder: Decoder, law: Law, targets: Targets, seed: int, size: int = FULL_SIZE) -> None:
        self._decoder, self._law, self._targets = decoder, law, targets
        self._generator = np.random.default_rng(seed)
        self._size = min(size, max(_MOST_SYMBOLS // decoder.matrix.length, 200))
        self._redrawn = 0.4
        self._frames = self._iterations = 0
        outputs, weights = noisier_frames(decoder.matrix, law, 2 * self._size, self._generator)
        free = ~targets.claims(outputs)
        general = self._decode_heaviest(outputs[free], weights[free], 0, 0.0)
        aimed = self._decode_heaviest(
            *targets.aimed_frames(self._size // 4, self._generator), len(outputs), general.error_weight
        )
        everything = Frames.joined([self._climb(general, aimed.error_weight), aimed])
        self.errors = everything[everything.outcomes[:, WRONG_SYMBOLS] > 0]

    def tally(self) -> Tally:
        errors = self.errors
        wrong, passed = errors.outcomes[:, WRONG_SYMBOLS], errors.outcomes[:, PASSED]
        shares, symbols = (np.bincount(errors.families, errors.weights * each) for each in (1, wrong))
        return Tally(
            batches=1,
            frames=self._frames,
            total_iterations=self._iterations,
            frame_errors=len(wrong),
            undetected_errors=int(passed.sum()),
            symbol_errors=int(wrong.sum()),
            error_weight=float(shares.sum()),
            error_squares=float(shares @ shares),
            heaviest=float(shares.max(initial=0)),
            undetected_weight=float(errors.weights @ passed),
            symbol_weight=float(symbols.sum()),
            symbol_squares=float(symbols @ symbols),
        )

    def _decode(self, outputs: Outputs) -> Integers32:
        outcomes = self._decoder.decode_outputs(self._law, outputs, int(self._generator.integers(2**60)))
        raise_if_stopped()
        self._frames += len(outputs)
        self._iterations += int(outcomes[:, ITERATIONS].sum())
        return outcomes

    def _decode_heaviest(self, outputs: Outputs, weights: Floats, first_family: int, found: float) -> Frames:
        """The heaviest go first. Frames that weigh little beside the errors `found` so far are thinned out."""
        parts = []
        for chunk in np.array_split(np.argsort(-weights, kind="stable"), 1 + weights.size // _CHUNK):
            raised = np.maximum(weights[chunk], found / _ERROR_PARTS)
            lucky = self._generator.random(chunk.size) * raised < weights[chunk]
            chosen = chunk[lucky]
            parts.append(Frames(outputs[chosen], raised[lucky], self._decode(outputs[chosen]), first_family + chosen))
            found += parts[-1].error_weight
        return Frames.joined(parts)

    def _climb(self, frames: Frames, elsewhere: float) -> Frames:
        """Raise the level until errors, with those found `elsewhere`, are a fair share of the weight left."""
        for _ in range(_MOST_LEVELS):
            total, struggles = frames.weights.sum(), frames.struggles
            if frames.error_weight + elsewhere >= _ENOUGH_ERRORS * total:
                break
            order = np.argsort(-struggles, kind="stable")
            level = struggles[order[np.searchsorted(np.cumsum(frames.weights[order]), _KEPT * total)]]
            if not (struggles > level).any():
                break
            frames = self._split(frames[struggles > level], level)
        return frames

    def _split(self, frames: Frames, level: float) -> Frames:
        lengths = np.clip(np.round(frames.weights / frames.weights.sum() * self._size), 1, _LONGEST_CHAIN)
        states = [Frames(frames.outputs, frames.weights / lengths, frames.outcomes, frames.families)]
        for step in range(1, int(lengths.max())):
            states.append(self._step(states[-1][lengths > step], level))
            lengths = lengths[lengths > step]
        return Frames.joined(states)

    def _step(self, frames: Frames, level: float) -> Frames:
        """One Metropolis move of each frame. The share of symbols to redraw follows the acceptance rate."""
        count, length = frames.outputs.shape
        shape, outputs = (count, max(1, round(self._redrawn * length))), frames.outputs.copy()
        places = self._generator.integers(length, size=shape)
        outputs[np.arange(count)[:, None], places] = draw(self._law.probabilities, shape, self._generator)
        moved = Frames(outputs, frames.weights, self._decode(outputs), frames.families)
        refused = (moved.struggles <= level) | self._targets.claims(outputs)
        moved.outputs[refused], moved.outcomes[refused] = frames.outputs[refused], frames.outcomes[refused]
        surplus = 1 - refused.mean() - _ACCEPTANCE
        self._redrawn = min(1.0, self._redrawn * float(np.exp(1.5 * surplus * min(1, count / 50))))
        return moved
