"""The table of verbs."""

from typing import Annotated

import typer

from design.cli import (
    add,
    annotate,
    capacity,
    compare,
    db,
    delete,
    export,
    inspect,
    link,
    listing,
    merge,
    optimize,
    plot,
    plot_system,
    recommend,
    serve,
    show,
    simulate,
    studies,
    threshold,
    wyner,
)
from design.cli.options import MAY_START_WITH_MINUS, as_typed
from design.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Design protograph LDPC codes over a prime field Z_p. Start with: zpdesign optimize --p 7 --rate 1/2"""


app.command()(optimize.optimize)
for verb in (threshold.threshold, add.add, merge.merge):
    app.command(context_settings=MAY_START_WITH_MINUS)(verb)
app.command("list")(listing.list_designs)
for other in (
    show.show,
    compare.compare,
    annotate.annotate,
    delete.delete,
    studies.studies,
    simulate.simulate,
    export.export,
    inspect.inspect,
    capacity.capacity,
    recommend.recommend,
    link.link,
    wyner.wyner,
    serve.serve,
):
    app.command()(other)
for figure in (plot_system.rates, plot_system.wyner):
    plot.app.command()(figure)
for group in (app, plot.app, db.app):
    for command in group.registered_commands:
        assert command.callback is not None
        command.callback = as_typed(command.callback)
app.add_typer(plot.app, name="plot")
app.add_typer(db.app, name="db")
