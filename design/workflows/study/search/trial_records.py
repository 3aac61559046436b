"""What a trial leaves in Optuna's tables. Its `slot` attribute is its place in the order of choosing."""

from dataclasses import dataclass, field
from typing import Any

import optuna
from optuna.trial import FrozenTrial, TrialState

from design.search.trial import Found
from design.workflows.channels import channel_spec
from design.workflows.designs.evaluate import design_record
from design.workflows.study.settle.objectives import Candidate
from design.workflows.study.settle.plan import Plan
from results_db.records import DesignRecord, EvaluationRecord
from results_db.store import Store


@dataclass(frozen=True)
class Outcome:
    """How a trial ended. `rungs` has its score on each rung of simulation that it reached, by Optuna's step."""

    found: Found | None
    error: str | None = None
    rungs: dict[int, float] = field(default_factory=dict)
    is_pruned: bool = False


def stored_trials(store: Store, name: str) -> list[FrozenTrial]:
    """A study's trials in the order in which they were chosen."""
    with store.translating_errors():
        try:
            trials = optuna.load_study(study_name=name, storage=store.optuna_storage()).trials
        except KeyError:
            return []
    return sorted((trial for trial in trials if "slot" in trial.user_attrs), key=lambda trial: trial.user_attrs["slot"])


def _generation(asked: optuna.Trial) -> dict[str, Any]:
    """What a genetic sampler noted on the trial, without which it would start afresh in a resumed study."""
    noted = asked.study.get_trials(deepcopy=False)[asked.number].system_attrs
    return {key: value for key, value in noted.items() if key.endswith("generation")}


def finished_trial(plan: Plan, slot: int, asked: optuna.Trial, outcome: Outcome) -> FrozenTrial:
    """Failed if it raised an error, and pruned if it found no design or fell off a rung."""
    attributes: dict[str, Any] = {"slot": slot, **asked.user_attrs}
    state, values = TrialState.PRUNED, None
    if outcome.error:
        state, attributes["error"] = TrialState.FAIL, outcome.error
    elif found := outcome.found:
        record = design_record(found.protograph, plan.space.cells[attributes["cell"]].p, plan.channel, found.threshold)
        if not outcome.is_pruned:
            gap = outcome.rungs[max(outcome.rungs)] if outcome.rungs else found.gap_bits
            state, values = TrialState.COMPLETE, plan.objective.values(record, gap)
        attributes |= {
            "design": record.id,
            "base": found.protograph.base,
            "evaluation": vars(record.evaluation),
            "scored": found.scored,
        }
    return optuna.trial.create_trial(
        state=state,
        values=values,
        params=asked.params,
        distributions=asked.distributions,
        user_attrs=attributes,
        system_attrs=_generation(asked),
        intermediate_values=outcome.rungs,
    )


def candidate_of(plan: Plan, trial: FrozenTrial) -> Candidate | None:
    if trial.state != TrialState.COMPLETE:
        return None
    facts = trial.user_attrs
    cell = plan.space.cells[facts["cell"]]
    protograph, evaluation = cell.protograph(facts["base"]), EvaluationRecord(**facts["evaluation"])
    record = DesignRecord(
        facts["design"], cell.p, protograph, cell.family, channel_spec(plan.channel, cell.p), evaluation
    )
    return Candidate(record, trial.values[0], trial.params["tier"], facts["slot"])
