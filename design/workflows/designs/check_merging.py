"""A rate-compatible family from a mother code."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

from design.channels.registry import ChannelLike
from design.formats.request import Reading
from design.runtime.progress import SILENT, Progress
from design.text.numbers import parse_rate
from design.text.showing import Result
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.designs.database import Database
from design.workflows.designs.evaluate import add, resolve
from design.workflows.designs.sources import BaseLike
from design.workflows.designs.views import Design
from search_spaces.merging import merge_checks, puncturing_pattern


@dataclass(frozen=True, repr=False)
class Member(Result):
    """`design` has the merged base matrix. Puncturing the stored mother's columns in `pattern` gives the same code."""

    design: Design
    pattern: tuple[int, ...]


def merge(
    base: BaseLike,
    rates: Sequence[Any],
    *,
    name: str | None = None,
    tags: Sequence[str] = (),
    notes: str | None = None,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    method: str = "exit",
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> list[Member]:
    """Store a mother code and its members at higher rates, which come from merging its checks. The mother is first.

    Args:
        rates: The members' rates, such as ["2/3", "4/5"].
        name: A name for the mother. The tags and notes go to the members too.
        precision: The half-width of density evolution's interval, in bits.
        iterations: Count only decoding that ends within this many flooding iterations.

    Example:
        >>> import zpdesign
        >>> [str(member.design.rate) for member in zpdesign.merge("paper-ira-p7-r12", ["2/3"])]
        ['1/2', '2/3']
    """
    channel = with_options(channel, options, progress.note)
    reading = Reading.of(locals())
    protograph, p, model = resolve(base, reading, channel, db, progress)
    wanted = sorted({parse_rate(rate) for rate in ([rates] if isinstance(rates, str) else rates)} - {protograph.rate})
    for rate in wanted:
        puncturing_pattern(protograph, rate)
    store = partial(add, tags=tags, notes=notes, p=p, channel=model, db=db, jobs=jobs, scheduler=scheduler)
    evaluate = partial(store, method=method, precision=precision, iterations=iterations, seed=seed, progress=progress)
    mother = evaluate(protograph, name=name)
    patterns = [puncturing_pattern(mother.protograph, rate) for rate in wanted]
    return [Member(mother, ())] + [
        Member(evaluate(merge_checks(mother.protograph, pattern)), pattern) for pattern in patterns
    ]
