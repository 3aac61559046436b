"""What a user should know of a matrix before relying on it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from design.codes.analysis.cycles import girth, short_cycles
from design.codes.analysis.low_weight import lightest_word
from design.codes.construction.encoder import Encoder, GapTooLargeError
from design.codes.matrix import ParityCheckMatrix


@dataclass(frozen=True)
class MatrixReport:
    """Girths count edges. `rate` is the true dimension over the sent symbols. None means not found.

    `lowest_weight` counts the non-zero symbols of the lightest codeword found, punctured ones too.
    """

    n: int
    m: int
    p: int
    edges: int
    sent: int
    circulant: int
    rank: int | None
    rate: str | None
    girth: int | None
    degree_2_girth: int | None
    cycles_4: int | None
    cycles_6: int | None
    lowest_weight: int | None
    column_degrees: dict[str, int]
    check_degrees: dict[str, int]


def report(matrix: ParityCheckMatrix) -> MatrixReport:
    try:
        encoder = Encoder(matrix)
    except GapTooLargeError:
        encoder = None
    word = lightest_word(matrix, encoder)
    fours, sixes = short_cycles(matrix)
    columns, checks = (
        {str(degree): int(count) for degree, count in zip(*np.unique(degrees, return_counts=True), strict=True)}
        for degrees in (matrix.column_degrees, matrix.check_degrees)
    )
    return MatrixReport(
        n=matrix.length,
        m=matrix.checks,
        p=matrix.p,
        edges=matrix.edges,
        sent=matrix.sent_length,
        circulant=matrix.circulant,
        rank=encoder.rank if encoder else None,
        rate=str(Fraction(encoder.dimension, matrix.sent_length)) if encoder else None,
        girth=4 if fours else 6 if sixes and fours == 0 else girth(matrix),
        degree_2_girth=girth(matrix, matrix.column_degrees == 2),
        cycles_4=fours,
        cycles_6=sixes,
        lowest_weight=None if word is None else int(np.count_nonzero(word)),
        column_degrees=columns,
        check_degrees=checks,
    )
