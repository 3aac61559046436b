"""What a stored channel's parameter is called."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from design.channels.registry import KINDS, as_channel, make_channel
from search_spaces.errors import InputError


def axis_of(spec: Mapping[str, Any]) -> str:
    """The parameter's name and unit. A channel that only a later release knows has just a "parameter"."""
    with suppress(InputError):
        return as_channel(spec).axis
    return "parameter"


def parameter_name(spec: Mapping[str, Any]) -> str:
    """
    >>> parameter_name({"kind": "awgn", "ebn0": True}), parameter_name({"kind": "erasure"})
    ('Eb/N0', 'erasure probability')
    """
    return axis_of(spec).removesuffix(" (dB)")


def switched_axes(kind: str) -> dict[str, str]:
    """The switches of a channel that give it another parameter, and that parameter.

    >>> switched_axes("awgn"), switched_axes("wyner")
    ({'ebn0': 'Eb/N0 (dB)'}, {})
    """
    axes = {}
    for name, option_type in KINDS[kind].option_types().items():
        if option_type in (bool, bool | None):
            with suppress(InputError):
                axes[name] = make_channel(kind, **{name: True}).axis
    return {name: axis for name, axis in axes.items() if axis != KINDS[kind].parameter}
