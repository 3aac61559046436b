"""`zpdesign capacity`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.setting_flags import channel_flags
from design.cli.signatures import with_flags


@with_flags(channel_flags)
def command(
    p: Annotated[int | None, Option("--p", help="The prime. Default: 7.")] = None,
    at: Annotated[str | None, Option(metavar="X,Y|X:STEP:Y", help="Channel parameters, such as SNRs in dB.")] = None,
    rate: Annotated[str | None, Option(help="Also find the limit for a code of this rate.")] = None,
    db: flag.UnusedDb = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """A channel's achievable rate, in bits a symbol."""
    from design.workflows.channels import capacity

    result = capacity(flag.points(at), p=p, rate=rate, **options)
    if json:
        return print_json(result)
    keys = [key for key in result.points[0] if key != "pmf"]
    print_table(
        keys, [[f"{point[key]:.4f}" if key == "capacity" else point[key] for key in keys] for point in result.points]
    )
    if result.limit is not None:
        print(f"\nThe limit for rate {rate} is {result.limit:.5g}.")
    return None
