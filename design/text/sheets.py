"""Telling a transition table's entries from its labels, totals and other cells."""

import math
import re
from dataclasses import dataclass

from design.text.decoding import quoted
from design.text.numbers import number_or_none
from design.text.tables import NUMBERED, TOTAL, VALUE_TITLE, is_index, is_word, label_order
from design.text.vectors import cell_values
from search_spaces.errors import InputError

MAX_ENTRIES = 16_384

_KIND = r"(?:[ _]?(?:symbols?|bits?|values?|levels?|index|\(?[xy]\)?))?"
_INPUT = re.compile(rf"(?i)(?:x|in|inputs?|sent|tx|transmitted|true|from){_KIND}")
_OUTPUT = re.compile(rf"(?i)(?:y|out|outputs?|received|rx|observed|to){_KIND}")
_NEUTRAL = re.compile(r"(?i)|#|symbols?|rows?|row_0|index|labels?|unnamed: 0|[pw]r?\(y ?\| ?x\)")
_AMOUNT = re.compile(rf"{VALUE_TITLE.pattern}|n|values?")
_HOW_TO_HEAD = "head a column of labels `input` and the outputs y0, y1 and so on, or put a bare table in brackets"


def is_label_title(title: str) -> bool:
    return bool(side(title) or _NEUTRAL.fullmatch(title))


def side(title: str) -> str | None:
    r"""What a column's title says that its cells name. In a corner such as `x\y`, the first word is for the rows."""
    first = re.split(r" ?[\\/] ?", title)[0]
    return "input" if _INPUT.fullmatch(first) else "output" if _OUTPUT.fullmatch(first) else None


def _sums(rows: list[list[str]]) -> list[float]:
    return [sum(number_or_none(cell) or 0 for cell in row) for row in rows]


def _are_shares(rows: list[list[str]]) -> bool:
    """Whether each row sums to 1, but for rounding."""
    return all(abs(total - 1) <= 0.02 for total in _sums(rows))


def _are_alike(rows: list[list[str]]) -> bool:
    """Whether the rows have one sum, which they would hardly have with a label among their numbers."""
    sums = _sums(rows)
    return max(sums) - min(sums) <= (0.5 if any("." in cell for row in rows for cell in row) else 0) or _are_shares(
        rows
    )


def _ends_in_totals(lines: list[list[str]]) -> bool:
    return len(lines[0]) > 2 and all(math.isclose(*_sums([line[:-1], line[-1:]])) for line in lines)


