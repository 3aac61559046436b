"""The coded link from several users to one relay, with real signals from end to end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from design.channels.branches import code_bits
from design.channels.kinds.qcof import Qcof
from design.channels.registry import ChannelLike, as_channel
from design.codes.construction.nesting import NestedCode
from design.codes.decoding.simulation import USUAL_FRAMES, StopRule
from design.codes.decoding.spec import DEFAULT_ITERATIONS, SUM_PRODUCT
from design.measurement.points import Point
from design.measurement.throughput import Delivery, delivery
from design.runtime.parallel import Pool
from design.runtime.progress import SILENT, Progress
from design.runtime.seeds import check_seed
from design.system.chain import Link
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
from search_spaces.errors import InputError


@dataclass(frozen=True)
class LinkPoint(Point):
    """Errors in the combination `a` of the users' codewords. `noise_counts` is the measured form of `pmf`."""

    a: list[int]
    alpha: float
    capacity: float
    pmf: list[float]
    noise_counts: list[int]


@dataclass(frozen=True)
class ThroughputLinkPoint(Delivery, LinkPoint):
    """Its errors are those that remain after a frame's last attempt."""


@dataclass(frozen=True, repr=False)
class LinkResult(Result):
    """The code has `n` symbols, of which `sent` are sent and `k` carry the message.

    With incremental redundancy, a frame may end at any of the `lengths`, and each point has its throughput.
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


def link(
    reference: DesignLike,
    at: Points | None = None,
    *,
    channel: ChannelLike = None,
    length: int | None = None,
    k: int | None = None,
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

    The matrix is stored, and the counts are not.

    Args:
        at: The SNRs in dB. Default: a little past the threshold, or all along a throughput curve.
        channel: A qcof channel. Default: the design's own if it is one, else the paper's.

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
    model = as_channel(
        with_options(channel, options, progress.note), design.channel if design.channel["kind"] == "qcof" else None
    )
    if not isinstance(model, Qcof):
        raise InputError(f"channel must be qcof, which has users and gains to transmit over, not {model.kind}")
    p = field_for(model, design.p)
    model = model.for_code(p, design.bits)
    snrs, lifting = at if at is None else checked_points(model, p, at), Lifting(length, k=k, lengths=lengths)
    code, incremental = (
        wanted_code(reference, lifting, len(model.h), decoder, seed, db, progress),
        bool(incremental or lengths),
    )
    members = list(checked_members(code.lengths) if incremental else code.lengths[-1:])
    codecs = tuple(make_codec(each, decoder, progress) for each in NestedCode(code.mother, tuple(members)).members)
    matrix, k, points = codecs[-1].encoder.matrix, codecs[-1].encoder.dimension, []
    if incremental:
        snrs, rule = snrs or throughput_range(model, p, k, members), frames_for_throughput(rule, max_frames)
    with finished_so_far(progress) as tallies:
        for snr in snrs or [usual_snr(design, model, code_bits(p, k / matrix.sent_length))]:
            equation, law = model.equation(p, snr), model.law(p, snr)
            tallies.append(tally := ChainCounts(f"at {snr:g}"))
            tally.run(Link(codecs, equation, law), seed, rule, pool, progress)
            endings, noise = np.split(tally.tallies, [2 * len(members)])
            figures = tally.counts.rates(int(codecs[-1].decoder.judged.sum()))
            figures |= {"a": list(equation.a), "alpha": equation.alpha, "capacity": law.capacity}
            figures |= {"pmf": law.probabilities.tolist(), "noise_counts": noise.tolist()}
            figures |= delivery(endings, members, k * math.log2(p)) if incremental else {}
            points.append((ThroughputLinkPoint if incremental else LinkPoint)(snr, **figures))
    facts = (matrix.length, matrix.sent_length, k, model.spec(), schedule, iterations, seed, points, decoder.name)
    return LinkResult(design.id, matrix.digest, p, *facts, members if incremental else None)
