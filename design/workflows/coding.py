"""Encoding and decoding users' own words."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from design.codes.decoder import DEFAULT_ITERATIONS, Decoded, Decoder
from design.codes.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix

_encoder = lru_cache(maxsize=4)(Encoder)


def information_positions(matrix: ParityCheckMatrix) -> NDArray[np.int64]:
    """Where a codeword shows its message, counting from 0. Their number is the code's true dimension."""
    return _encoder(matrix).information.copy()


def encode(matrix: ParityCheckMatrix, messages: ArrayLike) -> NDArray[np.int64]:
    """Systematic codewords for messages of shape (k,) or (frames, k). Send all but `matrix.punctured`."""
    return _encoder(matrix).encode(messages)


def decode(
    matrix: ParityCheckMatrix,
    received: ArrayLike,
    pmf: ArrayLike,
    *,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
) -> Decoded:
    """Decode words of shape (n,) or (frames, n) that had noise of distribution `pmf` added mod p.

    n counts the sent symbols, or all symbols, in which case the punctured ones are ignored.
    """
    return Decoder(matrix, schedule, iterations).decode(received, pmf)
