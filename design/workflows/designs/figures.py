"""The EXIT chart of a design."""

import re
from collections.abc import Sequence
from typing import Unpack

import numpy as np

from design.channels.branches import parameter_for
from design.channels.grouped import grouped
from design.channels.registry import ChannelLike
from design.formats.request import Reading
from design.plots.exit_chart import exit_chart
from design.plots.figure import Plot
from design.runtime.progress import SILENT, Progress
from design.thresholds.exit.trajectory import trajectory
from design.thresholds.threshold import find_threshold
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.channels import checked_point
from design.workflows.designs.database import Database
from design.workflows.designs.evaluate import resolve
from design.workflows.designs.sources import BaseLike
from search_spaces.field import field_name

_CHART_MARGIN = 0.01


def plot_exit(
    base: BaseLike,
    at: float | str | None = None,
    *,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    db: Database = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Plot:
    """Draw the EXIT chart of a base matrix, and how each of its columns converges.

    Args:
        at: The channel's parameter. Default: just past the threshold.

    Example:
        >>> import zpdesign
        >>> zpdesign.plot_exit([[4, 2]], p=7, channel="gaussian").save("exit.pdf")
    """
    channel = with_options(channel, options, progress.note)
    reading = Reading.of(locals())
    protograph, p, model = resolve(base, reading, channel, db, progress)
    model.refuse_fading(
        "for an EXIT chart, which belongs to one channel", "give fixed gains h, or see `plot waterfall`"
    )
    at = None if at is None else checked_point(model, p, at)
    progress.step("EXIT")
    if at is None:
        found = find_threshold(protograph, p, model, check=False)
        if found.capacity_at_threshold is None:
            progress.note(f"it never decodes: {found.obstacle}")
        bits = (found.capacity_at_threshold or model.capacity(p, found.limit)) + _CHART_MARGIN * np.log2(p)
        at = float(f"{parameter_for(model, p, bits):.4g}")
    path = trajectory(protograph, grouped(model.law(p, model.check_parameter(p, at)), protograph.digits))
    field = re.sub(r"_(\d+)", r"$_{\1}$", field_name(protograph.order(p)))
    title = f"rate {protograph.rate} over {field}, {model.kind} channel, {model.axis} = {at:g}"
    return exit_chart(path, protograph, title)
