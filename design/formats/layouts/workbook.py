"""The table in an Excel workbook, as the text that its CSV would hold."""

import csv
import io
import warnings
import zipfile

from design.formats.parts.arrays import choose_matrix
from search_spaces.errors import InputError

MAX_UNPACKED_BYTES = 64 << 20
MAX_CELLS = 4_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_text(data: bytes) -> tuple[str, str]:
    """The name and text of the sheet that holds the table. A formula counts as the value saved with it."""
    try:
        sheets = _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and ZIP readers raise
        raise InputError(f"the workbook is damaged or of an unknown kind ({type(error).__name__})") from None
    if not sheets:
        raise InputError("the workbook holds no numbers")
    name = choose_matrix(sheets)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(sheets[name])
    return name, text.getvalue()


def _sheets(data: bytes) -> dict[str, list[list[object]]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"a workbook must unpack to at most {MAX_UNPACKED_BYTES:,} bytes; save it as CSV")
    sheets, cells = {}, 0
    with warnings.catch_warnings(action="ignore"):
        for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = []
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > MAX_CELLS:
                    raise InputError(f"a workbook must have at most {MAX_CELLS:,} cells; save it as CSV")
                if any(value is not None for value in row):
                    rows.append([int(value) if isinstance(value, bool) else value for value in row])
            if any(str(value).lstrip("-")[:1].isdigit() for row in rows for value in row):
                width = max(map(len, rows))
                sheets[sheet.title] = [row + [None] * (width - len(row)) for row in rows]
    return sheets
