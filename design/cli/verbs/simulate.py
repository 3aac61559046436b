"""`zpdesign simulate`"""

from typing import Annotated, Any

from typer import Argument, Context, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags, decoder_flags
from design.cli.signatures import with_flags
from design.cli.throughput import print_throughput, save_plot, workflow_arguments
from design.workflows.wording import channel_text, decoder_text, estimates_table, points_table
from search_spaces.field import field_text


@with_flags(
    flag.decoding, decoder_flags, flag.lifting, flag.sizing, flag.nesting, flag.order, flag.reading, channel_flags
)
def command(
    context: Context,
    source: Annotated[str, Argument(metavar="ID|FILE", help="A design, or a matrix file.")],
    at: Annotated[
        str | None, Option(metavar="X,Y|X:STEP:Y", help="Channel parameters. Default: find the waterfall.")
    ] = None,
    rate: Annotated[str | None, Option(help="Puncture the matrix up to this merged rate.")] = None,
    p: flag.FilePrime = None,
    rare: Annotated[bool, Option("--rare", help="Estimate error rates too low to count, with an interval.")] = False,
    max_frames: Annotated[
        int, Option(help="New frames a point. The default is higher with --rare, and 1,000 for a throughput.")
    ] = 10_000,
    incremental: flag.Incremental = False,
    plot: flag.ThroughputPlot = None,
    force: flag.Force = False,
    scheduler: flag.Scheduler = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Error rates by sum-product or min-sum decoding. Repeated runs add up."""
    arguments = workflow_arguments(flag.passed_on(locals(), at=flag.points(at)))
    with reporting(*[] if incremental or options["lengths"] else ["the counts so far are stored"]) as progress:
        from design.workflows.matrices.simulate import simulate

        result = simulate(**arguments, progress=progress)
    save_plot(result, plot, force)
    if json:
        return print_json(result)
    field = field_text(result.p, result.q or result.p)
    print(f"Matrix {result.matrix}: {result.sent} sent symbols over {field} on {channel_text(result.channel)}")
    if result.lengths:
        return print_throughput(result, "; earlier runs included" * (len(result.lengths) == 1))
    print(f"Decoded by {decoder_text(result)}; earlier runs included\n")
    if rare:
        print("Rare-event estimates, by importance sampling and splitting:\n")
    print_table(*(estimates_table if rare else points_table)(result.points))
