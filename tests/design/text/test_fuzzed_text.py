import math
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from design.text.grids import parse_grid
from design.text.numbers import parse_integers, parse_number, parse_rates
from design.text.points import parse_points
from design.text.values import typed_value
from design.text.vectors import parse_vector
from search_spaces.errors import InputError
from tests.known import parse_protograph

WORDS = [
    "sqrt",
    "dense",
    "sparse",
    "check",
    r"\begin{array}",
    r"\end{array}",
    r"\frac",
    '{"base":',
    "1 2",
    ":",
    "dB",
    "punctured",
    "input",
    "All",
]
POINTS = partial(parse_points, decibels=None)


def parse_count(text, name):
    return typed_value(name, int, text)


TEXTS = st.lists(st.sampled_from([*"0123,;.-/ \t\n[](){}\"'%#&|\\=e^x", *WORDS]), max_size=20).map("".join)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(TEXTS)
def test_any_text_gives_a_result_or_one_line(text):
    for parse in (
        parse_protograph,
        parse_rates,
        parse_vector,
        parse_number,
        parse_integers,
        POINTS,
        parse_count,
        parse_grid,
    ):
        try:
            result = parse(text) if parse in (parse_protograph, parse_rates) else parse(text, "name")
        except InputError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert not isinstance(result, list) or (result and all(map(math.isfinite, result)))


@pytest.mark.parametrize("separator", [",", ", ", " ", ";", "\t", "\n"])
@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=6))
def test_printed_floats_read_back(separator, values):
    assert parse_vector(separator.join(map(repr, values)), "h") == values
