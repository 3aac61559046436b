"""Files over GF(p^m)."""

from dataclasses import replace

import numpy as np
import pytest

from design.codes.matrix import ParityCheckMatrix
from design.formats.reading import parse_code
from design.formats.request import Reading
from design.formats.writing import write_matrix
from search_spaces.errors import InputError

ROWS = "4 2 8\n1 2 2 1\n3 3\n1 {} 2 3 3 2\n2 6 3 1 4 4\n".format


def example(p, q, polynomial=0):
    blocks = [
        [label * np.roll(np.eye(3, dtype=int), label, axis=1) for label in row] for row in ([1, q - 1, 0], [2, 3, 1])
    ]
    return replace(ParityCheckMatrix.from_dense(np.block(blocks), p, q, polynomial), circulant=3)


@pytest.mark.parametrize("format", ["mtx", "mat", "npz", "json", "zqc"])
@pytest.mark.parametrize("field", [(2, 64), (7, 49), (4, 4), (4, 16), (2, 256, 0x11B), (2, 16, 0b11001)])
def test_a_file_states_its_field_and_needs_no_guess(format, field):
    code = parse_code(write_matrix(example(*field), format).data)
    assert code.matrix.digest == example(*field).digest
    assert not [note for note in code.notes if "taken" in note]


@pytest.mark.parametrize("format", ["alist", "csv"])
def test_flags_give_what_a_format_cannot_hold(format):
    matrix = example(4, 16, 0b11001)
    told = Reading(4, "matrix", transpose=False, q=16, polynomial="x^4 + x^3 + 1")
    assert parse_code(write_matrix(matrix, format).data, told).matrix.digest == matrix.digest


@pytest.mark.parametrize(
    ("first", "told", "labels", "assumed"),
    [
        (5, {}, [5, 3, 2, 6, 1, 4], ["as integers", "x^3+x+1"]),
        (0, {}, [1, 3, 4, 5, 2, 6], ["as exponents", "x^3+x+1"]),
        (5, {"exponents": True}, [7, 3, 4, 5, 2, 6], ["x^3+x+1"]),
        (5, {"exponents": True, "polynomial": "x^3+x^2+1"}, [3, 5, 4, 6, 2, 7], []),
    ],
)
def test_what_is_assumed_is_said(first, told, labels, assumed):
    code = parse_code(ROWS(first).encode(), Reading(**told))
    assert code.matrix.labels.tolist() == labels
    assert all(words in note for words, note in zip(assumed, code.notes, strict=True))


@pytest.mark.parametrize(
    ("told", "cause"),
    [
        ({"exponents": False}, "a label over GF"),
        ({"polynomial": "x^3+1"}, "irreducible"),
        ({"q": 16}, "q must be 8"),
        ({"p": 3}, "p must be"),
    ],
)
def test_flags_that_contradict_the_file_are_refused(told, cause):
    with pytest.raises(InputError, match=cause):
        parse_code(ROWS(0).encode(), Reading(**told))


@pytest.mark.parametrize("field", [(2, 64), (4, 4), (2, 16, 0b11001)])
def test_the_stored_form_keeps_the_field(field):
    matrix = example(*field)
    assert ParityCheckMatrix.from_bytes(matrix.to_bytes()).digest == matrix.digest != example(2, 4).digest
