"""A study's limits on the density of its base matrices."""

from dataclasses import dataclass

DEFAULT_ENTRY = 3
DEFAULT_COLUMN_DEGREE = 24


@dataclass(frozen=True)
class Limits:
    """None leaves the default. `max_edges` counts edges per information symbol.

    `girth` and `max_crowding` are as in `Bounds`.
    """

    max_entry: int | None = None
    max_column_degree: int | None = None
    max_check_degree: int | None = None
    max_edges: float | None = None
    girth: int = 4
    max_crowding: int = 0
