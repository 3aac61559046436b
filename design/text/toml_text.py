"""Writing settings as TOML."""

import json
import re
from collections.abc import Mapping
from typing import Any


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch('[A-Za-z0-9_]+', key) else _value(key)} = {_value(value)}"
        for key, value in table.items()
        if value is not None and value != []
    ]


def to_toml(settings: Mapping[str, Any]) -> str:
    r"""A line for each setting. TOML has no word for None, so those are left out, and so are empty lists.

    >>> to_toml({"p": [7], "at": None, "start": [{"base": [[4, 2]]}]})
    'p = [7]\nstart = [{ base = [[4, 2]] }]\n'
    """
    return "".join(f"{pair}\n" for pair in _pairs(settings))
