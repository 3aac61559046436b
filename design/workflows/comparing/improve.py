"""`improve`: a better matrix of the same size, degrees and circulants."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from design.channels.registry import ChannelLike
from design.codes.analysis.words.orbits import circulant_size
from design.codes.matrix import ParityCheckMatrix
from design.formats import writing
from design.formats.parts.circulants import to_blocks
from design.formats.request import Reading
from design.measurement.points import Point, is_trusted
from design.measurement.simulator import Simulator
from design.measurement.tracing import MOST_LOAD, Budget, Tracer, frame_load
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import derive_seed
from design.search.entrants import Contest
from design.search.tuning import TUNING
from design.search.variants import variant
from design.text.output import check_writable
from design.text.settings import SettingError, setting
from design.text.showing import Result
from design.workflows.blame import blaming
from design.workflows.channel_settings import ChannelSettings, stated_settings
from design.workflows.comparing.contest import MeasuringSettings, found_codes, matrix_of, size_of, with_one_code
from design.workflows.comparing.finding import CodeLike, Finder
from design.workflows.comparing.rival import Rival
from design.workflows.comparing.standings import Competitor
from design.workflows.decoder_settings import SimulationOptions
from design.workflows.designs.database import Database, opened
from design.workflows.matrices.export import export
from design.workflows.matrices.ledger import PublishedLedger
from design.workflows.matrices.stored import in_use
from results_db.store import Store
from search_spaces.field import field_name

_VARIANTS, _ROUNDS = 6, 4
_ERRORS, _FRAMES = 100, 4
"""What the two last measurements seek, and how many times a study's frames they may take."""
_SURE = 1.64
"""Standard errors by which a variant must be ahead. One that is no better passes once in twenty times."""


class ImprovementSettings(MeasuringSettings, ChannelSettings):
    code: Any = setting("Code", default=..., typed_as="FILE|ID")
    """A file, a design, a stored matrix or a base matrix."""
    at: float | str | None = setting("Operating point", usual="where the code has that error rate")
    """The channel's parameter at which the code is to lose fewer frames."""


@dataclass(frozen=True, repr=False)
class Improvement(Result):
    """The error rates of the `original` and of the best variant at one parameter, on noise that chose neither.

    `matrix` is that variant if it proved better, and then it is `improved`. Otherwise it is the original. `after` is
    None if no variant kept the girth and the information positions. `changed` counts the entries of the original that
    have another place or label in `matrix`. In JSON, a matrix is its id.
    """

    _HEADLINE = ("improved", "before", "after")

    matrix: ParityCheckMatrix
    original: ParityCheckMatrix
    improved: bool
    changed: int
    before: Point
    after: Point | None
    channel: dict[str, Any]
    schedule: str
    iterations: int
    decoder: str


def settle_improvement(given: ImprovementSettings, finder: Finder) -> ImprovementSettings:
    """The result names no file and no design. All that can be refused is refused here."""
    decoder = given.decoder_spec
    with blaming("code"):
        found, p, channel = found_codes([given.code], given, finder)
        if matrix := found[0].rival.matrix:
            decoder.build(matrix)
    channel.refuse_fading("to improve a matrix", "that mends floors, which fading hides; `optimize` designs for fading")
    length, digits = size_of(found, given).length, found[0].rival.digits
    if length > (most := int(MOST_LOAD / frame_load(p**digits, 1)) * digits):
        raise SettingError(
            "length", f"length must be at most {most:,} to improve a code over {field_name(p**digits)}, not {length:,}"
        )
    return with_one_code(given, found[0], p, channel, given.at)


def _with_circulants(matrix: ParityCheckMatrix) -> ParityCheckMatrix:
    """Many formats do not state them."""
    found = replace(matrix, circulant=circulant_size(matrix)) if matrix.circulant == 1 else matrix
    return found if to_blocks(found) else matrix


def _is_better(after: Point, before: Point) -> bool:
    own, other = (getattr(each, "effective_errors", each.frame_errors) for each in (after, before))
    if not (own and other and is_trusted(after)):
        return after.fer_high < before.fer_low and is_trusted(after)
    return math.log(before.fer / after.fer) > _SURE * math.sqrt(1 / own + 1 / other)


def _best_variant(
    tracer: Tracer, at: float, fer: float, settings: ImprovementSettings, original: ParityCheckMatrix
) -> ParityCheckMatrix | None:
    """By short estimates at this parameter, where the original has about this error rate."""
    axis, pool, progress = tracer.axis, tracer.simulator.pool, tracer.simulator.progress
    contest = Contest(
        channel=axis.channel,
        decoder=settings.decoder_spec,
        target=fer,
        construction="qc" if original.circulant > 1 else "peg",
        is_repaired=True,
        tuning=replace(TUNING, repair_rounds=_ROUNDS).scaled(
            settings.effort, frame_load(original.q, original.sent.size)
        ),
        floor_frames=tracer.budget.harvest(fer),
        seed=settings.seed,
    )
    count, variants = max(round(_VARIANTS * math.sqrt(settings.effort)), 2), {}
    tasks = [(contest, original, axis, axis.gap(at), number) for number in range(count)]
    progress.step("repairing", 0, count)
    for done, (number, scored) in enumerate(pool.as_completed(variant, tasks), 1):
        progress.step("repairing", done, count)
        if scored:
            variants[scored[0], number] = scored[1]
    return variants[min(variants)] if variants else None


