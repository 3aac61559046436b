"""Error rates of a design or of a matrix file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Unpack

from design.channels.channel import Channel
from design.channels.registry import ChannelLike, as_channel
from design.codes.construction.encoder import dimension
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.simulation import USUAL_FRAMES, StopRule
from design.codes.decoding.spec import DEFAULT_ITERATIONS, SUM_PRODUCT
from design.codes.matrix import ParityCheckMatrix
from design.codes.rare.estimation import check_length, usual_frames
from design.codes.sizes import Size
from design.formats.request import Reading
from design.measurement.points import Point
from design.measurement.simulator import Simulator
from design.measurement.sweep import sweep
from design.measurement.throughput import with_throughput
from design.measurement.trust import trust_notes
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import check_seed
from design.text.numbers import parse_rate
from design.text.showing import Result, html_paragraph, html_table
from design.workflows.channel_settings import with_options
from design.workflows.channel_wording import throughput_table
from design.workflows.channels import Points, checked_points, field_for
from design.workflows.decoder_settings import SimulationOptions, take_decoder
from design.workflows.designs.database import Database, holding, opened, owning
from design.workflows.designs.evaluate import add
from design.workflows.designs.keeping import kept
from design.workflows.designs.queries import get_design
from design.workflows.designs.references import DesignLike
from design.workflows.designs.sources import BaseSource, base_source, is_file, not_found, open_code, stated_channel
from design.workflows.matrices.incremental import (
    checked_members,
    frames_for_throughput,
    same_for_all_members,
    throughput_points,
)
from design.workflows.matrices.ledger import StoredLedger
from design.workflows.matrices.sizing import altered_lifting, sized, stated_lengths
from design.workflows.matrices.stored import in_use, punctured_to_rate, stored_matrix
from design.workflows.matrices.wanted import Lifting, member_lengths
from design.workflows.wording import channel_text, decoder_text, estimates_table, points_table
from results_db.records import DesignRecord, MatrixRecord
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import field_name
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """`points` hold all that is stored for this matrix, channel and decoder, earlier runs included.

    With `rare`, they are rare-event estimates: see `RarePoint`. A point that only measures the decoder's clipping, or
    for which the limits left no room, is not `trusted`, and has a `note` that says why. The field has the order `q`.
    `n` and the symbol error rates count its symbols, and `sent` and `k` those of the channel.

    With incremental redundancy, a frame of `k` information symbols may end at any of the `lengths`. Each point is then
    a `ThroughputPoint`, of this run alone. Under fading the stored points are of that kind too, with one length.
    """

    _HEADLINE = ("design", "matrix", "p", "sent", "points", "rare")

    design: str | None
    matrix: str
    p: int
    n: int
    sent: int
    channel: dict[str, Any]
    schedule: str
    iterations: int
    seed: int
    points: list[Point]
    decoder: str = SUM_PRODUCT
    rare: bool = False
    k: int | None = None
    lengths: list[int] | None = None
    q: int | None = None

    def _html(self) -> Iterator[str]:
        field = field_name(self.q or self.p)
        yield html_paragraph(
            f"Matrix {self.matrix}, with {self.sent:,} sent symbols over {field}, on {channel_text(self.channel)}. "
            f"Decoding is by {decoder_text(self)}."
        )
        yield html_table(
            *(throughput_table if self.lengths else estimates_table if self.rare else points_table)(self.points)
        )
        yield from (html_paragraph(f"Note: {note}.") for note in trust_notes(self.points))


def simulate(
    source: DesignLike | Path | ParityCheckMatrix | Protograph,
    at: Points | None = None,
    *,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    matrix: str | None = None,
    k: int | None = None,
    lifting_size: int | None = None,
    min_girth: int | None = None,
    shorten: Sequence[int] | None = None,
    rate: Any = None,
    p: int | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    channel: ChannelLike = None,
    rare: bool = False,
    incremental: bool = False,
    lengths: Sequence[int] | None = None,
    max_frames: int = USUAL_FRAMES,
    max_errors: int = StopRule.max_errors,
    timeout: float | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> Simulation:
    """Measure a code's error rates by decoding fresh frames. The counts are stored, and repeated calls add up.

    With incremental redundancy it measures the throughput too, which `plot_throughput` draws. Those counts are not
    stored. Under fading it gives the throughput of a single matrix as well.

    Args:
        source: A design or a study's result, a `ParityCheckMatrix`, a `Protograph`, or a file. A base matrix is
            first added as a design.
        at: Values of the channel's parameter: a number, a list, or text such as "20:0.5:25". Default: points
            along the waterfall.
        rate: A rate above the design's, up to which its matrix is punctured, as merging its checks would.
        rare: Whether to estimate error rates that are too low to count. `max_errors` then asks for the precision
            that so many errors would give.
        max_frames: The most new frames at each point. With `rare`, the default is 10^9 over the length, up to a
            million. With incremental redundancy it is 1,000.

    Example:
        >>> import zpdesign
        >>> (point,) = zpdesign.simulate("best-binary-576", at=1.5, max_errors=20).points
        >>> point.frame_errors, point.fer_low < point.fer < point.fer_high
        (20, True)
    """
    rule = StopRule(max_frames, max_errors, timeout)
    exact: dict[str, Any] = {"k": k, "lengths": lengths, "lifting_size": lifting_size, "min_girth": min_girth}
    lifting = Lifting(length, construction, labels, matrix=matrix, **exact).meant_by(source)
    if (incremental := bool(incremental or lengths)) and (rare or rate is not None):
        raise InputError(f"{'rare' if rare else 'rate'} must be left out with incremental redundancy")
    decoder = take_decoder(options, schedule, iterations)
    channel = with_options(channel, options, progress.note)
    check_seed(seed)
    is_lifted = lifting != Lifting() or rate is not None
    reading = Reading.of(locals(), "lifting" if is_lifted else "simulation")
    at_hand = None
    if isinstance(source, Result):  # a recommended design has its figures on another channel than the stored one
        at_hand, source = get_design(source, db=db).channel, kept(source, db, progress)
    code, stated, members = _open(source, reading, lifting, shorten, db, progress)
    model = as_channel(channel, at_hand or stated)
    if isinstance(code, DesignRecord):
        reading.check_field(code.p, code.protograph.order(code.p), "this code")
    check_method(model, rare=rare)
    if incremental:
        model = same_for_all_members(model, is_stated=channel is not None, progress=progress)
    own = field_for(model, code.p)
    points = None if at is None else checked_points(model, own, at)
    if isinstance(code, ParityCheckMatrix):
        _refuse_lifting(code, lifting, rate)
    else:
        rate = _checked_rate(code, rate, puncture)
        lifting.check_decodable(code.protograph, own, decoder)
    if rare:
        check_length(code.length if isinstance(code, ParityCheckMatrix) else length or 0)
    stored = None
    with Pool(jobs, scheduler, progress.note) as pool:
        if isinstance(code, BaseSource):
            source = add(code.protograph, p=own, channel=model, db=db, progress=progress).id
            puncture = None
        if not isinstance(code, ParityCheckMatrix):
            stored, protograph, code = _lifted(str(source), lifting, rate, seed, db, progress)
            members = member_lengths(stored)
            code = altered_lifting(code, protograph, puncture, shorten, progress, is_nested=bool(members))
        design, sizes = stored.design if stored else None, (code.digest, code.p, code.length, code.sent_length)
        if incremental:
            nested = NestedCode(code, checked_members(lifting.lengths or members))
            decoders, rule = list(map(decoder.build, nested.members)), frames_for_throughput(rule, max_frames)
            results: list[Point] = [*throughput_points(decoders, model, points, rule, seed, pool, progress)]
            facts = (model.for_code(own, 1).spec(), schedule, iterations, seed)
            return Simulation(
                design, *sizes, *facts, results, decoder.name, k=dimension(code), lengths=[*nested.lengths], q=code.q
            )
        with opened(db, create=True) as store, in_use(store, code, stored):
            simulator = Simulator(
                decoder=decoder.build(code),
                channel=model,
                seed=seed,
                pool=pool,
                ledger=StoredLedger(store),
                progress=progress,
            )
            if model.counts_rate:
                progress.note(f"Eb/N0 counts {dimension(code):,} information symbols in {code.sent_length:,} sent")
            if rare and max_frames is USUAL_FRAMES:
                rule = replace(rule, max_frames=usual_frames(code.length))
            return swept(simulator, design, code, points, rule, rare=rare)


def check_method(channel: Channel, *, rare: bool) -> None:
    if rare:
        channel.refuse_fading(
            "with rare", "deep fades set the error rate, so count it, or see the outage in `capacity`"
        )


def swept(
    simulator: Simulator,
    design: str | None,
    code: ParityCheckMatrix,
    at: list[float] | None,
    rule: StopRule,
    *,
    rare: bool,
) -> Simulation:
    points, axis, spec = sweep(simulator, at, rule, rare=rare), simulator.axis, simulator.decoder.spec
    sizes = (code.digest, code.p, code.length, code.sent_length)
    facts = (axis.channel.spec(), spec.schedule, spec.iterations, simulator.seed)
    result = Simulation(design, *sizes, *facts, points, spec.name, rare, q=code.q)
    if not axis.channel.fades:
        return result
    points = [with_throughput(each, axis.channel, axis.p, axis.bits, axis.length) for each in points]
    return replace(result, points=points, k=round(axis.bits * axis.length / math.log2(axis.p)), lengths=[axis.length])


def _open(
    source: str | Path | ParityCheckMatrix | Protograph,
    reading: Reading,
    lifting: Lifting,
    shorten: Sequence[int] | None,
    db: Database,
    progress: Progress,
) -> tuple[ParityCheckMatrix | DesignRecord | BaseSource, ChannelLike, list[int]]:
    """What the source holds, the channel that it was designed for, and any members' lengths that a file states."""
    if not isinstance(source, str | Path) or is_file(source):
        file = open_code(source, reading, progress)
        code = sized(file, lifting.k, lifting.length, shorten, progress)
        return code.matrix or base_source(file), stated_channel(file.provenance), stated_lengths(code)
    reading.refuse_for("a stored design")
    try:
        with holding(str(source), db) as (_, design):
            return design, design.channel, []
    except NotFoundError as error:
        raise not_found(str(source), error) from None


