"""Which field, rate and design to use on a channel at one SNR."""

import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.runtime.parallel import Pool
from design.workflows.candidates import has_low_floor, judged_on, known_designs, least_capacity
from design.workflows.channels import ChannelLike, as_channel, field_for
from design.workflows.database import Database
from design.workflows.progress import SILENT, Progress
from design.workflows.views import Design
from design.workflows.wyner_rates import check_backhaul
from search_spaces.errors import InputError
from search_spaces.field import PRIMES

MAX_MARGIN = 20
_JUDGED = 2  # designs of each p, rate and kind of floor
_STUDY_RATES = sorted({Fraction(k, n) for n in range(2, 11) for k in range(1, n)})
_STUDY_GAP = 0.022  # of log2 p: how far from capacity a study with the default floor limit tends to end
_WORTH_A_STUDY = 1.02
_NEARLY_AS_GOOD = 0.95  # a smaller field decodes faster, so it wins with this share of the bits


@dataclass(frozen=True)
class Choice:
    """`design` has its figures on the channel asked about. It decodes from `margin_db` below the SNR up to it."""

    design: Design
    margin_db: float
    capacity: float
    low_floor: bool
    commands: list[str]


@dataclass(frozen=True)
class Recommendation:
    """`best` carries the most bits and `runner_up` the next most. Either is None if no design serves.

    `study`, if one is likely to do better, has its `p`, `rate`, `bits`, the `capacity` there and its `command`.
    """

    channel: dict[str, Any]
    at: float
    best: Choice | None
    runner_up: Choice | None
    study: dict[str, Any] | None


def _command(words: list[Any], channel: Channel | None, db: Database) -> str:
    """The gains or gamma select the channel. The rest is spelled out where a design's own could take its place."""
    for name, value in channel.spec().items() if channel else ():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif not isinstance(value, str) or value != getattr(type(channel), name):
            words.append(f"--{flag}={','.join(map(str, value)) if isinstance(value, list) else value}")
    if isinstance(db, str | Path):
        words += ["--db", "URL" if "://" in str(db) else db]  # a URL may hold a password
    return shlex.join(["zpdesign", *map(str, words)])


def _choice(design: Design, channel: Channel, at: float, margin: float, db: Database) -> Choice | None:
    judged = judged_on(design, channel)
    if judged.threshold is None or not judged.decodes_at(at):
        return None
    room = at - max([judged.threshold, *(end for _, end in judged.fails_between if end <= at)])
    if room < margin:
        return None
    chain: list[Any] = ["link", design.id, f"--at={at}"]
    if channel.kind == "wyner":
        chain = ["wyner", design.id, f"--at={at}", f"--backhaul={math.ceil(design.bits)}"]
    commands = [
        _command(chain, channel, db),
        _command(["simulate", design.id, f"--at={at}"], channel, db),
        _command(["export", design.id, "-o", f"{design.id}.alist"], None, db),
    ]
    return Choice(judged, room, channel.capacity(design.p, at), has_low_floor(design), commands)


def _shortlists(designs: list[Design], capacity: float) -> Iterator[list[Design]]:
    """Those that may decode with this capacity: first with a low floor, then without."""
    for low in (True, False):
        yield [d for d in designs if has_low_floor(d) == low and least_capacity(d) < capacity][:_JUDGED]


def _study(capacities: dict[int, float], backhaul: float, to_beat: float) -> dict[str, Any] | None:
    options = [
        {"p": p, "rate": rate, "bits": code_bits(p, rate), "capacity": capacity}
        for p, capacity in capacities.items()
        for rate in reversed(_STUDY_RATES)
        if to_beat * _WORTH_A_STUDY < code_bits(p, rate) <= min(capacity - _STUDY_GAP * math.log2(p), backhaul)
    ]
    bits = [code_bits(option["p"], option["rate"]) for option in options]  # type: ignore[arg-type]
    return next((o for o, each in zip(options, bits, strict=True) if each >= _NEARLY_AS_GOOD * max(bits)), None)


def _primes(channel: Channel, p: int | Sequence[int] | None, adc_bits: float | None) -> list[int]:
    if adc_bits is not None and not 1 <= adc_bits <= 32:
        raise InputError(f"adc-bits must be from 1 to 32, not {adc_bits:g}")
    asked = PRIMES if p is None else [p] if isinstance(p, int) else p
    primes = sorted({field_for(channel, each) for each in asked})
    if not (allowed := [each for each in primes if each <= 2 ** (adc_bits or 8)]):
        raise InputError(f"p must have a prime of at most 2^adc-bits = {2 ** (adc_bits or 8):g} levels, not {primes}")
    return allowed


def recommend(
    at: float,
    *,
    channel: ChannelLike = None,
    p: int | Sequence[int] | None = None,
    adc_bits: float | None = None,
    backhaul: float | None = None,
    margin: float = 0.0,
    db: Database = None,
    progress: Progress = SILENT,
) -> Recommendation:
    """The stored or catalogue design with the most bits a symbol that decodes from `margin` dB below `at` up to it.

    `channel` is qcof or wyner. p is at most 2^`adc_bits`, and the bits at most `backhaul`. At one p and rate, a
    design with a low error floor comes before one with a better threshold.
    """
    model = as_channel(channel)
    if model.kind not in ("qcof", "wyner"):
        raise InputError(f"channel must be qcof or wyner, which have an SNR, not {model.kind}")
    if not 0 <= margin <= MAX_MARGIN:
        raise InputError(f"margin must be from 0 to {MAX_MARGIN} dB, not {margin:g}")
    primes, most = _primes(model, p, adc_bits), math.inf if backhaul is None else check_backhaul(backhaul)
    at = model.check_parameter(primes[0], at)
    groups = known_designs(primes, db)
    snrs = np.linspace(max(at - margin, model.span(primes[0])[0]), at, 1 + min(math.ceil(4 * margin), 8)).tolist()
    capacities = {}
    for each in primes:
        progress.step("capacities", detail=f"p = {each}")
        capacities[each] = min(model.capacity(each, snr) for snr in snrs)
    chosen: list[Choice] = []
    for key in sorted(groups, key=lambda key: -code_bits(*key)):
        if len(chosen) == 2 or code_bits(*key) > most:
            continue
        for shortlist in _shortlists(groups[key], capacities[key[0]]):
            progress.step("EXIT", detail=f"p = {key[0]}, rate {key[1]}")
            found = Pool(1).map(_choice, [(design, model, at, margin, db) for design in shortlist])
            if serving := [choice for choice in found if choice]:
                chosen.append(max(serving, key=lambda choice: choice.margin_db))
                break
    best, runner_up = [*chosen, None, None][:2]
    if study := _study(capacities, most, best.design.bits if best else 0):
        study["command"] = _command(["optimize", "--p", study["p"], "--rate", study["rate"]], model, db)
    return Recommendation(model.spec(), at, best, runner_up, study)
