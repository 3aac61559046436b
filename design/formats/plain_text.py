"""Tell apart the layouts that are only numbers, and say so if a text is in none of them."""

import math
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from design.formats.contents import AmbiguousError, CodeFile, OtherFieldError, Shifts, Table, UnknownLayoutError
from design.formats.layouts.addresses import HOW_TO_READ, may_be_addresses
from design.formats.layouts.alist import read_alist
from design.formats.layouts.compressed_columns import read_cscmat
from design.formats.layouts.qc import read_qc
from design.formats.layouts.row_lists import listed_columns, read_peg, read_rows_only
from design.formats.layouts.shift_lists import read_shift_list
from design.formats.layouts.sums import has_sums, read_sums
from design.formats.layouts.text_table import read_table
from design.formats.meaning.expanding import table_shifts
from design.formats.parts.protograph_file import is_protograph_file, parse_protograph_file
from design.formats.parts.rows import plain_rows
from design.formats.request import Reading
from design.text.tables import content_lines, prepare
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY, Protograph

HEAD_CHARACTERS = 1 << 16

_TITLE = re.compile(r"\A *[^\W\d][^\n\[{]*(?=\n)")
_REGULAR = re.compile(r"(?i)\s*(?:regular ?)?\( ?([0-9]{1,3}) ?, ?([0-9]{1,3}) ?\)(?:[- ]?regular)?\s*")

Found = CodeFile | Table | Shifts
_Reader = Callable[[str, Reading], Found]


def read_plain_text(text: str, reading: Reading) -> Found:
    head = text[:HEAD_CHARACTERS]
    if is_protograph_file(head):
        protograph = parse_protograph_file(prepare(text, "the protograph"))
        return CodeFile("protograph", None, protograph, reading.p, meaning="base")
    if (degrees := _REGULAR.fullmatch(head)) and 1 < int(degrees[1]) < int(degrees[2]):
        return _regular(int(degrees[1]), int(degrees[2]), reading.p)
    if has_sums(text):
        return read_sums(text, lambda single: _shifts(single, reading))
    return read_shift_list(text, reading) or _headed_or_bare(text, reading)


def explained(error: InputError, text: str) -> InputError:
    """A reader's complaint is the cause only if the text is in that reader's layout."""
    lines = [
        re.findall(r"[^\s,;\"]+", line) for line in content_lines(re.sub("(?m)^[#%].*", "", text[:HEAD_CHARACTERS]))
    ]
    with suppress(InputError):
        if may_be_addresses(plain_rows(text)):
            return UnknownLayoutError(
                "the layout is unknown, unless its lines hold accumulator addresses as in DVB-S2, which need the "
                f"code's length; if so, {HOW_TO_READ}"
            )
    if isinstance(error, AmbiguousError | OtherFieldError):
        return error
    if any(map(_is_distribution, lines)):
        return UnknownLayoutError(
            "it seems to hold degree distributions, a layout that is not supported; give a base matrix instead"
        )
    if isinstance(error, UnknownLayoutError) or _has_known_shape(lines) or _has_even_cells(text[:HEAD_CHARACTERS]):
        return error
    return UnknownLayoutError(f"the layout is unknown, or the file is damaged: {error}")


def _is_distribution(words: list[str]) -> bool:
    shares = [float(word) for word in words if re.fullmatch(r"0?\.[0-9]+", word)]
    return len(shares) > 1 and math.isclose(sum(shares), 1, abs_tol=0.01)


def _has_known_shape(lines: list[list[str]]) -> bool:
    """Whether the lines form a table but for a slip, or a header counts the numbers on one of the next lines."""
    numeric = [line for line in lines if any(re.fullmatch(r"[-\[]*[0-9.]+\]*", word) for word in line)]
    if len(lines) < 2 or not numeric or 2 * len(numeric) < len(lines):
        return len(lines) < 2
    widths = [len(line) for line in numeric]
    is_counted = len(numeric[0]) <= 3 and any(str(width) in numeric[0] for width in widths[1:3] if width > 2)
    return is_counted or len(widths) - max(Counter(widths).values()) <= (widths[0] > 3 or len(widths) < 3)


def _has_even_cells(text: str) -> bool:
    """Whether it is a spreadsheet's table, whatever cells are empty."""
    counts = {len(re.findall("[,;\t]", line)) for line in content_lines(text)[:-1] if re.match(r'[-,;\t"0-9]', line)}
    return len(counts) == 1 and 0 not in counts


