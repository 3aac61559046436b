"""Telling when the decoder's clipping, and not the code, has lost a frame.

No message of a check says more than `MESSAGE_FLOOR`. So the checks cannot overrule a few symbols that are wrong and
together surer than that, although exact sum-product would.
"""

import math
import time

import numpy as np

from design.algebra.digits import for_symbols
from design.algebra.extension import MESSAGE_FLOOR
from design.channels.law import Law
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.exact import decode_exactly
from design.codes.decoding.frames import CHANNEL_FLOOR
from design.codes.decoding.noise import Outputs
from design.codes.decoding.spec import DecoderSpec
from design.runtime.parallel import within
from search_spaces.arrays import Flags, Floats, Integers

SAMPLE_SIZE = 12
_LEAST_SAVED = 3
_FEW_OPEN, _FEW_OPEN_SHARE = 4, 0.1
"""So many checks, and this share of all. A frame that is lost in the waterfall leaves more open."""

_TIE_BREAK = 1e-3


def _is_nearly_decoded(open_checks: Flags) -> Flags:
    return open_checks.sum(axis=-1) <= _FEW_OPEN + _FEW_OPEN_SHARE * open_checks.shape[-1]


def may_be_clipped(logs: Floats, words: Integers, open_checks: Flags) -> Flags:
    """For each frame, whether exact sum-product may decide otherwise. `logs` are as for `decode_exactly`.

    That is so if its word overrules a likelihood beyond the range of a message. It is so too if it leaves checks
    open, and either they are few, or a symbol came in surer than a message can be.
    """
    is_beyond = logs < math.log(MESSAGE_FLOOR)
    overrules = np.take_along_axis(is_beyond, words[..., None], axis=-1).any(axis=(1, 2))
    has_sure_symbol = (is_beyond.sum(axis=-1) == logs.shape[-1] - 1).any(axis=1)
    return overrules | (open_checks.any(axis=1) & (has_sure_symbol | _is_nearly_decoded(open_checks)))


class LostFrames:
    """A few of the frames that a simulation lost, picked by their weight in its error rate."""

    def __init__(self) -> None:
        self.outputs: list[Outputs] = []
        self.weights = np.zeros(0)

    def add(self, outputs: Outputs | list[Outputs], weights: Floats) -> None:
        self.outputs, self.weights = [*self.outputs, *outputs], np.r_[self.weights, weights]
        if len(self.outputs) > SAMPLE_SIZE:
            step = self.weights.sum() / SAMPLE_SIZE
            marks = (np.arange(SAMPLE_SIZE) + 0.5) * step
            self.outputs = [self.outputs[k].copy() for k in np.searchsorted(np.cumsum(self.weights), marks)]
            self.weights = np.full(SAMPLE_SIZE, step)


def clipping_verdict(
    decoder: Decoder, law: Law, outputs: list[Outputs], seconds: float | None
) -> tuple[int, int] | None:
    """If exact sum-product decodes most of these lost frames: how many, and out of how many.

    Both decoders get the same likelihoods, with ties broken in the same way. Only the frames that the usual one then
    loses again are counted. The exact decoder gets so many `seconds`, and frames that it has no time for are left out.
    """
    if decoder.spec.min_sum or (law.erased is not None and decoder.matrix.digits == 1) or len(outputs) < _LEAST_SAVED:
        return None
    matrix = decoder.matrix

    def likelihoods(number: int) -> Floats:
        heard = for_symbols(law.relative_likelihoods[outputs[number]], matrix.q, np.multiply)
        heard[matrix.punctured] = 1
        return heard * (1 - _TIE_BREAK * np.random.default_rng(number).random(heard.shape))

    def is_saved(number: int, spec: DecoderSpec) -> bool:
        with np.errstate(divide="ignore"):
            logs = np.log(likelihoods(number))
        return not decode_exactly(matrix, logs, spec)[0].any()

    clipped = [np.maximum(likelihoods(number), CHANNEL_FLOOR, dtype=np.float32) for number in range(len(outputs))]
    words = decoder.decode_inputs(np.array(clipped)).words
    is_lost = words.any(axis=1)
    suspects = np.flatnonzero(is_lost & _is_nearly_decoded(matrix.syndrome(words) != 0)).tolist()
    saved, lost, deadline = 0, int(is_lost.sum()), None
    while suspects and 2 * (saved + len(suspects)) > lost:
        if seconds and deadline is None:
            is_saved(0, decoder.spec.limited(1))  # compile before the clock starts
            deadline = time.monotonic() + seconds
        outcome = within(deadline and deadline - time.monotonic(), is_saved, suspects[-1], decoder.spec)
        if outcome is None:
            lost -= len(suspects)
            break
        saved, suspects = saved + outcome, suspects[:-1]
    return (saved, lost) if saved >= _LEAST_SAVED and 2 * saved > lost else None
