"""What may be asked of the service. A request is checked in full before it is queued, and never names a file."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from pydantic import Field

from design.channels.branches import code_bits, limit
from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import DEFAULT_ITERATIONS
from design.codes.rare.estimation import usual_frames
from design.codes.sizes import DEFAULT_LENGTH, GIRTHS
from design.formats.request import Reading
from design.runtime.progress import Notes
from design.text.numbers import parse_columns, parse_rate
from design.text.settings import SettingError, TypedModel
from design.thresholds.result import MAX_BUDGET, PRECISION_RANGE
from design.workflows.blame import blaming
from design.workflows.channel_settings import CHANNEL_OPTIONS, ChannelSettings, table_notes
from design.workflows.channels import Points, channel_spec, check_question, checked_points, field_for
from design.workflows.comparing.finding import Finder
from design.workflows.decoder_settings import DecoderSettings
from design.workflows.designs.database import holding
from design.workflows.designs.evaluate import check_annotations, check_has_threshold, design_id
from design.workflows.designs.queries import get_design
from design.workflows.designs.sources import resolve_base
from design.workflows.designs.views import Design
from design.workflows.json_form import to_json
from design.workflows.matrices.incremental import THROUGHPUT_FRAMES, checked_members
from design.workflows.matrices.simulate import check_method
from design.workflows.matrices.wanted import Lifting, find_matrix, member_lengths
from design.workflows.study.settle.completion import complete
from design.workflows.study.settle.plan import make_plan
from design.workflows.study.settle.settings import Lengths, Primes, StudySettings
from design.workflows.system.link import checked_relay
from design.workflows.system.recommend import checked_question
from design.workflows.system.wyner_rates import check_backhaul
from results_db.rows import tag_set
from results_db.store import Store
from results_db.values import label
from search_spaces.errors import InputError

MAX_LENGTH = 100_000
MAX_POINTS = 32
MAX_FRAMES = 10**7
MAX_DRAWS = 10**6
MOST = {"trials": 10_000, "timeout": 86_400, "effort": 100, "batch": 256, "length": MAX_LENGTH, "users": 64}
"""The service's limits on a study's settings, beyond those of the command line."""
MOST_VALUES = {"p": 8, "q": 8, "rate": 8, "merged_rates": 8, "checks": 8, "h": 12, "start": 16, "rival": 24}
MOST_SHAPES = 128
"""Primes x rates x families x sizes. The server tries each before it queues a study."""

Seed = Annotated[int, Field(ge=0, le=2**53)]
Reference = Annotated[str, Field(min_length=1, max_length=100, description="An id, a prefix of one, or a name.")]
Construction = Literal["peg", "qc", "random"]
Addresses = Annotated[str, Field(pattern="^addresses:[0-9]{1,7}$")]
Labels = Literal["optimised", "random"]


class EvaluationRequest(ChannelSettings):
    """A protograph's threshold. With `store`, it is added to the designs under `name`, `tags` and `notes`."""

    base: list[list[int]] | str = Field(description='Rows, text such as "3 1; 2 1", or a stored design.')
    puncture: list[int] | str | None = Field(None, description="Columns that are not sent, counting from 1.")
    read_as: Literal["base", "matrix", "shifts"] | Addresses | None = Field(
        None, alias="as", description="What the text is."
    )
    circulant: Annotated[int, Field(ge=1, le=MAX_LENGTH)] | None = None
    transpose: bool | None = None
    scale_from: Annotated[int, Field(ge=1, le=MAX_LENGTH)] | None = None
    exponents: bool | None = None
    polynomial: int | str | None = None
    p: int | None = None
    q: int | None = Field(None, description="The order of the field, a power of p.")
    method: Literal["exit", "de"] = "exit"
    precision: Annotated[float, Field(ge=PRECISION_RANGE[0], le=PRECISION_RANGE[1])] | None = None
    iterations: Annotated[int, Field(ge=1, le=MAX_BUDGET)] | None = None
    seed: Seed = 0
    store: bool = False
    name: str | None = None
    tags: list[str] = Field([], max_length=20)
    notes: str | None = None


class MatrixRequest(TypedModel):
    """A parity-check matrix of a design. What is null matches any stored matrix, or takes its default."""

    design: Reference
    length: Annotated[int, Field(ge=2, le=MAX_LENGTH)] | None = None
    construction: Construction | None = None
    labels: Labels | None = None
    seed: Seed | None = None
    k: Annotated[int, Field(ge=1, le=MAX_LENGTH)] | None = Field(None, description="Exact information symbols.")
    lifting_size: Annotated[int, Field(ge=2, le=MAX_LENGTH)] | None = Field(None, description="The circulant size.")
    min_girth: Annotated[int, Field(ge=GIRTHS[0], le=GIRTHS[-1])] | None = None
    lengths: Lengths | None = Field(None, description="Those of a nested code's members.")

    def lifting(self, matrix: str | None = None) -> Lifting:
        return Lifting(**self.model_dump(include={*vars(Lifting())} - {"seed", "matrix"}), matrix=matrix)


