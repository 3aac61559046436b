"""`zpdesign threshold`"""

from typing import Any

from design.cli import options as flag
from design.cli.printing import print_design, print_json
from design.cli.progress import reporting


@flag.with_channel
def threshold(
    base: flag.Base,
    p: flag.Prime = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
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
    """One protograph's threshold. Nothing is stored."""
    arguments = flag.passed_on(locals(), puncture=flag.columns(puncture))
    with reporting() as progress:
        from design.workflows.evaluate import threshold as evaluate

        design = evaluate(**arguments, progress=progress)
    print_json(design) if json else print_design(design)
