"""Running a study's trials.

Trials go in batches, and a trial is chosen from the results of earlier batches alone. So a study's course
depends on its seed, not on the number of workers or on interruptions. The sampler works on a copy of the
study in memory; a trial enters the database in one transaction when it has finished.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import optuna
from optuna.trial import FrozenTrial, TrialState

from design.channels.branches import code_bits
from design.runtime.parallel import AbandonedError, Pool
from design.runtime.seeds import derive_seed
from design.search.trial import REACHES, Found, TrialTask, ladder_pmfs, run_trial
from design.thresholds.tables import exit_tables
from design.workflows.evaluate import design_record
from design.workflows.plan import Plan
from design.workflows.progress import Progress
from design.workflows.settings import DEFAULT_TRIALS
from results_db.records import DesignRecord, EvaluationRecord
from results_db.store import Store
from search_spaces.errors import ZpdesignError
from search_spaces.protograph import Protograph
from search_spaces.sampler import FRESH, StructureSampler, cell_parameters

_MOST_FAILURES_IN_A_ROW = 12
_SHORTFALL_WEIGHT = 10
_SAMPLERS: dict[str, Callable[..., optuna.samplers.BaseSampler]] = {
    "tpe": optuna.samplers.TPESampler,
    "random": optuna.samplers.RandomSampler,
    "nsga2": optuna.samplers.NSGAIISampler,
}


@dataclass(frozen=True)
class Candidate:
    """A trial's design. A lower `score` is better, whatever the objective."""

    record: DesignRecord
    score: float
    tier: int


def _attempt(task: TrialTask) -> tuple[Found | None, str | None]:
    try:
        return run_trial(task), None
    except AbandonedError:
        raise
    except Exception as error:  # one failed trial must not end the study
        return None, f"{type(error).__name__}: {error}"


def stored_trials(store: Store, name: str) -> list[FrozenTrial]:
    """A study's trials in the order in which they were chosen."""
    with store.translating_errors():
        try:
            trials = optuna.load_study(study_name=name, storage=store.optuna_storage()).trials
        except KeyError:
            return []
    return sorted((trial for trial in trials if "slot" in trial.user_attrs), key=lambda trial: trial.user_attrs["slot"])


