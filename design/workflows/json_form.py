"""Results as JSON, the same for the command line, the HTTP API and Python."""

import dataclasses
from fractions import Fraction
from functools import cache
from typing import Any

_COLUMN_LISTS = ("punctured", "pattern")
_PLAIN = frozenset((str, int, float, bool, type(None)))


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))


def to_json(value: Any) -> Any:
    """A result as the plain lists and dicts that the command line prints as JSON.

    Args:
        value: Any result, or a list of them. Rates become text such as "1/2", and lists of columns count from 1.

    Example:
        >>> import zpdesign
        >>> zpdesign.to_json(zpdesign.Protograph([[1, 1, 1, 1], [0, 1, 2, 1]], punctured=[2]))
        {'base': [[1, 1, 1, 1], [0, 1, 2, 1]], 'punctured': [3]}
    """
    if isinstance(value, list | tuple):
        return [item if type(item) in _PLAIN else to_json(item) for item in value]
    if isinstance(value, dict):
        return {str(key): item if type(item) in _PLAIN else to_json(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        fields = to_json({name: getattr(value, name) for name in _field_names(type(value))})  # type: ignore[arg-type]
        return fields | {name: [column + 1 for column in fields[name]] for name in _COLUMN_LISTS if name in fields}
    if isinstance(value, Fraction):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
