"""How a fading relay's capacity is spread over its draws.

The *outage* at a rate is the chance that a draw's capacity is below it. All SNRs and fields meet the same draws, so
their figures differ by far less noise than each has.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from design.channels.branches import parameter_for
from design.channels.kinds.fading import USUAL_DRAWS, USUAL_OUTAGE, Fading
from design.channels.kinds.gaussian import Gaussian
from design.channels.kinds.qcof import SNR_SPAN
from design.channels.law import Law
from design.channels.relays.draws import Equations, drawn_gains, measured_gains
from design.runtime import cache
from design.runtime.parallel import raise_if_stopped
from design.runtime.seeds import digest
from search_spaces.arrays import Floats

TABLE_DRAWS = 100_000
"""Of the table from which an SNR is read. An outage of 1e-2 is then good to 6%, which is about 0.12 dB."""

_TABLE_STEP = 2  # dB
_BATCH_LEVELS = 1 << 19


@dataclass(frozen=True)
class Sample:
    """For each draw, the capacity and the rate of compute-and-forward with no quantiser; and the noise's mean `pmf`."""

    capacities: Floats
    unquantised: Floats
    pmf: Floats

    def outage(self, bits: float) -> tuple[float, float, float]:
        """With its exact 95% interval."""
        from scipy.stats import binomtest

        count, draws = int((self.capacities < bits).sum()), self.capacities.size
        return count / draws, *map(float, binomtest(count, draws).proportion_ci())  # type: ignore[return-value]

    def throughput(self, bits: float, lengths: Sequence[int], needs: Sequence[float] = ()) -> float:
        """Of frames of so many `bits` that end at the first of these lengths whose need the draw's capacity meets.

        Without `needs`, the codes are ideal, and need only their rates.
        """
        needs = np.minimum.accumulate(needs or [bits / length for length in lengths]).tolist()
        failing = np.array([(self.capacities < need).mean() for need in needs])
        return float(bits * (1 - failing[-1]) / (lengths[0] + failing[:-1] @ np.diff(lengths)))

    def figures(self, bits: float | None) -> dict[str, Any]:
        """Under the keys of the JSON output. `capacity` is the mean."""
        mean, draws = float(self.capacities.mean()), self.capacities.size
        margin = float(ndtri(0.975) * self.capacities.std(ddof=draws > 1) / math.sqrt(draws))
        figures = {"capacity": mean, "capacity_low": max(mean - margin, 0), "capacity_high": mean + margin}
        if bits is not None:
            figures |= zip(("outage", "outage_low", "outage_high"), self.outage(bits), strict=True)
        return figures | {"unquantised": float(self.unquantised.mean()), "draws": draws}


def batches(channel: Fading, p: int, at: float, draws: int, seed: int) -> Iterator[Sample]:
    """Measured gains are each taken once, whatever `draws` is."""
    steps, is_drawn = channel.steps(p), channel.fading == "rayleigh"
    draws, size = draws if is_drawn else len(channel.fading), min(_BATCH_LEVELS // (steps * p), USUAL_DRAWS)
    for first in range(0, draws, size):
        raise_if_stopped()
        numbers = np.arange(first, min(first + size, draws))
        equations = Equations(drawn_gains(channel, seed, numbers) if is_drawn else measured_gains(channel)[numbers], at)
        laws = equations.laws(p, steps)
        yield Sample(laws.capacities, equations.unquantised_rates, laws.pmfs.mean(axis=0))


def joined(parts: list[Sample]) -> Sample:
    capacities, unquantised, pmfs = zip(*(vars(each).values() for each in parts), strict=True)
    pmf = np.average(pmfs, axis=0, weights=list(map(len, capacities)))
    return Sample(np.concatenate(capacities), np.concatenate(unquantised), pmf)


@lru_cache(maxsize=256)
def sample(channel: Fading, p: int, at: float, draws: int = USUAL_DRAWS) -> Sample:
    return joined(list(batches(channel, p, at, draws, seed=0)))


@lru_cache(maxsize=256)
def _sorted_capacities(channel: Fading, p: int, at: int) -> Floats:
    key = digest("outage 1", channel.spec(), p, at, TABLE_DRAWS).encode()
    if (data := cache.load("outages", key)) is None:
        capacities = joined(list(batches(channel, p, at, TABLE_DRAWS, seed=0))).capacities
        cache.save("outages", key, data := np.sort(capacities).astype(np.float32).tobytes())
    return np.frombuffer(data, np.float32).astype(float)


def _around(at: float) -> list[tuple[int, float]]:
    """The table's SNRs beside this one, with their weights."""
    below, rest = divmod(at, _TABLE_STEP)
    weights = (1 - rest / _TABLE_STEP, rest / _TABLE_STEP)
    return [(int(below + k) * _TABLE_STEP, weight) for k, weight in enumerate(weights) if weight]


def outage_capacity(channel: Fading, p: int, at: float, outage: float) -> float:
    """The highest rate, in bits a symbol, whose outage is no more than this."""
    tables = [(_sorted_capacities(channel, p, node), weight) for node, weight in _around(at)]
    return float(sum(weight * each[min(int(outage * each.size), each.size - 1)] for each, weight in tables))


def outage_at(channel: Fading, p: int, at: float, bits: float) -> float:
    """The inverse of `outage_capacity`."""
    tables = [(_sorted_capacities(channel, p, node), weight) for node, weight in _around(at)]
    capacities = sum(weight * each for each, weight in tables)
    return float(np.mean(np.asarray(capacities) < bits))


@lru_cache(maxsize=1024)
def snr_for_outage(channel: Fading, p: int, bits: float, outage: float) -> float:
    """Where this rate has this outage, or else the nearer end of the range."""

    def surplus(at: float) -> float:
        return outage_capacity(channel, p, at, outage) - bits

    low, high = (int(end) // _TABLE_STEP for end in SNR_SPAN)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if surplus(middle * _TABLE_STEP) < 0 else (low, middle)
    low, high = low * _TABLE_STEP, high * _TABLE_STEP
    return float(low if surplus(low) >= 0 else high if surplus(high) <= 0 else brentq(surplus, low, high))


def snr_interval(channel: Fading, p: int, bits: float, outage: float) -> list[float]:
    """The 95% interval of `snr_for_outage`, from the noise of the table's draws."""
    draws = _sorted_capacities(channel, p, _around(snr_for_outage(channel, p, bits, outage))[0][0]).size
    margin = float(ndtri(0.975)) * math.sqrt(outage * (1 - outage) / draws)
    return [snr_for_outage(channel, p, bits, max(outage + side * margin, 0)) for side in (1, -1)]


@lru_cache(maxsize=1024)
def _gaussian_parameter(channel: Fading, p: int, at: int) -> float:
    bits = min(outage_capacity(channel, p, at, USUAL_OUTAGE), (1 - 1e-6) * math.log2(p))
    return parameter_for(Gaussian(channel.levels), p, bits)


def outage_law(channel: Fading, p: int, at: float) -> Law:
    """Rounded Gaussian noise with the capacity that all but `USUAL_OUTAGE` of the draws exceed.

    A design needs about the same capacity on all bell-shaped noise. So where its long codes just decode on this law,
    they lose that share of the frames to fading.
    """
    parameter = sum(weight * _gaussian_parameter(channel, p, node) for node, weight in _around(at))
    return Gaussian(channel.levels).law(p, parameter)
