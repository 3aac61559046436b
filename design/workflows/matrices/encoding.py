"""Encoding users' own messages."""

from functools import lru_cache

from numpy.typing import ArrayLike

from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers

_encoder = lru_cache(maxsize=4)(Encoder)


def information_positions(matrix: ParityCheckMatrix) -> Integers:
    """Where a codeword shows its message, counting from 0. Their number is the code's true dimension."""
    return _encoder(matrix).information.copy()


def encode(matrix: ParityCheckMatrix, messages: ArrayLike) -> Integers:
    """Systematic codewords for messages of shape (k,) or (frames, k). Send all but `matrix.punctured`."""
    return _encoder(matrix).encode(messages)
