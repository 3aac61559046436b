"""A design's parity-check matrices. Each is lifted once and stored, so what was simulated is what is exported."""

from dataclasses import asdict, dataclass
from fractions import Fraction

from design.codes.lifting import LABELS, lift, lifted_columns, plan_shape
from design.codes.matrix import ParityCheckMatrix
from design.codes.report import report
from design.runtime.parallel import Pool
from design.runtime.seeds import check_seed
from design.version import __version__
from design.workflows.database import Database, holding, owning
from design.workflows.progress import SILENT, Progress
from results_db.records import DesignRecord, MatrixRecord
from results_db.store import Store
from search_spaces.errors import InputError
from search_spaces.merging import puncturing_pattern

DEFAULT_LENGTH = 4800


@dataclass(frozen=True)
class Lifting:
    """Which matrix is wanted. What is None matches any stored matrix, and takes its default for a new one."""

    length: int | None = None
    construction: str | None = None
    labels: str | None = None
    seed: int | None = None

    def sent_length(self, design: DesignRecord) -> int:
        if self.labels not in (None, *LABELS):
            raise InputError(f"labels must be optimised or random, not {self.labels!r}")
        check_seed(self.seed or 0)
        length = DEFAULT_LENGTH if self.length is None else self.length
        return (
            plan_shape(design.protograph, design.p, length, self.construction or "peg").factor
            * design.protograph.sent_columns
        )


def find_matrix(store: Store, design: DesignRecord, wanted: Lifting) -> MatrixRecord | None:
    """The oldest stored matrix that matches; with no length given, the oldest that was simulated."""
    lengths = (wanted.length, wanted.sent_length(design))
    matches = [
        matrix
        for matrix in store.matrices.of_design(design.id)
        if (wanted.length is None or matrix.length in lengths)
        and all(getattr(wanted, name) in (None, value) for name, value in matrix.settings.items())
    ]
    if wanted.length is None:
        matches.sort(key=lambda matrix: not store.counts.of_matrix(matrix.id))
    return matches[0] if matches else None


def _build(design: DesignRecord, length: int, construction: str, labels: str, seed: int) -> MatrixRecord:
    matrix = lift(design.protograph, design.p, length, construction, labels, seed)
    settings = {"construction": construction, "labels": labels, "seed": seed}
    return MatrixRecord(
        matrix.digest,
        design.id,
        matrix.sent_length,
        settings,
        asdict(report(matrix)),
        __version__,
        matrix.to_bytes(),
    )


def stored_matrix(
    reference: str, wanted: Lifting, db: Database, progress: Progress = SILENT, default_seed: int = 0
) -> tuple[DesignRecord, MatrixRecord, ParityCheckMatrix]:
    """The matrix that matches, lifted and stored first if there is none."""
    with holding(reference, db) as (store, design):
        record = find_matrix(store, design, wanted)
        data = store.matrices.get(record.id).data if record else b""
    if record is None:
        with owning(reference, db) as (store, design):
            store.check_writable()
            progress.step("lifting")
            seed = default_seed if wanted.seed is None else wanted.seed
            task = (
                design,
                wanted.length or DEFAULT_LENGTH,
                wanted.construction or "peg",
                wanted.labels or "optimised",
                seed,
            )
            record = store.matrices.add(Pool(1).map(_build, [task])[0])
            data = store.matrices.get(record.id).data
    if wanted.length not in (None, record.length):
        progress.note(f"length {wanted.length} does not fit this protograph: rounded to {record.length}")
    return design, record, ParityCheckMatrix.from_bytes(data)


def member_matrix(design: DesignRecord, matrix: ParityCheckMatrix, rate: Fraction) -> ParityCheckMatrix:
    """The mother matrix, punctured up to a higher rate."""
    hidden = design.protograph.punctured + puncturing_pattern(design.protograph, rate)
    return matrix.with_punctured(lifted_columns(hidden, matrix.length // design.protograph.columns))


def parity_check_matrix(
    reference: str,
    *,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    seed: int | None = None,
    db: Database = None,
    progress: Progress = SILENT,
) -> ParityCheckMatrix:
    """A design's matrix with about `length` sent symbols: the stored one, or else a new one, which is stored.

    `construction` is `peg` (the default), `qc` or `random`; `labels` is `optimised` (the default) or `random`.
    """
    return stored_matrix(reference, Lifting(length, construction, labels, seed), db, progress)[2]
