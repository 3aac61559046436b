import re
from xml.etree import ElementTree

import pytest

from design.plots.front import FrontPoint, front_svg
from design.plots.tanner import tanner_svg
from design.plots.waterfall import WaterfallSeries, waterfall_plot
from search_spaces.protograph import Protograph


def test_the_tanner_graph_has_every_node_and_edge():
    code = Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], punctured=[4])
    root = ElementTree.fromstring(tanner_svg(code))
    curves = root.find(".//*[@id='edges']/{*}path").get("d").split("M")[1:]
    assert len(set(curves)) == code.edges
    fills = [root.find(f".//*[@id='column-{j}']//{{*}}use").get("fill") for j in range(1, 6)]
    assert [fill == "#ffffff" for fill in fills] == [False] * 4 + [True]
    tooltips = [title.text for title in root.findall(".//{*}title")]
    assert (len(tooltips), tooltips[-1]) == (8, "check 3, degree 6")


@pytest.mark.parametrize("gap", [0.05, 0.0, -0.001])
def test_a_lone_point_is_drawn_without_inline_style_and_its_label_stays_text(gap):
    label = '</title><script>"&'
    markup = front_svg((FrontPoint(200, gap, 7, True, True, label, "/designs/1"),))
    root = ElementTree.fromstring(markup)
    assert root.find(".//{*}title").text.startswith(label)
    assert root.find(".//{*}script") is None
    assert not re.search("<style| style=", markup)


def test_better_designs_lie_lower_and_further_left():
    points = (
        FrontPoint(100, 0.02, 5, True, True, "good", "/good"),
        FrontPoint(300, 0.1, 7, False, False, "poor", "/poor"),
    )
    links = ElementTree.fromstring(front_svg(points)).findall(".//{*}a")
    place = {a.get("href"): [float(a.find(".//{*}use").get(axis)) for axis in "xy"] for a in links}
    assert place["/good"][0] < place["/poor"][0]
    assert place["/good"][1] > place["/poor"][1]


@pytest.mark.parametrize(("limit", "length", "bounds"), [(4.84 + 1e-14, 965, 1), (4.9, 960, 2), (4.84, 2000, 2)])
def test_a_waterfall_draws_one_bound_for_codes_that_differ_only_by_rounding(limit, length, bounds):
    point = {"at": 6, "frames": 100, "frame_errors": 10, "undetected_errors": 0, "ser": 0.01, "mean_iterations": 9}
    points, bound = [point | {"fer": 0.1, "fer_low": 0.05, "fer_high": 0.2}], [(5, 0.2), (6, 1e-6)]
    series = [WaterfallSeries("code", n, None, at, points, bound, []) for at, n in ((4.84, 960), (limit, length))]
    assert len(waterfall_plot(series, "dB", False).figure.axes[0].texts) == bounds