def _refuse_lifting(matrix: ParityCheckMatrix, lifting: Lifting, rate: Any) -> None:
    if not lifting.is_a_cut or rate is not None:
        raise InputError(
            "construction, labels, lifting size, girth and rate apply to a design, "
            f"not to a matrix of {matrix.length} columns"
        )


def _checked_rate(code: DesignRecord | BaseSource, rate: Any, puncture: Sequence[int] | None) -> Fraction | None:
    """The merged rate to puncture up to, if it is not the code's own."""
    if rate is None or (rate := parse_rate(rate)) == code.protograph.rate:
        return None
    if puncture is not None and isinstance(code, DesignRecord):
        raise InputError("puncture must be left out with rate, which chooses the punctured columns itself")
    puncturing_pattern(code.protograph, rate)
    return rate


def _lifted(
    reference: str, lifting: Lifting, rate: Fraction | None, seed: int, db: Database, progress: Progress
) -> tuple[MatrixRecord, Protograph, ParityCheckMatrix]:
    """A stored matrix, and what is simulated of it. Its design is taken into the user's database, with the counts."""
    design, record, matrix = stored_matrix(reference, lifting, db, progress, seed)
    if rate is not None and "lengths" in record.settings:
        length = Size(record.length, record.settings["k"]).length_at(rate, matrix.digits)
        design, record, matrix = stored_matrix(
            reference, Lifting(length, matrix=record.settings.get("mother", record.id)), db, progress
        )
    elif rate is not None:
        matrix = punctured_to_rate(design.protograph, matrix, rate)
    with owning(reference, db):
        return record, design.protograph, matrix
