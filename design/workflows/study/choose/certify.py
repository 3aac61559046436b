"""Choosing a study's finalists, and ranking them by density evolution."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from design.runtime.parallel import Watch, part_of
from design.runtime.progress import watching
from design.thresholds.result import default_precision
from design.thresholds.threshold import find_threshold
from design.version import __version__
from design.workflows.designs.database import adopt, has_design
from design.workflows.designs.evaluate import design_id, design_record
from design.workflows.designs.views import Design, design_view
from design.workflows.study.context import Context
from design.workflows.study.settle.objectives import Candidate
from results_db.records import DesignRecord, EvaluationRecord
from search_spaces.accumulators import classify
from search_spaces.merging import merge_checks, puncturing_pattern
from search_spaces.protograph import Protograph

_MOST_CHALLENGERS = 64


def certified(
    context: Context, protograph: Protograph, p: int, family: str | None = None, watch: Watch | None = None
) -> Design:
    """The design as the study knows it: an earlier copy in the database lends only its annotations.

    The result of density evolution is stored, so that a resumed study repeats none.
    """
    store, channel, settings = context.store, context.plan.channel, context.plan.settings
    identity = design_id(protograph, p, channel)
    adopt(store, identity)
    evaluation = _earlier(context, identity, p)
    if evaluation is None:
        options = settings.model_dump(include={"precision", "seed"})
        options["iterations"] = context.plan.threshold_iterations
        found = find_threshold(protograph, p, channel, "de", **options, pool=context.pool, watch=watch)
        record = design_record(protograph, p, channel, found, settings.seed, family)
        store.designs.add(record)
        evaluation = record.evaluation
    own = replace(store.designs.get(identity), protograph=protograph, family=family or classify(protograph))
    return design_view(own, evaluation)


def _earlier(context: Context, identity: str, p: int) -> EvaluationRecord | None:
    store, settings, budget = context.store, context.plan.settings, context.plan.threshold_iterations
    wanted = ("de", settings.precision or default_precision(p), budget, settings.seed, __version__)
    for known in store.designs.evaluations(identity) if has_design(store, identity) else ():
        if (known.method, known.settings.get("precision"), known.iteration_budget, known.seed, known.version) == wanted:
            return known
    return None


def merged_designs(context: Context, mother: Protograph, p: int, watch: Watch | None = None) -> list[Design]:
    """The members that check merging gives, if the study asks for them."""
    members = [merge_checks(mother, puncturing_pattern(mother, rate)) for rate in context.plan.merged_rates]
    parts = (part_of(watch, k / len(members), (k + 1) / len(members)) for k in range(len(members)))
    return [certified(context, each, p, watch=part) for each, part in zip(members, parts, strict=True)]


@dataclass(frozen=True)
class Finalist:
    """A certified design. Where thresholds rank the finalists, its `gap` is that of its worst member."""

    design: Design
    gap: float


def _finalist(context: Context, record: DesignRecord, watch: Watch) -> Finalist:
    count = len(context.plan.merged_rates) * context.plan.objective.is_by_threshold
    design = certified(context, record.protograph, record.p, record.family, part_of(watch, 0, 1 / (count + 1)))
    members = merged_designs(context, record.protograph, record.p, part_of(watch, 1 / (count + 1), 1)) if count else []
    return Finalist(design, max(map(_gap, (design, *members))))


def _gap(figures: Design | EvaluationRecord) -> float:
    return math.inf if figures.gap_bits is None else figures.gap_bits


def _worst_gap(estimate: EvaluationRecord) -> float:
    return _gap(estimate) + (estimate.details.get("uncertainty_bits") or 0)


def _challengers(context: Context, candidates: list[Candidate], finalists: list[Finalist]) -> Iterator[Finalist]:
    """Certify each design whose whole interval beats every finalist of its p and rate. Yield those that really do."""
    progress, bars = context.progress, dict[tuple[int, Fraction], float]()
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
        if (gap := _gap(certified(context, record.protograph, record.p, record.family, watch))) < bars[group]:
            bars[group] = gap
            yield _finalist(context, record, watch)


def certify(context: Context, candidates: list[Candidate]) -> list[Finalist]:
    """The finalists that meet the study's demands, best first."""
    objective, progress, finalists = context.plan.objective, context.progress, []
    distinct = {candidate.record.id: candidate for candidate in reversed(candidates)}.values()
    chosen = objective.shortlist(sorted(distinct, key=lambda candidate: (candidate.score, candidate.record.id)))
    for done, candidate in enumerate(chosen):
        watch = watching(progress, "certifying", done, len(chosen), "by density evolution")
        finalists.append(_finalist(context, candidate.record, watch))
    progress.step("certifying", len(chosen), len(chosen), "by density evolution")
    if objective.is_by_threshold:
        finalists += list(_challengers(context, candidates, finalists))
    kept = [finalist for finalist in finalists if finalist.gap < math.inf and objective.admits(finalist.design)]
    return sorted(kept, key=lambda finalist: objective.rank(finalist.design, finalist.gap))
