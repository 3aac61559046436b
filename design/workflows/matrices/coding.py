"""Encoding and decoding users' own words."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from design.channels.additive import AdditiveNoise
from design.codes.construction.encoder import Encoder
from design.codes.decoding.decoder import DEFAULT_ITERATIONS, Decoded, Decoder
from design.codes.matrix import ParityCheckMatrix
from search_spaces.arrays import Integers
from search_spaces.errors import InputError

_encoder = lru_cache(maxsize=4)(Encoder)


def information_positions(matrix: ParityCheckMatrix) -> Integers:
    """Where a codeword shows its message, counting from 0. Their number is the code's true dimension."""
    return _encoder(matrix).information.copy()


def encode(matrix: ParityCheckMatrix, messages: ArrayLike) -> Integers:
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
    noise = np.asarray(pmf, float)
    if noise.shape != (matrix.p,) or not np.isfinite(noise).all() or noise.min() < 0 or noise.max() == 0:
        raise InputError(f"pmf must be {matrix.p} probabilities, not {np.array2string(noise.ravel(), threshold=8)}")
    return Decoder(matrix, schedule, iterations).decode(received, AdditiveNoise(noise))
