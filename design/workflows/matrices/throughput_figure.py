"""The figure of simulated throughputs."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from design.channels.channel import Channel
from design.channels.kinds.fading import Fading
from design.channels.registry import as_channel
from design.channels.relays.outage import sample
from design.plots.figure import Plot
from design.plots.throughput import Ceiling, Ideal, ThroughputSeries, throughput_plot
from design.text.settings import listed
from design.text.showing import Result
from design.workflows.designs.queries import MAX_COMPARED
from design.workflows.json_form import to_json
from search_spaces.errors import InputError

_GRID, _FADING_GRID = 120, 25


def _has_throughput(result: Any) -> bool:
    return isinstance(result, dict) and bool(result.get("lengths") and result.get("points"))


def _label(result: dict[str, Any]) -> str:
    return f"p = {result['p']}, k = {result['k']:,}, n = {', '.join(map(str, result['lengths']))}"


def _capacity(channel: Channel, p: int, grid: list[float]) -> Ceiling:
    if isinstance(channel, Fading):
        return Ceiling(f"mean capacity at p = {p}", grid, [sample(channel, p, at).capacities.mean() for at in grid])
    return Ceiling(f"capacity at p = {p}", grid, [channel.capacity(p, at) for at in grid])


def _series(name: str, run: dict[str, Any], channel: Channel, grid: list[float]) -> ThroughputSeries:
    if not isinstance(channel, Fading):
        return ThroughputSeries(name, run["points"])
    bits, lengths, ideal = run["k"] * math.log2(run["p"]), run["lengths"], []
    for at in grid:
        draws = sample(channel, run["p"], at)
        ideal.append(Ideal(at, draws.throughput(bits, lengths), draws.outage(bits / lengths[-1])[0]))
    return ThroughputSeries(name, run["points"], ideal)


def plot_throughput(results: Result | Sequence[Result] | dict[str, Any], *, labels: Sequence[str] = ()) -> Plot:
    """Draw simulated throughputs beside the capacity, and the errors that remain.

    Under fading, each comes with ideal codes of its rates, which lose only the frames of the outage.

    Args:
        results: Up to 12 results of `simulate` or `link` on one channel, each with a throughput, or their JSON forms.
        labels: A name for each of them.

    Example:
        >>> import zpdesign
        >>> run = zpdesign.simulate("paper-ira-p7-r12", [30, 40], lengths=[120, 160], max_frames=20)
        >>> zpdesign.plot_throughput(run).save("throughput.pdf")
    """
    runs, labels = to_json(listed(results)), listed(labels)
    if not 1 <= len(runs) <= MAX_COMPARED or not all(map(_has_throughput, runs)):
        raise InputError(
            f"results must be 1 to {MAX_COMPARED} runs of simulate or link, with fading or incremental redundancy"
        )
    if len(labels) not in (0, len(runs)):
        raise InputError(f"labels must name all {len(runs)} results, not {len(labels)}")
    if any(run["channel"] != runs[0]["channel"] for run in runs):
        raise InputError("results in one throughput plot must share their channel")
    channel, primes = as_channel(runs[0]["channel"]), sorted({run["p"] for run in runs})
    parameters = [point["at"] for run in runs for point in run["points"]]
    grid = np.unique(np.linspace(min(parameters), max(parameters), _FADING_GRID if channel.fades else _GRID)).tolist()
    capacities = [_capacity(channel, p, grid) for p in primes]
    names = map(str, labels or map(_label, runs))
    series = [_series(name, run, channel, grid) for name, run in zip(names, runs, strict=True)]
    return throughput_plot(series, capacities, channel.axis, descending=channel.is_noisier_upwards)