@dataclass
class Sheet:
    """Cells on their way to a row for each input. `steps` tells the user what was done to them."""

    name: str
    header: list[str]
    rows: list[list[str]]
    steps: list[str]

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows]

    def take(self, at: int) -> list[str]:
        cells = self.column(at)
        self.header, *self.rows = ([*row[:at], *row[at + 1 :]] for row in (self.header, *self.rows))
        return cells

    def ask(self, doubt: str, remedy: str = _HOW_TO_HEAD) -> InputError:
        return InputError(f"{self.name} is ambiguous: {doubt}; {remedy}")

    def drop_extras(self) -> None:
        """Totals, columns of remarks, and the index that pandas writes before a column of labels."""
        totals = [at for at, title in enumerate(self.header) if TOTAL.fullmatch(title)]
        labels = [0, *(at for at, title in enumerate(self.header) if side(title))]
        rows = [row for row in self.rows if not any(TOTAL.fullmatch(row[at]) for at in labels)]
        if rows and (totals or len(rows) < len(self.rows)):
            self.rows = rows
            self.steps.append("its totals are left out")
        for at, title in reversed(list(enumerate(self.header))):
            cells = self.column(at)
            is_remark = any(map(is_word, cells)) and all(number_or_none(cell) is None for cell in cells)
            if at in totals or (at and is_remark and not side(title)):
                self.take(at)
        if "input" in map(side, self.header[1:]) and _NEUTRAL.fullmatch(self.header[0]) and label_order(self.column(0)):
            self.take(0)

    def arrange(self, *, is_typed: bool) -> None:
        """Leave a row for each input, in their order, and nothing but its entries."""
        sides = [side(title) for title in self.header]
        stems = {match[1].strip(" _=") if (match := NUMBERED.fullmatch(title)) else title for title in self.header}
        is_worded = all(map(is_word, self.column(0)))
        if self._drop_numbering() or (not is_worded and _are_shares(self.rows) and all(self.header)):
            return
        if "input" in sides and "output" in sides:
            self._pivot(sides.index("input"), sides.index("output"))
        elif "input" in sides:
            self._label_rows(sides.index("input"))
        elif sides[:1] == ["output"] or [*map(side, stems)] == ["input"]:
            raise self.ask(
                "its header reads as if the rows were outputs",
                "give a row for each input, and head their labels `input`",
            )
        elif is_worded and not self.header and len(self.rows) > 2 and is_index(self.rows[0][1:]):
            raise self.ask("its first row may be a header")
        elif is_worded or (self.header and _NEUTRAL.fullmatch(self.header[0])) or self._has_untitled_labels():
            self._label_rows(0)
        elif [*map(side, stems)] != ["output"]:
            self._check_bare(is_typed=is_typed)
        if not is_typed and "output" not in sides:
            self._check_untitled_totals()

    def _check_untitled_totals(self) -> None:
        columns = [list(column) for column in zip(*self.rows, strict=True)]
        if _ends_in_totals(self.rows) and not label_order(self.header) and not set(_sums(self.rows)) <= {1, 100}:
            raise self.ask("its last column may hold totals", "head it `total`, or head the outputs y0, y1 and so on")
        if _ends_in_totals(columns):
            raise self.ask("its last row may hold totals", "label it `total`, or put a bare table in brackets")

    def _has_untitled_labels(self) -> bool:
        """Whether the rows are probabilities without their first column, or the header numbers all columns but that."""
        if len(self.rows[0]) < 3 or len(set(self.column(0))) < len(self.rows):
            return False
        rest = [row[1:] for row in self.rows]
        has_fractions = any((number_or_none(cell) or 0) % 1 for row in rest for cell in row)
        is_whole = not any((number_or_none(cell) or 0) % 1 for cell in self.column(0))
        are_shares = _are_shares(rest) or all(abs(total - 100) <= 0.5 for total in _sums(rest))
        return bool(
            (is_whole and has_fractions and are_shares) or (self._is_first_title_odd() and label_order(self.column(0)))
        )

    def _is_first_title_odd(self) -> bool:
        return bool(label_order(self.header[1:]) and not NUMBERED.fullmatch(self.header[0]))

    def _drop_numbering(self) -> bool:
        """Drop a first row that numbers the outputs, if the others are probabilities. Ask if it only may do so."""
        first, *rest = self.rows
        if self.header or len(rest) < 2 or not all(map(str.isdecimal, first)):
            return False
        if is_index(first) and len(first) > 2 and _are_shares(rest):
            self.header, self.rows = first, rest
            return True
        is_numbering = is_index(first) or (is_index(first[1:]) and label_order(self.column(0)[1:]))
        if (is_index(first) and _are_shares(rest)) or (is_numbering and not _are_alike(self.rows)):
            raise self.ask("its first row may be a header")
        return False

    def _check_bare(self, *, is_typed: bool) -> None:
        """Ask about a first or last column that may hold no entries."""
        rows, labels = self.rows, self.column(0)
        if len(rows[0]) < 3:
            return
        if _are_alike(rows) and (is_typed or round(_sums(rows)[0]) == 100):
            return
        inputs, pairs = sorted(set(labels)), {(row[0], row[1]) for row in rows}
        if len(rows[0]) == 3 and 1 < len(inputs) < len(pairs) == len(rows) and label_order(inputs):
            raise self.ask(
                "each line may be an input, an output and their count",
                "head the columns input, output and count if so, and y0, y1 and y2 if not",
            )
        stands_apart = self._is_first_title_odd() or (not is_typed and _are_alike([row[1:] for row in rows]))
        if label_order(labels) or (stands_apart and len(inputs) == len(rows)):
            raise self.ask("its first column may be labels")

    def _label_rows(self, at: int) -> None:
        title = f"the column {quoted(self.header[at])}" if self.header and self.header[at] else "the first column"
        labels = self.take(at)
        self._check_inputs(labels)
        if len(set(labels)) < len(labels):
            raise InputError(
                f"{self.name} must have one row for each input, but {title} has {quoted(labels)}; "
                "if each line is a pair, head the columns input, output and count"
            )
        if len(self.rows[0]) < 2:
            raise InputError(f"{self.name} must have two or more outputs beside {title}, which labels the inputs")
        order = label_order(labels) or list(range(len(labels)))
        self.rows = [self.rows[place] for place in order]
        self.steps.append(f"{title} labels the inputs, {_in_order([labels[place] for place in order])}")

    def _check_inputs(self, labels: list[str]) -> None:
        """A word among numbers is a slip, or heads totals."""
        odd = [label for label in labels if number_or_none(label) is None]
        if odd and (len(odd) < len(labels) or not all(odd)):
            raise InputError(
                f"{self.name} must label its inputs with numbers alone or with words alone, not with {quoted(odd[0])} "
                "among others; label a row of totals `total`"
            )

    def _pivot(self, inputs: int, outputs: int) -> None:
        """From a line for each pair with its amount, or for each use of the channel."""
        others = [at for at in range(len(self.header)) if at not in (inputs, outputs)]
        if len(others) > 1 or (others and not _AMOUNT.fullmatch(self.header[others[0]])):
            raise InputError(
                f"{self.name} must have one column beside its inputs and outputs, headed count or probability, "
                f"not {quoted([self.header[at] for at in others])}"
            )
        amounts = cell_values(self.column(others[0]), self.name) if others else [1.0] * len(self.rows)
        pairs = list(zip(self._labels(inputs), self._labels(outputs), strict=True))
        if others and len(set(pairs)) < len(pairs):
            raise InputError(f"{self.name} must list each pair of an input and an output once")
        if not others and len(set(pairs)) == len(pairs):
            raise self.ask("its two columns may be outputs, or the input and output of each use of the channel")
        sent, received = (_distinct(labels) for labels in zip(*pairs, strict=True))
        self._check_inputs(sent)
        if len(sent) * len(received) > MAX_ENTRIES:
            raise InputError(
                f"{self.name} must have at most {MAX_ENTRIES:,} entries, not {len(sent) * len(received):,}"
            )
        totals = dict.fromkeys(pairs, 0.0)
        for pair, amount in zip(pairs, amounts, strict=True):
            totals[pair] += amount
        self.rows = [[repr(totals.get((x, y), 0.0)) for y in received] for x in sent]
        line = "a pair with its amount, and a missing pair is 0" if others else "one use of the channel"
        self.steps.append(f"each line is {line}; the inputs are {_in_order(sent)}")

    def _labels(self, at: int) -> list[str]:
        if not all(cells := self.column(at)):
            raise InputError(f"{self.name} must have no empty cell in the column {quoted(self.header[at])}")
        return [cell if (value := number_or_none(cell)) is None else f"{value:.12g}" for cell in cells]


def _distinct(labels: tuple[str, ...]) -> list[str]:
    """Rising if they are numbers or are numbered, and else as they come."""
    distinct = list(dict.fromkeys(labels))
    if order := label_order(distinct):
        return [distinct[at] for at in order]
    return distinct if any(map(is_word, distinct)) else sorted(distinct, key=lambda label: number_or_none(label) or 0)


def _in_order(labels: list[str]) -> str:
    shown = labels if len(labels) <= 7 else [*labels[:3], "...", labels[-1]]
    return f"taken in the order {', '.join(label[:20] for label in shown)}"
