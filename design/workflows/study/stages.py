"""The stages of a study, one after another: search, certify, validate."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from design.runtime.parallel import Pool
from design.text.showing import Result, html_heading, html_paragraph, html_table
from design.workflows.designs.evaluate import design_id
from design.workflows.designs.references import remember
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.progress import Progress, watching
from design.workflows.study.certify import Certifier, certify, trade_offs
from design.workflows.study.climbing import Climb
from design.workflows.study.finals import run_finals
from design.workflows.study.ownership import RUNNING, OwnedStudy
from design.workflows.study.plan import Plan
from design.workflows.study.search import Search
from design.workflows.study.trial_records import Candidate
from design.workflows.study.validate import Validation, Validator
from design.workflows.wording import standings_table, study_headline
from results_db.designs.pareto import pareto_front
from results_db.uses import Use
from search_spaces.errors import ZpdesignError
from search_spaces.paper import paper_codes, regular_code


@dataclass(frozen=True, repr=False)
class StudyResult(Result):
    """Every design here is certified by density evolution. `trials` counts the finished trials.

    `members` are the winner's merged rates, `front` is the Pareto front if that was the objective, and
    `paper` has the paper's `ra` and `ira` codes where it has codes of the winner's rate.
    """

    _HEADLINE = ("study", "trials", "best")

    study: str
    trials: int
    best: Design
    finalists: list[Design]
    members: list[Design]
    front: list[Design]
    paper: dict[str, Design]
    validation: Validation | None

    def _html(self) -> Iterator[str]:
        title, *lines = study_headline(self)
        yield html_heading(title)
        yield from map(html_paragraph, lines)
        if self.validation and (comparison := self.validation.comparison):
            yield html_heading(f"To reach a frame error rate of {comparison.fer:g}")
            yield html_table(*standings_table(comparison, self.best))
            yield html_paragraph(comparison.summary)
        yield html_heading("The winner")
        yield self.best._repr_html_()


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
        plan, settings, shared = self.plan, self.plan.settings, (self.study.store, self.pool)
        search = (Climb if plan.has_rungs else Search)(plan, self.study, self.pool, self.progress)
        certifier = Certifier(plan.channel, *shared, settings.precision, settings.iterations, settings.seed)
        if plan.goal and not plan.has_rungs:
            self.progress.note("frames this slow are not simulated in the search, so the model alone ranks the trials")
        candidates = search.run()
        finalists = certify(plan, candidates, certifier, self.progress)
        if not finalists:
            demand = "decodes" if settings.at is None else f"decodes at {settings.at:g}"
            if plan.goal:
                demand = f"is likely to reach {settings.target_fer:g} at length {settings.length}"
            raise ZpdesignError(
                f"in {search.finished} trials no design {demand} within the limits: ask for less, or run more trials"
            )
        designs = [finalist.design for finalist in finalists]
        validator = Validator(settings, plan.channel, *shared, self.progress, self.study.notebook)
        best = self.choose(designs, candidates, search, validator) if settings.validation else designs[0]
        paper: dict[str, Design] = {}
        for code in paper_codes(best.rate).values() or [regular_code(best.rate)]:
            use.matrices_of(design_id(code, best.p, plan.channel))
        for family, code in paper_codes(best.rate).items():
            paper[family] = certifier(code, best.p, watch=watching(self.progress, "the paper's codes", len(paper), 2))
        validation = None
        if settings.validation:
            rivals = {f"the paper's {family.upper()}": design for family, design in paper.items()}
            validation = validator.report(
                best, rivals or {"the regular code": certifier(regular_code(best.rate), best.p)}
            )
        front = pareto_front([trade_offs(design) for design in designs]) if settings.objective == "pareto" else []
        return StudyResult(
            self.study.name,
            search.finished,
            best,
            designs,
            finalists[designs.index(best)].members,
            [designs[i] for i in front],
            paper,
            validation,
        )

    def choose(
        self, designs: list[Design], candidates: list[Candidate], search: Search, validator: Validator
    ) -> Design:
        """The finalist that simulation prefers."""
        if isinstance(search, Climb):
            return run_finals(designs, candidates, search)
        if self.plan.goal:
            return designs[0]
        target = self.plan.settings.target_fer
        return validator.race(designs, target) if target else validator.screen(designs)
