"""`zpdesign wyner`"""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli import system_options as shared
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting

if TYPE_CHECKING:
    from design.workflows.wyner import WynerResult

_RATES = {
    "QCoF": "qcof",
    "full rank": "qcof_full_rank",
    "with PA": "qcof_power_allocation",
    "PA, full rank": "qcof_power_allocation_full_rank",
    "its beta": "beta_full_rank",
    "DF": "decode_and_forward",
    "CF": "compress_and_forward",
    "CoF": "compute_and_forward",
    "bound": "upper_bound",
}
_MOST_EXPLAINED = 12


def wyner(
    reference: Annotated[str | None, Argument(metavar="[ID]", help="A design to simulate the uplink with.")] = None,
    gamma: Annotated[
        str | None,
        Option(metavar="X,Y|X:STEP:Y", help="Gains of a neighbour, 0 to 1. Default: the design's, or all tenths."),
    ] = None,
    at: Annotated[
        str | None,
        Option(metavar="X,Y|X:STEP:Y", help="SNRs in dB. Default: 15, or a little past the design's threshold."),
    ] = None,
    backhaul: shared.Backhaul = 2.0,
    p: flag.Prime = None,
    users: Annotated[int | None, Option("--users", "--L", help="2 to 10,000. Default: the design's, else 10.")] = None,
    power_allocation: Annotated[
        bool | None,
        Option("--power-allocation/--no-power-allocation", help="Which to simulate. Default: the design's, else no."),
    ] = None,
    length: flag.Length = None,
    max_frames: shared.MaxFrames = 1000,
    max_errors: shared.MaxErrors = 100,
    timeout: shared.Timeout = None,
    iterations: shared.Iterations = 200,
    schedule: shared.Schedule = "layered",
    seed: flag.Seed = 0,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Rates on the Wyner uplink, and a design's error rates.

    At most 1,000 points, and users times length at most 10,000,000.
    """
    arguments = flag.passed_on(locals(), at=flag.points(at), gamma=shared.gammas(gamma))
    with reporting() as progress:
        from design.workflows.wyner import wyner as run

        result = run(**arguments, progress=progress)
    if json:
        return print_json(result)
    _print_rates(result)
    if result.code:
        _print_errors(result, result.code)


def _equations_text(equations: list[dict[str, Any]]) -> str:
    return ", ".join(f"{tuple(equation['a'])} at {equation['relays']:,}" for equation in equations)


def _print_rates(result: "WynerResult") -> None:
    print(f"{result.users:,} users over Z_{result.p}, backhaul {result.backhaul:g} bits; bits a symbol for each user\n")
    print_table(
        ("gamma", "at", "a", "rank", *_RATES),
        [
            (f"{x.gamma:g}", f"{x.at:g}", tuple(x.a), x.rank, *(f"{getattr(x, key):.4f}" for key in _RATES.values()))
            for x in result.points
        ],
    )
    print("\nQCoF and PA (power allocation) are the paper's rates for one relay. Only those of full rank can be")
    print("delivered. DF, CF and CoF are decode-, compress- and compute-and-forward on a long ring.")
    if singular := [point for point in result.points if point.rank < result.users]:
        print("\nWhere the rank falls short, the centre cannot solve for the messages if every relay decodes a.")
        print("At equal powers the best system of full rank has these equations, at so many relays:")
    for x in singular[:_MOST_EXPLAINED]:
        print(f"  gamma {x.gamma:g} at {x.at:g} dB: {_equations_text(x.equations)}")
    if len(singular) > _MOST_EXPLAINED:
        print(f"  and {len(singular) - _MOST_EXPLAINED} more points, which --json lists")


def _print_errors(result: "WynerResult", code: dict[str, Any]) -> None:
    powers = "power allocation" if code["power_allocation"] else "equal powers"
    print(f"\nMatrix {code['matrix']}: {code['k']} symbols in {code['sent']}, full rank, {powers}")
    print("A frame is one message from every user; intervals are 95%\n")
    print_table(
        ("gamma", "at", "capacity", "frames", "errors", "frame error rate", "wrong messages", "wrong relays"),
        [
            (
                f"{x.gamma:g}",
                f"{x.at:g}",
                x.capacity,
                x.frames,
                x.frame_errors,
                *(
                    f"{rate:.3g} ({low:.2g} to {high:.2g})"
                    for rate, low, high in (
                        (x.fer, x.fer_low, x.fer_high),
                        (x.user_error_rate, *x.user_error_interval),
                        (x.relay_error_rate, *x.relay_error_interval),
                    )
                ),
            )
            for x in result.simulated
        ],
    )
