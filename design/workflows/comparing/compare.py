"""`compare`: designs side by side, or any codes by their measured error rates."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, Unpack

from design.channels.registry import ChannelLike
from design.codes.decoding.min_sum.rule import MIN_SUM
from design.codes.decoding.spec import SUM_PRODUCT
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.text.settings import listed_codes
from design.text.showing import Result
from design.workflows.channel_settings import channel_in, stated_settings
from design.workflows.comparing.contest import ComparisonSettings, run_comparison, settle_comparison
from design.workflows.comparing.finding import CodeLike, Finder
from design.workflows.comparing.report import ComparisonReport
from design.workflows.decoder_settings import SimulationOptions
from design.workflows.designs.database import Database, opened
from design.workflows.designs.queries import DesignDetails, show_all
from design.workflows.designs.references import StudyLike, origin_of, study_name
from design.workflows.designs.sources import is_file
from design.workflows.study_file import read_study_file
from search_spaces.errors import InputError, NotFoundError


def _of_all_members(members: list[dict[str, Any]]) -> dict[str, Any]:
    """One table of a nested code's comparisons. Its verdict is the least favourable of theirs."""
    first, *others = (code for each in members for code in (each["winner"], *each["rivals"]))
    verdict = min((each["verdict"] for each in members), key=["behind", "open", "level", "ahead"].index)
    summary = " ".join(f"At length {each['winner']['length']}: {each['summary']}" for each in members)
    return members[-1] | {"winner": first, "rivals": others, "verdict": verdict, "summary": summary}


def study_comparison(name: str, db: Database) -> ComparisonReport:
    with opened(db) as store:
        study = store.studies.get(name)
    validation, settings = study.outcome.get("validation") or {}, study.settings
    if not validation.get("comparison"):
        raise NotFoundError(f"study {name!r} has no comparison yet: run it to its end, with validation")
    facts = {key: validation[key] for key in ("schedule", "iterations")}
    facts |= {"p": validation["report"]["p"], "channel": channel_in(settings).spec(), "verb": "optimize"}
    repeating = settings | {"trials": study.trials, "timeout": None}
    comparison, rate = validation["comparison"], Fraction(validation["report"]["rate"])
    if members := [each["comparison"] for each in validation.get("members", ())]:
        comparison = _of_all_members(members)
    for code in (comparison["winner"], *comparison["rivals"]):
        code.setdefault("k", round(rate * code["length"]))  # release 1.1 stored none
    names = {code.get("decoder", SUM_PRODUCT) for code in (comparison["winner"], *comparison["rivals"])}
    facts["decoder"] = names.pop() if len(names) == 1 else f"{MIN_SUM}, each code with its best rule"
    return ComparisonReport.from_json(comparison | facts | {"settings": repeating})


def compare(
    references: Sequence[CodeLike] | CodeLike = (),
    *,
    labels: Sequence[str] | None = None,
    target_fer: float | None = None,
    study: StudyLike | None = None,
    length: int | None = None,
    k: int | None = None,
    p: int | None = None,
    channel: ChannelLike = None,
    iterations: int | None = None,
    schedule: str | None = None,
    effort: float | None = None,
    seed: int | None = None,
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
) -> list[DesignDetails] | ComparisonReport:
    """Set codes side by side. Designs alone come as a list of what `show` gives for each.

    With a file, a matrix or any of the settings, the codes are simulated, and the result is a `ComparisonReport`. Its
    `save` writes the table as CSV or LaTeX, or a TOML file that repeats the comparison.

    Args:
        references: Up to 12 designs, files, matrices, or ids of stored matrices; or one such TOML file.
        labels: A name for each of them.
        target_fer: The error rate at which they are compared. Default: 1e-4, or 1e-2 under fading.
        study: A study's name or result, in place of the codes. Its own comparison is returned.
        length: The sent symbols. Default: those of the first matrix.
        effort: A factor on the frames that a point may take.

    Example:
        >>> import zpdesign
        >>> ira, ra = zpdesign.compare(["paper-ira-p7-r12", "paper-ra-p7-r12"])
        >>> ira.gap_db < ra.gap_db
        True
    """
    given = {key: value for key, value in locals().items() if key in ComparisonSettings.model_fields} | options
    stated, codes = stated_settings(given, progress.note), listed_codes(references)
    reading = Reading(
        None, read_as, circulant, transpose, puncture, scale_from=scale_from, exponents=exponents, polynomial=polynomial
    )
    if study is not None:
        if codes or stated or reading != Reading():
            raise InputError("study must come alone, since its comparison has been made already")
        return study_comparison(study_name(study), db or origin_of(study).db)
    if not stated and reading == Reading() and (designs := _designs(codes, db)):
        return designs
    if len(codes) == 1 and is_file(codes[0]) and Path(codes[0]).suffix.lower() == ".toml":
        stated = read_study_file(codes[0], progress) | stated
    settings = ComparisonSettings.parse({"codes": codes} | stated)
    settings = settle_comparison(settings, Finder(db, reading, progress=progress))
    with Pool(jobs, scheduler, progress.note) as pool, opened(db, create=True) as store:
        return run_comparison(settings, store, pool, progress)


def _designs(codes: list[Any], db: Database) -> list[DesignDetails] | None:
    """None unless all are designs."""
    if not all(isinstance(each, str | Result) for each in codes):
        return None
    try:
        return show_all(codes, db=db)
    except NotFoundError:
        return None
