"""A rate-compatible family from a mother code."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from design.channels.registry import ChannelLike
from design.formats.request import Reading
from design.text.numbers import parse_rate
from design.workflows.designs.database import Database
from design.workflows.designs.evaluate import add, resolve
from design.workflows.designs.sources import BaseLike
from design.workflows.designs.views import Design
from design.workflows.progress import SILENT, Progress
from search_spaces.merging import merge_checks, puncturing_pattern


@dataclass(frozen=True)
class Member:
    """`design` has the merged base matrix. Puncturing the stored mother's columns in `pattern` gives the same code."""

    design: Design
    pattern: tuple[int, ...]


def merge(
    base: BaseLike,
    rates: Sequence[Any],
    *,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    db: Database = None,
    progress: Progress = SILENT,
    **options: Any,
) -> list[Member]:
    """Store a mother code and its members at higher rates, mother first. Options are those of `threshold`."""
    protograph, p, model = resolve(base, Reading(p, read_as, circulant, transpose, puncture), channel, db, progress)
    wanted = sorted({parse_rate(rate) for rate in rates} - {protograph.rate})
    for rate in wanted:
        puncturing_pattern(protograph, rate)
    options |= {"p": p, "channel": model, "db": db, "progress": progress}
    mother = add(protograph, **options)
    patterns = [puncturing_pattern(mother.protograph, rate) for rate in wanted]
    return [Member(mother, ())] + [
        Member(add(merge_checks(mother.protograph, pattern), **options), pattern) for pattern in patterns
    ]
