"""A table means the same in every kind of file."""

import io
import json

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import design
from design.codes.matrix import ParityCheckMatrix
from design.formats.reading import how_read, parse_code
from design.formats.request import Reading
from design.formats.writing import write_matrix
from search_spaces.canonical import canonical
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph

BASE = np.array([[3, 2, 1, 1], [3, 1, 1, 1]])
HAMMING = np.array([[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]])
SHIFTS = np.array([[7, -1, 2, 13, 0, -1], [-1, 9, 4, 1, 0, 0], [11, 3, -1, 6, -1, 0]])
FULL_SHIFTS = np.array([[1, 2, 4, 8, 16], [5, 10, 20, 9, 18], [25, 19, 7, 14, 28]])  # Tanner's (155, 64) code


def expanded(shifts, size):
    eye = np.eye(size, dtype=int)
    return np.block([[np.roll(eye, shift, axis=1) * (shift >= 0) for shift in row] for row in shifts])


def labelled(pattern, p):
    return pattern * np.random.default_rng(0).integers(1, p, pattern.shape)


BINARY = expanded(SHIFTS, 16)


def joined(table, separator=" ", end="\n"):
    return end.join(separator.join(map(str, row)) for row in table)


def saved(save, *arguments, **arrays):
    save(file := io.BytesIO(), *arguments, **arrays)
    return file.getvalue()


def workbook(table, name, top=()):
    book = Workbook()
    book.create_sheet("empty", 0)
    book.worksheets[1].title = name
    for row in (*top, *table.tolist()):
        book.worksheets[1].append(row)
    return saved(book.save)


CONTAINERS = {
    "matlab text": lambda table, name: f"{name} = [{joined(table, end=';')}];".encode(),
    "xlsx": workbook,
    "mat": lambda table, name: saved(scipy.io.savemat, {name: table * 1.0}),
    "npz": lambda table, name: saved(np.savez, **{name: table}),
    "json": lambda table, name: json.dumps({name: table.tolist()}).encode(),
}
NAMELESS = {
    "text": lambda table, _: joined(table).encode(),
    "csv": lambda table, _: joined(table, ",").encode(),
    "json list": lambda table, _: json.dumps(table.tolist()).encode(),
    "npy": lambda table, _: saved(np.save, table),
    "mtx array": lambda table, _: saved(scipy.io.mmwrite, table),
}
NAMED_CASES = [
    (BASE, "B", Reading(7, purpose="threshold"), "base"),
    (BASE, "H", Reading(7, purpose="threshold"), "base"),
    (HAMMING, "H", Reading(purpose="simulation"), "matrix"),
    (HAMMING, "base", Reading(purpose="simulation"), "base"),
    (labelled(BINARY, 7), "H", Reading(7, purpose="threshold"), "matrix"),
    (SHIFTS, "H", Reading(2, purpose="threshold"), "shifts"),
    (SHIFTS, "B", Reading(purpose="threshold"), "shifts"),
    (FULL_SHIFTS, "shifts", Reading(purpose="threshold"), "shifts"),
    (FULL_SHIFTS, "H", Reading(2, purpose="simulation"), "--as shifts"),
]
CASES = [
    *((BASE, Reading(7, purpose=purpose), "base") for purpose in ("threshold", "simulation", "inspection")),
    (BASE.T, Reading(7, purpose="simulation"), "--transpose"),
    (BASE.T, Reading(7, transpose=True, purpose="threshold"), "base"),
    (HAMMING, Reading(2, purpose="simulation"), "--as base or --as matrix"),
    (HAMMING, Reading(2, "matrix", purpose="simulation"), "matrix"),
    (HAMMING, Reading(2, purpose="lifting"), "base"),
    (HAMMING, Reading(2, purpose="threshold"), "base"),
    (HAMMING, Reading(purpose="conversion"), "matrix"),
    (labelled(HAMMING, 5), Reading(5, purpose="simulation"), "--as base or --as matrix"),
    (BINARY, Reading(purpose="simulation"), "matrix"),
    (BINARY, Reading(circulant=16, purpose="conversion"), "matrix"),
    (BINARY.T, Reading(purpose="simulation"), "matrix"),
    (labelled(BINARY, 7), Reading(7, purpose="simulation"), "matrix"),
    (labelled(BINARY, 7), Reading(purpose="simulation"), "--p"),
    (labelled(BINARY, 3), Reading(3, purpose="threshold"), "--as base or --as matrix"),
    (expanded(SHIFTS, 40), Reading(purpose="threshold"), "matrix"),
    (SHIFTS, Reading(purpose="threshold"), "shifts"),
    (SHIFTS, Reading(purpose="simulation"), "--circulant"),
    (SHIFTS, Reading(circulant=16, purpose="simulation"), "shifts"),
    (FULL_SHIFTS, Reading(2, purpose="threshold"), "--as base or --as shifts"),
    (FULL_SHIFTS, Reading(circulant=31, purpose="simulation"), "shifts"),
    (FULL_SHIFTS * 9, Reading(purpose="threshold"), "shifts"),
]


