"""Fitting a study's codes to a hurried decoder: its rule, the order of the checks, and the circulants."""

import base64
from dataclasses import asdict, replace
from fractions import Fraction
from typing import Any

import numpy as np

from design.codes.construction.blocks import block_table
from design.codes.construction.editor import Editor
from design.codes.construction.encoder import dimension
from design.codes.construction.lifted import lifted_columns
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.matrix import ParityCheckMatrix
from design.measurement.tracing import frame_load
from design.runtime.lanes import WIDTH
from design.runtime.seeds import digest
from design.search.climbing import Climb, Position
from design.search.duel import Duel, Place
from design.search.goal import Goal
from design.search.neighbours import Arrangement, Freedom
from design.workflows.comparing.standings import Competitor
from design.workflows.json_form import to_json, written_protograph
from design.workflows.study.choose.certify import certified
from design.workflows.study.choose.liftings import Chosen, given_lifting
from design.workflows.study.context import Context
from search_spaces.limits import Limits
from search_spaces.protograph import MAX_CHECKS, MAX_COLUMNS, MAX_EDGES, Protograph

_OPEN_FAMILIES = ("ira", "raptor", "protograph", "punctured")
"""Those that allow any columns for the message."""


def _saved(position: Position, done: int) -> dict[str, Any]:
    lifted, rule = position.arrangement.lifted.to_bytes(), position.decoder.min_sum
    arrangement = {"lifted": base64.b64encode(lifted).decode(), "order": list(position.arrangement.order)}
    return arrangement | {"rule": rule and asdict(rule), "places": [*map(list, position.places)], "done": done}


def _restored(context: Context, saved: dict[str, Any]) -> Position:
    arrangement = Arrangement(ParityCheckMatrix.from_bytes(base64.b64decode(saved["lifted"])), tuple(saved["order"]))
    rule = MinSum(**saved["rule"]) if saved["rule"] else None
    return Position(
        arrangement, replace(context.plan.decoder, min_sum=rule), tuple(Place(*each) for each in saved["places"])
    )


def _lengths(context: Context, matrix: ParityCheckMatrix) -> tuple[int, ...]:
    size = context.plan.size(matrix.p, Fraction(dimension(matrix), matrix.sent_length))
    return size.lengths or (matrix.sent_length,)


def _climb(context: Context, matrix: ParityCheckMatrix, freedom: Freedom) -> Climb:
    plan, contest, p = context.plan, context.plan.contest, matrix.p
    lengths = _lengths(context, matrix)
    goal = Goal.of(plan.channel, p, dimension(matrix), lengths, contest.target, contest.weights)
    load = frame_load(matrix.q, matrix.sent.size) * WIDTH / plan.decoder.build(matrix).width
    return Climb(
        duel=Duel(goal=goal, tuning=contest.tuning, pool=context.pool),
        freedom=freedom,
        rules=plan.rules,
        is_cyclic=matrix.circulant > 1,
        load=load,
        seed=contest.seed,
    )


def _summit(context: Context, name: str, matrix: ParityCheckMatrix, gap: float | None, freedom: Freedom) -> Position:
    """The checkpoint keeps the position after each step."""
    climb, key = _climb(context, matrix, freedom), digest("climb", matrix.digest, repr(freedom))
    if key not in context.checkpoint:
        context.checkpoint[key] = _saved(climb.start(matrix, context.plan.decoder, gap or 0), 0)
    position, axes = _restored(context, context.checkpoint[key]), climb.duel.goal.axes
    for number in range(context.checkpoint[key]["done"], len(climb.steps)):
        places = (f"{axis.round_parameter(each.gap):g}" for axis, each in zip(axes, position.places, strict=True))
        state = f"{name} loses {climb.duel.fer:g} at about {', '.join(places)}"
        context.progress.step("fitting to the decoder", number, len(climb.steps), state)
        position = climb.after(position, number)
        context.checkpoint[key] = _saved(position, number + 1)
    return position


def _freedom(context: Context, code: Chosen) -> Freedom:
    """For a lifting of the study's own."""
    settings = context.plan.settings
    limits = Limits(**settings.model_dump(include={*Limits.__annotations__}), girth=settings.min_girth or 4)
    limits = replace(limits, girth=max(limits.girth, min(code.record.report["girth"] or 6, 6)))
    shortest = _lengths(context, code.matrix)[0] if settings.is_nested else None
    is_layered = context.plan.decoder.is_layered
    return Freedom(order=is_layered, circulants=code.matrix.circulant > 1, limits=limits, shortest=shortest)


def _may_change_degrees(context: Context, winner: Chosen) -> bool:
    """The table of blocks then becomes the design, so it must be one that the settings allow."""
    settings, table = context.plan.settings, block_table(winner.matrix)
    is_larger = len(table) > len(winner.design.base)
    fits = len(table) <= MAX_CHECKS and table.shape[1] <= MAX_COLUMNS and 2 * table.sum() <= MAX_EDGES
    outgrows = is_larger and (settings.checks or settings.max_checks)
    is_held = settings.stability_margin is not None or settings.merged_rates or outgrows
    return fits and winner.design.family in _OPEN_FAMILIES and not is_held


def _protograph_of(matrix: ParityCheckMatrix, origin: Chosen) -> Protograph:
    """Its table of blocks, without the third edge that lifting gives a dual diagonal."""
    table, lifted_from = block_table(matrix), written_protograph(origin.record.settings["protograph"])
    if origin.record.settings["dual_diagonal"]:
        parity = table * ~Editor(matrix, 0).open_blocks
        table[np.ix_(parity.sum(axis=1) == 3, parity.sum(axis=0) == 3)] = 0
    return Protograph(table, lifted_columns(lifted_from.punctured, len(table) // lifted_from.checks), matrix.digits)


def _stored(context: Context, code: Chosen, summit: Position) -> Chosen:
    design, settings, lifted = code.design, code.record.settings, summit.arrangement.lifted
    if lifted.circulant > 1 and not np.array_equal(block_table(lifted), block_table(code.matrix)):
        protograph = _protograph_of(lifted, code)
        design, settings = certified(context, protograph, design.p), settings | {"protograph": to_json(protograph)}
        context.store.designs.add_many([context.store.designs.get(design.id)], context.plan.name)
    stored = given_lifting(context, design, summit.arrangement.matrix, settings)
    return replace(stored, scores=code.scores, decoder=summit.decoder)


def fitted_winner(context: Context, winner: Chosen) -> Chosen:
    """It may be another design, since blocks come and go."""
    freedom = _freedom(context, winner)
    if freedom.circulants:
        freedom = replace(freedom, degrees=_may_change_degrees(context, winner))
    return _stored(context, winner, _summit(context, "the winner", winner.matrix, winner.design.gap_bits, freedom))


def fitted_rival(context: Context, name: str, rival: Chosen, *, is_lifted_here: bool) -> Chosen:
    """A matrix that the user has brought stays the same code."""
    freedom = _freedom(context, rival) if is_lifted_here else Freedom(order=context.plan.decoder.is_layered)
    return _stored(context, rival, _summit(context, name, rival.matrix, rival.design.gap_bits, freedom))


def fitted_file(context: Context, name: str, matrix: ParityCheckMatrix) -> Competitor:
    summit = _summit(context, name, matrix, None, Freedom(order=context.plan.decoder.is_layered))
    order = summit.arrangement.order
    return Competitor(
        summit.arrangement.matrix, decoder=summit.decoder, order=order if order != (*sorted(order),) else ()
    )
