"""The pages of designs: the table, one design, and the forms that evaluate or recommend one."""

from typing import Any, Literal
from urllib.parse import quote, urlencode

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError
from starlette.datastructures import QueryParams

from design.jobs.downloads import front_picture, has_waterfall, known_studies
from design.jobs.queue import ACTIVE
from design.plots.tanner import tanner_svg
from design.web.api.designs import DesignFilters
from design.web.problems import describe
from design.web.rendering import page, root_of, url
from design.web.service import Shared
from design.workflows.blame import DATABASE_ERRORS
from design.workflows.designs.database import catalogue_name, has_design
from design.workflows.designs.deletion import deletable, delete
from design.workflows.designs.listing import count_designs, list_designs, listing
from design.workflows.designs.queries import get_design, show
from search_spaces.errors import InputError
from search_spaces.families import family_names

router = APIRouter(include_in_schema=False)

_FRONT_SIZE = 150
_LISTS = ("p", "q", "rate", "family", "checks", "tag")
_TABS = {
    "All": {"catalogue": False, "with_catalogue": True},
    "Ours": {"catalogue": False, "with_catalogue": False},
    "Catalogue": {"catalogue": True},
}


def _asked(query: QueryParams) -> dict[str, Any]:
    """Our designs and the catalogue's are listed together unless one is chosen, and a length ranks them there."""
    given = {key: query.getlist(key) if key in _LISTS else query[key].strip() for key in query if query[key].strip()}
    usual = {"with_catalogue": "catalogue" not in given, "sort": "reach" if "length" in given else "gap"}
    return {key: value for key, value in (usual | given).items() if key in DesignFilters.model_fields}


def _tab(filters: DesignFilters) -> str:
    return "Catalogue" if filters.catalogue else "All" if filters.with_catalogue else "Ours"


@router.get("/")
@router.get("/designs")
def design_table(request: Request, service: Shared) -> Response:
    """Each tab says how many designs match there. A bad filter is explained beside the filters."""
    filters, designs, front, error = DesignFilters.model_validate(_TABS["All"]), [], None, None
    sizes = dict.fromkeys(_TABS, 0)
    try:
        filters = DesignFilters.model_validate(_asked(request.query_params))
        arguments = filters.arguments() | {"db": service.db}
        with listing(**arguments) as found:
            designs = found.designs(measured=True)
        sizes = {
            tab: 0 if tab == "Catalogue" and filters.study else count_designs(**arguments | source)
            for tab, source in _TABS.items()
        }
        best: dict[str, Any] = {"pareto": True, "sort": "gap", "limit": _FRONT_SIZE, "offset": 0}
        front = front_picture(
            designs + (list_designs(**arguments | best) if sizes[_tab(filters)] > len(designs) else []),
            root_of(request) + "/designs/{}",
        )
    except DATABASE_ERRORS:
        raise
    except ValidationError as failure:
        error = describe(failure.errors()[0], failure.errors()[0]["loc"])[0]
    except InputError as failure:
        error = str(failure)
    return page(
        request,
        "designs.html",
        422 if error else 200,
        filters=filters,
        tab=_tab(filters),
        sizes=sizes,
        is_empty=not count_designs(db=service.db),
        designs=designs,
        front=front,
        error=error,
        families=family_names(),
        table_query=urlencode(filters.model_dump(exclude_defaults=True, exclude={"limit", "offset"}), doseq=True),
    )


@router.get("/designs/{reference:path}")
def design_page(request: Request, service: Shared, reference: str) -> Response:
    db = service.db
    design = show(reference, db=db)
    jobs = [job for job in service.queue.find(["simulation", "matrix"])[0] if job.request["design"] == design.id]
    latest = {job.kind: job for job in reversed(jobs)}
    lifted = service.queue.get(latest["matrix"].id).result if "matrix" in latest else None
    ids = [matrix.id for matrix in design.matrices]
    whole, edited = (
        [matrix.id for matrix in design.matrices if "mother" not in matrix.settings] or ids,
        get_design(design.id, db=db),
    )
    own_matrices, own_points = deletable(design.id, db)
    return page(
        request,
        "design.html",
        design=design,
        annotations={"name": edited.name or "", "tags": edited.tags, "notes": edited.notes},
        studies=known_studies(design.studies, db),
        is_ours=has_design(db, design.id),
        is_shipped=catalogue_name(design.id) is not None,
        own_matrices=own_matrices,
        own_points=own_points,
        latest_matrix=lifted["matrix"] if lifted and lifted["matrix"] in ids else whole[-1] if ids else None,
        tanner=tanner_svg(design.protograph),
        simulated=has_waterfall(design),
        jobs=[job for job in jobs if job.state in ACTIVE or job is latest[job.kind]][:5],
    )


@router.get("/delete")
def deletion_page(
    request: Request,
    service: Shared,
    kind: Literal["design", "study", "matrix", "point"],
    reference: str,
    at: str | None = None,
    curve: str | None = None,
    design: str | None = None,
) -> Response:
    """Says what would go, and asks. `design` is the one whose page to return to."""
    deletion = delete(reference, kind=kind, at=at, curve=curve, dry_run=True, db=service.db)
    folder = {"design": "designs", "study": "studies"}.get(kind, "matrices")
    query = {key: value for key, value in {"yes": "true", "at": at, "curve": curve}.items() if value}
    route = url(f"/{folder}/{quote(reference, safe='')}{'/points' * (kind == 'point')}", **query)
    return page(request, "delete.html", deletion=deletion, route=route, reference=reference, design=design)


@router.get("/evaluate")
def evaluation_form(request: Request) -> Response:
    return page(request, "evaluate.html")


@router.get("/recommend")
def recommendation_form(request: Request) -> Response:
    return page(request, "recommend.html")


@router.get("/channel")
def capacity_form(request: Request) -> Response:
    return page(request, "capacity.html")
