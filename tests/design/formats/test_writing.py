import io
import json
import struct
import time
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from design.codes.matrix import ParityCheckMatrix
from design.formats.reading import parse_code
from design.formats.request import Reading
from design.formats.writing import BASE_FORMATS, MATRIX_FORMATS, write_base, write_matrix
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph


def lifted(shifts, labels, size, p):
    eye = np.eye(size, dtype=int)
    rows = [
        [label * np.roll(eye, shift, axis=1) for shift, label in zip(*row, strict=True)]
        for row in zip(shifts, labels, strict=True)
    ]
    return replace(ParityCheckMatrix.from_dense(np.block(rows), p), circulant=size)


def example(p):
    matrix = lifted([[0, 1, 2], [2, 0, 1]], [[1, p - 1, 0], [1, 1, p - 1]], 3, p)
    return matrix.with_punctured([3, 4, 5]).with_information([0, 1, 2])


@pytest.mark.parametrize("format", MATRIX_FORMATS)
@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.sampled_from([2, 3, 251]), st.integers(1, 4), st.integers(1, 5), st.integers(1, 4), st.integers(0, 999))
def test_round_trip(format, p, checks, columns, size, seed):
    random = np.random.default_rng(seed)
    p = 2 if format in ("qc", "pchk") else p
    size += format in ("qc", "zqc")
    labels = random.integers(1, p, (checks, columns)) * (random.random((checks, columns)) < 0.7)
    labels[0, 0] = 1
    matrix = lifted(random.integers(0, size, labels.shape), labels, size, p)
    reading = {"alist": Reading(transpose=False), "csv": Reading(p, "matrix", transpose=False)}.get(format)
    assume(format != "csv" or matrix.length > 3)  # a narrower table can look like a header
    code = parse_code(write_matrix(matrix, format).data, reading)
    assert (code.format, code.p, code.matrix.digest) == (format.replace("csv", "table"), p, matrix.digest)


@pytest.mark.parametrize("format", ["mtx", "mat", "npz", "json", "zqc"])
def test_annotations_survive(format):
    matrix = parse_code(write_matrix(example(7), format).data).matrix
    assert (matrix.digest, matrix.information.tolist(), matrix.circulant) == (example(7).digest, [0, 1, 2], 3)


@pytest.mark.parametrize("format", ["mat", "npz", "json", "zqc"])
def test_provenance_states_the_protograph(format):
    provenance = {"design": {"base": [[1, 1, 0], [1, 1, 1]], "punctured": [2]}, "note": "\u22121 # %\n"}
    code = parse_code(write_matrix(example(7), format, provenance).data)
    assert code.provenance == provenance
    assert code.protograph == Protograph([[1, 1, 0], [1, 1, 1]], [1])


@pytest.mark.parametrize("format", MATRIX_FORMATS)
def test_output_does_not_depend_on_the_clock(format, monkeypatch):
    first = write_matrix(example(2), format)
    monkeypatch.setattr(time, "time", lambda: 1e9)
    monkeypatch.setattr(time, "asctime", lambda: "another day")
    assert write_matrix(example(2), format) == first


def test_scipy_reads_the_exports():
    matrix = example(7)
    mtx, mat, npz = (io.BytesIO(write_matrix(matrix, name).data) for name in ("mtx", "mat", "npz"))
    variables = scipy.io.loadmat(mat)
    for sparse in (scipy.io.mmread(mtx), variables["H"], scipy.sparse.load_npz(npz)):
        assert np.array_equal(sparse.toarray(), matrix.to_dense())
    assert (variables["p"].tolist(), variables["punctured"].tolist()) == ([[7]], [[4, 5, 6]])


def test_layouts():
    matrix = ParityCheckMatrix.from_dense([[1, 1, 0], [0, 0, 0], [0, 1, 1]], 2)
    assert write_matrix(matrix, "pchk").data == struct.pack("<10i", 0x5080, 3, 3, -1, 1, 2, -3, 2, 3, 0)
    assert write_matrix(matrix, "alist").data == b"3 3\n2 2\n1 2 1\n2 0 2\n1 0\n1 3\n3 0\n1 2\n0 0\n2 3\n"
    assert write_matrix(example(2), "qc").data == b"3 2 3\n\n0 1 -1\n2 0 1\n\n1 0 1\n"
    assert write_matrix(ParityCheckMatrix.from_dense([[3, 0, 5]], 7), "alist").data == (
        b"3 1 7\n1 2\n1 0 1\n2\n1 3\n0 0\n1 5\n1 3 3 5\n"
    )


def test_json_is_strict_and_counts_from_one():
    document = json.loads(write_matrix(example(7), "json", {"rate": Fraction(1, 2), "gap": np.inf}).data)
    assert [document[key] for key in ("p", "n", "m", "punctured")] == [7, 9, 6, [4, 5, 6]]
    assert document["entries"][:2] == [[1, 1, 1], [1, 5, 6]]
    assert document["provenance"] == {"rate": "1/2", "gap": None}


def test_lost_puncturing_is_noted():
    for format in ("alist", "pchk"):
        assert "cannot hold puncturing: columns 4-6" in write_matrix(example(2), format).notes[0]
    assert write_matrix(example(2), "qc").notes == ()
    assert "columns 1, 3 " in write_matrix(example(2).with_punctured([0, 2]), "qc").notes[0]


@pytest.mark.parametrize(
    ("matrix", "format", "cause"),
    [
        (replace(example(2), circulant=1), "qc", "--construction qc"),
        (replace(ParityCheckMatrix.from_dense([[1, 0], [0, 2]], 3), circulant=2), "zqc", "--construction qc"),
        (example(7), "qc", "p must be 2"),
        (example(7), "pchk", "p must be 2"),
        (example(7), "latex", "must be one of"),
    ],
)
def test_refusals(matrix, format, cause):
    with pytest.raises(InputError, match=cause):
        write_matrix(matrix, format)


@pytest.mark.parametrize("format", BASE_FORMATS)
@pytest.mark.parametrize("graph", [Protograph([[4, 2]]), Protograph([[3, 1, 0], [12, 1, 1]], [0])])
def test_base_round_trip(format, graph):
    code = parse_code(write_base(graph, format).data)
    assert (code.format, code.protograph, code.matrix) == (format, graph, None)
