"""The stages of a study after its settling, one after another: search, choose, measure, report."""

import contextlib
from dataclasses import dataclass, replace
from typing import Any

from design.runtime.parallel import Pool
from design.runtime.progress import Progress, watching
from design.workflows.designs.references import remember
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.study.choose.certify import certify, merged_designs
from design.workflows.study.choose.fitting import fitted_winner
from design.workflows.study.choose.rivals import certified_rivals, gather_rivals
from design.workflows.study.choose.winner import choose_winner
from design.workflows.study.context import Context
from design.workflows.study.measure.validation import validate
from design.workflows.study.ownership import RUNNING, OwnedStudy
from design.workflows.study.report.result import StudyResult
from design.workflows.study.search.coordinator import Search
from design.workflows.study.search.rungs import SimulatedSearch
from design.workflows.study.settle.plan import Plan
from results_db.uses import Use
from search_spaces.errors import ZpdesignError
from search_spaces.paper import paper_codes


@dataclass(frozen=True)
class Stages:
    study: OwnedStudy
    plan: Plan
    pool: Pool
    progress: Progress

    def run(self) -> StudyResult:
        study, record = self.study, self.study.record
        self.progress.note(
            f"study {study.name}" + (f", resumed after {record.trials} trials" if record.created else "")
        )
        study.save(state="running", settings=self.plan.settings.model_dump(exclude={"name"}))
        try:
            with study.store.uses.begin() as use:
                result = self.conclude(use)
        except BaseException as error:
            with contextlib.suppress(ZpdesignError):
                study.save(state="failed" if isinstance(error, Exception) else "interrupted")
            raise
        if self.plan.settings.name:
            result = replace(result, best=study.lend_name(result.best, self.progress))
        if validation := result.validation:
            remember(result.best, matrix=validation.matrix, length=validation.length)
        outcome: dict[str, Any] = {
            **{key: [design.id for design in getattr(result, key)] for key in ("finalists", "members", "front")},
            "paper": {family: design.id for family, design in result.paper.items()},
            "validation": to_json(result.validation) or self._earlier_validation(result.best),
            "trials": result.trials,
        }
        lasting = {key: value for key, value in study.record.outcome.items() if key != RUNNING}
        study.save(state="finished", best=result.best.id, outcome=lasting | outcome)
        return result

    def _earlier_validation(self, best: Design) -> dict[str, Any] | None:
        """A run that validates nothing leaves the validation of an earlier one."""
        if earlier := self.study.record.outcome.get("validation"):
            whose = "this winner" if earlier["design"] == best.id else f"the earlier winner, {earlier['design']},"
            self.progress.note(f"the validation of {whose} stays stored from before")
        return earlier

    def conclude(self, use: Use) -> StudyResult:
        plan, objective = self.plan, self.plan.objective
        context = Context(plan, self.study.store, self.study.checkpoint, self.pool, self.progress)
        if not (objective.is_by_threshold or objective.simulates_trials):
            self.progress.note("frames this slow are not simulated in the search, so EXIT alone ranks the trials")
        search = SimulatedSearch if objective.simulates_trials else Search
        searched = search(plan, self.study, self.pool, self.progress).run()
        finalists = certify(context, searched.candidates)
        if not (designs := [finalist.design for finalist in finalists]):
            raise ZpdesignError(
                f"in {searched.trials} trials no design {objective.demand} within the limits: ask for less, or run "
                "more trials"
            )
        winner = choose_winner(context, designs, searched) if plan.settings.validation else None
        best, validation = winner.design if winner else designs[0], None
        members = merged_designs(context, best.protograph, best.p, watching(self.progress, "certifying the members"))
        if winner and plan.fits_to_decoder:
            winner = fitted_winner(context, winner)
            designs = [winner.design] * (winner.design.id not in [each.id for each in designs]) + designs
        paper = certified_rivals(context, paper_codes(objective.asked_rate(best.rate)), best.p, use)
        if winner:
            recommended, validation = validate(context, winner, gather_rivals(context, winner, use))
            best = recommended.design
        return StudyResult(
            study=self.study.name,
            trials=searched.trials,
            best=best,
            finalists=designs,
            members=members,
            front=objective.front(designs),
            paper=paper,
            validation=validation,
        )
