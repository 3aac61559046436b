"""Choosing a study's finalists, and ranking them by density evolution."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from design.channels.channel import Channel
from design.runtime.parallel import Pool
from design.thresholds.methods import EXIT_ERROR
from design.thresholds.threshold import default_precision, find_threshold
from design.version import __version__
from design.workflows.evaluate import design_id, design_record, store_design
from design.workflows.plan import Plan
from design.workflows.progress import Progress
from design.workflows.trial_records import Candidate
from design.workflows.views import Design, design_view
from results_db.store import Store
from search_spaces.errors import NotFoundError
from search_spaces.merging import merge_checks, puncturing_pattern
from search_spaces.protograph import Protograph


@dataclass(frozen=True)
class Certifier:
    """Density evolution with the results kept, so that a resumed study repeats none."""

    channel: Channel
    store: Store
    pool: Pool
    precision: float | None
    iterations: int | None
    seed: int

    def __call__(self, protograph: Protograph, p: int, study: str | None = None) -> Design:
        identity = design_id(protograph, p, self.channel)
        wanted = ("de", self.precision or default_precision(p), self.iterations, self.seed, __version__)
        try:
            record = self.store.designs.get(identity)
            for known in self.store.designs.evaluations(identity):
                if (
                    known.method,
                    known.settings.get("precision"),
                    known.iteration_budget,
                    known.seed,
                    known.version,
                ) == wanted:
                    return design_view(record, known)
        except NotFoundError:
            pass
        options = {
            "precision": self.precision,
            "iterations": self.iterations,
            "seed": self.seed,
            "pool": self.pool,
        }
        found = find_threshold(protograph, p, self.channel, "de", **options)  # type: ignore[arg-type]
        return store_design(self.store, design_record(protograph, p, self.channel, found, self.seed), study)


@dataclass(frozen=True)
class Finalist:
    """A certified design, with the members that check merging gives if the study asks for them."""

    design: Design
    members: list[Design]

    @property
    def gap(self) -> float:
        return max(math.inf if each.gap_bits is None else each.gap_bits for each in (self.design, *self.members))


def pareto_front(points: Sequence[Sequence[float]]) -> list[int]:
    """The indices of the points that no other matches or beats in every coordinate.

    >>> pareto_front([(1, 3), (2, 2), (2, 3)])
    [0, 1]
    """
    front: list[int] = []
    for index in sorted(range(len(points)), key=lambda index: tuple(points[index])):
        if not any(all(a <= b for a, b in zip(points[other], points[index], strict=True)) for other in front):
            front.append(index)
    return front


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
    return in_turn[: settings.finalists or (8 if settings.target_fer else max(4, min(len(groups), 32)))]


def certify(
    plan: Plan, name: str, candidates: list[Candidate], certifier: Certifier, progress: Progress
) -> list[Finalist]:
    """The finalists that meet the study's demands, best first."""
    settings, chosen, finalists = plan.settings, shortlist(plan, candidates), []
    for done, candidate in enumerate(chosen):
        progress.step("certifying", done, len(chosen), "by density evolution")
        design = certifier(candidate.record.protograph, candidate.record.p, name)
        members = [
            merge_checks(design.protograph, puncturing_pattern(design.protograph, rate)) for rate in plan.merged_rates
        ]
        finalists.append(Finalist(design, [certifier(member, design.p) for member in members]))
    progress.step("certifying", len(chosen), len(chosen), "by density evolution")
    kept = [
        finalist
        for finalist in finalists
        if finalist.gap < math.inf
        and (finalist.design.stability_margin or 0) >= (settings.stability_margin or 0)
        and (settings.at is None or finalist.design.decodes_at(settings.at))
    ]
    return sorted(kept, key=lambda finalist: (0 if settings.at is None else -finalist.design.bits, finalist.gap))
