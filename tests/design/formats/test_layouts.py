"""The layouts of standards and of other tools, against matrices built here from their definitions."""

import json
from itertools import permutations

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from design.formats.reading import how_read, parse_code
from design.formats.request import Reading
from design.formats.writing import write_matrix
from search_spaces.errors import InputError
from tests.design.formats.test_meaning import BINARY, FULL_SHIFTS, SHIFTS, expanded, joined, saved

ADDRESSES = [[3, 17, 40, 8, 31], [46, 0, 21, 12, 35], [5, 44, 26], [19, 9, 34], [47, 2, 28]]
SETS = np.random.default_rng(0).integers(0, 384, (*SHIFTS.shape, 8))
ROWS = [np.random.default_rng(at).permutation(np.flatnonzero(row)) for at, row in enumerate(BINARY)]


def read(data, **options):
    return parse_code(data if isinstance(data, bytes) else data.encode(), Reading(**options))


def dense(data, **options):
    return read(data, **options).matrix.to_dense().tolist()


@pytest.mark.parametrize(("shifts", "size"), [(SHIFTS, 16), (SHIFTS % 3 - (SHIFTS < 0) * 3, 3), (FULL_SHIFTS, 31)])
@pytest.mark.parametrize(("between", "separator"), [(" ", " "), ("\n", " "), (",", ",")])
def test_a_header_of_shifts_may_have_any_order(shifts, size, between, separator):
    for header in permutations((*shifts.shape, size)):
        text = f"{between.join(map(str, header))}\n{joined(shifts, separator)}"
        assert dense(text) == expanded(shifts, size).tolist(), header


@pytest.mark.parametrize("header", ["96 48 16", "16 48 96", "16", "16,3,6,,,"])
def test_other_headers_of_shifts(header):
    text = f"{header}\n{joined(SHIFTS, ',' if ',' in header else ' ')}"
    assert dense(text) == dense(text, read_as="shifts") == BINARY.tolist()


def test_a_header_that_may_name_the_field_is_questioned():
    table = np.array([[1, 0, 4, 0, 2, 0], [0, 3, 0, 1, 1, 0], [2, 0, 0, 1, 0, 4]])
    text = f"3 6 5\n{joined(table)}"
    with pytest.raises(InputError, match="--as shifts or --as matrix"):
        read(text)
    assert dense(text, read_as="shifts") == expanded(table, 5).tolist()
    assert (dense(text, read_as="matrix"), read(text, read_as="matrix").p) == (table.tolist(), 5)


@given(st.integers(1, 96), st.sampled_from(["", "6 3 96\n", "Z = 96\n"]))
def test_scaling_takes_the_floor(size, header):
    table = np.where(SHIFTS < 0, -1, SHIFTS * 7)
    scaled = [[-1 if shift < 0 else int(shift * size / 96) for shift in row] for row in table]
    assert dense(header + joined(table), circulant=size, scale_from=96) == expanded(scaled, size).tolist()


def test_reduced_shifts_are_noted():
    code = read(joined(SHIFTS), circulant=8)
    assert code.matrix.to_dense().tolist() == expanded(SHIFTS, 8).tolist()
    assert "up to 13 were taken mod 8" in code.notes[0]
    assert "--scale-from" in code.notes[0]


def in_5g_layout(separator, *, heading=True, repeats_rows=False):
    lines = [["Row index", "Column index", "Set index"], ["", "", *range(8)]] * heading
    for row, shifts in enumerate(SHIFTS):
        for place, column in enumerate(np.flatnonzero(shifts >= 0)):
            lines.append([row if repeats_rows or not place else "", column, *SETS[row, column]])
    return joined(lines, separator)


@pytest.mark.parametrize(
    "text",
    [in_5g_layout(";"), in_5g_layout("\t"), in_5g_layout(" ", heading=False), in_5g_layout(",", repeats_rows=True)],
    ids=range(4),
)
def test_5g_takes_the_set_of_the_size(text):
    for index, size in [(0, 2), (0, 64), (1, 24), (2, 5), (3, 28), (4, 18), (5, 11), (6, 26), (7, 30)]:
        shifts = np.where(SHIFTS < 0, -1, SETS[..., index] % size)
        assert dense(text, circulant=size) == expanded(shifts, size).tolist()
    assert read(text, purpose="threshold").protograph.base == tuple(map(tuple, SHIFTS >= 0))