class CapacityRequest(ChannelSettings):
    """A channel's capacity at each parameter in `at`, and the limit of a `rate`. Under fading, also its outage."""

    at: list[float] | float | str | None = Field(None, description='Numbers, or text such as "20:0.5:25".')
    p: int | None = None
    rate: str | float | None = Field(None, description='Such as "1/2".')
    draws: Annotated[int, Field(ge=1, le=MAX_DRAWS)] | None = Field(None, description="Of Rayleigh fading: 10,000.")
    seed: Seed = 0


class SimulationRequest(DecoderSettings, ChannelSettings, MatrixRequest):
    """Fresh frames at each parameter in `at`, or along the waterfall. The limits are for each point.

    The channel is the design's own, unless another is given.
    """

    matrix: Annotated[str, Field(min_length=1, max_length=16)] | None = Field(None, description="A stored matrix's id.")
    at: list[float] | float | str | None = Field(None, description='Numbers, or text such as "20:0.5:25".')
    rare: bool = Field(False, description="Estimate error rates too low to count, by importance sampling.")
    incremental: bool = Field(False, description="Measure a nested code's throughput. `lengths` imply it.")
    link: bool = Field(
        False, description="Send real signals through a relay, as `zpdesign link` does. None are stored."
    )
    max_frames: Annotated[int, Field(ge=1, le=MAX_FRAMES)] | None = Field(
        None, description="10,000; more with rare, and 1,000 for a throughput."
    )
    max_errors: int = Field(StopRule.max_errors, ge=1, le=MAX_FRAMES)
    iterations: int = Field(DEFAULT_ITERATIONS, ge=1, le=1000)
    schedule: Literal["layered", "flooding"] = "layered"


class RecommendationRequest(DecoderSettings, ChannelSettings):
    """Which stored or catalogue design carries the most bits on a qcof, fading or wyner channel."""

    at: float | str = Field(description="The SNR in dB.")
    p: Primes | None = Field(None, description="The primes to choose from.")
    adc_bits: float | None = Field(None, description="The converter's bits, which limit p and its levels.")
    backhaul: float | None = Field(None, description="The most bits a symbol from the relay.")
    margin: float = Field(0.0, description="The design must also decode this many dB below the SNR.")
    length: Annotated[int, Field(ge=2, le=MAX_LENGTH)] | None = Field(None, description="Choose by simulation.")
    target_fer: Annotated[float, Field(ge=1e-7, le=0.5)] | None = Field(
        None, description="At that length: 1e-4, or any."
    )
    iterations: int = Field(DEFAULT_ITERATIONS, ge=1, le=1000)
    schedule: Literal["layered", "flooding"] = "layered"


@contextmanager
def blaming_field(setting: str) -> Iterator[None]:
    """As `blaming`, in the service's words. A setting that was blamed already stays so."""
    try:
        with blaming(setting):
            yield
    except SettingError as error:
        setting, message = error.setting, str(error)
        if message.startswith("there is no file "):
            given = message.removeprefix("there is no file ").removesuffix(", and no design of that name")
            message = f"{setting} must be a matrix or a stored design (the service opens no files), not {given}"
        raise SettingError("puncture" if message.startswith("punctured") else setting, message) from None


def check_limits(settings: dict[str, Any]) -> None:
    for name, most in MOST.items():
        if (value := settings.get(name) or 0) > most:
            raise SettingError(name, f"{name} must be at most {most:,} on this service, not {value}")
    for name, most in MOST_VALUES.items():
        if (count := len(settings.get(name) or ())) > most:
            raise SettingError(name, f"{name} must have at most {most} values on this service, not {count}")


def _check_shapes(full: StudySettings) -> None:
    choices = len(full.q or full.p or ()) * len(full.rate or ()) * len(full.family or ())
    if (shapes := choices * (len(full.checks or ()) or full.max_checks or 2)) > MOST_SHAPES:
        raise InputError(
            f"primes x rates x families x sizes must be at most {MOST_SHAPES} on this service, not {shapes}"
        )


