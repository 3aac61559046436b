"""Passing over the finalists of a study for the threshold that show an error floor."""

from design.codes.decoding.simulation import StopRule
from design.measurement.axis import GapAxis
from design.measurement.ledger import Ledger
from design.runtime.seeds import derive_seed
from design.workflows.designs.views import Design
from design.workflows.study.choose.liftings import Chosen, plain_lifting
from design.workflows.study.context import Context

_FRAMES, _ERRORS = 3000, 6
_DEVIATIONS = (2, 4, 7)


def screen_points(axis: GapAxis, design: Design) -> list[float]:
    """Two parameters in the waterfall, and the one well past it at which the screen looks."""
    return [axis.round_parameter((design.gap_bits or 0) + k * axis.deviation) for k in _DEVIATIONS]


def screen_frames(q: int) -> int:
    return _FRAMES * 7 // max(q, 7)


def screen(context: Context, designs: list[Design]) -> Chosen:
    """The first design that shows no floor well past its waterfall, else the one with the lowest floor."""
    seed, ledger = derive_seed(context.plan.settings.seed, "selection"), Ledger(entries=context.checkpoint)
    floors = []
    for design in designs:
        lifted = plain_lifting(context, design)
        simulator = context.simulator(lifted.matrix, seed, ledger)
        at = screen_points(simulator.axis, design)[-1]
        floor = simulator.complete(at, StopRule(screen_frames(design.q), _ERRORS))
        if floor.frame_errors < _ERRORS:
            return lifted
        floors.append((floor.fer, lifted))
        context.progress.note(
            f"design {design.id} has an error floor: {floor.frame_errors} errors in {floor.frames} frames at {at:g}"
        )
    return min(floors, key=lambda pair: pair[0])[1]
