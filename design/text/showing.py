"""How a result shows itself: briefly as text, and as tables in a notebook."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from html import escape
from typing import Any, ClassVar

_MOST_ROWS = 50
_LONGEST = 60
_SHADES = ("", "#d9e7f7", "#a5c6ec", "#7aa9e0", "#5590d6")


class Result:
    """The base of the dataclasses that users get. They must be declared with `repr=False`.

    `_origin` says where a result is stored. It is no field, and a copy does not have it.
    """

    __slots__ = ("__dict__", "__weakref__", "_origin")
    _HEADLINE: ClassVar[tuple[str, ...]] = ()
    """The fields that the repr has, if not all."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def __repr__(self) -> str:
        shown = [f"{name}={brief(getattr(self, name))}" for name in self._HEADLINE or vars(self)]
        return f"{type(self).__name__}({', '.join(shown)}{', ...' * bool(self._HEADLINE)})"

    def _repr_html_(self) -> str:
        return f"<div>{''.join(self._html())}</div>"

    def _html(self) -> Iterator[str]:
        """The plain fields, then each nested result and each list of records."""
        fields = {name: value for name, value in vars(self).items() if value is not None}
        nested = {name: value for name, value in fields.items() if isinstance(value, Result) or _are_records(value)}
        yield html_facts({name: value for name, value in fields.items() if name not in nested})
        for name, value in nested.items():
            yield html_heading(name.replace("_", " "))
            yield value._repr_html_() if isinstance(value, Result) else _html_records(value)


def brief(value: Any) -> str:
    """
    >>> [brief(each) for each in (1 / 3, Fraction(4, 5), bytes(5000), list(range(99)), [1, 2])]
    ['0.3333', '4/5', '<5,000 bytes>', '<99 items>', '[1, 2]']
    """
    if isinstance(value, float | Fraction):
        return f"{value:.4g}" if isinstance(value, float) else str(value)
    if isinstance(value, bytes):
        return f"<{len(value):,} bytes>"
    if getattr(value, "ndim", 0):
        return f"<array of shape {value.shape}>"
    if isinstance(value, list | tuple | dict):
        is_short = len(value) < _LONGEST and len(repr(value)) <= _LONGEST
        return repr(value) if is_short else f"<{len(value):,} item{'s' * (len(value) > 1)}>"
    if isinstance(value, Result):
        return repr(value)
    return repr(value) if len(repr(value)) <= _LONGEST else reprlib.repr(value)


def _are_records(value: Any) -> bool:
    return bool(isinstance(value, list) and value and (isinstance(value[0], dict) or hasattr(value[0], "__dict__")))


def _cells(values: Iterable[Any], tag: str = "td") -> str:
    texts = ("" if each is None else each if isinstance(each, str) else brief(each) for each in values)
    return "".join(f'<{tag} style="text-align: left">{escape(text)}</{tag}>' for text in texts)


def html_heading(text: str) -> str:
    return f"<p><b>{escape(text)}</b></p>"


def html_paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def html_facts(facts: Mapping[str, Any]) -> str:
    rows = (f"<tr>{_cells([label], 'th')}{_cells([value])}</tr>" for label, value in facts.items())
    return f"<table>{''.join(rows)}</table>"


def html_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    body = "".join(f"<tr>{_cells(row)}</tr>" for row in rows[:_MOST_ROWS])
    rest = html_paragraph(f"{len(rows) - _MOST_ROWS:,} more rows are left out.") if len(rows) > _MOST_ROWS else ""
    return f"<table><thead><tr>{_cells(header, 'th')}</tr></thead><tbody>{body}</tbody></table>{rest}"


def _html_records(records: list[Any]) -> str:
    rows = [each if isinstance(each, dict) else vars(each) for each in records]
    header = getattr(records[0], "_HEADLINE", None) or list(rows[0])
    return html_table(header, [[row.get(name) for name in header] for row in rows])


def html_base_matrix(base: Sequence[Sequence[int]]) -> str:
    """More parallel edges get a darker shade."""

    def entry(edges: int) -> str:
        shade = f"color: black; background: {_SHADES[min(edges, len(_SHADES) - 1)]}" if edges else "opacity: 0.4"
        return f'<td style="padding: 1px 6px; {shade}">{edges}</td>'

    rows = (f'<tr style="background: none">{"".join(map(entry, row))}</tr>' for row in base)
    return f"<table>{''.join(rows)}</table>"
