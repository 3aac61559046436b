"""The lowest frame error rate that each design's simulations prove.

A design keeps that figure in `proven_fer`. Where the column is null, a query works the figure out.
"""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import ColumnElement, Connection, select, update

from results_db.tables import counts, descriptions, designs, evaluations, matrices
from results_db.values import batches, fingerprint

_LEAST_MEAN_ITERATIONS = 2
_LENGTH_TOLERANCE = 0.1


def lengths_near(length: int) -> tuple[float, float]:
    """The least and the most length that a query for this one takes."""
    return length * (1 - _LENGTH_TOLERANCE), length * (1 + _LENGTH_TOLERANCE)


def upper_bound(errors: int, frames: int) -> float:
    """The upper end of the 95% Clopper-Pearson interval: the rate at which P(X <= errors) is 2.5%.

    >>> round(upper_bound(0, 1000), 6)
    0.003682
    """
    from scipy.special import betaincinv

    return float(betaincinv(errors + 1.0, float(frames - errors), 0.975)) if errors < frames else 1.0


def proven_rates(
    connection: Connection, *conditions: ColumnElement[bool], length: int | None = None, at: float | None = None
) -> dict[int, float]:
    """By design number, the least upper bound on an error rate on the design's own channel. Estimates prove nothing.

    With `length`, only matrices within a tenth of it count. With `at`, only points between the capacity limit
    and that parameter count. Without `at`, a point counts if its frames took two iterations on average: on
    a quieter channel there is next to nothing to correct, and any code passes.
    """
    limit = evaluations.c.limit
    if length is not None:
        conditions += (matrices.c.length.between(*lengths_near(length)),)
    if at is not None:
        conditions += (counts.c.at.between(limit, at) | counts.c.at.between(at, limit),)
    streams = (
        select(matrices.c.design, descriptions.c.channel.label("own_channel"), counts)
        .join_from(counts, matrices, matrices.c.id == counts.c.matrix)
        .join(descriptions, descriptions.c.design == matrices.c.design)
        .join(evaluations, (evaluations.c.design == matrices.c.design) & (evaluations.c.position == 0))
    )
    points = defaultdict(list)
    for row in connection.execute(streams.where(*conditions).distinct()):
        if row.weights is None and fingerprint(row.channel) == fingerprint(row.own_channel):
            points[row.design, row.matrix, row.at, row.decoder, row.schedule, row.iterations].append(row)
    proven: dict[int, float] = {}
    for (number, *_), rows in points.items():
        errors, frames = sum(row.frame_errors for row in rows), sum(row.frames for row in rows)
        worked = sum(row.total_iterations for row in rows) >= _LEAST_MEAN_ITERATIONS * frames
        if frames and (worked or at is not None) and errors / frames <= proven.get(number, 1.0):
            proven[number] = min(upper_bound(errors, frames), proven.get(number, 1.0))
    return proven


def refresh_proven_rates(connection: Connection, matrix_ids: Iterable[str]) -> None:
    """Recompute `proven_fer` for every design that has one of these matrices."""
    for ids in batches(set(matrix_ids)):
        refresh_designs(connection, connection.scalars(select(matrices.c.design).where(matrices.c.id.in_(ids))))


def refresh_designs(connection: Connection, numbers: Iterable[int]) -> None:
    """Recompute `proven_fer` for these designs."""
    for batch in batches(set(numbers)):
        proven = proven_rates(connection, matrices.c.design.in_(batch))
        for number in batch:
            connection.execute(update(designs).where(designs.c.number == number).values(proven_fer=proven.get(number)))
