"""Telling a user's own matrices and counts from copies of those that come with the program."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from results_db.records import CountRecord
from results_db.rows import count_row
from results_db.store import Store


@dataclass(frozen=True)
class Shipped:
    """What the `catalogue` has stays in view whatever a user deletes."""

    catalogue: Store

    def has_matrix(self, design_id: str, matrix_id: str) -> bool:
        return any(each.id == matrix_id for each in self.catalogue.matrices.of_design(design_id))

    def starts_of(self, records: Iterable[CountRecord]) -> dict[str, CountRecord]:
        """The catalogue's records of the same streams, by stream. A user's record continues such a one."""
        streams = {_stream(record): record for record in records}
        matrices = {record.matrix for record in streams.values()}
        shipped = {_stream(each): each for matrix in matrices for each in self.catalogue.counts.of_matrix(matrix)}
        return {stream: record for stream, record in shipped.items() if stream in streams}

    def own(self, records: Iterable[CountRecord]) -> list[CountRecord]:
        """The records that have frames beyond the catalogue's. Their `frames` count only those."""
        records = list(records)
        starts = {stream: start.frames for stream, start in self.starts_of(records).items()}
        beyond = [replace(each, frames=each.frames - starts.get(_stream(each), 0)) for each in records]
        return [each for each in beyond if each.frames > 0]


def _stream(record: CountRecord) -> str:
    return count_row(record)["stream"]
