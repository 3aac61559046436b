"""The channels that there are, and making one from its name and options."""

from collections.abc import Collection, Mapping
from dataclasses import MISSING
from typing import Any

from design.channels.channel import Channel
from design.channels.kinds import awgn, erasure, fading, gaussian, own_pmf, own_table, qcof, symmetric, wyner
from search_spaces.errors import InputError

KINDS: dict[str, type[Channel]] = {
    each.kind: each
    for each in (
        qcof.Qcof,
        gaussian.Gaussian,
        symmetric.Symmetric,
        own_pmf.OwnPmf,
        wyner.Wyner,
        awgn.Awgn,
        erasure.Erasure,
        own_table.OwnTable,
        fading.Fading,
    )
}
DEFAULT_KIND = qcof.Qcof.kind
OTHER_NAMES: dict[str, type[Channel]] = {"bsc": symmetric.BinarySymmetric}

ChannelLike = Channel | str | Mapping[str, Any] | None
"""A channel, its name, or its JSON form such as `{"kind": "qcof", "h": [1, 0.5]}`. None is the default."""

_OPTION_OF_KEY = {
    key: each.name for kind in KINDS.values() for each in kind.options() if (key := each.metadata["stored_as"])
}


def channel_named(name: str) -> type[Channel]:
    """In any letter case."""
    if kind := (KINDS | OTHER_NAMES).get(str(name).strip().lower()):
        return kind
    raise InputError(f"channel must be one of {', '.join(KINDS)}, not {name!r}")


def kind_of(spec: Mapping[str, Any]) -> type[Channel]:
    """The class of a stored channel. One that only a later release knows gets the defaults of `Channel`."""
    return KINDS.get(spec["kind"], Channel)


def name_taking(options: Collection[str]) -> str:
    """An option alone selects its channel."""
    return next((name for name, kind in KINDS.items() if kind.option_types().keys() >= {*options}), DEFAULT_KIND)


def make_channel(kind: str | None = None, **options: Any) -> Channel:
    """A channel by name or, with no name, the first that takes the options. Those that are None take their defaults.

    >>> make_channel(gamma=0.5).spec()
    {'kind': 'wyner', 'gamma': 0.5, 'users': 10, 'power_allocation': False}
    """
    given = {_OPTION_OF_KEY.get(key, key): _frozen(value) for key, value in options.items() if value is not None}
    kind = kind or name_taking(given)
    if "fading" in given and (channel_named(kind) is qcof.Qcof):
        kind = fading.Fading.kind
    channel = channel_named(kind)
    if foreign := given.keys() - channel.option_types().keys():
        raise InputError(f"{min(foreign)} must be left out for the {kind} channel, which has no such option")
    for each in channel.options():
        if each.default is MISSING and each.name not in given:
            raise InputError(f"{each.name} must be given for the {kind} channel")
    return channel(**given)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) or getattr(value, "ndim", False) else value


def as_channel(channel: ChannelLike, inherited: ChannelLike = None) -> Channel:
    """`inherited` is a design's own channel. It serves if none is given, or if only the converter's levels are.

    >>> as_channel({"levels": 14}, "gaussian").spec()
    {'kind': 'gaussian', 'levels': 14}
    """
    if inherited is not None and channel is None:
        return as_channel(inherited)
    if isinstance(channel, Channel):
        return channel
    if not isinstance(channel, Mapping):
        return make_channel(channel)
    own = as_channel(inherited).spec() if channel.keys() == {"levels"} else {}
    return make_channel(**own | dict(channel))
