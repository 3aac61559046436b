"""Dump, load and merge databases."""

import sys
from typing import Annotated

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json
from design.cli.progress import reporting


def _print_new(new: dict[str, int], json: bool) -> None:
    print_json(new) if json else print("new:", ", ".join(f"{count} {kind}" for kind, count in new.items()))


def dump(output: flag.Output = None, force: flag.Force = False, db: flag.Db = None) -> None:
    """Write everything as JSON, compressed if FILE ends in .gz."""
    from design.workflows.designs.transfer import dump_database

    data = dump_database(output, force=force, db=db)
    if output is None:
        sys.stdout.buffer.write(data)


def load(
    file: Annotated[str, Argument(metavar="FILE", help="A dump.")], db: flag.Db = None, json: flag.Json = False
) -> None:
    """Add a dump's contents. Nothing is duplicated."""
    from design.workflows.designs.transfer import load_dump

    _print_new(load_dump(file, db=db), json)


def merge(
    source: Annotated[str, Argument(metavar="PATH|URL", help="The database to read.")],
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Add another database's contents. Nothing is duplicated."""
    from design.workflows.designs.transfer import merge_databases

    _print_new(merge_databases(source, db=db), json)


def catalogue(
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="The dump to write.")],
    study_files: Annotated[list[str] | None, Argument(metavar="[STUDY.toml]...", help="More studies to ship.")] = None,
    force: flag.Force = False,
    jobs: flag.Jobs = None,
    db: flag.Db = None,
) -> None:
    """Run the studies behind the shipped catalogue, and dump their winners."""
    from design.workflows.study.catalogue import build_catalogue

    with reporting("the same command resumes") as progress:
        count = build_catalogue(output, study_files or (), force=force, db=db, jobs=jobs, progress=progress)
    print(f"{count} designs")


SUBCOMMANDS = {"dump": dump, "load": load, "merge": merge, "catalogue": catalogue}
