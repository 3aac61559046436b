"""Evaluating a protograph, and storing it as a design."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from design.channels.channel import Channel
from design.runtime.parallel import Pool
from design.runtime.seeds import check_seed, digest
from design.thresholds.threshold import Threshold, check_settings, find_threshold
from design.version import __version__
from design.workflows.channels import ChannelLike, as_channel, field_for
from design.workflows.database import Database, opened
from design.workflows.json_form import to_json
from design.workflows.progress import SILENT, Progress
from design.workflows.sources import BaseLike, resolve_base
from design.workflows.views import DETAILS, Design, design_view
from results_db.records import DesignRecord, EvaluationRecord
from results_db.store import Store, memory_store
from search_spaces.accumulators import classify
from search_spaces.canonical import canonical
from search_spaces.errors import InputError
from search_spaces.protograph import Protograph


def design_id(protograph: Protograph, p: int, channel: Channel) -> str:
    form = canonical(protograph)
    return digest(form.base, form.punctured, p, channel.spec())[:12]


def design_record(
    protograph: Protograph,
    p: int,
    channel: Channel,
    found: Threshold,
    seed: int = 0,
    family: str | None = None,
) -> DesignRecord:
    figures, margin = to_json(found), found.stability_margin
    settings: dict[str, Any] = {
        name: figures[name] for name in ("iteration_budget", "precision", "samples", "replicates")
    }
    evaluation = EvaluationRecord(
        **{
            name: figures[name]
            for name in ("method", "threshold", "limit", "gap_db", "gap_bits", "capacity_at_threshold")
        },
        floor_risk=None if margin is None else round(1 - margin, 6),
        decoding_cost=found.iterations and found.iterations * protograph.edges_per_information_symbol,
        iteration_budget=found.iteration_budget,
        samples=found.samples,
        settings=settings,
        details={name: figures[name] for name in DETAILS},
        seed=seed if found.method == "de" else 0,
        version=__version__,
    )
    return DesignRecord(
        design_id(protograph, p, channel),
        p,
        protograph,
        family or classify(protograph),
        channel.spec(),
        evaluation,
    )


def store_design(store: Store, record: DesignRecord, study: str | None = None) -> Design:
    """Store a record, and return the stored design as this record's evaluation sees it."""
    store.designs.add(record, study)
    return design_view(store.designs.get(record.id), record.evaluation)


def resolve(
    base: BaseLike,
    p: int | None,
    channel: ChannelLike,
    puncture: Sequence[int] | None,
    db: Database,
    progress: Progress,
) -> tuple[Protograph, int, Channel]:
    """A stored design or a file brings its own field and channel, unless others are given."""
    source = resolve_base(base, puncture=puncture, p=p, db=db, progress=progress)
    model = as_channel(source.channel if channel is None else channel)
    return source.protograph, field_for(model, source.p if p is None else p), model


def threshold(
    base: BaseLike,
    *,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    method: str = "exit",
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
) -> Design:
    """A protograph's threshold by `exit` or `de`, to `precision` bits, within `iterations` if given. Stores nothing.

    `base` is rows, a `Protograph`, text, a file or a stored design. `puncture` counts columns from 0.
    """
    check_settings(method, precision, iterations)
    protograph, p, model = resolve(base, p, channel, puncture, db, progress)
    with Pool(jobs, scheduler) as pool:
        progress.step("density evolution" if method == "de" else "EXIT")
        found = find_threshold(
            protograph,
            p,
            model,
            method,
            precision=precision,
            iterations=iterations,
            seed=check_seed(seed),
            pool=pool,
        )
    if found.exit_fault:
        progress.note(
            f"EXIT came out {found.exit_fault:.4f} bit beyond capacity, so density evolution was used instead"
        )
    return design_view(design_record(protograph, p, model, found, seed))


def record_of(design: Design) -> DesignRecord:
    """The inverse of `design_view`."""
    figures: dict[str, Any] = vars(design) | {
        "samples": design.settings["samples"],
        "details": {name: getattr(design, name) for name in DETAILS},
    }
    evaluation = EvaluationRecord(**{name: figures[name] for name in EvaluationRecord.__annotations__})
    return DesignRecord(design.id, design.p, design.protograph, design.family, design.channel, evaluation)


def add(
    base: BaseLike,
    *,
    name: str | None = None,
    tags: Sequence[str] = (),
    notes: str | None = None,
    db: Database = None,
    **options: Any,
) -> Design:
    """Evaluate a protograph as `threshold` does, with the same options, and store it."""
    record = record_of(threshold(base, db=db, **options))
    labels: dict[str, Any] = {
        "name": name,
        "add_tags": [tags] if isinstance(tags, str) else tags,
        "notes": notes,
    }
    with memory_store() as rehearsal:  # so that a bad name leaves the real database untouched
        rehearsal.designs.add(record)
        rehearsal.designs.annotate(record.id, **labels)
    holder = None
    with opened(db, create=True) as store:
        with contextlib.suppress(InputError):
            holder = store.designs.get(name or "")
        if name and holder and holder.name == name and holder.id != record.id:
            raise InputError(f"name must be free, and {name!r} belongs to design {holder.id}")
        store.designs.add(record)
        return design_view(replace(store.designs.annotate(record.id, **labels), evaluation=record.evaluation))