def check(data, table, reading, expected):
    if expected.startswith("--"):
        with pytest.raises(InputError, match=expected):
            parse_code(data, reading)
        return
    code, wide = parse_code(data, reading), table if len(table) < table.shape[1] else table.T
    assert code.meaning == expected
    if expected == "base":
        assert (code.protograph, code.matrix) == (Protograph(wide), None)
    elif expected == "matrix":
        assert np.array_equal(code.matrix.to_dense(), wide)
    elif reading.circulant:
        assert np.array_equal(code.matrix.to_dense(), expanded(table, reading.circulant))
    else:
        assert code.protograph == Protograph((table >= 0) * 1)


@pytest.mark.parametrize("container", CONTAINERS | NAMELESS)
def test_content_and_verb_decide(container):
    for table, reading, expected in CASES:
        check((CONTAINERS | NAMELESS)[container](table, "A"), table, reading, expected)


@pytest.mark.parametrize("container", CONTAINERS)
def test_names_decide(container):
    for table, name, reading, expected in NAMED_CASES:
        check(CONTAINERS[container](table, name), table, reading, expected)


def test_every_catalogue_design_is_read_as_a_base_matrix():
    for each in design.list_designs(catalogue=True):
        for purpose in ("threshold", "lifting"):
            reading = Reading(each.p, puncture=each.punctured, purpose=purpose, q=each.q)
            assert parse_code(joined(each.base).encode(), reading).protograph == each.protograph


@pytest.mark.parametrize(
    "data",
    [
        saved(scipy.io.savemat, {"P": SHIFTS, "blockSize": 16}),
        saved(np.savez, E=SHIFTS, Z=16),
        json.dumps({"table": SHIFTS.tolist(), "lifting_size": 16}).encode(),
        f"Z = 16;\nP = [{joined(SHIFTS)}];".encode(),
        f"# circulant size: 16\n{joined(SHIFTS, ',').replace('-1', '-')}".encode(),
        f"% Z=16\n{joined(SHIFTS).replace('-1', '-')}".encode(),
        workbook(SHIFTS, "Sheet1", [(6, 3, 16)]),
        f"3 6 16\n{joined(SHIFTS)}".encode(),
    ],
    ids=range(8),
)
def test_a_stated_circulant_size_is_used(data):
    assert np.array_equal(parse_code(data, Reading(purpose="simulation")).matrix.to_dense(), BINARY)


def test_empty_cells_need_a_word():
    data = joined(SHIFTS, ",").replace("-1", "").encode()
    check(data, SHIFTS, Reading(), "--as")
    check(data, SHIFTS, Reading(read_as="shifts"), "shifts")


LARGE = labelled(expanded(SHIFTS, 130), 7)
INDEXED = np.column_stack((np.arange(len(LARGE)), LARGE))


@pytest.mark.parametrize(
    "text",
    [
        lambda: joined(LARGE, ","),
        lambda: "Parity checks\n" + joined(LARGE, ";").replace(";", ",0;"),
        lambda: joined(LARGE, ""),
        lambda: json.dumps(LARGE.tolist()),
        lambda: f"% over GF(7)\nH = [{joined(LARGE, ', ', '; ')}];",
        lambda: joined([["", *range(LARGE.shape[1])], *INDEXED], ","),
    ],
)
def test_dense_text_of_any_size(text):
    assert np.array_equal(parse_code(text().encode(), Reading(7, purpose="simulation")).matrix.to_dense(), LARGE)


@pytest.mark.parametrize("fault", ["NaN", "#DIV/0!", "about 1", ""])
def test_a_faulty_first_row_of_a_large_table_is_not_taken_for_a_header(fault):
    with pytest.raises(InputError, match=r"line 1|row 1"):
        parse_code((fault + joined(LARGE, ",")[1:]).encode(), Reading(7))


