"""`zpdesign wyner`"""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import rule_flags
from design.cli.signatures import with_flags

if TYPE_CHECKING:
    from design.workflows.system.wyner import WynerResult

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


@with_flags(flag.decoding, rule_flags)
def command(
    reference: Annotated[str | None, Argument(metavar="[ID]", help="A design to simulate the uplink with.")] = None,
    gamma: Annotated[
        str | None,
        Option(metavar="X,Y|X:STEP:Y", help="Gains of a neighbour, 0 to 1. Default: the design's, or all tenths."),
    ] = None,
    at: Annotated[
        str | None,
        Option(metavar="X,Y|X:STEP:Y", help="SNRs in dB. Default: 15, or a little past the design's threshold."),
    ] = None,
    backhaul: flag.Backhaul = 2.0,
    p: flag.Prime = None,
    users: Annotated[int | None, Option("--users", "--L", help="2 to 10,000. Default: the design's, else 10.")] = None,
    power_allocation: Annotated[bool | None, Option(help="Which to simulate. Default: the design's, else no.")] = None,
    levels: flag.Levels = None,
    length: flag.Length = None,
    max_frames: flag.MaxFrames = 1000,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Rates on the Wyner uplink, and a design's error rates.

    At most 1,000 points, and users times length at most 10,000,000.
    """
    arguments = flag.passed_on(locals(), at=flag.points(at), gamma=flag.gammas(gamma))
    with reporting() as progress:
        from design.workflows.system.wyner import wyner

        result = wyner(**arguments, progress=progress)
    if json:
        return print_json(result)
    _print_rates(result)
    if result.code:
        _print_errors(result, result.code)


def _equations_text(equations: list[dict[str, Any]]) -> str:
    return ", ".join(f"{tuple(equation['a'])} at {equation['relays']:,}" for equation in equations)


def _print_rates(result: "WynerResult") -> None:
    field = f"Z_{result.p}" if result.levels == result.p else f"Z_{result.p} with {result.levels} levels"
    print(f"{result.users:,} users over {field}, backhaul {result.backhaul:g} bits; bits a symbol for each user\n")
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
