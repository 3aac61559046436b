"""Flags that several verbs share."""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

from typer import Argument, Option

from design.text.decoding import read_text
from design.text.numbers import parse_columns, parse_number, parse_rates
from design.text.values import number_type, typed_value
from design.text.vectors import file_named, read_vector

MAY_START_WITH_MINUS = {"ignore_unknown_options": True}

Base = Annotated[str, Argument(metavar="BASE", help='A base matrix such as "3 1; 2 1", a file, or a stored design.')]
Id = Annotated[str, Argument(metavar="ID", help="A design's id, a unique prefix of it, or its name.")]
Db = Annotated[str | None, Option(metavar="PATH|URL", help="The database. Default: $ZPDESIGN_DB, else zpdesign.db.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Seed = Annotated[int, Option(help="The same seed gives the same result.")]
Jobs = Annotated[int | None, Option(help="Cores to use. Default: all.")]
Scheduler = Annotated[str | None, Option(metavar="tcp://HOST:PORT", help="Compute on this Dask cluster.")]
Prime = Annotated[int | None, Option("--p", help="The prime, from 2 to 251. Default: the design's or file's, else 7.")]
Puncture = Annotated[str | None, Option(metavar="5,6", help="Columns that are not sent, counting from 1; or none.")]
ReadAs = Annotated[
    str | None, Option("--as", metavar="base|matrix|shifts", help="What a bare table is. Default: by its content.")
]
Circulant = Annotated[int | None, Option(metavar="Z", help="The circulant size, for a table of shifts.")]
Transpose = Annotated[
    bool | None,
    Option("--transpose/--no-transpose", help="Whether the file's rows are columns. Default: by its shape."),
]
Method = Annotated[str, Option(metavar="exit|de", help="EXIT, or density evolution with a confidence interval.")]
Precision = Annotated[
    float | None,
    Option(metavar="BITS", help="Half-width of density evolution's interval. Default: 0.002 at p = 7."),
]
Budget = Annotated[int | None, Option("--iterations", help="Decode within this many flooding iterations.")]
Length = Annotated[int | None, Option(help="Sent symbols. Default: the validated matrix, else 4800.")]
Construction = Annotated[str | None, Option(metavar="peg|qc|random", help="How to lift. Default: as stored, else peg.")]
Labels = Annotated[
    str | None, Option(metavar="optimised|random", help="Edge labels. Default: as stored, else optimised.")
]
Matrix = Annotated[str | None, Option(metavar="ID", help="One of the design's stored matrices, as `show` lists them.")]
Force = Annotated[bool, Option("--force", help="Overwrite existing files.")]
Output = Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write here. Default: standard output.")]

_CHANNEL_FLAGS: dict[str, Any] = {
    "channel": Annotated[
        str | None, Option(metavar="qcof|gaussian|qsc|bsc|pmf|wyner", help="Default: the design's, else qcof.")
    ],
    "h": Annotated[str | None, Option("--h", metavar="LIST|FILE", help="qcof: the gains. Default: 1,0.75,-sqrt(2).")],
    "noise": Annotated[
        str | None, Option(metavar="exact|gaussian", help="qcof: exact noise, or the paper's approximation.")
    ],
    "choose": Annotated[
        str | None, Option(metavar="variance|entropy", help="qcof: what the integer vector minimises.")
    ],
    "a": Annotated[str | None, Option("--a", metavar="LIST", help="qcof: a fixed integer vector.")],
    "pmf": Annotated[str | None, Option(metavar="LIST|FILE", help="pmf: the probability of each noise value.")],
    "gamma": Annotated[str | None, Option(metavar="NUMBER", help="wyner: the gain of a neighbouring user.")],
    "users": Annotated[int | None, Option(help="wyner: the number of users.")],
    "power_allocation": Annotated[
        bool | None,
        Option("--power-allocation/--no-power-allocation", help="wyner: alternate the users' powers."),
    ],
}


def with_channel(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a verb's `channel` parameter by the channel flags. It receives those given as a dict, or None."""

    @functools.wraps(command)
    def verb(**arguments: Any) -> None:
        given = {name: value for name in _CHANNEL_FLAGS if (value := arguments.pop(name)) is not None}
        given |= {name: read_vector(given[name], name) for name in ("h", "a", "pmf") if name in given}
        if "gamma" in given:
            given["gamma"] = parse_number(given["gamma"], "gamma")
        command(
            **arguments,
            channel={"kind" if name == "channel" else name: value for name, value in given.items()} or None,
        )

    parameters = []
    for parameter in inspect.signature(command).parameters.values():
        flags = _CHANNEL_FLAGS if parameter.name == "channel" else {parameter.name: parameter.annotation}
        parameters += [parameter.replace(name=name, annotation=annotation) for name, annotation in flags.items()]
    return _with_parameters(verb, parameters)


def as_typed(command: Callable[..., Any]) -> Callable[..., None]:
    """Let a verb's numbers and choices be typed as on the pages and in the API, such as `10k`, `2min` or `DE`."""
    parameters = inspect.signature(command).parameters

    @functools.wraps(command)
    def verb(**arguments: Any) -> None:
        command(**{name: typed_value(name, parameters[name].annotation, value) for name, value in arguments.items()})

    return _with_parameters(verb, list(map(_as_text, parameters.values())))


def _as_text(parameter: inspect.Parameter) -> inspect.Parameter:
    kind = number_type(parameter.annotation)
    if kind is None:
        return parameter
    option = copy.copy(get_args(parameter.annotation)[1])
    option.metavar = option.metavar or ("INTEGER" if kind is int else "NUMBER")
    return parameter.replace(annotation=Annotated[str | None, option])


def _with_parameters(verb: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    verb.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    verb.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return verb


def columns(text: str | None) -> list[int] | None:
    return None if text is None else parse_columns(text)


def points(text: str | None) -> str | None:
    """The text itself or its file's, left for the channel to read: it knows the unit."""
    return read_text(text) + "\n" if text is not None and file_named(text) else text


def rates(text: str | None) -> list[Any]:
    return [] if text is None else parse_rates(text)


def passed_on(flags: dict[str, Any], **converted: Any) -> dict[str, Any]:
    """A verb's `locals()` as arguments for its workflow, which has the same names: all but `json`."""
    return {name: value for name, value in flags.items() if name != "json"} | converted
