"""What a file says about its matrix besides the entries."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, whole_number, whole_numbers
from design.formats.parts.circulants import block_protograph, to_blocks
from design.formats.parts.protograph_file import protograph_from_object
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph

POSITION_KEYS = ("punctured", "shortened", "information_positions")


def annotations_of(matrix: ParityCheckMatrix) -> dict[str, Any]:
    """The values that `annotated` reads back. Positions count from 1."""
    values = {"p": matrix.p, "circulant": matrix.circulant, "punctured": matrix.punctured + 1}
    if not matrix.field.is_prime:
        values |= {"q": matrix.q, "polynomial": matrix.field.polynomial}
    if matrix.shortened.size:
        values["shortened"] = matrix.shortened + 1
    if matrix.information is not None:
        values["information_positions"] = matrix.information + 1
    return values


def annotated(
    format: str, matrix: ParityCheckMatrix, stated: Mapping[str, Any], notes: tuple[str, ...] = ()
) -> CodeFile:
    """Attach the stated puncturing, shortening, information positions, block size and provenance."""
    if stated.get("shortened") is not None:
        matrix = matrix.with_shortened(whole_numbers(stated["shortened"], "shortened") - 1)
    if stated.get("punctured") is not None:
        matrix = matrix.with_punctured(whole_numbers(stated["punctured"], "punctured") - 1)
    if stated.get("information_positions") is not None:
        positions = whole_numbers(stated["information_positions"], "information_positions")
        matrix = matrix.with_information(positions - 1)
    if stated.get("circulant") is not None and (size := whole_number(stated["circulant"], "circulant")) != 1:
        if to_blocks(replace(matrix, circulant=size)) is None:
            notes += (f"the matrix is not made of circulants of size {size}, as the file states",)
        else:
            matrix = replace(matrix, circulant=size)
    provenance = stated.get("provenance")
    provenance = provenance if isinstance(provenance, dict) else {}
    protograph = _stated_protograph(matrix, provenance)
    if protograph is None and "design" in provenance:
        notes += ("the design in the provenance does not fit the matrix, and is not used",)
    if protograph is None and matrix.circulant > 1:
        protograph = block_protograph(matrix)
    return CodeFile(format, matrix, protograph, matrix.p, notes, provenance)


def _stated_protograph(matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> Protograph | None:
    with suppress(InputError):
        protograph = protograph_from_object(provenance.get("design"))
        if matrix.length * protograph.checks == matrix.checks * protograph.columns:
            return protograph
    return None
