"""`zpdesign list`"""

import sys
from collections.abc import Callable
from typing import Annotated, Any

from typer import Option

from design.channels.axes import parameter_name
from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.text.numbers import parse_integers, parse_primes
from design.workflows.tables import designs_csv
from design.workflows.wording import fixed, parameter, reach_text

_TABLE_ROWS = 60
_COLUMNS: dict[str, Callable[[Any], Any]] = {
    "id": lambda d: d.id,
    "p": lambda d: d.p,
    "q": lambda d: d.q,
    "rate": lambda d: d.rate,
    "family": lambda d: d.family,
    "size": lambda d: f"{len(d.base)}x{len(d.base[0])}",
    "channel": lambda d: d.channel["kind"],
    "parameter": lambda d: parameter_name(d.channel),
    "threshold": lambda d: parameter(d, d.threshold) or "never",
    "gap (dB)": lambda d: fixed(d.gap_db, 2),
    "gap (bits)": lambda d: fixed(d.gap_bits, 4),
    "method": lambda d: d.method + (f" in {d.iteration_budget}" if d.iteration_budget else ""),
    "floor risk": lambda d: fixed(d.floor_risk, 2),
    "decoding cost": lambda d: fixed(d.decoding_cost, 0),
}
_REACH_COLUMNS: dict[str, Callable[[Any], Any]] = {
    "length": lambda d: d.reach and d.reach.length,
    "reaches": lambda d: d.reach and reach_text(d),
}


def command(
    p: Annotated[str | None, Option("--p", metavar="5,7", help="Primes.")] = None,
    q: Annotated[str | None, Option("--q", metavar="49,64", help="Orders of the field.")] = None,
    rate: Annotated[str | None, Option(metavar="1/2,2/3", help="Rates.")] = None,
    family: Annotated[str | None, Option(metavar="LIST", help="Families.")] = None,
    name: Annotated[str | None, Option(metavar="TEXT", help="Part of a name, or the start of an id.")] = None,
    channel: Annotated[str | None, Option(help="A channel's name.")] = None,
    study: Annotated[str | None, Option(help="Found by this study.")] = None,
    method: Annotated[str | None, Option(metavar="exit|de", help="Where the threshold came from.")] = None,
    max_gap: Annotated[float | None, Option(metavar="DB", help="Most gap, in dB.")] = None,
    max_gap_bits: Annotated[float | None, Option(metavar="BITS", help="Most gap, in bits.")] = None,
    checks: Annotated[str | None, Option(metavar="4,8", help="Rows of the base matrix.")] = None,
    max_checks: Annotated[int | None, Option(help="Most rows.")] = None,
    tags: Annotated[list[str] | None, Option("--tag", help="Has this tag. Repeatable.")] = None,
    max_fer: Annotated[float | None, Option(help="Simulated to this frame error rate, with 95% confidence.")] = None,
    length: Annotated[int | None, Option(help="Simulated at this length, give or take a tenth.")] = None,
    at: Annotated[
        str | None,
        Option(metavar="X", help="Reaches --target-fer, or has shown --max-fer, at this parameter or a noisier one."),
    ] = None,
    target_fer: Annotated[float | None, Option(help="Show where each reaches this error rate. Default: 1e-4.")] = None,
    pareto: Annotated[bool, Option("--pareto", help="Only the front of gap, cost and floor risk.")] = False,
    sort: Annotated[
        str,
        Option(
            help="gap, gap_db, threshold, reach, p, rate, bits, size, cost, risk, family, name or created; "
            "-KEY descends."
        ),
    ] = "gap",
    limit: Annotated[int | None, Option(help=f"Most designs. Default: {_TABLE_ROWS} in a table, else all.")] = None,
    offset: Annotated[int, Option(help="Skip this many.")] = 0,
    catalogue: Annotated[bool, Option("--catalogue", help="List the shipped designs instead.")] = False,
    with_catalogue: Annotated[bool, Option("--with-catalogue", help="List the shipped designs too.")] = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Query the stored designs. In an order by gap, threshold, cost or risk, the certified ones come first."""
    query = flag.passed_on(locals(), rate=flag.rates(rate), family=family and family.replace(",", " ").split())
    query["p"] = None if p is None else parse_primes(p)
    query["q"] = None if q is None else parse_integers(q, "q")
    query["checks"] = None if checks is None else parse_integers(checks, "checks")
    from design.workflows.designs.listing import list_designs

    del query["csv"]
    cut = limit is None and not (json or csv or catalogue)
    query["limit"] = _TABLE_ROWS + 1 if cut else limit
    designs = list_designs(**query)
    if json:
        return print_json(designs)
    if csv:
        sys.stdout.buffer.write(designs_csv(designs))
        return None
    shown = designs[:_TABLE_ROWS] if cut else designs
    columns = _COLUMNS | _REACH_COLUMNS if any(hasattr(design, "reach") for design in shown) else _COLUMNS
    columns = {name: cell for name, cell in columns.items() if name != "q" or any(d.q != d.p for d in shown)}
    print_table([*columns, "name"], [[*(cell(d) for cell in columns.values()), d.name or ""] for d in shown])
    if len({design.certified for design in designs}) > 1:
        print("note: figures by exit are estimates, and never rank above those certified by de", file=sys.stderr)
    if cut and len(designs) > _TABLE_ROWS:
        print(f"note: these are the first {_TABLE_ROWS}; see --limit and --offset", file=sys.stderr)
    if not designs and not catalogue:
        print(
            "note: no stored design matches; see `zpdesign optimize` and `zpdesign list --catalogue`", file=sys.stderr
        )
    return None
