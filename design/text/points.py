"""Values of a channel's parameter: lists and ranges, with or without their unit."""

import itertools
import math
import re

from design.text.decoding import normalise, quoted
from design.text.numbers import dashed_ends, parse_number
from design.text.vectors import cell_values, vector_cells
from search_spaces.errors import InputError

MAX_POINTS = 1000

_DECIBELS = re.compile(r"(?i)(?<=[0-9.)\]]) ?dB\b")
_RANGE_MARK = re.compile(r"(?<=[0-9%]) ?(?::|\.\.| to ) ?(?=[-+]?\.?[0-9])")


def _without_unit(text: str, name: str, decibels: bool | None) -> str:
    """Drop `dB`, and refuse a unit that the parameter does not have. None means that the unit is not known."""
    bare = _DECIBELS.sub("", normalise(text))
    if decibels is False and _DECIBELS.search(normalise(text)):
        raise InputError(f"{name} must be a plain number here, not in dB as {quoted(text)} is")
    if decibels and re.search(r"[0-9] ?%(?! *[A-Za-z])", bare):
        raise InputError(f"{name} must be in dB on this channel, not a percentage as {quoted(text)} is")
    return bare


def parse_point(text: str, name: str, decibels: bool | None) -> float:
    return parse_number(_without_unit(text, name, decibels), name)


def parse_points(text: str, name: str, decibels: bool | None) -> list[float]:
    """A list of values, in which `first:last` and `first:step:last` include both ends.

    >>> parse_points("20:22, 25 dB", "at", True), parse_points("0.1:0.1:0.3", "at", False)
    ([20.0, 21.0, 22.0, 25.0], [0.1, 0.2, 0.3])
    """
    bare = _without_unit(text, name, decibels)
    if "\n" not in bare.strip() and _RANGE_MARK.search(bare):
        return _with_ranges(_RANGE_MARK.sub(":", bare.strip().strip("[]()")), name)
    cells = vector_cells(bare, name)
    for first, last in filter(None, map(dashed_ends, cells)):
        raise InputError(f"{name} must write a range as {first}:{last} or {first}:STEP:{last}, not {first}-{last}")
    return cell_values(cells, name)


def _with_ranges(text: str, name: str) -> list[float]:
    points = []
    for item in re.findall(r"[^,;\s]+", text):
        numbers = [parse_number(number, name) for number in item.split(":")]
        points += numbers if len(numbers) == 1 else _range(numbers, item, name)
        if len(points) > MAX_POINTS:
            raise InputError(f"{name} must have at most {MAX_POINTS} values, not {quoted(text)}")
    if re.search("[0-9],[0-9]", text) and len({a < b for a, b in itertools.pairwise(points)}) > 1:
        raise InputError(
            f"{name} is ambiguous: the commas in {quoted(text)} may mark decimals; "
            "use decimal points, and a space after a comma between values"
        )
    return points


def _range(numbers: list[float], item: str, name: str) -> list[float]:
    first, last = numbers[0], numbers[-1]
    step = numbers[1] if len(numbers) == 3 else 1.0
    steps = (last - first) / step + 1e-9 if step else -1
    if len(numbers) > 3 or (steps < 1 and first != last):
        raise InputError(
            f"{name} must write a range as first:step:last, such as 20:0.5:25, or as first:last for steps of 1; "
            f"the step of {quoted(item)} does not lead to a second value"
        )
    if steps >= MAX_POINTS:
        raise InputError(f"{name} must have at most {MAX_POINTS} values, not {quoted(item)}")
    # Rounding gives the very numbers that a user would type, under which counts are stored.
    digits = 10 - math.floor(math.log10(abs(step or 1)))
    return [round(first + k * step, digits) + 0.0 for k in range(max(math.floor(steps), 0) + 1)]
