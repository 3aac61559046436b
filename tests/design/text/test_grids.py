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
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_grid(text, "table")
