"""The throughput of a nested code with incremental redundancy."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from design.channels.branches import code_bits
from design.channels.channel import Channel
from design.channels.kinds.fading import USUAL_OUTAGE
from design.channels.registry import as_channel
from design.codes.construction.encoder import dimension
from design.codes.decoding.decoder import Decoder
from design.codes.decoding.simulation import USUAL_FRAMES, StopRule
from design.measurement.fading_axis import measuring_axis
from design.measurement.throughput import ThroughputPoint, channel_figures, delivery
from design.runtime.parallel import Pool
from design.runtime.progress import Progress
from design.system.incremental import Retransmission
from design.workflows.matrices.transmission import ChainCounts, finished_so_far
from search_spaces.errors import InputError

THROUGHPUT_FRAMES = 1000
"""The usual ones of a point. They give the throughput to about a hundredth."""

_POINTS = 16
_FIRST_OUTAGE = 0.9
_LAST_FER = 1e-6  # of an ideal code, since a real one needs a better channel


def frames_for_throughput(rule: StopRule, max_frames: int) -> StopRule:
    return replace(rule, max_frames=THROUGHPUT_FRAMES) if max_frames is USUAL_FRAMES else rule


def checked_members(lengths: Sequence[int] | None) -> tuple[int, ...]:
    if not lengths or len(lengths) < 2:
        raise InputError("lengths must be given for incremental redundancy, since this matrix has no shorter members")
    return tuple(lengths)


def same_for_all_members(channel: Channel, *, is_stated: bool, progress: Progress) -> Channel:
    """One Eb/N0 would be another channel for each member."""
    if not channel.counts_rate:
        return channel
    if is_stated:
        raise InputError("ebn0 must be left out with incremental redundancy, whose rate changes from frame to frame")
    progress.note("the parameter is the SNR, and not Eb/N0, since the rate changes from frame to frame")
    return as_channel(channel.spec() | {"ebn0": None})


def throughput_range(channel: Channel, p: int, k: int, lengths: Sequence[int]) -> list[float]:
    """Even steps from the limit of the longest member to the foot of the shortest one's waterfall."""
    short, long = (measuring_axis(channel, p, code_bits(p, k / each), each) for each in (lengths[0], lengths[-1]))
    if channel.fades:
        first, last = long.parameter(long.bound(_FIRST_OUTAGE)), short.parameter(short.bound(USUAL_OUTAGE))
        step = math.ceil(2 * (last - first) / _POINTS + 1e-9) / 2
        return [at for at in (step * np.arange(first // step, last // step + 3)).tolist() if at <= channel.span(p)[1]]
    first, last = long.parameter(0), short.parameter(short.gap_for(_LAST_FER, short.bound(0.5)))
    digits = 1 - math.floor(math.log10(abs(last - first) / _POINTS or 1))
    return list(dict.fromkeys(np.linspace(first, last, _POINTS).round(digits).tolist()))


def throughput_points(
    decoders: Sequence[Decoder],
    channel: Channel,
    parameters: list[float] | None,
    rule: StopRule,
    seed: int,
    pool: Pool,
    progress: Progress,
) -> list[ThroughputPoint]:
    """The `decoders` are the members', from the shortest on. The counts are not stored."""
    mother, lengths, points = decoders[-1].matrix, [each.matrix.sent_length for each in decoders], []
    p, k = mother.p, dimension(mother)
    with finished_so_far(progress) as tallies:
        for at in parameters or throughput_range(channel, p, k, lengths):
            tallies.append(tally := ChainCounts(f"at {at:g}"))
            tally.run(Retransmission(tuple(decoders), channel.frame_law(p, at)), seed, rule, pool, progress)
            figures = tally.counts.rates(int(decoders[-1].judged.sum())) | delivery(
                tally.tallies, lengths, k * math.log2(p)
            )
            figures |= channel_figures(channel, p, at, code_bits(p, k / lengths[-1]))
            points.append(ThroughputPoint(at, **figures))
    return points
