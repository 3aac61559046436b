"""Textbook base matrices, which need no search and are often as good as any for a short code."""

from fractions import Fraction

from search_spaces.paper import regular_code
from search_spaces.protograph import Protograph

_REPEATS = (3, 4, 5)


def repeat_accumulate(rate: Fraction, repeats: int) -> Protograph:
    """The smallest base matrix of this rate whose information columns all have the degree `repeats`.

    >>> str(repeat_accumulate(Fraction(3, 4), 4)), str(repeat_accumulate(Fraction(1, 3), 3))
    ('4 4 4 2', '2 1 1; 1 1 1')
    """
    information, checks = rate.numerator, rate.denominator - rate.numerator
    base = [[0] * rate.denominator for _ in range(checks)]
    for edge in range(repeats * information):
        base[edge % checks][edge // repeats] += 1
    for check in range(checks):
        base[check][information + check] += 1
        base[(check + 1) % checks][information + check] += 1
    return Protograph(base)


def plain_codes(rate: Fraction) -> list[Protograph]:
    return [*(repeat_accumulate(rate, repeats) for repeats in _REPEATS), regular_code(rate)]
