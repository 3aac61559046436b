import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.thresholds.stability import Stability
from search_spaces.paper import PAPER_IRA
from search_spaces.protograph import Protograph


def test_the_papers_ira():
    assert Stability(PAPER_IRA).radius(1.0) == pytest.approx(2.074, abs=1e-3)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=4, max_size=9))
def test_the_radius_is_that_of_the_non_backtracking_walk(links):
    base = np.hstack((np.ones((4, 1)), np.array([np.bincount(link, minlength=4) for link in links]).T))
    steps = [(k, way, *link[::way]) for k, link in enumerate(links) for way in (1, -1)]
    walk = np.array([[a[3] == b[2] and (a[0], -a[1]) != b[:2] for b in steps] for a in steps], float)
    assert Stability(Protograph(base)).radius(0.5) == pytest.approx(np.abs(np.linalg.eigvals(walk)).max() / 2, abs=2e-3)


def test_a_punctured_degree_2_column_is_a_merged_check():
    punctured = Stability(Protograph(PAPER_IRA.base, [5, 7]))
    merged = Stability(Protograph([[1, 1, 2, 2, 1, 1], [1, 1, 1, 3, 1, 1]]))
    assert punctured.largest_overlap == pytest.approx(merged.largest_overlap)


def test_a_degree_1_column_lends_its_channel_to_its_neighbour():
    # Column 2 has degree 3, but its third check only repeats it: each step round the ring pays D twice.
    assert Stability(Protograph([[3, 2, 0], [0, 1, 1]])).radius(0.3) == pytest.approx(0.09)


@pytest.mark.parametrize(
    ("base", "punctured", "reason"),
    [
        ([[3, 1, 1]], [], "never becomes certain"),
        ([[2, 1, 1, 1], [2, 1, 1, 1]], [0], "punctured column 1 never learns"),
        ([[2, 2, 1, 0], [1, 1, 0, 1]], [], "never becomes certain"),
    ],
)
def test_ensembles_that_never_decode_say_why(base, punctured, reason):
    assert reason in Stability(Protograph(base, punctured)).obstacle
