"""Rows of cells from CSV, TSV or aligned text, less their titles, header and row labels."""

import csv
import re
from dataclasses import dataclass

from design.text.decoding import normalise, quoted
from design.text.literals import split_words, without_comments
from design.text.numbers import number_or_none
from search_spaces.errors import InputError

MAX_CHARACTERS = 500_000
MAX_LINES = 10_000
MAX_LINE_CHARACTERS = 50_000

INDEX_TITLE = re.compile(r"(?i)|#|(?:checks?|rows?|index|id|no\.?|nr\.?|cn)(?:\W.*[a-z)])?|unnamed: 0")
VALUE_TITLE = re.compile(
    r"(?i)[hpw0]|[pw]r?\(.*\)|counts?|prob\w*\.?|pmf|freq\w*|weights?|gains?|size|proportion|percent\w*"
)
NUMBERED = re.compile(r"(\D*?)(-?[0-9]+)\D*")
TOTAL = re.compile(r"(?i)(?:(?:grand |row |column )?totals?|sums?|all|degrees?):?")
_MISSING = re.compile(r"(?i)[-+]?(?:nan|na|n/a|inf|infinity|none|null|true|false|#.+|[a-z.]+\([-0-9.]+\)?)")


@dataclass(frozen=True)
class Table:
    """`header` is the last line above the numbers, `labels` the words that began the rows."""

    rows: list[list[str]]
    header: list[str]
    labels: list[str]


def prepare(text: str, name: str) -> str:
    """Check the size, normalise, and drop comments, code fences and a spreadsheet's `sep=` line."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} must be at most {MAX_CHARACTERS:,} characters long, not {len(text):,}")
    text = re.sub(r" {2,}", " ", normalise(text))
    if max(map(len, text.split("\n"))) > MAX_LINE_CHARACTERS:
        raise InputError(f"{name} must have lines of at most {MAX_LINE_CHARACTERS:,} characters")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{name} must have at most {MAX_LINES:,} lines")
    text = re.sub(r"(?m)^(?:\"?sep=.\"?|```\w*)$", "", text)
    return without_comments(text)


def content_lines(text: str) -> list[str]:
    """The lines that hold more than separators or a ruling."""
    return [line for line in text.split("\n") if not re.fullmatch(r"[\s,;\"|]*|[-=_+|: ]{3,}", line)]


def separator_of(lines: list[str]) -> str:
    """What stands between cells, judged by the last line, which is never a title. A space means any."""
    bare = re.sub(r'"[^"]*"', "x", lines[-1])
    if "\t" in bare and not re.search(r"[,;]\t", bare) and "\t" not in bare.strip():
        return "\t" if any("\t" in line.strip() for line in lines) else separator_of([bare.strip()])
    bare = re.sub(r"([,;])\t", r"\1", bare)
    return next((mark for mark in "|;\t," if mark in bare), " ")


def split_lines(lines: list[str], separator: str, name: str, *, keep_remarks: bool = False) -> list[list[str]]:
    """Cells, with quotes removed and without the columns that are empty throughout."""
    if separator == " ":
        return [[word.strip('"') for word in split_words(line)] or [line] for line in lines]
    try:
        cells = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    except csv.Error:
        raise InputError(f"{name} must be a table of numbers, not {quoted(lines[0])}") from None
    rows = [[cell.strip().strip("'") for cell in row] for row in cells]
    used = {i for row in rows for i, cell in enumerate(row) if cell}
    rows = [row[min(used) : max(used) + 1] for row in rows if any(row)]
    return rows if keep_remarks else _without_remarks(rows)


def find_table(rows: list[list[str]], name: str) -> Table:
    """Set the words above and before the numbers aside. A row with a typing error is never taken for them.

    >>> find_table([["Table 1"], ["", "v1", "v2"], ["c1", "4", "2"]], "base")
    Table(rows=[['4', '2']], header=['', 'v1', 'v2'], labels=['c1'])
    """
    if len(rows) > 2 and TOTAL.fullmatch(rows[-1][0]):
        rows = rows[:-1]
    labelled = bool(rows) and _is_labelled(rows[-1])
    header: list[str] = []
    for start, row in enumerate(rows):
        is_data = labelled and _is_labelled(row) and len(row) == len(rows[-1])
        is_spoilt = len(header) == len(rows[-1]) == 1 and re.fullmatch(r"[a-z]+ -?[0-9.,]+", " ".join(row))
        is_numbering = len(row) > 1 and INDEX_TITLE.fullmatch(row[0]) and is_index(row[1:])
        if is_data or is_spoilt or not (is_numbering or _is_heading(row)):
            body = [line for line in rows[start:] if line != header]
            if labelled and all(is_word(line[0]) for line in body):
                return Table([line[1:] for line in body], header, [line[0] for line in body])
            return Table(body, header, [])
        header = row
    raise InputError(f"{name} must hold numbers, not {quoted(' '.join(header))}")


def is_index(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or 1."""
    values = [number_or_none(cell) for cell in cells]
    return bool(values) and any(values == list(range(first, first + len(values))) for first in (0, 1))


def label_order(labels: list[str]) -> list[int] | None:
    """The places of labels such as 1, 0 or x1, x0 in rising order, if they count from 0 or 1."""
    numbers = [match[2] if is_word(label) and (match := NUMBERED.fullmatch(label)) else label for label in labels]
    order = sorted(range(len(labels)), key=lambda at: number_or_none(numbers[at]) or 0)
    return order if is_index([numbers[at] for at in order]) else None


def is_word(cell: str) -> bool:
    starts_as_word = re.match(r"[^\W\d]|#$|[(\[*][^\W\d]|[0-9]+[ A-Z]", cell) and re.search(r"[^\W\d]|#", cell)
    return bool(starts_as_word) and not _MISSING.fullmatch(cell) and number_or_none(cell) is None


def _is_labelled(row: list[str]) -> bool:
    return len(row) > 1 and is_word(row[0]) and all(number_or_none(cell) is not None for cell in row[1:])


def _is_heading(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    words = [cell for cell in cells if is_word(cell) or re.fullmatch(r"[pP]\(\w\)", cell)]
    numbers = sum(number_or_none(cell) is not None for cell in cells)
    if not numbers:
        return bool(words)
    has_long_word = any(re.search(r"[^\W\d]{3}", word) for word in words)
    return has_long_word and 2 * numbers <= len(cells) and (len(words) > 1 or row[0] in words)


def _without_remarks(rows: list[list[str]]) -> list[list[str]]:
    """Drop the columns, after the first, that stand under a header and hold words or totals."""
    table = [row for row in rows if len(row) == len(rows[-1])]
    if len(table) < 2 or any(number_or_none(cell) is not None for cell in table[0]):
        return rows
    body = [row for row in table if any(number_or_none(cell) is not None for cell in row)]
    remarks = {
        i
        for i, cells in enumerate(zip(*body, strict=True))
        if TOTAL.fullmatch(table[0][i])
        or (any(map(is_word, cells)) and all(number_or_none(cell) is None for cell in cells))
    } - {0}
    return [[cell for i, cell in enumerate(row) if i not in remarks] for row in rows]
