import pytest

from design.text.grids import parse_grid
from search_spaces.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "0.9 0.1 0; 0 0.25 0.75",
        "0.9,0.1,0\n0,0.25,0.75\n",
        "[[0.9, 0.1, 0], [0, 1/4, 3/4]]",
        "0,9;0,1;0\n0;0,25;0,75\n",
        "90% 10% 0%\n0% 25% 75%\n",
        ",0,1,2\n0,0.9,0.1,0\n1,0,0.25,0.75\n",
        "1,0,0.25,0.75\n0,0.9,0.1,0\n",
        "Transition table\n0.9 0.1 0\n0 0.25 0.75\n",
        "0,1,2\n0.9,0.1,0\n0,0.25,0.75\n",
        "input,low,middle,high\n0,0.9,0.1,0\n1,0,0.25,0.75\n",
        "# measured\nsent\tlow\tmiddle\thigh\nzero\t0.9\t0.1\t0\none\t0\t0.25\t0.75\n",
    ],
)
def test_notations(text):
    assert parse_grid(text, "table").rows == [[0.9, 0.1, 0], [0, 0.25, 0.75]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 0; 1", "equally long"),
        ("1 0; 1 x", "row 2"),
        ("", "one number"),
        ("0,1\n0.9,0.1\n0.1,0.9\n", "may be a header"),
        ("a,b,c\n0,9,1\n1,2,7\n", "may be labels"),
        ("Column1,Column2,Column3\n0,60,4\n1,7,30\n", "may be labels"),
        ("1,7,30\n0,60,4\n", "may be labels"),
        ("1,2,3\n60,4,1\n7,30,2\n", "may be a header"),
        ("0,0,60\n0,1,4\n1,1,30\n", "an input, an output and their count"),
        ("60,4,64\n7,30,37\n", "last column may hold totals"),
        ("60,4\n7,30\n67,34\n", "last row may hold totals"),
        ("x,y0,y1\n0,60,4\n1,7,30\nSumme,67,34\n", "'Summe'"),
        ("x,y0,y1\n,60,4\n1,7,30\n", "label its inputs"),
        ("x,y0,y1\n0,60,4\n0,7,30\n", "one row for each input"),
        ("x,y,count\n0,0,60\n0,0,4\n1,1,30\n", "each pair"),
        ("output,x0,x1\n0,60,7\n1,4,30\n", "rows were outputs"),
        ("x,y\n60,4\n7,30\n", "ambiguous"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_grid(text, "table")


@pytest.mark.parametrize(
    ("text", "how"),
    [
        ("60 4; 0 30", "every number is an entry"),
        ("y0,y1\n60,4\n0,30\n", "under a header"),
        ("input,y0,y1\n1,0,30\n0,60,4\n", "'input' labels the inputs, taken in the order 0, 1"),
        ("y0;y1;sent\n0;30;1\n60;4;0\n", "'sent' labels"),
        (",input,y0,y1\n0,1,0,30\n1,0,60,4\n", "'input' labels"),
        ("x1,0,30\nx0,60,4\n", "x0, x1"),
        ("x,0,1,All\n0,60,4,64\n1,0,30,30\nAll,60,34,94\n", "totals are left out"),
        ("y 0 1 All\nx\n0 60 4 64\n1 0 30 30\nAll 60 34 94\n", "totals are left out"),
        ("x,y,count\n1,1,30\n0,0,60\n0,1,4\n", "a missing pair is 0"),
        ("count,received,sent\n60,0,0\n4,1,0\n30,1,1\n", "a pair"),
        ("x,y\n" + "0,0\n" * 60 + "1,1\n" * 30 + "0,1\n" * 4, "one use of the channel"),
    ],
    ids=range(11),
)
def test_counts_beside_labels_and_totals(text, how):
    grid = parse_grid(text, "table")
    assert grid.rows == [[60, 4], [0, 30]]
    assert how in grid.how


@pytest.mark.parametrize("text", ["y0,y1,y2\n0,60,4\n1,7,30\n", "[[0, 60, 4], [1, 7, 30]]"])
def test_the_answers_that_keep_a_first_column(text):
    assert parse_grid(text, "table").rows == [[0, 60, 4], [1, 7, 30]]
