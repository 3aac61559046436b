"""`zpdesign link`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli import system_options as shared
from design.cli.printing import channel_text, print_json, print_points, print_table
from design.cli.progress import reporting


@flag.with_channel
def link(
    reference: flag.Id,
    at: Annotated[
        str | None, Option(metavar="X,Y|X:STEP:Y", help="SNRs in dB. Default: a little past the threshold.")
    ] = None,
    channel: Any = None,
    length: flag.Length = None,
    max_frames: shared.MaxFrames = 10_000,
    max_errors: shared.MaxErrors = 100,
    timeout: shared.Timeout = None,
    iterations: shared.Iterations = 200,
    schedule: shared.Schedule = "layered",
    seed: flag.Seed = 0,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Send real messages from several users to one relay.

    At most 24 users, and users times length at most 10,000,000.
    """
    arguments = flag.passed_on(locals(), at=flag.points(at))
    with reporting() as progress:
        from design.workflows.link import link as run

        result = run(**arguments, progress=progress)
    if json:
        return print_json(result)
    print(f"Matrix {result.matrix}: {result.k} symbols in {result.sent} over Z_{result.p}")
    print(f"{len(result.channel['h'])} users on {channel_text(result.channel)}\n")
    print_table(
        ("at", "a", "alpha", "capacity", "noisy symbols: measured", "computed"),
        [
            (f"{x.at:g}", x.a, x.alpha, x.capacity, 1 - x.noise_counts[0] / sum(x.noise_counts), 1 - x.pmf[0])
            for x in result.points
        ],
    )
    print(f"\nSum-product decoding of the combination, {result.schedule}, at most {result.iterations} iterations\n")
    print_points(result.points)
