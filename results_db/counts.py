"""The simulation counts of a store."""

from collections.abc import Iterable

from sqlalchemy import Connection, delete, insert, select

from results_db.designs.error_rates import refresh_proven_rates
from results_db.engine.database import Database
from results_db.records import CountRecord
from results_db.rows import Row, count_row, to_record
from results_db.tables import counts
from results_db.values import batches, text


class Counts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def save(self, record: CountRecord) -> None:
        """Keep the record, unless one of its stream has as many frames."""
        row = count_row(record)
        with self._database.writing() as connection:
            if write_counts(connection, [row]):
                refresh_proven_rates(connection, [record.matrix])

    def of_matrix(self, matrix_id: str) -> list[CountRecord]:
        """One record for each stream, by rising channel parameter and seed."""
        chosen = select(counts).where(counts.c.matrix == text("matrix id", matrix_id))
        with self._database.reading() as connection:
            rows = connection.execute(chosen.order_by(counts.c.at, counts.c.seed, counts.c.stream))
            return [to_record(CountRecord, row) for row in rows.mappings()]


def write_counts(connection: Connection, rows: Iterable[Row]) -> int:
    """Keep the longest record of each stream, and count the streams that are new or longer."""
    longest = {row["stream"]: row for row in sorted(rows, key=lambda row: row["frames"])}
    changed = 0
    for streams in batches(longest):
        found = connection.execute(select(counts.c.stream, counts.c.frames).where(counts.c.stream.in_(streams)))
        stored = {row.stream: row.frames for row in found}
        if longer := [stream for stream in streams if longest[stream]["frames"] > stored.get(stream, -1)]:
            connection.execute(delete(counts).where(counts.c.stream.in_(longer)))
            connection.execute(insert(counts), [longest[stream] for stream in longer])
            changed += len(longer)
    return changed
