"""One batch of a rare-event estimate: weighted frames, of which those that decode most slowly are split.

This is subset simulation (Au and Beck, 2001) on top of importance sampling. The frames of the most soft iterations are
kept. They start short Markov chains that redraw a few symbols, and accept a change if that count stays above the level.
A chain's states share their parent's weight, which keeps the weighted frames a fair picture of the channel above that
level. The level rises until errors are common. So it reaches errors of any cause, stalls too.

Where the biased noise already gives frames light enough for a level, they rest, and no chain may enter. All chains
are equally long. Both rules matter: moves that depend on a frame's weight in any other way bias the estimate.
"""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from design.codes.decoding.counts import ITERATIONS, PASSED, SOFT_ITERATIONS, WRONG_SYMBOLS
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.noise import Outputs
from design.codes.rare.proposals import Mixture, Targets, draw
from design.codes.rare.tally import Tally
from design.runtime.parallel import raise_if_stopped
from search_spaces.arrays import Floats, Integers, Integers32

FULL_SIZE = 1200
"""The frames at each level of a batch. Long codes get fewer."""

_MOST_SYMBOLS = 20_000_000
_KEPT = 0.25
_ENOUGH_ERRORS = 0.04
_CHAIN = 4
_RESTING = 2  # times the weight that a level gives its frames
_MOST_LEVELS = 24
_ACCEPTANCE = 0.3
_ERROR_PARTS = 60
_CHUNK = 128


class OutOfFramesError(Exception):
    """Ends a batch that does not fit in its frames."""


@dataclass(frozen=True)
class Frames:
    """Decoded frames. Those with the same entry in `lineages` descend from the same drawn frame.

    `drawn_weights` are those that the mixture gives these outputs.
    """

    outputs: Outputs
    weights: Floats
    outcomes: Integers32
    lineages: Integers
    drawn_weights: Floats

    def __getitem__(self, chosen: object) -> "Frames":
        return Frames(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @staticmethod
    def joined(parts: list["Frames"]) -> "Frames":
        return Frames(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Frames)))

    @property
    def soft_iterations(self) -> Floats:
        return np.where(self.outcomes[:, WRONG_SYMBOLS] > 0, np.inf, self.outcomes[:, SOFT_ITERATIONS])

    @property
    def error_weight(self) -> float:
        return float(self.weights @ (self.outcomes[:, WRONG_SYMBOLS] > 0))


class Batch:
    """Its `errors` are a weighted sample of all the frames that the decoder gets wrong.

    A part of a batch estimates nothing. So one that needs more than `most_frames` raises `OutOfFramesError`.
    """

    def __init__(
        self, decoder: Decoder, targets: Targets, seed: int, size: int = FULL_SIZE, most_frames: float = math.inf
    ) -> None:
        self._decoder, self._law, self._most_frames = decoder, targets.law, most_frames
        self._generator = np.random.default_rng(seed)
        self._size = min(size, max(_MOST_SYMBOLS // decoder.matrix.digit_length, 200))
        self._redrawn = 0.4
        self._frames = self._iterations = 0
        self._mixture = Mixture(decoder.matrix, targets, self._size)
        everything = self._raise_level(self._decode_heaviest(self._mixture.draw(self._generator)))
        self.errors = everything[everything.outcomes[:, WRONG_SYMBOLS] > 0]

    def tally(self) -> Tally:
        errors = self.errors
        wrong, passed = errors.outcomes[:, WRONG_SYMBOLS], errors.outcomes[:, PASSED]
        shares, symbols = (np.bincount(errors.lineages, errors.weights * each) for each in (1, wrong))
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
        if self._frames + len(outputs) > self._most_frames:
            raise OutOfFramesError
        outcomes = self._decoder.decode_outputs(self._law, outputs, int(self._generator.integers(2**60)))
        raise_if_stopped()
        self._frames += len(outputs)
        self._iterations += int(outcomes[:, ITERATIONS].sum())
        return outcomes

    def _decode_heaviest(self, outputs: Outputs) -> Frames:
        """The heaviest go first. Frames that weigh little beside the errors found so far are thinned out."""
        parts, found, weights = [], 0.0, self._mixture.weights(outputs)
        for chunk in np.array_split(np.argsort(-weights, kind="stable"), 1 + weights.size // _CHUNK):
            raised = np.maximum(weights[chunk], found / _ERROR_PARTS)
            lucky = self._generator.random(chunk.size) * raised < weights[chunk]
            chosen = chunk[lucky]
            parts.append(Frames(outputs[chosen], raised[lucky], self._decode(outputs[chosen]), chosen, weights[chosen]))
            found += parts[-1].error_weight
        return Frames.joined(parts)

    def _raise_level(self, frames: Frames) -> Frames:
        """Raise the level until errors are a fair share of the weight left."""
        for _ in range(_MOST_LEVELS):
            total, slowness = frames.weights.sum(), frames.soft_iterations
            if frames.error_weight >= _ENOUGH_ERRORS * total:
                break
            order = np.argsort(-slowness, kind="stable")
            level = slowness[order[np.searchsorted(np.cumsum(frames.weights[order]), _KEPT * total)]]
            if not (slowness > level).any():
                break
            frames = self._split(frames[order[slowness[order] > level]], level)
        return frames

    def _split(self, frames: Frames, level: float) -> Frames:
        """Parents are picked by weight, at even steps through the frames."""
        unit = frames.weights.sum() / self._size
        is_resting = frames.drawn_weights <= _RESTING * unit
        states, moving = [frames[is_resting]], frames[~is_resting]
        if moving.weights.size:
            ends = np.cumsum(moving.weights)
            count = math.ceil(ends[-1] / (_CHAIN * unit))
            parents = moving[np.searchsorted(ends, (np.arange(count) + self._generator.random()) * ends[-1] / count)]
            states.append(replace(parents, weights=np.full(count, ends[-1] / (count * _CHAIN))))
            for _ in range(1, _CHAIN):
                states.append(self._step(states[-1], level, _RESTING * unit))
        return Frames.joined(states)

    def _step(self, frames: Frames, level: float, resting: float) -> Frames:
        """One Metropolis move of each frame. The share of symbols to redraw follows the acceptance rate."""
        count, length = frames.outputs.shape
        shape, outputs = (count, max(1, round(self._redrawn * length))), frames.outputs.copy()
        places = self._generator.integers(length, size=shape)
        outputs[np.arange(count)[:, None], places] = draw(self._law.probabilities, shape, self._generator)
        moved = replace(
            frames, outputs=outputs, outcomes=frames.outcomes.copy(), drawn_weights=self._mixture.weights(outputs)
        )
        is_allowed = moved.drawn_weights > resting
        moved.outcomes[is_allowed] = self._decode(outputs[is_allowed])
        is_accepted = is_allowed & (moved.soft_iterations > level)
        surplus = is_accepted.mean() - _ACCEPTANCE
        self._redrawn = min(1.0, self._redrawn * float(np.exp(1.5 * surplus * min(1, count / 50))))
        return Frames.joined([moved[is_accepted], frames[~is_accepted]])
