"""A design's parity-check matrices. Each is lifted once and stored, so what was simulated is what is exported."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

from design.codes.analysis.report import report
from design.codes.construction.builder import Builder
from design.codes.construction.lifted import Shape, lifted_columns
from design.codes.construction.lifting import LABELS, build, lifted_from, plan_shape
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_LENGTH, Size
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.runtime.seeds import check_seed
from design.version import __version__
from design.workflows.designs.database import Database, catalogue_names, holding, owning
from design.workflows.designs.keeping import kept
from design.workflows.designs.references import DesignLike, origin_of
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json, written_protograph
from results_db.records import DesignRecord, MatrixRecord
from results_db.store import Store
from search_spaces.arguments import whole_number
from search_spaces.errors import InputError, NotFoundError
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph

_NEAR_LENGTH = 1.5


@dataclass(frozen=True)
class Lifting:
    """Which matrix is wanted. What is None matches any stored matrix, and takes its default for a new one.

    `matrix` is the id of a stored one, or a prefix of it. `preferred` is the id of one to take if it matches.
    With `k`, `lifting_size` or `min_girth` the length is met exactly, and otherwise it is rounded.
    """

    length: int | None = None
    construction: str | None = None
    labels: str | None = None
    seed: int | None = None
    matrix: str | None = None
    preferred: str | None = field(default=None, compare=False)
    k: int | None = field(default=None, kw_only=True)
    lifting_size: int | None = field(default=None, kw_only=True)
    min_girth: int | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, size: int | Size, construction: str | None, seed: int | None = None) -> "Lifting":
        return cls(**(vars(size) if isinstance(size, Size) else {"length": size}), construction=construction, seed=seed)

    @property
    def is_exact(self) -> bool:
        return (self.k, self.lifting_size, self.min_girth) != (None, None, None)

    @property
    def is_a_cut(self) -> bool:
        """Whether it asks for no more than cutting a given matrix can give."""
        return self == Lifting(self.length, k=self.k)

    def size(self, protograph: Protograph) -> int | Size:
        """What is left out of `k` and the length follows from the protograph's rate."""
        if self.k is not None:
            length = round(whole_number("k", self.k) / protograph.rate) if self.length is None else self.length
            return Size(length, self.k, self.lifting_size, self.min_girth)
        length = DEFAULT_LENGTH if self.length is None else self.length
        return Size.at_rate(length, protograph.rate, self.lifting_size, self.min_girth) if self.is_exact else length

    def meant_by(self, reference: object) -> "Lifting":
        """Where nothing else is asked, a result such as a study's winner means its own matrix."""
        origin = origin_of(reference)
        return replace(
            self,
            length=origin.length if self.length is None and not (self.matrix or self.k) else self.length,
            preferred=origin.matrix,
        )

    def shape(self, protograph: Protograph, p: int) -> Shape:
        if self.labels not in (None, *LABELS):
            raise InputError(f"labels must be optimised or random, not {self.labels!r}")
        check_seed(self.seed or 0)
        return plan_shape(protograph, p, self.size(protograph), self.settings()["construction"])

    def sent_length(self, protograph: Protograph, p: int) -> int:
        """What the length is rounded to, if it is."""
        size, shape = self.size(protograph), self.shape(protograph, p)
        return size.length if isinstance(size, Size) else shape.factor * protograph.sent_columns

    def check_decodable(self, protograph: Protograph, p: int, decoder: DecoderSpec) -> None:
        """Refuse a matrix that the decoder has no room for, before it is lifted."""
        factor = self.shape(protograph, p).factor
        decoder.frames_at_once(p, protograph.columns * factor, protograph.edges * factor, max(protograph.check_degrees))

    def settings(self, default_seed: int = 0) -> dict[str, Any]:
        """How a new matrix is made."""
        seed = default_seed if self.seed is None else self.seed
        construction = self.construction or ("qc" if self.lifting_size else "peg")
        return {"construction": construction, "labels": self.labels or "optimised", "seed": seed}

    def build(self, protograph: Protograph, p: int) -> Builder:
        return build(protograph, p, self.size(protograph), **self.settings())

    def lift(self, protograph: Protograph, p: int) -> ParityCheckMatrix:
        return self.build(protograph, p).finished()

    def admits(self, matrix: MatrixRecord) -> bool:
        """Whether a stored matrix has all that is asked for, apart from the length."""
        facts = matrix.report
        return (
            matrix.id.startswith((self.matrix or "").lower())
            and all(getattr(self, name, None) in (None, value) for name, value in matrix.settings.items())
            and (self.k is None or ("k" in matrix.settings))
            and self.lifting_size in (None, facts.get("circulant"))
            and (facts.get("girth") or math.inf) >= (self.min_girth or 0)
        )


