"""A search whose trials are lifted and simulated, on the first two rungs of successive halving.

A batch's trials all finish a rung before any is pruned. So the decisions are the same on any number of workers, and
after a resume.
"""

from collections.abc import Iterator
from dataclasses import replace

import optuna

from design.codes.construction.lifting import GirthError
from design.search.entrants import REPAIR_RUNG, Contest, Entrant, advanced
from design.search.halving import REDUCTION, successive_halving
from design.search.trial import TrialTask
from design.workflows.study.search.coordinator import Search, attempt
from design.workflows.study.search.trial_records import Outcome


def _advanced(contest: Contest, entrant: Entrant, rung: int) -> Entrant | None:
    """None if its lifting falls short of the girth. Such a trial has found nothing, but has not failed."""
    try:
        return advanced(contest, entrant, rung)
    except GirthError:
        return None


class SimulatedSearch(Search):
    def _outcomes(self, tasks: dict[int, TrialTask], asked: dict[int, optuna.Trial]) -> Iterator[tuple[int, Outcome]]:
        outcomes = dict(super()._outcomes(tasks, asked))
        contest = self.plan.contest
        entrants = {
            slot: self.plan.entrant(found.protograph, tasks[slot].cell.p, found.threshold.gap_bits, slot)
            for slot in sorted(outcomes)
            if (found := outcomes[slot].found)
        }

        def scores(rung: int, slots: list[int]) -> dict[int, float]:
            """Once the time is up no more trials begin the first rung, but those that have may finish."""
            work, gaps = [(_advanced, contest, entrants[slot], rung) for slot in slots], {}
            for index, (entrant, error) in self.pool.as_completed(attempt, work):
                if not entrant:
                    outcomes[slots[index]] = Outcome(None, error)
                    continue
                entrants[slots[index]], gaps[slots[index]] = entrant, contest.loss(entrant, entrant.scores[rung])
                self._report(f"{len(gaps)} of {len(slots)} simulated on rung {rung + 1}")
                if rung == 0 and self._is_late():
                    break
            return gaps

        trials = {slot: asked[slot] for slot in entrants}
        for slot, is_pruned in successive_halving(trials, range(REPAIR_RUNG + 1), scores):
            entrant = entrants[slot]
            if not is_pruned:
                self.entrants[slot] = entrant
            gaps = {REDUCTION**rung: contest.loss(entrant, each) for rung, each in enumerate(entrant.scores)}
            yield slot, replace(outcomes[slot], rungs=gaps, is_pruned=is_pruned)
        yield from ((slot, outcome) for slot, outcome in sorted(outcomes.items()) if not outcome.found)
