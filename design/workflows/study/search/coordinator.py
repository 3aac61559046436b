"""Running a study's trials.

Trials go in batches, and a trial is chosen from the results of earlier batches alone. So a study's course
depends on its seed, not on the number of workers or on interruptions. The sampler works on a copy of the
study in memory; a trial enters the database in one transaction when it has finished.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import optuna
from optuna.distributions import CategoricalDistribution
from optuna.trial import FrozenTrial, TrialState

from design.runtime.parallel import AbandonedError, Pool
from design.runtime.progress import Pace, Progress
from design.runtime.seeds import derive_seed
from design.search.entrants import Entrant
from design.search.halving import BestThird
from design.search.trial import REACHES, TrialTask, ladder_laws, run_trial
from design.thresholds.exit.tables import exit_tables
from design.workflows.study.ownership import RUNNING, OwnedStudy
from design.workflows.study.search.trial_records import Outcome, candidate_of, finished_trial, stored_trials
from design.workflows.study.settle.objectives import Candidate
from design.workflows.study.settle.plan import Plan
from search_spaces.errors import ZpdesignError
from search_spaces.sampler import FRESH, Space, StructureSampler
from search_spaces.space import Cell

POPULATION = 50
_MOST_FAILURES_IN_A_ROW = 12
_SAMPLERS: dict[str, Callable[..., optuna.samplers.BaseSampler]] = {
    "tpe": optuna.samplers.TPESampler,
    "random": optuna.samplers.RandomSampler,
    "nsga2": lambda seed: optuna.samplers.NSGAIISampler(population_size=POPULATION, seed=seed),
}


def attempt(function: Callable[..., Any], *arguments: Any) -> tuple[Any, str | None]:
    """What a function returns, or else its error."""
    try:
        return function(*arguments), None
    except AbandonedError:
        raise
    except Exception as error:  # one failed trial must not end the study
        return None, f"{type(error).__name__}: {error}"


def _parents(cell: Cell, tier: int, earlier: list[Candidate]) -> list[Candidate]:
    """The earlier designs that fit a cell, as they are or lifted: best first within its own field and tier."""
    kin = [
        candidate
        for candidate in earlier
        if candidate.record.family == cell.family
        and cell.checks % candidate.record.protograph.checks == 0
        and candidate.record.protograph.rate == cell.rate
    ]
    kin.sort(key=lambda each: (each.tier != tier, each.score))
    kin.sort(key=lambda each: (each.record.p, each.record.protograph.digits) != (cell.p, cell.digits))
    return list({candidate.record.id: candidate for candidate in kin}.values())


def _as_begun(space: Space, trials: list[FrozenTrial]) -> Space:
    """Optuna cannot change a study's choices, and an earlier release may have had fewer tiers."""
    stored = trials[0].distributions["tier"] if trials else None
    return replace(space, tiers=len(stored.choices)) if isinstance(stored, CategoricalDistribution) else space


@dataclass(frozen=True)
class Searched:
    """All the study's designs, best first, and its finished `trials`. `entrants` are by slot, where still at hand."""

    candidates: list[Candidate]
    trials: int
    entrants: dict[int, Entrant]


