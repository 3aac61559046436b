"""Which field, rate and design to use on a channel at one SNR."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.converter import Converted, usable_levels
from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.channels.kinds.wyner import Wyner
from design.channels.law import Law
from design.channels.registry import ChannelLike, as_channel
from design.codes.analysis.bounds import capacity_deviation, normal_error_rate
from design.codes.decoding.spec import DEFAULT_ITERATIONS, USUAL_DECODER, DecoderSpec
from design.codes.sizes import DEFAULT_TARGET
from design.measurement.axis import WATERFALL_SLOPE, quantile
from design.measurement.throughput import channel_figures
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress, watching
from design.workflows.channel_settings import with_options
from design.workflows.channels import checked_point, field_for
from design.workflows.decoder_settings import SimulationOptions, take_decoder
from design.workflows.designs.database import Database
from design.workflows.designs.views import Design
from design.workflows.study.settle.settings import GoalSettings
from design.workflows.system.advice import (
    LARGEST_PLAIN_FIELD,
    NEARLY_AS_GOOD,
    STUDY_GAP,
    STUDY_RATES,
    WORTH_A_STUDY,
    Choice,
    Recommendation,
    choice_of,
    command_line,
    keep,
    room_of,
)
from design.workflows.system.fading_advice import LEAST_TARGET, USUAL_LENGTH, FadingAdviser
from design.workflows.system.known_designs import (
    certified_on,
    closest_first,
    has_low_floor,
    judged_on,
    known_designs,
    least_capacity,
    plain_designs,
    stored_mothers,
)
from design.workflows.system.short_codes import Requirement
from design.workflows.system.wyner_rates import check_backhaul
from design.workflows.wording import flags
from results_db.records import MatrixRecord
from search_spaces.arguments import check_numbers
from search_spaces.errors import InputError
from search_spaces.field import PRIMES

MAX_MARGIN = 20
_JUDGED = 2  # designs of each p, rate, kind of floor and method


def _pick(
    designs: list[Design], channel: Channel, at: float, margin: float, pool: Pool, progress: Progress
) -> Design | None:
    """The design with the most room, if that is enough. An estimate that leads is certified, and must lead again."""
    judged = pool.map(judged_on, [(design, channel) for design in designs])
    while judged := sorted(
        (each for each in judged if room_of(each, at) >= margin), key=lambda each: -room_of(each, at)
    ):
        if judged[0].certified:
            return judged[0]
        watch = watching(progress, "certifying", detail=f"{judged[0].name or judged[0].id} by density evolution")
        judged[0] = certified_on(judged[0], channel, pool, watch)
    return None


def _shortlist(designs: list[Design], low_floor: bool, capacity: float) -> list[Design]:
    """Of those that may decode with this capacity, the best certified and the best estimated."""
    hopeful = [each for each in designs if has_low_floor(each) == low_floor and least_capacity(each) < capacity]
    certified, estimated = ([each for each in hopeful if each.certified == wanted] for wanted in (True, False))
    return certified[:_JUDGED] + estimated[:_JUDGED]


def _by_threshold(
    designs: list[Design], channel: Channel, at: float, margin: float, capacity: float, pool: Pool, progress: Progress
) -> tuple[Design, bool] | None:
    """The pick, and whether it has a low floor."""
    for low_floor in (True, False):
        if design := _pick(_shortlist(designs, low_floor, capacity), channel, at, margin, pool, progress):
            return design, low_floor
    return None


def _possible_rates(law: Law, length: int, target: float) -> list[Fraction]:
    """Those at which the best possible code of this length would reach the target."""
    return [rate for rate in STUDY_RATES if normal_error_rate(law, length, code_bits(law.p, rate)) <= target]


def _members(
    groups: dict[tuple[int, Fraction], list[Design]], length: int, db: Database
) -> dict[tuple[int, Fraction], list[tuple[Design, MatrixRecord]]]:
    """The nested codes that have this length, by p and the member's rate. All nested ones leave the `groups`."""
    members = defaultdict(list)
    for design, mother in list(stored_mothers(itertools.chain(*groups.values()), db)):
        groups[design.p, design.rate].remove(design)
        if mother.settings["lengths"][0] <= length <= mother.length:
            members[design.p, Fraction(mother.settings["k"], length)].append((design, mother))
    return members


