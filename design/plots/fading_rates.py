"""The throughput of each field and rate under fading, against the SNR."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from design.plots.figure import Plot, literal, panels


@dataclass(frozen=True)
class OutageCurve:
    """For ideal codes of so many `bits` a symbol: at each SNR, the outage and the ends of its 95% interval."""

    p: int
    rate: Fraction
    bits: float
    outages: Sequence[tuple[float, float, float]]


def fading_rates_plot(
    title: str, snrs: Sequence[float], curves: Sequence[OutageCurve], unquantised: dict[str, Sequence[float]]
) -> Plot:
    figure, (rates, outages) = panels(2, width=5.2, height=5.2)
    colours = {p: f"C{index}" for index, p in enumerate(dict.fromkeys(each.p for each in curves))}
    styles = dict(zip(sorted({each.rate for each in curves}), itertools.cycle(("-", "--", ":", "-."))))
    rows: list[list[object]] = []
    for (label, bits), colour in zip(unquantised.items(), ("black", "0.6"), strict=True):
        rates.plot(snrs, bits, color=colour, linewidth=1.6, label=label)
        rows += [[label, None, None, at, each, *[None] * 5] for at, each in zip(snrs, bits, strict=True)]
    for curve in curves:
        outage, low, high = np.array(curve.outages).T
        figures = (*(curve.bits * (1 - each) for each in (outage, high, low)), outage, low, high)
        rates.plot(snrs, figures[0], styles[curve.rate], color=colours[curve.p], linewidth=1.2)
        seen = np.where(outage > 0, 1, np.nan)
        outages.plot(snrs, outage * seen, styles[curve.rate], color=colours[curve.p], linewidth=1.2)
        outages.fill_between(snrs, low * seen, high * seen, color=colours[curve.p], alpha=0.15, linewidth=0)
        rows += [["qcof", curve.p, str(curve.rate), *row] for row in np.column_stack((snrs, *figures)).tolist()]
    for p, colour in colours.items():
        rates.plot([], [], color=colour, linewidth=4, label=f"p = {p}")
    for rate, style in styles.items():
        rates.plot([], [], style, color="0.25", linewidth=1.2, label=f"rate {rate}")
    span = {"xlabel": "mean SNR (dB)", "xlim": (snrs[0], snrs[-1])}
    rates.set(**span, ylabel="throughput (bits a symbol)", ylim=(0, None))
    outages.set(**span, ylabel="outage, with 95% interval", yscale="log", ylim=(1e-3, 1.2))
    figure.suptitle(literal(title), fontsize=11)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    columns = [f"{key}{end}" for key in ("throughput", "outage") for end in ("", "_low", "_high")]
    return Plot(figure, ["series", "p", "rate", "at", *columns], rows)
