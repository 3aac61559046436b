"""`zpdesign plot rates` and `zpdesign plot wyner`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli import system_options as shared
from design.cli.plot import Data, Picture, draw
from design.text.numbers import parse_primes

Primes = Annotated[str, Option("--p", metavar="LIST", help="A curve for each of these primes.")]


@flag.with_channel
def rates(
    p: Primes = "3,7,17,251",
    rate: Annotated[str, Option(metavar="LIST", help="Show codes of these rates, for p up to 17.")] = "1/2,2/3,4/5",
    channel: Any = None,
    output: Picture = "rates.png",
    data: Data = None,
    force: flag.Force = False,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Computation rates against SNR, with the paper's codes and ours."""
    from design.workflows.system_figures import plot_rates

    options = {"p": parse_primes(p), "rate": flag.rates(rate), "channel": channel, "db": db, "jobs": jobs}
    draw(lambda progress: plot_rates(**options, progress=progress), output, data, force, json)


def wyner(
    at: Annotated[str, Option(metavar="SNR", help="The SNR in dB.")] = "15.0",
    backhaul: shared.Backhaul = 2.0,
    p: Primes = "7,251",
    users: Annotated[int, Option("--users", "--L", help="2 to 10,000.")] = 10,
    gamma: Annotated[str | None, Option(metavar="X,Y|X:STEP:Y", help="Default: 0 to 1 in steps of 0.01.")] = None,
    output: Picture = "wyner.png",
    data: Data = None,
    force: flag.Force = False,
    db: Annotated[str | None, Option(hidden=True)] = None,
    json: flag.Json = False,
) -> None:
    """Rates on the Wyner uplink against gamma."""
    from design.workflows.system_figures import plot_wyner

    options: dict[str, Any] = {"p": parse_primes(p), "gamma": shared.gammas(gamma), "users": users}
    draw(lambda progress: plot_wyner(at=at, backhaul=backhaul, **options, progress=progress), output, data, force, json)
