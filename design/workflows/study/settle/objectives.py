"""What a study seeks. Each objective says how a trial is scored, how finalists are chosen, and what is reported."""

import itertools
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.codes.decoding.spec import DEFAULT_ITERATIONS, SCHEDULES
from design.codes.rare.estimation import MAX_LENGTH
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET
from design.measurement.tracing import frame_load
from design.search.risk import DEFAULT_CAUTION, risk_limit
from design.search.trial import Tier
from design.search.tuning import TUNING
from design.thresholds.exit.method import EXIT_ERROR
from design.workflows.designs.views import Design, design_view
from design.workflows.study.settle.settings import DEFAULT_TRIALS, HUGE_FIELD, StudySettings
from results_db.designs.pareto import pareto_front
from results_db.records import DesignRecord
from search_spaces.sampler import Space
from search_spaces.space import Cell

Tiers = tuple[tuple[float, float | None], ...]
"""Each is a caution, as in `risk_limit`, and a limit on the mean column degree."""

MOST_USUAL_FINALISTS = 32
_FADING_TARGET = 0.3
"""Fading loses about the frames whose capacity lies before the middle of the waterfall, whatever the target is."""


@dataclass(frozen=True)
class Candidate:
    """A trial's design. A lower `score` is better, whatever the objective."""

    record: DesignRecord
    score: float
    tier: int
    slot: int


def trade_offs(design: Design) -> tuple[float, float, float]:
    return (design.gap_bits or math.inf, design.decoding_cost or math.inf, design.floor_risk or 0.0)


class Objective:
    """The least gap between the threshold and the limit. The other objectives say how they differ from this one."""

    dimensions = 1
    is_by_threshold = True
    simulates_trials = False
    """Whether each trial is lifted and simulated. If so, all the study's liftings are repaired."""
    has_finals = False
    """Whether simulation at the target chooses among the finalists."""
    usual_trials = DEFAULT_TRIALS
    demand = "decodes"
    """What a design must do to be a finalist."""

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        self.settings, self.channel = settings, channel
        self.decoder = settings.spec(settings.schedule or SCHEDULES[0], settings.iterations or DEFAULT_ITERATIONS)
        self.load = max(frame_load(p**digits, self.symbols) / digits for p, digits in settings.fields)
        self.tuning, self.annealing = TUNING.scaled(settings.effort, self.load), settings.effort
        self.tiers: Tiers = ((DEFAULT_CAUTION if settings.stability_margin is None else 0.0, None),)
        self.usual_finalists = 2 if min(settings.q or settings.p or ()) >= HUGE_FIELD else 4

    @property
    def search_target(self) -> float:
        """The error rate that the search aims at, on the channel's `law`."""
        return _FADING_TARGET if self.channel.fades else self.settings.target_fer or DEFAULT_TARGET

    @property
    def symbols(self) -> int:
        """Those that are decoded to try a code once."""
        return self.settings.length or DEFAULT_LENGTH

    def asked_rate(self, rate: Fraction) -> Fraction:
        """The study's rate to which a base matrix of this rate is cut."""
        return min(map(Fraction, self.settings.rate or ()), key=lambda asked: abs(asked - rate))

    def space(self, cells: list[Cell]) -> Space:
        return Space(cells, len(self.tiers))

    def tier(self, cell: Cell, chosen: dict[str, Any]) -> Tier:
        """What a trial anneals for, from the parameters that the sampler chose."""
        caution, mean_degree = self.tiers[chosen["tier"]]
        risk = risk_limit(self.channel, cell.p, cell.rate, caution, cell.digits)
        return Tier(min(risk, 1 - (self.settings.stability_margin or 0)), mean_degree)

    def shorter_rates(self, cell: Cell) -> list[Fraction]:
        """Those of the base matrices that the trials puncture from the cell's."""
        return list(map(Fraction, self.settings.merged_rates))

    def member_tiers(self, cell: Cell, chosen: dict[str, Any]) -> list[Tier]:
        """The mother's, and then one for each of the `shorter_rates`."""
        tier = self.tier(cell, chosen)
        return [tier, *(replace(tier, rate=rate) for rate in self.shorter_rates(cell))]

    def values(self, record: DesignRecord, gap: float) -> list[float]:
        """What Optuna minimises, for a trial that found this gap."""
        return [gap]

    def shortlist(self, candidates: list[Candidate]) -> list[Candidate]:
        """Of distinct designs, best first: the best of each p, rate and tier in turn."""
        groups: dict[tuple[int, Fraction, int], list[Candidate]] = {}
        for each in candidates:
            groups.setdefault((each.record.p, self.asked_rate(each.record.protograph.rate), each.tier), []).append(each)
        in_turn = [each for row in itertools.zip_longest(*groups.values()) for each in row if each]
        return in_turn[: self.settings.finalists or max(self.usual_finalists, min(len(groups), MOST_USUAL_FINALISTS))]

    def admits(self, design: Design) -> bool:
        return (design.stability_margin or 0) >= (self.settings.stability_margin or 0)

    def rank(self, design: Design, gap: float) -> tuple[float, ...]:
        """The order of the certified finalists. Ties keep that of the shortlist."""
        return (gap,)

    def front(self, designs: list[Design]) -> list[Design]:
        return []

    def leader_text(self, leader: Candidate) -> str:
        figures = leader.record.evaluation
        return f"best threshold {figures.threshold:.4g}, {figures.gap_bits:.3f} bit from capacity by EXIT"


