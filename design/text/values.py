"""What one typed value means, by its argument's name and type. Flags, study files, pages and the API share it."""

import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from design.text.decoding import normalise, quoted
from design.text.numbers import dashed_ends, number_or_none, parse_number
from search_spaces.errors import InputError

_WORDS = {"channel", "construction", "format", "labels", "method", "read_as", "schedule", "sort"}
_DECIBELS = {"db": 1}
_BITS = {"bit": 1, "bits": 1}
_SECONDS = {"ms": 1e-3, "s": 1, "sec": 1, "min": 60, "h": 3600}
_UNITS: dict[str, Any] = {
    "max_gap": _DECIBELS,
    "margin": _DECIBELS,
    "max_gap_bits": _BITS,
    "precision": _BITS,
    "backhaul": _BITS,
    "adc_bits": _BITS,
    "timeout": _SECONDS,
}
_MULTIPLES = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6}


def number_type(annotation: Any) -> type | None:
    """`int` or `float` if that, or None, is all that the annotation allows."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return number_type(arguments[0])
    if origin in (Union, UnionType):
        kinds = {number_type(each) for each in arguments if each is not NoneType}
        return kinds.pop() if len(kinds) == 1 else None
    return annotation if annotation in (int, float) else None


def choices(annotation: Any) -> tuple[str, ...]:
    """The words that the annotation allows, if it is a choice among words."""
    if get_origin(annotation) in (Union, UnionType):
        return tuple(word for each in get_args(annotation) for word in choices(each))
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def typed_value(name: str, annotation: Any, value: Any) -> Any:
    """Numbers for numeric text, and lower case for a choice among words. Anything else stays as it is.

    >>> typed_value("length", int, "10k"), typed_value("timeout", float, "2 min"), typed_value("method", str, "DE")
    (10000, 120.0, 'de')
    """
    if not isinstance(value, str):
        return value
    if name in _WORDS or choices(annotation):
        return value.strip().lower()
    kind = number_type(annotation)
    return _count(value, name) if kind is int else _quantity(value, name) if kind is float else value


def _count(text: str, name: str) -> int:
    bare = normalise(text).strip()
    if re.fullmatch(r"[-+]?(?:[0-9]{1,30}|[1-9][0-9]{0,2}([, _])[0-9]{3}(?:\1[0-9]{3}){0,8})", bare):
        return int(re.sub("[, _]", "", bare))
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", bare):
        raise InputError(f"{name} is ambiguous: the point in {quoted(text)} may mark thousands; write digits alone")
    digits = bare.rstrip("kKM").strip()
    value = None if dashed_ends(digits) or "," in digits else number_or_none(digits.replace("_", ""))
    if value is not None and (multiple := _MULTIPLES.get(bare[len(digits) :].strip())):
        value = round(value * multiple, 6)
        if value.is_integer() and abs(value) <= 2**53:
            return int(value)
    raise InputError(f"{name} must be one whole number, such as 4800, 1e4 or 10k, not {quoted(text)}")


def _quantity(text: str, name: str) -> float:
    units = _UNITS.get(name, {})
    with_unit = re.fullmatch(r"(.*[0-9.)]) ?([a-z]+)", normalise(text).strip().lower())
    if not with_unit or with_unit[2] == "pi":
        return parse_number(text, name)
    if with_unit[2] not in units:
        allowed = f"be in {' or '.join(units).replace('db', 'dB')}" if units else "be a number with no unit"
        raise InputError(f"{name} must {allowed}, not {quoted(text)}")
    return float(parse_number(with_unit[1], name) * units[with_unit[2]])
