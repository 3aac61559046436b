from fractions import Fraction

import pytest

from search_spaces.errors import InputError
from search_spaces.protograph import Protograph


def test_puncturing_raises_the_rate():
    assert Protograph([[1, 2, 1, 0], [2, 1, 1, 3]], [3]).rate == Fraction(2, 3)


@pytest.mark.parametrize(
    ("base", "punctured", "cause"),
    [
        ([], (), "empty"),
        ([4, 2], (), "list of rows"),
        ([[1, 2, 3], [1, 2]], (), "row 2 has 2"),
        ([[4, -2]], (), "not -2"),
        ([[4, 2.5]], (), "not 2.5"),
        ([[4, float("nan")]], (), "not nan"),
        ([[4, 0, 2]], (), "column 2"),
        ([[1, 1], [1, 1]], (), "more columns than rows"),
        ([[1] * 129], (), "at most 64 x 128"),
        ([[4, 2]], [2], "from 1 to 2"),
        ([[4, 2]], [0], "rate below 1"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(base, punctured, cause):
    with pytest.raises(InputError, match=cause):
        Protograph(base, punctured)
