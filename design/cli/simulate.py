"""`zpdesign simulate`"""

from typing import Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import channel_text, print_json, print_points
from design.cli.progress import reporting


@flag.with_channel
def simulate(
    source: Annotated[str, Argument(metavar="ID|FILE", help="A design, or a matrix file.")],
    at: Annotated[
        str | None, Option(metavar="X,Y|X:STEP:Y", help="Channel parameters. Default: find the waterfall.")
    ] = None,
    length: flag.Length = None,
    construction: flag.Construction = None,
    labels: flag.Labels = None,
    matrix: flag.Matrix = None,
    rate: Annotated[str | None, Option(help="Puncture the matrix up to this merged rate.")] = None,
    p: Annotated[int | None, Option("--p", help="The field of a file that does not state it.")] = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    max_frames: Annotated[int, Option(help="New frames a point.")] = 10_000,
    max_errors: Annotated[int, Option(help="New frame errors a point.")] = 100,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="Time a point.")] = None,
    iterations: Annotated[int, Option(help="Most decoder iterations.")] = 200,
    schedule: Annotated[str, Option(metavar="layered|flooding", help="The order of updates.")] = "layered",
    channel: Any = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = None,
    scheduler: flag.Scheduler = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Error rates by sum-product decoding. Repeated runs add up."""
    arguments = flag.passed_on(locals(), at=flag.points(at), puncture=flag.columns(puncture))
    with reporting("the counts so far are stored") as progress:
        from design.workflows.simulate import simulate as run

        result = run(**arguments, progress=progress)
    if json:
        return print_json(result)
    print(f"Matrix {result.matrix}: {result.sent} sent symbols over Z_{result.p} on {channel_text(result.channel)}")
    print(f"Sum-product decoding, {result.schedule}, at most {result.iterations} iterations; earlier runs included\n")
    print_points(result.points)
