"""Which of a design's stored matrices a length means."""

from contextlib import suppress
from typing import Any

from design.codes.construction.lifting import plan_shape
from design.workflows.designs.queries import DesignDetails, StoredMatrix
from search_spaces.errors import InputError

_NEAR = 0.05  # of a length


def _is_meant(design: DesignDetails, matrix: StoredMatrix, length: int) -> bool:
    if abs(matrix.length / length - 1) <= _NEAR:
        return True
    with suppress(InputError):
        shape = plan_shape(design.protograph, design.p, length, matrix.settings["construction"])
        return shape.factor * design.protograph.sent_digits == matrix.length
    return False


def matrices_at(design: DesignDetails, length: int) -> list[StoredMatrix]:
    """Those that are near this length or that it is rounded to, the nearest first."""
    meant = [matrix for matrix in design.matrices if _is_meant(design, matrix, length)]
    return sorted(meant, key=lambda matrix: abs(matrix.length - length))


def is_simulated(design: DesignDetails, matrix: StoredMatrix, channel: Any = None) -> bool:
    """Whether it has error rates on this channel, or else on the design's own."""
    return any(curve.channel == (channel or design.channel) for curve in matrix.curves)


def simulated_length(design: DesignDetails, length: int, channel: Any = None) -> int | None:
    """That of the nearest simulated matrix that this length means."""
    return next(
        (matrix.length for matrix in matrices_at(design, length) if is_simulated(design, matrix, channel)), None
    )
