"""A channel's transition table, as people type and save it, with a few words on how it was read."""

from dataclasses import dataclass
from pathlib import Path

from design.text.decoding import quoted, read_text
from design.text.literals import literal_rows
from design.text.numbers import number_or_none
from design.text.sheets import Sheet, is_label_title, side
from design.text.tables import content_lines, is_index, is_word, label_order, prepare, separator_of, split_lines
from design.text.vectors import cell_values, file_named
from search_spaces.errors import InputError


@dataclass(frozen=True)
class Grid:
    """A row for each input. `how` follows the words "is read as"."""

    rows: list[list[float]]
    how: str


def read_grid(text_or_path: str | Path, name: str) -> Grid:
    """The table in a file, or in the text itself."""
    text = str(text_or_path)
    if isinstance(text_or_path, Path) or file_named(text):
        return parse_grid(read_text(text) + "\n", f"{name} in {text}")
    return parse_grid(text, name)


def parse_grid(text: str, name: str) -> Grid:
    r"""Rows on lines of their own or between semicolons, or a line for each pair of an input and an output.

    >>> parse_grid("0.9 0.1 0; 0 1/10 0.9", "table").rows
    [[0.9, 0.1, 0.0], [0.0, 0.1, 0.9]]
    >>> parse_grid("x,y,count\n0,0,90\n0,1,10\n1,1,80\n", "table").rows
    [[90.0, 10.0], [0.0, 80.0]]
    """
    cleaned = prepare(text, name)
    literal = literal_rows(cleaned, name)
    header, rows = _split_header(literal or _plain_rows(cleaned, name), name)
    if odd := next((row for row in rows if len(row) != len(rows[0])), None):
        raise InputError(
            f"{name} must have equally long rows, not {quoted(' '.join(rows[0]))} and {quoted(' '.join(odd))}"
        )
    sheet = Sheet(name, header, rows, [])
    sheet.drop_extras()
    if header or not literal or is_word(rows[0][0]):
        sheet.arrange(is_typed="\n" not in text)
    values = [cell_values(row, f"{name}, row {number},") for number, row in enumerate(sheet.rows, 1)]
    size = f"{len(values)} inputs by {len(values[0])} outputs"
    plain = "each row is an input" + (", under a header" if sheet.header else ", and every number is an entry")
    return Grid(values, "; ".join([size, *(sheet.steps or [plain])]))


def _plain_rows(text: str, name: str) -> list[list[str]]:
    lines = content_lines(text)
    if len(lines) == 1:
        lines = content_lines(lines[0].replace(";", "\n"))
    if not lines:
        raise InputError(f"{name} must hold at least one number")
    return split_lines([line.strip(" ") for line in lines], separator_of(lines), name, keep_remarks=True)


def _split_header(rows: list[list[str]], name: str) -> tuple[list[str], list[list[str]]]:
    """The header has a cell for each column, or is empty. Titles above it are left out."""
    header: list[str] = []
    for start, row in enumerate(rows):
        is_headed = len(header) == len(row) and "input" in map(side, header)
        if not _is_heading(row, [] if is_headed else rows[start + 1 :]):
            body = [line for line in rows[start:] if line != header]
            if len(header) == len(row) - 1 > 1 and label_order(header):  # R and pandas print no corner
                header = ["", *header]
            return (header if len(header) == len(row) else []), body
        if len(header) > 2 and is_label_title(row[0]) and not any(row[1:]):  # pandas names the index on its own line
            header = [row[0], *header[1:]] if len(header) == len(rows[-1]) else [row[0], *header]
        elif not is_headed:  # or else this row gives the units
            header = row if any(row[1:]) else []
    raise InputError(f"{name} must hold numbers, not {quoted(' '.join(rows[-1]))}")


def _is_heading(row: list[str], below: list[list[str]]) -> bool:
    """Numbers may name the outputs, if the corner shows that they are no entries."""
    cells = [cell for cell in row if cell]
    words = sum(is_word(cell) or (number_or_none(cell) is None and "(" in cell) for cell in cells)
    has_numbers = any(number_or_none(cell) is not None for cell in cells)
    if not below or not has_numbers:
        return bool(words) and not has_numbers
    if len(cells) != len(below[-1]) and len(cells) + (not row[0]) != len(below[-1]):
        return 2 * words >= len(cells) or (len(row) == len(below[-1]) - 1 > 1 and is_index(row))
    is_corner = is_word(row[0]) and (is_label_title(row[0]) or (is_index(row[1:]) and not is_word(below[0][0])))
    names_outputs = len(row) > 2 and (is_corner or not (row[0] or (number_or_none(below[0][0]) or 0) % 1))
    return names_outputs or {"input", "output"} <= set(map(side, row))
