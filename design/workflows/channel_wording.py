"""Capacities, outages and throughputs in words and tables, from their JSON forms."""

from collections.abc import Sequence
from typing import Any

from design.channels.kinds.fading import USUAL_OUTAGE
from design.channels.registry import kind_of
from design.workflows.wording import Table, decoder_text


def _interval(point: dict[str, Any], key: str, pattern: str) -> str:
    return f"{point[f'{key}_low']:{pattern}} to {point[f'{key}_high']:{pattern}}"


def _table(rows: list[list[tuple[str, Any]]]) -> Table:
    """Each cell comes with its heading."""
    return [heading for heading, _ in rows[0]], [[cell for _, cell in row] for row in rows]


def _faded_cells(x: dict[str, Any]) -> list[tuple[str, Any]]:
    outage = (
        [("outage", f"{x['outage']:.4g}"), ("95% interval", _interval(x, "outage", ".3g"))] if "outage" in x else []
    )
    mean = [("mean capacity", f"{x['capacity']:.4f}"), ("95% interval", _interval(x, "capacity", ".4f"))]
    return [("at", x["at"]), *outage, *mean, ("unquantised", f"{x['unquantised']:.4f}"), ("draws", x["draws"])]


def _fixed_cells(point: dict[str, Any]) -> list[tuple[str, Any]]:
    return [
        (key, f"{value:.4f}" if key == "capacity" else shown(value)) for key, value in point.items() if key != "pmf"
    ]


def shown(value: Any) -> Any:
    """Complex numbers, which JSON has as text, are rounded and lose their quotes.

    >>> shown("0.123456-2.5j"), shown([1, "1+1j"])
    ('0.1235-2.5j', '[1, 1+1j]')
    """
    if isinstance(value, list):
        return f"[{', '.join(str(shown(each)) for each in value)}]"
    if isinstance(value, str) and value.endswith("j"):
        return f"{complex(value):.4g}".removeprefix("0+").replace("0-", "-", complex(value).real == 0)
    return value


def capacity_table(result: dict[str, Any]) -> Table:
    return _table(list(map(_faded_cells if kind_of(result["channel"]).fades else _fixed_cells, result["points"])))


def capacity_notes(result: dict[str, Any]) -> list[str]:
    if not kind_of(result["channel"]).fades:
        return [] if result["limit"] is None else [f"The limit for rate {result['rate']} is {result['limit']:.5g}."]
    notes = ["The intervals are those of independent draws: exact for the outage, and normal for the mean."]
    if result["limit"] is None:
        return [*notes, "Give a rate for its outage."]
    low, high = result["limit_interval"]
    where = f"{result['limit']:.2f} dB ({low:.2f} to {high:.2f})"
    return [*notes, f"Rate {result['rate']} has an outage of {USUAL_OUTAGE:g} at {where}."]


def _throughput_cells(x: dict[str, Any]) -> list[tuple[str, Any]]:
    fades, is_nested = x.get("outage") is not None, len(x["stops"]) > 1
    lengths = [
        ("mean length", f"{x['mean_length']:.0f}"),
        ("frames by their last length", ", ".join(map(str, x["stops"]))),
    ]
    return [
        ("at", f"{x['at']:g}"),
        ("throughput (bits)", f"{x['throughput']:.4f}"),
        ("95% interval", _interval(x, "throughput", ".4f")),
        ("mean " * fades + "capacity", f"{x['capacity']:.{2 if fades else 4}f}"),
        *(lengths if is_nested else [("frames", x["frames"])]),
        ("errors", x["frame_errors"]),
        ("undetected", x["undetected_errors"]),
        (f"{'residual' if is_nested else 'frame'} error rate", f"{x['fer']:.3g}"),
        ("95% interval", _interval(x, "fer", ".2g")),
        *([("outage", f"{x['outage']:.2g}")] if fades else []),
    ]


def throughput_table(points: Sequence[Any]) -> Table:
    """For points, or their JSON forms."""
    return _table([_throughput_cells(each if isinstance(each, dict) else vars(each)) for each in points])


def throughput_heading(result: dict[str, Any]) -> str:
    *shorter, longest = (f"{each:,}" for each in result["lengths"])
    ending = f"end after {', '.join(shorter)} or {longest} sent ones" if shorter else f"take {longest} sent ones"
    return f"Frames of {result['k']:,} information symbols {ending}, and are decoded by {decoder_text(result)}"


def _choice_cells(label: str, choice: dict[str, Any]) -> list[tuple[str, Any]]:
    design, point = choice["design"], choice["error_rate"]
    return [
        ("", label),
        ("design", design["name"] or design["id"]),
        ("p", design["p"]),
        ("levels", choice["levels"]),
        ("rate", choice["rate"] + " and up" * bool(choice["lengths"])),
        ("length", ", ".join(map(str, choice["lengths"] or [choice["length"]]))),
        ("throughput (bits)", f"{point['throughput']:.3f}"),
        ("95% interval", _interval(point, "throughput", ".3f")),
        ("frames lost", f"{point['fer']:.2g}"),
        ("95% interval", _interval(point, "fer", ".2g")),
        ("mean capacity", f"{choice['capacity']:.2f}"),
    ]


def fading_advice_table(advice: dict[str, Any]) -> Table:
    choices = (("use", advice["best"]), ("next", advice["runner_up"]))
    return _table([_choice_cells(label, choice) for label, choice in choices if choice])


def fading_advice_notes(advice: dict[str, Any]) -> list[str]:
    best, target = advice["best"], advice["target_fer"]
    demand = f", among the codes that lose at most {target:g} of their frames" if target else ""
    notes = [f"The choice is by the throughput{demand}. The figures are counts at {best['error_rate']['at']:g} dB."]
    return notes + ["The first code needs feedback, to send more symbols when a frame fails."] * bool(best["lengths"])


def fading_study_text(study: dict[str, Any]) -> str:
    code = f"rate {study['rate']}"
    if "lengths" in study:
        code = f"a nested code of k = {study['k']} and the lengths {', '.join(map(str, study['lengths']))}"
    field = f"p = {study['p']}, {study['levels']} levels"
    return f"A study is likely to reach a throughput of {study['throughput']:.2f} bits with {field} and {code}"
