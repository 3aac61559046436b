"""The codes that a winner must beat, each with every advantage that the winner had."""

import itertools
from dataclasses import replace

from design.search.entrants import REPAIR_RUNG
from design.workflows.designs.views import Design
from design.workflows.matrices.stored import Lifting
from design.workflows.study.choose.liftings import Chosen, Entry, best_liftings, plain_lifting
from design.workflows.study.context import Context
from search_spaces.errors import InputError


def fitting_length(design: Design, least: int, construction: str | None) -> int:
    """A length to ask for, such that the design's lifting has `least` sent symbols or else the fewest more."""
    asked = itertools.count(least)
    return next(each for each in asked if Lifting(each, construction).sent_length(design.protograph, design.p) >= least)


def lift_rivals(context: Context, rivals: dict[str, Design], winner: Chosen) -> dict[str, Chosen]:
    """Each gets several liftings, unless the comparison is too high on the waterfall for them to differ."""
    lengths = {}
    for name, design in rivals.items():
        try:
            lengths[name] = fitting_length(design, winner.record.length, context.plan.settings.construction)
        except InputError as error:
            context.progress.note(f"{name} is left out of the comparison: {error}")
    if not (winner.scores or context.plan.measuring(winner.design.p)[0].can_estimate):
        return {name: plain_lifting(context, rivals[name], length) for name, length in lengths.items()}
    entries = []
    for (name, length), number in itertools.product(lengths.items(), range(context.plan.contest.tuning.liftings)):
        entrant = context.plan.entrant(rivals[name].protograph, rivals[name].p, rivals[name].gap_bits, number)
        entries.append(Entry(name, rivals[name], replace(entrant, length=length, last_rung=REPAIR_RUNG)))
    return best_liftings(context, entries, REPAIR_RUNG)
