"""`zpdesign inspect`"""

from typing import Annotated, Any

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.cli.signatures import with_flags
from design.text.numbers import format_ranges


@with_flags(flag.sizing, flag.order, flag.reading)
def command(
    file: Annotated[str, Argument(metavar="FILE", help="A matrix or a protograph, in any format.")],
    p: flag.FilePrime = None,
    effort: Annotated[float, Option(help="The length of the search for light codewords; 0 skips it.")] = 1.0,
    length: Annotated[int | None, Option(help="Cut the matrix to so many sent symbols.")] = None,
    db: flag.UnusedDb = None,
    json: flag.Json = False,
    **options: Any,
) -> None:
    """What a file holds: size, rank, girth, cycles, and its lightest codewords."""
    with reporting() as progress:
        from design.workflows.matrices.files import inspect

        facts = inspect(file, p=p, effort=effort, length=length, **options, progress=progress)
    if json:
        return print_json(facts)
    for key in facts.keys() & {"column_degrees", "check_degrees"}:
        facts[key] = ", ".join(f"{count} of degree {degree}" for degree, count in facts[key].items())
    if facts.get("lowest_weight"):
        facts["lowest_weight"] = f"at most {facts['lowest_weight']} (an upper bound: lighter codewords may exist)"
    if facts.get("light_words"):
        counts = ", ".join(f"{count} of weight {weight}" for weight, count in facts["light_words"].items())
        facts["light_words"] = f"{counts} (those found, up to scalar multiples)"
    for key in facts.keys() & {"punctured", "shortened"}:
        facts[key] = format_ranges(facts[key]) or None
    rows = [(key.replace("_", " "), value) for key, value in facts.items() if key != "base"]
    print_table(
        None, rows + [("" if i else "base", " ".join(map(str, row))) for i, row in enumerate(facts.get("base", ()))]
    )
