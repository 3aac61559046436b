"""What `recommend` answers, and the commands that follow it up."""

import math
import shlex
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.converter import Converted, Levels
from design.channels.registry import as_channel
from design.codes.construction.encoder import dimension
from design.codes.decoding.spec import USUAL_DECODER
from design.measurement.points import Point
from design.measurement.throughput import channel_figures
from design.runtime.progress import Progress
from design.text.showing import Result
from design.workflows.designs.database import Database
from design.workflows.designs.keeping import kept
from design.workflows.designs.references import remember
from design.workflows.designs.views import Design
from design.workflows.system.short_codes import SimulatedDesign
from design.workflows.wording import flags
from search_spaces.errors import ZpdesignError

STUDY_RATES = sorted({Fraction(k, n) for n in range(2, 11) for k in range(1, n)})
STUDY_GAP = 0.022  # of log2 p: how far from capacity a study with the default floor limit tends to end
LARGEST_PLAIN_FIELD = 17  # unless asked for: larger fields are slow, and beyond what the model was fitted to
WORTH_A_STUDY = 1.02
NEARLY_AS_GOOD = 0.95  # a smaller field decodes faster, so it wins with this share of the bits


@dataclass(frozen=True, repr=False)
class Choice(Result):
    """`design` has certified figures on the channel asked about, and decodes from `margin_db` below the SNR.

    With a length, `error_rate` is that of its matrix of `length` sent symbols, at the worst SNR within the margin.
    `margin_db` is then how far the SNR can fall before that matrix misses the target, by simulation, with the 95%
    `margin_interval`. That is None if the curve was not found to cross, and the margin is then the one asked for.
    `matrix` is that matrix's id if it is stored. `levels` are those of the relay's converter.

    The code has this `rate`, and carries so many `bits` a symbol. Those are not the design's if it is a member of a
    nested code. The design then is that of its `mother`, which is the id of a stored matrix.

    Under fading, `error_rate` is a `ThroughputPoint` at the SNR less the margin that was asked for, and `capacity` is
    the mean there. A whole nested code has its `lengths`, and the rate and the bits of the longest.
    """

    _HEADLINE = ("design", "margin_db", "length")

    design: Design
    margin_db: float
    capacity: float
    low_floor: bool
    commands: list[str]
    length: int | None = None
    error_rate: Point | None = None
    levels: Levels | None = None
    matrix: str | None = None
    margin_interval: list[float] | None = None
    rate: Fraction = field(kw_only=True)
    bits: float = field(kw_only=True)
    mother: str | None = None
    lengths: list[int] | None = None


@dataclass(frozen=True, repr=False)
class Recommendation(Result):
    """`best` carries the most bits and `runner_up` the next most. Either is None if no design serves.

    `study`, if one is likely to do better, has its `p`, `levels`, `rate`, `bits`, `capacity` and `command`.
    `decoder_options` are the keywords with which `simulate` runs the decoder of the error rates.

    Under fading the choice is by throughput, and the `runner_up` always has one rate. A
    `study` then has its likely `throughput` too, and `nested_study` is one for a nested code, with `k` and `lengths`.
    """

    _HEADLINE = ("at", "best", "length")

    channel: dict[str, Any]
    at: float
    best: Choice | None
    runner_up: Choice | None
    study: dict[str, Any] | None
    length: int | None = None
    target_fer: float | None = None
    decoder_options: dict[str, Any] = field(default_factory=dict)
    nested_study: dict[str, Any] | None = None


def command_line(words: list[Any], channel: Channel | None, db: Database) -> str:
    """The gains or gamma select the channel. The rest is spelled out where a design's own could take its place."""
    for name, value in channel.spec().items() if channel else ():
        flag = name.replace("_", "-")
        if name == "fading":
            words.append(f"--fading={value if isinstance(value, str) else 'FILE'}")
        elif isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif not isinstance(value, str) or value != getattr(type(channel), name):
            words.append(f"--{flag}={','.join(map(str, value)) if isinstance(value, list) else value}")
    if isinstance(db, str | Path):
        words += ["--db", "URL" if "://" in str(db) else db]  # a URL may hold a password
    return shlex.join(["zpdesign", *map(str, words)])


def room_of(design: Design, at: float) -> float:
    """How far the SNR can fall before the design stops decoding."""
    if design.threshold is None or not design.decodes_at(at):
        return -math.inf
    return at - max([design.threshold, *(end for _, end in design.fails_between if end <= at)])


def choice_of(
    design: Design, low_floor: bool, channel: Converted, at: float, db: Database, tried: SimulatedDesign | None = None
) -> Choice:
    lifting: list[Any] = ["--length", tried.length] if tried else []
    exactly = [*lifting, *(["--matrix", tried.matrix[:8]] if tried and tried.matrix else [])]
    rate = Fraction(dimension(tried.lifted), tried.length) if tried and tried.is_member else design.rate
    bits = code_bits(design.p, rate)
    chain: list[Any] = ["link", design.id, f"--at={at}", *exactly]
    if channel.kind == "wyner":
        chain = ["wyner", design.id, f"--at={at}", f"--backhaul={math.ceil(bits)}", *lifting]
        chain += [f"--levels={design.p}"] if "levels" in design.channel and not channel.levels else []
    decoder, how = tried.decoder if tried else USUAL_DECODER, ["--incremental"] * bool(tried and tried.lengths)
    commands = [
        command_line(chain + how + flags(replace(decoder, judge="word").keywords()), channel, db),
        command_line(["simulate", design.id, f"--at={at}", *exactly, *how, *flags(decoder.keywords())], channel, db),
        command_line(["export", design.id, *exactly, "-o", f"{design.id}.alist"], None, db),
    ]
    capacity, levels = channel_figures(channel, design.p, at, bits)["capacity"], channel.levels or design.p
    choice = Choice(design, room_of(design, at), capacity, low_floor, commands, levels=levels, rate=rate, bits=bits)
    if tried is None:
        return choice
    remember(design, matrix=tried.matrix, length=tried.length)
    stored: dict[str, Any] = {"mother" if tried.is_member else "matrix": tried.matrix}
    return replace(choice, length=tried.length, error_rate=tried.point, lengths=list(tried.lengths) or None, **stored)


def keep(design: Design, db: Database, progress: Progress) -> None:
    """The commands name a design by its id, so it must be stored."""
    try:
        kept(design, db, progress)
    except ZpdesignError as error:
        field = ["--p", design.p, *["--q", design.q] * (design.q > design.p)]
        adding = command_line(["add", design.protograph, *field], as_channel(design.channel), None)
        progress.note(f"design {design.id} could not be stored ({error}); `{adding}` adds it to another database")
