"""The Wyner uplink: its rates, and with a design its error rates."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from design.channels.branches import code_bits
from design.channels.kinds.wyner import DEFAULT_USERS, Wyner
from design.codes.decoding.simulation import StopRule
from design.codes.decoding.spec import DEFAULT_ITERATIONS
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import check_seed
from design.system.chain import Uplink
from design.text.points import MAX_POINTS
from design.text.showing import Result
from design.workflows.channel_settings import parse_levels
from design.workflows.channels import Points, checked_points, field_for
from design.workflows.comparing.verdict import NEAR_RATE
from design.workflows.decoder_settings import RuleOptions, rule_alone
from design.workflows.designs.database import Database
from design.workflows.designs.queries import get_design
from design.workflows.designs.references import DesignLike
from design.workflows.designs.views import Design
from design.workflows.matrices.transmission import finished_so_far, make_codec, usual_snr, wanted_code
from design.workflows.matrices.wanted import Lifting
from design.workflows.system.wyner_errors import UplinkCounts, UplinkPoint
from design.workflows.system.wyner_rates import PAPER_BACKHAUL, PAPER_SNR, WynerRates, check_backhaul, wyner_rates
from search_spaces.errors import InputError

DEFAULT_GAMMAS = tuple(tenths / 10 for tenths in range(11))
DEFAULT_FRAMES = 1000


@dataclass(frozen=True, repr=False)
class WynerResult(Result):
    """`points` has the rates at each gamma and SNR. With a design, `simulated` has the error rates there.

    `code` then has the `design`, `matrix`, `sent` and `k` symbols, `power_allocation`, decoder settings and `seed`.
    """

    p: int
    users: int
    backhaul: float
    points: list[WynerRates]
    code: dict[str, Any] | None = None
    simulated: list[UplinkPoint] = field(default_factory=list)
    levels: int | str | None = None


def _channels(
    gamma: Any, users: int | None, power_allocation: bool | None, levels: Any, design: Design | None
) -> list[Wyner]:
    """One for each gamma. A design made for a Wyner ring supplies what is not given."""
    own = design.channel if design and design.channel["kind"] == "wyner" else {}
    gamma = own.get("gamma") if gamma is None else gamma
    if gamma is None and design:
        raise InputError(f"gamma must be given, since design {design.id} was not made for a Wyner ring")
    gammas = np.ravel(DEFAULT_GAMMAS if gamma is None else gamma).tolist()
    if not 1 <= len(gammas) <= MAX_POINTS:
        raise InputError(f"gamma must have from 1 to {MAX_POINTS} values, not {len(gammas)}")
    users = own.get("users", DEFAULT_USERS) if users is None else users
    allocating = own.get("power_allocation", False) if power_allocation is None else power_allocation
    levels = own.get("levels") if levels is None else parse_levels(levels)
    return [Wyner(each, users, allocating, levels) for each in gammas]


def _carried(bits: float, backhaul: float) -> float:
    if bits > backhaul:
        raise InputError(f"backhaul must carry the design's {bits:.3f} bits a symbol, not {backhaul:g}")
    return bits


def _points(channels: list[Wyner], p: int, at: Any, design: Design | None, bits: float) -> list[tuple[Wyner, float]]:
    if at is None:
        return [(channel, usual_snr(design, channel, bits) if design else PAPER_SNR) for channel in channels]
    snrs = checked_points(channels[0], p, at)
    if len(channels) * len(snrs) > MAX_POINTS:
        raise InputError(f"gamma and at must give at most {MAX_POINTS} points, not {len(channels)} x {len(snrs)}")
    return [(channel, snr) for snr in snrs for channel in channels]


def wyner(
    reference: DesignLike | None = None,
    *,
    gamma: float | Sequence[float] | None = None,
    at: Points | None = None,
    backhaul: float = PAPER_BACKHAUL,
    p: int | None = None,
    users: int | None = None,
    power_allocation: bool | None = None,
    levels: int | str | None = None,
    length: int | None = None,
    max_frames: int = DEFAULT_FRAMES,
    max_errors: int = StopRule.max_errors,
    timeout: float | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
    **options: Unpack[RuleOptions],
) -> WynerResult:
    """The rates of the Wyner uplink, a ring in which each relay hears one user and its two neighbours.

    Rates come both with and without power allocation. With a design, random messages are also sent through the relays
    and the central processor, on the best system of full rank.

    Args:
        reference: A design to simulate, if any.
        gamma: The gains from a neighbouring user. Default: the design's, else 0 to 1 in steps of 0.1.
        at: The SNRs in dB. Default: the paper's 15 dB, or with a design a little past its threshold.
        users: The number of users in the ring. Default: the design's, else 10.
        power_allocation: Whether every other user sends with less power in the simulation.
        levels: The levels of the relays' converters: a multiple of p, or "inf". Default: p.

    Example:
        >>> import zpdesign
        >>> (rates,) = zpdesign.wyner(gamma=0.5, at=15, p=7, users=4).points
        >>> rates.qcof_full_rank <= rates.qcof
        True
    """
    rule, pool, backhaul = StopRule(max_frames, max_errors, timeout), Pool(jobs), check_backhaul(backhaul)
    decoder = rule_alone(options, schedule, iterations)
    check_seed(seed)
    design = None if reference is None else get_design(reference, db=db)
    if design and p not in (None, design.p):
        raise InputError(f"p must be {design.p}, the field of this design, not {p}")
    bits = _carried(design.bits, backhaul) if design else 0
    if not design and length is not None:
        raise InputError(f"length must come with a design to simulate, and {length} came with none")
    channels = _channels(gamma, users, power_allocation, levels, design)
    p, users = field_for(channels[0], design.p if design else p), channels[0].users
    points, codec = _points(channels, p, at, design, bits), None
    if design and reference:
        matrix = wanted_code(reference, Lifting(length), users, decoder, seed, db, progress).mother
        codec = make_codec(matrix, decoder, progress)
        if (own := Fraction(codec.encoder.dimension, matrix.sent_length)) > design.rate + NEAR_RATE:  # a shorter member
            points = _points(channels, p, at, design, _carried(code_bits(p, own), backhaul))
    result = WynerResult(p, users, backhaul, [], levels=channels[0].levels or p)
    for channel, snr in points:
        progress.step("rates", len(result.points), len(points))
        result.points.append(wyner_rates(channel.gamma, snr, backhaul, p, users, channel.steps(p)))
    if not (design and codec):
        return result
    with finished_so_far(progress) as tallies:
        for channel, snr in points:
            uplink = Uplink(codec, channel.system(p, snr))
            tallies.append(tally := UplinkCounts(f"gamma {channel.gamma:g} at {snr:g}"))
            tally.run(uplink, seed, rule, pool, progress)
            result.simulated.append(tally.point(snr, uplink))
    code = {
        "design": design.id,
        "matrix": codec.encoder.matrix.digest,
        "sent": codec.sent.size,
        "k": codec.encoder.dimension,
        "power_allocation": channels[0].power_allocation,
        "decoder": decoder.name,
        "schedule": schedule,
        "iterations": iterations,
        "seed": seed,
    }
    return replace(result, code=code)
