"""A channel's field and operating points from what users give, and its capacity there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from design.channels.additive import AdditiveNoise
from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.registry import ChannelLike, as_channel
from design.runtime.progress import SILENT, Progress
from design.text.numbers import parse_rate
from design.text.points import MAX_POINTS, parse_point, parse_points
from design.text.showing import Result
from design.workflows.channel_settings import ChannelOptions, with_options
from search_spaces.errors import InputError
from search_spaces.field import check_prime

Points = float | Sequence[float] | str
"""Values of a channel's parameter, also as text such as "20:0.5:25 dB"."""


def field_for(channel: Channel, p: int | None) -> int:
    """The prime to use: the one given, else the channel's own, else 7."""
    p = check_prime(channel.usual_prime if p is None else p)
    channel.for_code(p, 1).span(p)
    return p


def channel_spec(channel: Channel, p: int) -> dict[str, Any]:
    """The channel as it is stored with a design of this field."""
    return channel.for_code(p, 1).spec()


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
    """Each point has `at`, `capacity` in bits, the `pmf` of additive noise, and details such as qcof's `a`."""

    p: int
    channel: dict[str, Any]
    points: list[dict[str, Any]]
    limit: float | None


def capacity(
    at: Points | None = None,
    *,
    p: int | None = None,
    rate: Any = None,
    channel: ChannelLike = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Capacities:
    """A channel's capacity over Z_p in bits a symbol, and the limit that no code of a given rate can pass.

    Args:
        at: Values of the channel's parameter, such as SNRs in dB: a number, a list, or text such as "20:0.5:25".
        rate: A code's rate, such as "1/2". The `limit` is the parameter at which the capacity equals that rate.

    Example:
        >>> import zpdesign
        >>> round(zpdesign.capacity(rate="1/2", p=7, h=[1, 0.75, "-sqrt(2)"]).limit, 2)
        23.34
    """
    model = as_channel(with_options(channel, options, progress.note))
    p = field_for(model, p)
    if rate is None and model.counts_rate:
        raise InputError("rate must be given with ebn0, since Eb/N0 depends on it")
    bits = 0.0 if rate is None else code_bits(p, parse_rate(rate))
    model = model.for_code(p, bits)
    edge = None if rate is None else limit(model, p, bits)
    if at is None and (at := model.usual_at if edge is None else edge) is None:
        raise InputError("at or rate must be given, as in --at 25 or --rate 1/2")
    points = []
    for point in checked_points(model, p, at):
        law = model.law(p, point)
        noise = {"pmf": law.probabilities.tolist()} if isinstance(law, AdditiveNoise) else {}
        points.append({"at": point, "capacity": law.capacity, **model.details(p, point), **noise})
    return Capacities(p, model.spec(), points, edge)
