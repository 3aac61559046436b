"""Which of a design's matrices is wanted, and which of the stored ones that is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from design.codes.construction.builder import Builder
from design.codes.construction.lifted import Shape
from design.codes.construction.lifting import LABELS, build, plan_shape
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_LENGTH, Size, checked_lengths
from design.runtime.seeds import check_seed
from design.workflows.designs.database import catalogue_names
from design.workflows.designs.references import origin_of
from results_db.records import DesignRecord, MatrixRecord
from results_db.store import Store
from search_spaces.arguments import whole_number
from search_spaces.errors import InputError, NotFoundError
from search_spaces.protograph import Protograph


@dataclass(frozen=True)
class Lifting:
    """Which matrix is wanted. What is None matches any stored matrix, and takes its default for a new one.

    `matrix` is the id of a stored one, or a prefix of it. `preferred` is the id of one to take if it matches.
    With `k`, `lifting_size`, `min_girth` or `lengths` the length is met exactly, and otherwise it is rounded. `lengths`
    ask for the mother of a nested code that has such members.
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
    lengths: Sequence[int] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.lengths is not None:
            lengths = checked_lengths(self.lengths)
            if self.length not in (None, lengths[-1]):
                raise InputError(f"length must be left out with lengths, or be the longest of them, not {self.length}")
            object.__setattr__(self, "lengths", lengths)
            object.__setattr__(self, "length", lengths[-1])

    @classmethod
    def of(cls, size: int | Size, construction: str | None, seed: int | None = None) -> "Lifting":
        return cls(**(vars(size) if isinstance(size, Size) else {"length": size}), construction=construction, seed=seed)

    @property
    def is_exact(self) -> bool:
        return (self.k, self.lifting_size, self.min_girth, self.lengths) != (None,) * 4

    @property
    def is_a_cut(self) -> bool:
        """Whether it asks for no more than cutting a given matrix can give."""
        return self == Lifting(self.length, k=self.k, lengths=self.lengths)

    def size(self, protograph: Protograph) -> int | Size:
        """What is left out of `k` and the length follows from the protograph's rate."""
        lengths = tuple(self.lengths) if self.lengths else None
        if self.k is not None:
            length = round(whole_number("k", self.k) / protograph.rate) if self.length is None else self.length
            return Size(length, self.k, self.lifting_size, self.min_girth, lengths)
        length = DEFAULT_LENGTH if self.length is None else self.length
        if not self.is_exact:
            return length
        return replace(Size.at_rate(length, protograph.rate, self.lifting_size, self.min_girth), lengths=lengths)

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
        return size.length if isinstance(size, Size) else shape.factor * protograph.sent_digits

    def check_decodable(self, protograph: Protograph, p: int, decoder: DecoderSpec) -> None:
        """Refuse a matrix that the decoder has no room for, before it is lifted."""
        factor = self.shape(protograph, p).factor
        sizes = (protograph.columns * factor, protograph.edges * factor, max(protograph.check_degrees))
        decoder.frames_at_once(protograph.order(p), *sizes)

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
        facts, made = matrix.report, matrix.settings
        return (
            matrix.id.startswith((self.matrix or "").lower())
            and all(getattr(self, name) in (None, made.get(name)) for name in ("construction", "labels", "seed", "k"))
            and self._admits_nesting(made)
            and self.lifting_size in (None, facts.get("circulant"))
            and (facts.get("girth") or math.inf) >= (self.min_girth or 0)
        )

    def _admits_nesting(self, made: dict[str, Any]) -> bool:
        """Only a design that was made as a nested code, and so has `weights`, means one without being asked."""
        if self.lengths:
            return "lengths" in made and made["lengths"][0] <= self.lengths[0]
        return "lengths" not in made or "weights" in made or bool(self.matrix)


def find_matrix(store: Store, design: DesignRecord, wanted: Lifting, reference: str) -> MatrixRecord | None:
    """The stored matrix that matches best. Of a nested code that is the mother, unless a length asks for a member."""
    stored = store.matrices.of_design(design.id)
    if mother := find_mother(store, design, wanted, reference):
        kin = (each for each in stored if mother.id in (each.id, each.settings.get("mother")))
        return next((each for each in kin if each.length == wanted.length), None)
    rounded = None if wanted.is_exact else wanted.sent_length(design.protograph, design.p)
    matches = [
        matrix
        for matrix in filter(wanted.admits, stored)
        if wanted.length in (None, matrix.length) or (matrix.length == rounded and "lengths" not in matrix.settings)
    ]
    if wanted.matrix is not None and len({matrix.id for matrix in matches}) != 1:
        raise NotFoundError(
            f"matrix must be the id of one stored matrix of design {design.id}, not {wanted.matrix[:80]!r}"
        )
    return _preferred(store, matches, wanted, reference)


def find_mother(store: Store, design: DesignRecord, wanted: Lifting, reference: str) -> MatrixRecord | None:
    """That of the stored nested code which has a member of the wanted length."""
    mothers = [
        each
        for each in filter(wanted.admits, store.matrices.of_design(design.id))
        if is_mother(each) and each.settings["lengths"][0] <= (wanted.length or 0) <= each.length
    ]
    return _preferred(store, mothers, wanted, reference)


def is_mother(matrix: MatrixRecord) -> bool:
    return "lengths" in matrix.settings and "mother" not in matrix.settings


def member_lengths(matrix: MatrixRecord) -> list[int]:
    """Those of its nested code up to its own length, or none if it belongs to no such code."""
    if "lengths" not in matrix.settings:
        return []
    return [*(each for each in matrix.settings["lengths"] if each < matrix.length), matrix.length]


def _preferred(store: Store, matches: list[MatrixRecord], wanted: Lifting, reference: str) -> MatrixRecord | None:
    """One that a study validated, else a simulated one, else the oldest.

    A catalogue name passes over the user's studies, so that it means the catalogue's matrix.
    """
    if len(matches) > 1:
        design = matches[0].design
        validated = [] if catalogue_names().get(reference) == design else _validated(store, design, reference)
        needs_counts = wanted.length is None or all(map(is_mother, matches))
        matches.sort(key=lambda matrix: needs_counts and not store.counts.of_matrix(matrix.id))
        matches.sort(key=lambda matrix: "mother" in matrix.settings)
        matches.sort(key=lambda matrix: [*validated, matrix.id].index(matrix.id))
        matches.sort(key=lambda matrix: matrix.id != wanted.preferred)
    return matches[0] if matches else None


def _validated(store: Store, identity: str, reference: str) -> list[str]:
    """The design's matrices that studies validated: first that of the study referred to, then the oldest."""
    studies = sorted(store.studies.all(), key=lambda study: study.name != reference)
    validations = [study.outcome.get("validation") for study in studies]
    return [each["matrix"] for each in validations if each and each["design"] == identity]
