"""Making the shipped catalogue, with the same studies that users run."""

import gzip
import itertools
import json
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

from design.channels.registry import as_channel
from design.codes.decoding.min_sum.rule import MIN_SUM
from design.codes.decoding.spec import SUM_PRODUCT
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_TARGET
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.text.output import check_writable, write_file
from design.workflows.designs import database
from design.workflows.designs.database import Database, opened
from design.workflows.designs.views import Design, design_view
from design.workflows.study.choose.liftings import Chosen
from design.workflows.study.context import Context
from design.workflows.study.measure.validation import winners_curve
from design.workflows.study.optimize import optimize
from design.workflows.study.report.result import StudyResult
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import StudySettings
from results_db.store import Store, memory_store
from results_db.transfer import loading
from search_spaces.paper import PAPER_RATES
from search_spaces.protograph import Protograph

PRIMES = (2, 3, 5, 7, 11, 13, 17)
KINDS = ("low-floor", "best-threshold")
LENGTHS = ((1000, 3, 1.0), (1000, 7, 1.0), (1000, 17, 1.0), (4800, 7, 0.6))
"""The lengths, fields and efforts of the designs for the default channel."""

LARGE_FIELDS = ((251, Fraction(1, 3)), (251, Fraction(1, 2)))
"""The fields and rates that have the winner of the default study."""

_LENGTH_TAG, _EXAMPLE_TAG, _LARGE_FIELD_TAG = "finite-length", "example", "large-field"


def _name(kind: str, p: int, rate: Fraction) -> str:
    return f"{kind}-p{p}-r{rate.numerator}{rate.denominator}"


def build_catalogue(
    output: str | Path,
    study_files: Sequence[str | Path] = (),
    *,
    force: bool = False,
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> int:
    """Dump the shipped designs, and a study's winner for each name that they lack. Returns the number of designs.

    The winner of each of the `study_files` is named `best-` and the file's stem. A released name keeps its design
    and matrices, and its error rates are measured anew if the decoder has changed.
    """
    check_writable(output, force=force)
    with opened(db, create=True) as store, memory_store() as made:
        _carry_over(made, Pool(jobs), progress)
        for p in PRIMES:
            for rate in PAPER_RATES:
                _add_missing(p, rate, store, made, jobs, progress)
        for (length, p, effort), rate in itertools.product(LENGTHS, PAPER_RATES):
            name = _name(f"length-{length}", p, rate)
            if made.designs.owner_of(name) is None:
                goal: dict[str, Any] = {"p": p, "rate": rate, "length": length, "effort": effort}
                result = _study(_LENGTH_TAG, **goal, db=store, jobs=jobs, progress=progress)
                _ship(result.best.id, name, _LENGTH_TAG, store, made)
        for p, rate in LARGE_FIELDS:
            if made.designs.owner_of(name := _name(_LARGE_FIELD_TAG, p, rate)) is None:
                result = optimize(p=p, rate=rate, db=store, jobs=jobs, progress=progress)
                _ship(result.best.id, name, _LARGE_FIELD_TAG, store, made)
        for file in study_files:
            if made.designs.owner_of(name := f"best-{Path(file).stem}") is None:
                _ship(optimize(file, db=store, jobs=jobs, progress=progress).best.id, name, _EXAMPLE_TAG, store, made)
        document = json.loads(loading.dump(made, trials=False))
    for holder in (document, *document["designs"]):
        holder["studies"] = []  # they would follow a design into its user's database
    write_file(output, gzip.compress(json.dumps(document).encode(), mtime=0), force=force)
    return len(document["designs"])


def _carry_over(made: Store, pool: Pool, progress: Progress) -> None:
    shipped = json.loads(loading.dump(database.catalogue_store(), trials=False))
    counts = [each for each in shipped["counts"] if each["decoder"].partition(",")[0] in (SUM_PRODUCT, MIN_SUM)]
    loading.load(made, json.dumps(shipped | {"counts": counts}).encode())
    for matrix in shipped["matrices"]:
        if made.counts.of_matrix(matrix["id"]):
            continue
        design = design_view(made.designs.get(matrix["design"]))
        progress.note(f"measuring {design.name}")
        stored = made.matrices.get(matrix["id"])
        goal = {"length": stored.length, "target_fer": DEFAULT_TARGET} if "repairs" in stored.settings else {}
        code = Chosen(design, stored, ParityCheckMatrix.from_bytes(stored.data))
        winners_curve(context_for(design, goal, made, pool, progress), code.competitors()[0], design)


def context_for(design: Design, goal: dict[str, Any], store: Store, pool: Pool, progress: Progress) -> Context:
    """That of a study with this goal on a design's field, rate and channel. Its checkpoint is not kept."""
    settings = as_channel(design.channel).settings() | {"p": design.p, "rate": design.rate} | goal
    settings |= {"q": design.q} if design.q > design.p else {}
    return Context(make_plan(complete(StudySettings.parse(settings))), store, {}, pool, progress)


def _study(kind: str, **settings: Any) -> StudyResult:
    with as_file(files("design") / "catalogue" / f"{kind}.toml") as study_file:
        return optimize(study_file, **settings)


def _ship(identity: str, name: str, tag: str, store: Store, made: Store) -> None:
    """Under this name alone, so that its study's name stays free for users."""
    document = json.loads(loading.dump(store, designs=[identity], trials=False))
    document["designs"][0] |= {"name": None, "other_names": []}
    loading.load(made, json.dumps(document).encode())
    made.designs.add(replace(made.designs.get(identity), name=name, tags=(tag,)))


def _add_missing(p: int, rate: Fraction, store: Store, made: Store, jobs: int | None, progress: Progress) -> None:
    """Each kind's study starts from the kind before it. The paper's codes come with those at p = 7."""
    starts: list[Protograph] = []
    for kind in KINDS:
        name = _name(kind, p, rate)
        if made.designs.owner_of(name) is None:
            result = _study(kind, p=p, rate=rate, start=starts, db=store, jobs=jobs, progress=progress)
            _ship(result.best.id, name, kind, store, made)
            for family, each in result.paper.items() if p == 7 else ():
                _ship(each.id, _name(f"paper-{family}", p, rate), "paper", store, made)
        starts = [made.designs.get(name).protograph]
