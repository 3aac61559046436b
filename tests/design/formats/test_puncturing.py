import numpy as np
import pytest

from design.formats.reading import parse_code
from design.formats.request import Reading
from design.formats.writing import write_matrix
from design.text.numbers import parse_columns
from search_spaces.errors import InputError
from tests.design.formats.test_meaning import joined

TABLE = joined(np.where(np.eye(8, 11, 3) + (np.arange(11) < 3), 1, -1)).encode()


def punctured(columns, data=TABLE, **options):
    code = parse_code(data, Reading(**{"circulant": 4} | options, puncture=columns))
    return code.matrix.punctured.tolist(), code.notes[-1]


def blocks(*numbers):
    return [4 * (number - 1) + offset for number in numbers for offset in range(4)]


@pytest.mark.parametrize(
    ("typed", "columns", "note"),
    [
        ("1,9,10,11", blocks(1, 9, 10, 11), "blocks are 1, 9-11, which are columns 1-4, 33-44"),
        ("blocks:5-8", blocks(5, 6, 7, 8), "blocks are 5-8"),
        ("columns:5-8", blocks(2), "blocks are 2, which are columns 5-8"),
        ("Columns 1,2", [0, 1], "single columns"),
        ("1,12", [0, 11], "single columns"),
        ("1-8", blocks(1, 2), "blocks are 1-2"),
    ],
)
def test_typed_lists(typed, columns, note):
    found, said = punctured(parse_columns(typed))
    assert found == columns
    assert note in said


def test_a_typed_list_with_two_readings_is_questioned():
    with pytest.raises(InputError, match="--puncture blocks:5-8 or --puncture columns:5-8"):
        punctured(parse_columns("5,6,7,8"))
    with pytest.raises(InputError, match="ambiguous"):
        parse_code(b"# punctured: 5-8\n" + TABLE, Reading(circulant=4))
    assert parse_code(b"# punctured blocks: 5-8\n" + TABLE, Reading(circulant=4)).matrix.punctured.size == 16


def test_a_list_from_python_that_fills_blocks_counts_columns():
    assert punctured(np.arange(4, 8))[0] == blocks(2)
    assert punctured([0, 8, 9, 10])[0] == punctured("blocks:1,9-11")[0] == blocks(1, 9, 10, 11)


def test_a_threshold_counts_the_same_blocks():
    for typed, hidden in (("1,9,10,11", (0, 8, 9, 10)), ("columns:5-8", (1,)), ("blocks:5-8", (4, 5, 6, 7))):
        reading = Reading(circulant=4, puncture=parse_columns(typed), purpose="threshold")
        assert parse_code(TABLE, reading).protograph.punctured == hidden


def test_the_blocks_of_a_plain_matrix_need_their_size():
    alist = write_matrix(parse_code(TABLE, Reading(circulant=4)).matrix, "alist").data
    assert punctured("blocks:2", alist)[0] == blocks(2)
    with pytest.raises(InputError, match="--circulant"):
        punctured("blocks:2", alist, circulant=None)


@pytest.mark.parametrize("given", ["1,2", 1, [[0, 1]], ["a"], [0.5], [True, False], "blocks:12", "blocks:x", [10**30]])
def test_bad_lists(given):
    with pytest.raises(InputError, match="punctur"):
        punctured(given)
