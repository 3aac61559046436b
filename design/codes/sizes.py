"""The usual size and target of a matrix, and the largest size."""

from search_spaces.errors import InputError

DEFAULT_LENGTH = 4800
DEFAULT_TARGET = 1e-4
"""The frame error rate at which a matrix is judged, unless another is asked for."""
MAX_LENGTH = 1_000_000
MAX_MATRIX_EDGES = 10_000_000


def check_size(checks: int, length: int, edges: int = 0) -> None:
    """Refuse a matrix past the limits, before anything is allocated for it."""
    for name, size in (("columns", length), ("rows", checks)):
        if not 1 <= size <= MAX_LENGTH:
            raise InputError(f"a matrix must have from 1 to {MAX_LENGTH:,} {name}, not {size:,}")
    if not 0 <= edges <= MAX_MATRIX_EDGES:
        raise InputError(f"a matrix must have at most {MAX_MATRIX_EDGES:,} non-zero entries, not {edges:,}")
