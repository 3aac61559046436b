"""Evaluating a protograph, and storing it as a design."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.registry import ChannelLike, as_channel
from design.formats.request import Reading
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.runtime.seeds import check_seed, digest
from design.thresholds.result import Threshold, check_settings
from design.thresholds.threshold import find_threshold
from design.version import __version__
from design.workflows.channel_settings import ChannelOptions, with_options
from design.workflows.channels import channel_spec, field_for
from design.workflows.designs.database import Database, check_name, opened
from design.workflows.designs.sources import BaseLike, resolve_base
from design.workflows.designs.views import DETAILS, Design, design_view
from design.workflows.json_form import to_json
from results_db.records import DesignRecord, EvaluationRecord
from results_db.rows import design_name, tag_set
from results_db.values import MAX_NOTES, text
from search_spaces.accumulators import classify
from search_spaces.canonical import canonical
from search_spaces.protograph import Protograph


def design_id(protograph: Protograph, p: int, channel: Channel) -> str:
    form = canonical(protograph)
    return digest(form.base, form.punctured, p, channel_spec(channel, p), *[form.digits] * (form.digits > 1))[:12]


def design_record(
    protograph: Protograph, p: int, channel: Channel, found: Threshold, seed: int = 0, family: str | None = None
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
    identity, spec = design_id(protograph, p, channel), channel_spec(channel, p)
    return DesignRecord(identity, p, protograph, family or classify(protograph), spec, evaluation)


def resolve(
    base: BaseLike, reading: Reading, channel: ChannelLike, db: Database, progress: Progress
) -> tuple[Protograph, int, Channel]:
    """A stored design or a file brings its own field and channel, unless others are given."""
    source = resolve_base(base, reading, db=db, progress=progress)
    model = as_channel(channel, source.channel)
    p = field_for(model, source.p)
    return source.protograph, p, model.for_code(p, code_bits(p, source.protograph.rate))


def check_has_threshold(channel: Channel) -> None:
    channel.refuse_fading(
        "for a threshold, since none exists when the gains change",
        "`capacity` gives the outage, and `simulate` the error rate",
    )


def threshold(
    base: BaseLike,
    *,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    method: str = "exit",
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Design:
    """The noisiest channel on which very long codes from a base matrix decode, as a `Design`. Nothing is stored.

    Args:
        precision: The half-width of density evolution's interval, in bits.
        iterations: Count only decoding that ends within this many flooding iterations.

    Example:
        >>> import zpdesign
        >>> found = zpdesign.threshold([[4, 2]], p=7, channel="gaussian")
        >>> found.rate, found.threshold > found.limit
        (Fraction(1, 2), True)
    """
    check_settings(method, precision, iterations)
    channel = with_options(channel, options, progress.note)
    reading = Reading.of(locals())
    protograph, p, model = resolve(base, reading, channel, db, progress)
    check_has_threshold(model)
    return design_view(_evaluate(protograph, p, model, progress, method, precision, iterations, seed, jobs, scheduler))


def _evaluate(
    protograph: Protograph,
    p: int,
    channel: Channel,
    progress: Progress,
    method: str,
    precision: float | None,
    iterations: int | None,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
) -> DesignRecord:
    with Pool(jobs, scheduler, progress.note) as pool:
        watch = watching(progress, "density evolution" if method == "de" else "EXIT")
        options: dict[str, Any] = {"precision": precision, "iterations": iterations, "seed": check_seed(seed)}
        found = find_threshold(protograph, p, channel, method, **options, pool=pool, watch=watch)
    if found.exit_fault:
        progress.note(
            f"EXIT came out {found.exit_fault:.4f} bit beyond capacity, so density evolution was used instead"
        )
    elif found.exit_correction and abs(found.exit_correction) > (found.uncertainty_bits or 0):
        progress.note(f"a quick density evolution corrected EXIT's figure by {found.exit_correction:+.3f} bit")
    return design_record(protograph, p, channel, found, seed)


def check_annotations(identity: str, name: str | None, tags: Sequence[str], notes: str | None, db: Database) -> None:
    tag_set(tags)
    text("notes", notes or "", MAX_NOTES)
    if name:
        check_name(design_name(name), identity, db)


def add(
    base: BaseLike,
    *,
    name: str | None = None,
    tags: Sequence[str] = (),
    notes: str | None = None,
    p: int | None = None,
    channel: ChannelLike = None,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    method: str = "exit",
    precision: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
    **options: Unpack[ChannelOptions],
) -> Design:
    """Evaluate a base matrix as `threshold` does, and store it as a design.

    A design that is stored already keeps its names, tags and notes, and gains the new ones.

    Args:
        precision: The half-width of density evolution's interval, in bits.
        iterations: Count only decoding that ends within this many flooding iterations.

    Example:
        >>> import zpdesign
        >>> stored = zpdesign.add([[4, 2]], p=7, channel="gaussian", name="mine")
        >>> zpdesign.show("mine").id == stored.id
        True
    """
    channel = with_options(channel, options, progress.note)
    reading = Reading.of(locals())
    protograph, p, model = resolve(base, reading, channel, db, progress)
    tags = (tags,) if isinstance(tags, str) else tuple(tags)
    check_annotations(design_id(protograph, p, model), name, tags, notes, db)
    record = _evaluate(protograph, p, model, progress, method, precision, iterations, seed, jobs, scheduler)
    with opened(db, create=True) as store:
        store.designs.add(replace(record, name=name, tags=tags, notes=notes or ""))
        stored = store.designs.get(record.id)
    if name and stored.name != name:
        progress.note(f"this design was stored before, as {stored.name!r}; {name!r} is now another name for it")
    return design_view(stored, record.evaluation)
