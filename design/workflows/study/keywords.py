"""A study's settings as keywords, spelled out for editors and type checkers. `StudySettings` declares them."""

from collections.abc import Sequence
from fractions import Fraction

from design.channels.registry import ChannelLike
from design.workflows.channel_settings import ChannelOptions
from design.workflows.designs.sources import BaseLike

Rates = Fraction | float | str | Sequence[Fraction | float | str]


class StudyKeywords(ChannelOptions, total=False):
    name: str | None
    p: int | str | Sequence[int] | None
    rate: Rates | None
    family: str | Sequence[str] | None
    checks: int | str | Sequence[int] | None
    max_checks: int | None
    channel: ChannelLike
    objective: str | None
    at: float | str | None
    merged_rates: Rates | None
    length: int | None
    target_fer: float | None
    construction: str | None
    max_entry: int | None
    max_column_degree: int | None
    max_check_degree: int | None
    max_edges: float | None
    iterations: int | None
    max_floor_risk: float | None
    stability_margin: float | None
    start: BaseLike | Sequence[BaseLike] | None
    sampler: str | None
    trials: int | None
    timeout: float | None
    effort: float | None
    batch: int | None
    finalists: int | None
    precision: float | None
    validate: bool | None
    seed: int | None
