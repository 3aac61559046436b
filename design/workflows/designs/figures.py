"""The EXIT chart and the waterfall of designs."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from design.channels.branches import parameter_for
from design.channels.registry import ChannelLike, as_channel
from design.codes.analysis.bounds import normal_error_rate
from design.codes.decoding.decoder import DecoderSpec
from design.formats.request import Reading
from design.plots.exit_chart import exit_chart
from design.plots.figure import Plot
from design.plots.waterfall import WaterfallSeries, waterfall_plot
from design.runtime.progress import SILENT, Progress
from design.text.settings import listed
from design.thresholds.exit.trajectory import trajectory
from design.thresholds.threshold import find_threshold
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.channels import checked_point
from design.workflows.designs.database import Database
from design.workflows.designs.evaluate import resolve
from design.workflows.designs.lengths import simulated_length
from design.workflows.designs.queries import DesignDetails, StoredMatrix, compare
from design.workflows.designs.references import DesignLike
from design.workflows.designs.sources import BaseLike
from design.workflows.designs.titles import title_of
from design.workflows.designs.views import by_decoder
from search_spaces.errors import InputError, NotFoundError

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
    reading = Reading(p, read_as, circulant, transpose, puncture, scale_from=scale_from)
    protograph, p, model = resolve(base, reading, channel, db, progress)
    at = None if at is None else checked_point(model, p, at)
    progress.step("EXIT")
    if at is None:
        found = find_threshold(protograph, p, model, check=False)
        if found.capacity_at_threshold is None:
            progress.note(f"it never decodes: {found.obstacle}")
        bits = (found.capacity_at_threshold or model.capacity(p, found.limit)) + _CHART_MARGIN * np.log2(p)
        at = float(f"{parameter_for(model, p, bits):.4g}")
    path = trajectory(protograph, model.law(p, model.check_parameter(p, at)))
    title = f"rate {protograph.rate} over Z$_{{{p}}}$, {model.kind} channel, {model.axis} = {at:g}"
    return exit_chart(path, protograph, title)


def _chosen(design: DesignDetails, length: int | None, ids: Sequence[str]) -> list[StoredMatrix]:
    if named := [matrix for matrix in design.matrices if matrix.id.startswith(tuple(ids))]:
        return named
    nearest = length and simulated_length(design, length)
    return [matrix for matrix in design.matrices if not length or matrix.length == nearest]


def plot_waterfall(
    references: Sequence[DesignLike] | DesignLike,
    *,
    length: int | None = None,
    matrices: Sequence[str] = (),
    db: Database = None,
) -> Plot:
    """Draw the stored error rates of designs that share a channel, with their thresholds and the best possible.

    A study's result alone gives its winner beside the codes that it was compared with.

    Args:
        length: Draw only the matrices of this length, or of the one that it was rounded to. Default: all.
        matrices: Ids of stored matrices. Of a design that has some of them, only those are drawn.

    Example:
        >>> import zpdesign
        >>> zpdesign.plot_waterfall("best-binary-576").save("waterfall.pdf")
    """
    if (validation := getattr(references, "validation", None)) and (comparison := validation.comparison):
        codes = (comparison.winner, *comparison.rivals)
        references = list(dict.fromkeys(each.design for each in codes))
        matrices = matrices or [each.matrix for each in codes if not length]
    series, designs, ids = [], compare(references, db=db), [str(id).lower() for id in listed(matrices)]
    if any(design.channel != designs[0].channel for design in designs):
        raise InputError("designs in one waterfall plot must share their channel")
    for id in ids:
        if not any(matrix.id.startswith(id) for design in designs for matrix in design.matrices):
            raise NotFoundError(f"matrices must be stored ones of these designs, and {id[:80]!r} is not")
    model, are_alike = as_channel(designs[0].channel), len({(design.p, design.rate) for design in designs}) == 1
    for design in designs:
        drawn = [
            (matrix, kin)
            for matrix in _chosen(design, length, ids)
            for kin in by_decoder([curve for curve in matrix.curves if curve.channel == design.channel])
        ]
        if not drawn:
            of_length = f" at length {length}" if length else ""
            raise InputError(f"design {design.id} has no error rates{of_length} yet: simulate it first")
        for matrix, kin in drawn:
            curve, ends = kin[0], [design.limit, *(point.at for each in kin for point in each.points)]
            grid = np.linspace(min(ends), max(ends), 80).tolist()
            own = model.for_code(design.p, design.bits)
            best = [(at, normal_error_rate(own.law(design.p, at), matrix.length, design.bits)) for at in grid]
            code = "" if are_alike else f", p = {design.p}, rate {design.rate}"
            label = f"{title_of(design)}{code}, n = {matrix.length:,}"
            if sum(other.length == matrix.length for other, _ in drawn) > 1:
                decoder = "" if curve.decoder == DecoderSpec.name else f"{curve.decoder}, "
                made = f"{matrix.settings['construction']} {matrix.id[:4]}"
                label += f" ({made}, {decoder}{curve.schedule} {curve.iterations})"
            plain, rare = (
                [vars(x) for each in kin if each.rare == kind for x in each.points] for kind in (False, True)
            )
            series.append(WaterfallSeries(label, matrix.length, design.threshold, design.limit, plain, best, rare))
    return waterfall_plot(series, model.axis, descending=model.is_noisier_upwards)
