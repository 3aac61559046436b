"""The bits that are delivered for each symbol that is sent."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from design.channels.channel import Channel
from design.channels.kinds.fading import Fading
from design.channels.relays.outage import sample
from design.measurement.points import Point

_DOUBTFUL_FRAMES = 2
"""Added to the best and to the worst ending for those that were not seen, as in Agresti and Coull's interval."""


@dataclass(frozen=True, kw_only=True)
class Delivery:
    """The `throughput` is in bits a sent symbol, with its 95% interval. Only a frame without an error delivers any.

    `stops` counts the frames that ended at each length, and `mean_length` is the mean of those lengths. Under fading,
    `outage` is that of the longest one's rate, over 10,000 draws or all the measured ones.
    """

    throughput: float
    throughput_low: float
    throughput_high: float
    mean_length: float
    stops: list[int]
    outage: float | None = None


@dataclass(frozen=True)
class ThroughputPoint(Delivery, Point):
    """Its errors are those that remain after a frame's last attempt, and its iterations those of all attempts.

    Under fading, its `capacity` is the mean.
    """

    capacity: float


def delivery(endings: ArrayLike, lengths: Sequence[int], bits: float) -> dict[str, Any]:
    """The fields of a `Delivery`. For each length in turn, `endings` counts the right frames and the wrong ones.

    A right frame delivers so many `bits`. The interval is that of a ratio of two means, by the delta method.

    >>> delivery([30, 0, 10, 10], [100, 200], bits=70)["throughput"]
    0.4
    """
    counts = np.asarray(endings, float)
    sent, delivered = np.repeat(lengths, 2), np.tile([bits, 0], len(lengths))
    throughput, doubtful = counts @ delivered / (counts @ sent), counts.copy()
    doubtful[[0, -1]] += _DOUBTFUL_FRAMES
    centre = doubtful @ delivered / (doubtful @ sent)
    margin = ndtri(0.975) * np.sqrt(doubtful @ (delivered - centre * sent) ** 2) / (doubtful @ sent)
    return {
        "throughput": float(throughput),
        "throughput_low": float(np.clip(centre - margin, 0, throughput)),
        "throughput_high": float(np.clip(centre + margin, throughput, max(bits / lengths[0], throughput))),
        "mean_length": float(counts @ sent / counts.sum()),
        "stops": counts.reshape(-1, 2).sum(axis=1).astype(int).tolist(),
    }


def channel_figures(channel: Channel, p: int, at: float, bits: float) -> dict[str, Any]:
    """The `capacity`, and under fading the `outage` of so many bits a symbol."""
    if not isinstance(channel, Fading):
        return {"capacity": channel.capacity(p, at)}
    figures = sample(channel, p, at).figures(bits)
    return {key: figures[key] for key in ("capacity", "outage")}


def with_throughput(point: Point, channel: Channel, p: int, bits: float, length: int) -> ThroughputPoint:
    """For a code of one length and so many bits a symbol. The interval follows from the error rate's exact one."""
    return ThroughputPoint(
        **{each.name: getattr(point, each.name) for each in fields(Point)},
        throughput=bits * (1 - point.fer),
        throughput_low=bits * (1 - point.fer_high),
        throughput_high=bits * (1 - point.fer_low),
        mean_length=length,
        stops=[point.frames],
        **channel_figures(channel, p, point.at, bits),
    )
