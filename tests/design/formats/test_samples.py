"""Files published with other tools. ZPDESIGN_SAMPLES names their folder."""

import os
from pathlib import Path

import pytest

from design.formats.reading import read_code
from design.formats.request import Reading
from search_spaces.errors import InputError

SAMPLES = Path(os.environ.get("ZPDESIGN_SAMPLES", ""))

pytestmark = pytest.mark.skipif(not os.environ.get("ZPDESIGN_SAMPLES"), reason="ZPDESIGN_SAMPLES is not set")


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("MACKAY_504_1008.alist", (1008, 504, 2, 3024)),
        ("WIMAX_288_576.alist", (576, 288, 2, 1824)),
        ("Peeling_PureIRA_2400_3000.alist", (3000, 600, 2, 10799)),
        ("DEBUG_6_3.alist", (6, 3, 2, 8)),
        ("AR4JA_4096_8192.qc", (10240, 6144, 2, 30720)),
        ("qkd4096.alist", (4096, 2048, 2, 15360)),
        ("my_peg_B_repaired_NB.txt", (4570, 457, 13, 13710)),
        ("n5k1A.mtx", (10, 5, 7, 20)),
        ("n648_R050_WIFI.mat", (648, 324, 2, 2376)),
        ("ham7.pchk", (7, 3, 2, 12)),
    ],
)
def test_matrices(name, figures):
    matrix = read_code(SAMPLES / name).matrix
    assert (matrix.length, matrix.checks, matrix.p, matrix.edges) == figures


@pytest.mark.parametrize(
    ("name", "figures"), [("ar4ja_n_0_rate_1_2", (5, 3, 15, (4,))), ("rate_1_2_high_degree_vn", (8, 4, 33, ()))]
)
def test_protographs(name, figures):
    code = read_code(SAMPLES / name)
    graph = code.protograph
    assert (graph.columns, graph.checks, graph.edges, graph.punctured) == figures
    assert code.p is None


def test_ar4ja_is_punctured():
    code = read_code(SAMPLES / "AR4JA_4096_8192.qc")
    assert (code.matrix.sent_length, code.protograph.rate) == (8192, 0.5)


def test_an_extension_field_is_refused():
    with pytest.raises(InputError, match=r"GF\(2\^6\), not a prime field"):
        read_code(SAMPLES / "simulate.alist")


def test_5g_at_one_size_is_the_table_published_for_that_size(samples):
    listed, table = (read_code(samples / name, Reading(circulant=16)) for name in ("5G_bg2.csv", "NR_2_0_16.txt"))
    assert listed.matrix.digest == table.matrix.digest


@pytest.mark.parametrize(("name", "shape", "blocks"), [("5G_bg1.csv", (46, 68), 316), ("5G_bg2.csv", (42, 52), 197)])
def test_5g_at_the_largest_size_of_each_set(samples, name, shape, blocks):
    first_line = (samples / name).read_text().splitlines()[2].split(";")
    for size, shift in zip((256, 384, 320, 224, 288, 352, 208, 240), first_line[2:], strict=True):
        matrix = read_code(samples / name, Reading(circulant=size, puncture=[0, 1])).matrix
        assert (matrix.shape, matrix.edges) == ((shape[0] * size, shape[1] * size), blocks * size)
        assert (matrix.columns[0], matrix.punctured.size) == (int(shift), 2 * size)


def test_ldpc4qkd(samples):
    matrix = read_code(samples / "block_6144_proto_2x6_313422410401.qccsc.json").matrix
    assert (matrix.shape, matrix.edges) == ((2048, 6144), 25600)
    assert matrix.rows[matrix.columns == 0].tolist() == [453, 1021]  # as in the expanded file of its authors
