import math

import pytest

from design.text.vectors import parse_vector, read_vector
from search_spaces.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "1,0.75,-sqrt(2)",
        "1, 3/4, -sqrt 2",
        "1 0.75 \u2212\u221a2",
        "1;0,75;-sqrt(2)",
        "1 0,75 -1,41421356",
        "1\t0,75\t-1,41421356\n",
        "h = 1, 0.75, -sqrt(2)",
        "(1, 0.75, -sqrt(2))",
        "h = [1 0.75 -sqrt(2)]'; % gains",
        "[1; 0.75; -sqrt(2)]",
        "h = np.array([1, 0.75,\n    -np.sqrt(2)])",
        "[ 1.          0.75       -1.41421356]",
        r"$\mathbf{h} = \left[1, \frac{3}{4}, -\sqrt{2}\right]$",
        r"\begin{pmatrix} 1 \\ \frac{3}{4} \\ -\sqrt 2 \end{pmatrix}",
        "Gain [linear]\n\n1\n0,75\n-1,41421356\n\n",
        "h1,h2,h3\n1,0.75,-1.41421356\n",
        "user,gain\nA,1\nB,0.75\nC,-1.41421356\n",
    ],
)
def test_gains(text):
    assert parse_vector(text, "h") == pytest.approx([1, 0.75, -math.sqrt(2)])


@pytest.mark.parametrize(
    "text",
    [
        "symbol,probability\n0,0.7\n1,0.2\n2,0.1\n",
        "symbol,probability\n2,0.1\n0,0.7\n1,0.2\n",
        "Noise at 25 dB;\nsymbol;probability\n0;0,7\n1;0,2\n;\n2;0,1\n",
        'k,P(k)\n0,"0,7"\n1,"0,2"\n2,"0,1"\n',
        "symbol,0,1,2\nprobability,0.7,0.2,0.1\n",
        "| k | P |\n|---|---|\n| 0 | 0.7 |\n| 1 | 0.2 |\n| 2 | 0.1 |\n",
        "0,7\n0,2\n0,1\n",
        ",0\n0,0.7\n1,0.2\n2,0.1\n",
        ",noise,p\n0,1,0.2\n1,0,0.7\n2,2,0.1\n",
        "noise,p\n1,0.2\n0,0.7\n2,0.1\nAll,1\n",
        "e2,e0,e1,All\n0.1,0.7,0.2,1\n",
        "70%,20%,10%",
        "70 %\n20 %\n10 %\n",
        "# pmf\n7.0e-01\n2.0e-01\n1.0e-01\n",
    ],
)
def test_pmfs(text):
    assert parse_vector(text, "pmf") == pytest.approx([0.7, 0.2, 0.1])


@pytest.mark.parametrize("header", [",count", ",0"])
def test_counts_that_pandas_saved(header):
    assert parse_vector(f"{header}\n1,20\n0,70\n2,10\n", "pmf") == [70, 20, 10]


@pytest.mark.parametrize("values", [[25, 26], [1, 1, 1], [0, 5], [0, 1, 0, 0], [-3], [0, 10, 20]])
def test_plain_lists(values):
    assert parse_vector(",".join(map(str, values)), "at") == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "at least one"),
        ("0,7,0,2,0,1", "ambiguous"),
        ("1, 0,75, -1,4", "ambiguous"),
        ("0,7\n1,2\n2,1", "ambiguous"),
        ("1,20\n0,70\n2,10", "ambiguous"),
        ("1,,2", "empty cell"),
        ("k,P\n0,\n1,\n", "empty cell"),
        ("1,(0.75)", "may be negative"),
        ("gain\nabout 1\n2", "'about 1'"),
        ("x,1,2", "'x'"),
        ("nan\n1\n2", "'nan'"),
        ("sqr(2)\n1\n2", "'sqr"),
        ("0.7x\n0.3", "'0.7x'"),
        ("k,P\n0,0.7\n2,0.3\n5,0.1", "without gaps"),
        ("[1, 2] / 3", "'/ 3'"),
        ("2 * [1, 2]", r"'2 \*'"),
        ("[1, 2", "bracket"),
        ("re,im\n1,0\n0.5,1", "imaginary"),
        ("h1,h2\n1,2\n2,3", "one row or one column"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_vector(text, "h")


def test_files_and_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("gains", "25"):
        (tmp_path / name).write_text("1;0,5\r\n", "utf-16")
    assert read_vector("gains", "h") == [1, 0.5]
    assert read_vector("25", "at") == [25]
    assert read_vector("sqrt(4)," * 100, "h") == [2] * 100
    with pytest.raises(InputError, match="no such file"):
        read_vector("absent.csv", "h")
