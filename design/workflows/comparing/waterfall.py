"""The waterfall plot of designs, single matrices, files and comparisons."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from design.channels.branches import limit
from design.channels.channel import Channel
from design.channels.kinds.fading import Fading
from design.channels.registry import ChannelLike, as_channel
from design.channels.relays.outage import outage_at
from design.codes.analysis.bounds import normal_error_rate
from design.codes.construction.cutting import cut
from design.codes.construction.encoder import dimension
from design.codes.decoding.spec import SUM_PRODUCT
from design.formats.request import Reading
from design.measurement.points import Point, RarePoint
from design.plots.figure import Plot
from design.plots.waterfall import WaterfallSeries, waterfall_plot
from design.runtime.progress import SILENT, Progress
from design.text.settings import listed, listed_codes
from design.text.showing import Result
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.channels import channel_spec
from design.workflows.comparing.compare import study_comparison
from design.workflows.comparing.finding import CodeLike, Finder
from design.workflows.comparing.report import ComparisonReport
from design.workflows.designs.database import Database, catalogue_store, opened_or_empty
from design.workflows.designs.lengths import simulated_length
from design.workflows.designs.queries import MAX_COMPARED, DesignDetails, StoredMatrix, show
from design.workflows.designs.references import StudyLike, origin_of, study_name
from design.workflows.designs.titles import title_of
from design.workflows.designs.views import Curve, by_decoder, curves
from design.workflows.wording import channel_text
from search_spaces.errors import InputError, NotFoundError


@dataclass(frozen=True)
class _Drawn:
    """One matrix with its stored curves. `made` tells it from the others of its design."""

    title: str
    p: int
    rate: Fraction
    length: int
    curves: list[Curve]
    design: DesignDetails | None = None
    made: str = ""


def _series(label: str, code: _Drawn, channel: Channel, points: list[Point]) -> WaterfallSeries:
    bits, design = float(code.rate) * math.log2(code.p), code.design
    plain, rare = ([vars(x) for x in points if isinstance(x, RarePoint) == kind] for kind in (False, True))
    if isinstance(channel, Fading):
        first, last = (pick(point.at for point in points) for pick in (min, max))
        grid = np.linspace(first - 1, last + 1, 80).clip(*channel.span(code.p)).tolist()
        outages = [(at, outage_at(channel.for_code(code.p, bits), code.p, at, bits)) for at in grid]
        return WaterfallSeries(
            label,
            code.length,
            None,
            None,
            plain,
            outages,
            rare,
            outage_of=f"p = {code.p}, rate {bits / math.log2(code.p):.3g}",
        )
    own, is_designs = (
        channel.for_code(code.p, bits),
        design and design.rate == code.rate and design.channel == channel.spec(),
    )
    lowest = design.limit if design and is_designs else limit(own, code.p, bits)
    ends = [lowest, *(point.at for point in points)]
    grid = np.linspace(min(ends), max(ends), 80).tolist()
    best = [(at, normal_error_rate(own.law(code.p, at), code.length, bits)) for at in grid]
    threshold = design.threshold if design and is_designs else None
    return WaterfallSeries(label, code.length, threshold, lowest, plain, best, rare)


def _chosen(design: DesignDetails, length: int | None, ids: Sequence[str], channel: Any) -> list[StoredMatrix]:
    if named := [matrix for matrix in design.matrices if matrix.id.startswith(tuple(ids))]:
        return named
    nearest = length and simulated_length(design, length, channel)
    return [matrix for matrix in design.matrices if not length or matrix.length == nearest]


def _of_design(design: DesignDetails, length: int | None, ids: Sequence[str], stated: ChannelLike) -> Iterator[_Drawn]:
    for matrix in _chosen(design, length, ids, channel_spec(as_channel(stated, design.channel), design.p)):
        rate = Fraction(matrix.settings["k"], matrix.length) if "k" in matrix.settings else design.rate
        made = f"{matrix.settings['construction']} {matrix.id[:4]}"
        yield _Drawn(title_of(design), design.p, rate, matrix.length, matrix.curves, design, made)


def _of_matrix(source: Any, finder: Finder, k: int | None, length: int | None) -> _Drawn:
    rival = finder.find(source).rival
    if rival.matrix is None:
        raise InputError(f"{rival.name} has no error rates, since it is a base matrix: simulate it first")
    matrix = cut(rival.matrix, k, length) if rival.is_a_file else rival.matrix
    with opened_or_empty(finder.db) as store:
        counts = store.counts.of_matrix(matrix.digest) or catalogue_store().counts.of_matrix(matrix.digest)
    rate = Fraction(dimension(matrix), matrix.sent_length)
    return _Drawn(rival.name, matrix.p, rate, matrix.sent_length, curves(counts), made=matrix.digest[:4])


def _design(source: Any, db: Database) -> DesignDetails | None:
    try:
        return show(source, db=db) if isinstance(source, str | Result) else None
    except NotFoundError:
        return None


def _common_channel(designs: list[DesignDetails], groups: list[list[_Drawn]]) -> dict[str, Any] | None:
    """The designs' own. Without a design, that on which most of the matrices have the most frames."""
    if any(design.channel != designs[0].channel for design in designs):
        raise InputError("designs in one waterfall plot must share their channel")
    seen = [[curve.channel for each in group for curve in each.curves] for group in groups]
    shares = Counter(repr(channel) for channels in seen for channel in {repr(each): each for each in channels}.values())
    channels = [designs[0].channel] if designs else [channel for each in seen for channel in each]
    return max(channels, key=lambda channel: shares[repr(channel)], default=None)


