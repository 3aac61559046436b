"""What an argument such as `--rival` stands for: a file, a design, one stored matrix, or a base matrix."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import Field

from design.channels.registry import ChannelLike
from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, OtherFieldError
from design.formats.reading import how_read, parse_code, read_code
from design.formats.request import Reading, checked_columns
from design.runtime.progress import SILENT, Progress
from design.text.numbers import ColumnList, parse_columns
from design.text.settings import TypedModel
from design.text.showing import Result
from design.workflows.comparing.rival import Rival, decoded
from design.workflows.designs.database import Database, catalogue_store, holding, opened_or_empty
from design.workflows.designs.keeping import kept
from design.workflows.designs.sources import BaseLike, is_file, resolve_base, stated_channel
from design.workflows.designs.titles import title_of
from design.workflows.designs.views import design_view
from design.workflows.matrices.stored import member_record
from design.workflows.matrices.wanted import Lifting, find_matrix, find_mother
from results_db.records import DesignRecord, MatrixRecord
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError

CodeLike = BaseLike | ParityCheckMatrix | dict[str, Any]

_LEAST_ID = 6  # characters of a matrix's id


class CodeSource(TypedModel):
    """A code with its own name and way of reading. It has a `source`, or the `content` of a file as base64."""

    source: str | None = Field(None, description="A design, a stored matrix's id or a typed base matrix.")
    content: str | None = Field(None, description="A file's bytes in base64.")
    name: str | None = Field(None, min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]*$")
    puncture: list[int] | str | None = Field(None, description="Columns that are not sent, counting from 1.")
    read_as: str | None = Field(None, alias="as")
    circulant: int | None = None
    transpose: bool | None = None
    scale_from: int | None = None
    q: int | None = Field(None, description="The order of the field, where the code does not state it.")
    exponents: bool | None = Field(None, description="Whether labels over GF(p^m) are exponents of x.")
    polynomial: int | str | None = Field(None, description='That of a file over GF(p^m), such as "x^6+x+1".')

    def reading(self, usual: Reading) -> Reading:
        own = self.model_dump(exclude={"source", "content", "name"}, exclude_none=True)
        if isinstance(columns := own.get("puncture"), str):
            own["puncture"] = parse_columns(columns)
        elif columns is not None:
            own["puncture"] = ColumnList(column - 1 for column in checked_columns(columns))
        return replace(usual, **own)


@dataclass(frozen=True)
class Found:
    """`design` is the stored design that the code is or was lifted from. `p` and `channel` are those that it states."""

    rival: Rival
    p: int | None = None
    channel: ChannelLike = None
    design: str | None = None


@dataclass(frozen=True)
class Finder:
    """`reading` applies to files. With `files` off, no path is opened."""

    db: Database = None
    reading: Reading = field(default_factory=Reading)
    files: bool = True
    progress: Progress = SILENT

    def find(self, source: Any, length: int | None = None) -> Found:
        """A design comes with its matrix of this length if it has one, or with no length, with its usual one."""
        if isinstance(source, dict):
            return self._described(source, length)
        if isinstance(source, ParityCheckMatrix):
            return Found(Rival(f"matrix {source.digest[:6]}", matrix=source), source.p)
        if isinstance(source, Result):
            return self._stored(kept(source, self.db, self.progress), Lifting(length).meant_by(source))
        if self.files and is_file(source):
            return _of_file(Path(source).name, self._read(str(source), partial(read_code, source), self.reading))
        if isinstance(source, str):
            try:
                return self._stored(source, Lifting(length))
            except NotFoundError:
                pass
        asked = Reading(self.reading.p, q=self.reading.q) if self.reading.q else None
        base = resolve_base(source, asked, db=self.db, files=False, progress=self.progress)
        return Found(Rival(f"base matrix {str(base.protograph)[:40]}", base.protograph), base.p)

    def _read(self, name: str, read: Callable[[Reading], CodeFile], reading: Reading) -> CodeFile:
        """Codes over several fields may meet. So q is only for a file that states none, and has labels for it."""
        reading, code = replace(reading, purpose="simulation"), None
        if reading.q:
            with suppress(OtherFieldError):
                code = read(reading)
        if code is None or (code.matrix and code.matrix.labels.max(initial=1) == 1):
            code = read(replace(reading, q=None))
        self.progress.note(f"{name} {how_read(code, reading.purpose)}")
        return code

    def _described(self, written: dict[str, Any], length: int | None) -> Found:
        if written.keys() & {"matrix", "base"}:
            rival = Rival.from_setting(written)
            return Found(rival, rival.matrix.p if rival.matrix else None)
        given = CodeSource.parse(written)
        if (given.source is None) == (given.content is None):
            raise InputError("a code must have either `source` or `content`")
        reading = given.reading(self.reading)
        if given.content is None:
            found = replace(self, reading=reading).find(given.source, length)
        else:
            name = given.name or "the uploaded code"
            try:
                code = self._read(name, partial(parse_code, decoded(given.content, "content")), reading)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            found = _of_file(name, code)
        return replace(found, rival=replace(found.rival, name=given.name or found.rival.name))

    def _stored(self, reference: str, wanted: Lifting) -> Found:
        try:
            with holding(reference, self.db) as (store, design):
                record = find_matrix(store, design, wanted, reference)
                if not record and wanted.length and (mother := find_mother(store, design, wanted, reference)):
                    record = member_record(store, mother, wanted.length)
                return _of_design(store, design, record)
        except NotFoundError:
            if found := self._stored_matrix(reference):
                return found
            raise

    def _stored_matrix(self, prefix: str) -> Found | None:
        if len(prefix) < _LEAST_ID or not prefix.isalnum():
            return None
        with opened_or_empty(self.db) as own:
            for store in (own, catalogue_store()):
                if len(ids := store.matrices.ids_from(prefix)) == 1:
                    record = store.matrices.get(ids[0])
                    found = _of_design(store, store.designs.get(record.design), record)
                    return replace(found, rival=replace(found.rival, name=f"{found.rival.name} ({record.id[:6]})"))
        return None


def _of_file(name: str, code: CodeFile) -> Found:
    rival = Rival(name, None if code.matrix else code.protograph, code.matrix)
    return Found(rival, code.p, stated_channel(code.provenance))


def _of_design(store: Store, design: DesignRecord, record: MatrixRecord | None) -> Found:
    rival = Rival(title_of(design_view(design)), design.protograph)
    if record:
        matrix = ParityCheckMatrix.from_bytes(record.data or store.matrices.get(record.id).data)
        rival = replace(rival, matrix=matrix, lifting=record.settings)
    return Found(rival, design.p, design.channel, design.id)
