"""A code that a user gives to be compared with, in a form that names no file and no database."""

import base64
import binascii
import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from design.codes.construction.cutting import cut
from design.codes.construction.encoder import dimension
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from design.text.settings import TypedModel
from design.workflows.comparing.verdict import NEAR_RATE
from design.workflows.json_form import to_json, written_protograph
from design.workflows.matrices.wanted import Lifting
from search_spaces.errors import InputError
from search_spaces.field import field_name
from search_spaces.protograph import Protograph

_MOST_CUT = 0.1
"""Of the length. A code that must lose more of its parity, without losing those checks, is no longer its maker's."""


def decoded(text: Any, name: str) -> bytes:
    try:
        return base64.b64decode(text, validate=True)
    except (binascii.Error, TypeError, ValueError):
        raise InputError(f"{name} must be base64 text") from None


class _StoredLifting(TypedModel):
    """The settings of a stored matrix."""

    construction: Literal["peg", "qc", "random"]
    labels: Literal["optimised", "random"]
    seed: int
    repairs: int | None = None
    k: int | None = None
    dual_diagonal: bool | None = None
    protograph: dict[str, list[Any] | int] | None = None
    lengths: list[int] | None = None
    weights: list[float] | None = None
    mother: str | None = None


@dataclass(frozen=True)
class Rival:
    """A matrix, a protograph or both. `lifting` has the settings of a stored matrix of that protograph."""

    name: str
    protograph: Protograph | None = None
    matrix: ParityCheckMatrix | None = None
    lifting: dict[str, Any] | None = None
    is_start: bool = False

    @property
    def is_a_file(self) -> bool:
        """Whether its matrix belongs to no design."""
        return bool(self.matrix and not self.lifting)

    @property
    def digits(self) -> int:
        code = self.matrix or self.protograph
        return code.digits if code else 1

    def has_about(self, rate: Fraction) -> bool:
        """Whether its protograph can be cut to this rate without losing much."""
        return bool(self.protograph and abs(self.protograph.rate - rate) <= _MOST_CUT / 2)

    def setting(self) -> dict[str, Any]:
        """As a study stores it."""
        matrix = self.matrix and base64.b64encode(self.matrix.to_bytes()).decode()
        facts = {"matrix": matrix, "lifting": self.lifting, "is_start": self.is_start}
        return (
            {"name": self.name} | (to_json(self.protograph) or {}) | {key: each for key, each in facts.items() if each}
        )

    @classmethod
    def from_setting(cls, written: dict[str, Any]) -> "Rival":
        matrix = ParityCheckMatrix.from_bytes(decoded(written["matrix"], "matrix")) if "matrix" in written else None
        protograph = written_protograph(written, "rival") if "base" in written or not matrix else None
        lifting = None
        if matrix and protograph and isinstance(written.get("lifting"), dict):
            lifting = _StoredLifting.parse(written["lifting"]).model_dump(exclude_none=True)
        is_start = bool(protograph and written.get("is_start"))
        return cls(str(written.get("name", "the rival")), protograph, matrix, lifting, is_start)

    def at(self, p: int, size: Size, construction: str | None) -> "Rival":
        """With the matrix that competes at this size, or with none if its protograph is to be lifted."""
        if self.matrix and self.lifting:
            has_size = (self.matrix.p, self.matrix.sent_length, dimension(self.matrix)) == (p, size.length, size.k)
            if has_size and self.lifting.get("lengths", [size.length])[0] <= size.member_lengths[0]:
                return self
        elif self.matrix:
            try:
                return replace(self, matrix=_fitted(self.matrix, p, size))
            except InputError:
                if not self.is_start:
                    raise
        assert self.protograph
        if not (self.has_about(size.rate) or (size.lengths and self.protograph.rate < size.rate)):
            raise InputError(f"its rate is {self.protograph.rate}, which is far from {size.rate}")
        fair_size(self.protograph, p, size, construction)
        return replace(self, matrix=None, lifting=None)


def named_apart(rivals: Iterable[Rival], taken: Iterable[str] = ()) -> dict[str, Rival]:
    """By name. One that comes up again gets a number."""
    named, used = {}, set(taken)
    for rival in rivals:
        names = itertools.chain([rival.name], (f"{rival.name} ({number})" for number in itertools.count(2)))
        used.add(name := next(each for each in names if each not in used))
        named[name] = rival
    return named


def _shape(protograph: Protograph) -> tuple[int, int, int]:
    return protograph.checks, protograph.columns, len(protograph.punctured)


def fair_size(protograph: Protograph, p: int, size: Size, construction: str | None) -> Size:
    """A rival is spared the girth, and the circulant size too unless that costs it nothing."""
    free, held = Size(size.length, size.k, lengths=size.lengths), replace(size, min_girth=None)
    try:
        Lifting.of(held, construction).shape(protograph, p)
    except InputError:
        held = free
    chosen = held if held.waste(*_shape(protograph)) <= free.waste(*_shape(protograph)) else free
    Lifting.of(chosen, construction).shape(protograph, p)
    return chosen


def _fitted(matrix: ParityCheckMatrix, p: int, size: Size) -> ParityCheckMatrix:
    """Cut to the size if it is made for that or nearly has it. Otherwise as it is, if it has the rate."""
    if matrix.p != p:
        raise InputError(f"it is over {field_name(matrix.q)} with p = {matrix.p}, not p = {p}")
    k, length = dimension(matrix), matrix.sent_length
    if k >= size.k and length - k >= size.length - size.k and (k, length) != (size.k, size.length):
        smaller = cut(matrix, size.k, size.length)
        if size.lengths or smaller.punctured.size - matrix.punctured.size <= _MOST_CUT * size.length:
            return smaller
    if abs(k / length - size.rate) > NEAR_RATE or (size.lengths and (k, length) != (size.k, size.length)):
        raise InputError(
            f"it has {k:,} information symbols in {length:,}, and cannot be cut to {size.k:,} in {size.length:,}"
        )
    return matrix