def check_study(settings: StudySettings, store: Store, typed: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting that the worker needs, with each start as a matrix. `read` says how what was `typed` was read."""
    check_limits(settings.given())
    with blaming_field("name"):
        label("name", settings.name or "automatic")
    heard = Notes()
    with blaming_field(""):
        full = complete(settings, Finder(store, files=False, progress=heard))
    check_limits(full.given())
    _check_shapes(full)
    request = full.model_dump(exclude_none=True) | {"name": make_plan(full).name}
    return request | ({"read": notes} if (notes := table_notes(typed) + heard.notes) else {})


def check_evaluation(request: EvaluationRequest, store: Store, typed: Mapping[str, Any]) -> dict[str, Any]:
    """`read` says how what was `typed` was read, where that is not plain."""
    columns, heard = request.puncture, Notes()
    if columns is not None:
        with blaming_field("puncture"):
            columns = parse_columns(columns) if isinstance(columns, str) else [column - 1 for column in columns]
    reading = Reading(**request.model_dump(include={*vars(Reading())} - {"puncture"}), puncture=columns)
    with blaming_field("base"):
        source = resolve_base(request.base, reading, db=store, files=False, progress=heard)
    protograph = source.protograph
    check_limits(request.channel_options())
    channel = as_channel(request.stated_channel(), source.channel)
    with blaming_field("p"):
        p = field_for(channel, source.p)
    if not request.store:
        check_has_threshold(channel)
    limit(channel, p, code_bits(p, protograph.rate))
    with blaming_field("tags"):
        tag_set(request.tags)
    check_annotations(design_id(protograph, p, channel), request.name, request.tags, request.notes, store)
    if not request.store and (request.name or request.tags or request.notes):
        raise SettingError("store", "store must be true where a name, tags or notes are given, not false")
    rest = request.model_dump(exclude={"base", "channel", *vars(reading), *CHANNEL_OPTIONS})
    notes = heard.notes + table_notes(typed)
    return to_json(protograph) | {"p": p, "channel": channel_spec(channel, p), "read": notes} | rest


def check_recommendation(request: RecommendationRequest) -> dict[str, Any]:
    check_limits(request.channel_options())
    if request.backhaul is not None:
        check_backhaul(request.backhaul)
    question = request.model_dump(include={"at", "p", "adc_bits", "margin", "length", "target_fer"})
    decoder = request.spec(request.schedule, request.iterations)
    channel, _, at = checked_question(channel=request.stated_channel(), decoder=decoder, **question)
    return question | decoder.keywords() | {"at": at, "backhaul": request.backhaul, "channel": channel.spec()}


def _liftable(request: MatrixRequest, store: Store) -> Design:
    design = get_design(request.design, db=store)
    decoder = request.spec(request.schedule, request.iterations) if isinstance(request, SimulationRequest) else None
    with blaming_field("lengths" if request.lengths is not None else "length"):
        lifting = request.lifting()
        check_limits({"length": 0 if request.length else lifting.sent_length(design.protograph, design.p)})
        lifting.shape(design.protograph, design.p)
        if decoder:
            lifting.check_decodable(design.protograph, design.p, decoder)
    return design


def check_matrix(request: MatrixRequest, store: Store) -> dict[str, Any]:
    return request.model_dump() | {"design": _liftable(request, store).id}


def _points(channel: Channel, p: int, at: Points | None) -> list[float] | None:
    if at is None:
        return None
    with blaming_field("at"):
        points = list(dict.fromkeys(checked_points(channel, p, at)))
        if len(points) > MAX_POINTS:
            raise InputError(f"at must have at most {MAX_POINTS} values on this service, not {len(points)}")
    return points


def check_capacity(request: CapacityRequest) -> dict[str, Any]:
    check_limits(request.channel_options())
    channel = as_channel(request.stated_channel())
    with blaming_field("p"):
        p = field_for(channel, request.p)
    with blaming_field("rate"):
        rate = None if request.rate is None else str(parse_rate(request.rate))
    with blaming_field(""):
        check_question(channel, request.at, rate, request.draws, request.seed)
    settled = {"p": p, "rate": rate, "at": _points(channel, p, request.at), "channel": channel_spec(channel, p)}
    return settled | request.model_dump(include={"draws", "seed"})


def check_simulation(request: SimulationRequest, store: Store) -> dict[str, Any]:
    """A stored matrix that matches is settled here, so that it is the one that runs and cannot be deleted before."""
    design = _liftable(request, store)
    check_limits(request.channel_options())
    channel = as_channel(request.stated_channel(), design.channel)
    with blaming_field("channel"):
        field_for(checked_relay(channel) if request.link else channel, design.p)
    at = _points(channel, design.p, request.at)
    with blaming_field("rare"):
        check_method(channel, rare=request.rare)
    if request.link and (
        request.rare or request.construction or request.labels or request.lifting_size or request.min_girth
    ):
        raise SettingError("link", "link takes a stored matrix or a length, and counts plainly")
    with holding(request.design, store) as (holder, record):
        stored = find_matrix(holder, record, request.lifting(request.matrix), request.design)
    length = stored.length if stored else request.length or DEFAULT_LENGTH
    frames = usual_frames(length) if request.rare else StopRule.max_frames
    if incremental := bool(request.incremental or request.lengths):
        if request.rare:
            raise SettingError("rare", "rare must be left out with incremental redundancy")
        with blaming_field("lengths"):
            checked_members(request.lengths or (member_lengths(stored) if stored else []))
    frames = request.max_frames or (THROUGHPUT_FRAMES if incremental or (request.link and channel.fades) else frames)
    settled: dict[str, Any] = {
        "design": design.id,
        "matrix": stored.id if stored else request.matrix,
        "seed": request.seed or 0,
    }
    settled["incremental"] = incremental
    settled["channel"] = channel_spec(channel, design.p) if request.stated_channel() else None
    return request.model_dump(exclude={*CHANNEL_OPTIONS}) | settled | {"at": at, "max_frames": frames}
