"""`zpdesign annotate`"""

from typing import Annotated

from typer import Option

from design.cli import options as flag
from design.cli.printing import print_design, print_json


def command(
    reference: flag.Id,
    name: Annotated[
        str | None, Option(help='Replace the main name, which works wherever the id does; "" clears all names.')
    ] = None,
    tags: Annotated[list[str] | None, Option("--tag", help="Add a tag. Repeatable.")] = None,
    remove_tags: Annotated[list[str] | None, Option("--untag", help="Remove a tag. Repeatable.")] = None,
    notes: Annotated[str | None, Option(help='Free text, replacing the old; "" clears it.')] = None,
    old_name: Annotated[str | None, Option(help="Save only if this is still the main name.")] = None,
    old_tags: Annotated[
        list[str] | None, Option("--old-tag", help="Save only if these are still all the tags. Repeatable.")
    ] = None,
    old_notes: Annotated[str | None, Option(help="Save only if these are still the notes.")] = None,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Name, tag or describe a design."""
    arguments = flag.passed_on(locals())
    from design.workflows.designs.keeping import annotate

    design = annotate(**arguments)
    print_json(design) if json else print_design(design)
