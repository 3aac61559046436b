"""Decoding users' own frames."""

from collections.abc import Callable, Iterator
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import eye_array, hstack

from design.algebra.digits import for_symbols, places
from design.channels.additive import AdditiveNoise
from design.codes.decoding.clipping import may_be_clipped
from design.codes.decoding.decoder import Decoded
from design.codes.decoding.exact import decode_exactly
from design.codes.decoding.spec import DEFAULT_ITERATIONS
from design.codes.matrix import ParityCheckMatrix
from design.workflows.decoder_settings import RuleOptions, rule_alone
from design.workflows.designs.references import DesignLike
from design.workflows.matrices.stored import as_matrix
from search_spaces.arguments import real_array
from search_spaces.arrays import Floats, Integers
from search_spaces.errors import InputError

_Heard = tuple[NDArray[Any], Callable[[NDArray[Any]], Floats]]
"""What was heard of the sent symbols, and the function that turns frames of it into log-likelihoods.

The likeliest value of each symbol has 0.
"""

_SYMBOLS_AT_ONCE = 1 << 20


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
    **options: Unpack[RuleOptions],
) -> Decoded:
    """Decode one frame of n symbols, or several along a first axis, and return the `Decoded` words.

    Give what was heard as `received` with `pmf`, as `likelihoods`, or as `llrs`. n counts the sent symbols, or else all
    symbols, in which case the punctured and shortened ones are ignored.

    Over GF(p^m) the channel's symbols are digits, but the words and the syndrome hold symbols of the field. Likelihoods
    may then also be given for those, with q values each.

    Likelihoods may have any range, zeros and infinite LLRs included. A frame that the clipping of sum-product may
    have decided is decoded again without it, which is slower.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.
        received: The n symbols, to which noise was added mod p.
        pmf: The probability of each of the p values of that noise.
        likelihoods: An array of shape (n, p), with each symbol's likelihood of each value, up to any factor.
        llrs: At p = 2, log(P(0) / P(1)) for each of the n symbols.
        syndrome: A symbol for each check. The decoder then seeks the word x with H x = syndrome.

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
    spec, whole = rule_alone(options, schedule, iterations), as_matrix(matrix)
    if received is not None:
        heard, convert = _hard(whole, received, pmf)
    else:
        heard, convert = _soft(whole, likelihoods) if llrs is None else _ratios(whole, llrs)
    is_single = heard.ndim == (1 if likelihoods is None else 2)
    frames, matrix = heard[None] if is_single else heard, whole.reduced
    syndromes = np.zeros((len(frames), matrix.checks), np.int64)
    if syndrome is None:
        built = spec.build(matrix)
        decoded = built.decode_sent(frames, lambda some: built.symbol_inputs(convert(some)))
    else:
        syndromes = _syndromes(matrix, syndrome, len(frames))
        built = spec.build(_with_syndrome_columns(matrix))
        decoded = built.decode_sent(
            np.arange(len(frames)),
            lambda some: np.hstack(
                (built.symbol_inputs(convert(frames[some])), built.certain_inputs()[syndromes[some]])
            ),
        )
    arrays: tuple[Any, ...] = (decoded.words[:, : matrix.length], decoded.converged, decoded.iterations)
    for number, logs in () if spec.min_sum else _beyond_range(matrix, (frames, convert), arrays[0], syndromes):
        exact = decode_exactly(matrix, logs, spec, syndromes[number])
        for array, value in zip(arrays, exact, strict=True):
            array[number] = value
    arrays = (whole.restored(arrays[0]), *arrays[1:])
    return Decoded(*(array[0] if is_single else array for array in arrays))


def _beyond_range(
    matrix: ParityCheckMatrix, heard: _Heard, words: Integers, syndromes: Integers
) -> Iterator[tuple[int, Floats]]:
    """The frames whose words the decoder's clipping may have decided, with the logarithms for all their symbols."""
    (frames, convert), is_sent = heard, ~np.isin(np.arange(matrix.length), matrix.punctured)
    step = 1 + _SYMBOLS_AT_ONCE // (matrix.length * matrix.q)
    for first in range(0, len(frames), step):
        some = slice(first, first + step)
        sent = for_symbols(convert(frames[some]), matrix.q)
        open_checks = matrix.syndrome(words[some]) != syndromes[some]
        for number in np.flatnonzero(may_be_clipped(sent, words[some, is_sent], open_checks)).tolist():
            logs = np.zeros((matrix.length, matrix.q))
            logs[is_sent] = sent[number]
            yield first + number, logs


