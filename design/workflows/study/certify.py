"""Choosing a study's finalists, and ranking them by density evolution."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from design.channels.channel import Channel
from design.runtime.parallel import Pool, Watch, part_of
from design.thresholds.exit.method import EXIT_ERROR
from design.thresholds.result import default_precision
from design.thresholds.threshold import find_threshold
from design.version import __version__
from design.workflows.designs.database import adopt, has_design
from design.workflows.designs.evaluate import design_id, design_record
from design.workflows.designs.views import Design, design_view
from design.workflows.progress import Progress, watching
from design.workflows.study.plan import Plan
from design.workflows.study.settings import HUGE_FIELD
from design.workflows.study.trial_records import Candidate
from results_db.designs.pareto import pareto_front
from results_db.records import DesignRecord, EvaluationRecord
from results_db.store import Store
from search_spaces.accumulators import classify
from search_spaces.merging import merge_checks, puncturing_pattern
from search_spaces.protograph import Protograph

_MOST_CHALLENGERS = 64


@dataclass(frozen=True)
class Certifier:
    """Density evolution with the results kept, so that a resumed study repeats none."""

    channel: Channel
    store: Store
    pool: Pool
    precision: float | None
    iterations: int | None
    seed: int

    def __call__(self, protograph: Protograph, p: int, family: str | None = None, watch: Watch | None = None) -> Design:
        """The design as the study knows it: an earlier copy in the database lends only its annotations."""
        identity = design_id(protograph, p, self.channel)
        adopt(self.store, identity)
        evaluation = self._earlier(identity, p)
        if evaluation is None:
            options: dict[str, Any] = {"precision": self.precision, "iterations": self.iterations, "seed": self.seed}
            found = find_threshold(protograph, p, self.channel, "de", **options, pool=self.pool, watch=watch)
            record = design_record(protograph, p, self.channel, found, self.seed, family)
            self.store.designs.add(record)
            evaluation = record.evaluation
        own = replace(self.store.designs.get(identity), protograph=protograph, family=family or classify(protograph))
        return design_view(own, evaluation)

    def _earlier(self, identity: str, p: int) -> EvaluationRecord | None:
        wanted = ("de", self.precision or default_precision(p), self.iterations, self.seed, __version__)
        for known in self.store.designs.evaluations(identity) if has_design(self.store, identity) else ():
            made = (known.method, known.settings.get("precision"), known.iteration_budget, known.seed, known.version)
            if made == wanted:
                return known
        return None


@dataclass(frozen=True)
class Finalist:
    """A certified design, with the members that check merging gives if the study asks for them."""

    design: Design
    members: list[Design]

    @property
    def gap(self) -> float:
        return max(map(_gap, (self.design, *self.members)))


def trade_offs(design: Design) -> tuple[float, float, float]:
    return (design.gap_bits or math.inf, design.decoding_cost or math.inf, design.floor_risk or 0.0)


def shortlist(plan: Plan, candidates: list[Candidate]) -> list[Candidate]:
    """The best of each p, rate and tier in turn; for a front, points spread along it."""
    settings = plan.settings
    distinct = list({candidate.record.id: candidate for candidate in reversed(candidates)}.values())
    distinct.sort(key=lambda candidate: (candidate.score, candidate.record.id))
    if settings.objective == "pareto":
        front = [distinct[index] for index in pareto_front([trade_offs(design_view(c.record)) for c in distinct])]
        count = min(settings.finalists or 8, len(front))
        return [front[round(k * (len(front) - 1) / max(count - 1, 1))] for k in range(count)]
    if settings.at is not None:
        views = {c.record.id: design_view(c.record) for c in distinct}
        room = {p: plan.channel.capacity(p, settings.at) for p in {view.p for view in views.values()}}
        distinct = [
            c for c in distinct if (c.record.evaluation.capacity_at_threshold or 0) < room[c.record.p] + EXIT_ERROR
        ]
        distinct.sort(key=lambda candidate: -views[candidate.record.id].bits)
    groups: dict[tuple[int, Fraction, int], list[Candidate]] = {}
    for candidate in distinct:
        groups.setdefault((candidate.record.p, candidate.record.protograph.rate, candidate.tier), []).append(candidate)
    in_turn = [candidate for row in itertools.zip_longest(*groups.values()) for candidate in row if candidate]
    is_slow = min(settings.p or ()) >= HUGE_FIELD
    usual = 3 if plan.goal else 8 if settings.target_fer else 2 if is_slow else 4
    return in_turn[: settings.finalists or max(usual, min(len(groups), 32))]


def _finalist(plan: Plan, record: DesignRecord, certifier: Certifier, watch: Watch) -> Finalist:
    mother, count = record.protograph, 1 + len(plan.merged_rates)
    members = [merge_checks(mother, puncturing_pattern(mother, rate)) for rate in plan.merged_rates]
    design, *merged = (
        certifier(each, record.p, None if k else record.family, part_of(watch, k / count, (k + 1) / count))
        for k, each in enumerate((mother, *members))
    )
    return Finalist(design, merged)


def _gap(figures: Design | EvaluationRecord) -> float:
    return math.inf if figures.gap_bits is None else figures.gap_bits


def _worst_gap(estimate: EvaluationRecord) -> float:
    return _gap(estimate) + (estimate.details.get("uncertainty_bits") or 0)


def _challengers(
    plan: Plan, candidates: list[Candidate], finalists: list[Finalist], certifier: Certifier, progress: Progress
) -> Iterator[Finalist]:
    """Certify each design whose whole interval beats every finalist of its p and rate. Yield those that really do."""
    bars: dict[tuple[int, Fraction], float] = {}
    for design in (finalist.design for finalist in finalists):
        bars[design.p, design.rate] = min(_gap(design), bars.get((design.p, design.rate), math.inf))
    settled = {finalist.design.id for finalist in finalists}
    others = {candidate.record.id: candidate.record for candidate in reversed(candidates)}
    waiting = sorted((others[id] for id in others.keys() - settled), key=lambda each: (_gap(each.evaluation), each.id))
    for done in itertools.count():
        waiting = [
            each for each in waiting if _worst_gap(each.evaluation) < bars.get((each.p, each.protograph.rate), 0)
        ]
        if not waiting:
            return
        if done == _MOST_CHALLENGERS:
            progress.note(f"{len(waiting)} more estimates beat the finalists and stay unchecked; they are listed last")
            return
        total = min(done + len(waiting), _MOST_CHALLENGERS)
        watch = watching(progress, "checking estimates", done, total, "that beat the finalists")
        record = waiting.pop(0)
        group = (record.p, record.protograph.rate)
        if (gap := _gap(certifier(record.protograph, record.p, record.family, watch))) < bars[group]:
            bars[group] = gap
            yield _finalist(plan, record, certifier, watch)


def certify(plan: Plan, candidates: list[Candidate], certifier: Certifier, progress: Progress) -> list[Finalist]:
    """The finalists that meet the study's demands, best first."""
    settings, chosen, finalists = plan.settings, shortlist(plan, candidates), []
    for done, candidate in enumerate(chosen):
        watch = watching(progress, "certifying", done, len(chosen), "by density evolution")
        finalists.append(_finalist(plan, candidate.record, certifier, watch))
    progress.step("certifying", len(chosen), len(chosen), "by density evolution")
    if not plan.goal:
        finalists += list(_challengers(plan, candidates, finalists, certifier, progress))
    kept = [
        finalist
        for finalist in finalists
        if finalist.gap < math.inf
        and (finalist.design.stability_margin or 0) >= (settings.stability_margin or 0)
        and (settings.at is None or finalist.design.decodes_at(settings.at))
    ]
    if plan.goal:
        return kept
    return sorted(kept, key=lambda finalist: (0 if settings.at is None else -finalist.design.bits, finalist.gap))
