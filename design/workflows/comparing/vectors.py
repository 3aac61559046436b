"""`vectors`: a code's tables and seeded frames, against which to test a decoder of one's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from design.algebra.field import make_field
from design.channels.law import Law
from design.channels.registry import ChannelLike
from design.codes.construction.encoder import Encoder
from design.codes.construction.positions import message_positions, systematic_encoder
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.min_sum.rule import MinSum
from design.codes.decoding.spec import MAX_ITERATIONS
from design.formats import memory_files
from design.formats.memory_files import hex_rows
from design.formats.request import Reading
from design.measurement.simulator import Simulator
from design.measurement.sweep import first_step
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import derive_seed
from design.text.output import check_folder, check_writable, write_file, write_folder
from design.text.settings import SettingError, setting
from design.text.showing import Result
from design.workflows.blame import blaming
from design.workflows.channel_settings import ChannelSettings, stated_settings
from design.workflows.comparing.contest import CodeSettings, found_codes, matrix_of, size_of, with_one_code
from design.workflows.comparing.finding import CodeLike, Finder
from design.workflows.decoder_settings import SimulationOptions
from design.workflows.designs.database import Database
from search_spaces.arrays import Integers

MOST_VALUES = 20_000_000
_USUAL_BITS = 6
_FAILING_SHARE = 4
_PARTS = 4
_MOST_DENOMINATOR = 10_000


class VectorSettings(CodeSettings, ChannelSettings):
    code: Any = setting("Code", default=..., typed_as="FILE|ID")
    """A file, a design, a stored matrix or a base matrix."""
    at: float | str | None = setting("Operating point", usual="just past the waterfall's middle")
    """The channel's parameter for all but the last quarter of the frames, which are at the capacity limit."""
    frames: int = setting("Frames", default=32, ge=1, le=10_000)
    """The number of frames."""
    iterations: int = setting("Most decoder iterations", default=10, ge=1, le=MAX_ITERATIONS)
    """The most iterations of the decoder."""


@dataclass(frozen=True, repr=False)
class Vectors(Result):
    """`files` has the text of each file by its name. Of the `frames`, so many have `failed`."""

    _HEADLINE = ("matrix", "frames", "failed")

    matrix: str
    channel: dict[str, Any]
    at: float
    decoder: str
    schedule: str
    iterations: int
    frames: int
    failed: int
    files: dict[str, str] = field(repr=False)


