"""A design's matrix in a study: one plain lifting, or the best of several."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import optuna

from design.codes.construction.nesting import NestedCode
from design.codes.decoding.spec import DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import Size
from design.runtime.progress import watching
from design.runtime.seeds import digest
from design.search.entrants import REPAIR_RUNG, Contest, Entrant, Score, advanced
from design.search.halving import REDUCTION, BestThird, successive_halving
from design.workflows.comparing.standings import Competitor
from design.workflows.designs.views import Design
from design.workflows.matrices.stored import lifting_record, matrix_record, new_matrix
from design.workflows.matrices.wanted import Lifting
from design.workflows.study.context import Context
from results_db.records import MatrixRecord


@dataclass(frozen=True)
class Chosen:
    """A design with its stored matrix. If simulation chose that, `scores` has those of its liftings, its own first.

    Each has a score for each member. One that was fitted to a hurried decoder has its own `decoder`.
    """

    design: Design
    record: MatrixRecord
    matrix: ParityCheckMatrix
    scores: Sequence[Sequence[Score]] = ()
    decoder: DecoderSpec | None = None

    def competitors(self, lengths: tuple[int, ...] | None = None) -> list[Competitor]:
        """The members of these lengths, or else the matrix itself."""
        facts: dict[str, Any] = {"is_repaired": "repairs" in self.record.settings, "decoder": self.decoder}
        return [
            Competitor(each, self.design.id, self.design.gap_bits or 0, [own[number] for own in self.scores], **facts)
            for number, each in enumerate(NestedCode(self.matrix, lengths).members if lengths else [self.matrix])
        ]


@dataclass
class Entry:
    """A lifting of a design, which competes with the others of its `group`. `marks` join its settings."""

    group: str
    design: Design
    entrant: Entrant
    marks: dict[str, Any] = field(default_factory=dict)

    def key(self, *purpose: object) -> str:
        entrant = self.entrant
        return digest(self.design.id, vars(entrant.size), entrant.threshold_gap, entrant.seed, *purpose)


def _kept(context: Context, design: Design, key: str, store_new: Callable[[], MatrixRecord]) -> Chosen:
    """The study's own matrix, whatever others are stored. It is made unless the checkpoint names one that is there."""
    matrices = context.store.matrices
    record = next((each for each in matrices.of_design(design.id) if each.id == context.checkpoint.get(key)), None)
    record = record or store_new()
    context.checkpoint[key] = record.id
    return Chosen(design, record, ParityCheckMatrix.from_bytes(matrices.get(record.id).data))


def plain_lifting(context: Context, design: Design, size: Size | None = None) -> Chosen:
    """A rival's has a `size`. One whose checks are merged by thresholds must fit its protograph, so it is rounded."""
    plan, settings, own = context.plan, context.plan.settings, context.plan.size(design.p, design.rate)
    size, marks = (size, {}) if size else (own, plan.marks(own))
    is_rounded = settings.merged_rates and not size.lengths
    lifting = Lifting.of(size.length if is_rounded else size, settings.construction, settings.seed)
    key = digest(design.id, vars(size))
    return _kept(context, design, key, lambda: new_matrix(context.store, design, lifting, context.progress, **marks))


def given_lifting(context: Context, design: Design, matrix: ParityCheckMatrix, settings: dict[str, Any]) -> Chosen:
    """A matrix of the design that the user has brought, perhaps from another database or channel."""
    return Chosen(design, context.store.matrices.add(matrix_record(design.id, matrix, settings)), matrix)


def _record(contest: Contest, entry: Entry) -> MatrixRecord:
    builder = advanced(contest, entry.entrant, REPAIR_RUNG).builder
    assert builder
    settings = Lifting(construction=contest.construction, seed=entry.entrant.seed).settings()
    repairs = {"repairs": contest.tuning.repair_rounds} if contest.is_repaired else {}
    return lifting_record(entry.design.id, builder, settings | repairs | entry.marks)


def _stored(context: Context, entry: Entry) -> MatrixRecord:
    watch = watching(context.progress, "lifting")
    return context.store.matrices.add(context.pool.map(_record, [(context.plan.contest, entry)], watch=watch)[0])


def _rungs(entries: list[Entry], first: int, fewest: int) -> range:
    """Up to the final rung, and on while `fewest` of a group are left. The best of many has often just been lucky."""
    largest = max(Counter(entry.group for entry in entries).values(), default=0)
    last = max((entry.entrant.final_rung for entry in entries), default=0)
    while math.ceil(largest / REDUCTION ** (last + 1 - first)) >= fewest:
        last += 1
    return range(first, last + 1)


def best_liftings(context: Context, entries: list[Entry], first_rung: int) -> dict[str, Chosen]:
    """The best entry of each group, by successive halving from this rung on. The checkpoint keeps the scores."""
    contest, checkpoint, latest = context.plan.contest, context.checkpoint, dict[int, list[Score]]()
    losses = dict[int, float]()

    def scores(rung: int, numbers: list[int]) -> dict[int, float]:
        waiting = [entries[number] for number in numbers if entries[number].key(rung) not in checkpoint]
        tasks = [(contest, entry.entrant, rung) for entry in waiting]
        context.progress.step("choosing liftings", 0, len(tasks))
        for done, (index, entrant) in enumerate(context.pool.as_completed(advanced, tasks), 1):
            waiting[index].entrant, checkpoint[waiting[index].key(rung)] = entrant, [*map(list, entrant.scores[rung])]
            context.progress.step("choosing liftings", done, len(tasks))
        for number in numbers:
            latest[number] = [Score(*each) for each in checkpoint[entries[number].key(rung)]]
            losses[number] = contest.loss(entries[number].entrant, latest[number])
        return {number: losses[number] for number in numbers}

    def chosen(ranked: list[int]) -> Chosen:
        best = entries[ranked[0]]
        code = _kept(context, best.design, best.key(), lambda: _stored(context, best))
        return replace(code, scores=[latest[number] for number in ranked if entries[number].design is best.design])

    study = optuna.create_study(pruner=BestThird(lambda trial: entries[trial.number].group))
    rungs = _rungs(entries, first_rung, contest.tuning.fewest_finalists)
    is_pruned = dict(successive_halving({number: study.ask() for number in range(len(entries))}, rungs, scores))
    ranked = sorted(latest, key=lambda number: (is_pruned[number], losses[number], number))
    groups = dict.fromkeys(entry.group for entry in entries)
    return {group: chosen([number for number in ranked if entries[number].group == group]) for group in groups}
