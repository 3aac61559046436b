"""A channel's name and the options of all channels, as settings. They follow from the registry."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, get_args, get_origin

from pydantic import BeforeValidator, ValidationInfo, create_model

from design.channels.channel import Channel
from design.channels.converter import Levels, check_levels
from design.channels.gains import checked_gains, numbers
from design.channels.gains import spelled as spelled_gain
from design.channels.registry import DEFAULT_KIND, KINDS, OTHER_NAMES, ChannelLike, as_channel, make_channel
from design.text.decoding import quoted
from design.text.expressions import evaluate_complex
from design.text.gains import parse_draws, parse_gains, seems_complex, source_text
from design.text.grids import parse_grid, read_grid
from design.text.numbers import parse_number
from design.text.settings import Settings, listed, setting, spelled
from design.text.tables import label_order
from design.text.values import typed_value
from design.text.vectors import Vector, file_named, parse_vector, vector_in
from search_spaces.errors import InputError

_NAMES = "|".join(KINDS | OTHER_NAMES)
_TYPES = {name: kind for channel in KINDS.values() for name, kind in channel.option_types().items()}
_ENTRY_TYPES = {
    name: get_args(each)[0]
    for name, kind in _TYPES.items()
    for each in (kind, *get_args(kind))
    if get_origin(each) is tuple
}
"""For the options that are vectors or tables."""
_GAINS = {name for name, kind in _ENTRY_TYPES.items() if kind is complex}
_TABLES = {name for name, kind in _TYPES.items() if kind == tuple[tuple[float, ...], ...]}

CHANNEL_OPTIONS = tuple(_TYPES)

_MOST_SHOWN = 7

Note = Callable[[str], None]


class ChannelOptions(TypedDict, total=False):
    """The channels' options as keywords, spelled out for editors and type checkers."""

    h: Iterable[Any] | Path | None
    noise: str | None
    choose: str | None
    a: Iterable[Any] | Path | None
    levels: int | float | str | None
    pmf: Iterable[Any] | Path | None
    gamma: float | None
    users: int | None
    power_allocation: bool | None
    ebn0: bool | None
    table: Iterable[Any] | Path | None
    fading: Iterable[Any] | Path | None


class _ChannelChoice(Settings):
    channel: str | None = setting("Channel", usual=f"the design's, else {DEFAULT_KIND}", typed_as=_NAMES)
    """The channel's name. An option alone also selects its channel."""

    def channel_options(self) -> dict[str, Any]:
        return {name: value for name in CHANNEL_OPTIONS if (value := getattr(self, name)) is not None}

    def stated_channel(self) -> ChannelLike:
        """For `as_channel`. It is None if neither a name nor an option is given."""
        options = self.channel_options()
        if not self.channel and options.keys() == {"levels"}:
            return options
        return make_channel(self.channel, **options) if self.channel or options else None


def _vector(value: Any, info: ValidationInfo) -> list[Any]:
    name = info.field_name or ""
    if isinstance(value, str):
        return parse_vector(value, name)
    return [parse_number(item, name) if isinstance(item, str) else item for item in listed(value)]


def _gains(value: Any, info: ValidationInfo) -> list[Any]:
    """As JSON has them: a complex one is text."""
    name = info.field_name or ""
    if isinstance(value, str):
        value = parse_gains(value, name) if seems_complex(value) else parse_vector(value, name)
    read = [_gain(item, name) if isinstance(item, str) else item for item in listed(value)]
    gains = [spelled_gain(each) for each in (numbers if name == "a" else checked_gains)(read, name)]
    return [int(each) if name == "a" and isinstance(each, float) and each.is_integer() else each for each in gains]


def _gain(text: str, name: str) -> complex:
    return value if (value := evaluate_complex(text)) and value.imag else parse_number(text, name)


def _draws(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, str) and value.strip().lower() == "rayleigh":
        return "rayleigh"
    if isinstance(value, str) and not any(map(str.isdigit, value)):
        raise InputError(f"fading must be rayleigh, or rows of gains, not {quoted(value)}")
    return [
        _gains(row, info) for row in (parse_draws(value, "fading").rows if isinstance(value, str) else listed(value))
    ]


def _table(value: Any, info: ValidationInfo) -> list[Any]:
    if isinstance(value, str):
        return parse_grid(value, info.field_name or "").rows
    return [_vector(row, info) for row in listed(value)]


def parse_levels(value: Any) -> Levels | None:
    is_count = isinstance(value, str) and any(map(str.isdigit, value))
    return check_levels(typed_value("levels", int, value) if is_count else value)


