import io
import random
import struct
import zipfile
import zlib
from dataclasses import replace

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from design.codes.matrix import ParityCheckMatrix
from design.formats.layouts import npz
from design.formats.reading import parse_code, read_code
from design.formats.request import Reading
from design.formats.writing import MATRIX_FORMATS, write_matrix
from search_spaces.errors import InputError

DENSE = np.array([[1, 1, 0, 1], [0, 1, 1, 0]])
ALIST = "4 2\n2 3\n1 2 1 1\n3 2\n1\n1 2\n2\n1\n1 2 4\n2 3\n"
MARKET = "%%MatrixMarket matrix coordinate integer general\n"
MAT_HEADER = b"MATLAB 5.0".ljust(124) + b"\0\1IM"


def saved(save, *arguments, **options):
    buffer = io.BytesIO()
    save(buffer, *arguments, **options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        ALIST.encode(),
        ALIST.replace("\n", " \r\n\r\n").encode("utf-16"),
        ALIST.replace(" ", "\t").encode("utf-8-sig"),
        b"# size\n 4 2\n2 3\n1 2 1 1\n3 2\n# columns\n1 0\n2 1\n2 0\n1 0\n4 1 2\n2 3 0",
        ALIST.replace("4 2\n", "4 2 2\n", 1).encode(),
        b"A small code\n" + ALIST.encode(),
        b"4 2 1\n0 0 -1 0\n-1 0 0 -1\n",
        saved(scipy.io.mmwrite, DENSE),
        saved(scipy.io.mmwrite, scipy.sparse.coo_array(DENSE * 1.0)),
        saved(scipy.io.mmwrite, scipy.sparse.coo_array(DENSE), field="pattern"),
        saved(scipy.io.savemat, {"H": DENSE == 1, "G": np.eye(2), "about": {"a": 1}}),
        saved(scipy.io.savemat, {"code": scipy.sparse.csc_array(DENSE == 1), "p": 0.1}, do_compression=True),
        saved(scipy.sparse.save_npz, scipy.sparse.coo_array(DENSE)),
        saved(scipy.sparse.save_npz, scipy.sparse.csc_matrix(DENSE * 1.0)),
        saved(np.savez, np.asfortranarray(DENSE)),
    ],
    ids=lambda data: repr(data[:12]),
)
def test_files_of_others(data):
    matrix = parse_code(data).matrix
    assert (matrix.p, matrix.to_dense().tolist()) == (2, DENSE.tolist())


def test_octave_marks_a_logical_sparse_matrix_as_bytes():
    data = bytearray(saved(scipy.io.savemat, {"H": scipy.sparse.csc_array(DENSE * 1.0)}))
    data[144:146] = 9, 2  # the class uint8 and the logical flag
    assert parse_code(bytes(data)).matrix.to_dense().tolist() == DENSE.tolist()


def test_the_field():
    unstated = saved(scipy.io.savemat, {"H": -DENSE})
    assert parse_code(unstated, Reading(5)).matrix.labels.tolist() == [4] * 5
    assert "binary" in parse_code(saved(np.savez, H=DENSE)).notes[0]
    assert parse_code(f"{MARKET}% Field: GF(7)\n1 2 2\n1 1 -1\n1 2 9".encode()).matrix.labels.tolist() == [6, 2]
    assert (parse_code(b"4 2").p, parse_code(b"4 2", Reading(7)).p) == (None, 7)
    with pytest.raises(InputError, match="--p"):
        parse_code(unstated)
    with pytest.raises(InputError, match="over Z_2, so p must be 2 or left out, not 7"):
        parse_code(ALIST.encode(), Reading(7))


