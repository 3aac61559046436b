"""Deleting a design, a study, a matrix or simulated points, after saying what goes with it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from design.text.points import parse_points
from design.text.showing import Result
from design.workflows.channels import Points
from design.workflows.designs.database import Database, catalogue_name, has_design, holding, opened, shipped
from design.workflows.designs.references import DesignLike, StudyLike, identify, origin_of, study_name
from design.workflows.designs.views import Design, curve_id
from results_db.errors import ConflictError
from results_db.records import CountRecord, DesignRecord
from results_db.removal import Removal, Selection, remove
from results_db.store import Store
from search_spaces.errors import InputError, NotFoundError

KINDS = ("design", "study", "matrix", "point")
_SHORTEST_PREFIX = 4
_MOST_SHOWN = 8


@dataclass(frozen=True, repr=False)
class Deletion(Result):
    """What goes, or has gone if `deleted`: `designs` and `matrices` by their ids, and counts of the rest.

    `summary` says the same in words, one line for each kind of thing.
    """

    _HEADLINE = ("kind", "deleted", "designs", "study", "matrices", "points")

    kind: str
    deleted: bool
    designs: list[str]
    study: str | None
    trials: int
    matrices: list[str]
    points: int
    frames: int
    summary: list[str]


def delete(
    reference: DesignLike | StudyLike,
    *,
    kind: str | None = None,
    at: Points | None = None,
    length: int | None = None,
    curve: str | None = None,
    yes: bool = False,
    dry_run: bool = False,
    db: Database = None,
) -> Deletion:
    """Delete a design, a study, a matrix or simulated points, with all that depends on it.

    Args:
        reference: An id, a name or a result. Points belong to a matrix or a design.
        kind: "design", "study", "matrix" or "point". It is needed only where the reference could mean two things.
        at: The channel's parameters at which to delete the simulated points.
        length: With `at`, only the points of the matrices of this length.
        curve: With `at`, only the points of the curve with this id, as `show` lists it.
        yes: Without it nothing goes, and the call is refused with a list of what would.
        dry_run: Whether only to return what would go.

    Example:
        >>> import zpdesign
        >>> stored = zpdesign.add([[4, 2]], p=7, channel="gaussian")
        >>> zpdesign.delete(stored, yes=True).designs == [stored.id]
        True
    """
    if kind not in (None, *KINDS):
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if kind == "point" and at is None:
        raise InputError("at must be given: the parameter of the point to delete")
    if (at, length, curve) != (None, None, None) and (at is None or kind not in (None, "point")):
        raise InputError("at, length and curve choose simulated points, so they need at and the kind point")
    if not isinstance(reference, str):
        kind, reference = _meant(reference, kind or ("point" if at is not None else None))
    with opened(db) as store:
        if at is not None:
            kind, selection = "point", Selection(counts=_points(store, reference, at, length, curve))
        else:
            kind, selection = _select(store, reference, kind)
        studies = store.studies.all() if selection.study is not None else []
        trials = sum(study.trials for study in studies if study.name == selection.study)
        deleted = yes and not dry_run
        removal = remove(store, selection, shipped(), dry_run=not deleted)
    summary = _summary(selection, trials, removal)
    if not (yes or dry_run):
        raise ConflictError(f"yes must be given to delete {'; '.join(summary)}")
    return Deletion(
        kind=kind,
        deleted=deleted,
        designs=[design.id for design in removal.designs],
        study=selection.study,
        trials=trials,
        matrices=sorted({*removal.matrices, *selection.matrices}),
        points=len(_distinct_points(removal.counts)),
        frames=sum(record.frames for record in removal.counts),
        summary=summary,
    )


def deletable(design_id: str, store: Store) -> tuple[set[str], dict[tuple[str, str], list[float]]]:
    """The ids of a design's matrices that are the user's own, and the parameters of such points by matrix and curve."""
    ids = {matrix.id for matrix in store.matrices.of_design(design_id)}
    points: dict[tuple[str, str], list[float]] = {}
    for record in shipped().own(record for id in ids for record in store.counts.of_matrix(id)):
        points.setdefault((record.matrix, curve_id(record)), []).append(record.at)
    return {id for id in ids if not shipped().has_matrix(design_id, id)}, points


def _meant(result: Result, kind: str | None) -> tuple[str, str]:
    """The kind and the word for a result. Only a design and a study say by themselves what is to go."""
    if kind == "study" or (kind is None and hasattr(result, "trials")):
        return "study", study_name(result)
    if kind in ("matrix", "point") and (matrix := origin_of(result).matrix):
        return kind, matrix
    if kind is None and not isinstance(result, Design):
        raise InputError(f"kind must say what to delete of a {type(result).__name__}: {', '.join(KINDS)}")
    return kind or "design", identify(result)


def _select(store: Store, reference: str, kind: str | None) -> tuple[str, Selection]:
    finders: dict[str, Callable[[Store, str], Selection]] = {"design": _design, "study": _study, "matrix": _matrix}
    if kind is not None:
        return kind, finders[kind](store, reference)
    found = {}
    for each, find in finders.items():
        with suppress(NotFoundError):
            found[each] = find(store, reference)
    if not found:
        raise NotFoundError(f"no design, study or matrix has the id or name {reference[:80]!r}")
    if len(found) > 1:
        raise InputError(f"kind must say which to delete, since {reference!r} is a {' and a '.join(found)}")
    return next(iter(found.items()))


def _own_design(store: Store, reference: str) -> DesignRecord:
    with holding(reference, store) as (_, design):
        if not has_design(store, design.id):
            raise InputError(f"design {design.name} is in the catalogue alone, which cannot be changed")
        return design


def _design(store: Store, reference: str) -> Selection:
    return Selection(designs=[_own_design(store, reference).id])


def _study(store: Store, name: str) -> Selection:
    """A study that never started is only a job."""
    job = next((job for job in store.jobs.find(["study"])[0] if job.request["name"] == name), None)
    if job is None:
        store.studies.get(name)
    return Selection(study=name, job=job.id if job else None)


def _matrix(store: Store, prefix: str) -> Selection:
    found = store.matrices.ids_from(prefix) if len(prefix) >= _SHORTEST_PREFIX else []
    if not found:
        raise NotFoundError(f"no matrix in the database has the id {prefix[:80]!r}")
    if len(found) > 1:
        raise InputError(f"matrix id must match one matrix, but {prefix!r} matches {_some(found)}")
    return Selection(matrices=found)


def _points(store: Store, reference: str, at: Points, length: int | None, curve: str | None) -> list[CountRecord]:
    """A matrix's counts at these parameters; for a design, those of its matrices on its own channel."""
    points = parse_points(at, "at", None) if isinstance(at, str) else [at] if isinstance(at, int | float) else at
    try:
        records = store.counts.of_matrix(_matrix(store, reference).matrices[0])
    except NotFoundError:
        design = _own_design(store, reference)
        matrices = {each.id for each in store.matrices.of_design(design.id) if length in (None, each.length)}
        records = [each for id in sorted(matrices) for each in store.counts.of_matrix(id)]
        records = [each for each in records if curve or each.channel == design.channel]
    records = [each for each in records if curve in (None, curve_id(each))]
    stored = sorted({each.at for each in records})
    for point in (point for point in points if point not in stored):
        there = f"; there are points at {_some([f'{each:g}' for each in stored])}" if stored else ""
        raise NotFoundError(f"{reference[:80]!r} has no such simulated point at {point:g}{there}")
    return [each for each in records if each.at in points]


