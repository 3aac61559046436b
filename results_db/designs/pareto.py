"""Pareto fronts in gap, decoding cost and floor risk.

Designs of one p, rate and channel share a `contest`. Those that also agree in family, checks and method
share a `division`. On writing, a design notes in `beaten_by` one of its division that beats it and has no
larger gap in dB. That rival passes every filter on columns that the design passes, so a query need only
compare the few designs that have no rival among its matches. Each link to a tag or a study notes such a
rival too, one with the same tag or study. A missing note costs time, never correctness.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, select, update

from results_db.tables import designs, study_designs, tags
from results_db.values import batches

OBJECTIVES = (designs.c.gap_bits, designs.c.decoding_cost, designs.c.floor_risk)


def rivals(entries: Iterable[Sequence[Any]]) -> dict[int, int]:
    """Map each beaten entry to an unbeaten one of its group that beats it.

    An entry is (number, group, gap, cost, risk). Lower is better, None is worst, and equals do not beat
    each other.

    >>> rivals([(1, 0, 0.1, 9, 1), (2, 0, 0.2, 5, 1), (3, 0, 0.2, 9, None), (4, 0, 0.2, 5, 1)])
    {3: 2}
    """
    groups: defaultdict[Any, list[Any]] = defaultdict(list)
    for number, group, *figures in entries:
        groups[group].append((*(math.inf if figure is None else figure for figure in figures), number))
    beaten: dict[int, int] = {}
    for members in groups.values():
        # Going by rising gap, keep the staircase of those seen so far: costs rise and risks fall.
        costs: list[float] = []
        steps: list[Any] = []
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


def pareto_front(points: Sequence[Sequence[float]]) -> list[int]:
    """The indices of the unbeaten points (gap, cost, risk), by rising gap. Of equal points, the first stays.

    >>> pareto_front([(2, 2, 0), (1, 3, 0), (2, 3, 0), (2, 2, 0)])
    [1, 0]
    """
    firsts = {tuple(point): index for index, point in reversed(list(enumerate(points)))}
    beaten = rivals((index, None, *point) for point, index in firsts.items())
    return [index for _, index in sorted(firsts.items()) if index not in beaten]


def release(connection: Connection, numbers: Iterable[int]) -> None:
    """Forget what these designs beat and are beaten by, because their figures or tags are changing."""
    for batch in batches(numbers):
        involved = designs.c.beaten_by.in_(batch) | designs.c.number.in_(batch)
        connection.execute(update(designs).where(involved).values(beaten_by=None))
        for links in (tags, study_designs):
            words = set(connection.scalars(select(links.c.word).where(links.c.design.in_(batch))))
            for some_words in batches(words):
                beaten = links.c.word.in_(some_words) & links.c.beaten_by.in_(batch)
                connection.execute(update(links).where(beaten).values(beaten_by=None))
            connection.execute(update(links).where(links.c.design.in_(batch)).values(beaten_by=None))


def settle(connection: Connection, divisions: Iterable[int], numbers: Iterable[int]) -> None:
    """Note the missing rivals in these divisions, overall and within the tags and studies of `numbers`."""
    figures = select(designs.c.number, designs.c.division, *OBJECTIVES, designs.c.gap_db)
    divided = [figures.where(designs.c.division.in_(batch)) for batch in batches(divisions)]
    for members in divided:
        _note_rivals(connection, members, designs.c.number)
    pieces = list(batches(numbers))
    for links in (tags, study_designs):
        words: set[str] = set()
        for batch in pieces:
            words.update(connection.scalars(select(links.c.word).where(links.c.design.in_(batch)).distinct()))
        for word, members in product(words, divided):
            _note_rivals(connection, members.join_from(links, designs), links.c.design, links.c.word == word)


def _note_rivals(connection: Connection, members: Any, key: Any, *scope: ColumnElement[bool]) -> None:
    unbeaten = connection.execute(members.where(key.table.c.beaten_by.is_(None), *scope)).all()
    gap_db = {row[0]: math.inf if row[-1] is None else row[-1] for row in unbeaten}
    changes = [
        {"loser": loser, "beaten_by": winner}
        for loser, winner in rivals(row[:-1] for row in unbeaten).items()
        if gap_db[winner] <= gap_db[loser]
    ]
    if changes:
        connection.execute(update(key.table).where(key == bindparam("loser"), *scope), changes)
