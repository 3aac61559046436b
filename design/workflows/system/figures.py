"""The paper's two figures from computation, and what the first becomes under fading."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from design.channels.branches import code_bits, parameter_for
from design.channels.converter import Levels
from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.channels.kinds.wyner import DEFAULT_USERS
from design.channels.registry import ChannelLike, as_channel
from design.channels.relays.outage import sample
from design.plots.fading_rates import OutageCurve, fading_rates_plot
from design.plots.figure import Plot
from design.plots.rates import CodePoint, ConverterGain, rates_plot
from design.plots.wyner import wyner_plot
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.text.numbers import parse_rate
from design.text.points import parse_point
from design.thresholds.threshold import find_threshold
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.channels import field_for
from design.workflows.designs.database import Database
from design.workflows.designs.views import Design
from design.workflows.system.known_designs import closest_first, has_low_floor, judged_on, known_designs
from design.workflows.system.wyner import wyner
from design.workflows.system.wyner_rates import PAPER_BACKHAUL, PAPER_SNR
from design.workflows.wording import channel_text
from search_spaces.arrays import Floats
from search_spaces.errors import InputError
from search_spaces.field import check_prime
from search_spaces.paper import PAPER_RATES, paper_codes
from search_spaces.protograph import Protograph

MAX_CURVES = 6
_SNRS = np.linspace(0, 48, 481).tolist()
_FADING_SNRS = np.linspace(0, 48, 33).tolist()
_EXTRA_BITS = 3
_GAMMAS = [step / 100 for step in range(101)]


def _primes(p: int | Sequence[int], most: int) -> list[int]:
    primes = sorted(set(map(check_prime, [p] if isinstance(p, int) else p)))
    if not 1 <= len(primes) <= most:
        raise InputError(f"p must have from 1 to {most} primes in this figure, not {len(primes)}")
    return primes


def _code_point(series: str, code: Protograph | Design, p: int, channel: Qcof) -> CodePoint | None:
    found = judged_on(code, channel) if isinstance(code, Design) else find_threshold(code, p, channel)
    if found.threshold is None or found.gap_bits is None:
        return None
    name = code.id if isinstance(code, Design) else None
    return CodePoint(series, p, code.rate, code_bits(p, code.rate), found.threshold, found.gap_bits, found.method, name)


def _converter_gain(p: int, rate: Fraction, channel: Qcof) -> ConverterGain:
    levels: list[Levels] = [*(p << bits for bits in range(_EXTRA_BITS + 1)), "inf"]
    limits = {each: parameter_for(channel.with_levels(each), p, code_bits(p, rate)) for each in levels}
    return ConverterGain(p, rate, limits)


def _codes(p: int, rate: Fraction, designs: list[Design]) -> list[tuple[str, Protograph | Design]]:
    paper = paper_codes(rate)
    own = [design for design in designs if "paper" not in design.tags and design.protograph not in paper.values()]
    codes: dict[str, Protograph | Design] = {f"paper's {family.upper()}": code for family, code in paper.items()}
    if low := [design for design in own if has_low_floor(design)]:
        codes["ours, low floor"] = low[0]
    if own and not has_low_floor(own[0]):
        codes["ours, best threshold"] = own[0]
    return list(codes.items())


def _best_throughput(rates: Floats) -> float:
    """Of the best fixed rate, where each draw supports one of these."""
    return float((np.sort(rates)[::-1] * np.arange(1, rates.size + 1)).max() / rates.size)


def _fading_rates(channel: Fading, primes: list[int], rates: list[Fraction], pool: Pool, progress: Progress) -> Plot:
    tasks, samples = [(channel, p, snr) for p in primes for snr in _FADING_SNRS], {}
    for index, drawn in pool.as_completed(sample, tasks):
        samples[tasks[index][1:]] = drawn
        progress.step("drawing gains", len(samples), len(tasks))
    curves = [
        OutageCurve(p, rate, code_bits(p, rate), [samples[p, snr].outage(code_bits(p, rate)) for snr in _FADING_SNRS])
        for p, rate in itertools.product(primes, rates)
    ]
    ideal = [samples[primes[0], snr].unquantised for snr in _FADING_SNRS]
    unquantised: dict[str, Sequence[float]] = {
        "unquantised, at its best fixed rate": list(map(_best_throughput, ideal)),
        "unquantised, mean rate": [float(each.mean()) for each in ideal],
    }
    title = f"Compute-and-forward with ideal codes, over {ideal[0].size:,} draws of {channel_text(channel.spec())}"
    return fading_rates_plot(title, _FADING_SNRS, curves, unquantised)


def plot_rates(
    *,
    p: int | Sequence[int] = (3, 7, 17, 251),
    rate: Sequence[Any] = PAPER_RATES,
    channel: ChannelLike = None,
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Plot:
    """Draw the computation rates of a qcof channel against the SNR, with codes at their thresholds.

    The codes are the paper's and the best stored or catalogue designs. A last panel shows how far each further bit of
    the converter lowers the limit of each rate.

    Under fading it draws the throughput and the outage of each p and rate with ideal codes, beside unquantised
    compute-and-forward.

    Args:
        p: Up to six primes, each of which gets a curve.
        rate: The rates of the codes.

    Example:
        >>> import zpdesign
        >>> zpdesign.plot_rates(p=3, rate=["1/2"]).save("rates.pdf")
    """
    model, pool = as_channel(with_options(channel, options, progress.note)), Pool(jobs)
    if not isinstance(model, Qcof | Fading):
        raise InputError(f"channel must be qcof or fading for this figure, not {model.kind}")
    primes = [field_for(model, each) for each in _primes(p, MAX_CURVES)]
    rates = sorted(set(map(parse_rate, rate)))
    if isinstance(model, Fading):
        return _fading_rates(model, primes, rates, pool, progress)
    groups, curves = known_designs(primes, db), {}
    for each in primes:
        progress.step("capacities", detail=f"p = {each}")
        curves[each] = [model.capacity(each, snr) for snr in _SNRS]
    unquantised = [Qcof(model.h, a=model.a).equation(primes[-1], snr).unquantised_rate for snr in _SNRS]
    tasks = [
        (series, code, each, model)
        for each in primes
        for ratio in rates
        if code_bits(each, ratio) < max(curves[each])
        for series, code in _codes(each, ratio, closest_first(groups.get((each, ratio), []), model))
    ]
    points: dict[int, CodePoint | None] = {}
    for index, point in pool.as_completed(_code_point, tasks):
        points[index] = point
        progress.step("thresholds", len(points), len(tasks))
    progress.step("the converter's bits")
    reached = [(each, ratio, model) for each in primes for ratio in rates if code_bits(each, ratio) < max(curves[each])]
    codes = [point for _, point in sorted(points.items()) if point]
    return rates_plot(model.h, _SNRS, unquantised, curves, codes, pool.map(_converter_gain, reached))


def plot_wyner(
    *,
    at: float | str = PAPER_SNR,
    backhaul: float = PAPER_BACKHAUL,
    p: int | Sequence[int] = (7, 251),
    users: int = DEFAULT_USERS,
    gamma: Sequence[float] | None = None,
    progress: Progress = SILENT,
) -> Plot:
    """Draw each scheme's rate in the Wyner uplink against gamma: as the paper has it, and with a system of full rank.

    Args:
        at: The SNR in dB.
        p: Up to three primes.
        users: The number of users in the ring.
        gamma: The gains from a neighbouring user at which to compute. Default: 0 to 1 in steps of 0.01.

    Example:
        >>> import zpdesign
        >>> zpdesign.plot_wyner(p=7, users=4, gamma=[0, 0.5, 1]).save("wyner.pdf")
    """
    at = parse_point(at, "at", decibels=True) if isinstance(at, str) else at
    gammas = _GAMMAS if gamma is None else sorted(gamma)
    results = [
        wyner(gamma=gammas, at=at, backhaul=backhaul, p=each, users=users, progress=progress) for each in _primes(p, 3)
    ]
    return wyner_plot({result.p: [vars(point) for point in result.points] for result in results}, at, backhaul, users)
