"""The coded link from several users to one relay, with real signals from end to end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.kinds.fading import Fading
from design.channels.kinds.qcof import Qcof
from design.channels.registry import ChannelLike, as_channel
from design.channels.relays.outage import sample
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.counts import clopper_pearson
from design.codes.decoding.simulation import USUAL_FRAMES, StopRule
from design.codes.decoding.spec import DEFAULT_ITERATIONS, SUM_PRODUCT
from design.measurement.points import Point
from design.measurement.throughput import Delivery, channel_figures, delivery
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import check_seed
from design.system.relay import Link, axes_of
from design.text.showing import Result
from design.workflows.channel_settings import with_options
from design.workflows.channels import Points, checked_points, field_for
from design.workflows.decoder_settings import SimulationOptions, take_decoder
from design.workflows.designs.database import Database
from design.workflows.designs.queries import get_design
from design.workflows.designs.references import DesignLike
from design.workflows.matrices.incremental import checked_members, frames_for_throughput, throughput_range
from design.workflows.matrices.transmission import ChainCounts, finished_so_far, make_codec, usual_snr, wanted_code
from design.workflows.matrices.wanted import Lifting
from search_spaces.arrays import Integers
from search_spaces.errors import InputError


@dataclass(frozen=True)
class LinkPoint(Point):
    """Errors in the combination `a` of the users' codewords. `noise_counts` is the measured form of `pmf`.

    A complex number is text, such as "1-2j". Under fading, `a` and `alpha` are None, since each draw has its own, and
    the `capacity` and the `pmf` are means.
    """

    a: list[int | str] | None
    alpha: float | str | None
    capacity: float
    pmf: list[float]
    noise_counts: list[int]


@dataclass(frozen=True)
class ThroughputLinkPoint(Delivery, LinkPoint):
    """Its errors are those that remain after a frame's last attempt."""


@dataclass(frozen=True, repr=False)
class LinkResult(Result):
    """The code has `n` symbols of a field of order `q`. It sends `sent` of the channel's, and `k` carry the message.

    With incremental redundancy, a frame may end at any of the `lengths`, and each point has its throughput. So it
    has under fading, with one length.
    """

    _HEADLINE = ("design", "matrix", "p", "sent", "k", "points")

    design: str
    matrix: str
    p: int
    n: int
    sent: int
    k: int
    channel: dict[str, Any]
    schedule: str
    iterations: int
    seed: int
    points: list[LinkPoint]
    decoder: str = SUM_PRODUCT
    lengths: list[int] | None = None
    q: int | None = None


def link(
    reference: DesignLike,
    at: Points | None = None,
    *,
    channel: ChannelLike = None,
    length: int | None = None,
    k: int | None = None,
    matrix: str | None = None,
    incremental: bool = False,
    lengths: Sequence[int] | None = None,
    max_frames: int = USUAL_FRAMES,
    max_errors: int = StopRule.max_errors,
    timeout: float | None = None,
    iterations: int = DEFAULT_ITERATIONS,
    schedule: str = "layered",
    seed: int = 0,
    db: Database = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
    **options: Unpack[SimulationOptions],
) -> LinkResult:
    """Send random messages of all users to a relay as real signals, and decode their combination.

    With complex gains or fading, both axes carry a frame. The matrix is stored, and the counts are not.

    Args:
        at: The SNRs in dB. Default: a little past the threshold, or all along a throughput curve.
        channel: A qcof or fading channel. Default: the design's own if it is one, else the paper's.

    Example:
        >>> import zpdesign
        >>> (point,) = zpdesign.link("paper-ira-p7-r12", 35, h=[1, 0.5], length=200, max_frames=10).points
        >>> point.a, point.frame_errors
        ([2, 1], 0)
    """
    rule, pool = StopRule(max_frames, max_errors, timeout), Pool(jobs)
    decoder = take_decoder(options, schedule, iterations)
    check_seed(seed)
    design = get_design(reference, db=db)
    own = design.channel if design.channel["kind"] in (Qcof.kind, Fading.kind) else None
    model = as_channel(with_options(channel, options, progress.note), own)
    model = checked_relay(model).for_code(p := field_for(model, design.p), design.bits)
    snrs, lifting = (
        at if at is None else checked_points(model, p, at),
        Lifting(length, k=k, lengths=lengths, matrix=matrix),
    )
    codewords = axes_of(model) * (len(model.h) if isinstance(model, Qcof) else model.users or 0)
    code = wanted_code(reference, lifting, codewords, decoder, seed, db, progress)
    members = list(checked_members(code.lengths) if incremental or lengths else code.lengths[-1:])
    codecs = tuple(make_codec(each, decoder, progress) for each in NestedCode(code.mother, tuple(members)).members)
    mother, k, points = codecs[-1].encoder.matrix, codecs[-1].information.size, []
    if has_throughput := len(members) > 1 or model.fades:
        snrs, rule = snrs or throughput_range(model, p, k, members), frames_for_throughput(rule, max_frames)
    with finished_so_far(progress) as tallies:
        for snr in snrs or [usual_snr(design, model, code_bits(p, k / mother.sent_length))]:
            tallies.append(tally := ChainCounts(f"at {snr:g}"))
            tally.run(chain := Link(codecs, model, snr), seed, rule, pool, progress)
            points.append(_point(chain, tally, members, has_throughput=has_throughput))
    facts = (mother.length, mother.sent_length, k, model.spec(), schedule, iterations, seed, points, decoder.name)
    return LinkResult(design.id, mother.digest, p, *facts, members if has_throughput else None, mother.q)


def checked_relay(channel: Channel) -> Qcof | Fading:
    if not isinstance(channel, Qcof | Fading):
        raise InputError(
            f"channel must be qcof or fading, which have users and gains to transmit over, not {channel.kind}"
        )
    return channel


def _point(chain: Link, tally: ChainCounts, lengths: list[int], *, has_throughput: bool) -> LinkPoint:
    channel, at, p = chain.channel, chain.snr_db, chain.modem.p
    bits = chain.codecs[-1].information.size * math.log2(p)
    endings, noise = np.split(tally.tallies, [2 * len(lengths)])
    figures = tally.counts.rates(int(chain.decoder.judged.sum())) | {"noise_counts": noise.tolist()}
    figures |= channel_figures(channel, p, at, bits / lengths[-1])
    figures |= delivery(endings, lengths, bits) if has_throughput else {}
    if isinstance(channel, Fading):
        figures |= _paired_intervals(figures, endings, lengths, bits)
        figures |= {"a": None, "alpha": None, "pmf": sample(channel, p, at).pmf.tolist()}
    else:
        details = channel.details(p, at)
        figures |= {"a": details["a"], "alpha": details["alpha"], "pmf": channel.law(p, at).probabilities.tolist()}
    return (ThroughputLinkPoint if has_throughput else LinkPoint)(at, **figures)


def _paired_intervals(figures: dict[str, Any], endings: Integers, lengths: list[int], bits: float) -> dict[str, float]:
    """Two frames share each draw, and mostly their fate, so they count as one."""
    halved, ser = delivery(endings / 2, lengths, bits), figures["ser"]
    intervals = {key: halved[key] for key in ("throughput_low", "throughput_high")}
    intervals["fer_low"], intervals["fer_high"] = clopper_pearson(figures["frame_errors"] / 2, figures["frames"] / 2)
    return intervals | {
        key: min(max(ser + math.sqrt(2) * (figures[key] - ser), 0), 1) for key in ("ser_low", "ser_high")
    }
