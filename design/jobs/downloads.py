"""What the service hands out beside plain queries. Nothing here lifts a matrix."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from design.formats.writing import EXTENSIONS, MATRIX_FORMATS
from design.jobs.codes import report_of
from design.jobs.queue import JobQueue
from design.plots.front import FrontPoint, front_svg
from design.runtime.progress import Progress
from design.runtime.seeds import digest
from design.version import __version__
from design.workflows.comparing.compare import study_comparison
from design.workflows.designs.database import holding
from design.workflows.designs.lengths import is_simulated
from design.workflows.designs.queries import DesignDetails, get_design, show_all
from design.workflows.designs.titles import title_of
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.matrices.export import export
from design.workflows.matrices.wanted import Lifting, find_matrix
from results_db.designs.pareto import pareto_front
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError
from search_spaces.field import field_name
from search_spaces.paper import PAPER_RATES

_PLAIN_NAME = re.compile(r"\w[\w.-]{0,59}", re.ASCII)


def stored_export(
    reference: str, format: str, wanted: Lifting, store: Store, progress: Progress, *, image: bool = False
) -> tuple[str, bytes]:
    """A file's name and bytes, as from `export`, for a base matrix or a matrix that is stored already."""
    if format in ("qc", "zqc"):
        wanted = replace(wanted, construction=wanted.construction or "qc")
    lifting = {name: value for name, value in vars(wanted).items() if value is not None}
    with holding(reference, store) as (holder, design):
        words = [design.name if _PLAIN_NAME.fullmatch(design.name or "") else design.id]
        if format in MATRIX_FORMATS:
            if (matrix := find_matrix(holder, design, wanted, reference)) is None:
                asked = "".join(f", {name} {value}" for name, value in lifting.items())
                raise NotFoundError(f"no stored matrix matches design {design.id}{asked}: lift one first")
            words += [f"n{matrix.length}", matrix.settings["construction"], matrix.id[:6], *["image"] * image]
    name = re.sub(r"[^\w.-]", "_", "-".join(map(str, words)), flags=re.ASCII) + EXTENSIONS[format]
    return name, export(reference, format=format, **lifting, image=image, db=store, progress=progress).data


def has_waterfall(design: DesignDetails) -> bool:
    return any(is_simulated(design, matrix) for matrix in design.matrices)


def _primes_beside(request: dict[str, Any]) -> list[int]:
    """A converter of so many levels suits no other field."""
    return sorted({request["p"], *(() if isinstance(request["channel"].get("levels"), int) else (3, 7, 17))})


def plot_request(figure: str, subjects: Sequence[str], format: str, store: Store, **narrowing: Any) -> dict[str, Any]:
    """The request of a plot job. It changes whenever the picture would. `narrowing` chooses what it shows."""
    data: Any = None
    if figure == "exit":
        subjects = [get_design(subjects[0], db=store).id]
    elif figure == "waterfall":
        designs = show_all(subjects, db=store)
        for design in designs:
            if not has_waterfall(design):
                raise NotFoundError(f"design {design.id} has no error rates yet: simulate it first")
            if design.channel != designs[0].channel:
                raise InputError("designs in one waterfall plot must share their channel")
        subjects, data = [design.id for design in designs], to_json(designs)
    elif figure == "comparison":
        data = report_of(JobQueue(store).get(subjects[0])).summary
    elif figure == "throughput":
        job = JobQueue(store).get(subjects[0])
        if job.kind != "simulation" or not (job.result or {}).get("lengths"):
            raise NotFoundError(f"job {job.id} has no throughput: that takes a simulation with fading or increments")
    elif figure == "rates":
        job = JobQueue(store).get(subjects[0])
        if job.kind != "capacity" or job.request["channel"]["kind"] not in ("qcof", "fading"):
            raise NotFoundError(f"job {job.id} has no rates to plot: it must ask for the capacity of a relay")
        narrowing["p"] = narrowing["p"] or _primes_beside(job.request)
        narrowing["rate"] = narrowing["rate"] or sorted({*map(str, PAPER_RATES), job.request["rate"] or "1/2"})
    elif figure == "rivals":
        data = to_json(study_comparison(subjects[0], store).codes)
    else:
        study = store.studies.get(subjects[0])
        if not study.trials:
            raise NotFoundError(f"study {study.name!r} has no finished trial to plot yet")
        data = [study.created, study.trials]
    request = {"figure": figure, "subjects": list(subjects), "format": format} | narrowing
    return request | {"edition": digest(__version__, data)[:16]}


def front_picture(designs: Sequence[Design], link: str) -> str | None:
    """Gap against decoding cost as SVG, or None if no design has both. `link` takes an id in its braces.

    Only certified designs are on the front.
    """
    drawn = list({d.id: d for d in designs if d.gap_bits is not None and d.decoding_cost}.values())
    figures = {d.id: (d.decoding_cost or 0.0, d.gap_bits or 0.0) for d in drawn}
    certified = [d.id for d in drawn if d.certified]
    front = {certified[k] for k in pareto_front([(*figures[id], 0) for id in certified])}
    points = [
        FrontPoint(
            *figures[d.id],
            d.p,
            d.id in front,
            d.certified,
            f"{title_of(d)}: {field_name(d.q)}, rate {d.rate}",
            link.format(d.id),
        )
        for d in drawn
    ]
    return front_svg(tuple(points)) if points else None


def known_studies(names: Sequence[str], store: Store) -> list[str]:
    """Those that the database has: a design from the catalogue or a dump may name others."""
    known = {study.name for study in store.studies.all()} if names else set()
    return [name for name in names if name in known]
