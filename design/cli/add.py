"""`zpdesign add`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_design, print_json
from design.cli.progress import reporting


@flag.with_channel
def add(
    base: flag.Base,
    p: flag.Prime = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    name: Annotated[str | None, Option(help="A name that works wherever the id does.")] = None,
    tags: Annotated[list[str] | None, Option("--tag", help="Repeatable.")] = None,
    notes: Annotated[str | None, Option(help="Free text.")] = None,
    method: flag.Method = "exit",
    precision: flag.Precision = None,
    iterations: flag.Budget = None,
    channel: Any = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = None,
    scheduler: flag.Scheduler = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Evaluate your own protograph and store it."""
    arguments = flag.passed_on(locals(), puncture=flag.columns(puncture), tags=tags or ())
    with reporting() as progress:
        from design.workflows.evaluate import add as store

        design = store(**arguments, progress=progress)
    print_json(design) if json else print_design(design)
