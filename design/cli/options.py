"""Flags that several verbs share, alone or in groups for `with_flags`."""

from typing import Annotated, Any

from typer import Argument, Option

from design.codes.sizes import DEFAULT_LENGTH
from design.text.decoding import read_text
from design.text.numbers import parse_columns, parse_integers, parse_rates
from design.text.points import parse_points
from design.text.vectors import file_named

Base = Annotated[str, Argument(metavar="BASE", help='A base matrix such as "3 1; 2 1", a file, or a stored design.')]
Id = Annotated[str, Argument(metavar="ID", help="A design's id, a unique prefix of it, or its name.")]
Db = Annotated[str | None, Option(metavar="PATH|URL", help="The database. Default: $ZPDESIGN_DB, else zpdesign.db.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Seed = Annotated[int, Option(help="The same seed gives the same result.")]
Jobs = Annotated[int | None, Option(help="Cores to use. Default: all.")]
Scheduler = Annotated[str | None, Option(metavar="tcp://HOST:PORT", help="Compute on this Dask cluster.")]
Prime = Annotated[int | None, Option("--p", help="The channel's alphabet. Default: the design's or file's, else 7.")]
FilePrime = Annotated[int | None, Option("--p", help="The channel's alphabet, for a file that does not state it.")]
Length = Annotated[int | None, Option(help=f"Sent symbols. Default: the validated matrix, else {DEFAULT_LENGTH}.")]
Force = Annotated[bool, Option("--force", help="Overwrite existing files.")]
Output = Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write here. Default: standard output.")]
Iterations = Annotated[int, Option(help="Most decoder iterations.")]
Schedule = Annotated[str, Option(metavar="layered|flooding", help="The order of updates.")]
MaxFrames = Annotated[int, Option(help="New frames a point.")]
Backhaul = Annotated[float, Option(metavar="BITS", help="Bits a symbol from each relay to the centre.")]
Levels = Annotated[
    str | None, Option(metavar="N|inf", help="Each relay's converter levels. Default: the design's, else p.")
]
Labels = Annotated[
    list[str] | None, Option("--label", metavar="TEXT", help="A name for each code in turn. Repeatable.")
]
Incremental = Annotated[
    bool, Option("--incremental", help="Send a failed frame the next member's symbols, and measure the throughput.")
]
ThroughputPlot = Annotated[
    str | None, Option("--plot", metavar="FILE", help="Draw the throughput to this .png, .svg, .pdf or .csv file.")
]
UnusedDb = Annotated[str | None, Option("--db", hidden=True)]


def reading(
    puncture: Annotated[
        str | None,
        Option(metavar="5,6", help="Columns that are not sent, from 1; or none. blocks:5,6 or columns:5,6 says which."),
    ] = None,
    read_as: Annotated[
        str | None,
        Option(
            "--as",
            metavar="base|matrix|shifts|addresses:N",
            help="What a bare table is; addresses are DVB's, for a code of length N. Default: by its content.",
        ),
    ] = None,
    circulant: Annotated[
        int | None, Option(metavar="Z", help="The circulant size of shifts, or the group size of addresses.")
    ] = None,
    transpose: Annotated[
        bool | None, Option(help="Whether the file's rows are columns. Default: by its shape.")
    ] = None,
    scale_from: Annotated[
        int | None, Option(metavar="Z0", help="Scale shifts made for this size to floor(s Z / Z0), as 802.16e does.")
    ] = None,
    exponents: Annotated[
        bool | None, Option(help="Whether a file's labels over GF(p^m) are exponents of x. Default: if one is 0.")
    ] = None,
    polynomial: Annotated[
        str | None, Option(metavar="x^6+x+1", help="That of a file over GF(p^m). Default: the least primitive one.")
    ] = None,
) -> dict[str, Any]:
    flags = locals() | {"puncture": None if puncture is None else parse_columns(puncture)}
    return {name: value for name, value in flags.items() if value is not None}


def order(
    q: Annotated[
        int | None, Option("--q", help="The field's order, a power of p. Default: the design's or file's, else p.")
    ] = None,
) -> dict[str, Any]:
    return {} if q is None else {"q": q}


def evaluating(
    p: Prime = None,
    method: Annotated[str, Option(metavar="exit|de", help="EXIT, or density evolution with its interval.")] = "exit",
    precision: Annotated[
        float | None,
        Option(metavar="BITS", help="Half-width of density evolution's interval. Default: 0.002 at p = 7."),
    ] = None,
    iterations: Annotated[int | None, Option(help="Decode within this many flooding iterations.")] = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = None,
) -> dict[str, Any]:
    return locals()


def lifting(
    length: Length = None,
    construction: Annotated[str | None, Option(metavar="peg|qc|random", help="Default: as stored, else peg.")] = None,
    labels: Annotated[
        str | None, Option(metavar="optimised|random", help="Default: as stored, else optimised.")
    ] = None,
    matrix: Annotated[str | None, Option(metavar="ID", help="A stored matrix of the design, as `show` lists.")] = None,
    lifting_size: Annotated[int | None, Option(metavar="Z", help="Lift with circulants of this size.")] = None,
    min_girth: Annotated[int | None, Option(metavar="G", help="Lift with no cycle shorter than this.")] = None,
) -> dict[str, Any]:
    return locals()


def sizing(
    k: Annotated[int | None, Option("--k", help="Cut the matrix to exactly so many information symbols.")] = None,
    shorten: Annotated[
        str | None, Option(metavar="COLUMNS", help="Columns that are fixed at 0 and not sent, as for --puncture.")
    ] = None,
) -> dict[str, Any]:
    return {"k": k, "shorten": None if shorten is None else parse_columns(shorten, "shorten")}


def nesting(
    lengths: Annotated[
        str | None, Option(metavar="N1,N2", help="Take the code as a nested one with members of these lengths.")
    ] = None,
) -> dict[str, Any]:
    return {"lengths": None if lengths is None else parse_integers(lengths, "lengths")}


def decoding(
    max_errors: Annotated[int, Option(help="New frame errors a point.")] = 100,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="Time a point.")] = None,
    iterations: Iterations = 200,
    schedule: Schedule = "layered",
    seed: Seed = 0,
    jobs: Jobs = None,
    db: Db = None,
) -> dict[str, Any]:
    return locals()


