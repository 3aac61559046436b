"""Results as JSON, the same for the command line, the HTTP API and Python."""

import dataclasses
from fractions import Fraction
from typing import Any

_COLUMN_LISTS = ("punctured", "pattern")


def to_json(value: Any) -> Any:
    """Plain lists and dicts. Rates become text such as "1/2", and lists of columns count from 1."""
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return {
            name: [column + 1 for column in item] if name in _COLUMN_LISTS else to_json(item)
            for name, item in fields.items()
        }
    if isinstance(value, dict):
        return {str(key): to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if isinstance(value, Fraction):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
