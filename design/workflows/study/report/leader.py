"""The design that leads an unfinished study."""

from dataclasses import dataclass

from design.channels.branches import parameter_short_of_noiseless
from design.channels.registry import as_channel
from design.workflows.designs.database import has_design
from design.workflows.designs.views import Design, design_view
from design.workflows.study.ownership import RUNNING
from design.workflows.study.report.summaries import StudySummary
from results_db.store import Store


@dataclass(frozen=True)
class Leader:
    """The best design of an unfinished study. For a length, it seems to reach the target at `reaches_target_at`."""

    design: Design
    reaches_target_at: float | None


def leader_of(study: StudySummary, store: Store) -> Leader | None:
    running = study.outcome.get(RUNNING, {})
    if not (running.get("leader") and has_design(store, running["leader"])):
        return None
    design, gap = design_view(store.designs.get(running["leader"])), running["gap_bits_at_target"]
    if gap is None:
        return Leader(design, None)
    channel = as_channel(design.channel).for_code(design.p, design.bits)
    return Leader(design, parameter_short_of_noiseless(channel, design.p, design.bits + max(gap, 0)))