def _study(
    capacities: dict[int, float], gaps: dict[int, float], backhaul: float, to_beat: float
) -> dict[str, Any] | None:
    options = [
        {"p": p, "rate": rate, "bits": code_bits(p, rate), "capacity": capacity}
        for p, capacity in capacities.items()
        for rate in reversed(STUDY_RATES)
        if to_beat * WORTH_A_STUDY < code_bits(p, rate) <= min(capacity - gaps[p], backhaul)
    ]
    bits = [code_bits(option["p"], option["rate"]) for option in options]  # type: ignore[arg-type]
    return next((o for o, each in zip(options, bits, strict=True) if each >= NEARLY_AS_GOOD * max(bits)), None)


def _primes(channel: Converted, p: int | Sequence[int] | None, adc_bits: float | None) -> list[int]:
    if adc_bits is not None and not 1 <= adc_bits <= 32:
        raise InputError(f"adc-bits must be from 1 to 32, not {adc_bits:g}")
    levels, most = channel.levels, 2 ** (adc_bits or math.inf)
    if levels and float(levels) > most:
        raise InputError(f"levels must be at most 2^adc-bits = {most:g}, not {levels}")
    fitting = [each for each in PRIMES if not isinstance(levels, int) or levels % each == 0]
    primes = sorted({field_for(channel, each) for each in (fitting if p is None else [p] if isinstance(p, int) else p)})
    if not (allowed := [each for each in primes if each <= most]):
        raise InputError(
            f"p must have a prime of at most 2^adc-bits = {most:g} levels that suits the converter, not {primes}"
        )
    return allowed


def _relay(channel: Converted, p: int, adc_bits: float | None, at: float) -> Converted:
    """The channel with the levels that give this field the most capacity, unless it has its own."""
    choices = map(channel.with_levels, usable_levels(p, adc_bits)) if adc_bits and not channel.levels else [channel]
    return max(choices, key=lambda each: channel_figures(each, p, at, bits=0)["capacity"]).for_code(p, 1)


def checked_question(
    at: float | str,
    channel: ChannelLike,
    p: int | Sequence[int] | None,
    adc_bits: float | None,
    margin: float,
    length: int | None,
    target_fer: float | None,
    decoder: DecoderSpec,
) -> tuple[Qcof | Wyner | Fading, list[int], float]:
    """The channel, the primes to choose from, and the SNR."""
    model = as_channel(channel)
    if not isinstance(model, Qcof | Wyner | Fading):
        raise InputError(f"channel must be qcof, fading or wyner, which have a relay, not {model.kind}")
    check_numbers(margin=margin, adc_bits=0 if adc_bits is None else adc_bits)
    if not 0 <= margin <= MAX_MARGIN:
        raise InputError(f"margin must be from 0 to {MAX_MARGIN} dB, not {margin:g}")
    if model.fades and target_fer and target_fer < LEAST_TARGET:
        raise InputError(f"target-fer must be at least {LEAST_TARGET:g} with fading, not {target_fer:g}")
    length = length or (USUAL_LENGTH if model.fades else None)
    if target_fer and not length:
        raise InputError("target-fer needs a length")
    if decoder != USUAL_DECODER and not length:
        raise InputError("length must be given with a decoder, since thresholds are those of a patient sum-product")
    primes = _primes(model, p, adc_bits)
    return model, primes, checked_point(model, primes[0], at)