def _shifts(text: str, reading: Reading) -> Shifts:
    found = _headed_or_bare(text, replace(reading, read_as="shifts"))
    if isinstance(found, CodeFile):
        raise InputError(f"a file of format {found.format} must hold whole numbers, not sums")
    return found if isinstance(found, Shifts) else table_shifts(found, reading)


def _headed_or_bare(text: str, reading: Reading) -> Found:
    untitled = _TITLE.sub("", text, count=1) if _TITLE.match(text[:HEAD_CHARACTERS]) else text
    spaced = untitled.replace(",", " ") if _is_csv_with_short_header(untitled) else untitled
    if not (reader := _headed_layout(spaced)):
        return read_table(text, reading.read_as)
    try:
        return reader(spaced, reading)
    except InputError as fault:
        try:  # a bare table can begin as these headers do
            table = read_table(text, reading.read_as)
        except InputError as other:
            raise (other if isinstance(other, AmbiguousError) else fault) from None
        if table.entries.sparse or table.stated or listed_columns(table.entries.dense(), strict=True):
            return table
        raise


def _regular(column_degree: int, check_degree: int, p: int | None) -> CodeFile:
    edges = math.gcd(column_degree, check_degree)
    protograph = Protograph([[edges] * (check_degree // edges)] * (column_degree // edges))
    note = f"it is the regular ensemble with columns of degree {column_degree} and checks of degree {check_degree}"
    return CodeFile("protograph", None, protograph, p, (note,), meaning="base")


def _is_csv_with_short_header(text: str) -> bool:
    """Whether a spreadsheet may hold an alist or a qc file: its first line is two or three numbers, unlike the next."""
    lines = [line.rstrip(", ") for line in text[:HEAD_CHARACTERS].split("\n") if line.strip(", ")][:4]
    has_header = bool(lines) and re.fullmatch("[0-9]+(?:,[0-9]+){1,2}", lines[0])
    return bool(has_header) and max(line.count(",") for line in lines) > 3


def _headed_layout(text: str) -> _Reader | None:
    """Tell the layouts that begin with their sizes from a bare table, by the lengths of the first lines.

    A table has rows of one length, and more columns than rows; none of the others ever does.
    """
    found = islice(re.finditer(r"(?m)^[ \t]*([^\s#%][^\n#%]*)", text), 5)
    lines = [match[1].split(maxsplit=1_000_000) for match in found]
    if not lines or len(lines[0]) > 3 or not all(re.fullmatch("-?[0-9]{1,30}", word) for word in lines[0]):
        return None
    if len(lines[0]) == 1:
        is_sizes = len(lines) > 3 and all(len(line) == 1 and line[0].isdecimal() for line in lines[:3])
        return read_peg if is_sizes and lines[2] == [str(len(lines[3]))] and len(lines[3]) > 1 else None
    header, widths = list(map(int, lines[0])), list(map(len, lines))
    is_large = max(header) > MAX_ENTRY
    if len(lines) == 1:
        is_digit_form = len({len(word) for word in lines[0]}) == 1 and len(lines[0][0]) > 3
        return read_alist if is_large and not is_digit_form else None
    if (
        len(header) == 3
        and widths[1:3] == [header[1] + 1, header[2]]
        and lines[1][-1] in (lines[0][2], f"{header[2]:x}")
    ):
        return read_cscmat
    if len(header) == 3 and widths[1:3] == header[:2] and header[0] > header[1] > 0 and header[0] > 2:
        return read_rows_only
    if len(header) == 3 and set(widths[1:]) == {header[2]} and 3 < header[2] < header[0] > header[1]:
        return read_peg
    if len(header) == 3 and set(widths[1:]) == {header[0]} and (header[:2] != [2, 2] or len(lines) < 5):
        if header[0] != 3 or is_large or len(lines) - 1 == header[1] + 1 or "-1" in lines[1]:
            return read_qc
        return read_qc if len(lines) > 2 and len(lines) - 1 == header[1] else None
    if widths[1] == 2 and (is_large or widths[2:4] == header[:2] or max(widths) > 2 * len(header) - 2):
        return read_alist
    if len(header) == 3 and (widths[1] == header[0] > 3 or (is_large and widths[1] > 3)):
        return read_qc
    return None
