"""The figure of simulated throughputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from design.channels.registry import as_channel
from design.plots.figure import Plot
from design.plots.throughput import Ceiling, ThroughputSeries, throughput_plot
from design.text.settings import listed
from design.text.showing import Result
from design.workflows.designs.queries import MAX_COMPARED
from design.workflows.json_form import to_json
from search_spaces.errors import InputError

_GRID = 120


def _has_throughput(result: Any) -> bool:
    return isinstance(result, dict) and bool(result.get("lengths") and result.get("points"))


def _label(result: dict[str, Any]) -> str:
    return f"p = {result['p']}, k = {result['k']:,}, n = {', '.join(map(str, result['lengths']))}"


def plot_throughput(results: Result | Sequence[Result] | dict[str, Any], *, labels: Sequence[str] = ()) -> Plot:
    """Draw the throughput of incremental redundancy beside the capacity, and the errors that remain.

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
        raise InputError(f"results must be 1 to {MAX_COMPARED} runs of incremental redundancy by simulate or link")
    if len(labels) not in (0, len(runs)):
        raise InputError(f"labels must name all {len(runs)} results, not {len(labels)}")
    if any(run["channel"] != runs[0]["channel"] for run in runs):
        raise InputError("results in one throughput plot must share their channel")
    channel, primes = as_channel(runs[0]["channel"]), sorted({run["p"] for run in runs})
    parameters = [point["at"] for run in runs for point in run["points"]]
    grid = np.unique(np.linspace(min(parameters), max(parameters), _GRID)).tolist()
    capacities = [Ceiling(f"capacity at p = {p}", grid, [channel.capacity(p, at) for at in grid]) for p in primes]
    names = map(str, labels or map(_label, runs))
    series = [ThroughputSeries(name, run["points"]) for name, run in zip(names, runs, strict=True)]
    return throughput_plot(series, capacities, channel.axis, descending=channel.is_noisier_upwards)
