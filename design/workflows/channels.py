"""Channels from what users give: flags, study files, requests and stored records."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.noise import capacity as capacity_of
from design.channels.plain import Gaussian, Sharpened, Symmetric
from design.channels.qcof import Qcof
from design.system.wyner import Wyner
from design.text.numbers import parse_rate
from search_spaces.errors import InputError
from search_spaces.field import check_prime

KINDS: dict[str, type[Channel]] = {kind.kind: kind for kind in (Qcof, Gaussian, Symmetric, Sharpened, Wyner)}
MAX_POINTS = 1000

ChannelLike = Channel | str | Mapping[str, Any] | None
"""A channel, its name, or its JSON form such as `{"kind": "qcof", "h": [1, 0.5]}`. None is the default."""

_FIELD_OF_OPTION = {"pmf": "weights"}


def _options(kind: type[Channel]) -> set[str]:
    return {field.name for field in dataclasses.fields(kind)}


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
    if kind not in KINDS:
        raise InputError(f"channel must be one of {', '.join(KINDS)}, not {kind!r}")
    spelling = {field: option for option, field in _FIELD_OF_OPTION.items()}
    for name in given.keys() - _options(KINDS[kind]):
        raise InputError(
            f"{spelling.get(name, name)} must be left out for the {kind} channel, which has no such option"
        )
    for field in dataclasses.fields(KINDS[kind]):
        if field.default is dataclasses.MISSING and field.name not in given:
            raise InputError(f"{spelling.get(field.name, field.name)} must be given for the {kind} channel")
    return KINDS[kind](**given)


def as_channel(channel: ChannelLike) -> Channel:
    if isinstance(channel, Channel):
        return channel
    return make_channel(**channel) if isinstance(channel, Mapping) else make_channel(channel)


def field_for(channel: Channel, p: int | None) -> int:
    """The prime to use: the one given, else that of the user's pmf, else 7."""
    p = check_prime((len(channel.weights) if isinstance(channel, Sharpened) else 7) if p is None else p)
    channel.span(p)
    return p


def checked_points(channel: Channel, p: int, at: float | Sequence[float]) -> list[float]:
    points = [at] if isinstance(at, int | float) else list(at)
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"at must have from 1 to {MAX_POINTS} values, not {len(points)}")
    return [channel.check_parameter(p, point) for point in points]


@dataclass(frozen=True)
class Capacities:
    """Each point has `at`, `capacity` in bits and `pmf`, and for qcof `a`, `alpha` and `unquantised`."""

    p: int
    channel: dict[str, Any]
    points: list[dict[str, Any]]
    limit: float | None


def capacity(
    at: float | Sequence[float] | None = None,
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
