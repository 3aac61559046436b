"""`zpdesign inspect`"""

from typing import Annotated

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json, print_table
from design.cli.progress import reporting
from design.text.numbers import format_ranges


def inspect(
    file: Annotated[str, Argument(metavar="FILE", help="A matrix or a protograph, in any format.")],
    p: Annotated[int | None, Option("--p", help="The field, if the file does not state it.")] = None,
    puncture: flag.Puncture = None,
    read_as: flag.ReadAs = None,
    circulant: flag.Circulant = None,
    transpose: flag.Transpose = None,
    db: Annotated[str | None, Option(hidden=True)] = None,
    json: flag.Json = False,
) -> None:
    """What a file holds: size, rank, girth, cycles, and a bound on the minimum distance."""
    options = flag.passed_on(locals(), puncture=flag.columns(puncture))
    del options["file"], options["db"]
    with reporting() as progress:
        from design.workflows.files import inspect as read

        facts = read(file, **options, progress=progress)
    if json:
        return print_json(facts)
    for key in facts.keys() & {"column_degrees", "check_degrees"}:
        facts[key] = ", ".join(f"{count} of degree {degree}" for degree, count in facts[key].items())
    if facts.get("lowest_weight"):
        facts["lowest_weight"] = f"at most {facts['lowest_weight']} (an upper bound: lighter codewords may exist)"
    if facts.get("punctured") is not None:
        facts["punctured"] = format_ranges(facts["punctured"]) or None
    rows = [(key.replace("_", " "), value) for key, value in facts.items() if key != "base"]
    print_table(
        None,
        rows + [("" if i else "base", " ".join(map(str, row))) for i, row in enumerate(facts.get("base", ()))],
    )
