"""Files published with other tools. ZPDESIGN_SAMPLES names their folder."""

import os
from pathlib import Path

import numpy as np
import pytest

import design
from design.formats.reading import read_code
from design.formats.request import Reading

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


@pytest.mark.parametrize(
    ("name", "figures", "labels"),
    [
        ("simulate.alist", (160, 80, 64, 320), "integers"),
        ("beidou_96_48.alist", (96, 48, 64, 192), "integers"),
        ("divsalar.UNBLDPC.256.128.GF.16.txt", (64, 32, 16, 144), "integers"),
        ("N576_K288_GF64.txt", (96, 48, 64, 192), "exponents"),
        ("N128_K64_GF256_L.txt", (16, 8, 256, 32), "exponents"),
    ],
)
def test_a_file_over_a_larger_field_says_what_was_assumed(name, figures, labels):
    code = read_code(SAMPLES / name)
    assert (code.matrix.length, code.matrix.checks, code.matrix.q, code.matrix.edges) == figures
    assert f"taken as {labels}" in code.notes[0] and "names no polynomial" in code.notes[1]


def test_beidous_message_encodes_to_its_codeword():
    word = np.loadtxt(SAMPLES / "beidou_96_48_codeword.txt", dtype=int)
    matrix = design.read_matrix(SAMPLES / "beidou_96_48.alist")
    assert design.encode(matrix, word[:48]).tolist() == word.tolist()


@pytest.mark.parametrize(
    ("name", "at", "fer"), [("N576_K288_GF64.txt", 1.5, 2.0e-2), ("N128_K64_GF256_L.txt", 2.5, 1.8e-2)]
)
@pytest.mark.slow
def test_larger_fields_lose_what_a_plain_decoder_loses(name, at, fer):
    """Each figure rests on 60 errors or fewer."""
    run = design.simulate(SAMPLES / name, channel={"ebn0": True}, at=at, iterations=100, max_errors=150)
    assert run.points[0].fer == pytest.approx(fer, rel=0.35)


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
