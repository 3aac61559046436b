"""`zpdesign add`"""

from typing import Annotated, Any

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_design, print_json
from design.cli.progress import reporting
from design.cli.setting_flags import channel_flags
from design.cli.signatures import with_flags


@with_flags(flag.order, flag.reading, flag.evaluating, channel_flags)
def command(
    base: flag.Base,
    name: Annotated[str | None, Option(help="A name that works wherever the id does.")] = None,
    tags: Annotated[list[str] | None, Option("--tag", help="Repeatable.")] = None,
    notes: Annotated[str | None, Option(help="Free text.")] = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """Evaluate your own protograph and store it."""
    with reporting() as progress:
        from design.workflows.designs.evaluate import add

        design = add(base, name=name, tags=tags or (), notes=notes, **options, progress=progress)
    print_json(design) if json else print_design(design)