def _stated_channel(stated: ChannelLike, designs: list[DesignDetails], groups: list[list[_Drawn]]) -> dict[str, Any]:
    channel = as_channel(stated, designs[0].channel if designs else None)
    return next((channel_spec(channel, each.p) for group in groups for each in group), channel.spec())


def _decoder_label(name: str, schedule: str, iterations: int) -> str:
    rule = "" if name == SUM_PRODUCT else f"{name}, "
    return f"{rule}{schedule} {iterations}"


def _comparison_plot(report: ComparisonReport) -> Plot:
    """The members of nested codes have a colour for each length, and a marker for each code."""
    model, series = as_channel(report.channel), []
    names, lengths = (list(dict.fromkeys(getattr(each, key) for each in report.codes)) for key in ("name", "length"))
    for each in report.codes:
        code = _Drawn(each.name, report.p, Fraction(each.k or 0, each.length), each.length, [])
        label = f"{each.name}, n = {each.length:,}"
        if each.decoder != SUM_PRODUCT:
            label += f" ({_decoder_label(each.decoder, report.schedule, report.iterations)})"
        style = (lengths.index(each.length), names.index(each.name)) if len(names) < len(report.codes) else None
        series.append(replace(_series(label, code, model, each.points), style=style))
    return waterfall_plot(series, model.axis, descending=model.is_noisier_upwards)


