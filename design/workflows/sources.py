"""What an argument such as BASE stands for: a file, a stored design, or a matrix typed out."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from design.codes.formats import read_code
from design.text.base_matrix import parse_protograph
from design.workflows.channels import ChannelLike
from design.workflows.database import Database
from design.workflows.designs import get_design
from design.workflows.progress import SILENT, Progress
from design.workflows.views import Design
from search_spaces.errors import InputError, NotFoundError
from search_spaces.protograph import Protograph

BaseLike = Protograph | Design | str | Path | Iterable[Iterable[int]]

_NUMBERS = re.compile(r"[\s\d.,;/+\-\u2212]*|.*[\[{\n].*|.*\d[\s,;]+-?\d.*", re.DOTALL)


@dataclass(frozen=True)
class BaseSource:
    """A protograph, with the field and channel that its source states."""

    protograph: Protograph
    p: int | None = None
    channel: ChannelLike = None


def is_file(source: object) -> bool:
    return isinstance(source, Path) or (isinstance(source, str) and os.path.exists(source))  # noqa: PTH110


def not_found(source: str, error: NotFoundError) -> InputError:
    if re.search(r"[/\\]|\.[A-Za-z]\w*$", source):
        return NotFoundError(f"there is no file {source[:200]!r}, and no design of that name")
    return error


def resolve_base(
    base: BaseLike,
    *,
    puncture: Sequence[int] | None = None,
    p: int | None = None,
    db: Database = None,
    files: bool = True,
    progress: Progress = SILENT,
) -> BaseSource:
    """`puncture`, counting from 0, replaces the source's own puncturing. With `files` off, no path is opened."""
    if isinstance(base, str | Path):
        source = _from_file(base, p, progress) if files and is_file(base) else _from_text(str(base), db, progress)
    elif isinstance(base, Design):
        source = BaseSource(base.protograph, base.p, base.channel)
    else:
        source = BaseSource(base if isinstance(base, Protograph) else Protograph(base))
    if puncture is None:
        return source
    return BaseSource(Protograph(source.protograph.base, puncture), source.p, source.channel)


def _from_text(text: str, db: Database, progress: Progress) -> BaseSource:
    typed = _NUMBERS.fullmatch(text)
    if typed and not (text.isdigit() and len(text) >= 4):
        return BaseSource(parse_protograph(text))
    try:
        design = get_design(text, db=db)
    except NotFoundError as error:
        if typed:
            return BaseSource(parse_protograph(text))
        raise not_found(text, error) from None
    if typed and text != design.id:
        progress.note(f"{text} is read as design {design.id}; put spaces between the entries of a base matrix")
    return BaseSource(design.protograph, design.p, design.channel)


def _from_file(path: str | Path, p: int | None, progress: Progress) -> BaseSource:
    from design.codes.folding import fold

    try:
        code = read_code(path, p)
    except InputError:
        if p is None:
            raise
        code = read_code(path)  # a protograph does not depend on the field that its file states
    for note in code.notes:
        progress.note(note)
    protograph = code.protograph
    if protograph is None:
        assert code.matrix is not None
        protograph = fold(code.matrix)
        progress.note(f"the matrix is a lifting of a {protograph.checks} x {protograph.columns} protograph")
    return BaseSource(protograph, code.p, stated_channel(code.provenance))


def stated_channel(provenance: dict[str, Any]) -> ChannelLike:
    """The channel that a file's design was made for, if the file says so in a form we know."""
    from design.workflows.channels import as_channel

    try:
        return as_channel(provenance["design"]["channel"])
    except (KeyError, TypeError, ValueError):
        return None
