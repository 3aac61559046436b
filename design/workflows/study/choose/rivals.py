"""The codes that a winner must beat, each with every advantage that the winner had."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.codes.construction.nesting import NestedCode
from design.codes.sizes import Size
from design.runtime.progress import watching
from design.search.entrants import REPAIR_RUNG
from design.workflows.comparing.rival import Rival, fair_size, named_apart
from design.workflows.comparing.standings import Competitor
from design.workflows.comparing.verdict import WINNER
from design.workflows.designs.evaluate import design_id
from design.workflows.designs.views import Design
from design.workflows.study.choose.certify import certified
from design.workflows.study.choose.fitting import fitted_file, fitted_rival
from design.workflows.study.choose.liftings import Chosen, Entry, best_liftings, given_lifting, plain_lifting
from design.workflows.study.context import Context
from results_db.uses import Use
from search_spaces.errors import InputError
from search_spaces.paper import PAPER_RATES, paper_codes, regular_code
from search_spaces.plain import repeat_accumulate
from search_spaces.protograph import Protograph


@dataclass(frozen=True)
class Rivals:
    """All the `competitors` by name, each as its members. `given` has those of them that are the user's own designs."""

    competitors: dict[str, list[Competitor]]
    given: dict[str, Chosen]


def certified_rivals(context: Context, codes: dict[str, Protograph], p: int, use: Use) -> dict[str, Design]:
    for code in codes.values():
        use.matrices_of(design_id(code, p, context.plan.channel))
    return {
        name: certified(context, code, p, watch=watching(context.progress, "certifying the rivals", done, len(codes)))
        for done, (name, code) in enumerate(codes.items())
    }


def _usual_rivals(context: Context, winner: Design) -> list[Rival]:
    """The paper's codes, or else a plain one. Off the paper's channel they give way to a user's own rival."""
    plan, rate = context.plan, context.plan.objective.asked_rate(winner.rate)
    if not isinstance(plan.channel, Qcof | Fading) and any(not each.is_start for each in plan.rivals):
        return []
    if plan.settings.is_nested:  # the paper merges all its rates from 1/2, and a regular code has nothing to merge
        papers, plain = paper_codes(PAPER_RATES[0] if rate >= PAPER_RATES[0] else rate), _plain_ra(rate)
    else:
        papers, plain = paper_codes(rate), Rival("the regular code", regular_code(winner.rate))
    return [Rival(f"the paper's {family.upper()}", code) for family, code in papers.items()] or [plain]


def _plain_ra(rate: Fraction) -> Rival:
    """With the paper's four repeats, and enough parity for this rate."""
    return Rival("the RA code", repeat_accumulate(Fraction(1, math.ceil(1 / rate)), repeats=4))


def _sized(context: Context, rivals: list[Rival], winner: Design, size: Size) -> Iterator[Rival]:
    """A start that the search has only lifted is the winner itself."""
    for rival in rivals:
        try:
            rival = rival.at(winner.p, size, context.plan.settings.construction)
        except InputError as error:
            context.progress.note(f"{rival.name} is left out of the comparison: {error}")
            continue
        is_bare_start = rival.is_start and not rival.matrix and rival.protograph
        if not (is_bare_start and design_id(is_bare_start, winner.p, context.plan.channel) == winner.id):
            yield rival


def _lifted(context: Context, designs: dict[str, Design], winner: Chosen, size: Size) -> dict[str, Chosen]:
    """Each gets several liftings, unless the comparison is too high on the waterfall for them to differ."""
    plan, p = context.plan, winner.design.p
    sizes = {name: fair_size(each.protograph, p, size, plan.settings.construction) for name, each in designs.items()}
    if not (winner.scores or plan.measuring(p)[0].can_estimate):
        return {name: plain_lifting(context, each, sizes[name]) for name, each in designs.items()}
    entries = []
    for (name, design), number in itertools.product(designs.items(), range(plan.contest.tuning.liftings)):
        entrant = plan.entrant(design.protograph, p, design.gap_bits, number)
        entries.append(Entry(name, design, replace(entrant, size=sizes[name], final_rung=REPAIR_RUNG)))
    return best_liftings(context, entries, REPAIR_RUNG)


def gather_rivals(context: Context, winner: Chosen, use: Use) -> Rivals:
    p, size = winner.design.p, context.plan.size(winner.design.p, winner.design.rate)
    own, usual = (
        list(_sized(context, list(each), winner.design, size))
        for each in (context.plan.rivals, _usual_rivals(context, winner.design))
    )
    rivals = named_apart(own + usual, taken=[WINNER])
    bases = {name: each.protograph for name, each in rivals.items() if each.protograph and not each.is_a_file}
    designs = certified_rivals(context, bases, p, use)
    chosen = _lifted(context, {name: designs[name] for name in designs if not rivals[name].matrix}, winner, size)
    competitors, fits = {}, context.plan.fits_to_decoder
    for name, rival in rivals.items():
        if rival.matrix and rival.lifting:
            chosen[name] = given_lifting(context, designs[name], rival.matrix, rival.lifting)
        if rival.matrix and rival.is_a_file:
            whole = fitted_file(context, name, rival.matrix) if fits else Competitor(rival.matrix)
            members = NestedCode(whole.matrix, size.lengths).members if size.lengths else [whole.matrix]
            competitors[name] = [replace(whole, matrix=each) for each in members]
            continue
        if fits:
            chosen[name] = fitted_rival(context, name, chosen[name], is_lifted_here=not rival.matrix)
        competitors[name] = chosen[name].competitors(size.lengths)
    return Rivals(competitors, {name: chosen[name] for name in list(rivals)[: len(own)] if name in chosen})
