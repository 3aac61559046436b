"""Flags that follow from declared settings."""

from collections.abc import Callable
from inspect import Parameter
from typing import Annotated, Any

from typer import Option

from design.cli.progress import reporting
from design.cli.signatures import Group, with_parameters
from design.text.settings import Described, TypedModel, described
from design.workflows.channel_settings import ChannelSettings, with_vectors_read
from design.workflows.decoder_settings import DecoderSettings


def _flag(setting: Described) -> Any:
    spelling = setting.name.replace("_", "-")
    help = setting.help + (f" Default: {setting.usual}." if setting.usual else "")
    if setting.is_switch:
        return Annotated[bool | None, Option(f"--{spelling}/--no-{spelling}", help=help)]
    form = setting.typed_as or "|".join(setting.choices) or setting.schema["type"].upper()
    if setting.schema.get("items") == {}:  # a list of anything, so commas cannot separate its items
        return Annotated[list[str] | None, Option(f"--{spelling}", metavar=form, help=f"{help} Repeatable.")]
    return Annotated[str | None, Option(f"--{spelling}", metavar=form, help=help)]


def flags_of(
    model: type[TypedModel], convert: Callable[[dict[str, Any]], dict[str, Any]] = dict, without: str = ""
) -> Group:
    """A group with a flag for each setting. It returns those that were given, converted."""

    def group(**flags: Any) -> dict[str, Any]:
        given = {name: value for name, value in flags.items() if value not in (None, [])}
        notes: list[str] = []
        converted = convert(with_vectors_read(given, note=notes.append))
        for note in notes:
            with reporting() as progress:
                progress.note(note)
        return converted

    flags = [
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None, annotation=_flag(setting))
        for name, setting in described(model).items()
        if name != without
    ]
    return with_parameters(group, flags)


channel_flags = flags_of(ChannelSettings, lambda given: {"channel": ChannelSettings.parse(given).stated_channel()})
decoder_flags, rule_flags = flags_of(DecoderSettings), flags_of(DecoderSettings, without="judge")
