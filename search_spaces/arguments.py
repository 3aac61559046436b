"""Checks of the types that a caller in Python gives, so that a wrong one is an `InputError` too."""

from numbers import Real
from typing import TYPE_CHECKING, Any

from search_spaces.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def check_numbers(**values: object) -> None:
    """Each keyword is the name of an argument."""
    for name, value in values.items():
        if not isinstance(value, Real):
            raise InputError(f"{name.replace('_', '-')} must be a number, not {repr(value)[:60]}")


def whole_number(name: str, value: Any) -> int:
    check_numbers(**{name: value})
    if value % 1 != 0:
        raise InputError(f"{name.replace('_', '-')} must be a whole number, not {value}")
    return int(value)


def real_array(values: "ArrayLike", name: str) -> "NDArray[Any]":
    import numpy as np

    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have rows of one length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not of type {array.dtype}")
    return array