def settle_vectors(given: VectorSettings, finder: Finder, most_values: int = MOST_VALUES) -> VectorSettings:
    """The result names no file and no design. All that can be refused is refused here."""
    if given.decoder == "sum-product":
        raise SettingError("decoder", "decoder must be min-sum, since only fixed point can be matched to the bit")
    given = given.model_copy(update={"message_bits": given.message_bits or _USUAL_BITS})
    _whole_numbers(given.decoder_spec.min_sum)
    with blaming("code"):
        found, p, channel = found_codes([given.code], given, finder)
    channel.refuse_fading("for test vectors", "they take one channel, such as fixed gains h")
    q = p ** (digits := found[0].rival.digits)
    if given.frames > (most := most_values // (size_of(found, given).length // digits * (1 if q == 2 else q))):
        raise SettingError("frames", f"frames must be at most {most:,} for a code of this size, not {given.frames:,}")
    return with_one_code(given, found[0], p, channel, given.at)


def _whole_numbers(rule: MinSum | None) -> dict[str, int]:
    assert rule and rule.message_bits and rule.sum_bits
    scale = Fraction(rule.scale).limit_denominator(_MOST_DENOMINATOR)
    if abs(scale - rule.scale) > 1e-15:
        raise SettingError("scale", f"scale must have at most four decimals, or be a small fraction, not {rule.scale}")
    return {
        "MESSAGE_BITS": rule.message_bits,
        "SUM_BITS": rule.sum_bits,
        "OFFSET": int(rule.arithmetic.offset),
        "SCALE_NUMERATOR": scale.numerator,
        "SCALE_DENOMINATOR": scale.denominator,
    }


def _heard(decoder: Decoder, law: Law, words: Integers, generator: np.random.Generator) -> Integers:
    """The decoder's inputs. A law describes the zero word, so its likelihoods are moved on by each symbol."""
    field, logs, digits = make_field(law.p), law.log_likelihoods(_PARTS), decoder.matrix.to_digits(words)
    rows = generator.choice(len(logs), digits.shape, p=np.repeat(law.probabilities / _PARTS, _PARTS))
    inputs = decoder.symbol_inputs(logs[rows[..., None], field.sums[field.negative(digits)]]).astype(np.int64)
    inputs[:, decoder.matrix.punctured] = 0
    return inputs


def _frames(
    decoder: Decoder, encoder: Encoder, laws: tuple[Law, Law], settings: VectorSettings
) -> tuple[Integers, Integers, Integers]:
    """Messages, codewords and inputs. The last quarter meet the second law."""
    generator = np.random.default_rng(derive_seed(settings.seed, "vectors"))
    messages = generator.integers(decoder.matrix.q, size=(settings.frames, encoder.dimension))
    words = encoder.encode(messages)
    parts = np.split(words, [settings.frames - settings.frames // _FAILING_SHARE])
    return messages, words, np.vstack([_heard(decoder, *each, generator) for each in zip(laws, parts, strict=True)])


def run_vectors(settings: VectorSettings, db: Database, progress: Progress) -> Vectors:
    found, p, channel = found_codes([settings.code], settings, Finder(db))
    matrix, spec = matrix_of(found[0].rival, p, size_of(found, settings), settings, progress), settings.decoder_spec
    decoder, encoder, numbers = spec.build(matrix), systematic_encoder(matrix), _whole_numbers(spec.min_sum)
    simulator = Simulator(decoder=decoder, channel=channel, seed=settings.seed, pool=Pool(1), progress=progress)
    axis = simulator.axis
    at = settings.at
    at = axis.round_parameter((first_step(simulator) + 1) * axis.deviation) if at is None else float(at)
    messages, codewords, inputs = _frames(decoder, encoder, (axis.channel.law(p, at), axis.law(0)), settings)
    decoded, whole = decoder.decode_inputs(inputs), np.zeros((settings.frames, matrix.length, inputs.shape[2]), int)
    whole[:, matrix.unshortened] = inputs
    files = {
        "messages.hex": hex_rows(messages),
        "codewords.hex": hex_rows(matrix.restored(codewords)),
        "inputs.hex": hex_rows(whole.reshape(settings.frames, -1), settings.message_bits),
        "words.hex": hex_rows(matrix.restored(decoded.words)),
        "outcomes.hex": hex_rows(np.column_stack((decoded.iterations, decoded.converged))),
    }
    numbers |= {"ITERATIONS": spec.iterations, "LAYERED": int(spec.is_layered), "FRAMES": settings.frames}
    for tables, sizes in (
        memory_files.encoder_files(matrix, encoder),
        memory_files.matrix_files(matrix, message_positions(matrix)),
    ):
        files, numbers = tables | files, sizes | numbers
    files |= memory_files.headers(numbers, f"Matrix {matrix.digest}, decoder {spec.name}")
    failed = int((decoded.words != codewords)[:, decoder.judged].any(axis=1).sum())
    facts = (axis.channel.spec(), at, spec.name, spec.schedule, spec.iterations)
    return Vectors(matrix.digest, *facts, settings.frames, failed, files)


def vectors(
    code: CodeLike,
    output: str | Path | None = None,
    *,
    at: float | str | None = None,
    frames: int | None = None,
    length: int | None = None,
    k: int | None = None,
    p: int | None = None,
    channel: ChannelLike = None,
    iterations: int | None = None,
    schedule: str | None = None,
    seed: int | None = None,
    force: bool = False,
    puncture: Sequence[int] | None = None,
    read_as: str | None = None,
    circulant: int | None = None,
    transpose: bool | None = None,
    scale_from: int | None = None,
    q: int | None = None,
    exponents: bool | None = None,
    polynomial: int | str | None = None,
    db: Database = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> Vectors:
    """Make test vectors for a fixed-point min-sum decoder: a code's tables, its encoder, and decoded frames.

    Args:
        code: A file, a `ParityCheckMatrix`, a design or a stored matrix's id. A base matrix is lifted first.
        output: The folder to write the files to, or a ZIP file, if any.
        at: The channel's parameter. The last quarter of the frames are at the capacity limit, so that they fail.
            Default: just past the middle of the waterfall.
        frames: Their number. Default: 32.
        iterations: The most iterations of the decoder. Default: 10.
        message_bits: The width of messages and channel values. Default: 6.

    Example:
        >>> import zpdesign
        >>> result = zpdesign.vectors("best-binary-576", frames=8)
        >>> len(result.files["inputs.hex"].splitlines()), result.failed >= 2
        (8, True)
    """
    given = {key: value for key, value in locals().items() if key in VectorSettings.model_fields} | options
    settings = VectorSettings.parse(stated_settings(given, progress.note))
    is_archive = str(output).lower().endswith(".zip")
    if output is not None:
        (check_writable if is_archive else check_folder)(output, force=force)
    reading = Reading(
        None, read_as, circulant, transpose, puncture, scale_from=scale_from, exponents=exponents, polynomial=polynomial
    )
    result = run_vectors(settle_vectors(settings, Finder(db, reading, progress=progress)), db, progress)
    if output is not None and is_archive:
        write_file(output, memory_files.archive(result.files), force=force)
    elif output is not None:
        write_folder(output, result.files, force=force)
    return result