class Search:
    """The coordinator: it alone touches the study and the database. `on_trial` hears each new count."""

    def __init__(
        self,
        plan: Plan,
        name: str,
        store: Store,
        pool: Pool,
        progress: Progress,
        on_trial: Callable[[int], None],
    ) -> None:
        optuna.logging.set_verbosity(logging.ERROR)
        self.plan, self.name, self.store, self.pool, self.progress, self.on_trial = (
            plan,
            name,
            store,
            pool,
            progress,
            on_trial,
        )
        directions = [optuna.study.StudyDirection.MINIMIZE] * (3 if plan.settings.objective == "pareto" else 1)
        self.memory = optuna.create_study(directions=directions)
        with store.translating_errors():
            self.study = optuna.create_study(
                study_name=name, storage=store.optuna_storage(), directions=directions, load_if_exists=True
            )
        self.results = {trial.user_attrs["slot"]: trial for trial in stored_trials(store, name)}
        self.finished = sum(trial.state != TrialState.FAIL for trial in self.results.values())
        self.candidates: list[Candidate] = []
        self._published = self._failures = 0

    def run(self) -> list[Candidate]:
        """Search until the asked total or the timeout. Returns all the study's designs, best first."""
        settings = self.plan.settings
        total = settings.trials or (None if settings.timeout else DEFAULT_TRIALS)
        self._publish()
        if self.finished < (total or 1e9):
            self._build_tables()
        deadline = time.monotonic() + (settings.timeout or 1e9)
        first = (
            next(slot for slot in range(len(self.results) + 1) if slot not in self.results)
            // settings.batch
            * settings.batch
        )
        self.memory.add_trials([self.results[slot] for slot in range(first)])
        try:
            while self.finished < (total or 1e9) and not self._out_of_time(deadline):
                self._run_batch(first, total, deadline)
                first += settings.batch
        finally:
            self._publish(everything=True)
        return sorted(self.candidates, key=lambda candidate: candidate.score)

    def _out_of_time(self, deadline: float) -> bool:
        return time.monotonic() > deadline and self.finished > 0

    def _build_tables(self) -> None:
        pairs = sorted({(cell.p, cell.rate) for cell in self.plan.space.cells})
        pmfs = {
            pmf.tobytes(): (pmf,)
            for p, rate in pairs
            for pmf in ladder_pmfs(self.plan.channel, p, (rate, *self.plan.merged_rates), REACHES[0])
        }
        self.progress.step("EXIT tables", 0, len(pmfs))
        for done, _ in enumerate(self.pool.as_completed(exit_tables, pmfs.values()), 1):
            self.progress.step("EXIT tables", done, len(pmfs))

    def _run_batch(self, first: int, total: int | None, deadline: float) -> None:
        settings = self.plan.settings
        seed = derive_seed(settings.seed, "batch", first) % 2**32
        own = settings.sampler == "structure"
        self.memory.sampler = StructureSampler(self.plan.space, seed) if own else _SAMPLERS[settings.sampler](seed=seed)
        earlier = sorted(
            filter(None, (self._candidate(self.results[slot]) for slot in range(first))),
            key=lambda c: c.score,
        )
        slots = range(first, first + settings.batch)
        asked = {slot: self._ask(slot) for slot in slots}
        self._report(total)
        while waiting := [slot for slot in slots if slot not in self.results][
            : max(0, (total or 10**9) - self.finished)
        ]:
            tasks = [self._task(slot, asked[slot].params, earlier) for slot in waiting]
            started = datetime.now()
            for index, (found, error) in self.pool.as_completed(_attempt, [(task,) for task in tasks]):
                self._record(waiting[index], asked[waiting[index]], tasks[index], found, error, started)
                self._report(total)
                if self._out_of_time(deadline):
                    return
        for slot in slots:
            if result := self.results.get(slot):
                asked[slot].set_user_attr("cell", result.user_attrs["cell"])
                self.memory.tell(asked[slot], result.values, result.state)

    def _ask(self, slot: int) -> optuna.Trial:
        if slot < len(self.plan.starts):
            self.memory.enqueue_trial(
                cell_parameters(self.plan.space.cells[self.plan.starts[slot][0]]) | {"temperature": 0.5}
            )
        return self.memory.ask(self.plan.space.distributions())

    def _task(self, slot: int, chosen: dict[str, Any], earlier: list[Candidate]) -> TrialTask:
        plan, settings = self.plan, self.plan.settings
        cell = plan.space.cells[plan.space.cell_index(chosen)]
        kin = [
            c
            for c in earlier
            if (c.record.protograph.rate, c.record.family) == (cell.rate, cell.family)
            and cell.checks % c.record.protograph.checks == 0
        ]
        kin.sort(key=lambda c: (c.record.p != cell.p, c.tier != chosen["tier"]))
        parents = list({c.record.id: c.record.protograph for c in kin}.values())
        parent = parents[chosen["parent"] % len(parents)] if parents and chosen["parent"] != FRESH else None
        if slot < len(plan.starts):
            parent = plan.starts[slot][1]
        tier, seed = plan.tier(chosen["tier"], cell), derive_seed(settings.seed, "trial", slot)
        return TrialTask(
            cell,
            plan.channel,
            tier,
            parent,
            chosen["temperature"],
            settings.effort,
            settings.iterations,
            plan.merged_rates,
            seed,
        )

    def _values(self, record: DesignRecord, gap: float) -> list[float]:
        settings, evaluation = self.plan.settings, record.evaluation
        if settings.objective == "pareto":
            return [gap, evaluation.decoding_cost or 1e9, evaluation.floor_risk or 0.0]
        if settings.at is None:
            return [gap]
        bits = code_bits(record.p, record.protograph.rate)
        shortfall = max(0.0, bits + gap - self.plan.channel.capacity(record.p, settings.at))
        return [_SHORTFALL_WEIGHT * shortfall + gap / 100 - bits]

    def _record(
        self,
        slot: int,
        asked: optuna.Trial,
        task: TrialTask,
        found: Found | None,
        error: str | None,
        started: datetime,
    ) -> None:
        attributes: dict[str, Any] = {"slot": slot, "cell": self.plan.space.cell_index(asked.params)}
        state, values = TrialState.FAIL if error else TrialState.PRUNED, None
        if found:
            record = design_record(
                found.protograph, task.cell.p, task.channel, found.threshold, family=task.cell.family
            )
            state, values = TrialState.COMPLETE, self._values(record, found.gap_bits)
            attributes |= {
                "design": record.id,
                "base": found.protograph.base,
                "evaluation": vars(record.evaluation),
                "scored": found.scored,
            }
        if error:
            attributes["error"] = error
            self.progress.note(f"a trial failed: {error}")
        trial = optuna.trial.create_trial(
            state=state,
            values=values,
            params=asked.params,
            distributions=asked.distributions,
            user_attrs=attributes,
        )
        trial.datetime_start = started
        with self.store.translating_errors():
            self.study.add_trial(trial)
        self.results[slot] = trial
        self.finished += not error
        self._publish()
        self._failures = self._failures + 1 if error else 0
        if self._failures >= _MOST_FAILURES_IN_A_ROW:
            raise ZpdesignError(f"{self._failures} trials in a row failed, the last with {error}")

    def _candidate(self, trial: FrozenTrial) -> Candidate | None:
        if trial.state != TrialState.COMPLETE:
            return None
        facts = trial.user_attrs
        cell = self.plan.space.cells[facts["cell"]]
        protograph, evaluation = (
            Protograph(facts["base"], cell.template.punctured),
            EvaluationRecord(**facts["evaluation"]),
        )
        return Candidate(
            DesignRecord(facts["design"], cell.p, protograph, cell.family, self.plan.channel.spec(), evaluation),
            trial.values[0],
            trial.params["tier"],
        )

    def _publish(self, everything: bool = False) -> None:
        """Store designs in the order of their trials: the first row order stored is the one that stays."""
        slots = []
        while self._published in self.results:
            slots.append(self._published)
            self._published += 1
        slots += sorted(slot for slot in self.results if everything and slot > self._published)
        new = list(filter(None, (self._candidate(self.results[slot]) for slot in slots)))
        self.candidates += new
        if new:
            self.store.designs.add_many([candidate.record for candidate in new], self.name)
        self.on_trial(self.finished)

    def _report(self, total: int | None) -> None:
        best = min(self.candidates, key=lambda candidate: candidate.score, default=None)
        found = best.record.evaluation if best else None
        detail = (
            f"best threshold {found.threshold:.4g}, {found.gap_bits:.3f} bit from capacity by EXIT" if found else ""
        )
        self.progress.step("searching", self.finished, total, detail)
