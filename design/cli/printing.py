"""Results on standard output, as aligned text or JSON."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from design.channels.registry import kind_of
from design.workflows.json_form import to_json

METHOD_NAMES = {"exit": "EXIT", "de": "density evolution"}


def print_json(value: Any) -> None:
    print(json.dumps(to_json(value), indent=None if not sys.stdout.isatty() else 2, allow_nan=False))


def cell(value: Any) -> str:
    """Text for one value. Control characters in users' text must not reach the terminal."""
    text = "-" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def fixed(value: float | None, digits: int) -> str | None:
    return None if value is None else f"{value:.{digits}f}"


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[Any]]) -> None:
    lines = [[cell(value) for value in row] for row in ([header] if header else []) + list(rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())


def parameter(design: Any, value: float | None) -> str | None:
    """A value of the design's channel parameter."""
    if value is None:
        return None
    return f"{value:.2f} dB" if kind_of(design.channel).in_decibels else f"{value:.4g}"


def channel_text(channel: dict[str, Any]) -> str:
    def text(value: Any) -> str:
        if isinstance(value, list) and isinstance(value[0], list):
            return f"of {len(value)} x {len(value[0])}"
        return ",".join(map(cell, value[:8])) + "..." * (len(value) > 8) if isinstance(value, list) else cell(value)

    words = {"ebn0": "in Eb/N0"}
    options = ", ".join(words.get(name) or f"{name} {text(value)}" for name, value in channel.items() if name != "kind")
    return channel["kind"] + (f" ({options})" if options else "")


def design_facts(design: Any) -> dict[str, Any]:
    """A design as labelled lines."""
    facts = {
        "id": design.id,
        "name": design.name,
        "also named": ", ".join(design.other_names),
        "code": f"{design.family}, rate {design.rate} over Z_{design.p}, {design.bits:.3f} bits a symbol",
        "size": f"{len(design.base)} x {len(design.base[0])}, "
        f"{design.edges_per_information_symbol:.3g} edges per information symbol",
        "punctured": ", ".join(str(column + 1) for column in design.punctured),
        "channel": channel_text(design.channel),
        "limit": parameter(design, design.limit),
        "method": METHOD_NAMES[design.method]
        + (f", within {design.iteration_budget} iterations" if design.iteration_budget else ""),
        "threshold": parameter(design, design.threshold) or f"never decodes: {design.obstacle}",
    }
    if design.threshold is not None:
        low, high = (parameter(design, end) for end in design.interval)
        facts |= {
            "interval": f"{low} to {high} ({'95% confidence' if design.method == 'de' else 'model error'})",
            "gap": (f"{design.gap_db:.2f} dB, " if design.gap_db is not None else "")
            + f"{design.gap_bits:.4f} +- {design.uncertainty_bits:.4f} bit",
            "fails again": ", ".join(
                f"{parameter(design, a)} to {parameter(design, b)}" for a, b in design.fails_between
            ),
            "stability margin": f"{design.stability_margin:.3f}"
            + (" (this sets the threshold)" if design.stability_margin < 1e-4 else ""),
            "converges in": design.iterations
            and f"{design.iterations} iterations at {parameter(design, design.iterations_at)}",
        }
    return facts | {"tags": ", ".join(design.tags), "notes": design.notes}


def print_base(design: Any) -> None:
    width = len(str(max(map(max, design.base))))
    for row in design.base:
        print("   ", *(str(entry).rjust(width) for entry in row))


def print_design(design: Any) -> None:
    print_table(None, [(label, value) for label, value in design_facts(design).items() if value])
    print()
    print_base(design)


def print_estimates(points: Iterable[Any]) -> None:
    header = ("at", "frame error rate", "95% interval", "undetected", "symbol error rate", "worth", "biased frames", "")
    rows = [
        (
            f"{x.at:g}",
            f"{x.fer:.3g}",
            f"{x.fer_low:.2g} to {x.fer_high:.2g}",
            f"{x.undetected_share:.0%}",
            f"{x.ser:.3g}",
            f"{x.effective_errors:.0f} errors",
            x.frames,
            "" if x.trusted else "not trusted",
        )
        for x in points
    ]
    print_table(header, rows)


def print_points(points: Iterable[Any]) -> None:
    header = (
        "at",
        "frames",
        "errors",
        "undetected",
        "frame error rate",
        "95% interval",
        "symbol error rate",
        "iterations",
    )
    print_table(
        header,
        [
            (
                f"{x.at:g}",
                x.frames,
                x.frame_errors,
                x.undetected_errors,
                f"{x.fer:.3g}",
                f"{x.fer_low:.2g} to {x.fer_high:.2g}",
                f"{x.ser:.3g}",
                f"{x.mean_iterations:.1f}",
            )
            for x in points
        ],
    )


def report_text(report: dict[str, Any]) -> str:
    return (
        f"{report['m']} x {report['n']}, rank {cell(report['rank'])}, rate {cell(report['rate'])}, "
        f"girth {cell(report['girth'])} "
        f"({cell(report['degree_2_girth'])} on degree-2 columns), {cell(report['cycles_4'])} 4-cycles, "
        f"{cell(report['cycles_6'])} 6-cycles, minimum distance at most {cell(report['lowest_weight'])}"
    )
