"""`zpdesign capacity`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags
from design.cli.signatures import with_flags
from design.workflows.channel_wording import capacity_notes, capacity_table
from design.workflows.json_form import to_json


@with_flags(channel_flags)
def command(
    p: Annotated[int | None, Option("--p", help="The prime. Default: 7.")] = None,
    at: Annotated[str | None, Option(metavar="X,Y|X:STEP:Y", help="Channel parameters, such as SNRs in dB.")] = None,
    rate: Annotated[str | None, Option(help="Also find the limit for a code of this rate.")] = None,
    draws: Annotated[int | None, Option(help="Of Rayleigh fading, up to 10,000,000. Default: 10,000.")] = None,
    seed: Annotated[int, Option(help="The same seed gives the same draws.")] = 0,
    db: flag.UnusedDb = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """A channel's achievable rate in bits a symbol, or its outage under fading."""
    with reporting() as progress:
        from design.workflows.channels import capacity

        result = to_json(
            capacity(flag.points(at), p=p, rate=rate, draws=draws, seed=seed, progress=progress, **options)
        )
    if json:
        return print_json(result)
    print_table(*capacity_table(result))
    if notes := capacity_notes(result):
        print("", *notes, sep="\n")
    return None