class Race(Objective):
    """Designs are bred for the threshold under several limits on the floor risk, and then meet at the target."""

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        super().__init__(settings, channel)
        self.tiers = tuple((caution, None) for caution in (0.62, 0.48, 0.36, 0.24))
        self.has_finals, self.usual_finalists = (settings.length or 0) <= MAX_LENGTH, 8


class Bits(Objective):
    """The most bits a symbol among the designs that decode at one parameter, and then the least gap."""

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        super().__init__(settings, channel)
        self.at = settings.at or 0.0
        self.demand = f"decodes at {self.at:g}"

    def values(self, record: DesignRecord, gap: float) -> list[float]:
        """A design that just misses still points the search its way."""
        bits = code_bits(record.p, record.protograph.rate)
        shortfall = max(0.0, bits + gap - self.channel.capacity(record.p, self.at))
        return [10 * shortfall + gap / 100 - bits]

    def shortlist(self, candidates: list[Candidate]) -> list[Candidate]:
        def may_decode(record: DesignRecord) -> bool:
            needed = record.evaluation.capacity_at_threshold or 0
            return needed < self.channel.capacity(record.p, self.at) + EXIT_ERROR

        hopeful = [each for each in candidates if may_decode(each.record)]
        return super().shortlist(sorted(hopeful, key=lambda each: -design_view(each.record).bits))

    def admits(self, design: Design) -> bool:
        return super().admits(design) and design.decodes_at(self.at)

    def rank(self, design: Design, gap: float) -> tuple[float, ...]:
        return (-design.bits, gap)


class Pareto(Objective):
    """The front of gap, decoding cost and floor risk."""

    dimensions = 3

    def __init__(self, settings: StudySettings, channel: Channel) -> None:
        super().__init__(settings, channel)
        self.tiers = tuple((caution, degree) for caution in (0.8, 0.48, 0.2, 0.0) for degree in (None, 2.75))

    def values(self, record: DesignRecord, gap: float) -> list[float]:
        return [gap, record.evaluation.decoding_cost or 1e9, record.evaluation.floor_risk or 0.0]

    def shortlist(self, candidates: list[Candidate]) -> list[Candidate]:
        """Points spread along the front."""
        front = [candidates[k] for k in pareto_front([trade_offs(design_view(each.record)) for each in candidates])]
        count = min(self.settings.finalists or 8, len(front))
        return [front[round(k * (len(front) - 1) / max(count - 1, 1))] for k in range(count)]

    def front(self, designs: list[Design]) -> list[Design]:
        return [designs[k] for k in pareto_front(list(map(trade_offs, designs)))]
