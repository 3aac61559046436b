"""Designs and points as tables: CSV for spreadsheets, and data frames for pandas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from design.channels.axes import axis_of
from design.text.output import to_csv
from search_spaces.errors import InputError, ZpdesignError

if TYPE_CHECKING:
    import pandas

_CSV_COLUMNS = (
    *("id", "name", "p", "rate", "family", "channel", "method", "threshold", "limit", "gap_db", "gap_bits"),
    *("uncertainty_bits", "floor_risk", "decoding_cost", "base", "punctured", "tags", "notes"),
)
_REACH_COLUMNS = tuple(
    f"reach_{key}" for key in ("matrix", "length", "fer", "at", "gap_bits", "trusted", "always_below", "efficiency")
)


def designs_csv(designs: Sequence[Any]) -> bytes:
    """Designs that were listed with their reach have its columns too."""
    reach = _REACH_COLUMNS if any(hasattr(design, "reach") for design in designs) else ()
    header, rows = (*_CSV_COLUMNS, "parameter", *reach, "q"), []
    for design in designs:
        cells = _flat(design) | {
            "base": str(design.protograph),
            "punctured": " ".join(str(column + 1) for column in design.punctured),
            "tags": ", ".join(design.tags),
            "parameter": axis_of(design.channel),
        }
        rows.append([cells.get(name) for name in header])
    return to_csv(header, rows).encode()


def _flat(item: Any) -> dict[str, Any]:
    """One row. A rate becomes a float, and a channel its name, with a column for each of its options."""
    if not (isinstance(item, Mapping) or is_dataclass(item)):
        raise InputError(f"items must be results, such as designs or points, not of type {type(item).__name__}")
    row: dict[str, Any] = {}
    for name, value in (item if isinstance(item, Mapping) else vars(item)).items():
        if name == "channel" and isinstance(value, Mapping):
            row |= {"channel" if key == "kind" else f"channel_{key}": option for key, option in value.items()}
        elif name == "design" and is_dataclass(value):
            row |= _flat(value)
        elif name == "reach" and value:
            row |= {f"reach_{key}": figure for key, figure in vars(value).items()}
        else:
            row[name] = float(value) if isinstance(value, Fraction) else value
    return row


def to_dataframe(items: Any) -> "pandas.DataFrame":
    """Designs, points or studies as a pandas table, with a row for each. Rates are floats, and channels are names.

    Args:
        items: A list of results. A simulation gives its points, a study its finalists, and a plot its numbers.

    Example:
        >>> import zpdesign
        >>> table = zpdesign.to_dataframe(zpdesign.list_designs(catalogue=True, p=7, name="paper-ira"))
        >>> table[table.rate == 0.8].name.tolist()
        ['paper-ira-p7-r45']
    """
    try:
        import pandas
    except ImportError:
        raise ZpdesignError("a data frame needs pandas: pip install 'zpdesign[notebook]'") from None
    if hasattr(items, "header"):
        return pandas.DataFrame(items.rows, columns=items.header)
    rows = getattr(items, "points", None)
    rows = rows if isinstance(rows, list) else getattr(items, "finalists", items)
    return pandas.DataFrame([_flat(item) for item in (rows if isinstance(rows, Iterable) else [rows])])