@pytest.mark.parametrize("text", ["3 1 2\n1 1 1", "4 2", "1011 0111", "2 3\ndense\n3 1 2\n1 1 1"])
def test_small_base_matrices_are_not_taken_for_matrix_files(text):
    assert parse_code(text.encode(), Reading(purpose="threshold")).meaning == "base"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (ALIST.replace("2 3\n", "2 4\n").replace("2 4", "2 3", 1), "line 7: the two halves disagree"),
        (ALIST[:-4], "line 9: the file is truncated"),
        (ALIST[:14], "truncated"),
        (ALIST.replace("1 2 4", "1 2 5"), "line 9: a column index must be from 1 to 4, not 5"),
        (ALIST.replace("1 2 4", "1 2 2"), "line 9: .* given twice"),
        (ALIST.replace("\n1 2\n", "\n1\n"), "line 6: column 2 has degree 2, but lists 1"),
        (ALIST.replace("1 2 4", "1 x 4"), "line 9: .*'x'"),
        (ALIST + "1\n", "line 11: the file must end"),
        ("2 1 7\n1 2\n1 1\n2\n1 7\n1 5\n1 7 2 5", "line 5: a label over Z_7 must be from 1 to 6, not 7"),
        ("2 1 7\n1 2\n1 1\n2\n1 3\n1 5\n1 4 2 5", "line 5: .*disagree.*label 3"),
        ("2 1 16\n1 2\n1 1\n2\n1 3\n1 16\n1 3 2 16", r"line 6: .*GF\(16\)"),
        ("2 1 6\n1 2\n1 1\n2\n1 3\n1 5\n1 3 2 5", "line 1: .*must be a prime"),
        ("1000000000000 5\n3 6\n", "line 1: .*1,000,000 columns"),
        (f"{MARKET}5 1000000000000 1\n1 1 1", "line 2: .*1,000,000 columns"),
        (f"{MARKET}% Field: GF(2^9)\n1 2 1\n1 1 1", "line 2: .*256"),
        (f"{MARKET}1 2 2\n1 1 1", "truncated"),
        (f"{MARKET}1 2 1\n1 1 0.5", "line 3: .*0.5"),
        ("4 1 1000000000\n0 0 0 0", "line 1: .*1,000,000 columns"),
        ("4 2 8\n0 0 -1 0", "truncated"),
        ("zqc 1\n1 2 4 7 1\n1 1 4 1", "line 3: a shift must be from 0 to 3"),
        ("# name: H\n# type: sparse matrix\n1 1 1\n", "-v7"),
        ("zqc 2\n", "newer"),
        ('{"p": 7, "n": 2, "m": 1, "entries": [[1, 3, 1]]}', "entry 1: the column"),
        ('{"p": 7, "n": 2', "line 1.*ends early"),
        ('{"a":' + "[" * 9999, "nested"),
    ],
    ids=lambda text: text[:25],
)
def test_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_code(text.encode())


def test_bombs_and_pickles(monkeypatch):
    packed = zlib.compress(struct.pack("<II", 14, 2**31))
    with pytest.raises(InputError, match="unpack to at most"):
        parse_code(MAT_HEADER + struct.pack("<II", 15, len(packed)) + packed)
    with pytest.raises(InputError, match="not object"):
        parse_code(saved(np.savez, H=np.array([[{}]])))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive, archive.open("H.npy", "w") as member:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(member, header)
    with pytest.raises(InputError, match="states the shape"):
        parse_code(buffer.getvalue())
    monkeypatch.setattr(npz, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpack to at most"):
        parse_code(saved(np.savez_compressed, H=np.zeros((99, 99))))


def test_the_name_appears_in_errors_but_does_not_decide(tmp_path):
    (tmp_path / "code.mat").write_text(ALIST)
    assert read_code(tmp_path / "code.mat").format == "alist"
    with pytest.raises(InputError, match=r"code\.mat: line 1"):
        read_code(tmp_path / "code.mat", Reading(3))


@pytest.mark.parametrize("format", [*MATRIX_FORMATS, "unpacked mat"])
def test_damage_gives_a_code_or_one_line(format):
    matrix = replace(ParityCheckMatrix.from_dense(np.kron(DENSE, np.eye(2)), 2), circulant=2)
    if format in MATRIX_FORMATS:
        intact = write_matrix(matrix.with_punctured([0, 1]), format).data
    else:
        intact = saved(scipy.io.savemat, {"H": matrix.to_sparse() * 1.0, "p": 2, "provenance": "{}"})
    generator = random.Random(1)
    for _ in range(300):
        data, at = bytearray(intact), generator.randrange(len(intact))
        data[at : at + generator.choice([0, 1, 1, 1, 9999])] = generator.choices(b"\0\1\5\xff-09 \n")
        try:
            code = parse_code(bytes(data))
        except InputError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert code.matrix or code.protograph