def _fields() -> dict[str, Any]:
    declared = {}
    for option in (option for channel in KINDS.values() for option in channel.options()):
        name, facts = option.name, option.metadata
        kind: Any = _TYPES[name]
        typed_as = ""
        if name == "levels":
            kind, typed_as = Annotated[kind, BeforeValidator(parse_levels)], "N|inf"
        elif name == "fading":
            kind, typed_as = Annotated[str | list[list[float | str]], BeforeValidator(_draws)], "rayleigh|FILE"
        elif name in _GAINS:
            kind, typed_as = Annotated[list[int | float | str], BeforeValidator(_gains)], "LIST|FILE"
        elif name in _TABLES:
            kind, typed_as = Annotated[list[list[float]], BeforeValidator(_table)], "ROWS|FILE"
        elif name in _ENTRY_TYPES:
            typed_as = "LIST|FILE"
            kind = Annotated[list[_ENTRY_TYPES[name]], BeforeValidator(_vector)]  # type: ignore[valid-type]
        owners = [each for each, channel in KINDS.items() if name in channel.option_types()]
        usual = facts["usual"] or ("" if option.default is MISSING else spelled(option.default))
        help = f"{facts['help']} It belongs to the {', '.join(owners)} channel{'s' * (len(owners) > 1)}."
        declared[name] = (kind | None, setting(facts["label"], usual=usual, typed_as=typed_as, description=help))
    return declared


if TYPE_CHECKING:
    ChannelSettings = _ChannelChoice
else:
    ChannelSettings = create_model("ChannelSettings", __base__=_ChannelChoice, **_fields())


def channel_in(settings: Mapping[str, Any]) -> Channel:
    """The channel of a study's or a job's stored settings."""
    return make_channel(settings.get("channel"), **{name: settings.get(name) for name in CHANNEL_OPTIONS})


def _unheard(note: str) -> None:
    """For a caller that has no one to tell."""


def with_options(channel: ChannelLike, keywords: Mapping[str, Any], note: Note = _unheard) -> ChannelLike:
    """A function's `channel`, changed by the options that it got as keywords. They may name files."""
    stated = ChannelSettings.parse(with_vectors_read(dict(keywords), note=note))
    if not (options := stated.channel_options()):
        return channel
    if channel is None:
        return stated.stated_channel()
    if isinstance(channel, str):
        return make_channel(channel, **options)
    return {**(channel if isinstance(channel, Mapping) else channel.spec()), **options}


def with_vectors_read(
    values: dict[str, Any], locate: Callable[[str], str] = str, note: Note = _unheard
) -> dict[str, Any]:
    """For flags, study files and keywords, in which a vector or table may be a file's name.

    `note` hears how each is read. No text from a request to the service gets here: its model has made numbers of it,
    and opens no file.
    """
    read = {}
    for name in _ENTRY_TYPES:
        value: Any = values.get(name)
        if name == "fading" and isinstance(value, str) and value.strip().lower() == "rayleigh":
            continue
        if hasattr(value, "to_csv") and (name in (*_TABLES, "fading") or label_order(list(map(str, value.index)))):
            value = value.to_csv()  # from pandas, with an index that labels its rows
        if isinstance(value, str | os.PathLike):
            source = locate(value) if isinstance(value, str) else Path(value)
            read[name] = _read(name, source, note)
    return values | read


def table_notes(values: Mapping[str, Any]) -> list[str]:
    """How each table that is given as text is read. No file is opened."""
    texts = {name: values[name] for name in _TABLES if isinstance(values.get(name), str)}
    return [f"the {name} is read as {parse_grid(text, name).how}" for name, text in texts.items() if text.strip()]


def _read(name: str, source: str | Path, note: Note) -> list[Any]:
    is_file = isinstance(source, Path) or file_named(source)
    subject = f"the {name} in {source}" if is_file else f"the {name}"
    if name in _TABLES:
        grid = read_grid(source, name)
        note(f"{subject} is read as {grid.how}")
        return grid.rows
    if name == "fading":
        return _read_draws(source, subject, note)
    text, called = source_text(source, name) if name in _GAINS else ("", name)
    vector = Vector(parse_gains(text, called)) if seems_complex(text) else vector_in(source, name)  # type: ignore[arg-type]
    if is_file or vector.how:
        shown = [f"{value:.4g}" for value in vector.values[:_MOST_SHOWN]] + ["..."] * (len(vector.values) > _MOST_SHOWN)
        how = f"; {vector.how}" if vector.how else ""
        note(f"{subject} is read as {len(vector.values)} values: {', '.join(shown)}{how}")
    return vector.values


def _read_draws(source: str | Path, subject: str, note: Note) -> Any:
    text, called = source_text(source, "fading")
    if not any(map(str.isdigit, text)) and called == "fading":
        raise InputError(f"fading must be rayleigh, or a file of gains, not {quoted(text)}")
    rows, how = vars(parse_draws(text, called)).values()
    kind = "complex" if any(gain.imag for row in rows for gain in row) else "real"
    note(f"{subject} is read as {len(rows):,} draws of {len(rows[0])} {kind} gains{how and '; '}{how}")
    return rows


def stated_settings(given: Mapping[str, Any], note: Callable[[str], None]) -> dict[str, Any]:
    """A function's keywords that were given, with a channel object spelled out and its files read."""
    stated = {key: value for key, value in given.items() if value is not None}
    if isinstance(stated.get("channel"), Channel | Mapping):
        whole = as_channel(stated["channel"]).settings()
        stated = whole | stated | {"channel": whole["channel"]}
    return with_vectors_read(stated, note=note)
