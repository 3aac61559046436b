"""Checks and canonical forms of the values that go into columns."""

import hashlib
import json
import math
import re
import reprlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from numbers import Integral, Real
from typing import Any, TypeVar

from search_spaces.errors import InputError

MAX_NAME = 100
MAX_TAG = 50
MAX_NOTES = 10_000
MAX_DEPTH = 32
MAX_INTEGER = 2**63 - 1
ID_PATTERN = re.compile("[0-9a-f]{12}")

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]")
_Item = TypeVar("_Item")


def refusal(argument: str, rule: str, value: object) -> InputError:
    return InputError(f"{argument} must {rule}, not {reprlib.repr(value)}")


def text(argument: str, value: object, limit: int | None = None) -> str:
    """Text that both databases can hold."""
    if not isinstance(value, str):
        raise refusal(argument, "be text", value)
    if found := _UNSTORABLE.search(value):
        raise InputError(f"{argument} must hold no NUL or lone surrogate, but has {found[0]!a}")
    if limit is not None and len(value) > limit:
        raise InputError(f"{argument} must have at most {limit} characters, not {len(value)}")
    return value


def label(argument: str, value: object, limit: int = MAX_NAME) -> str:
    """One line of text that is not blank."""
    line = text(argument, value, limit)
    if not line.strip() or _CONTROL.search(line):
        raise refusal(argument, "be one line of visible text", value)
    return line


def whole(argument: str, value: object, low: int = 0, high: int = MAX_INTEGER) -> int:
    if isinstance(value, bool) or not isinstance(value, int | Integral) or not low <= int(value) <= high:
        raise refusal(argument, f"be a whole number from {low} to {high}", value)
    return int(value)


def real(argument: str, value: object) -> float:
    try:
        if isinstance(value, float | Real) and not isinstance(value, bool) and not math.isnan(value):
            return float(value) + 0.0  # SQLite drops the sign of zero, so drop it everywhere.
    except OverflowError:
        pass
    raise refusal(argument, "be a number", value)


def mapping(argument: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise refusal(argument, "be a table of keys and values", value)
    if _is_deeper(value.values(), MAX_DEPTH - 1):
        raise refusal(argument, f"be nested at most {MAX_DEPTH} deep", value)
    return value


def _is_deeper(items: Iterable[Any], depth: int) -> bool:
    for item in items:
        if isinstance(item, (dict, list, tuple)):
            inner = item.values() if isinstance(item, dict) else item
            if depth == 0 or _is_deeper(inner, depth - 1):
                return True
    return False


def design_id(value: object) -> str:
    if not isinstance(value, str) or not ID_PATTERN.fullmatch(value):
        raise refusal("design id", "be 12 hexadecimal digits", value)
    return value


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def timestamp(argument: str, value: object) -> str:
    """An ISO 8601 time, or the present if `value` is empty."""
    written = text(argument, value, 40) or now()
    try:
        datetime.fromisoformat(written)
    except ValueError:
        raise refusal(argument, "be an ISO 8601 time", value) from None
    return written


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise refusal("stored settings and details", "hold only what JSON can", value)


to_json = json.JSONEncoder(separators=(",", ":"), default=_plain).encode
_sorted_json = json.JSONEncoder(separators=(",", ":"), sort_keys=True).encode
_whole_floats_as_integers = json.JSONDecoder(
    parse_float=lambda digits: int(number) if (number := float(digits)).is_integer() else number
).decode


def fingerprint(*parts: object) -> str:
    """A hash of JSON values that ignores the order of keys and the spelling of numbers.

    >>> fingerprint({"h": (1, 2), "kind": "qcof"}) == fingerprint({"kind": "qcof", "h": [1.0, 2.0]})
    True
    """
    canonical = _sorted_json(_whole_floats_as_integers(to_json(parts)))
    return hashlib.sha256(canonical.encode()).hexdigest()[:32]


def integer_fingerprint(*parts: object) -> int:
    return int(fingerprint(*parts)[:15], 16)


def batches(items: Iterable[_Item], size: int = 500) -> Iterator[Sequence[_Item]]:
    """Pieces short enough for the parameters of one statement."""
    every = list(items)
    return (every[start : start + size] for start in range(0, len(every), size))
