"""`zpdesign merge`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import fixed, parameter, print_json, print_table
from design.cli.progress import reporting


@flag.with_channel
def merge(
    base: flag.Base,
    rates: Annotated[str, Option(metavar="2/3,4/5", help="The members' rates.")],
    p: flag.Prime = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    method: flag.Method = "exit",
    precision: flag.Precision = None,
    channel: Any = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Store a rate-compatible family, by merging a mother code's checks."""
    arguments = flag.passed_on(locals(), puncture=flag.columns(puncture), rates=flag.rates(rates))
    with reporting() as progress:
        from design.workflows.merge import merge as run

        members = run(**arguments, progress=progress)
    if json:
        return print_json(members)
    rows = [
        (
            d.id,
            d.rate,
            parameter(d, d.threshold),
            fixed(d.gap_db, 2),
            fixed(d.gap_bits, 4),
            d.method,
            ",".join(str(j + 1) for j in pattern) or None,
            d.protograph,
        )
        for d, pattern in ((member.design, member.pattern) for member in members)
    ]
    print_table(("id", "rate", "threshold", "gap (dB)", "gap (bits)", "method", "merged columns", "base"), rows)
