"""Decoding users' own frames."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import eye_array, hstack

from design.channels.additive import AdditiveNoise
from design.codes.decoding.decoder import DEFAULT_ITERATIONS, Decoded, Decoder
from design.codes.decoding.frames import CHANNEL_FLOOR
from design.codes.matrix import ParityCheckMatrix
from design.workflows.designs.references import DesignLike
from design.workflows.matrices.stored import as_matrix
from search_spaces.arrays import Floats, Integers
from search_spaces.errors import InputError

_Heard = tuple[NDArray[Any], Callable[[NDArray[Any]], Floats]]
"""What was heard of the sent symbols, and the function that turns frames of it into likelihoods."""


def decode(
    matrix: ParityCheckMatrix | DesignLike,
    received: ArrayLike | None = None,
    pmf: ArrayLike | None = None,
    *,
    likelihoods: ArrayLike | None = None,
    llrs: ArrayLike | None = None,
    syndrome: ArrayLike | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
) -> Decoded:
    """Decode one frame of n symbols, or several along a first axis, and return the `Decoded` words.

    Give what was heard as `received` with `pmf`, as `likelihoods`, or as `llrs`. n counts the sent symbols, or else all
    symbols, in which case the punctured ones are ignored.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.
        received: The n symbols, to which noise was added mod p.
        pmf: The probability of each of the p values of that noise.
        likelihoods: An array of shape (n, p), with each symbol's likelihood of each value, up to any factor.
        llrs: At p = 2, log(P(0) / P(1)) for each of the n symbols.
        syndrome: A symbol for each check. The decoder then seeks the word x with H x = syndrome mod p.

    Example:
        >>> import zpdesign
        >>> check = zpdesign.ParityCheckMatrix.from_dense([[1, 1, 1]], p=2)
        >>> zpdesign.decode(check, llrs=[4.0, -3.0, 0.5]).words.tolist()
        [0, 1, 1]
        >>> zpdesign.decode(check, llrs=[4.0, -3.0, 0.5], syndrome=[1]).words.tolist()
        [0, 1, 0]
    """
    if sum(each is not None for each in (received, likelihoods, llrs)) != 1 or (received is None) != (pmf is None):
        raise InputError("decode must get one of these: received with pmf, likelihoods, or llrs")
    matrix = as_matrix(matrix)
    if received is not None:
        heard, convert = _hard(matrix, received, pmf)
    else:
        heard, convert = _soft(matrix, likelihoods) if llrs is None else _ratios(matrix, llrs)
    is_single = heard.ndim == (1 if likelihoods is None else 2)
    frames = heard[None] if is_single else heard
    if syndrome is None:
        decoded = Decoder(matrix, schedule, iterations).decode_sent(frames, convert)
    else:
        known = np.maximum(np.eye(matrix.p, dtype=np.float32), CHANNEL_FLOOR)
        syndromes = _syndromes(matrix, syndrome, len(frames))
        decoded = Decoder(_with_syndrome_columns(matrix), schedule, iterations).decode_sent(
            np.arange(len(frames)), lambda some: np.hstack((convert(frames[some]), known[syndromes[some]]))
        )
    arrays: tuple[Any, ...] = (decoded.words[:, : matrix.length], decoded.converged, decoded.iterations)
    return Decoded(*(array[0] if is_single else array for array in arrays))


def _sent(matrix: ParityCheckMatrix, values: ArrayLike, name: str, each: tuple[int, ...] = ()) -> NDArray[Any]:
    """The values for the sent symbols. Those of one symbol have the shape `each`."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have frames of one length") from None
    axis = array.ndim - len(each) - 1
    if (
        axis not in (0, 1)
        or not array.size
        or array.shape[axis:] not in ((matrix.length, *each), (matrix.sent_length, *each))
    ):
        of_each = f", with {matrix.p} values each" if each else ""
        raise InputError(f"{name} must have {matrix.sent_length} symbols a frame{of_each}, not shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not of type {array.dtype}")
    return np.delete(array, matrix.punctured, axis) if array.shape[axis] == matrix.length else array


def _scaled(likelihoods: NDArray[Any]) -> Floats:
    return np.maximum(likelihoods / likelihoods.max(axis=-1, keepdims=True), CHANNEL_FLOOR)


def _hard(matrix: ParityCheckMatrix, received: ArrayLike, pmf: Any) -> _Heard:
    noise = np.asarray(pmf, float)
    if noise.shape != (matrix.p,) or not np.isfinite(noise).all() or noise.min() < 0 or noise.max() == 0:
        raise InputError(f"pmf must be {matrix.p} probabilities, not {np.array2string(noise.ravel(), threshold=8)}")
    symbols = _sent(matrix, received, "received")
    if not np.isin(symbols, np.arange(matrix.p)).all():
        raise InputError(f"received symbols must be whole numbers from 0 to {matrix.p - 1}")
    return symbols.astype(np.int64), _scaled(AdditiveNoise(noise).likelihoods).astype(np.float32).__getitem__


def _soft(matrix: ParityCheckMatrix, likelihoods: Any) -> _Heard:
    values = _sent(matrix, likelihoods, "likelihoods", (matrix.p,))
    if not np.isfinite(values).all() or values.min() < 0 or not values.max(axis=-1).all():
        raise InputError("likelihoods must be finite and not negative, with one above zero for each symbol")
    return values, _scaled


def _ratios(matrix: ParityCheckMatrix, llrs: ArrayLike) -> _Heard:
    if matrix.p != 2:
        raise InputError(f"llrs need p = 2, not {matrix.p}: give likelihoods")
    values = _sent(matrix, llrs, "llrs").astype(float)
    if np.isnan(values).any():
        raise InputError("llrs must be numbers, not NaN")
    return values, lambda some: _scaled(np.exp(np.minimum(np.stack((some, -some), axis=-1), 0)))


def _syndromes(matrix: ParityCheckMatrix, syndrome: ArrayLike, frames: int) -> Integers:
    symbols = np.asarray(syndrome)
    if symbols.shape not in ((matrix.checks,), (frames, matrix.checks)):
        raise InputError(
            f"syndrome must have {matrix.checks} symbols for all frames or for each, not shape {symbols.shape}"
        )
    if symbols.dtype.kind not in "biuf" or not np.isin(symbols, np.arange(matrix.p)).all():
        raise InputError(f"syndrome symbols must be whole numbers from 0 to {matrix.p - 1}")
    return np.broadcast_to(symbols.astype(np.int64), (frames, matrix.checks))


def _with_syndrome_columns(matrix: ParityCheckMatrix) -> ParityCheckMatrix:
    """[H, -I], whose codewords are the words followed by their syndromes."""
    wide = hstack((matrix.to_sparse(), -eye_array(matrix.checks, dtype=np.int64)), format="coo")
    return ParityCheckMatrix.from_entries(matrix.p, wide.shape, wide.row, wide.col, wide.data).with_punctured(
        matrix.punctured
    )
