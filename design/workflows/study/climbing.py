"""A search for one length, whose trials climb rungs of lifting and simulation.

Optuna's successive halving decides who climbs on. It hears the scores of each rung in the order of the trials'
slots, so a decision rests on earlier trials alone, and is the same on any number of workers and after a resume.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import optuna

from design.channels.branches import code_bits
from design.codes.decoding.decoder import DEFAULT_ITERATIONS
from design.runtime.seeds import derive_seed
from design.search.rungs import RUNGS, Bench, climb, pilot_gap
from design.search.trial import Found, TrialTask, run_trial
from design.workflows.designs.evaluate import design_id
from design.workflows.study.search import Search, attempt
from design.workflows.study.trial_records import Outcome
from search_spaces.sampler import FRESH, cell_parameters

_REDUCTION = 3
_PILOTS = 2
_RETRIES = 2

Group = tuple[int, Fraction]
"""A field and a rate. Designs are simulated, and pruned, beside others of their group."""


def lifting_seed(study_seed: int, slot: int, number: int = 0) -> int:
    """Number 0 is the lifting that the trial climbed with."""
    return derive_seed(study_seed, "lifting", slot, number) % 2**31


def _new_design(task: TrialTask, known: frozenset[str]) -> Found | None:
    """Small base matrices have few good designs. A trial that finds an earlier one again tries afresh."""
    found = run_trial(task)
    for retry in range(_RETRIES):
        if found is None or design_id(found.protograph, task.cell.p, task.channel) not in known:
            break
        found = run_trial(replace(task, parent=None, seed=derive_seed(task.seed, retry))) or found
    return found


def _score(
    bench: Bench, task: TrialTask, known: frozenset[str], found: Found | None, rung: int, seeds: tuple[int, int]
) -> tuple[Found | None, float]:
    """A trial's design, searched for at the first rung, and the gap at which it seems to reach the target."""
    found = found or _new_design(task, known)
    return found, bench.gap_for(climb(bench, found.protograph, *seeds, RUNGS[rung])) if found else 0.0


class _Judge:
    """The pruner of one group."""

    def __init__(self) -> None:
        pruner = optuna.pruners.SuccessiveHalvingPruner(min_resource=1, reduction_factor=_REDUCTION)
        self._study = optuna.create_study(pruner=pruner, sampler=optuna.samplers.RandomSampler())
        self._trials: dict[int, optuna.Trial] = {}

    def prunes(self, slot: int, step: int, score: float) -> bool:
        if slot not in self._trials:
            self._trials[slot] = self._study.ask()
        self._trials[slot].report(score, step)
        return self._trials[slot].should_prune()


class Climb(Search):
    @cached_property
    def benches(self) -> dict[Group, Bench]:
        """Each group's channel is the one on which the better of two pilot designs is near the target."""
        settings, notebook, benches = self.plan.settings, self.owned.notebook, dict[Group, Bench]()
        assert settings.length and settings.target_fer
        lifting = (settings.length, settings.construction or "peg", settings.iterations or DEFAULT_ITERATIONS)
        for p, rate in self._judges:
            key, bench = (
                f"bench {p} {rate}",
                Bench(self.plan.channel, p, rate, settings.target_fer, *lifting, settings.effort),
            )
            if key not in notebook.entries:
                self.progress.step("pilot simulations", len(benches), len(self._judges))
                notebook.write(key, self._pilot_gap(bench))
            benches[p, rate] = replace(bench, gap=notebook.entries[key])
        return benches

    @cached_property
    def _judges(self) -> dict[Group, _Judge]:
        return {group: _Judge() for group in sorted({(cell.p, cell.rate) for cell in self.plan.space.cells})}

    @cached_property
    def _heard(self) -> list[int]:
        """For each rung, the first slot that the judges have yet to hear of."""
        return [0] * len(RUNGS)

    def _pilot_gap(self, bench: Bench) -> float:
        cells = [cell for cell in self.plan.space.cells if (cell.p, cell.rate) == (bench.p, bench.rate)][:_PILOTS]
        choices = [cell_parameters(cell) | {"tier": 0, "parent": FRESH, "temperature": 1.0} for cell in cells]
        tasks = [(bench, self._task(-1 - number, chosen, [])) for number, chosen in enumerate(choices)]
        gaps = [gap for gap in self.pool.map(pilot_gap, tasks) if gap is not None]
        return min(gaps, default=code_bits(bench.p, 1 - bench.rate) / 2)

    def _catch_up(self, rung: int, slot: int) -> None:
        """Tell the judges what the stored trials before this slot scored on a rung."""
        for earlier in range(self._heard[rung], slot):
            if (trial := self.results.get(earlier)) and _REDUCTION**rung in trial.intermediate_values:
                cell = self.plan.space.cells[trial.user_attrs["cell"]]
                self._judges[cell.p, cell.rate].prunes(
                    earlier, _REDUCTION**rung, trial.intermediate_values[_REDUCTION**rung]
                )
        self._heard[rung] = slot + 1

    def _outcomes(self, tasks: dict[int, TrialTask]) -> Iterator[tuple[int, Outcome]]:
        climbers = dict.fromkeys(tasks, Outcome(None))
        for rung in range(len(RUNGS)):
            for slot, outcome in self._climb(rung, tasks, climbers.copy()):
                climbers[slot] = outcome
                if not outcome.found or outcome.is_pruned or rung == len(RUNGS) - 1:
                    yield slot, climbers.pop(slot)
                if rung == 0 and not self._wanted():  # the time is up, but those who have begun may finish
                    break
            climbers = {slot: outcome for slot, outcome in climbers.items() if outcome.found}

    def _climb(
        self, rung: int, tasks: dict[int, TrialTask], climbers: dict[int, Outcome]
    ) -> Iterator[tuple[int, Outcome]]:
        seed, step = self.plan.settings.seed, _REDUCTION**rung
        groups = {slot: (tasks[slot].cell.p, tasks[slot].cell.rate) for slot in climbers}
        first = min(tasks) - min(tasks) % self.plan.settings.batch
        known = frozenset(self.results[slot].user_attrs.get("design") for slot in range(first))
        noise = derive_seed(seed, "rung", rung)
        work = [
            (
                _score,
                self.benches[groups[slot]],
                tasks[slot],
                known,
                each.found,
                rung,
                (lifting_seed(seed, slot), noise),
            )
            for slot, each in climbers.items()
        ]
        for slot, (result, error) in zip(climbers, self.pool.in_order(attempt, work), strict=True):
            self._catch_up(rung, slot)
            self._report()
            found, score = result or (None, 0.0)
            is_pruned = bool(found) and rung < len(RUNGS) - 1 and self._judges[groups[slot]].prunes(slot, step, score)
            yield slot, Outcome(found, error, climbers[slot].rungs | {step: score} if found else {}, is_pruned)
