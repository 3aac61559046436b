"""Putting a verb's flags together. Typer reads them from the verb's signature."""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

from design.text.values import number_type, typed_value

Verb = Callable[..., None]
Group = Callable[..., dict[str, Any]]
"""A function whose parameters are flags. It returns them as arguments for a workflow."""


def with_flags(*groups: Group) -> Callable[[Verb], Verb]:
    """Give a verb the flags of these groups. It receives what they return as further keywords."""

    def decorate(command: Verb) -> Verb:
        @functools.wraps(command)
        def verb(**arguments: Any) -> None:
            for group in groups:
                arguments |= group(**{each.name: arguments.pop(each.name) for each in _parameters(group)})
            command(**arguments)

        parameters = [each for function in (command, *groups) for each in _parameters(function)]
        return with_parameters(verb, sorted(parameters, key=lambda each: each.name in ("db", "json")))

    return decorate


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Those that are flags. A verb's keywords after `*` come from its groups."""
    return [each for each in inspect.signature(function).parameters.values() if each.kind == each.POSITIONAL_OR_KEYWORD]


def as_typed(command: Verb) -> Verb:
    """Let a verb's numbers and choices be typed as on the pages and in the API, such as `10k`, `2min` or `DE`."""
    parameters = inspect.signature(command).parameters

    @functools.wraps(command)
    def verb(**arguments: Any) -> None:
        command(**{name: typed_value(name, parameters[name].annotation, value) for name, value in arguments.items()})

    return with_parameters(verb, list(map(_as_text, parameters.values())))


def _as_text(parameter: inspect.Parameter) -> inspect.Parameter:
    kind = number_type(parameter.annotation)
    if kind is None:
        return parameter
    option = copy.copy(get_args(parameter.annotation)[1])
    option.metavar = option.metavar or ("INTEGER" if kind is int else "NUMBER")
    return parameter.replace(annotation=Annotated[str | None, option])


def with_parameters(verb: Any, parameters: list[inspect.Parameter]) -> Any:
    verb.__signature__ = inspect.Signature(parameters)
    verb.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return verb
