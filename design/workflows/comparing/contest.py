"""Measuring any codes against each other: files, designs and single matrices."""

from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field

from design.channels.channel import Channel
from design.channels.registry import as_channel
from design.codes.construction.cutting import cut
from design.codes.construction.encoder import dimension
from design.codes.decoding.spec import DEFAULT_ITERATIONS, MAX_ITERATIONS, DecoderSpec
from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import DEFAULT_LENGTH, DEFAULT_TARGET, MAX_LENGTH, Size
from design.measurement.simulator import Simulator
from design.measurement.tracing import Budget
from design.runtime.parallel import Pool
from design.runtime.progress import Progress, watching
from design.runtime.seeds import derive_seed
from design.text.settings import SettingError, listed, listed_codes, setting
from design.workflows.blame import blaming
from design.workflows.channel_settings import CHANNEL_OPTIONS, ChannelSettings
from design.workflows.channels import channel_spec, checked_point, field_for, usual_target
from design.workflows.comparing.finding import Finder, Found
from design.workflows.comparing.report import ComparisonReport
from design.workflows.comparing.rival import Rival, named_apart
from design.workflows.comparing.standings import Competitor, compare
from design.workflows.decoder_settings import DecoderSettings
from design.workflows.designs.evaluate import design_id
from design.workflows.designs.queries import MAX_COMPARED
from design.workflows.matrices.ledger import PublishedLedger
from design.workflows.matrices.stored import in_use
from design.workflows.matrices.wanted import Lifting
from results_db.store import Store

Label = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f\x7f]*$")]


class CodeSettings(DecoderSettings):
    """The size at which a user's code is taken, and its decoder."""

    p: int | None = setting("Alphabet p", usual="that of the codes")
    """The channel's alphabet, for a file or a base matrix that does not state it."""
    q: int | None = setting("Field order q", usual="that of each code, else p")
    """The field of a file or a base matrix that does not state it."""
    length: int | None = setting("Length", usual="that of the first matrix", ge=2, le=MAX_LENGTH)
    """The sent symbols. A file's matrix is cut to it, and a design is taken or lifted at it."""
    k: int | None = setting("Information symbols", usual="that of the first matrix", ge=1, le=MAX_LENGTH)
    """The exact number of information symbols."""
    iterations: int = setting("Most decoder iterations", default=DEFAULT_ITERATIONS, ge=1, le=MAX_ITERATIONS)
    """The most iterations of the decoder."""
    schedule: Literal["layered", "flooding"] = setting("Schedule", default="layered")
    """The order of the decoder's updates."""
    seed: int = setting("Seed", default=0, ge=0, lt=2**63)
    """The same seed gives the same result."""

    @property
    def decoder_spec(self) -> DecoderSpec:
        return self.spec(self.schedule, self.iterations)


Given = TypeVar("Given", bound=CodeSettings)


class MeasuringSettings(CodeSettings):
    """What `compare` and `improve` share."""

    target_fer: float = setting(
        "Frame error rate", default=DEFAULT_TARGET, usual="0.0001; 0.01 with fading", ge=1e-7, le=0.5
    )
    """The error rate at which the codes are judged."""
    effort: float = setting("Effort", default=1.0, ge=0, le=1000)
    """A factor on the work."""


class ComparisonSettings(MeasuringSettings, ChannelSettings):
    codes: Annotated[list[Any], BeforeValidator(listed_codes)] = setting(
        "Codes", default=..., typed_as="FILE|ID", min_length=1, max_length=MAX_COMPARED
    )
    """Files, designs or stored matrices. The first is judged against the others."""
    labels: Annotated[list[Label], BeforeValidator(listed)] = setting("Labels", default=[], max_length=MAX_COMPARED)
    """A name for each code, in their order."""


def found_codes(sources: list[Any], given: Any, finder: Finder) -> tuple[list[Found], int, Channel]:
    """The codes at one size, each with its matrix unless it must be lifted; their field; and their channel."""
    finder = replace(finder, reading=replace(finder.reading, p=given.p, q=given.q))
    found = [finder.find(each, given.length) for each in sources]
    primes = sorted({p for p in (given.p, *(each.p for each in found)) if p})
    if len(primes) > 1:
        raise SettingError("p", f"p must be the same for all codes, not {' and '.join(map(str, primes))}")
    channel = as_channel(given.stated_channel(), next((each.channel for each in found if each.channel), None))
    p = field_for(channel, next(iter(primes), None))
    for number, each in enumerate(found):
        if (matrix := each.rival.matrix) and each.rival.is_a_file:
            found[number] = replace(each, rival=replace(each.rival, matrix=cut(matrix, given.k, given.length)))
        elif matrix and given.k not in (None, dimension(matrix)):
            found[number] = replace(each, rival=replace(each.rival, matrix=None, lifting=None))
    return found, p, as_channel(channel_spec(channel, p))


