"""What an argument such as BASE stands for: a file, a stored design, or a matrix typed out."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from design.channels.registry import ChannelLike, as_channel
from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, OtherFieldError
from design.formats.meaning.puncturing import punctured_by_blocks
from design.formats.reading import how_read, parse_text, read_code
from design.formats.request import Reading
from design.runtime.progress import SILENT, Progress
from design.text.decoding import quoted
from design.text.numbers import ColumnList
from design.text.showing import Result
from design.workflows.designs.database import Database
from design.workflows.designs.queries import get_design
from design.workflows.designs.references import DesignLike, origin_of
from design.workflows.designs.views import Design
from search_spaces.errors import InputError, NotFoundError
from search_spaces.protograph import Protograph

BaseLike = Protograph | DesignLike | Path | Iterable[Iterable[int]]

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


def open_code(path: str | Path | ParityCheckMatrix | Protograph, reading: Reading, progress: Progress) -> CodeFile:
    """Read a file, and tell the user how. A matrix or a protograph may stand in for the file."""
    if isinstance(path, ParityCheckMatrix | Protograph):
        return _in_memory(path, reading)
    try:
        code = read_code(path, reading)
    except OtherFieldError:
        if reading.purpose != "threshold":
            raise
        code = read_code(path, replace(reading, p=None, q=None))  # a protograph does not depend on its file's field
    progress.note(f"{path} {how_read(code, reading.purpose)}")
    return code


def _in_memory(code: ParityCheckMatrix | Protograph, reading: Reading) -> CodeFile:
    reading.refuse_for("a matrix or a protograph")
    if isinstance(code, Protograph):
        source = resolve_base(code, reading)
        return CodeFile("memory", None, source.protograph, source.p, meaning="base")
    reading.check_field(code.p, code.q, "this code")
    if reading.puncture is not None:
        says_blocks = isinstance(reading.puncture, ColumnList) and reading.puncture.unit == "blocks"
        code = punctured_by_blocks(code, reading.puncture, code.circulant if says_blocks else 1)
    return CodeFile("memory", code, None, code.p)


def resolve_base(
    base: BaseLike,
    reading: Reading | None = None,
    *,
    db: Database = None,
    files: bool = True,
    progress: Progress = SILENT,
) -> BaseSource:
    """In the field that the reading asks for. With `files` off, no path is opened."""
    reading = replace(reading or Reading(), purpose="threshold")
    source = _as_it_is(base, reading, db, files, progress)
    protograph, p = reading.in_field(source.protograph, source.p)
    return replace(source, protograph=protograph, p=p)


def _as_it_is(base: BaseLike, reading: Reading, db: Database, files: bool, progress: Progress) -> BaseSource:
    if isinstance(base, Result):
        base = get_design(base, db=origin_of(base).db or db)
    if isinstance(base, ParityCheckMatrix):
        raise InputError("base must be a base matrix or a design, not a parity-check matrix")
    if isinstance(base, str | Path) and files and is_file(base):
        return base_source(open_code(base, reading, progress))
    if isinstance(base, str | Path):
        found = _typed_or_stored(str(base), reading, db, progress)
        if isinstance(found, CodeFile):
            return base_source(found)
        base = found
    reading.refuse_for("a stored design or a protograph")
    if isinstance(base, Design):
        source = BaseSource(base.protograph, base.p, base.channel)
    else:
        source = BaseSource(base if isinstance(base, Protograph) else Protograph(base))
    if reading.puncture is None:
        return source
    return replace(source, protograph=replace(source.protograph, punctured=tuple(reading.puncture)))


def base_source(code: CodeFile) -> BaseSource:
    assert code.protograph is not None
    return BaseSource(code.protograph, code.p, stated_channel(code.provenance))


def _typed_or_stored(text: str, reading: Reading, db: Database, progress: Progress) -> CodeFile | Design:
    is_typed = _NUMBERS.fullmatch(text)
    if not is_typed or (text.isdigit() and len(text) >= 4):
        try:
            design = get_design(text, db=db)
        except NotFoundError as error:
            if not is_typed:
                raise not_found(text, error) from None
        else:
            if is_typed and text != design.id:
                progress.note(f"{text} is read as design {design.id}; put spaces between the entries of a base matrix")
            return design
    code = parse_text(text, reading)
    if code.meaning == "base" and not code.notes:
        assert code.protograph is not None
        code = replace(code, notes=_typed_base_notes(text, code.protograph))
    if code.meaning != "base" or code.notes:
        progress.note(f"the text {how_read(code, reading.purpose)}")
    return code


def _typed_base_notes(text: str, protograph: Protograph) -> tuple[str, ...]:
    """Nothing for rows that are typed just as they are printed, unless they could be the degrees of an ensemble."""
    rows, (low, *others) = str(protograph), protograph.base[0]
    is_plain = text.replace(";", "; ").split() == rows.split()
    if protograph.checks == len(others) == 1 and min(low, others[0]) > 1 and (low < others[0] or not is_plain):
        degrees = ",".join(map(str, sorted(protograph.base[0])))
        return (
            f"its one row is {rows}"
            + f", whereas ({degrees}) in parentheses is the regular ensemble" * (low != others[0]),
        )
    return () if is_plain else (f"its rows are {quoted(rows)}",)


def stated_channel(provenance: dict[str, Any]) -> ChannelLike:
    """The channel that a file's design was made for, if the file says so in a form we know."""
    try:
        return as_channel(provenance["design"]["channel"])
    except (KeyError, TypeError, ValueError):
        return None
