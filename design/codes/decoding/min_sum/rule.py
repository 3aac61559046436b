"""The arithmetic of a min-sum decoder."""

import itertools
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from search_spaces.arguments import check_numbers, whole_number
from search_spaces.arrays import Floats
from search_spaces.errors import InputError

MIN_SUM = "min-sum 1"
"""Stored with all counts. Any change that alters the outcome of a frame needs a new number."""

USUAL_OFFSET = 0.5
MOST_MESSAGE_BITS, MOST_SUM_BITS = 16, 22
LARGEST_FLOAT_MESSAGE = 1e4
"""Messages grow without end where a frame has settled, and a float32 sum would then lose its small terms."""

_STEPS = (1e-4, 100)
_WEAKENINGS = (*((offset, None) for offset in (0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.5)), (None, 0.75), (None, 0.875))
_STEP_FACTORS = (0.5, 0.75, 1, 1.5, 2)


class Arithmetic(NamedTuple):
    """A rule as kernels take it. All sizes count steps of `llr_step`, which is 1 for floats."""

    largest_message: float
    largest_sum: float
    offset: float
    scale: float
    is_whole: bool
    llr_step: float


@dataclass(frozen=True)
class MinSum:
    """With `message_bits` it is in fixed point. `MinSum.of` fills in what is left out, and checks all."""

    offset: float
    scale: float
    message_bits: int | None = None
    sum_bits: int | None = None
    llr_step: float | None = None

    @classmethod
    def of(
        cls,
        offset: float | None = None,
        scale: float | None = None,
        message_bits: int | None = None,
        sum_bits: int | None = None,
        llr_step: float | None = None,
    ) -> "MinSum":
        """The offset is rounded to whole steps, so that equal decoders have one name.

        >>> MinSum.of(offset=0.6, message_bits=6).name
        'min-sum 1, offset 0.5, 6-bit messages, 8-bit sums, step 0.5'
        >>> MinSum.of(scale=0.75).name
        'min-sum 1, scale 0.75, floats'
        """
        offset, scale = (USUAL_OFFSET * (scale is None) if offset is None else offset), 1 if scale is None else scale
        check_numbers(offset=offset, scale=scale)
        if not 0 <= offset <= 100:
            raise InputError(f"offset must be an LLR from 0 to 100, not {offset}")
        if not 0 < scale <= 1:
            raise InputError(f"scale must be above 0 and at most 1, not {scale}")
        if message_bits is None:
            if (sum_bits, llr_step) != (None, None):
                raise InputError("message_bits must be given with sum_bits or llr_step, since floats have neither")
            return cls(float(offset), float(scale))
        message_bits, sum_bits = _widths(message_bits, sum_bits)
        llr_step = usual_step(message_bits) if llr_step is None else llr_step
        check_numbers(llr_step=llr_step)
        if not _STEPS[0] <= llr_step <= _STEPS[1]:
            raise InputError(f"llr_step must be from {_STEPS[0]:g} to {_STEPS[1]:g}, not {llr_step}")
        offset = round(round(offset / llr_step) * llr_step, 10)
        rule = cls(float(offset), float(scale), message_bits, sum_bits, float(llr_step))
        if math.floor((numbers := rule.arithmetic).largest_message * scale) <= numbers.offset:
            raise InputError(f"offset and scale must leave something of a {message_bits}-bit message, and these do not")
        return rule

    @property
    def name(self) -> str:
        parts = [f"offset {self.offset:.10g}"] * (self.offset > 0) + [f"scale {self.scale:.10g}"] * (self.scale < 1)
        if not self.message_bits:
            return ", ".join([MIN_SUM, *parts, "floats"])
        widths = f"{self.message_bits}-bit messages, {self.sum_bits}-bit sums, step {self.llr_step:.10g}"
        return ", ".join([MIN_SUM, *parts, widths])

    @property
    def arithmetic(self) -> Arithmetic:
        if not (self.message_bits and self.sum_bits and self.llr_step):
            return Arithmetic(LARGEST_FLOAT_MESSAGE, LARGEST_FLOAT_MESSAGE**2, self.offset, self.scale, False, 1.0)
        message, total = (2.0 ** (bits - 1) - 1 for bits in (self.message_bits, self.sum_bits))
        return Arithmetic(message, total, float(round(self.offset / self.llr_step)), self.scale, True, self.llr_step)

    def costs(self, logs: Floats) -> NDArray[Any]:
        """The decoder's input for log-likelihoods whose largest, along the last axis, is 0. Halves round to even."""
        numbers = self.arithmetic
        costs = np.minimum(-logs, numbers.largest_message * numbers.llr_step) / numbers.llr_step
        return np.rint(costs) if numbers.is_whole else costs


def rules_like(usual: MinSum, *, is_weakening_open: bool, is_step_open: bool) -> tuple[MinSum, ...]:
    """The other rules of these widths that are worth a try. An offset that is not open stays a whole number of steps.

    >>> [rule.llr_step for rule in rules_like(MinSum.of(message_bits=6), is_weakening_open=False, is_step_open=True)]
    [0.25]
    """
    weakenings = _WEAKENINGS if is_weakening_open else [(usual.offset, usual.scale)]
    factors, rules = _STEP_FACTORS if is_step_open else [1], []
    for (offset, scale), factor in itertools.product(weakenings, factors):
        with suppress(InputError):
            step = usual.llr_step and usual.llr_step * factor
            rules.append(MinSum.of(offset, scale, usual.message_bits, usual.sum_bits, step))
    return tuple(
        each for each in dict.fromkeys(rules) if each != usual and (is_weakening_open or each.offset == usual.offset)
    )


def usual_step(message_bits: int) -> float:
    """Every second bit buys finer steps, and the others a wider range."""
    return 2.0 ** (2 - message_bits // 2)


def _widths(message_bits: int, sum_bits: int | None) -> tuple[int, int]:
    if not 2 <= (message_bits := whole_number("message_bits", message_bits)) <= MOST_MESSAGE_BITS:
        raise InputError(f"message_bits must be from 2 to {MOST_MESSAGE_BITS}, not {message_bits}")
    sum_bits = message_bits + 2 if sum_bits is None else whole_number("sum_bits", sum_bits)
    if not message_bits <= sum_bits <= MOST_SUM_BITS:
        raise InputError(
            f"sum_bits must be from {message_bits}, those of a message, to {MOST_SUM_BITS}, not {sum_bits}"
        )
    return message_bits, sum_bits
