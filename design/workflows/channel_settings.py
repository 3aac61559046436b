"""A channel's name and the options of all channels, as settings. They follow from the registry."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_origin

from pydantic import BeforeValidator, ValidationInfo, create_model

from design.channels.channel import Channel
from design.channels.registry import DEFAULT_KIND, KINDS, OTHER_NAMES, make_channel
from design.text.numbers import parse_number
from design.text.settings import Settings, listed, setting, spelled
from design.text.vectors import parse_vector, read_vector

_NAMES = "|".join(KINDS | OTHER_NAMES)
_TYPES = {name: kind for channel in KINDS.values() for name, kind in channel.option_types().items()}
_ENTRY_TYPES = {
    name: get_args(each)[0]
    for name, kind in _TYPES.items()
    for each in (kind, *get_args(kind))
    if get_origin(each) is tuple
}
"""For the options that are vectors."""

CHANNEL_OPTIONS = tuple(_TYPES)


class _ChannelChoice(Settings):
    channel: str | None = setting("Channel", usual=f"the design's, else {DEFAULT_KIND}", typed_as=_NAMES)
    """The channel's name. An option alone also selects its channel."""

    def channel_options(self) -> dict[str, Any]:
        return {name: value for name in CHANNEL_OPTIONS if (value := getattr(self, name)) is not None}

    def stated_channel(self) -> Channel | None:
        """None if neither a name nor an option is given."""
        options = self.channel_options()
        return make_channel(self.channel, **options) if self.channel or options else None


def _vector(value: Any, info: ValidationInfo) -> list[Any]:
    name = info.field_name or ""
    if isinstance(value, str):
        return parse_vector(value, name)
    return [parse_number(item, name) if isinstance(item, str) else item for item in listed(value)]


def _fields() -> dict[str, Any]:
    declared = {}
    for option in (option for channel in KINDS.values() for option in fields(channel)):
        name, facts = option.name, option.metadata
        kind: Any = _TYPES[name]
        if name in _ENTRY_TYPES:
            kind = Annotated[list[_ENTRY_TYPES[name]], BeforeValidator(_vector)]  # type: ignore[valid-type]
        owners = " or ".join(each for each, channel in KINDS.items() if name in channel.option_types())
        usual = facts["usual"] or ("" if option.default is MISSING else spelled(option.default))
        typed_as = "LIST|FILE" if name in _ENTRY_TYPES else ""
        help = f"{facts['help']} It belongs to the {owners} channel."
        declared[name] = (kind | None, setting(facts["label"], usual=usual, typed_as=typed_as, description=help))
    return declared


if TYPE_CHECKING:
    ChannelSettings = _ChannelChoice
else:
    ChannelSettings = create_model("ChannelSettings", __base__=_ChannelChoice, **_fields())


def with_vectors_read(values: dict[str, Any], locate: Callable[[str], str] = str) -> dict[str, Any]:
    """For flags and study files, in which a vector may be the name of a file. The service never calls this."""
    texts = {name: values[name] for name in _ENTRY_TYPES if isinstance(values.get(name), str)}
    return values | {name: read_vector(locate(text), name) for name, text in texts.items()}
