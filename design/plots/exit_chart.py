"""The EXIT chart of a protograph, and each column's convergence."""

import matplotlib
import numpy as np

from design.plots.figure import Plot, panels
from design.thresholds.exit.trajectory import Trajectory
from search_spaces.protograph import Protograph


def exit_chart(path: Trajectory, protograph: Protograph, title: str) -> Plot:
    """A protograph has a curve for each edge; the chart shows their means along the decoder's path."""
    figure, (chart, tunnel, columns) = panels(3, width=4.4, height=4.3)
    inputs, outputs, returned = path.to_columns[:-1], path.to_checks[:-1], path.to_columns[1:]
    chart.fill(np.r_[inputs, returned[::-1]], np.r_[outputs, outputs[::-1]], color="C2", alpha=0.25, label="tunnel")
    chart.plot(inputs, outputs, label="columns", linewidth=1.2)
    chart.plot(returned, outputs, label="checks, axes swapped", linewidth=1.2)
    chart.plot(
        np.repeat(path.to_columns, 2)[1:], np.repeat(path.to_checks, 2)[:-1], "0.3", linewidth=0.4, label="decoder"
    )
    chart.set(xlabel="information to the columns", ylabel="information to the checks", xlim=(0, 1), title="EXIT chart")
    chart.legend(loc="lower right", frameon=False)
    tunnel.semilogy(inputs, np.maximum(returned - inputs, 1e-6), "C2.-", markersize=3)
    tunnel.set(
        xlabel="information to the columns", ylabel="gain in one iteration", xlim=(0, 1), title="Width of the tunnel"
    )
    degrees = sorted(set(protograph.column_degrees))
    colours = dict(zip(degrees, matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(degrees))), strict=True))
    lines = {}
    for j, degree in sorted(enumerate(protograph.column_degrees), key=lambda pair: pair[1]):
        hidden = j in protograph.punctured
        (line,) = columns.semilogy(
            np.maximum(path.column_errors[:, j], 1e-300), "--" if hidden else "-", color=colours[degree], linewidth=1.1
        )
        lines[f"degree {degree}" + (", punctured" if hidden else "")] = line
    outcome = f"decodes in {len(inputs)} iterations" if path.decoded else "stalls"
    columns.set(
        xlabel="flooding iteration", ylabel="symbol error rate", ylim=(1e-5, 1), title=f"Each column: {outcome}"
    )
    columns.legend(lines.values(), lines.keys(), loc="lower left", frameon=False, fontsize=8)
    figure.suptitle(title)
    header = ["iteration", "to_checks", "to_columns", *(f"error_column_{j + 1}" for j in range(protograph.columns))]
    table = np.column_stack((path.to_checks, path.to_columns, path.column_errors)).tolist()
    return Plot(figure, header, [[iteration, *row] for iteration, row in enumerate(table)])
