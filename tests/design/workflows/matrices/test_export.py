import json
from pathlib import Path

import numpy as np
import pytest

import design


class Heard(design.Progress):
    def __init__(self):
        self.notes = []

    def note(self, text):
        self.notes.append(text)


def notes(rows, format, p=2, punctured=()):
    matrix, heard = design.ParityCheckMatrix.from_dense(rows, p).with_punctured(punctured), Heard()
    design.export(matrix, format=format, progress=heard)
    return "\n".join(heard.notes)


@pytest.mark.parametrize("format", ["alist", "mat"])
def test_the_usual_encoders_need_the_last_columns_invertible(format):
    assert notes([[1, 1, 1, 0], [1, 0, 1, 1]], format) == ""
    assert "the last 2 columns are not invertible" in notes([[1, 0, 1, 1], [0, 1, 1, 1]], format)
    assert "rank 2, so k is 2" in notes([[1, 1, 1, 0], [1, 0, 1, 1], [0, 1, 0, 1]], format)


def test_aff3ct_must_be_told_the_sent_length():
    Path("table").write_text("1 2 0 -1\n3 0 0 0\n")
    design.export("table", circulant=5, puncture=[0], format="qc", progress=(heard := Heard()))
    assert heard.notes[-1].endswith("-N 15")


def test_a_lost_field_or_puncturing_is_noted():
    for format in ("csv", "alist", "mat"):
        assert "residues mod 5" in notes([[1, 2, 3]], format, 5)
    for format in ("mat", "npz"):
        assert "`punctured`" in notes([[1, 1, 1, 0], [1, 0, 1, 1]], format, punctured=[0])


def test_a_lifting_with_no_accumulator_has_information_positions():
    data = design.export(design.Protograph([[3, 3]]), p=2, length=64, construction="qc", format="json").data
    document = json.loads(data)
    matrix = np.zeros((document["m"], document["n"]), int)
    matrix[tuple(np.array(document["entries"])[:, :2].T - 1)] = 1
    code, positions = design.ParityCheckMatrix.from_dense(matrix, 2), np.array(document["information_positions"]) - 1
    messages = np.eye(positions.size, dtype=int)
    words = design.encode(code.with_information(positions), messages)
    assert np.array_equal(words[:, positions], messages)
    assert not (matrix @ words.T % 2).any()


@pytest.mark.parametrize(
    ("text", "note"), [("3,6", "(3,6) in parentheses"), ("3 6", "its one row is 3 6"), ("33", "3 3")]
)
def test_typed_text_says_how_it_is_read(text, note):
    design.threshold(text, channel="erasure", progress=(heard := Heard()))
    assert note in heard.notes[0]
