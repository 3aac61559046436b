"""One array as `numpy.save` writes it."""

import io
import math
import tokenize
import warnings

import numpy as np
from numpy.lib import format as npy

from design.text.decoding import quoted
from search_spaces.errors import InputError

_HEADER_FAULTS = (ValueError, TypeError, SyntaxError, LookupError, EOFError, OverflowError, tokenize.TokenError)


def parse_array(data: bytes, name: str, kinds: str = "biufSU") -> np.ndarray:
    """Unlike `numpy.load`, compare the shape with the stored size before allocating. `kinds` are those of its dtype."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_old = npy.read_magic(file) == (1, 0)
            shape, by_column, dtype = (npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0)(file)
        body = file.getbuffer()[file.tell() :]
        if dtype.kind in kinds and math.prod(shape) * dtype.itemsize == len(body):
            return np.frombuffer(body, dtype).reshape(shape, order="F" if by_column else "C")
    except _HEADER_FAULTS as error:
        raise InputError(f"the array {name} is truncated or damaged: {quoted(str(error))}") from None
    if dtype.kind not in kinds:
        raise InputError(
            f"the array {name} must hold {'numbers' if 'c' in kinds else 'real numbers or text'}, not {dtype.name}"
        )
    raise InputError(f"the array {name} states the shape {quoted(shape)} in {len(body)} bytes")
