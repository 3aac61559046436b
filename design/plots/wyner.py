"""Rates on the Wyner uplink against the gain of a neighbour."""

from collections.abc import Mapping, Sequence
from typing import Any

from design.plots.figure import Plot, panels

_BASELINES: dict[str, dict[str, Any]] = {
    "upper_bound": {"label": "upper bound", "color": "black"},
    "compress_and_forward": {"label": "compress-and-forward", "color": "0.45", "linestyle": "-."},
    "decode_and_forward": {"label": "decode-and-forward", "color": "0.45", "linestyle": ":"},
    "compute_and_forward": {"label": "compute-and-forward (rank not checked)", "color": "0.65"},
}
_OWN = ("qcof", "qcof_full_rank", "qcof_power_allocation", "qcof_power_allocation_full_rank")


def wyner_plot(points: Mapping[int, Sequence[Mapping[str, Any]]], at: float, backhaul: float, users: int) -> Plot:
    """`points` has, for each p, the rates at ascending values of `gamma`."""
    figure, both = panels(2, height=5.2)
    first = next(iter(points.values()))
    gammas = [point["gamma"] for point in first]
    titles = {
        "": "Rate of one relay, as in the paper",
        "_full_rank": f"QCoF with a system of full rank, {users:,} users",
    }
    for axes, (suffix, title) in zip(both, titles.items(), strict=True):
        for key, style in _BASELINES.items():
            axes.plot(gammas, [point[key] for point in first], linewidth=1.1, **style)
        for index, (p, curve) in enumerate(points.items()):
            for key, line, label in (("qcof", "-", ""), ("qcof_power_allocation", "--", ", power allocation")):
                rates = [point[key + suffix] for point in curve]
                axes.plot(gammas, rates, line, color=f"C{index}", linewidth=1.4, label=f"QCoF, p = {p}{label}")
        axes.set_title(title, fontsize=11)
        axes.set(xlabel="inter-cell gain $\\gamma$", ylabel="bits a symbol for each user")
        axes.margins(x=0)
    top = max(axes.get_ylim()[1] for axes in both)
    for axes in both:
        axes.set_ylim(0, top)
    figure.suptitle(f"Wyner uplink at {at:g} dB with a backhaul of {backhaul:g} bits")
    handles = both[0].get_legend_handles_labels()[0]
    figure.legend(handles=handles, loc="outside lower center", ncols=2 + len(points), frameon=False, fontsize=9)
    columns = ["gamma", "rank", *_OWN, "beta", "beta_full_rank", *_BASELINES]
    rows = [[p, *(point[key] for key in columns)] for p, curve in points.items() for point in curve]
    return Plot(figure, ["p", *columns], rows)
