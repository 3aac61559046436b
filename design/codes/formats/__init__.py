"""Matrix and protograph files."""

from design.codes.formats.contents import CodeFile, OtherFieldError, Written
from design.codes.formats.interpreting import punctured_by_blocks
from design.codes.formats.reading import MAX_FILE_BYTES, how_read, parse_code, parse_text, read_code
from design.codes.formats.request import Reading
from design.codes.formats.writing import (
    BASE_FORMATS,
    EXTENSIONS,
    MATRIX_FORMATS,
    check_room,
    choose_format,
    write_base,
    write_matrix,
)

__all__ = [
    "BASE_FORMATS",
    "EXTENSIONS",
    "MATRIX_FORMATS",
    "MAX_FILE_BYTES",
    "CodeFile",
    "OtherFieldError",
    "Reading",
    "Written",
    "check_room",
    "choose_format",
    "how_read",
    "parse_code",
    "parse_text",
    "punctured_by_blocks",
    "read_code",
    "write_base",
    "write_matrix",
]
