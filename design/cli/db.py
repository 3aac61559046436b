"""`zpdesign db`"""

import sys
from typing import Annotated

from typer import Argument, Option, Typer

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting

app = Typer(help="Dump, load and merge databases.", no_args_is_help=True, rich_markup_mode=None)


def _print_new(new: dict[str, int], json: bool) -> None:
    print_json(new) if json else print("new:", ", ".join(f"{count} {kind}" for kind, count in new.items()))


@app.command()
def dump(output: flag.Output = None, force: flag.Force = False, db: flag.Db = None) -> None:
    """Write everything as JSON, compressed if FILE ends in .gz."""
    from design.workflows.transfer import dump_database

    data = dump_database(output, force=force, db=db)
    if output is None:
        sys.stdout.buffer.write(data)


@app.command()
def load(
    file: Annotated[str, Argument(metavar="FILE", help="A dump.")],
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Add a dump's contents. Nothing is duplicated."""
    from design.workflows.transfer import load_dump

    _print_new(load_dump(file, db=db), json)


@app.command()
def merge(
    source: Annotated[str, Argument(metavar="PATH|URL", help="The database to read.")],
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Add another database's contents. Nothing is duplicated."""
    from design.workflows.transfer import merge_databases

    _print_new(merge_databases(source, db=db), json)


@app.command()
def catalogue(
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="The dump to write.")],
    force: flag.Force = False,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
) -> None:
    """Run the studies behind the shipped catalogue, and dump their winners."""
    from design.workflows.catalogue import build_catalogue

    with reporting("the same command resumes") as progress:
        count = build_catalogue(output, force=force, db=db, jobs=jobs, progress=progress)
    print(f"{count} designs")
