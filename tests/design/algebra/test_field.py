"""The fields against the package galois."""

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from design.algebra.elimination import row_reduce
from design.algebra.field import make_field, usual_polynomial
from design.codes.construction.image import image_of
from design.codes.matrix import ParityCheckMatrix
from design.text.polynomials import format_polynomial, parse_polynomial
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, PRIMES, digits_of

EXTENSIONS = sorted(set(CHARACTERISTICS) - set(PRIMES))


def theirs(field):
    prime = galois.GF(field.characteristic, compile="python-calculate")
    polynomial = galois.Poly.Int(field.polynomial, prime)
    return galois.GF(field.q, irreducible_poly=polynomial, verify=False, compile="python-calculate")


@pytest.mark.parametrize("q", [q if q in (16, 49) else pytest.param(q, marks=pytest.mark.slow) for q in EXTENSIONS])
def test_the_tables_are_those_of_galois(q):
    field = make_field(q)
    elements = theirs(field).elements
    assert np.array_equal(field.sums, elements[:, None] + elements)
    assert np.array_equal(field.products, elements[:, None] * elements)
    assert np.array_equal(field.inverses[1:], elements[1:] ** -1)
    assert np.array_equal(field.negative(np.arange(q)), -elements)


@pytest.mark.slow
@pytest.mark.parametrize("q", [8, 27, 49, 64, 256])
def test_the_usual_polynomial_is_the_least_primitive_one(q):
    p = CHARACTERISTICS[q]
    assert usual_polynomial(q) == int(galois.primitive_poly(p, digits_of(p, q), method="min"))


def test_another_polynomial_must_be_irreducible():
    assert make_field(256, 0x11B).times(0x57, 0x83) == 0xC1  # the example of FIPS 197
    for polynomial in (0b10001, 0b1011, 0b100101):
        with pytest.raises(InputError, match="irreducible and of degree 4"):
            make_field(16, polynomial)


@given(st.sampled_from(EXTENSIONS))
def test_a_polynomial_reads_as_it_is_written(q):
    p, polynomial = CHARACTERISTICS[q], usual_polynomial(q)
    assert parse_polynomial(format_polynomial(polynomial, p), p) == polynomial


@given(st.sampled_from([4, 9, 64]), st.integers(0, 999))
def test_elimination_is_that_of_galois(q, seed):
    generator, field = np.random.default_rng(seed), make_field(q)
    table = generator.integers(q, size=(4, 6)) * (generator.random((4, 6)) < 0.6)
    reduced, pivots = row_reduce(table, field)
    assert np.array_equal(reduced[: pivots.size], theirs(field)(table).row_reduce()[: pivots.size])
    assert not theirs(field)(table).row_reduce()[pivots.size :].any()


@given(st.sampled_from(EXTENSIONS), st.integers(0, 999))
def test_the_image_acts_on_digits_as_the_matrix_does_on_symbols(q, seed):
    generator = np.random.default_rng(seed)
    matrix = ParityCheckMatrix.from_dense(generator.integers(1, q, (2, 5)), CHARACTERISTICS[q], q)
    words = generator.integers(q, size=(3, 5))
    on_digits = matrix.to_digits(words) @ image_of(matrix).to_dense().T % matrix.p
    assert np.array_equal(on_digits, matrix.to_digits(matrix.syndrome(words)))
