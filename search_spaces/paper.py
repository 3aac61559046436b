"""The codes in Hong and Caire's "Quantized Compute and Forward"."""

from fractions import Fraction

from search_spaces.merging import merge_checks, puncturing_pattern
from search_spaces.protograph import Protograph

PAPER_RATES = (Fraction(1, 2), Fraction(2, 3), Fraction(4, 5))
PAPER_IRA = Protograph(
    [[1, 0, 1, 1, 1, 1, 0, 0], [0, 1, 1, 1, 0, 1, 1, 0], [1, 1, 0, 1, 0, 0, 1, 1], [0, 0, 1, 2, 1, 0, 0, 1]]
)


def paper_codes(rate: Fraction) -> dict[str, Protograph]:
    """The paper's `ra` and `ira` codes at one of its rates; none at other rates.

    >>> [str(code) for code in paper_codes(Fraction(4, 5)).values()]
    ['4 4 4 4 2', '2 2 3 5 2']
    """
    if rate not in PAPER_RATES:
        return {}
    return {
        "ra": Protograph([[4] * rate.numerator + [2]]),
        "ira": merge_checks(PAPER_IRA, puncturing_pattern(PAPER_IRA, rate)),
    }


def regular_code(rate: Fraction) -> Protograph:
    """The textbook code whose columns all have degree 3. It stands in for the paper's at other rates.

    >>> str(regular_code(Fraction(3, 5)))
    '2 1 2 1 2; 1 2 1 2 1'
    """
    columns, checks = rate.denominator, rate.denominator - rate.numerator
    base = [[0] * columns for _ in range(checks)]
    for edge in range(3 * columns):
        base[edge % checks][edge // 3] += 1
    return Protograph(base)
