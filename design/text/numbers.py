"""Single numbers, code rates and lists of whole numbers."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby

from design.text.decoding import normalise, quoted
from design.text.expressions import UNSIGNED, evaluate
from search_spaces.errors import InputError
from search_spaces.field import MAX_ORDER, PRIMES

MAX_INTEGERS = 10_000
MAX_LISTED_COLUMNS = 1_000_000
MAX_ROUNDED_DENOMINATOR = 20

_MOST_SHOWN_RANGES = 20
_DECIMAL_COMMA = re.compile(r"(?<=[0-9])(?:,|\{,\})(?=[0-9])")
_RANGE = re.compile(r"(-?[0-9]{1,18})(?:\.0*)?(?:(?::([1-9][0-9]{0,17}):|-|:|\.\.)([0-9]{1,18}))?")
_PLAIN = rf"-?{UNSIGNED}(?:[,/][0-9]+)?%?"
_DASHED = re.compile(rf"\(?({_PLAIN}) ?[-\u2013\u2014] ?({_PLAIN})\)?")


def number_or_none(text: str) -> float | None:
    """The value of one table cell, in which a comma can only be a decimal mark."""
    return evaluate(text if "." in text else _DECIMAL_COMMA.sub(".", text))


def dashed_ends(text: str) -> tuple[str, str] | None:
    """The two numbers of what reads as a range, but would compute as a difference. `1-0.3` is a complement.

    >>> dashed_ends("20-25"), dashed_ends("1e-3"), dashed_ends("1-0.3")
    (('20', '25'), None, None)
    """
    match = _DASHED.fullmatch(text)
    if not match or (match[1] == "1" and 0 < (number_or_none(match[2]) or 0) < 1):
        return None
    return match[1], match[2]


def parse_number(text: str, name: str) -> float:
    """A finite number, or an arithmetic expression for one.

    >>> parse_number("-sqrt 4", "h"), parse_number("0,75", "h")
    (-2.0, 0.75)
    """
    cleaned = _bare(text)
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", cleaned):
        raise InputError(
            f"{name} is ambiguous: the comma in {quoted(text)} may mark decimals or thousands; "
            f"write {cleaned.replace(',', '.')} or {cleaned.replace(',', '')}"
        )
    if dashed_ends(cleaned):
        raise InputError(f"{name} must be one number, not the range {quoted(text)}")
    value = number_or_none(cleaned)
    if value is None:
        raise InputError(f"{name} must be a finite number such as 0.75, 3/4 or -sqrt(2), not {quoted(text)}")
    return value


def parse_rate(value: str | float | Fraction) -> Fraction:
    """A code rate. A decimal that is a simple fraction, rounded or cut short, stands for that fraction.

    >>> [str(parse_rate(rate)) for rate in ("1/2", "0,5", 0.667, "0.67", "0.7", "45%")]
    ['1/2', '1/2', '2/3', '2/3', '7/10', '9/20']
    """
    if ends := dashed_ends(_bare(str(value))):
        raise InputError(f"rate must list each value, as in {','.join(ends)}, not the range {quoted(str(value))}")
    rate = value if isinstance(value, Fraction) else _fraction(_bare(str(value)))
    if rate is None or not 0 < rate < 1:
        raise InputError(f"rate must lie strictly between 0 and 1, such as 1/2 or 0.5, not {quoted(str(value))}")
    return rate


def parse_rates(text: str) -> list[Fraction]:
    """Rates between commas, semicolons or spaces. No rate is 0, so `0,5` can only be a decimal.

    >>> [str(rate) for rate in parse_rates("0,5;0,8") + parse_rates("1/2,0.667")]
    ['1/2', '4/5', '1/2', '2/3']
    """
    cleaned = re.sub(r"(?<![0-9./])0,(?=[0-9]+(?![0-9./]))", "0.", _listed(text))
    cleaned = re.sub(r"(?<![0-9./])([0-9]{1,2}),([0-9]+ ?%)", r"\1.\2", cleaned)
    cleaned = re.sub(r" ?/ ?", "/", cleaned).replace(" %", "%").replace(" - ", "-")
    return [parse_rate(item) for item in re.findall(r"[^,; ]+", cleaned) or [text]]


def parse_integers(text: str, name: str, *, limit: int = MAX_INTEGERS) -> list[int]:
    """Whole numbers and inclusive ranges, at most `limit` numbers in all.

    >>> parse_integers("2, 4-6, 8:4:16", "checks")
    [2, 4, 5, 6, 8, 12, 16]
    """
    values: list[int] = []
    for item in _items(text):
        match = _RANGE.fullmatch(item.removeprefix("+"))
        if not match:
            raise InputError(f"{name} must be whole numbers or ranges such as 5,7 or 4-8, not {quoted(item)}")
        first, step, last = int(match[1]), int(match[2] or 1), int(match[3] or match[1])
        if last < first or (match[2] and last < first + step):
            raise InputError(
                f"{name} must have ranges that run upwards, as first:last or first:step:last, not {quoted(item)}"
            )
        if len(values) + (last - first) // step >= limit:
            raise InputError(f"{name} must list at most {limit:,} numbers, not {quoted(text)}")
        values += range(first, last + 1, step)
    return values


def parse_primes(text: str) -> list[int]:
    """Like `parse_integers`, but a range stands for the primes in it.

    >>> parse_primes("2, 5-13")
    [2, 5, 7, 11, 13]
    """
    primes = []
    for item in _items(text):
        values = parse_integers(item, "p")
        primes += [value for value in values if value in PRIMES or value > MAX_ORDER] or values
    return list(dict.fromkeys(primes))


class ColumnList(list[int]):
    """Punctured columns as they were typed. `unit` is "blocks" or "columns" if the text said which it counts."""

    def __init__(self, columns: Iterable[int] = (), unit: str | None = None) -> None:
        super().__init__(columns)
        self.unit = unit


def parse_columns(text: str, flag: str = "puncture") -> ColumnList:
    """Punctured or shortened columns, typed from 1 and returned from 0.

    >>> parse_columns("1-3"), parse_columns("none"), parse_columns("blocks:1,2").unit
    ([0, 1, 2], [], 'blocks')
    """
    if text.strip().lower() in ("", "none"):
        return ColumnList()
    unit = re.match(r"(?i)\s*(block|column)s?[ :=]*", text)
    numbers = parse_integers(text[unit.end() :] if unit else text, flag, limit=MAX_LISTED_COLUMNS)
    return ColumnList((number - 1 for number in numbers), f"{unit[1].lower()}s" if unit else None)


def format_ranges(values: Iterable[int]) -> str:
    """Ascending whole numbers in the form that `parse_integers` reads.

    >>> format_ranges([2, 4, 5, 6])
    '2, 4-6'
    """
    runs = ([value for _, value in run] for _, run in groupby(enumerate(values), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def some_ranges(values: Iterable[int]) -> str:
    """`format_ranges` for a message, which has room for the first few."""
    ranges = format_ranges(values).split(", ")
    return ", ".join(ranges[:_MOST_SHOWN_RANGES] + ["..."] * (len(ranges) > _MOST_SHOWN_RANGES))


def _bare(text: str) -> str:
    return " ".join(normalise(text).split()).strip("\"'\u201c\u201d\u2018\u2019 ")


def _listed(text: str) -> str:
    return re.sub("[\"']", "", _bare(text)).removeprefix("[").removesuffix("]")


def _items(text: str) -> list[str]:
    """The whole numbers and ranges of a list."""
    cleaned = re.sub(r" ?[\u2013\u2014] ?| - | to ", "-", _listed(text))
    return re.findall(r"[^,; ]+", cleaned) or [text]


def _fraction(text: str) -> Fraction | None:
    value = number_or_none(text)
    if value is None or not 0 < value < 1:
        return None
    decimal = re.fullmatch(r"[0-9]*[.,]?([0-9]*)( ?%)?", text)
    nearest = Fraction(value).limit_denominator(100_000)
    if not decimal:
        return nearest
    places = len(decimal[1]) + (2 if decimal[2] else 0)
    if nearest.denominator > MAX_ROUNDED_DENOMINATOR and places >= 2:
        # Two places tell only the simplest fractions apart: 0.47 is not 7/15.
        simple = nearest.limit_denominator(9 if places == 2 else MAX_ROUNDED_DENOMINATOR)
        if 0 < simple < 1 and Fraction(-1, 2) <= (simple - nearest) * 10**places < 1:
            return simple
    return nearest
