"""The plain records that the store takes and returns. Columns count from 0 here."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from search_spaces.protograph import Protograph

CERTIFIED = "de"
"""The method whose figures are facts. Those of any other are estimates."""

FIRST_DECODER = "sum-product 1"
"""The decoder behind all counts that were stored without a decoder's name."""

WEIGHTS = (
    "batches",
    "error_weight",
    "error_squares",
    "heaviest",
    "undetected_weight",
    "symbol_weight",
    "symbol_squares",
)


@dataclass(frozen=True)
class EvaluationRecord:
    """One threshold of one design. `threshold` and its companions are None if it never decodes.

    Method, settings, seed and version identify it within its design. A design's headline is an evaluation
    with no iteration budget: density evolution before EXIT, then the finest precision, then the most `samples`.
    """

    method: str
    threshold: float | None
    limit: float
    gap_db: float | None
    gap_bits: float | None
    capacity_at_threshold: float | None
    floor_risk: float | None
    decoding_cost: float | None
    iteration_budget: int | None
    samples: int
    settings: dict[str, Any]
    details: dict[str, Any]
    seed: int
    version: str


@dataclass(frozen=True)
class DesignRecord:
    """A protograph on a channel with an alphabet of p. `id` is a hash of these three, in any row and column order.

    `channel` has the channel's name under "kind", and its options. `other_names` work wherever `name` does.
    """

    id: str
    p: int
    protograph: Protograph
    family: str
    channel: dict[str, Any]
    evaluation: EvaluationRecord
    name: str | None = None
    tags: tuple[str, ...] = ()
    notes: str = ""
    created: str = ""
    other_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class StudyRecord:
    """A study's settings and outcome; Optuna keeps its trials under the same name.

    `state` is "running", "interrupted", "failed" or "finished". `trials` counts finished trials.
    """

    name: str
    settings: dict[str, Any]
    version: str
    state: str = "running"
    trials: int = 0
    best: str | None = None
    outcome: dict[str, Any] = field(default_factory=dict)
    created: str = ""
    updated: str = ""


@dataclass(frozen=True)
class MatrixRecord:
    """A lifted matrix of a design. `id` is a hash of its content and `length` counts sent symbols.

    `settings` holds the construction, labels and seed. `data` is empty in listings.
    """

    id: str
    design: str
    length: int
    settings: dict[str, Any]
    report: dict[str, Any]
    version: str
    data: bytes = b""
    created: str = ""


@dataclass(frozen=True)
class CountRecord:
    """Totals over frames 0 to `frames` - 1 of one noise stream.

    `decoder` and everything from `matrix` to `seed` identify the stream, and a frame's noise depends on the
    stream and its number alone. So of two records of one stream, the longer contains the shorter. `matrix`
    is a content hash; the matrix itself is not stored if it came from a file.

    A record with `weights` is a rare-event estimate, and a stream of its own. Its frames had biased noise, so its
    counts give no error rate. The sums that do are in `weights`, under the keys of `WEIGHTS`.
    """

    matrix: str
    channel: dict[str, Any]
    at: float
    schedule: str
    iterations: int
    seed: int
    symbols_per_frame: int
    frames: int
    frame_errors: int
    undetected_errors: int
    symbol_errors: int
    squared_symbol_errors: int
    total_iterations: int
    version: str
    decoder: str
    weights: dict[str, Any] | None = None


@dataclass(frozen=True)
class DesignQuery:
    """Filters that all hold. An empty tuple or None leaves one out.

    `max_fer` keeps designs with a simulated point on their own channel, its counts summed over seeds,
    whose error rate is at most that with 95% confidence (the upper end of the Clopper-Pearson interval).
    `length` and `at` say which points count: see `error_rates.proven_rates`. Without `max_fer`, `length` keeps
    designs with a simulated matrix within a tenth of it, and `simulated` those with one of any length.
    `name` keeps designs with this text in a name or at the start of their id. It and `tags` ignore outer blanks and
    letter case, unless a tag exists just as it is given.
    `ids` keeps only these designs, and `first` puts these in front.
    `sort` is a key of `SORT_KEYS`, with "-" in front to descend; designs that never decode come last. In
    an order by a computed figure, certified designs come before estimated ones.
    `pareto` keeps those that no other match of the same p, rate and channel beats in gap, decoding cost
    and floor risk at once. An estimate beats no certified design.
    """

    p: tuple[int, ...] = ()
    rate: tuple[Fraction, ...] = ()
    family: tuple[str, ...] = ()
    name: str | None = None
    channel: str | None = None
    study: str | None = None
    method: str | None = None
    max_gap_db: float | None = None
    max_gap_bits: float | None = None
    checks: tuple[int, ...] = ()
    max_checks: int | None = None
    tags: tuple[str, ...] = ()
    max_fer: float | None = None
    length: int | None = None
    at: float | None = None
    pareto: bool = False
    sort: str = "gap"
    limit: int | None = None
    offset: int = 0
    simulated: bool = False
    ids: tuple[str, ...] | None = None
    first: tuple[str, ...] = ()
    q: tuple[int, ...] = ()


SORT_KEYS = ("gap", "gap_db", "threshold", "p", "rate", "bits", "size", "cost", "risk", "family", "name", "created")
