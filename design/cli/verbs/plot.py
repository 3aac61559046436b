"""Draw a figure as PNG, SVG or PDF, with its data as CSV."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags
from design.cli.signatures import Group, with_flags
from design.runtime.progress import Progress
from design.text.numbers import parse_primes
from design.text.output import check_writable
from search_spaces.errors import InputError

if TYPE_CHECKING:
    from design.plots.figure import Plot

Draw = Callable[[Callable[[Progress], "Plot"]], None]
Picture = Annotated[str, Option("--output", "-o", metavar="FILE", help="Ends in .png, .svg, .pdf or .csv.")]
Primes = Annotated[str, Option("--p", metavar="LIST", help="A curve for each of these primes.")]
Data = Annotated[str | None, Option("--csv", metavar="FILE", help="Also write the figure's numbers here.")]


def _destination(usual: str) -> Group:
    def flags(output: Picture = usual, data: Data = None, force: flag.Force = False, json: flag.Json = False) -> Any:
        return {"draw": partial(_draw, output, data, force, json)}

    return flags


def _draw(output: str, data: str | None, force: bool, json: bool, make: Callable[[Progress], "Plot"]) -> None:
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


@with_flags(flag.order, flag.reading, channel_flags, _destination("exit.png"))
def exit_chart(
    base: flag.Base,
    at: Annotated[str | None, Option(metavar="X", help="The parameter. Default: just past the threshold.")] = None,
    p: flag.Prime = None,
    db: flag.Db = None,
    *,
    draw: Draw,
    **options: Any,
) -> None:
    """The EXIT chart with its tunnel, and each column's convergence."""
    from design.workflows.designs.figures import plot_exit

    draw(lambda progress: plot_exit(base, at, p=p, db=db, **options, progress=progress))


@with_flags(flag.order, flag.reading, channel_flags, _destination("waterfall.png"))
def waterfall(
    references: Annotated[
        list[str] | None, Argument(metavar="ID|FILE...", help="Designs, matrices or files that have been simulated.")
    ] = None,
    length: Annotated[int | None, Option(help="Only matrices of this length. A file's is cut to it.")] = None,
    matrices: Annotated[
        list[str] | None, Option("--matrix", metavar="ID", help="Only this matrix of its design. Repeatable.")
    ] = None,
    labels: flag.Labels = None,
    study: Annotated[str | None, Option(metavar="NAME", help="Draw this study's comparison.")] = None,
    k: Annotated[int | None, Option("--k", help="Cut a file's matrix to so many information symbols.")] = None,
    p: flag.FilePrime = None,
    db: flag.Db = None,
    *,
    draw: Draw,
    **options: Any,
) -> None:
    """Stored error rates, with thresholds, the limit and the best possible."""
    from design.workflows.comparing.waterfall import plot_waterfall

    options |= {"length": length, "matrices": matrices or (), "labels": labels or (), "study": study, "k": k, "p": p}
    draw(lambda progress: plot_waterfall(references or (), **options, db=db, progress=progress))


@with_flags(_destination("study.png"))
def study(name: Annotated[str, Argument(metavar="NAME", help="A study.")], db: flag.Db = None, *, draw: Draw) -> None:
    """A study's progress and its Pareto front."""
    from design.workflows.study.report.figure import plot_study

    draw(lambda _: plot_study(name, db=db))


@with_flags(channel_flags, _destination("rates.png"))
def rates(
    p: Primes = "3,7,17,251",
    rate: Annotated[str, Option(metavar="LIST", help="Show codes of these rates.")] = "1/2,2/3,4/5",
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    *,
    draw: Draw,
    **options: Any,
) -> None:
    """Computation rates against SNR, with the paper's codes and ours; or throughputs under fading."""
    from design.workflows.system.figures import plot_rates

    options |= {"p": parse_primes(p), "rate": flag.rates(rate), "db": db, "jobs": jobs}
    draw(lambda progress: plot_rates(**options, progress=progress))


@with_flags(_destination("wyner.png"))
def wyner(
    at: Annotated[str, Option(metavar="SNR", help="The SNR in dB.")] = "15.0",
    backhaul: flag.Backhaul = 2.0,
    p: Primes = "7,251",
    users: Annotated[int, Option("--users", "--L", help="2 to 10,000.")] = 10,
    gamma: Annotated[str | None, Option(metavar="X,Y|X:STEP:Y", help="Default: 0 to 1 in steps of 0.01.")] = None,
    db: flag.UnusedDb = None,
    *,
    draw: Draw,
) -> None:
    """Rates on the Wyner uplink against gamma."""
    from design.workflows.system.figures import plot_wyner

    options: dict[str, Any] = {"p": parse_primes(p), "gamma": flag.gammas(gamma), "users": users}
    draw(lambda progress: plot_wyner(at=at, backhaul=backhaul, **options, progress=progress))


SUBCOMMANDS = {"exit": exit_chart, "waterfall": waterfall, "study": study, "rates": rates, "wyner": wyner}
