import pytest

from search_spaces.errors import InputError
from search_spaces.protograph import Protograph
from tests.known import parse_protograph

BASE = [[3, 1, 0], [2, 1, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "3 1 0; 2 1 1",
        "3,1,0;2,1,1",
        "3 1 0 / 2 1 1",
        "310/211",
        "310;211",
        "310\n211\n",
        "[[3,1,0],[2,1,1]]",
        "{{3,1,0},{2,1,1}}",
        "((3, 1, 0), (2, 1, 1))",
        "3;1;0\r\n\r\n2;1;1\r\n;;\r\n",
        "3,0;1,0;0,0\n2,0;1,0;1,0",
        "3\t1\t0\n2\t1\t1",
        '"3","1","0"\n"2","1","1"',
        "% a code\nB = [3 1 0; ... \n 2 1 1];",
        "B = [3, 1, 0\n     2, 1, 1]",
        "[3 2; 1 1; 0 1]'",
        "B =\n\n   3   1   0\n   2   1   1\n",
        "import numpy as np\nB = np.array([[3, 1, 0],\n  [2, 1, 1]], dtype=np.int64)",
        "[[3. 1. 0.]\n [2. 1. 1.]]",
        "3.0e+00 1.0e+00 0.0e+00\n2.0e+00 1.0e+00 1.0e+00",
        "B = \\left[\n\\begin{array}{cc|c}\n3 & 1 & 0 \\\\ \\hline\n2 & 1 & 1 \\\\\n\\end{array}\n\\right].",
        r"\begin{bmatrix}3&1&0\\2&1&1\end{bmatrix}",
        r"3 & 1 & 0 \\ 2 & 1 & 1",
        "Base matrix of rate 1/3\n3 1 0\n2 1 1",
        "Table 1,,\nv1,v2,v3\n3,1,0\n2,1,1",
        ",v1,v2,v3\nc1,3,1,0\nc2,2,1,1",
        ",0,1,2\n0,3,1,0\n1,2,1,1",
        "check,1,2,3\nc1,3,1,0\nc2,2,1,1",
        "check,1,2,3\n1,3,1,0\n2,2,1,1",
        "check;v1;v2;v3\n1;3;1;0\n2;2;1;1",
        "check,v1,v2,v3,degree,note\nc1,3,1,0,4,fine\nc2,2,1,1,4,\nTotal,5,2,1,8,",
        "#,a,b,c\n1,3,1,0\n2,2,1,1",
        "   v1 v2 v3\n0 3 1 0\n1 2 1 1",
        '```json\n// a code\n{"base": [[3, 1, 0], [2, 1, 1]]}\n```',
        "2 3\ndense\n3 1 0\n2 1 1",
        "# not punctured; lifting factor Z = 100\n3 1 0\n2 1 1",
        "H = [3 1 0; 2 1 1]",
        "2 3\nsparse\n1 1 3\n1 2 1\n2 1 2\n2 2 1\n2 3 1",
        '{"base": [[3, 1, 0], [2, 1, 1]]}',
    ],
)
def test_notations(text):
    assert parse_protograph(text) == Protograph(BASE)


@pytest.mark.parametrize("text", ["4 2", "42", "4,2", "4;2", "[4 2]", "[[4,2]]", "v1,v2\n4,2", "'4 2'"])
def test_one_row(text):
    assert parse_protograph(text).base == ((4, 2),)


def test_entries_of_two_digits():
    assert parse_protograph("10 12").base == ((10, 12),)


@pytest.mark.parametrize(
    "text",
    [
        "2 3\ntransmitted_bits 2 3\ndense\n3 1 0\n2 1 1",
        '{"base": [[3, 1, 0], [2, 1, 1]], "punctured": [1]}',
        "punctured: 1\n3 1 0\n2 1 1",
        "# Punctured columns = [1]\n3,1,0\n2,1,1",
        "3 1 0\n2 1 1\n% column 1 is punctured",
        "B = [3 1 0; 2 1 1];\npunctured = [1];",
        "B = [3 1 0; 2 1 1]; % punctured: 1",
    ],
)
def test_puncturing(text):
    assert parse_protograph(text) == Protograph(BASE, [0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("3 1 1; 2 1", "equally long"),
        ("3 -1 1; 2 1 1", "--as shifts"),
        ("3 -2 1; 2 1 1", "not -2"),
        ("3 1.5 1", "'1.5'"),
        ("3,,1\n2,1,1", "empty cell"),
        ("l 1 1\n2 1 1", "'l'"),
        ("3 O O 1\n2 1 1 1", "'O'"),
        ("#DIV/0!,1,1\n2,1,1", "DIV"),
        ("v1,v2,v3\n3,1,\n2,1,", "empty cell"),
        ("NaN,1,1\n2,1,1", "'NaN'"),
        ("0,1,2,3\n3,1,0,1\n2,1,1,1", "ambiguous"),
        ("[3 1 1]\n[2 1 1]", "one list"),
        ("# the first one is punctured\n3 1 0\n2 1 1", "--puncture"),
        ("# punctured (from 0): 1\n3 1 0\n2 1 1", "--puncture"),
        ("2 3\ndense\n3 1 0", "line 3: the header states 2 rows"),
        ("2 3\nsparse\n3 1 1", "line 3: row must be from 1 to 2"),
        ("2 1000000000000\nsparse", "line 1"),
        ('{"base": [[4, 2]], "punctured": [0]}', "counting from 1"),
        ('{"base": [[4, true]]}', "rows of numbers"),
        ('{"base": [[4, 2]], "puncture": [1]}', "punctured"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_protograph(text)
