"""Polynomials over Z_p as text, and as the integers that have their coefficients as digits in base p."""

import re

from design.text.decoding import quoted
from search_spaces.errors import InputError

_TERM = re.compile(r"([+-]?)(?:([0-9]{1,3})\*?)?(x(?:(?:\^|\*\*)([0-9]{1,2}))?)?")


def parse_polynomial(given: int | str, p: int) -> int:
    """
    >>> [parse_polynomial(each, 2) for each in ("x^6 + x + 1", "0x43", 67)], parse_polynomial("x^2-x+3", 7)
    ([67, 67, 67], 94)
    """
    text = "".join(str(given).lower().split())
    if re.fullmatch("[1-9][0-9]{0,8}|0x[0-9a-f]{1,8}|0b[01]{1,30}", text):
        return int(text, 0)
    coefficients: dict[int, int] = {}
    for term in re.split("(?<!^)(?=[+-])", text):
        if not (found := _TERM.fullmatch(term)) or not (found[2] or found[3]):
            raise InputError(f"polynomial must be written like x^6+x+1, or as a number such as 67, not {quoted(given)}")
        power = int(found[4] or 1) if found[3] else 0
        coefficients[power] = coefficients.get(power, 0) + int(found[1] + (found[2] or "1"))
    return sum(coefficient % p * p**power for power, coefficient in coefficients.items()) or -1


def format_polynomial(polynomial: int, p: int) -> str:
    """
    >>> format_polynomial(67, 2), format_polynomial(94, 7)
    ('x^6+x+1', 'x^2+6*x+3')
    """
    terms = []
    for power in reversed(range(polynomial.bit_length())):
        if coefficient := polynomial // p**power % p:
            factors = [str(coefficient)] * (coefficient > 1) + ["x" if power == 1 else f"x^{power}"] * (power > 0)
            terms.append("*".join(factors) or "1")
    return "+".join(terms)
