"""A nested code's members in words and in a table, from the JSON form of its validation."""

from typing import Any

from design.channels.axes import parameter_name
from design.channels.registry import kind_of
from design.workflows.wording import Table, comparison_notes, estimate_notes, fixed, needs_text, parameter_on


def members_table(members: list[dict[str, Any]], channel: dict[str, Any]) -> Table:
    """For each length, a row for each code and one for the bound."""
    rows: list[tuple[Any, ...]] = []
    for member in members:
        size, comparison = (member["length"], member["rate"]), member["comparison"]
        for code in (comparison["winner"], *comparison["rivals"]):
            at = None if code["at"] is None else parameter_on(channel, code["at"])
            needs = needs_text(at, code["always_below"]) + ("" if code["trusted"] else " (not trusted)")
            interval = None if code["always_below"] else code["interval"]
            ends = interval and " to ".join(parameter_on(channel, each) for each in interval)
            rows.append((*size, code["name"], needs, ends, fixed(code["mean_iterations"], 1), fixed(code["work"], 0)))
        rows.append((*size, "the bound", parameter_on(channel, member["bound"]), "", "", ""))
    header = ("length", "rate", "code", f"{parameter_name(channel)} needed", "95% interval", "iterations")
    return (*header, "edge updates"), rows


def members_verdicts(members: list[dict[str, Any]], channel: dict[str, Any]) -> list[str]:
    """A line for each member, and one for the worst."""
    unit, digits = ("dB", 2) if kind_of(channel).in_decibels else ("bit", 3)
    lines = []
    for each in members:
        distance = "" if each["distance"] is None else f", {each['distance']:.{digits}f} {unit} from its bound"
        lines.append(f"Length {each['length']}{distance}. {each['comparison']['summary']}")
    if any(each["distance"] is None for each in members):
        return [*lines, "It is open which member is the worst, since not every distance was measured."]
    worst = max(members, key=lambda each: each["weight"] * each["distance"])
    how = "By the weights, the" if len({each["weight"] for each in members}) > 1 else "The"
    return [*lines, f"{how} worst member is that of length {worst['length']}."]


def members_notes(members: list[dict[str, Any]], channel: dict[str, Any]) -> list[str]:
    """The mother's notes, and those on each member's estimates."""
    bound = "the best possible code of that size, by the normal approximation"
    notes = [f"The bound is {'the outage of that rate' if kind_of(channel).fades else bound}."]
    notes += [
        f"At length {members[-1]['length']}: {note}" for note in comparison_notes(members[-1]["comparison"], channel)
    ]
    for each in members[:-1]:
        notes += [f"At length {each['length']}: {note}" for note in estimate_notes(each["comparison"])]
    return notes
