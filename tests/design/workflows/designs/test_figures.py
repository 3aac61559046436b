import numpy as np
import pytest

import design


@pytest.mark.slow
@pytest.mark.parametrize(("at", "decodes"), [(6.6, True), (6.0, False)])
def test_the_exit_chart_opens_only_past_the_threshold(at, decodes):
    plot = design.plot_exit("4 2", at, channel="gaussian")
    table = np.array(plot.rows)
    assert table[0, 1] == pytest.approx(
        design.capacity(at, channel="gaussian").points[0]["capacity"] / np.log2(7), abs=0.002
    )
    assert (table[-1, 3:].max() < 1e-4) == decodes
    assert [plot.render(format)[:4] for format in ("png", "pdf", "svg", "csv")] == [
        b"\x89PNG",
        b"%PDF",
        b"<?xm",
        b"iter",
    ]


def test_the_waterfall_shows_the_stored_points_under_a_name_that_looks_like_markup():
    code = design.add("3 2", channel="gaussian", name=r"=$\x$").id
    with pytest.raises(design.InputError, match="simulate"):
        design.plot_waterfall([code])
    points = design.simulate(code, [6, 12], length=100, max_frames=64).points
    plot = design.plot_waterfall([code])
    assert [row[plot.header.index("fer_high")] for row in plot.rows] == [point.fer_high for point in points]
    assert plot.render("png")
    assert b"\n=" not in plot.render("csv")
