"""A design's parity-check matrices. Each is lifted once and stored, so what was simulated is what is exported."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from fractions import Fraction
from typing import Any

from design.codes.analysis.report import report
from design.codes.construction.builder import Builder
from design.codes.construction.lifted import lifted_columns
from design.codes.construction.lifting import lifted_from
from design.codes.construction.nesting import member
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.version import __version__
from design.workflows.designs.database import Database, holding, owning
from design.workflows.designs.keeping import kept
from design.workflows.designs.references import DesignLike, origin_of
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json, written_protograph
from design.workflows.matrices.wanted import Lifting, find_matrix, find_mother
from results_db.records import DesignRecord, MatrixRecord
from results_db.store import Store
from search_spaces.errors import InputError
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph

_NEAR_LENGTH = 1.5


def matrix_record(design: str, matrix: ParityCheckMatrix, settings: dict[str, Any]) -> MatrixRecord:
    facts = (settings, asdict(report(matrix)), __version__, matrix.to_bytes())
    return MatrixRecord(matrix.digest, design, matrix.sent_length, *facts)


def lifting_record(design: str, builder: Builder, settings: dict[str, Any]) -> MatrixRecord:
    """One of an exact size also has `k`, `dual_diagonal` and its `protograph`, which the matrix no longer shows.

    A mother has its members' `lengths`.
    """
    if builder.size:
        exact = {"k": builder.size.k, "dual_diagonal": bool(builder.third_edge)}
        settings = settings | exact | {"protograph": to_json(builder.protograph)}
        settings |= {"lengths": list(builder.size.lengths)} if builder.size.lengths else {}
    return matrix_record(design, builder.finished(), settings)


def member_record(store: Store, mother: MatrixRecord, length: int) -> MatrixRecord:
    """It has the settings of its stored `mother`, and names that."""
    matrix = member(ParityCheckMatrix.from_bytes(store.matrices.get(mother.id).data), length)
    return matrix_record(mother.design, matrix, mother.settings | {"mother": mother.id})


def _build(design: DesignRecord | Design, wanted: Lifting, marks: dict[str, Any]) -> MatrixRecord:
    return lifting_record(design.id, wanted.build(design.protograph, design.p), wanted.settings() | marks)


def _check_in_range(store: Store, design: DesignRecord, wanted: Lifting) -> None:
    """A new lifting of a design that was made as a nested code would have the mother's rate, and not its k."""
    made = next((each.settings for each in store.matrices.of_design(design.id) if "weights" in each.settings), None)
    if made and wanted.length and not (wanted.k or wanted.lengths):
        raise InputError(
            f"length must be from {made['lengths'][0]:,} to {made['lengths'][-1]:,}, with the construction "
            f"{made['construction']} as stored, for a member of this nested code; with k, the design is lifted anew"
        )


def _with_its_core(store: Store, design: DesignRecord, wanted: Lifting) -> Lifting:
    """A design that was made for a dual diagonal keeps that at every length, although the length is rounded."""
    first = next(iter(store.matrices.of_design(design.id)), None)
    if wanted.is_exact or not (design.family == "raptor" or (first and first.settings.get("dual_diagonal"))):
        return wanted
    length = wanted.sent_length(design.protograph, design.p)
    return replace(wanted, length=length, k=int(length * design.protograph.rate))


def new_matrix(
    store: Store, design: DesignRecord | Design, wanted: Lifting, progress: Progress, **marks: Any
) -> MatrixRecord:
    """Lift and store, whatever is stored already. The `marks` join its settings."""
    store.check_writable()
    with store.uses.begin() as use:
        use.design(design.id)
        (record,) = Pool(1).map(_build, [(design, wanted, marks)], watch=watching(progress, "lifting"))
        return store.matrices.add(record)


@contextmanager
def in_use(store: Store, matrix: ParityCheckMatrix, stored: MatrixRecord | None) -> Iterator[None]:
    """Keep a matrix's counts from being deleted, and likewise the stored matrix that it is or is punctured from."""
    store.check_writable()
    with store.uses.begin() as use:
        use.matrix(matrix.digest)
        if stored:
            use.design(stored.design)
            use.matrix(stored.id)
            store.matrices.get(stored.id)  # it may have gone since it was read
        yield


