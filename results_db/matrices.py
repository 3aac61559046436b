"""The lifted matrices of a store."""

from typing import Any

from sqlalchemy import Connection, Select, insert, select, union

from results_db.designs.collection import resolve
from results_db.designs.error_rates import refresh_proven_rates
from results_db.engine.database import Database
from results_db.records import MatrixRecord
from results_db.rows import Row, matrix_row, to_record
from results_db.tables import counts, designs, matrices
from results_db.values import text
from search_spaces.errors import NotFoundError


class Matrices:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, record: MatrixRecord) -> MatrixRecord:
        """Store a matrix beside its design's others, unless it is among them. Return it as it is stored."""
        row = matrix_row(record)
        same = select_matrices(data=True).where(
            designs.c.id == row["design"], matrices.c.fingerprint == row["fingerprint"], matrices.c.id == row["id"]
        )
        with self._database.writing() as connection:
            if write_matrix(connection, row):
                refresh_proven_rates(connection, [row["id"]])
            return to_record(MatrixRecord, connection.execute(same).mappings().one())

    def get(self, id: str) -> MatrixRecord:
        """The first stored matrix with this content hash, with its data."""
        chosen = select_matrices(data=True).where(matrices.c.id == text("matrix id", id)).limit(1)
        with self._database.reading() as connection:
            row = connection.execute(chosen).mappings().first()
        if row is None:
            raise NotFoundError(f"no matrix has the id {id!r}")
        return to_record(MatrixRecord, row)

    def ids_from(self, prefix: str) -> list[str]:
        """The ids that begin so, of stored matrices and of those from files that have counts."""
        start = text("matrix id", prefix).lower()
        holders = (matrices.c.id, counts.c.matrix)
        found = union(*(select(id).where(id.startswith(start, autoescape=True)) for id in holders))
        with self._database.reading() as connection:
            return sorted(connection.scalars(found))

    def of_design(self, design_id: str) -> list[MatrixRecord]:
        """A design's matrices in the order stored, without their data."""
        chosen = select_matrices(data=False).where(designs.c.id == text("design id", design_id))
        with self._database.reading() as connection:
            return [to_record(MatrixRecord, row) for row in connection.execute(chosen).mappings()]


def select_matrices(*, data: bool) -> Select[Any]:
    names = ("id", "length", "settings", "report", "version", "created", *(["data"] if data else []))
    chosen = select(designs.c.id.label("design"), *matrices.c[names])
    return chosen.join_from(matrices, designs).order_by(matrices.c.number)


def write_matrix(connection: Connection, row: Row) -> bool:
    """Insert a row unless its design has the same content under the same settings. Say if it was new."""
    numbered = row | {"design": resolve(connection, row["design"])}
    same = select(matrices.c.number).filter_by(**{key: numbered[key] for key in ("design", "fingerprint", "id")})
    if connection.scalar(same) is not None:
        return False
    connection.execute(insert(matrices), numbered)
    return True
