from pathlib import Path

import numpy as np
import pytest

import design

SHIFTS = "7 - 2 13 0 -\n- 9 4 1 0 0\n11 3 - 6 - 0\n"
BSC = ("--channel", "bsc", "--at", 0.04, "--max-frames", 200)


@pytest.mark.parametrize("suffix", ["alist", "mtx", "mat", "npz", "json", "zqc", "qc", "pchk", "csv"])
def test_a_converted_file_holds_the_same_code(zpdesign, suffix):
    Path("table").write_text(SHIFTS)
    done = zpdesign.run("export", "table", "--circulant", 16, "-o", f"code.{suffix}")
    assert done.stderr.splitlines() == [
        "note: table is read as a table of circulant shifts (format table): "
        "48 checks on 96 symbols over Z_2 in circulants of 16"
    ]
    assert not Path("zpdesign.db").exists()
    direct = zpdesign.json("simulate", "table", "--circulant", 16, *BSC, "--db", "other.db")
    assert zpdesign.json("simulate", f"code.{suffix}", *BSC) == direct
    zpdesign("export", f"code.{suffix}", "--circulant", 16, "-o", "back.qc")
    assert design.read_matrix("back.qc").digest == direct["matrix"]


def test_any_matrix_can_be_punctured(zpdesign):
    stored = design.add("3 2 1 1; 3 1 1 1", p=2, channel="qsc", name="mine")
    zpdesign("export", "mine", "--length", 200, "-o", "code.alist")
    results = [
        zpdesign.json("simulate", "code.alist", "--puncture", "1-50", *BSC),
        zpdesign.json("simulate", "mine", "--puncture", 1, *BSC),
    ]
    assert [(result["n"], result["sent"]) for result in results] == [(200, 150)] * 2
    assert results[0]["matrix"] == results[1]["matrix"]
    assert zpdesign.json("inspect", "code.alist", "--puncture", "1-50")["rate"] == "2/3"
    punctured = zpdesign.json("threshold", "code.alist", "--puncture", "1-50", "--channel", "qsc")
    assert punctured["id"] == design.threshold(stored, puncture=[0]).id


@pytest.mark.slow
def test_a_base_file_is_lifted_as_its_design_would_be(zpdesign):
    Path("base.txt").write_text("3 2 1 1\n3 1 1 1\n")
    design.add("base.txt", p=5, name="mine")
    assert zpdesign("export", "base.txt", "--p", 5, "--length", 100) == zpdesign("export", "mine", "--length", 100)


def test_the_suffix_decides_or_is_questioned(zpdesign):
    design.add("4 2", name="mine")
    zpdesign("export", "mine", "--length", 40, "-o", "H.CSV")
    assert np.array_equal(np.loadtxt("H.CSV", delimiter=","), design.parity_check_matrix("mine").to_dense())
    assert "holds an alist" in zpdesign.run("export", "mine", "-o", "H.txt").stderr
    assert Path("H.txt").read_text().startswith("40 20 7")


@pytest.mark.slow
def test_a_start_is_read_as_its_flags_say(zpdesign):
    Path("table").write_text("1 5 25\n2 10 19\n4 20 7\n8 9 14\n16 18 28\n3 6 12\n")
    study = ("optimize", "--start", "table", "--channel", "bsc", "--trials", 1, "--effort", 0, "--precision", 0.05)
    assert "--as shifts" in zpdesign.refuses(*study)
    best = zpdesign.json(*study, "--as", "shifts", "--transpose", "--no-validate")["best"]
    assert (best["p"], best["base"]) == (2, [[1] * 6] * 3)


def test_the_lowest_weight_is_called_a_bound(zpdesign):
    Path("table").write_text(SHIFTS)
    assert "upper bound" in zpdesign("inspect", "table", "--circulant", 16)


def test_words_and_numbers_as_people_type_them(zpdesign):
    assert zpdesign("capacity", "-h").startswith("Usage")
    plain = zpdesign.json("capacity", "--at", "20,22.5,25")
    assert zpdesign.json("capacity", "--at", "20:2.5:25 dB", "--channel", "QCOF", "--noise", "Exact") == plain
    assert zpdesign.json("threshold", "(3,6)", "--channel", "BSC")["threshold"] == pytest.approx(0.084, abs=0.001)
    listed = zpdesign.json("list", "--catalogue", "--channel", "Gaussian", "--p", "4-10", "--max-gap", "9dB")
    assert {each["p"] for each in listed} == {5, 7}


def test_shifts_are_scaled_as_the_flag_says(zpdesign):
    Path("table").write_text(SHIFTS)
    Path("halved").write_text("3 - 1 6 0 -\n- 4 2 0 0 0\n5 1 - 3 - 0\n")
    scaled = zpdesign("export", "table", "--circulant", 8, "--scale-from", 16)
    assert scaled == zpdesign("export", "halved", "--circulant", 8)
    assert (
        design.read_matrix("table", circulant=8, scale_from=16).digest
        == design.read_matrix("halved", circulant=8).digest
    )
