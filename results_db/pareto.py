"""Pareto fronts in gap, decoding cost and floor risk.

Designs of one p, rate and channel share a `contest`. Those that also agree in family, checks and method
share a `division`. On writing, a design notes in `beaten_by` one of its division that beats it and has no
larger gap in dB. That rival passes every filter on columns that the design passes, so a query need only
compare the few designs that have no rival among its matches.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, bindparam, select, update

from results_db.tables import designs
from results_db.values import batches

OBJECTIVES = (designs.c.gap_bits, designs.c.decoding_cost, designs.c.floor_risk)


def rivals(entries: Iterable[Sequence[Any]]) -> dict[int, int]:
    """Map each beaten entry to an unbeaten one of its group that beats it.

    An entry is (number, group, gap, cost, risk). Lower is better, None is worst, and equals do not beat
    each other.

    >>> rivals([(1, 0, 0.1, 9, 1), (2, 0, 0.2, 5, 1), (3, 0, 0.2, 9, None), (4, 0, 0.2, 5, 1)])
    {3: 1}
    """
    groups = defaultdict(list)
    worst = math.inf
    for number, group, gap, cost, risk in entries:
        groups[group].append(
            (
                worst if gap is None else gap,
                worst if cost is None else cost,
                worst if risk is None else risk,
                number,
            )
        )
    beaten = {}
    for members in groups.values():
        # Going by rising gap, keep the staircase of those seen so far: costs rise and risks fall.
        costs: list[float] = []
        steps: list[tuple[float, float, float, int]] = []
        for member in sorted(members):
            _, cost, risk, number = member
            start = end = bisect_right(costs, cost)
            if start and steps[start - 1][2] <= risk:
                if steps[start - 1][:3] != member[:3]:
                    beaten[number] = steps[start - 1][3]
                continue
            while end < len(steps) and steps[end][2] >= risk:
                end += 1
            costs[start:end], steps[start:end] = [cost], [member]
    return beaten


def release(connection: Connection, numbers: Iterable[int]) -> None:
    """Forget that these designs beat any other, because their figures have changed."""
    for batch in batches(numbers):
        connection.execute(update(designs).where(designs.c.beaten_by.in_(batch)).values(beaten_by=None))


def settle(connection: Connection, divisions: Iterable[int]) -> None:
    """Note a rival for each design of these divisions that lacks one and can have one."""
    for batch in batches(divisions):
        unbeaten = connection.execute(
            select(designs.c.number, designs.c.division, *OBJECTIVES, designs.c.gap_db).where(
                designs.c.beaten_by.is_(None), designs.c.division.in_(batch)
            )
        ).all()
        gap_db = {row[0]: math.inf if row[-1] is None else row[-1] for row in unbeaten}
        changes = [
            {"loser": loser, "beaten_by": winner}
            for loser, winner in rivals(row[:-1] for row in unbeaten).items()
            if gap_db[winner] <= gap_db[loser]
        ]
        if changes:
            connection.execute(update(designs).where(designs.c.number == bindparam("loser")), changes)
