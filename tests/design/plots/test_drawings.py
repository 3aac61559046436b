from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.plots.front import FrontPoint, front_svg, ticks
from design.plots.tanner import tanner_svg
from search_spaces.protograph import Protograph


def test_the_tanner_graph_has_every_node_and_edge():
    code = Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])
    root = ElementTree.fromstring(tanner_svg(code))
    assert len({path.get("d") for path in root.findall("{*}g/{*}path")}) == code.edges
    assert [circle.get("fill") == "white" for circle in root.findall("{*}circle")] == [False] * 4 + [True]
    assert len(root.findall("{*}rect")) == 3


@pytest.mark.parametrize("gap", [0.05, 0.0, -0.001])
def test_a_lone_point_is_drawn_and_its_label_stays_text(gap):
    label = '</title><script>"&'
    root = ElementTree.fromstring(front_svg([FrontPoint(200, gap, 7, True, True, label, "/designs/1")]))
    assert root.find("{*}a/{*}title").text.startswith(label)
    assert root.find(".//{*}script") is None


def test_better_designs_lie_lower_and_further_left():
    points = [
        FrontPoint(100, 0.02, 5, True, True, "good", "/good"),
        FrontPoint(300, 0.1, 7, False, False, "poor", "/poor"),
    ]
    links = ElementTree.fromstring(front_svg(points)).findall("{*}a")
    place = {a.get("href"): [float(a.find("{*}circle").get(axis)) for axis in ("cx", "cy")] for a in links}
    assert place["/good"][0] < place["/poor"][0]
    assert place["/good"][1] > place["/poor"][1]


@given(st.integers(0, 10**6), st.integers(0, 10**6))
def test_ticks_enclose_the_range(start, span):
    marks = ticks(start / 100, (start + span) / 100)
    assert marks[0] <= start / 100 <= (start + span) / 100 <= marks[-1] + 1e-9
    assert 2 <= len(marks) <= 9
