"""Channels from what users give: flags, study files, requests and stored records."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.noise import capacity as capacity_of
from design.channels.plain import BinarySymmetric, Gaussian, Sharpened, Symmetric
from design.channels.qcof import Qcof
from design.system.wyner import Wyner
from design.text.numbers import parse_rate
from design.text.points import MAX_POINTS, parse_point, parse_points
from search_spaces.errors import InputError
from search_spaces.field import check_prime

KINDS: dict[str, type[Channel]] = {kind.kind: kind for kind in (Qcof, Gaussian, Symmetric, Sharpened, Wyner)}

ChannelLike = Channel | str | Mapping[str, Any] | None
"""A channel, its name, or its JSON form such as `{"kind": "qcof", "h": [1, 0.5]}`. None is the default."""

Points = float | Sequence[float] | str
"""Values of a channel's parameter, also as text such as "20:0.5:25 dB"."""

_FIELD_OF_OPTION = {"pmf": "weights"}


def _options(kind: type[Channel]) -> set[str]:
    return {field.name for field in dataclasses.fields(kind)}


def channel_named(name: str) -> type[Channel]:
    """In any letter case."""
    if kind := (KINDS | {"bsc": BinarySymmetric}).get(str(name).strip().lower()):
        return kind
    raise InputError(f"channel must be one of {', '.join(KINDS)}, not {name!r}")


def make_channel(kind: str | None = None, **options: Any) -> Channel:
    """A channel by name: `qcof` (h, noise, choose, a), `gaussian`, `qsc`, `pmf` (pmf), or `wyner` (gamma, ...).

    With no name, it is the first that takes the options. Options that are None are left at their defaults.
    """
    given = {
        _FIELD_OF_OPTION.get(name, name): tuple(value)
        if isinstance(value, list) or getattr(value, "ndim", False)
        else value
        for name, value in options.items()
        if value is not None
    }
    kind = kind or next((name for name, channel in KINDS.items() if given.keys() <= _options(channel)), "qcof")
    channel = channel_named(kind)
    spelling = {field: option for option, field in _FIELD_OF_OPTION.items()}
    for name in given.keys() - _options(channel):
        raise InputError(
            f"{spelling.get(name, name)} must be left out for the {kind} channel, which has no such option"
        )
    for field in dataclasses.fields(channel):
        if field.default is dataclasses.MISSING and field.name not in given:
            raise InputError(f"{spelling.get(field.name, field.name)} must be given for the {kind} channel")
    return channel(**given)


def as_channel(channel: ChannelLike) -> Channel:
    if isinstance(channel, Channel):
        return channel
    return make_channel(**channel) if isinstance(channel, Mapping) else make_channel(channel)


def field_for(channel: Channel, p: int | None) -> int:
    """The prime to use: the one given, else the channel's own, else 7."""
    p = check_prime(channel.usual_prime if p is None else p)
    channel.span(p)
    return p


def checked_points(channel: Channel, p: int, at: Points) -> list[float]:
    if isinstance(at, str):
        at = parse_points(at, "at", channel.in_decibels)
    points = [at] if isinstance(at, int | float) else list(at)
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"at must have from 1 to {MAX_POINTS} values, not {len(points)}")
    return [channel.check_parameter(p, point) for point in points]


def checked_point(channel: Channel, p: int, at: float | str) -> float:
    return channel.check_parameter(p, parse_point(at, "at", channel.in_decibels) if isinstance(at, str) else at)


@dataclass(frozen=True)
class Capacities:
    """Each point has `at`, `capacity` in bits and `pmf`, and for qcof `a`, `alpha` and `unquantised`."""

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
) -> Capacities:
    """The achievable rate at each parameter in `at`, and the limit for a code `rate` if one is given."""
    model = as_channel(channel)
    p = field_for(model, p)
    edge = None if rate is None else limit(model, p, code_bits(p, parse_rate(rate)))
    if at is None and edge is None and not isinstance(model, Sharpened):
        raise InputError("at or rate must be given, as in --at 25 or --rate 1/2")
    points = []
    for point in checked_points(model, p, at if at is not None else 1.0 if edge is None else edge):
        pmf = model.pmf(p, point)
        points.append({"at": point, "capacity": capacity_of(pmf), **model.details(p, point), "pmf": pmf.tolist()})
    return Capacities(p, model.spec(), points, edge)
