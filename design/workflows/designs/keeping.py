"""Keeping a design that is at hand, and annotating it."""

from collections.abc import Sequence
from dataclasses import fields

from design.channels.registry import as_channel
from design.runtime.progress import SILENT, Progress
from design.text.settings import listed
from design.workflows.designs.database import Database, catalogue_name, check_name, opened, owning
from design.workflows.designs.queries import get_design, is_stored
from design.workflows.designs.references import DesignLike, identify
from design.workflows.designs.views import DETAILS, Design, design_view
from results_db.records import DesignRecord, EvaluationRecord


def record_of(design: Design) -> DesignRecord:
    """Its id follows from the channel that its figures are for."""
    from design.workflows.designs.evaluate import design_id  # it loads numba, which `annotate` seldom needs

    figures = {each.name: getattr(design, each.name, None) for each in fields(EvaluationRecord)}
    figures |= {"samples": design.settings["samples"], "details": {name: getattr(design, name) for name in DETAILS}}
    evaluation = EvaluationRecord(**figures)  # type: ignore[arg-type]
    identity = design_id(design.protograph, design.p, as_channel(design.channel))
    return DesignRecord(identity, design.p, design.protograph, design.family, design.channel, evaluation)


def kept(reference: DesignLike, db: Database, progress: Progress = SILENT) -> str:
    """The word to look a design up by, after storing it if need be."""
    if is_stored(reference, db):
        return identify(reference)
    record = record_of(get_design(reference))
    with opened(db, create=True) as store:
        store.designs.add(record)
    progress.note(f"design {record.id} was not in this database, so it is added")
    return record.id


def annotate(
    reference: DesignLike,
    *,
    name: str | None = None,
    tags: Sequence[str] = (),
    remove_tags: Sequence[str] = (),
    notes: str | None = None,
    old_name: str | None = None,
    old_tags: Sequence[str] | None = None,
    old_notes: str | None = None,
    db: Database = None,
) -> Design:
    """Rename, tag or describe a design, and return it.

    Args:
        name: The new main name. Empty text clears all its names, except the catalogue's.
        tags: Tags to add.
        remove_tags: Tags to remove.
        notes: Text that replaces the notes. Empty text clears them.
        old_name: The main name as you last saw it. If someone has changed it since, nothing is saved.
        old_tags: The same for all its tags.
        old_notes: The same for its notes.

    Example:
        >>> import zpdesign
        >>> "baseline" in zpdesign.annotate("paper-ira-p7-r12", tags=["baseline"]).tags
        True
    """
    if name:
        check_name(name, get_design(reference, db=db).id, db)
    seen = {"name": old_name, "tags": None if old_tags is None else listed(old_tags), "notes": old_notes}
    with owning(kept(reference, db), db) as (store, record):
        changed = store.designs.annotate(
            record.id,
            name=name,
            add_tags=listed(tags or ()),
            remove_tags=listed(remove_tags or ()),
            notes=notes,
            seen={key: value for key, value in seen.items() if value is not None},
            lasting_name=catalogue_name(record.id),
        )
    return design_view(changed)
