"""The rows of whole numbers in a text: any notation while it is small, and the plain ones at any size."""

import re
from dataclasses import dataclass

import numpy as np

from design.formats.parts.matrix_text import LONE_DASH, parse_rows
from design.formats.parts.tokens import tokenise
from design.text.literals import CONTINUATION, without_comments
from design.text.tables import MAX_CHARACTERS, MAX_LINE_CHARACTERS, MAX_LINES, prepare
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY

_MOST_HEADINGS = 20
_MOST_PADDING = 64


@dataclass(frozen=True)
class Rows:
    """All the numbers, and how many each row has."""

    values: Integers
    widths: Integers

    def __len__(self) -> int:
        return self.widths.size

    @property
    def is_even(self) -> bool:
        return bool((self.widths == self.widths[0]).all())

    @property
    def owners(self) -> Integers:
        """The row of each number."""
        return np.repeat(np.arange(len(self)), self.widths)

    @property
    def places(self) -> Integers:
        """The place of each number in its row."""
        return np.arange(self.values.size) - np.repeat(np.cumsum(self.widths) - self.widths, self.widths)

    def after(self, count: int) -> "Rows":
        return Rows(self.values[self.widths[:count].sum() :], self.widths[count:])

    def padded(self) -> Integers | None:
        """A table in which short rows end in -1, or None if that would be nearly all padding."""
        if self.is_even:
            return self.values.reshape(len(self), -1)
        if len(self) * self.widths.max() >= _MOST_PADDING * self.values.size:
            return None
        table = np.full((len(self), self.widths.max()), -1)
        table[self.owners, self.places] = self.values
        return table


def read_rows(text: str, blank: int | None = None) -> Rows:
    """An empty cell stands for `blank`."""
    is_large = len(text) > MAX_CHARACTERS or text.count("\n") > MAX_LINES
    if is_large or max(map(len, text.split("\n"))) > MAX_LINE_CHARACTERS:
        return plain_rows(text)
    rows = parse_rows(prepare(text, "the table"), blank)
    return _filled(np.array([value for row in rows for value in row], np.int64), np.array(list(map(len, rows))))


def plain_rows(text: str) -> Rows:
    """Less a header and a first column that count the columns and rows. Empty cells are passed over."""
    text = _spaced_lines(re.sub(r"(?m)^```\w*$", "", without_comments(text) if re.search("[#%/]", text) else text))
    if re.fullmatch(r"[0-9\n]+", text) and re.search("[0-9]{16}", text):  # one digit an entry
        text = " ".join(text)
    tokens = tokenise(LONE_DASH.sub("-1", text) if re.search(r"-\s|[\u2013\u2014]", text) else text)
    values, widths = tokens.values, tokens.line_lengths()[1]
    if widths.size > 2 and widths[0] > MAX_ENTRY and _counts_up(values[: widths[0]]) and len(set(widths[1:])) == 1:
        values, widths = values[widths[0] :], widths[1:]
    if widths.size > 2 and widths.min() == widths.max() > MAX_ENTRY and _counts_up(values[:: widths[0]]):
        values, widths = values.reshape(widths.size, -1)[:, 1:].ravel(), widths - 1
    return _filled(values, widths)


def _filled(values: Integers, widths: Integers) -> Rows:
    if not values.size:
        raise InputError("the table must not be empty")
    return Rows(values, widths)


def _spaced_lines(text: str) -> str:
    """One line a row, with spaces between the cells, from CSV or from a literal in brackets."""
    text = CONTINUATION.sub(r"\1 ", text) if "..." in text else text
    text = text.replace("{", "[").replace("}", "]")
    if opening := re.search(r"(?<![\w\]])\[\s*[-0-9\[]", text):
        text = text[opening.start() : text.rfind("]")]
        text = text.replace("\n", " ").replace("]", "\n") if "]" in text else text.replace(";", "\n")
    else:
        text = _without_headings(text)
        if ";" in text.strip().partition("\n")[0].rstrip("; "):  # between semicolons, a comma marks decimals
            text = text.replace(",", ".")
    # Comments are gone, so their marks are faults, which must not hide the rest of a line.
    return text.translate(str.maketrans("[,;\"'#%", "     ??"))


def _without_headings(text: str) -> str:
    """Blank the first lines if they are mostly words. A row with a typing error stays, to be refused."""
    *lines, rest = text.split("\n", _MOST_HEADINGS)
    for index, line in enumerate(lines):
        cells = re.findall(r'[^\s,;"]+', line)
        words = sum(not re.fullmatch(r"[-+0-9.eE\u2013\u2014]+", cell) for cell in cells)
        if 2 * words < len(cells) and re.search("[0-9]", line):
            break
        lines[index] = ""
    return "\n".join([*lines, rest])


def _counts_up(values: Integers) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())
