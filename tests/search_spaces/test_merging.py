from fractions import Fraction

import pytest

from search_spaces.errors import InputError
from search_spaces.merging import merge_checks, puncturing_pattern
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph


def test_the_papers_rate_compatible_family():
    patterns = [puncturing_pattern(PAPER_IRA, Fraction(rate)) for rate in ("1/2", "2/3", "4/5")]
    members = [str(merge_checks(PAPER_IRA, pattern)) for pattern in patterns[1:]]
    assert members == ["1 1 2 2 1 1; 1 1 1 3 1 1", "2 2 3 5 2"]
    assert set(patterns[0]) < set(patterns[1]) < set(patterns[2])


def test_impossible_members_are_explained():
    with pytest.raises(InputError, match="1/2, 4/7, 2/3, 4/5"):
        puncturing_pattern(PAPER_IRA, Fraction(3, 4))
    with pytest.raises(InputError, match="accumulator"):
        puncturing_pattern(Protograph([[3, 3]]), Fraction(2, 3))