def recommend(
    at: float | str,
    *,
    channel: ChannelLike = None,
    p: int | Sequence[int] | None = None,
    adc_bits: float | None = None,
    backhaul: float | None = None,
    margin: float = 0.0,
    length: int | None = None,
    target_fer: float | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> Recommendation:
    """Choose the stored or catalogue design that carries the most bits a symbol on a relay's channel at one SNR.

    At one p and rate, a design with a low error floor comes before one with a better threshold. The figures are
    always certified by density evolution on this channel. With a `length`, plain repeat-accumulate and regular codes
    compete too, and one that is chosen is added to the database. So do the nested codes' members of that length.

    Under fading the choice is by the throughput of frames of at most that `length`, or else 1,000. A whole nested code
    competes too, with incremental redundancy. A `target_fer` is then the most frames that may be lost.

    Args:
        at: The SNR in dB.
        channel: qcof, fading or wyner, by name or as a dict. Default: qcof.
        p: The primes to choose from. Default: all that suit the converter.
        adc_bits: The converter's bits. Unless `levels` are given, each p gets the best that these allow.
        margin: The design must also decode at every SNR down to this many dB below `at`.
        length: If given, a matrix of this many sent symbols must reach `target_fer` in a fresh simulation.
        target_fer: The frame error rate to reach at that length. Default: 1e-4, and any under fading.

    Example:
        >>> import zpdesign
        >>> advice = zpdesign.recommend(25, p=7)
        >>> str(advice.best.design.rate), advice.best.margin_db > 0
        ('1/2', True)
    """
    decoder = take_decoder(options, schedule, iterations)
    model, primes, at = checked_question(
        at, with_options(channel, options, progress.note), p, adc_bits, margin, length, target_fer, decoder
    )
    goal = GoalSettings.parse({"length": length, "target_fer": target_fer})
    length, target = goal.length, goal.target_fer or DEFAULT_TARGET
    most, pool = math.inf if backhaul is None else check_backhaul(backhaul), Pool(jobs)
    groups = known_designs(primes, db)
    plain_fields = [each for each in primes if each <= LARGEST_PLAIN_FIELD or p is not None or len(primes) == 1]
    if isinstance(model, Fading):
        fields = sorted({*plain_fields, *(key[0] for key in groups)})
        faded: dict[int, Any] = {each: _relay(model, each, adc_bits, at) for each in fields}
        limits = (length or USUAL_LENGTH, goal.target_fer, most)
        return FadingAdviser(model, faded, at, margin, *limits, decoder, db, pool, progress).advise(
            groups, plain_fields
        )
    relays = {each: _relay(model, each, adc_bits, at) for each in primes}
    snrs = np.linspace(max(at - margin, model.span(primes[0])[0]), at, 1 + min(math.ceil(4 * margin), 8)).tolist()
    worst, capacities, gaps = {}, {}, {}
    for each, relay in relays.items():
        progress.step("capacities", detail=f"p = {each}")
        capacities[each], worst[each] = min((relay.capacity(each, snr), snr) for snr in snrs)
        gaps[each] = STUDY_GAP * math.log2(each)
        if length:
            gaps[each] += quantile(target) * capacity_deviation(relay.law(each, worst[each]), length) / WATERFALL_SLOPE
    plain = {
        (each, rate)
        for each in plain_fields
        if length
        for rate in _possible_rates(relays[each].law(each, worst[each]), length, target)
    }
    members = _members(groups, length, db) if length else {}
    chosen: list[Choice] = []
    for key in sorted(groups.keys() | plain | members.keys(), key=lambda key: (-code_bits(*key), key)):
        if len(chosen) == 2 or code_bits(*key) > most:
            continue
        progress.step("EXIT", detail=f"p = {key[0]}, rate {key[1]}")
        relay = relays[key[0]]
        designs = closest_first(groups.get(key, []), relay)
        if length is None:
            if picked := _by_threshold(designs, relay, at, margin, capacities[key[0]], pool, progress):
                chosen.append(choice_of(*picked, relay, at, db))
            continue
        requirement = Requirement(relay, worst[key[0]], length, target, decoder, db, pool, progress)
        is_possible = normal_error_rate(relay.law(key[0], worst[key[0]]), length, code_bits(*key)) <= target
        mothers = members.get(key, []) if is_possible else []
        tried = requirement.best(designs, plain_designs(*key, relay) if key in plain else [], mothers)
        if tried and (design := _pick([tried.design], relay, at, margin, pool, progress)):
            is_new = tried.design.threshold is None
            if is_new:
                keep(design, db, progress)
            choice = choice_of(design, has_low_floor(design if is_new else tried.design), relay, at, db, tried)
            room, interval = requirement.margin(tried, at) or (margin, None)
            chosen.append(replace(choice, margin_db=room, margin_interval=interval))
    best, runner_up = [*chosen, None, None][:2]
    if study := _study(capacities, gaps, most, best.bits if best else 0):
        aim = ["--length", length, "--target-fer", f"{target:g}", *flags(decoder.keywords())] if length else []
        relay = relays[study["p"]]
        study["levels"] = relay.levels or study["p"]
        study["command"] = command_line(["optimize", "--p", study["p"], "--rate", study["rate"], *aim], relay, db)
    return Recommendation(
        model.spec(), at, best, runner_up, study, length, target if length else None, decoder.keywords()
    )
