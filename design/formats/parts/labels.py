"""From a file's numbers to the elements of a field, with a note on whatever had to be assumed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from design.algebra.field import Field, make_field
from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import Entries
from design.formats.request import Reading
from design.text.polynomials import format_polynomial, parse_polynomial
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, PRIMES


def polynomial_text(field: Field) -> str:
    return format_polynomial(field.polynomial, field.characteristic)


def labelled(
    entries: Entries, q: int, reading: Reading, stated: Mapping[str, Any] | None = None
) -> tuple[ParityCheckMatrix, tuple[str, ...]]:
    """The matrix over GF(q). The file may have `stated` its `polynomial`, whether it holds `exponents`, and its `p`."""
    stated, values, polynomial = stated or {}, entries.values, 0
    notes: tuple[str, ...] = ()
    if q not in PRIMES:
        field, notes = _field(q, reading.polynomial, stated.get("polynomial"))
        exponents = stated.get("exponents") if reading.exponents is None else reading.exponents
        if exponents is None:
            exponents = bool(entries.sparse and (values == 0).any())
            notes = (_assumed_labels(exponents), *notes)
        if exponents and not entries.sparse:
            entries = _all_places(entries)
        values, polynomial = _powers(field, entries.values) if exponents else values, field.polynomial
    elif reading.exponents or reading.polynomial is not None:
        raise InputError(f"exponents and polynomial must be left out for a file over Z_{q}, whose labels are residues")
    p = reading.p or stated.get("p") or CHARACTERISTICS[q]
    return ParityCheckMatrix.from_entries(p, entries.shape, entries.rows, entries.columns, values, q, polynomial), notes


def _field(q: int, given: int | str | None, stated: int | str | None) -> tuple[Field, tuple[str, ...]]:
    if (polynomial := stated if given is None else given) is not None:
        return make_field(q, parse_polynomial(polynomial, CHARACTERISTICS[q])), ()
    field = make_field(q)
    return field, (f"it names no polynomial, so {polynomial_text(field)} is taken (--polynomial sets another)",)


def _assumed_labels(exponents: bool) -> str:
    if exponents:
        return "its labels are taken as exponents of x, since some are 0 (--no-exponents takes them as integers)"
    return "its labels are taken as integers, since none is 0 (--exponents takes them as exponents of x)"


def _all_places(entries: Entries) -> Entries:
    """In a full table of exponents, 0 stands for x^0."""
    table = entries.dense()
    if table.min() >= 0:
        raise InputError("a full table of exponents must mark its zeros with -1, and this one has none")
    rows, columns = np.nonzero(table != -1)
    return Entries(entries.shape, rows, columns, table[rows, columns])


def _powers(field: Field, exponents: Integers) -> Integers:
    """An exponent of -1 stands for 0."""
    powers = field.powers_of_x()
    if np.unique(powers).size < powers.size:
        raise InputError(f"polynomial must be primitive for labels that are exponents, unlike {polynomial_text(field)}")
    for exponent in exponents[(exponents < -1) | (exponents >= field.q)]:
        raise InputError(f"an exponent over GF({field.q}) must be from 0 to {field.q - 1}, not {exponent}")
    return np.where(exponents < 0, 0, powers[exponents % powers.size])
