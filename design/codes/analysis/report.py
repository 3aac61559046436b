"""What a user should know of a matrix before relying on it."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from design.codes.analysis.cycles import girth, short_cycles
from design.codes.analysis.words.enumeration import lightest_words, weight_counts
from design.codes.analysis.words.neighbourhoods import lightest_word
from design.codes.construction.encoder import Encoder, GapTooLargeError
from design.codes.matrix import ParityCheckMatrix


@dataclass(frozen=True)
class MatrixReport:
    """Girths count edges. `k` is the true dimension, and `rate` that over the sent symbols. None means not found.

    `k` and `sent` count the channel's symbols, and all else the symbols of the field, whose order is `q`.

    The rank and the words are those of the code without its shortened columns. The cycles are the whole matrix's.

    `lowest_weight` counts the non-zero symbols of the lightest codeword found, punctured ones too.
    `light_words` has the number found of that weight and the next few, up to scalar multiples, if they were sought.
    """

    n: int
    m: int
    p: int
    q: int | None = field(default=None, kw_only=True)
    edges: int
    sent: int
    circulant: int
    k: int | None
    rank: int | None
    rate: str | None
    girth: int | None
    degree_2_girth: int | None
    cycles_4: int | None
    cycles_6: int | None
    lowest_weight: int | None
    light_words: dict[str, int] | None
    column_degrees: dict[str, int]
    check_degrees: dict[str, int]


def report(matrix: ParityCheckMatrix, effort: float = 0.0) -> MatrixReport:
    """`effort` is that of the enumeration of light words. With 0, only a quick search for one is made."""
    try:
        encoder = Encoder(matrix)
    except GapTooLargeError:
        encoder = None
    if effort:
        weights = weight_counts(lightest_words(matrix.reduced, encoder, effort))
    else:
        word = lightest_word(matrix.reduced, encoder)
        weights = {} if word is None else {int(np.count_nonzero(word)): 1}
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
        q=matrix.q,
        k=encoder.dimension * matrix.digits if encoder else None,
        rank=encoder.rank if encoder else None,
        rate=str(Fraction(encoder.dimension, matrix.sent.size)) if encoder else None,
        girth=4 if fours else 6 if sixes and fours == 0 else girth(matrix),
        degree_2_girth=girth(matrix, matrix.column_degrees == 2),
        cycles_4=fours,
        cycles_6=sixes,
        lowest_weight=min(weights, default=None),
        light_words={str(weight): count for weight, count in weights.items()} if effort else None,
        column_degrees=columns,
        check_degrees=checks,
    )
