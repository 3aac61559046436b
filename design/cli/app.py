"""The table of verbs."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Annotated

import typer

from design.cli.signatures import as_typed
from design.version import __version__

VERBS = (
    *("optimize", "threshold", "add", "merge", "list", "show", "compare", "annotate", "delete", "studies"),
    *("simulate", "export", "inspect", "improve", "vectors"),
    *("capacity", "recommend", "link", "wyner", "serve", "plot", "db"),
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Design protograph LDPC codes over Z_p or GF(p^m). Start with: zpdesign optimize --p 7 --rate 1/2"""


def _register(group: typer.Typer, name: str, command: Callable[..., None]) -> None:
    may_start_with_minus = "base" in inspect.signature(command).parameters
    group.command(name, context_settings={"ignore_unknown_options": may_start_with_minus})(as_typed(command))


def make_app(first_word: str = "") -> typer.Typer:
    """The command. If its first word is a verb, that alone is loaded, which saves start-up time."""
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [first_word] if first_word in VERBS else VERBS:
        verb = import_module(f"design.cli.verbs.{name}")
        if hasattr(verb, "command"):
            _register(app, name, verb.command)
            continue
        group = typer.Typer(help=verb.__doc__, no_args_is_help=True, rich_markup_mode=None)
        for word, command in verb.SUBCOMMANDS.items():
            _register(group, word, command)
        app.add_typer(group, name=name)
    return app
