"""Symbols and their digits in base p. A symbol's digits stand side by side on the last axis, the lowest first."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from search_spaces.arrays import Integers


def split(symbols: ArrayLike, p: int, digits: int) -> Integers:
    """
    >>> split([6, 1], p=2, digits=3).tolist()
    [0, 1, 1, 1, 0, 0]
    """
    array = np.asarray(symbols, np.int64)
    parts = array[..., None] // p ** np.arange(digits) % p
    return parts.reshape(*array.shape[:-1], array.shape[-1] * digits)


def join(values: NDArray[Any], p: int, digits: int) -> Integers:
    return values.reshape(*values.shape[:-1], values.shape[-1] // digits, digits) @ p ** np.arange(digits)


def places(columns: ArrayLike, digits: int) -> Integers:
    """Those of these columns' digits."""
    return (np.asarray(columns, np.int64)[:, None] * digits + np.arange(digits)).ravel()


def for_symbols(values: NDArray[Any], q: int, combine: np.ufunc = np.add) -> NDArray[Any]:
    """From a row of p numbers for each digit to a row of q for each symbol, which combines its digits' numbers.

    >>> for_symbols(np.array([[0, 1], [0, 10]]), q=4).tolist()
    [[0, 1, 10, 11]]
    """
    p = values.shape[-1]
    digits = round(np.log(q) / np.log(p))
    joined = values[..., ::digits, :]
    for place in range(1, digits):
        pairs = combine(values[..., place::digits, :, None], joined[..., None, :])
        joined = pairs.reshape(*pairs.shape[:-2], p ** (place + 1))
    return joined