def _sent(matrix: ParityCheckMatrix, values: ArrayLike, name: str, each: tuple[int, ...] = ()) -> NDArray[Any]:
    """The values for the sent symbols. Those of one symbol have the shape `each`."""
    array = real_array(values, name)
    axis, digits = array.ndim - len(each) - 1, 1 if each == (matrix.q,) else matrix.digits
    whole, sent = matrix.length * digits, places(matrix.sent, digits)
    if axis not in (0, 1) or not array.size or array.shape[axis:] not in ((whole, *each), (sent.size, *each)):
        of_each = f", with {each[0]} values each" if each else ""
        raise InputError(f"{name} must have {sent.size} symbols a frame{of_each}, not shape {array.shape}")
    return np.take(array, sent, axis) if array.shape[axis] == whole else array


def _logs(likelihoods: NDArray[Any]) -> Floats:
    with np.errstate(divide="ignore"):
        logs = np.log(likelihoods, dtype=float)
    return logs - logs.max(axis=-1, keepdims=True)


def _hard(matrix: ParityCheckMatrix, received: ArrayLike, pmf: Any) -> _Heard:
    try:
        noise = np.asarray(pmf, float)
    except (TypeError, ValueError):
        raise InputError(f"pmf must be {matrix.p} probabilities, not {repr(pmf)[:60]}") from None
    if noise.shape != (matrix.p,) or not np.isfinite(noise).all() or noise.min() < 0 or noise.max() == 0:
        raise InputError(f"pmf must be {matrix.p} probabilities, not {np.array2string(noise.ravel(), threshold=8)}")
    symbols = _sent(matrix, received, "received")
    if not np.isin(symbols, np.arange(matrix.p)).all():
        raise InputError(f"received symbols must be whole numbers from 0 to {matrix.p - 1}")
    return symbols.astype(np.int64), _logs(AdditiveNoise(noise).likelihoods).__getitem__


def _soft(matrix: ParityCheckMatrix, likelihoods: Any) -> _Heard:
    array = real_array(likelihoods, "likelihoods")
    values = _sent(matrix, array, "likelihoods", (matrix.q if array.shape[-1:] == (matrix.q,) else matrix.p,))
    if not np.isfinite(values).all() or values.min() < 0 or not values.max(axis=-1).all():
        raise InputError("likelihoods must be finite and not negative, with one above zero for each symbol")
    return values, _logs


def _ratios(matrix: ParityCheckMatrix, llrs: ArrayLike) -> _Heard:
    if matrix.p != 2:
        raise InputError(f"llrs need p = 2, not {matrix.p}: give likelihoods")
    values = _sent(matrix, llrs, "llrs").astype(float)
    if np.isnan(values).any():
        raise InputError("llrs must be numbers, not NaN")
    return values, lambda some: np.minimum(np.stack((some, -some), axis=-1), 0)


def _syndromes(matrix: ParityCheckMatrix, syndrome: ArrayLike, frames: int) -> Integers:
    symbols = real_array(syndrome, "syndrome")
    if symbols.shape not in ((matrix.checks,), (frames, matrix.checks)):
        raise InputError(
            f"syndrome must have {matrix.checks} symbols for all frames or for each, not shape {symbols.shape}"
        )
    if not np.isin(symbols, np.arange(matrix.q)).all():
        raise InputError(f"syndrome symbols must be whole numbers from 0 to {matrix.q - 1}")
    return np.broadcast_to(symbols.astype(np.int64), (frames, matrix.checks))


def _with_syndrome_columns(matrix: ParityCheckMatrix) -> ParityCheckMatrix:
    """[H, -I], whose codewords are the words followed by their syndromes."""
    wide = hstack((matrix.to_sparse(), -eye_array(matrix.checks, dtype=np.int64)), format="coo")
    return matrix.alike(wide.shape, wide.row, wide.col, wide.data).with_punctured(matrix.punctured)