def run_improvement(settings: ImprovementSettings, store: Store, pool: Pool, progress: Progress) -> Improvement:
    found, p, channel = found_codes([settings.code], settings, Finder(store))
    original = _with_circulants(matrix_of(found[0].rival, p, size_of(found, settings), settings, progress))
    budget, fer = Budget.usual(original.q, original.sent.size, settings.effort), settings.target_fer

    def simulator(matrix: ParityCheckMatrix, purpose: str) -> Simulator:
        seed, decoder = derive_seed(settings.seed, purpose) % 2**31, settings.decoder_spec.build(matrix)
        ledger = PublishedLedger(store)
        return Simulator(decoder=decoder, channel=channel, seed=seed, pool=pool, ledger=ledger, progress=progress)

    def measured(matrix: ParityCheckMatrix) -> Point:
        long = replace(budget, frames=_FRAMES * budget.frames, errors=_ERRORS, counted_share=1)
        with in_use(store, matrix, None):
            return Tracer(simulator(matrix, "confirmation"), long, fer, tracer.axis.gap(at)).measure(at, fer)

    tracer = Competitor(original).tracer(simulator(original, "improvement"), budget, fer)
    with in_use(store, original, None):
        if settings.at is None:
            at = tracer.axis.round_parameter(tracer.settle().gap or tracer.axis.gap(tracer.points[-1].at))
        else:
            fer = tracer.measure(at := float(settings.at), fer).fer or fer
    best = _best_variant(tracer, at, fer, settings, original)
    before, after = measured(original), measured(best) if best else None
    matrix = best if best and after and _is_better(after, before) else original
    kept = np.count_nonzero(matrix.to_sparse()[original.rows, original.columns] == original.labels)
    facts = (before, after, channel.spec(), settings.schedule, settings.iterations, settings.decoder_spec.name)
    return Improvement(matrix, original, matrix is not original, original.edges - int(kept), *facts)


def improve(
    code: CodeLike,
    output: str | Path | None = None,
    *,
    at: float | str | None = None,
    target_fer: float | None = None,
    length: int | None = None,
    k: int | None = None,
    p: int | None = None,
    channel: ChannelLike = None,
    iterations: int | None = None,
    schedule: str | None = None,
    effort: float | None = None,
    seed: int | None = None,
    format: str | None = None,
    force: bool = False,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> Improvement:
    """Change a matrix's labels, shifts and edges to suit a channel, and keep its size, degrees and circulants.

    The result's `matrix` is the original unless a variant proves better on fresh noise.

    Args:
        code: A file, a `ParityCheckMatrix`, a design or a stored matrix's id. A base matrix is lifted first.
        output: The file to write that matrix to, if any.
        at: The channel's parameter at which it is to lose fewer frames. Default: where it loses `target_fer`.
        target_fer: Default: 1e-4.
        effort: A factor on the work.
        format: As for `export`.

    Example:
        >>> import zpdesign
        >>> design = zpdesign.add("3 2", p=2, channel="erasure")
        >>> poor = zpdesign.parity_check_matrix(design, k=100, construction="random")
        >>> result = zpdesign.improve(poor, channel="erasure", target_fer=3e-3, effort=0.1)
        >>> result.improved, result.after.fer < result.before.fer
        (True, True)
    """
    given = {key: value for key, value in locals().items() if key in ImprovementSettings.model_fields} | options
    settings, chosen = (
        ImprovementSettings.parse(stated_settings(given, progress.note)),
        writing.choose_format(format, output),
    )
    if chosen in writing.BASE_FORMATS:
        raise SettingError("format", f"format must be one for a parity-check matrix, not {chosen}")
    if output is not None:
        check_writable(output, force=force)
    reading = Reading(
        None, read_as, circulant, transpose, puncture, scale_from=scale_from, exponents=exponents, polynomial=polynomial
    )
    settings = settle_improvement(settings, Finder(db, reading, progress=progress))
    if output is not None and (matrix := Rival.from_setting(settings.code).matrix):
        writing.write_matrix(_with_circulants(matrix), chosen)  # so that a format which cannot hold it is refused now
    with Pool(jobs, scheduler, progress.note) as pool, opened(db, create=True) as store:
        result = run_improvement(settings, store, pool, progress)
    if output is not None:
        export(result.matrix, output, format=format, force=force, progress=progress)
    return result
