"""`zpdesign delete`"""

import sys
from typing import Annotated

from typer import Argument, Option

from design.cli import options as flag
from design.cli.printing import print_json
from design.workflows.wording import cell
from search_spaces.errors import InputError


def command(
    words: Annotated[
        list[str],
        Argument(metavar="[design|study|matrix|point] ID", help="The kind is needed where ID could mean two things."),
    ],
    at: Annotated[
        str | None, Option(metavar="X,Y", help="Delete only these simulated points of a design or matrix.")
    ] = None,
    length: Annotated[int | None, Option(help="With --at: only on the design's matrices of this length.")] = None,
    curve: Annotated[
        str | None, Option(metavar="ID", help="With --at: only on this curve, as `show` names it.")
    ] = None,
    yes: Annotated[bool, Option("--yes", "-y", help="Do not ask first.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would go.")] = False,
    db: flag.Db = None,
    json: flag.Json = False,
) -> None:
    """Delete a design, a study, a matrix or simulated points. It says what goes with them, and asks first."""
    from design.workflows.designs.deletion import delete

    if len(words) > 2:
        raise InputError(f"delete takes one thing at a time, perhaps after its kind, not {len(words)} words")
    options = {"kind": words[0].lower() if len(words) == 2 else None, "at": at, "length": length, "curve": curve}
    if not (yes or dry_run):
        _ask(delete(words[-1], **options, dry_run=True, db=db).summary)  # type: ignore[arg-type]
    result = delete(words[-1], **options, yes=True, dry_run=dry_run, db=db)  # type: ignore[arg-type]
    print_json(result) if json else print(
        _listed("Deleted:" if result.deleted else "This would delete:", result.summary)
    )


def _listed(title: str, summary: list[str]) -> str:
    return "\n  ".join([title, *map(cell, summary)])


def _ask(summary: list[str]) -> None:
    print(_listed("This deletes, for good:", summary), end="\nGo on? [y/N] ", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer.endswith("\n") or not sys.stdin.isatty():
        print(file=sys.stderr)
    if answer.strip().lower() not in ("y", "yes"):
        raise InputError("nothing was deleted; answer y, or give --yes")
