"""Matrix and protograph files."""

from design.codes.formats.contents import CodeFile, Written
from design.codes.formats.reading import MAX_FILE_BYTES, parse_code, read_code
from design.codes.formats.writing import (
    BASE_FORMATS,
    EXTENSIONS,
    MATRIX_FORMATS,
    format_of,
    write_base,
    write_matrix,
)

__all__ = [
    "BASE_FORMATS",
    "EXTENSIONS",
    "MATRIX_FORMATS",
    "MAX_FILE_BYTES",
    "CodeFile",
    "Written",
    "format_of",
    "parse_code",
    "read_code",
    "write_base",
    "write_matrix",
]
