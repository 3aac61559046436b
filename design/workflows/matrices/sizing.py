"""Cutting a given matrix to the size that a user asks for."""

from collections.abc import Sequence
from dataclasses import replace

from design.codes.construction.cutting import cut
from design.codes.construction.encoder import dimension
from design.codes.construction.nesting import member
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import MAX_MEMBERS
from design.formats.contents import CodeFile
from design.formats.meaning.puncturing import how_punctured, listed_columns, punctured_by_blocks
from design.formats.parts.circulants import block_protograph
from design.formats.request import checked_columns
from design.runtime.progress import Progress
from design.text.numbers import some_ranges
from design.workflows.matrices.stored import check_blocks
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph


def _shortened(matrix: ParityCheckMatrix, columns: Sequence[int], size: int, progress: Progress) -> ParityCheckMatrix:
    """The list counts blocks of `size` columns where a list of punctured ones would. The user is told."""
    matrix = matrix.with_shortened(listed_columns(matrix, columns, size, "shorten"))
    progress.note(f"the shortened columns are {some_ranges((matrix.shortened + 1).tolist()) or 'none'}")
    return matrix


def altered_lifting(
    matrix: ParityCheckMatrix,
    protograph: Protograph,
    puncture: Sequence[int] | None,
    shorten: Sequence[int] | None,
    progress: Progress,
    *,
    is_nested: bool,
) -> ParityCheckMatrix:
    """Puncture and shorten a design's matrix, in which each column of the protograph is a block."""
    size = matrix.length // protograph.columns
    if (puncture, shorten) != (None, None):
        check_blocks(matrix, protograph, "puncture and shorten must be left out", is_nested=is_nested)
    if shorten is not None:
        matrix = _shortened(matrix, shorten, size, progress)
    if puncture is not None:
        matrix = punctured_by_blocks(matrix, puncture, size)
        progress.note(how_punctured(matrix, size))
    return matrix


def sized(
    code: CodeFile, k: int | None, length: int | None, shorten: Sequence[int] | None, progress: Progress
) -> CodeFile:
    """A file's matrix, shortened where asked and then cut. What the file says of its origin is then no longer true."""
    if (matrix := code.matrix) is None:
        if shorten is not None:
            raise InputError("shorten must be left out for a base matrix: give k, and its lifting is shortened")
        return code
    if shorten is not None:
        says_blocks = getattr(shorten := checked_columns(shorten, "shorten"), "unit", None) == "blocks"
        if says_blocks and matrix.circulant == 1:
            raise InputError("shorten counts blocks, but the file states none; give their size with --circulant Z")
        size = matrix.circulant if says_blocks or code.meaning == "shifts" else 1
        matrix = _shortened(matrix, shorten, size, progress)
    if k is not None or length not in (None, matrix.length, matrix.sent_length):
        matrix = member(matrix, length) if length and k is None and stated_lengths(code) else cut(matrix, k, length)
        progress.note(how_cut(matrix))
    if matrix is code.matrix:
        return code
    protograph = block_protograph(matrix) if matrix.circulant > 1 else None
    return replace(code, matrix=matrix, protograph=protograph, provenance={})


def stated_lengths(code: CodeFile) -> list[int]:
    """Those of the members, if the file says that it holds a nested code."""
    lengths = code.provenance.get("lengths")
    if not (code.matrix and isinstance(lengths, list) and all(type(each) is int for each in lengths)):
        return []
    return sorted(set(lengths)) if len(lengths) <= MAX_MEMBERS and lengths[-1:] == [code.matrix.sent_length] else []


def how_cut(matrix: ParityCheckMatrix) -> str:
    shortened, punctured = (some_ranges((each + 1).tolist()) or "none" for each in (matrix.shortened, matrix.punctured))
    return (
        f"it is cut to {dimension(matrix):,} information symbols in {matrix.sent_length:,} sent, which leaves "
        f"{matrix.checks:,} checks on {matrix.length:,} columns; shortened: {shortened}; punctured: {punctured}"
    )