ROWS = [(np.flatnonzero(row) + 1).tolist() for row in BINARY]
PADDED = [row + [0] * (5 - len(row)) for row in ROWS]


@pytest.mark.parametrize(
    "text",
    [
        joined(ROWS),
        joined(PADDED, ","),
        joined([[column - 1 for column in row] for row in ROWS]),
        joined(np.flatnonzero(column) + 1 for column in BINARY.T),
        joined(np.argwhere(BINARY) + 1, end=" 1\n") + " 1",
        joined(np.argwhere(BINARY)),
        "96\n48\n5\n" + joined(PADDED),
        "96 48 5\n" + joined(PADDED),
        "48 96\n" + joined(ROWS),
        "96 48\n" + joined(BINARY),
    ],
    ids=range(10),
)
def test_lists_of_indices(text):
    assert np.array_equal(parse_code(text.encode(), Reading(purpose="simulation")).matrix.to_dense(), BINARY)


def test_rows_only_is_read_where_its_labels_must_be_residues():
    layout = "4 2 {}\n1 2 2 1\n3 3\n1 1 2 {} 3 2\n2 3 3 1 4 2\n".format
    assert parse_code(layout(5, 4).encode()).matrix.to_dense().tolist() == [[1, 4, 2, 0], [0, 3, 1, 2]]
    for order, label, cause in ((5, 0, "Kaiserslautern"), (5, 3, "exponents"), (64, 64, r"GF\(64\)")):
        with pytest.raises(InputError, match=cause):
            parse_code(layout(order, label).encode())


def test_a_tall_alist_is_turned_only_if_it_holds_no_code():
    def read(table, **options):
        data = write_matrix(ParityCheckMatrix.from_dense(table, 2), "alist").data
        return parse_code(data, Reading(**options)).matrix.to_dense()

    redundant = np.vstack([HAMMING] * 3)
    assert np.array_equal(read(BINARY.T), BINARY)
    assert np.array_equal(read(BINARY.T, transpose=True), BINARY)
    assert np.array_equal(read(redundant), redundant)
    doubtful = np.vstack((BINARY, BINARY[:8])).T
    with pytest.raises(InputError, match="--transpose or --no-transpose"):
        read(doubtful)
    assert np.array_equal(read(doubtful, transpose=False), doubtful)


@given(st.integers(2, 9), st.integers(1, 20))
def test_a_regular_pair_has_its_degrees(column, more):
    protograph = parse_code(f"({column}, {column + more})".encode()).protograph
    assert (set(protograph.column_degrees), set(protograph.check_degrees)) == ({column}, {column + more})
    assert parse_code(f"({column + more},{column})".encode()).protograph.base == ((column + more, column),)


@pytest.mark.parametrize("columns", [[1], range(16, 32)])
def test_puncturing_counts_blocks_or_the_columns_that_fill_them(columns):
    shifts = joined(SHIFTS).encode()
    matrix = parse_code(shifts, Reading(circulant=16, puncture=columns, purpose="simulation")).matrix
    assert matrix.punctured.tolist() == list(range(16, 32))
    for data, size in ((shifts, 16), (write_matrix(matrix, "alist").data, None)):
        code = parse_code(data, Reading(circulant=size, puncture=columns, purpose="threshold"))
        assert canonical(code.protograph) == canonical(Protograph((SHIFTS >= 0) * 1, [1]))
        assert "1 punctured, rate 3/5" in how_read(code, "threshold")


def test_puncturing_a_plain_matrix_counts_its_columns():
    data = write_matrix(ParityCheckMatrix.from_dense(BINARY, 2), "alist").data
    assert parse_code(data, Reading(puncture=[1])).matrix.punctured.tolist() == [1]
    assert parse_code(b"# punctured: 3-4\n" + data).matrix.punctured.tolist() == [2, 3]
    assert parse_code(b"# punctured: 3-4\n" + data, Reading(puncture=[])).matrix.sent_length == 96


@pytest.mark.parametrize("cut", [0.3, 0.9])
def test_a_damaged_workbook_is_refused(cut):
    data = workbook(BASE, "B")
    with pytest.raises(InputError, match="damaged"):
        parse_code(data[: int(cut * len(data))])
