"""Names and notes that arrive for a design which may have some already."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import count

from sqlalchemy import Connection, bindparam, delete, insert, select, union_all, update

from results_db.designs.writing import Arrival
from results_db.tables import descriptions, designs, other_names
from results_db.values import MAX_NAME
from search_spaces.errors import InputError

_SUFFIX_ROOM = 6
_OWNER = union_all(
    select(designs.c.number).where(designs.c.name == bindparam("name")),
    select(other_names.c.design).where(other_names.c.word == bindparam("name")),
)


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


def name_owner(connection: Connection, name: str) -> int | None:
    """The `number` of the design that has this name, as its main one or not."""
    return connection.scalar(_OWNER, {"name": name})


def names_of(connection: Connection, number: int) -> list[str]:
    """A design's main name, then its others."""
    main = connection.scalar(select(designs.c.name).where(designs.c.number == number))
    others = connection.scalars(select(other_names.c.word).where(other_names.c.design == number))
    return [] if main is None else [main, *sorted(others)]


def set_names(connection: Connection, number: int, names: list[str]) -> None:
    """Make these all of a design's names, with the first as its main one."""
    for name in names:
        if (owner := name_owner(connection, name)) not in (None, number):
            identity = connection.scalar(select(designs.c.id).where(designs.c.number == owner))
            raise InputError(f"name must be unique, but {name!r} belongs to design {identity}")
    main, *others = dict.fromkeys(names) if names else [None]
    connection.execute(update(designs).where(designs.c.number == number).values(name=main))
    connection.execute(delete(other_names).where(other_names.c.design == number))
    if others:
        connection.execute(insert(other_names), [{"design": number, "word": name} for name in others])


def set_notes(connection: Connection, number: int, notes: str) -> None:
    connection.execute(update(descriptions).where(descriptions.c.design == number).values(notes=notes))


def unite_annotations(
    connection: Connection, arrivals: Iterable[Arrival], *, rename: bool, reserved: Mapping[str, str]
) -> None:
    """Keep both sides' names and notes. Another design's name gets a suffix if `rename`, or is refused.

    `reserved` maps further names to the id of the one design that may arrive under each.
    """
    for arrival in arrivals:
        if arrival.names or arrival.notes:
            described = select(descriptions).join(designs).where(designs.c.id == arrival.design["id"])
            stored = connection.execute(described).one()
            names = names_of(connection, stored.design)
            new = _renamed(connection, arrival, names, reserved) if rename else arrival.names
            set_names(connection, stored.design, names + new)
            set_notes(connection, stored.design, united_notes(stored.notes, arrival.notes))


def _renamed(connection: Connection, arrival: Arrival, known: list[str], reserved: Mapping[str, str]) -> list[str]:
    """Free forms of the arriving names, less those that an earlier merge has brought under another suffix."""

    def is_taken(name: str) -> bool:
        is_reserved = name in reserved and reserved[name] != arrival.design["id"]
        return is_reserved or name_owner(connection, name) is not None

    stems = set(map(stem, known))
    return [free_name(name, is_taken) for name in arrival.names if stem(name) not in stems]
