"""Error rates of a design or of a matrix file."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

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
from design.workflows.sources import is_file, not_found, stated_channel
from design.workflows.views import Point
from search_spaces.errors import InputError, NotFoundError
from search_spaces.merging import puncturing_pattern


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
    matrix, design, stated = None, None, None
    with Pool(jobs, scheduler) as pool:
        if isinstance(source, ParityCheckMatrix):
            matrix = source
        elif is_file(source):
            code = read_code(source, p)
            matrix, stated = code.matrix, stated_channel(code.provenance)
            if matrix is None:
                model = as_channel(channel or stated)
                checked_points(
                    model,
                    field_for(model, code.p),
                    [model.span(field_for(model, code.p))[0]] if at is None else at,
                )
                source = add(source, p=p, channel=channel, db=db, progress=progress).id
            else:
                for note in code.notes:
                    progress.note(note)
        if matrix is None:
            try:
                with holding(str(source), db) as (_, design):
                    stated = design.channel
            except NotFoundError as error:
                raise not_found(str(source), error) from None
        elif lifting not in (Lifting(), Lifting(matrix.sent_length), Lifting(matrix.length)) or rate is not None:
            raise InputError(
                f"length, construction, labels and rate apply to a design, not to a matrix of {matrix.length} columns"
            )
        own = design.p if design else matrix.p  # type: ignore[union-attr]
        if p not in (None, own):
            raise InputError(f"p must be {own}, the field of this code, not {p}")
        model = as_channel(channel or stated)
        points = None if at is None else checked_points(model, field_for(model, own), at)
        field_for(model, own)
        if design:
            if rate is not None:
                puncturing_pattern(design.protograph, parse_rate(rate))
            lifting.sent_length(design)
            with owning(design.id, db):
                matrix = stored_matrix(design.id, lifting, db, progress, seed)[2]
            matrix = matrix if rate is None else member_matrix(design, matrix, parse_rate(rate))
        assert matrix is not None
        decoder = Decoder(matrix, schedule, iterations)
        with opened(db, create=True) as store:
            store.check_writable()
            experiment = Experiment(decoder, model, seed, store, pool, progress)
            for point in points or ():
                experiment.extend(point, rule)
            results = [experiment.point(point) for point in points or experiment.waterfall(rule)]
    sizes = (matrix.digest, matrix.p, matrix.length, matrix.sent_length)
    return Simulation(design.id if design else None, *sizes, model.spec(), schedule, iterations, seed, results)