def _distinct_points(counts: list[CountRecord]) -> set[tuple[str, str, float]]:
    return {(record.matrix, curve_id(record), record.at) for record in counts}


def _some(words: list[str]) -> str:
    return ", ".join(words[:_MOST_SHOWN]) + (f" and {len(words) - _MOST_SHOWN} more" * (len(words) > _MOST_SHOWN))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _design_text(design: DesignRecord) -> str:
    """Of a copy of a catalogue design, it lists what the user has added."""
    original = shipped().catalogue.designs.get(design.id) if catalogue_name(design.id) else None
    names = [name for name in (design.name, *design.other_names) if name and name != catalogue_name(design.id)]
    tags = [tag for tag in design.tags if not (original and tag in original.tags)]
    parts = [f"the name {name!r}" for name in names] + [f"the tag {tag!r}" for tag in tags]
    parts += ["its notes"] * bool(design.notes)
    if original:
        added = ", ".join(["any thresholds added to it", *parts])
        return f"the copy of the catalogue's design {original.name}, with {added}; the catalogue's own stays"
    return f"design {design.id}, with {', '.join(['its thresholds', *parts])}"


def _summary(selection: Selection, trials: int, removal: Removal) -> list[str]:
    lines: list[str] = []
    if selection.study is None:
        lines += map(_design_text, removal.designs)
    else:
        lines.append(f"study {selection.study!r}, with its {_counted(trials, 'trial')}")
        lines.append(
            f"{_counted(len(removal.designs), 'design')} that it alone found "
            "(its winner stays, as does any design with a name, a tag, notes or a matrix)"
        )
    lines += [f"the winner of study {name!r}, which can find it again by resuming" for name in removal.won]
    for id, matrix in removal.matrices.items():
        owners = f", from each of the designs {_some(matrix.designs)}" * (len(matrix.designs) > 1)
        lines.append(f"matrix {id}, of length {matrix.length:,}{owners}")
        lines += [f"the matrix that study {name!r} validated" for name in matrix.studies if name not in removal.won]
    if points := _distinct_points(removal.counts):
        where = _some([f"{at:g}" for at in sorted({at for *_, at in points})])
        frames = sum(record.frames for record in removal.counts)
        lines.append(f"{_counted(len(points), 'simulated point')} (at {where}), from {_counted(frames, 'frame')}")
    return lines
