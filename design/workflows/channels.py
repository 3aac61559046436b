"""A channel's field and operating points from what users give, and its capacity there."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Unpack

from design.channels.additive import AdditiveNoise
from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.kinds.fading import MOST_DRAWS, USUAL_DRAWS, USUAL_OUTAGE, Fading
from design.channels.registry import ChannelLike, as_channel
from design.codes.sizes import DEFAULT_TARGET
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import check_seed
from design.text.numbers import parse_rate
from design.text.points import MAX_POINTS, parse_point, parse_points
from design.text.showing import Result
from design.workflows.channel_settings import ChannelOptions, with_options
from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError
from search_spaces.field import check_order, check_prime

Points = float | Sequence[float] | str
"""Values of a channel's parameter, also as text such as "20:0.5:25 dB"."""


def field_for(channel: Channel, p: int | None) -> int:
    """The alphabet to use: the one given, else the channel's own, else 7."""
    p = (check_order if channel.takes_any_field else check_prime)(channel.usual_prime if p is None else p)
    channel.for_code(p, 1).span(p)
    return p


def channel_spec(channel: Channel, p: int) -> dict[str, Any]:
    """The channel as it is stored with a design of this field."""
    return channel.for_code(p, 1).spec()


def usual_target(channel: Channel) -> float:
    """The frame error rate to reach where none is given."""
    return USUAL_OUTAGE if channel.fades else DEFAULT_TARGET


def checked_points(channel: Channel, p: int, at: Points) -> list[float]:
    if isinstance(at, str):
        at = parse_points(at, "at", channel.in_decibels)
    points = [at] if isinstance(at, int | float) else list(at)
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"at must have from 1 to {MAX_POINTS} values, not {len(points)}")
    return [channel.check_parameter(p, point) for point in points]


def checked_point(channel: Channel, p: int, at: float | str) -> float:
    return channel.check_parameter(p, parse_point(at, "at", channel.in_decibels) if isinstance(at, str) else at)


@dataclass(frozen=True, repr=False)
class Capacities(Result):
    """Each point has `at`, `capacity` in bits, the `pmf` of additive noise, and details such as qcof's `a`.

    Under fading, `capacity` is the mean over so many `draws`, and `unquantised` the mean rate of compute-and-forward.
    With a rate, a point has its `outage`. Both have 95% intervals, whose keys end in `_low` and `_high`. The `limit`
    is then the SNR at which the outage is 1e-2, with its 95% `limit_interval`.
    """

    p: int
    channel: dict[str, Any]
    points: list[dict[str, Any]]
    limit: float | None
    rate: Fraction | None = None
    limit_interval: list[float] | None = None


def check_question(channel: Channel, at: Points | None, rate: Any, draws: int | None, seed: int) -> None:
    if rate is None and channel.counts_rate:
        raise InputError("rate must be given with ebn0, since Eb/N0 depends on it")
    if at is None and rate is None and channel.usual_at is None:
        raise InputError("at or rate must be given, as in --at 25 or --rate 1/2")
    check_seed(seed)
    if draws is None:
        return
    if not isinstance(channel, Fading) or channel.fading != "rayleigh":
        raise InputError("draws must be left out, except with Rayleigh fading")
    check_numbers(draws=draws)
    if not 1 <= draws <= MOST_DRAWS or draws % 1:
        raise InputError(f"draws must be a whole number from 1 to {MOST_DRAWS:,}, not {draws}")


def _limit(channel: Channel, p: int, bits: float, progress: Progress) -> tuple[float, list[float] | None]:
    if not isinstance(channel, Fading):
        return limit(channel, p, bits), None
    from design.channels.relays.outage import snr_for_outage, snr_interval  # it loads numba

    progress.step("finding the limit")
    return snr_for_outage(channel, p, bits, USUAL_OUTAGE), snr_interval(channel, p, bits, USUAL_OUTAGE)


def _point(channel: Channel, p: int, at: float) -> dict[str, Any]:
    law = channel.law(p, at)
    noise = {"pmf": law.probabilities.tolist()} if isinstance(law, AdditiveNoise) else {}
    return {"at": at, "capacity": law.capacity, **channel.details(p, at), **noise}


def _faded_point(
    channel: Fading, p: int, at: float, bits: float | None, draws: int | None, seed: int, progress: Progress
) -> dict[str, Any]:
    from design.channels.relays.outage import batches, joined

    parts, done, draws = [], 0, int(draws or USUAL_DRAWS)
    for part in batches(channel, p, at, draws, seed):
        parts.append(part)
        done += part.capacities.size
        progress.step("drawing gains", done, max(done, draws), f"at {at:g}")
    return {"at": at} | joined(parts).figures(bits)


def capacity(
    at: Points | None = None,
    *,
    p: int | None = None,
    rate: Any = None,
    channel: ChannelLike = None,
    draws: int | None = None,
    seed: int = 0,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Capacities:
    """A channel's capacity over Z_p in bits a symbol, and the limit that no code of a given rate can pass.

    Under fading it gives the mean capacity, and the outage of that rate.

    Args:
        at: Values of the channel's parameter, such as SNRs in dB: a number, a list, or text such as "20:0.5:25".
        rate: A code's rate, such as "1/2". The `limit` is the parameter at which the capacity equals that rate.
        draws: Of Rayleigh fading, up to ten million. Default: 10,000. Measured gains are each taken once.

    Example:
        >>> import zpdesign
        >>> round(zpdesign.capacity(rate="1/2", p=7, h=[1, 0.75, "-sqrt(2)"]).limit, 2)
        23.34
    """
    model = as_channel(with_options(channel, options, progress.note))
    p = field_for(model, p)
    check_question(model, at, rate, draws, seed)
    rate = None if rate is None else parse_rate(rate)
    bits = 0.0 if rate is None else code_bits(p, rate)
    model = model.for_code(p, bits)
    given = None if at is None else checked_points(model, p, at)
    edge, interval = (None, None) if rate is None else _limit(model, p, bits, progress)
    parameters = given or [each for each in (edge, model.usual_at) if each is not None][:1]
    if isinstance(model, Fading):
        points = [_faded_point(model, p, each, bits or None, draws, seed, progress) for each in parameters]
    else:
        points = [_point(model, p, each) for each in parameters]
    return Capacities(p, model.spec(), points, edge, rate, interval)
