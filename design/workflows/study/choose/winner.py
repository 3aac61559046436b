"""The finalist that simulation prefers, with its matrix."""

from design.search.entrants import FINAL_RUNG, REPAIR_RUNG
from design.workflows.designs.views import Design
from design.workflows.study.choose.liftings import Chosen, Entry, best_liftings, plain_lifting
from design.workflows.study.choose.screen import screen
from design.workflows.study.context import Context
from design.workflows.study.search.coordinator import Searched


def _entry(context: Context, design: Design, searched: Searched) -> Entry:
    """The lifting of the design's best trial, which goes on from where that left it."""
    trial = next(each for each in searched.candidates if each.record.id == design.id)
    fresh = context.plan.entrant(trial.record.protograph, design.p, trial.record.evaluation.gap_bits, trial.slot)
    return Entry("finalists", design, searched.entrants.get(trial.slot, fresh), context.plan.marks(fresh.size))


def choose_winner(context: Context, designs: list[Design], searched: Searched) -> Chosen:
    """A study that sets its own limit on the floor risk has chosen that risk, and is not screened."""
    objective = context.plan.objective
    if objective.has_finals:
        entries = [_entry(context, design, searched) for design in designs]
        return best_liftings(context, entries, FINAL_RUNG if objective.simulates_trials else REPAIR_RUNG)["finalists"]
    if objective.is_by_threshold and context.plan.settings.stability_margin is None:
        return screen(context, designs)
    return plain_lifting(context, designs[0])
