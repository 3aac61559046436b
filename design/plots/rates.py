"""Computation rates against SNR, and how near codes come to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes

from design.plots.figure import Plot, panels

_MARKERS: dict[str, dict[str, Any]] = {
    "paper's RA": {"marker": "s", "fillstyle": "none", "markersize": 5.5},
    "paper's IRA": {"marker": "^", "fillstyle": "none", "markersize": 6.5},
    "ours, low floor": {"marker": "o", "markersize": 4.5},
    "ours, best threshold": {"marker": "x", "markersize": 5.5},
}


@dataclass(frozen=True)
class CodePoint:
    """A code that carries `bits` from the SNR `threshold` on, where the capacity is `gap_bits` higher."""

    series: str
    p: int
    rate: Fraction
    bits: float
    threshold: float
    gap_bits: float
    method: str
    design: str | None


def _gaps(axes: Axes, codes: Sequence[CodePoint], colours: Mapping[int, str]) -> None:
    cells = sorted({(code.p, code.rate) for code in codes})
    for code in codes:
        axes.plot(code.gap_bits, cells.index((code.p, code.rate)), color=colours[code.p], **_MARKERS[code.series])
    axes.set_yticks(range(len(cells)), [f"p = {p}, rate {rate}" for p, rate in cells])
    methods = " or ".join(sorted({"EXIT" if code.method == "exit" else "density evolution" for code in codes}))
    axes.set(xlim=(0, None), ylim=(-0.6, len(cells) - 0.4), xlabel="capacity at the threshold less the rate (bits)")
    axes.set_title(f"The codes' gaps, by {methods}", fontsize=11)


def rates_plot(
    h: Sequence[float],
    snrs: Sequence[float],
    unquantised: Sequence[float],
    curves: Mapping[int, Sequence[float]],
    codes: Sequence[CodePoint],
) -> Plot:
    figure, (axes, *others) = panels(2 if codes else 1, width=6, height=5.4)
    colours = {p: f"C{index}" for index, p in enumerate(curves)}
    axes.plot(snrs, unquantised, "--", color="black", linewidth=1.2, label="compute-and-forward, unquantised")
    for p, rates in reversed(list(curves.items())):
        axes.plot(snrs, rates, color=colours[p], linewidth=1.2, label=f"QCoF, p = {p}")
    for code in codes:
        axes.plot(code.threshold, code.bits, color=colours[code.p], **_MARKERS[code.series])
    for series, style in _MARKERS.items():
        if any(code.series == series for code in codes):
            axes.plot([], [], color="0.25", linestyle="none", label=series, **style)
    gains = ", ".join(f"{gain:.4g}" for gain in h[:6]) + ", ..." * (len(h) > 6)
    axes.set_title(f"Computation rate for h = ({gains})", fontsize=11)
    axes.set(xlabel="SNR (dB)", ylabel="bits a symbol", xlim=(snrs[0], None), ylim=(0, None))
    axes.legend(loc="upper left", frameon=False, fontsize=9)
    if codes:
        _gaps(others[0], codes, colours)
        axes.get_gridspec().set_width_ratios([3, 2])  # type: ignore[union-attr]
    rows: list[list[Any]] = [
        [series, p, snr, bits, None, None, None, None]
        for series, p, rates in [("unquantised", None, unquantised), *(("qcof", *curve) for curve in curves.items())]
        for snr, bits in zip(snrs, rates, strict=True)
    ]
    rows += [[c.series, c.p, c.threshold, c.bits, str(c.rate), c.gap_bits, c.method, c.design] for c in codes]
    return Plot(figure, ["series", "p", "at", "bits", "rate", "gap_bits", "method", "design"], rows)
