import json

import numpy as np
import pytest

import design
from design.codes.construction.lifting import lift
from design.formats.writing import MATRIX_FORMATS, POSITION_FORMATS
from tests.known import PAPER_IRA, protograph

FIVE_G = ("--circulant", 64, "--puncture", "1,2", "--k", 512, "--length", 1024)


@pytest.fixture
def shortened():
    mother = design.parity_check_matrix(design.add("3 2", p=2, channel="awgn"), k=48, length=96, lifting_size=8)
    design.export(mother, "mother.json")
    return design.read_matrix("mother.json", k=40)


def test_encoder_and_decoder_know_the_shortened_symbols(shortened):
    message = np.random.default_rng(0).integers(2, size=40)
    word = design.encode(shortened, message)
    assert not shortened.syndrome(word).any() and not word[40:48].any()
    assert (word[design.information_positions(shortened)] == message).all()
    llrs = 3.0 - 6 * word
    llrs[[3, *range(40, 48)]] *= -1  # what is given for a shortened symbol counts for nothing
    for given in (llrs, llrs[shortened.sent]):
        assert (design.decode(shortened, llrs=given).words == word).all()


def test_eb_n0_counts_the_symbols_that_are_left(shortened):
    options = {"channel": "awgn", "max_errors": 400, "max_frames": 10**5}
    by_bit = design.simulate(shortened, 1, ebn0=True, **options).points[0]
    by_symbol = design.simulate(shortened, 1 + 10 * np.log10(2 * 40 / 88), **options).points[0]
    assert by_bit.fer_low < by_symbol.fer_high and by_symbol.fer_low < by_bit.fer_high


@pytest.mark.parametrize("format", MATRIX_FORMATS)
def test_every_format_gives_the_same_code_back(shortened, format):
    design.export(shortened, f"code.{format}")
    read = design.read_matrix(f"code.{format}", read_as="matrix" if format == "csv" else None)
    assert read.digest == shortened.digest
    assert read.shortened.size == (8 if format in POSITION_FORMATS else 0)


def test_shortened_columns_are_typed_and_shown_from_one(zpdesign, shortened):
    facts = zpdesign.json("inspect", "mother.json", "--shorten", "blocks:6", "--effort", 0)
    assert (facts["k"], facts["sent"], facts["shortened"]) == (40, 88, list(range(41, 49)))
    written = json.loads(zpdesign("export", "mother.json", "--k", 40, "--format", "json"))
    assert (written["k"], written["shortened"]) == (40, facts["shortened"])


def test_a_length_alone_is_still_rounded_and_k_makes_it_exact(zpdesign):
    rounded, exact = (design.parity_check_matrix("paper-ira-p7-r12", length=203, k=k) for k in (None, 101))
    assert rounded.digest == lift(protograph(PAPER_IRA), 7, 200).digest
    assert (exact.shape, exact.punctured.size, exact.shortened.size) == ((102, 203), 0, 0)
    assert "cut to size" in zpdesign.refuses("export", "paper-ira-p7-r12", "--k", 101, "--length", 203, "--puncture", 1)


def test_a_design_that_began_with_a_dual_diagonal_keeps_it(shortened):
    (stored,) = design.list_designs()
    facts = design.inspect(design.parity_check_matrix(stored.id, length=201), effort=0)
    assert (facts["sent"], facts["k"], facts["column_degrees"]) == (202, 101, {"2": 100, "3": 102})


def test_the_cut_of_5g_has_its_published_error_rates(zpdesign, samples):
    """Those of aff3ct/error_rate_references, for 10 layered iterations of sum-product."""
    decoder = ("--channel", "awgn", "--ebn0", "--iterations", 10, "--max-frames", 10**5)
    result = zpdesign.json("simulate", samples / "5G_bg2.csv", *FIVE_G, *decoder, "--at", "1.5,2")
    for point, published in zip(result["points"], (0.0738, 0.00365), strict=True):
        assert point["fer_low"] < published < point["fer_high"]
