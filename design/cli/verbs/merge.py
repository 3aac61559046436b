"""`zpdesign merge`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags
from design.cli.signatures import with_flags
from design.workflows.wording import fixed, parameter


@with_flags(flag.order, flag.reading, flag.evaluating, channel_flags)
def command(
    base: flag.Base,
    rates: Annotated[str, Option(metavar="2/3,4/5", help="The members' rates.")],
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Store a rate-compatible family, by merging a mother code's checks."""
    with reporting() as progress:
        from design.workflows.designs.check_merging import merge

        members = merge(base, flag.rates(rates), **options, progress=progress)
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
