"""Computation rates against SNR, and how near codes come to them."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes

from design.channels.branches import code_bits
from design.channels.converter import Levels
from design.plots.figure import Plot, panels

_SNR_MARGIN = 2
_LINEAR_GAPS = 0.1  # in bits; beyond it the axis is logarithmic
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


@dataclass(frozen=True)
class ConverterGain:
    """The least SNR for a rate with p levels, with each further bit of the converter, and lastly unquantised."""

    p: int
    rate: Fraction
    limits: Mapping[Levels, float]


def _converter(axes: Axes, gains: Sequence[ConverterGain], colours: Mapping[int, str]) -> None:
    styles = dict(zip(sorted({gain.rate for gain in gains}), itertools.cycle(("o-", "s--", "^:", "d-."))))
    for gain in gains:
        saved = [gain.limits[gain.p] - limit for limit in gain.limits.values()]
        axes.plot(saved, styles[gain.rate], color=colours[gain.p], linewidth=1.2, markersize=4)
    for rate, style in styles.items():
        axes.plot([], [], style, color="0.25", linewidth=1.2, markersize=4, label=f"rate {rate}")
    extra = len(gains[0].limits) - 1
    axes.set_xticks(range(extra + 1), [*map(str, range(extra)), "unlimited"])
    axes.set(xlabel="converter bits beyond log2 p", ylabel="fall in the least SNR (dB)")
    axes.set_title("What the converter's bits buy", fontsize=11)
    axes.legend(loc="upper left", frameon=False, fontsize=9)


def _gaps(axes: Axes, codes: Sequence[CodePoint], colours: Mapping[int, str]) -> None:
    cells = sorted({(code.p, code.rate) for code in codes})
    for code in codes:
        axes.plot(code.gap_bits, cells.index((code.p, code.rate)), color=colours[code.p], **_MARKERS[code.series])
    axes.set_yticks(range(len(cells)), [f"p = {p}, rate {rate}" for p, rate in cells])
    methods = " or ".join(sorted({"EXIT" if code.method == "exit" else "density evolution" for code in codes}))
    axes.set_xscale("symlog", linthresh=_LINEAR_GAPS)
    axes.set(xlim=(0, None), ylim=(-0.6, len(cells) - 0.4), xlabel="capacity at the threshold less the rate (bits)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_title(f"The codes' gaps, by {methods}", fontsize=11)


def rates_plot(
    h: Sequence[complex],
    snrs: Sequence[float],
    unquantised: Sequence[float],
    curves: Mapping[int, Sequence[float]],
    codes: Sequence[CodePoint],
    gains: Sequence[ConverterGain],
) -> Plot:
    figure, (axes, *others) = panels(1 + bool(codes) + bool(gains), width=5, height=5.4)
    colours = {p: f"C{index}" for index, p in enumerate(curves)}
    axes.plot(snrs, unquantised, "--", color="black", linewidth=1.2, label="compute-and-forward, unquantised")
    for p, rates in reversed(list(curves.items())):
        axes.plot(snrs, rates, color=colours[p], linewidth=1.2, label=f"QCoF, p = {p}")
    for code in codes:
        axes.plot(code.threshold, code.bits, color=colours[code.p], **_MARKERS[code.series])
    for series, style in _MARKERS.items():
        if any(code.series == series for code in codes):
            axes.plot([], [], color="0.25", linestyle="none", label=series, **style)
    paths = ", ".join(f"{gain:.4g}" for gain in h[:6]) + ", ..." * (len(h) > 6)
    axes.set_title(f"Computation rate for h = ({paths})", fontsize=11)
    axes.set(xlabel="SNR (dB)", ylabel="bits a symbol", xlim=(snrs[0], snrs[-1] + _SNR_MARGIN), ylim=(0, None))
    axes.legend(loc="upper left", frameon=False, fontsize=9)
    if codes:
        _gaps(others[0], codes, colours)
    if gains:
        _converter(others[-1], gains, colours)
    axes.get_gridspec().set_width_ratios([3] + [2] * len(others))  # type: ignore[union-attr]
    rows: list[list[Any]] = [
        [series, p, snr, bits, None, None, None, None, None]
        for series, p, rates in [("unquantised", None, unquantised), *(("qcof", *curve) for curve in curves.items())]
        for snr, bits in zip(snrs, rates, strict=True)
    ]
    rows += [[c.series, c.p, c.threshold, c.bits, str(c.rate), c.gap_bits, c.method, c.design, None] for c in codes]
    rows += [
        ["limit", gain.p, at, code_bits(gain.p, gain.rate), str(gain.rate), None, None, None, levels]
        for gain in gains
        for levels, at in gain.limits.items()
    ]
    return Plot(figure, ["series", "p", "at", "bits", "rate", "gap_bits", "method", "design", "levels"], rows)
