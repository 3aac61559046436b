"""A code over GF(p^m) as the code over Z_p that its digits form."""

import numpy as np

from design.algebra.digits import places
from design.codes.matrix import ParityCheckMatrix


def image_of(matrix: ParityCheckMatrix) -> ParityCheckMatrix:
    """Each label becomes the m x m matrix that multiplies by it. Column j m + d is digit d of symbol j.

    >>> image_of(ParityCheckMatrix.from_dense([[1, 2]], p=2, q=4)).to_dense().tolist()
    [[1, 0, 0, 1], [0, 1, 1, 1]]
    """
    field = matrix.field
    if field.is_prime:
        return matrix
    m, blocks = field.degree, field.multiplications().astype(np.uint8)[matrix.labels]
    entries, rows, columns = np.nonzero(blocks)
    result = ParityCheckMatrix.from_entries(
        field.characteristic,
        (m * matrix.checks, m * matrix.length),
        m * matrix.rows[entries] + rows,
        m * matrix.columns[entries] + columns,
        blocks[entries, rows, columns],
    )
    result = result.with_shortened(places(matrix.shortened, m)).with_punctured(places(matrix.punctured, m))
    return result if matrix.information is None else result.with_information(places(matrix.information, m))
