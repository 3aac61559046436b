"""`zpdesign inspect`"""

from typing import Annotated

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting


def inspect(
    file: Annotated[str, Argument(metavar="FILE", help="A matrix or a protograph, in any format.")],
    p: Annotated[int | None, Option("--p", help="The field, if the file does not state it.")] = None,
    db: Annotated[str | None, Option(hidden=True)] = None,
    json: flag.Json = False,
) -> None:
    """What a file holds: size, rank, girth, cycles, lowest weight."""
    with reporting() as progress:
        from design.workflows.files import inspect as read

        facts = read(file, p=p, progress=progress)
    if json:
        return print_json(facts)
    for key in facts.keys() & {"column_degrees", "check_degrees"}:
        facts[key] = ", ".join(f"{count} of degree {degree}" for degree, count in facts[key].items())
    rows = [(key.replace("_", " "), value) for key, value in facts.items() if key != "base"]
    print_table(
        None,
        rows + [("" if i else "base", " ".join(map(str, row))) for i, row in enumerate(facts.get("base", ()))],
    )