def size_of(found: list[Found], given: CodeSettings) -> Size:
    """That which is asked for, or else that of the first file, or of the first design with a matrix."""
    rivals = sorted((each.rival for each in found), key=lambda each: (not each.is_a_file, not each.matrix))
    matrix, protograph = rivals[0].matrix, rivals[0].protograph
    length = given.length or (matrix.sent_length if matrix else DEFAULT_LENGTH)
    if given.k:
        return Size(length, given.k)
    if matrix and matrix.sent_length == length:
        return Size(length, dimension(matrix))
    assert protograph
    return Size.at_rate(length, protograph.rate)


def with_one_code(given: Given, code: Found, p: int, channel: Channel, at: float | str | None) -> Given:
    """The settings with their `code`, field and channel written out, and with `at` checked on that channel."""
    with blaming("at"):
        point = None if at is None else checked_point(channel, p, at)
    settled = {"code": code.rival.setting(), "p": p, "at": point} | dict.fromkeys(CHANNEL_OPTIONS)
    return given.model_copy(update=settled | channel.settings())


def settle_comparison(given: ComparisonSettings, finder: Finder) -> ComparisonSettings:
    """The result names no file and no design. All that can be refused is refused here."""
    decoder = given.decoder_spec
    if len(given.labels) not in (0, len(given.codes)):
        raise SettingError("labels", f"labels must name all {len(given.codes)} codes, not {len(given.labels)}")
    with blaming("codes"):
        found, p, channel = found_codes(given.codes, given, finder)
        size, codes = size_of(found, given), []
        for number, each in enumerate(found):
            if each.design and each.rival.matrix and each.rival.matrix.sent_length != size.length:
                each = finder.find(given.codes[number], size.length)
            rival = replace(each.rival, name=given.labels[number]) if given.labels else each.rival
            if rival.protograph and not rival.matrix:
                _lifting(rival, size, given).check_decodable(rival.protograph, p, decoder)
            codes.append(rival.setting())
    settled = {"codes": codes, "labels": [], "p": p} | dict.fromkeys(CHANNEL_OPTIONS) | channel.settings()
    return given.model_copy(update=settled | {"target_fer": given.given().get("target_fer", usual_target(channel))})


def _lifting(rival: Rival, size: Size, settings: CodeSettings) -> Lifting:
    """A protograph of quite another rate keeps that, unless `k` is given."""
    assert rival.protograph
    own = Size.at_rate(size.length, rival.protograph.rate)
    return Lifting.of(size if settings.k or rival.has_about(size.rate) else own, None, settings.seed)


def matrix_of(rival: Rival, p: int, size: Size, settings: CodeSettings, progress: Progress) -> ParityCheckMatrix:
    if rival.matrix:
        return rival.matrix
    progress.note(
        f"{rival.name} has no matrix of length {size.length:,}{f' with k = {settings.k:,}' if settings.k else ''}, "
        "so it gets one plain lifting, which is not repaired"
    )
    lifting = _lifting(rival, size, settings)
    return Pool(1).map(lifting.lift, [(rival.protograph, p)], watch=watching(progress, "lifting"))[0]


def run_comparison(settings: ComparisonSettings, store: Store, pool: Pool, progress: Progress) -> ComparisonReport:
    """For settled settings. The counts are stored, but none that were stored before are used."""
    found, p, channel = found_codes(settings.codes, settings, Finder(store))
    size, codes, tracers = size_of(found, settings), {}, {}
    digits = max(each.rival.digits for each in found)
    budget = Budget.usual(p**digits, size.length // digits, settings.effort).on(channel)
    seed = derive_seed(settings.seed, "comparison") % 2**31
    if (fer := budget.nearest(settings.target_fer)) != settings.target_fer:
        progress.note(f"frames this slow cannot be measured down to {settings.target_fer:g}, so {fer:g} is taken")
    for name, rival in named_apart(each.rival for each in found).items():
        matrix = matrix_of(rival, p, size, settings, progress)
        decoder, ledger = settings.decoder_spec.build(matrix), PublishedLedger(store)
        simulator = Simulator(decoder=decoder, channel=channel, seed=seed, pool=pool, ledger=ledger, progress=progress)
        codes[name] = Competitor(matrix, design_id(rival.protograph, p, channel) if rival.protograph else None)
        with in_use(store, matrix, None):
            tracers[name] = codes[name].tracer(simulator, budget, fer).trace(range(1, 7))
    return ComparisonReport(
        **vars(compare(codes, tracers)),
        p=p,
        channel=channel.spec(),
        decoder=settings.decoder_spec.name,
        schedule=settings.schedule,
        iterations=settings.iterations,
        verb="compare",
        settings=settings.model_dump(exclude_none=True),
    )
