"""Prints the manual's page of channels and settings. `make docs` saves it."""

from design.channels.registry import KINDS
from design.text.settings import Described, TypedModel, described, spelled
from design.workflows.channel_settings import ChannelSettings
from design.workflows.study.settle.settings import (
    CodeSettings,
    GoalSettings,
    LimitSettings,
    SearchSettings,
    StudyDecoderSettings,
)

_INTRODUCTION = """# Settings

Look here for every option of a channel and every setting of a study. [Terms](terms.md) defines the words.

A setting has the same name in a study file, in Python and in an HTTP request. Its flag has hyphens for underscores, so
`max_entry` is `--max-entry`. [Studies](studies.md) explains how the settings work together.

## Channels

A channel has one parameter, and `--at`, `threshold` and `limit` are all values of it. Every verb that takes a channel
also takes its options as flags.
"""
_GROUPS: dict[str, type[TypedModel]] = {
    "Channel options": ChannelSettings,
    "The code": CodeSettings,
    "The goal": GoalSettings,
    "The decoder": StudyDecoderSettings,
    "Limits": LimitSettings,
    "The search": SearchSettings,
}
_BOUNDS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to", "exclusiveMaximum": "below"}


def _table(*rows: tuple[str, ...]) -> str:
    lines = [rows[0], ("---",) * len(rows[0]), *rows[1:]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _allowed(setting: Described) -> str:
    schema = setting.schema.get("items", {}) | setting.schema
    bounds = [f"{word} {spelled(schema[key])}" for key, word in _BOUNDS.items() if key in schema]
    return ", ".join([f"`{word}`" for word in setting.choices] or bounds)


def settings_page() -> str:
    channels = [(f"`{name}`", kind.parameter, kind.__doc__ or "") for name, kind in KINDS.items()]
    parts = [_INTRODUCTION, _table(("Channel", "Parameter", "Meaning"), *channels)]
    for title, group in _GROUPS.items():
        rows = [(f"`{each.name}`", each.usual, _allowed(each), each.help) for each in described(group).values()]
        parts += [f"## {title}\n", _table(("Setting", "Default", "Allowed", "Meaning"), *rows)]
    return "\n".join(parts)


if __name__ == "__main__":
    print(settings_page(), end="")
