"""Encoding users' own messages."""

from numpy.typing import ArrayLike

from design.codes.construction.positions import message_positions, systematic_encoder
from design.codes.matrix import ParityCheckMatrix
from design.workflows.designs.references import DesignLike
from design.workflows.matrices.stored import as_matrix
from search_spaces.arrays import Integers


def information_positions(matrix: ParityCheckMatrix | DesignLike) -> Integers:
    """The places at which a codeword shows its message, counting from 0. Their number is the code's true dimension.

    Positions that are stored with the matrix stay. Otherwise they are the first k whenever the last n - k columns are
    independent, and else sent and early columns are preferred.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.

    Example:
        >>> import zpdesign
        >>> matrix = zpdesign.ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, 2]], p=3)
        >>> zpdesign.information_positions(matrix).tolist()
        [0]
    """
    return message_positions(as_matrix(matrix))


def encode(matrix: ParityCheckMatrix | DesignLike, messages: ArrayLike) -> Integers:
    """The systematic codewords of messages. Send the symbols in `matrix.sent`, which are not punctured or shortened.

    Args:
        matrix: A `ParityCheckMatrix`, or a design, which stands for its stored matrix.
        messages: Symbols from 0 to q - 1, one for each of the `information_positions`; or several such rows.
            Over GF(p^m), the matrix's `to_digits` gives what the channel takes.

    Example:
        >>> import zpdesign
        >>> matrix = zpdesign.ParityCheckMatrix.from_dense([[1, 2, 0], [0, 1, 2]], p=3)
        >>> zpdesign.encode(matrix, [2]).tolist()
        [2, 2, 2]
    """
    code = as_matrix(matrix)
    return code.restored(systematic_encoder(code).encode(messages))
