"""`zpdesign link`"""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Context, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.cli.throughput import print_throughput, save_plot, workflow_arguments
from design.workflows.channel_wording import shown
from design.workflows.wording import channel_text, decoder_text, points_table
from search_spaces.field import field_name


def _noisy(weights: Sequence[float], p: int) -> float:
    """The share of the noise that is half a lattice step or more."""
    levels = len(weights)
    far = [weight for level, weight in enumerate(weights) if min(level, levels - level) >= levels / p / 2]
    return sum(far) / sum(weights)


@with_flags(flag.decoding, decoder_flags, flag.nesting, channel_flags)
def command(
    context: Context,
    reference: flag.Id,
    at: Annotated[
        str | None, Option(metavar="X,Y|X:STEP:Y", help="SNRs in dB. Default: a little past the threshold.")
    ] = None,
    length: flag.Length = None,
    k: Annotated[int | None, Option("--k", help="Cut the matrix to exactly so many information symbols.")] = None,
    matrix: Annotated[str | None, Option(metavar="ID", help="This stored matrix of the design.")] = None,
    max_frames: Annotated[int, Option(help="New frames a point. The default is 1,000 for a throughput.")] = 10_000,
    incremental: flag.Incremental = False,
    plot: flag.ThroughputPlot = None,
    force: flag.Force = False,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Send real messages from several users to one relay.

    At most 24 users, and users times length at most 10,000,000. A complex user counts as two.
    """
    arguments = workflow_arguments(flag.passed_on(locals(), at=flag.points(at)))
    with reporting() as progress:
        from design.workflows.system.link import link

        result = link(**arguments, progress=progress)
    save_plot(result, plot, force)
    if json:
        return print_json(result)
    print(f"Matrix {result.matrix}: {result.k} symbols in {result.sent} over {field_name(result.q or result.p)}")
    users = result.channel.get("users") or len(result.channel["h"])
    print(f"{users} users on {channel_text(result.channel)}\n")
    print_table(
        ("at", "a", "alpha", "capacity", "noisy symbols: measured", "computed"),
        [
            (
                f"{x.at:g}",
                shown(x.a),
                shown(x.alpha),
                x.capacity,
                *(_noisy(w, result.p) for w in (x.noise_counts, x.pmf)),
            )
            for x in result.points
        ],
    )
    if result.lengths:
        print()
        return print_throughput(result)
    print(f"\nThe combination is decoded by {decoder_text(result)}\n")
    print_table(*points_table(result.points))
