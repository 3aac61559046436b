"""Names and notes that arrive for a design which may have some already."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from itertools import count

from sqlalchemy import Connection, select, update

from results_db.design_writing import Arrival
from results_db.tables import descriptions, designs
from results_db.values import MAX_NAME
from search_spaces.errors import InputError

_SUFFIX_ROOM = 6


def free_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """The name itself, or else the first free one of name~2, name~3 and so on.

    >>> free_name("best", {"best", "best~2"}.__contains__)
    'best~3'
    """
    if not is_taken(name):
        return name
    return next(other for n in count(2) if not is_taken(other := f"{stem(name)}~{n}"))


def stem(name: str) -> str:
    """What a name has in common with those that `free_name` makes of it."""
    return re.sub(r"~\d+$", "", name)[: MAX_NAME - _SUFFIX_ROOM]


def united_notes(ours: str, theirs: str) -> str:
    r"""Our notes, then those of their paragraphs that we lack.

    >>> united_notes("shared\n\nours", "shared\n\ntheirs")
    'shared\n\nours\n\ntheirs'
    """
    if not ours:
        return theirs
    known = {paragraph.strip() for paragraph in ours.split("\n\n")} | {""}
    missing = [paragraph for paragraph in theirs.split("\n\n") if paragraph.strip() not in known]
    return "\n\n".join([ours, *missing])


def name_owner(connection: Connection, name: str) -> str | None:
    return connection.scalar(select(designs.c.id).where(designs.c.name == name))


def set_name(connection: Connection, design_id: str, name: str | None) -> None:
    owner = None if name is None else name_owner(connection, name)
    if owner not in (None, design_id):
        raise InputError(f"name must be unique, but {name!r} belongs to design {owner}")
    connection.execute(update(designs).where(designs.c.id == design_id).values(name=name))


def set_notes(connection: Connection, number: int, notes: str) -> None:
    connection.execute(update(descriptions).where(descriptions.c.design == number).values(notes=notes))


def unite_annotations(connection: Connection, arrivals: Iterable[Arrival], *, rename: bool) -> None:
    """Keep both sides' names and notes. Another design's name gets a suffix if `rename`, or is refused."""
    for arrival in arrivals:
        if arrival.name is None and not arrival.notes:
            continue
        design_id, name = arrival.design["id"], arrival.name
        stored = connection.execute(
            select(designs.c.number, designs.c.name, descriptions.c.notes)
            .join_from(designs, descriptions)
            .where(designs.c.id == design_id)
        ).one()
        notes = united_notes(stored.notes, arrival.notes)
        if name is not None and stored.name is None:
            if rename:
                name = free_name(name, lambda other: name_owner(connection, other) is not None)
            set_name(connection, design_id, name)
        elif name is not None and stem(name) != stem(stored.name):
            notes = united_notes(notes, f"Also named: {name}")
        if notes != stored.notes:
            set_notes(connection, stored.number, notes)
