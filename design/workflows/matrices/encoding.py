"""Encoding users' own messages."""

from functools import lru_cache

from numpy.typing import ArrayLike

from design.codes.construction.encoder import Encoder
from design.codes.matrix import ParityCheckMatrix
from design.workflows.designs.references import DesignLike
from design.workflows.matrices.stored import as_matrix
from search_spaces.arrays import Integers

_encoder = lru_cache(maxsize=4)(Encoder)


def information_positions(matrix: ParityCheckMatrix | DesignLike) -> Integers:
    """The places at which a codeword shows its message, counting from 0. Their number k is the code's true dimension.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.

    Example:
        >>> import zpdesign
        >>> matrix = zpdesign.ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, 2]], p=3)
        >>> len(zpdesign.information_positions(matrix))
        1
    """
    return _encoder(as_matrix(matrix)).information.copy()


def encode(matrix: ParityCheckMatrix | DesignLike, messages: ArrayLike) -> Integers:
    """The systematic codewords of messages. Send all their symbols but those in `matrix.punctured`.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.
        messages: Symbols from 0 to p - 1, of shape (k,) or (frames, k).

    Example:
        >>> import zpdesign
        >>> matrix = zpdesign.ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, 2]], p=3)
        >>> zpdesign.encode(matrix, [2]).tolist()
        [2, 2, 2]
    """
    return _encoder(as_matrix(matrix)).encode(messages)