def stored_matrix(
    reference: str, wanted: Lifting, db: Database, progress: Progress = SILENT, default_seed: int = 0
) -> tuple[DesignRecord, MatrixRecord, ParityCheckMatrix]:
    """The matrix that matches. If there is none, it is first lifted or cut from its mother, and stored.

    The design comes with its rows and columns in the matrix's order, since a study or another database may
    have lifted it in another order than the stored one.
    """
    with holding(reference, db) as (store, design):
        record = find_matrix(store, design, wanted, reference)
        data = store.matrices.get(record.id).data if record else b""
    if record is None:
        with owning(reference, db) as (store, design):
            if wanted.length and (mother := find_mother(store, design, wanted, reference)):
                record = store.matrices.add(member_record(store, mother, wanted.length))
            else:
                _check_in_range(store, design, wanted)
                seeded = replace(wanted, seed=wanted.settings(default_seed)["seed"])
                record = new_matrix(store, design, _with_its_core(store, design, seeded), progress)
            data = record.data
    note_rounding(wanted.length, record.length, progress)
    matrix = ParityCheckMatrix.from_bytes(data)
    written = record.settings.get("protograph")
    protograph = written_protograph(written) if written else lifted_from(matrix, design.protograph.columns)
    return replace(design, protograph=protograph), record, matrix


def note_if_untried(reference: str, matrix: MatrixRecord, db: Database, progress: Progress) -> None:
    """A design that is good at one length can have a high floor, or a late waterfall, at another."""
    with holding(reference, db) as (store, design):
        simulated = [each for each in store.matrices.of_design(design.id) if store.counts.of_matrix(each.id)]
    length, tried = matrix.length, {each.length for each in simulated}
    chosen = next((each for each in simulated if each.settings.get("repairs")), None)
    if "mother" in matrix.settings and tried and length not in tried:
        progress.note(f"this member was not simulated, unlike those of length {', '.join(map(str, sorted(tried)))}")
    elif not any(1 / _NEAR_LENGTH <= length / each <= _NEAR_LENGTH for each in tried):
        known = f"was simulated only at length {', '.join(map(str, sorted(tried)))}" if tried else "was never simulated"
        progress.note(
            f"this design {known}, so its error rate at {length} is not known: simulate it, or design for this "
            f"length (optimize --length {length})"
        )
    elif chosen and all(each.id != matrix.id for each in simulated):
        progress.note(
            f"this lifting was neither repaired nor simulated, unlike the one of length {chosen.length} that a study "
            f"chose (--matrix {chosen.id[:8]})"
        )


def note_rounding(wanted: int | None, length: int, progress: Progress) -> None:
    if wanted not in (None, length):
        progress.note(f"length {wanted} does not fit this protograph: rounded to {length} (--k cuts it exactly)")


def check_blocks(matrix: ParityCheckMatrix, protograph: Protograph, demand: str, *, is_nested: bool = False) -> None:
    """Refuse a matrix whose columns no longer fall into the protograph's blocks."""
    if is_nested:
        raise InputError(f"{demand} for a nested code: a length chooses its member")
    factor = matrix.length // protograph.columns
    whole = (protograph.checks, protograph.columns, protograph.sent_digits)
    if (*matrix.shape, matrix.sent_length) != tuple(factor * each for each in whole):
        raise InputError(f"{demand} for a matrix that is cut to size: choose a length that fits, or export it first")


def punctured_to_rate(
    protograph: Protograph, matrix: ParityCheckMatrix, rate: Fraction, *, is_nested: bool = False
) -> ParityCheckMatrix:
    """With all its columns. A nested code's last ones are punctured, and another's as merging its checks would."""
    if is_nested:
        unsent = matrix.sent[Size(matrix.sent.size, matrix.reduced.length - matrix.checks).length_at(rate) :]
        return matrix.with_punctured([*matrix.punctured, *unsent])
    check_blocks(matrix, protograph, "rate must be the design's own")
    hidden = protograph.punctured + puncturing_pattern(protograph, rate)
    return matrix.with_punctured(lifted_columns(hidden, matrix.length // protograph.columns))


def parity_check_matrix(
    reference: DesignLike,
    *,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    seed: int | None = None,
    matrix: str | None = None,
    k: int | None = None,
    lifting_size: int | None = None,
    min_girth: int | None = None,
    db: Database = None,
    progress: Progress = SILENT,
) -> ParityCheckMatrix:
    """A design's `ParityCheckMatrix`: the stored one that matches, or else a new lifting, which is then stored.

    Args:
        seed: The seed of the lifting. Default: as stored, else 0.

    Example:
        >>> import zpdesign
        >>> zpdesign.parity_check_matrix("paper-ira-p7-r12", length=400).shape
        (200, 400)
    """
    lifting = Lifting(length, construction, labels, seed, matrix, k=k, lifting_size=lifting_size, min_girth=min_girth)
    return stored_matrix(kept(reference, db, progress), lifting.meant_by(reference), db, progress)[2]


def as_matrix(code: ParityCheckMatrix | DesignLike) -> ParityCheckMatrix:
    return code if isinstance(code, ParityCheckMatrix) else parity_check_matrix(code, db=origin_of(code).db)