def test_a_line_for_each_block():
    lines = joined([*place, SHIFTS[tuple(place)]] for place in np.argwhere(SHIFTS >= 0))
    with pytest.raises(InputError, match="a label or a shift"):
        read(lines)
    assert dense(lines, circulant=16) == dense(f"row col shift\n{lines}", circulant=16) == BINARY.tolist()


@pytest.mark.parametrize(
    "text",
    [
        joined(ADDRESSES),
        joined([row + [""] * (5 - len(row)) for row in ADDRESSES], ","),
        joined([row + [0] * (5 - len(row)) for row in ADDRESSES]),
        "{{" + joined([[len(row), *row] + [0] * (5 - len(row)) for row in ADDRESSES], ", ", "},\n{") + "}};",
    ],
    ids=range(4),
)
def test_addresses_give_the_code_of_the_standards_encoder(text):
    with pytest.raises(InputError, match="--as addresses:N"):
        read(text)
    matrix = read(text, read_as="addresses:88", circulant=8).matrix
    messages, parity = np.eye(40, dtype=int), np.zeros((40, 48), int)
    for bit in range(40):
        parity[bit, (np.array(ADDRESSES[bit // 8]) + bit % 8 * 6) % 48] = 1
    assert (matrix.shape, matrix.edges) == ((48, 88), 8 * 19 + 95)
    assert not matrix.syndrome(np.hstack((messages, parity.cumsum(axis=1) % 2))).any()


def test_addresses_come_in_groups_of_360():
    code = read("0 401 700 12\n5 310", read_as="addresses:1440", purpose="threshold")
    assert code.matrix.shape == (720, 1440)
    assert code.protograph.base == ((3, 1, 1, 1), (1, 1, 1, 1))


def test_compressed_columns():
    blocks = scipy.sparse.csc_array(np.where(SHIFTS == 0, 16, np.maximum(SHIFTS, 0)))
    for sparse, size in ((blocks, 16), (scipy.sparse.csc_array(BINARY), None)):
        arrays = {"colptr": sparse.indptr.tolist(), "rowval": sparse.indices.tolist()}
        arrays |= {"nzval": sparse.data.tolist()} if size else {}
        document = {"n_rows": sparse.shape[0], "n_columns": sparse.shape[1], "qc_expansion_factor": size, **arrays}
        remark = f"# Exponents with expansion factor {size}.\n" if size else ""
        cscmat = remark + joined([[*sparse.shape, sparse.nnz], *arrays.values()], end="\n\n")
        assert dense(json.dumps(document)) == dense(cscmat) == BINARY.tolist()


@pytest.mark.parametrize(
    "text", ["3 2 7\n1&5 3 -1\n6 0&2&3 0", "Z = 7\n1+5, 3, -\n6, 0+2+3, 0", "Z = 7;\nP = [1&5 3 -1; 6 0&2&3 0];"]
)
def test_sums_of_circulants(text):
    layers = ([[1, 3, -1], [6, 0, 0]], [[5, -1, -1], [-1, 2, -1]], [[-1, -1, -1], [-1, 3, -1]])
    code = read(text)
    assert np.array_equal(code.matrix.to_dense(), sum(expanded(layer, 7) for layer in layers))
    assert read(write_matrix(code.matrix, "json").data).protograph == code.protograph
    assert code.protograph.base == ((2, 1, 0), (1, 3, 1))
    with pytest.raises(InputError, match="one circulant a block"):
        write_matrix(code.matrix, "qc")


@pytest.mark.parametrize(
    "data",
    [
        "Z = 16;\nP = [" + joined(SHIFTS, end=";...\n") + "];",
        "n = 96;\ncode.Z = 16;\nP = ...\n[... % shifts\n" + joined(SHIFTS, ", ", "; ... \n") + "];",
        f"blockSize = 16;\nP = [{joined(SHIFTS)}];\nH = ldpcQuasiCyclicMatrix(blockSize, P);",
        saved(scipy.io.savemat, {"code": {"H": scipy.sparse.csc_array(BINARY * 1.0), "G": np.eye(3), "name": "x"}}),
        saved(scipy.io.savemat, {"all": {"code": {"shifts": SHIFTS, "Z": 16}}}, do_compression=True),
        joined(row + 1 for row in ROWS),
        joined(ROWS, ","),
        joined([[96, 48, 5, 0, 0], *([*row + 1] + [0] * (5 - len(row)) for row in ROWS)]),
        joined([[96, 48], [3, 5], *(np.flatnonzero(column) + 1 for column in BINARY.T)]),
        joined([[48, 96, BINARY.sum()], *([*place, 1] for place in np.argwhere(BINARY) + 1)]),
        f"nc: 96\nmc: 48\nnnz: {BINARY.sum()}\nshorten [0]:\n{joined(np.argwhere(BINARY))}",
    ],
    ids=range(11),
)
def test_scripts_structs_and_lists(data):
    assert dense(data, purpose="simulation") == BINARY.tolist()


def test_keys_count_punctured_columns_from_zero():
    code = read("nc: 3\nmc: 1\nnnz: 3\npuncture [1]: 0\n0 0\n0 1\n0 2")
    assert code.matrix.punctured.tolist() == [0]
    assert "1 punctured" in how_read(code, "inspection")


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (joined(SHIFTS), {"scale_from": 16}, "--circulant"),
        (joined(SHIFTS), {"scale_from": 8, "circulant": 4}, "must exceed every shift"),
        (write_matrix(read(joined(BINARY)).matrix, "alist").data, {"scale_from": 96}, "must be left out"),
        (f"6 3 16\n{joined(SHIFTS)}", {"circulant": 8}, "--scale-from 16"),
        (joined(SHIFTS + 1), {"circulant": 14}, "0 may mark a zero block"),
        (in_5g_layout(";"), {"circulant": 17}, "a power of 2 times one of 2, 3, 5, 7, 9, 11, 13, 15"),
        (in_5g_layout(";")[:-4], {"circulant": 16}, "5G's layout must"),
        (joined(ADDRESSES), {"read_as": "addresses"}, "does not state the code's length"),
        (joined(ADDRESSES), {"read_as": "addresses:90", "circulant": 8}, "multiple of the group size 8"),
        (joined(ADDRESSES), {"read_as": "addresses:80", "circulant": 8}, "below the 40 checks.*type A"),
        ('{"n_rows": 1, "n_columns": 2, "colptr": [0, 1, 2], "rowval": [0, 1]}', {}, "from 0 to 0, not 1"),
        ("1&5 3 0\n2 1 0", {"circulant": 4}, "the shift 1 twice"),
        ("[[1 0 1]\n ...\n [0 1 1]]", {}, "one list"),
        (saved(scipy.io.savemat, {"a": {"H": BINARY}, "b": {"H": BINARY}}), {}, "'a.H', 'b.H'"),
        ("nc: 2\nmc: 1\nnnz: 2\nrepeat [1]: 0\n0 0\n0 1", {}, "'repeat' is not supported"),
    ],
    ids=range(15),
)
def test_refusals(data, options, cause):
    with pytest.raises(InputError, match=cause):
        read(data, **options)


@pytest.mark.parametrize(
    "text",
    [
        "3 1\n2 3 8\n0.25 0.25 0.5\n7\n1.0",
        "120 7\n1 2\n9 9 9 9 9\n4\n8 8 8",
        "graph {\n a -- b\n b -- c\n}",
        '{"vertices": 4, "name": "x"}',
        joined(np.random.default_rng(0).integers(0, 90, (200, 4))),
    ],
    ids=range(5),
)
def test_an_unknown_layout_is_called_so_and_gets_no_hint(text):
    with pytest.raises(InputError, match=r"layout.* (unknown|not supported)") as refusal:
        read(text)
    assert " --" not in str(refusal.value).replace("a -- b", "").replace("b -- c", "")