def plot_waterfall(
    references: Sequence[CodeLike] | CodeLike = (),
    *,
    length: int | None = None,
    matrices: Sequence[str] = (),
    labels: Sequence[str] = (),
    study: StudyLike | None = None,
    channel: ChannelLike = None,
    k: int | None = None,
    p: int | None = None,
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
    """Draw the stored error rates of codes that share a channel, with their thresholds and the best possible.

    Under fading, the outage is the bound.

    A study's result alone gives its winner beside the codes that it was compared with, and so does a comparison.

    Args:
        references: Up to 12 designs, files, matrices, or ids of stored matrices.
        length: Draw only a design's matrices of this length, or of the one that it was rounded to. A file's matrix is
            cut to it. Default: all.
        matrices: Ids of stored matrices. Of a design that has some of them, only those are drawn.
        labels: A name for each of the references.
        study: A study's name or result, in place of the references. Its comparison is drawn.
        channel: The one on which the codes were simulated. Default: the designs' own.
        p: The prime, for a file that does not state it.

    Example:
        >>> import zpdesign
        >>> zpdesign.plot_waterfall("best-binary-576").save("waterfall.pdf")
    """
    if (validation := getattr(references, "validation", None)) and (comparison := validation.comparison):
        codes = (comparison.winner, *comparison.rivals)
        if all(each.design for each in codes) and not validation.members:
            references = list(dict.fromkeys(each.design for each in codes))
            matrices = matrices or [each.matrix for each in codes if not length]
        else:
            references, study = (), references  # type: ignore[assignment]
    if study is not None:
        if references:
            raise InputError("study must come alone, since its comparison names its codes")
        references = study_comparison(study_name(study), db or origin_of(study).db)
    if isinstance(references, ComparisonReport):
        return _comparison_plot(references)
    sources, ids, labels = listed_codes(references), [str(id).lower() for id in listed(matrices)], listed(labels)
    if not 1 <= len(sources) <= MAX_COMPARED:
        raise InputError(f"designs to compare must number from 1 to {MAX_COMPARED}, not {len(sources)}")
    if len(labels) not in (0, len(sources)):
        raise InputError(f"labels must name all {len(sources)} codes, not {len(labels)}")
    finder = Finder(db, Reading.of(locals()), progress=progress)
    found, stated = [_design(each, db) for each in sources], with_options(channel, options, progress.note)
    designs = [each for each in found if each]
    for id in ids:
        if not any(matrix.id.startswith(id) for design in designs for matrix in design.matrices):
            raise NotFoundError(f"matrices must be stored ones of these designs, and {id[:80]!r} is not")
    groups = [
        list(_of_design(design, length, ids, stated)) if design else [_of_matrix(source, finder, k, length)]
        for source, design in zip(sources, found, strict=True)
    ]
    spec = _common_channel(designs, groups) if stated is None else _stated_channel(stated, designs, groups)
    for number, (group, design) in enumerate(zip(groups, found, strict=True)):
        if not any(curve.channel == spec for each in group for curve in each.curves):
            subject, of_length = f"design {design.id}" if design else group[0].title, f" at length {length}"
            where = of_length * bool(length) if (design and not stated) or not spec else f" on {channel_text(spec)}"
            raise InputError(f"{subject} has no error rates{where} yet: simulate it first")
        groups[number] = [replace(each, title=str(labels[number])) if labels else each for each in group]
    return _stored_plot(groups, as_channel(spec), spec, has_labels=bool(labels))


def _stored_plot(groups: list[list[_Drawn]], model: Channel, channel: Any, *, has_labels: bool) -> Plot:
    """A label of the user's stands alone, unless it has several curves. A threshold is that of sum-product."""
    are_alike, series = len({(each.p, each.rate) for group in groups for each in group}) == 1, []
    for group in groups:
        drawn = [(each, kin) for each in group for kin in by_decoder([x for x in each.curves if x.channel == channel])]
        for code, kin in drawn:
            curve, label = kin[0], code.title
            if not has_labels or len(drawn) > 1:
                label += ("" if are_alike else f", p = {code.p}, rate {code.rate}") + f", n = {code.length:,}"
            is_usual = curve.decoder == SUM_PRODUCT
            if sum(other.length == code.length for other, _ in drawn) > 1 or not (is_usual or has_labels):
                label += f" ({code.made}, {_decoder_label(curve.decoder, curve.schedule, curve.iterations)})"
            own = _series(label, code, model, [point for each in kin for point in each.points])
            series.append(own if curve.decoder.startswith(SUM_PRODUCT) else replace(own, threshold=None))
    return waterfall_plot(series, model.axis, descending=model.is_noisier_upwards)
