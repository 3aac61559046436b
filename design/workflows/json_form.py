"""Results as JSON, the same for the command line, the HTTP API and Python."""

import dataclasses
from fractions import Fraction
from functools import cache
from typing import Any

from search_spaces.errors import InputError
from search_spaces.protograph import Protograph

_COLUMN_LISTS = ("punctured", "shortened", "pattern")
_PLAIN = frozenset((str, int, float, bool, type(None)))


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))


def _by_id(value: Any) -> Any:
    """A parity-check matrix within a result stands there as its id."""
    return value.digest if hasattr(value, "row_starts") else value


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
        fields = to_json({name: _by_id(getattr(value, name)) for name in _field_names(type(value))})  # type: ignore[arg-type]
        if isinstance(value, Protograph) and value.digits == 1:
            del fields["digits"]
        return fields | {name: [column + 1 for column in fields[name]] for name in _COLUMN_LISTS if name in fields}
    if isinstance(value, Fraction):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def written_protograph(written: dict[str, Any], setting: str = "start") -> Protograph:
    """From its JSON form."""
    try:
        punctured = [column - 1 for column in written.get("punctured", ())]
        return Protograph(written["base"], punctured, written.get("digits", 1))
    except (KeyError, TypeError):
        raise InputError(
            f"{setting} must have `base`, a list of rows, and may have `punctured`, a list of columns"
        ) from None