def measuring(
    target_fer: Annotated[float | None, Option(help="The error rate to judge at. Default: 1e-4.")] = None,
    length: Annotated[int | None, Option(help="Sent symbols. Default: those of the first matrix.")] = None,
    k: Annotated[int | None, Option("--k", help="Information symbols. Default: those of the first matrix.")] = None,
    p: FilePrime = None,
    iterations: Annotated[int | None, Option(help="Most decoder iterations. Default: 200.")] = None,
    schedule: Annotated[str | None, Option(metavar="layered|flooding", help="Default: layered.")] = None,
    effort: Annotated[float | None, Option(help="A factor on the work.")] = None,
    seed: Annotated[int | None, Option(help="The same seed gives the same result.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> dict[str, Any]:
    return locals()


def points(text: str | None) -> str | None:
    """The text itself or its file's, left for the channel to read: it knows the unit."""
    return read_text(text) + "\n" if text is not None and file_named(text) else text


def gammas(text: str | None) -> list[float] | None:
    return None if text is None else parse_points(points(text) or "", "gamma", decibels=False)


def rates(text: str | None) -> list[Any]:
    return [] if text is None else parse_rates(text)


def passed_on(flags: dict[str, Any], **converted: Any) -> dict[str, Any]:
    """A verb's `locals()` as arguments for its workflow, which has the same names: all but `json`."""
    own = {name: value for name, value in flags.items() if name not in ("json", "options")}
    return own | flags.get("options", {}) | converted