class Search:
    """The coordinator: it alone touches the study and the database."""

    def __init__(self, plan: Plan, owned: OwnedStudy, pool: Pool, progress: Progress) -> None:
        optuna.logging.set_verbosity(logging.ERROR)
        name, store, cells = owned.name, owned.store, plan.space.cells
        self.plan, self.owned, self.store, self.pool, self.progress = plan, owned, store, pool, progress
        directions = [optuna.study.StudyDirection.MINIMIZE] * plan.objective.dimensions
        groups = [(cell.p, plan.objective.asked_rate(cell.rate)) for cell in cells]
        pruner = BestThird(lambda trial: (groups[trial.user_attrs["cell"]], trial.params["tier"]))
        self.memory = optuna.create_study(directions=directions, pruner=pruner)
        with store.translating_errors():
            storage = store.optuna_storage()
            self.study = optuna.create_study(
                study_name=name, storage=storage, directions=directions, load_if_exists=True
            )
        self.results = {trial.user_attrs["slot"]: trial for trial in stored_trials(store, name)}
        self.space = _as_begun(plan.space, list(self.results.values()))
        self.finished = sum(trial.state != TrialState.FAIL for trial in self.results.values())
        self.total = plan.settings.trials or (None if plan.settings.timeout else plan.objective.usual_trials)
        self.candidates: dict[int, Candidate] = {}
        self.entrants: dict[int, Entrant] = {}
        self._published = self._failures = 0
        self._deadline, self._pace = math.inf, Pace()

    def run(self) -> Searched:
        """Search until the asked total or the timeout."""
        settings = self.plan.settings
        self._publish()
        first = self._published // settings.batch * settings.batch
        self.memory.add_trials([self.results[slot] for slot in range(first)])
        if self._wanted():
            self._build_tables()
        self._deadline = time.monotonic() + (settings.timeout or math.inf)
        try:
            while self._wanted():
                self._run_batch(range(first, first + settings.batch))
                first += settings.batch
        finally:
            self._publish(everything=True)
        last_batch = max(self.results, default=0) // settings.batch * settings.batch
        if settings.sampler == "nsga2" and sum(slot < last_batch for slot in self.candidates) < POPULATION:
            self.progress.note(
                f"nsga2 chose at random: it breeds only in the batches after {POPULATION} trials are complete"
            )
        return Searched(sorted(self.candidates.values(), key=lambda each: each.score), self.finished, self.entrants)

    def _is_late(self) -> bool:
        return time.monotonic() > self._deadline

    def _wanted(self) -> int:
        """How many more trials to run in this batch."""
        if self._is_late() and self.finished:
            return 0
        return self.plan.settings.batch if self.total is None else max(0, self.total - self.finished)

    def _build_tables(self) -> None:
        """Build the EXIT tables that every trial needs, on all cores."""
        objective = self.plan.objective
        reach = REACHES[0 if objective.is_by_threshold else 1]
        ladders = {(x.p, x.digits, (x.rate, *objective.shorter_rates(x))) for x in self.plan.space.cells}
        laws = {
            law.key: (law,)
            for p, digits, rates in sorted(ladders)
            for law in ladder_laws(self.plan.channel, p, rates, reach, digits)
        }
        self.progress.step("EXIT tables", 0, len(laws))
        for done, _ in enumerate(self.pool.as_completed(exit_tables, laws.values()), 1):
            self.progress.step("EXIT tables", done, len(laws))

    def _run_batch(self, slots: range) -> None:
        settings = self.plan.settings
        seed = derive_seed(settings.seed, "batch", slots.start) % 2**32
        own = settings.sampler == "structure"
        self.memory.sampler = StructureSampler(self.space, seed) if own else _SAMPLERS[settings.sampler](seed=seed)
        earlier = [candidate for slot, candidate in self.candidates.items() if slot < slots.start]
        asked = {slot: self._ask(slot) for slot in slots}
        self._report()
        while waiting := [slot for slot in slots if slot not in self.results][: self._wanted()]:
            started = datetime.now()
            tasks = {slot: self._task(slot, asked[slot], earlier) for slot in waiting}
            for slot, outcome in self._outcomes(tasks, asked):
                trial = finished_trial(self.plan, slot, asked[slot], outcome)
                trial.datetime_start = started
                self._record(slot, trial, outcome.error)
        for slot in slots:
            if result := self.results.get(slot):
                self.memory.tell(asked[slot], result.values, result.state)

    def _outcomes(self, tasks: dict[int, TrialTask], asked: dict[int, optuna.Trial]) -> Iterator[tuple[int, Outcome]]:
        """Run the tasks of these slots, until the time is up."""
        slots = list(tasks)
        for index, (found, error) in self.pool.as_completed(attempt, [(run_trial, task) for task in tasks.values()]):
            yield slots[index], Outcome(found, error)
            if self._is_late():
                return

    def _ask(self, slot: int) -> optuna.Trial:
        if slot < len(self.plan.starts):
            cell = self.plan.space.cells[self.plan.starts[slot][0]]
            self.memory.enqueue_trial(self.space.parameters(cell) | {"temperature": 0.5})
        trial = self.memory.ask(self.space.distributions())
        trial.set_user_attr("cell", self.plan.space.cell_index(trial.params))
        for step, score in (self.results[slot].intermediate_values if slot in self.results else {}).items():
            trial.report(score, step)
        return trial

    def _task(self, slot: int, trial: optuna.Trial, earlier: list[Candidate]) -> TrialTask:
        plan, settings, chosen = self.plan, self.plan.settings, trial.params
        cell, parent = plan.space.cells[plan.space.cell_index(chosen)], None
        if slot < len(plan.starts):
            parent = plan.starts[slot][1]
        elif chosen["parent"] != FRESH and (parents := _parents(cell, chosen["tier"], earlier)):
            parent = parents[chosen["parent"] % len(parents)].record.protograph
        tier, *shorter = plan.objective.member_tiers(cell, chosen)
        return TrialTask(
            cell=cell,
            channel=plan.channel,
            tier=tier,
            parent=parent,
            temperature=chosen["temperature"],
            effort=plan.objective.annealing,
            iterations=plan.threshold_iterations,
            shorter=tuple(shorter),
            seed=derive_seed(settings.seed, "trial", slot),
        )

    def _record(self, slot: int, trial: FrozenTrial, error: str | None) -> None:
        self.owned.check_lock()
        with self.store.translating_errors():
            self.study.add_trial(trial)
        self.results[slot] = trial
        self.finished += not error
        self._failures = self._failures + 1 if error else 0
        self._publish()
        if self._failures >= _MOST_FAILURES_IN_A_ROW:
            raise ZpdesignError(f"{self._failures} trials in a row failed, the last with {error}")
        if error:
            self.progress.note(f"a trial failed: {error}")
        self._report()

    def _publish(self, everything: bool = False) -> None:
        """Store designs in the order of their trials: the first row order stored is the one that stays."""
        slots = []
        while self._published in self.results:
            slots.append(self._published)
            self._published += 1
        if everything:
            slots += sorted(slot for slot in self.results if slot > self._published)
        new = {slot: candidate for slot in slots if (candidate := candidate_of(self.plan, self.results[slot]))}
        self.candidates |= new
        self.owned.save(trials=self.finished, outcome=self.owned.record.outcome | {RUNNING: self._state()})
        if new:
            self.store.designs.add_many([candidate.record for candidate in new.values()], self.owned.name)

    @property
    def _leader(self) -> Candidate | None:
        return min(self.candidates.values(), key=lambda candidate: candidate.score, default=None)

    def _state(self) -> dict[str, Any]:
        """For those who watch from another process."""
        leader, left = self._leader, self._pace.seconds_left("searching", self.finished, self.total)
        is_gap = self.plan.objective.simulates_trials and not self.plan.settings.is_nested
        return {
            "total": self.total,
            "seconds_left": left and round(left),
            "leader": leader and leader.record.id,
            "gap_bits_at_target": leader.score if leader and is_gap else None,
        }

    def _report(self, doing: str = "") -> None:
        leader = self.plan.objective.leader_text(self._leader) if self._leader else ""
        self.progress.step("searching", self.finished, self.total, "; ".join(filter(None, (doing, leader))))
