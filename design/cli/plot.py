"""`zpdesign plot`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option, Typer

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting
from design.text.output import check_writable
from design.workflows.progress import Progress
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.plots.figure import Plot

app = Typer(
    help="Draw a figure as PNG, SVG or PDF, with its data as CSV.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Picture = Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .png, .svg, .pdf or .csv.")]
Data = Annotated[str | None, Option("--csv", metavar="FILE", help="Also write the figure's numbers here.")]


def draw(make: Callable[[Progress], "Plot"], output: str, data: str | None, force: bool, json: bool) -> None:
    """Refuse a bad destination at once, then compute the figure and write it."""
    from design.plots.figure import check_format

    check_format(Path(output).suffix[1:].lower())
    if data and Path(data).suffix.lower() in (".png", ".svg", ".pdf", ".xlsx", ".json", ".mat"):
        raise InputError(f"csv must name a CSV file, not {data}")
    for path in filter(None, (output, data)):
        check_writable(path, force=force)
    with reporting() as progress:
        plot = make(progress)
    plot.save(output, force=force)
    if data:
        plot.save(data, "csv", force=force)
    print_json({"output": output, "csv": data, "columns": plot.header, "rows": plot.rows}) if json else print(output)


@app.command("exit", context_settings=flag.MAY_START_WITH_MINUS)
@flag.with_channel
def exit_chart(
    base: flag.Base,
    at: Annotated[
        str | None, Option(metavar="X", help="The channel parameter. Default: just past the threshold.")
    ] = None,
    p: flag.Prime = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    channel: Any = None,
    output: Picture = "exit.png",
    data: Data = None,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """The EXIT chart with its tunnel, and each column's convergence."""
    from design.workflows.figures import plot_exit

    options: dict[str, Any] = {"p": p, "channel": channel, "puncture": flag.columns(puncture), "db": db}
    options |= {"read_as": read_as, "circulant": circulant, "transpose": transpose}
    draw(lambda progress: plot_exit(base, at, **options, progress=progress), output, data, force, json)


@app.command()
def waterfall(
    references: Annotated[list[str], Argument(metavar="ID...", help="Designs that have been simulated.")],
    length: Annotated[int | None, Option(help="Only matrices of this length.")] = None,
    output: Picture = "waterfall.png",
    data: Data = None,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Stored error rates, with thresholds, the limit and the best possible."""
    from design.workflows.figures import plot_waterfall

    draw(lambda _: plot_waterfall(references, length=length, db=db), output, data, force, json)


@app.command()
def study(
    name: Annotated[str, Argument(metavar="NAME", help="A study's name.")],
    output: Picture = "study.png",
    data: Data = None,
    force: flag.Force = False,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """A study's progress and its Pareto front."""
    from design.workflows.figures import plot_study

    draw(lambda _: plot_study(name, db=db), output, data, force, json)
