"""Starting or resuming a study from what a user gives."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from design.channels.registry import ChannelLike
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.text.settings import described
from design.workflows.blame import blaming
from design.workflows.channel_settings import stated_settings
from design.workflows.comparing.finding import CodeLike, Finder
from design.workflows.decoder_settings import SimulationOptions
from design.workflows.designs.database import Database, opened
from design.workflows.designs.sources import BaseLike
from design.workflows.study.ownership import OwnedStudy
from design.workflows.study.report.result import StudyResult
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from design.workflows.study.stages import Stages
from design.workflows.study.warm_up import warming_up
from design.workflows.study_file import read_study_file
from search_spaces.errors import InputError

Rates = Fraction | float | str | Sequence[Fraction | float | str]


def _only(values: list[int] | None) -> int | None:
    return values[0] if values and len(values) == 1 else None


def optimize(
    study_file: str | Path | None = None,
    *,
    name: str | None = None,
    p: int | str | Sequence[int] | None = None,
    q: int | str | Sequence[int] | None = None,
    rate: Rates | None = None,
    family: str | Sequence[str] | None = None,
    checks: int | str | Sequence[int] | None = None,
    max_checks: int | None = None,
    channel: ChannelLike = None,
    objective: str | None = None,
    at: float | str | None = None,
    merged_rates: Rates | None = None,
    length: int | None = None,
    k: int | None = None,
    lengths: str | Sequence[int] | None = None,
    weights: str | Sequence[float] | None = None,
    target_fer: float | None = None,
    construction: str | None = None,
    lifting_size: int | None = None,
    min_girth: int | None = None,
    rival: CodeLike | Sequence[CodeLike] | None = None,
    max_entry: int | None = None,
    max_column_degree: int | None = None,
    max_check_degree: int | None = None,
    max_edges: float | None = None,
    iterations: int | None = None,
    max_floor_risk: float | None = None,
    stability_margin: float | None = None,
    start: BaseLike | Sequence[BaseLike] | None = None,
    sampler: str | None = None,
    trials: int | None = None,
    timeout: float | None = None,
    effort: float | None = None,
    batch: int | None = None,
    finalists: int | None = None,
    precision: float | None = None,
    validate: bool | None = None,
    seed: int | None = None,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    schedule: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> StudyResult:
    """Run a study, which searches for a code, certifies the finalists and simulates the winner.

    Give `length` for the best code of that length, or `k` and `lengths` for a nested code, or neither for the best
    threshold. Trials are stored as they finish, so the same call resumes a study. The result's `best` is the winner,
    which `export` and `simulate` take.

    Args:
        study_file: A TOML file of settings, which the keywords override.
        channel: A channel's name, or a dict such as a design's `channel`. Default: that of the start, else qcof.
        start: Base matrices, files or designs to begin with.
        rival: Files, designs or matrices to beat. A file's matrix is cut to the study's size where it is made for that.
        puncture: The columns of each start or file that are not sent, counting from 0.

    Example:
        >>> import zpdesign
        >>> quick = {"trials": 2, "effort": 0.02, "checks": 2, "precision": 0.05, "target_fer": 0.1}
        >>> result = zpdesign.optimize(p=7, rate="1/2", channel="gaussian", length=96, **quick)
        >>> zpdesign.parity_check_matrix(result.best).shape
        (48, 96)
    """
    settings = {key: value for key, value in locals().items() if key in described(StudySettings)} | options
    stated = stated_settings(settings, progress.note)
    given = StudySettings.parse((read_study_file(study_file, progress) if study_file else {}) | stated)
    reading = Reading(
        None, read_as, circulant, transpose, puncture, scale_from=scale_from, exponents=exponents, polynomial=polynomial
    )
    if reading != Reading() and not (given.start or given.rival):
        raise InputError(
            "start must be given with puncture, as, circulant, transpose, scale_from, exponents or polynomial, which "
            "say how it is read; or else rival"
        )
    with blaming("q"):
        reading = replace(reading, p=_only(given.p), q=_only(given.q))
    plan = make_plan(complete(given, Finder(db, reading, progress=progress)))
    with Pool(jobs, scheduler, progress.note) as pool, opened(db, create=True) as store:
        store.check_writable()
        has_spare_core = pool.size > 1 and not scheduler
        warming = (
            warming_up(plan.space.cells[0].p, plan.space.cells[0].digits, plan.objective.simulates_trials)
            if has_spare_core
            else contextlib.nullcontext()
        )
        with store.studies.lock(plan.name) as retake_if_lost, warming:
            return Stages(OwnedStudy(store, plan.name, retake_if_lost), plan, pool, progress).run()
