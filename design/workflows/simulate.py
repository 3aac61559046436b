"""Error rates of a design or of a matrix file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from design.codes.decoder import DEFAULT_ITERATIONS, Decoder, check_decoding
from design.codes.formats import read_code
from design.codes.matrix import ParityCheckMatrix
from design.codes.simulation import StopRule
from design.runtime.parallel import Pool
from design.runtime.seeds import check_seed
from design.text.numbers import parse_rate
from design.workflows.channels import ChannelLike, as_channel, checked_points, field_for
from design.workflows.database import Database, holding, opened, owning
from design.workflows.evaluate import add
from design.workflows.experiment import Experiment
from design.workflows.matrices import Lifting, member_matrix, stored_matrix
from design.workflows.progress import SILENT, Progress
from design.workflows.sources import BaseSource, is_file, not_found, stated_channel
from design.workflows.views import Point
from results_db.records import DesignRecord
from search_spaces.errors import InputError, NotFoundError
from search_spaces.merging import puncturing_pattern
from search_spaces.protograph import Protograph

_Code = ParityCheckMatrix | DesignRecord | BaseSource


@dataclass(frozen=True)
class Simulation:
    """`points` hold all that is stored for this matrix, channel and decoder, earlier runs included."""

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


def simulate(
    source: str | Path | ParityCheckMatrix,
    at: float | Sequence[float] | None = None,
    *,
    length: int | None = None,
    construction: str | None = None,
    labels: str | None = None,
    rate: Any = None,
    p: int | None = None,
    channel: ChannelLike = None,
    max_frames: int = StopRule.max_frames,
    max_errors: int = StopRule.max_errors,
    timeout: float | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
) -> Simulation:
    """Decode fresh frames of a design, a file or a matrix at each parameter, or along its waterfall.

    Each point stops at `max_frames` new frames, `max_errors` new errors or `timeout` seconds. A `rate` above
    the design's punctures its matrix, as check merging does. A base-matrix file is first added as a design.
    """
    rule, lifting = StopRule(max_frames, max_errors, timeout), Lifting(length, construction, labels)
    check_decoding(schedule, iterations)
    check_seed(seed)
    code, stated = _open(source, p, db, progress)
    model = as_channel(channel or stated)
    if p not in (None, code.p):
        raise InputError(f"p must be {code.p}, the field of this code, not {p}")
    own = field_for(model, code.p)
    points = None if at is None else checked_points(model, own, at)
    with Pool(jobs, scheduler) as pool:
        if isinstance(code, BaseSource):
            code = _open(add(code.protograph, p=own, channel=model, db=db, progress=progress).id, p, db, progress)[0]
        matrix = _matrix(code, lifting, rate, seed, db, progress)
        decoder = Decoder(matrix, schedule, iterations)
        with opened(db, create=True) as store:
            store.check_writable()
            experiment = Experiment(decoder, model, seed, store, pool, progress)
            for point in points or ():
                experiment.extend(point, rule)
            results = [experiment.point(point) for point in points or experiment.waterfall(rule)]
    sizes = (matrix.digest, matrix.p, matrix.length, matrix.sent_length)
    design = code.id if isinstance(code, DesignRecord) else None
    return Simulation(design, *sizes, model.spec(), schedule, iterations, seed, results)


def _open(
    source: str | Path | ParityCheckMatrix, p: int | None, db: Database, progress: Progress
) -> tuple[_Code, ChannelLike]:
    """What the source holds, and the channel that it was designed for."""
    if isinstance(source, ParityCheckMatrix):
        return source, None
    if is_file(source):
        file = read_code(source, p)
        for note in file.notes:
            progress.note(note)
        return file.matrix or BaseSource(cast(Protograph, file.protograph), file.p), stated_channel(file.provenance)
    try:
        with holding(str(source), db) as (_, design):
            return design, design.channel
    except NotFoundError as error:
        raise not_found(str(source), error) from None


def _matrix(code: _Code, lifting: Lifting, rate: Any, seed: int, db: Database, progress: Progress) -> ParityCheckMatrix:
    if isinstance(code, ParityCheckMatrix):
        if lifting not in (Lifting(), Lifting(code.sent_length), Lifting(code.length)) or rate is not None:
            raise InputError(
                f"length, construction, labels and rate apply to a design, not to a matrix of {code.length} columns"
            )
        return code
    assert isinstance(code, DesignRecord)
    rate = code.protograph.rate if rate is None else parse_rate(rate)
    if rate != code.protograph.rate:
        puncturing_pattern(code.protograph, rate)
    lifting.sent_length(code)  # all is checked before the database changes
    with owning(code.id, db) as (store, _):
        matrix = stored_matrix(code.id, lifting, store, progress, seed)[2]
    return matrix if rate == code.protograph.rate else member_matrix(code, matrix, rate)
