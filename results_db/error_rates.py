"""The lowest frame error rate that each design's simulations prove."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import Connection, select, update

from results_db.tables import counts, descriptions, designs, matrices
from results_db.values import batches, fingerprint

_TAIL = 0.025
_MOST_ERRORS_SUMMED = 10_000


def upper_bound(errors: int, frames: int) -> float:
    """The upper end of the 95% Clopper-Pearson interval: the rate at which P(X <= errors) is 2.5%.

    The usual counts are summed here, because importing SciPy takes longer than loading a catalogue.

    >>> round(upper_bound(0, 1000), 6)
    0.003682
    """
    if errors >= frames:
        return 1.0
    if errors == frames - 1:
        return (1 - _TAIL) ** (1 / frames)
    if errors > _MOST_ERRORS_SUMMED:
        from scipy.special import betaincinv

        return float(betaincinv(errors + 1.0, float(frames - errors), 1 - _TAIL))
    # P(X <= errors) is convex in the rate from this start on, so Newton's method cannot overshoot.
    rate = max(errors / (frames - 1), (errors + 1) / (frames + 1))
    while True:
        odds = rate / (1 - rate)
        below = _series(k / ((frames - k + 1) * odds) for k in range(errors, 0, -1))
        above = _series((frames - k) * odds / (k + 1) for k in range(errors, frames))
        total = below + above - 1
        step = (below - _TAIL * total) * (1 - rate) / (frames - errors)
        rate += step
        if step < 1e-9 * rate:
            return rate


def _series(ratios: Iterable[float]) -> float:
    """1 + r1 + r1 r2 + ..., for falling ratios."""
    total = term = 1.0
    for ratio in ratios:
        term *= ratio
        total += term
        if term < 1e-15 * total:
            break
    return total


def refresh_proven_rates(connection: Connection, matrix_ids: Iterable[str]) -> None:
    """Recompute `proven_fer` for every design that has one of these matrices."""
    numbers: set[int] = set()
    for ids in batches(set(matrix_ids)):
        numbers.update(connection.scalars(select(matrices.c.design).where(matrices.c.id.in_(ids))))
    for number in sorted(numbers):
        channel = connection.scalar(select(descriptions.c.channel).where(descriptions.c.design == number))
        own_channel = fingerprint(channel)
        own_matrices = select(matrices.c.id).where(matrices.c.design == number)
        points: defaultdict[tuple[object, ...], list[int]] = defaultdict(lambda: [0, 0])
        for row in connection.execute(select(counts).where(counts.c.matrix.in_(own_matrices))):
            if fingerprint(row.channel) == own_channel:
                totals = points[row.matrix, row.at, row.schedule, row.iterations]
                totals[0] += row.frame_errors
                totals[1] += row.frames
        proven = None
        for errors, frames in sorted(points.values()):
            if frames and (proven is None or errors / frames < proven):
                proven = min(upper_bound(errors, frames), proven or 1.0)
        connection.execute(update(designs).where(designs.c.number == number).values(proven_fer=proven))
