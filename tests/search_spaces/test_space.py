from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from search_spaces.accumulators import classify
from search_spaces.canonical import canonical
from search_spaces.errors import InputError
from search_spaces.families import find_family
from search_spaces.limits import Limits
from search_spaces.moves import move
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph
from search_spaces.space import Cell, sizes
from search_spaces.splitmix import new_state

HALF = Fraction(1, 2)


def cell_of(name, checks, rate=HALF, **limits):
    family = find_family(name)
    return Cell(7, rate, name, family.template(checks, family.columns(checks, rate)), Limits(**limits))


@given(st.sampled_from(["ra", "ira", "ara", "protograph", "punctured"]), st.integers(3, 9), st.integers(0, 2**32))
def test_moves_keep_the_family_and_the_limits(name, checks, seed):
    cell = cell_of(name, checks, max_entry=2, max_column_degree=6, max_check_degree=8, max_edges=7.5)
    generator, state = np.random.default_rng(seed), new_state(seed)
    base = next(base for _ in range(200) if (base := cell.random_start(generator, cell.bounds)) is not None)
    start = base.copy()
    with np.errstate(over="ignore"):
        for _ in range(150):
            base = moved if move(moved := base.copy(), cell.bounds, state) else base
    found = Protograph(base, cell.template.punctured)
    assert (base != start).any()
    assert found.rate == HALF
    assert base.max() <= 2
    assert max(found.column_degrees) <= 6
    assert max(found.check_degrees) <= 8
    assert found.edges_per_information_symbol <= 7.5
    assert classify(found) in {"ra": ["ra"], "ira": ["ra", "ira"], "ara": ["ara"]}.get(name, [classify(found)])


@pytest.mark.parametrize(
    ("name", "protograph"),
    [("ira", PAPER_IRA), ("ara", Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 1, 1]], [4]))],
)
def test_a_start_in_another_order_is_adopted_unchanged(name, protograph):
    cell = cell_of(name, protograph.checks)
    base = cell.adopt(protograph, np.random.default_rng(0))
    assert canonical(Protograph(base, cell.template.punctured)) == canonical(protograph)


def test_a_parent_grows_into_a_larger_cell_with_the_same_degrees():
    grown = Protograph(cell_of("ira", 12).adopt(PAPER_IRA, np.random.default_rng(0)))
    assert sorted(grown.column_degrees) == sorted(PAPER_IRA.column_degrees * 3)
    assert classify(grown) == "ira"


def test_sizes_fit_the_rate():
    ira = find_family("ira")
    assert sizes(ira, HALF, None, 16) == [4, 8, 16]
    assert sizes(ira, Fraction(2, 5), None, None) == [3, 6]
    with pytest.raises(InputError, match="as 3, 6, 9, 12 do, not 4"):
        sizes(ira, Fraction(2, 5), [4], None)
