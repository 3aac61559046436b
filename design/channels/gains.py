"""Gains and coefficients, which may be complex. JSON has those as text, such as "1+0.5j"."""

import cmath
from collections.abc import Sequence
from typing import Any, SupportsComplex, SupportsFloat

from search_spaces.errors import InputError

MAX_GAIN = 1000.0


def spelled(value: complex) -> float | str:
    """
    >>> spelled(1 + 0.5j), spelled(-1j), spelled(2 + 0j), spelled(3)
    ('1+0.5j', '-1j', 2.0, 3)
    """
    return repr(complex(value.real + 0.0, value.imag)).strip("()") if value.imag else value.real


def numbers(values: Sequence[Any], name: str) -> tuple[complex, ...]:
    """All complex if one is, and else all floats."""
    try:
        read = [
            complex(each) if isinstance(each, SupportsComplex | SupportsFloat | str) else cmath.nan for each in values
        ]
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{name} must hold numbers such as 0.75 or 1-0.5j, not {str(list(values))[:60]}") from None
    is_complex = any(each.imag for each in read)
    return tuple(complex(each.real + 0.0, each.imag + 0.0) if is_complex else each.real + 0.0 for each in read)


def checked_gains(values: Sequence[Any], name: str) -> tuple[complex, ...]:
    for gain in (gains := numbers(values, name)):
        if not abs(gain) <= MAX_GAIN:
            raise InputError(f"{name} must have finite gains of size at most {MAX_GAIN:g}, not {spelled(gain)}")
    return gains