def find_matrix(store: Store, design: DesignRecord, wanted: Lifting, reference: str) -> MatrixRecord | None:
    """Of the stored matrices that match: one that a study validated, else a simulated one, else the oldest.

    A catalogue name passes over the user's studies, so that it means the catalogue's matrix.
    """
    lengths = [wanted.length]
    if not wanted.is_exact:
        lengths.append(wanted.sent_length(design.protograph, design.p))
    matches = [
        matrix
        for matrix in store.matrices.of_design(design.id)
        if (wanted.length is None or matrix.length in lengths) and wanted.admits(matrix)
    ]
    if wanted.matrix is not None and len({matrix.id for matrix in matches}) != 1:
        raise NotFoundError(
            f"matrix must be the id of one stored matrix of design {design.id}, not {wanted.matrix[:80]!r}"
        )
    if len(matches) > 1:
        validated = [] if catalogue_names().get(reference) == design.id else _validated(store, design.id, reference)
        matches.sort(key=lambda matrix: wanted.length is None and not store.counts.of_matrix(matrix.id))
        matches.sort(key=lambda matrix: [*validated, matrix.id].index(matrix.id))
        matches.sort(key=lambda matrix: matrix.id != wanted.preferred)
    return matches[0] if matches else None


def _validated(store: Store, identity: str, reference: str) -> list[str]:
    """The design's matrices that studies validated: first that of the study referred to, then the oldest."""
    studies = sorted(store.studies.all(), key=lambda study: study.name != reference)
    validations = [study.outcome.get("validation") for study in studies]
    return [each["matrix"] for each in validations if each and each["design"] == identity]


def matrix_record(design: str, matrix: ParityCheckMatrix, settings: dict[str, Any]) -> MatrixRecord:
    facts = (settings, asdict(report(matrix)), __version__, matrix.to_bytes())
    return MatrixRecord(matrix.digest, design, matrix.sent_length, *facts)


def lifting_record(design: str, builder: Builder, settings: dict[str, Any]) -> MatrixRecord:
    """One of an exact size also has `k`, `dual_diagonal` and its `protograph`, which the matrix no longer shows."""
    if builder.size:
        exact = {"k": builder.size.k, "dual_diagonal": bool(builder.third_edge)}
        settings = settings | exact | {"protograph": to_json(builder.protograph)}
    return matrix_record(design, builder.finished(), settings)


def _build(design: DesignRecord | Design, wanted: Lifting) -> MatrixRecord:
    return lifting_record(design.id, wanted.build(design.protograph, design.p), wanted.settings())


def _with_its_core(store: Store, design: DesignRecord, wanted: Lifting) -> Lifting:
    """A design that was made for a dual diagonal keeps that at every length, although the length is rounded."""
    first = next(iter(store.matrices.of_design(design.id)), None)
    if wanted.is_exact or not (design.family == "raptor" or (first and first.settings.get("dual_diagonal"))):
        return wanted
    length = wanted.sent_length(design.protograph, design.p)
    return replace(wanted, length=length, k=int(length * design.protograph.rate))


def new_matrix(store: Store, design: DesignRecord | Design, wanted: Lifting, progress: Progress) -> MatrixRecord:
    """Lift and store, whatever is stored already."""
    store.check_writable()
    with store.uses.begin() as use:
        use.design(design.id)
        return store.matrices.add(Pool(1).map(_build, [(design, wanted)], watch=watching(progress, "lifting"))[0])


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
    """The matrix that matches, lifted and stored first if there is none.

    The design comes with its rows and columns in the matrix's order, since a study or another database may
    have lifted it in another order than the stored one.
    """
    with holding(reference, db) as (store, design):
        record = find_matrix(store, design, wanted, reference)
        data = store.matrices.get(record.id).data if record else b""
    if record is None:
        with owning(reference, db) as (store, design):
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
    if not any(1 / _NEAR_LENGTH <= length / each <= _NEAR_LENGTH for each in tried):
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


def check_blocks(matrix: ParityCheckMatrix, protograph: Protograph, demand: str) -> None:
    """Refuse a matrix that was cut to size, whose columns no longer fall into the protograph's blocks."""
    factor = matrix.length // protograph.columns
    whole = (protograph.checks, protograph.columns, protograph.sent_columns)
    if (*matrix.shape, matrix.sent_length) != tuple(factor * each for each in whole):
        raise InputError(f"{demand} for a matrix that is cut to size: choose a length that fits, or export it first")


def member_matrix(protograph: Protograph, matrix: ParityCheckMatrix, rate: Fraction) -> ParityCheckMatrix:
    """The mother matrix, punctured up to a higher rate."""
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
