import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import design
from design.codes.analysis.cycles import girth
from design.codes.construction.blocks import block_table
from design.codes.construction.lifting import lift
from design.codes.construction.nesting import NestedCode, member, sent_in_order
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from search_spaces.accumulators import find_core
from search_spaces.merging import merge_checks, puncturing_pattern, sending_order
from search_spaces.paper import PAPER_IRA, PAPER_RATES
from search_spaces.protograph import Protograph

ROWS = ("11111000", "11101100", "11110100", "10100010", "11000001")
EXTENDED = Protograph([list(map(int, row)) for row in ROWS], punctured=[0])
BASES = {"merged": PAPER_IRA, "one ring": Protograph([[4, 2]]), "extended": EXTENDED, "regular": Protograph([[3, 3]])}


def sent_words(matrix):
    """By brute force."""
    words = np.array(list(itertools.product(range(matrix.p), repeat=matrix.length)))
    return {tuple(word) for word in words[~matrix.syndrome(words).any(axis=1)][:, matrix.sent]}


@pytest.mark.parametrize("length", range(4, 9))
def test_a_member_has_just_the_starts_of_its_mothers_codewords(length):
    """The last check is an extension, and the others lie on a ring."""
    rows = ("120100010", "012020001", "201011000", "110002100", "021000220", "100000001")
    mother = ParityCheckMatrix.from_dense([list(map(int, row)) for row in rows], p=3).with_information([0, 1, 2])
    assert sent_words(member(mother, length)) == {word[:length] for word in sent_words(mother)}


@given(
    st.sampled_from(list(BASES)),
    st.sampled_from([2, 3, 7]),
    st.sampled_from(["peg", "qc"]),
    st.integers(40, 70),
    st.lists(st.integers(15, 70), min_size=2, max_size=4, unique=True),
)
def test_each_codeword_is_the_start_of_the_next_at_any_length(name, p, construction, k, parities):
    lengths = tuple(sorted(k + 30 + each for each in parities))
    mother = lift(BASES[name], p, Size(lengths[-1], k, lengths=lengths), construction)
    messages = np.random.default_rng(0).integers(p, size=(3, k))
    whole = design.encode(mother, messages)[:, mother.sent]
    assert np.array_equal(sent_in_order(mother), mother.sent)
    for length in (*lengths, lengths[0] + 1):
        matrix = member(mother, length)
        assert np.array_equal(design.encode(matrix, messages)[:, matrix.sent], whole[:, :length])
        assert np.array_equal(matrix.reduced.sent, mother.reduced.sent[:length])
        assert matrix.circulant == mother.circulant


def test_the_papers_members_are_its_merged_codes_without_a_4_cycle():
    lengths = (600, 720, 960)
    members = NestedCode(lift(PAPER_IRA, 7, Size(960, 480, lengths=lengths)), lengths).members
    for matrix, rate in zip(members, PAPER_RATES[::-1], strict=True):
        base = merge_checks(PAPER_IRA, puncturing_pattern(PAPER_IRA, rate))
        assert sorted(matrix.check_degrees) == sorted(base.check_degrees * 120)
        assert not matrix.punctured.size and girth(matrix) >= 6


def test_a_length_between_two_members_merges_evenly():
    matrix = member(lift(BASES["one ring"], 7, Size(512, 256, lengths=(300, 512))), 352)
    assert set(matrix.check_degrees) == {4 * 2 + 2, 4 * 4 + 2}


def test_a_shorter_member_of_an_extended_code_has_its_first_layers():
    mother = lift(EXTENDED, 2, Size(224, 96, 32, lengths=(160, 224)), "qc")
    assert np.array_equal(block_table(member(mother, 160)), block_table(mother)[:3, :6])
    unsent = sending_order(find_core(EXTENDED))[:-3:-1]
    assert merge_checks(EXTENDED, unsent) == Protograph(np.array(EXTENDED.base)[:3, :6], [0])
