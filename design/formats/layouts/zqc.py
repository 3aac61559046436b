"""The compact quasi-cyclic form over any field: one line for each non-zero block."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, dump_provenance, stated_field
from design.formats.parts.annotations import annotated
from design.formats.parts.circulants import Blocks, required_blocks
from design.formats.parts.labels import labelled, polynomial_text
from design.formats.parts.remarks import read_remarks, write_remarks
from design.formats.parts.tokens import format_rows, tokenise
from design.formats.request import Reading
from search_spaces.errors import InputError
from search_spaces.field import field_name

SIGNATURE = re.compile(r"(?m)^[ \t]*zqc[ \t]+([0-9]{1,9})\b")

_HEADER = "block_rows block_columns Z p blocks"


def write_zqc(matrix: ParityCheckMatrix, provenance: dict[str, Any]) -> bytes:
    blocks = required_blocks(matrix, "zqc")
    parts = [
        "zqc 1\n",
        f"# Provenance: {dump_provenance(provenance)}\n" if provenance else "",
        "" if matrix.field.is_prime else f"# Polynomial: {polynomial_text(matrix.field)}\n",
        write_remarks(matrix, "#"),
        f"# {_HEADER}\n{blocks.shape[0]} {blocks.shape[1]} {blocks.size} {matrix.q} {blocks.rows.size}\n",
        "# block_row block_column (both from 1) shift label: row k holds the label at (k + shift) mod Z\n",
        format_rows(np.column_stack((blocks.rows + 1, blocks.columns + 1, blocks.shifts, blocks.labels))),
    ]
    return "".join(parts).encode()


def read_zqc(text: str, reading: Reading) -> CodeFile:
    signature = SIGNATURE.search(text)
    if not signature or signature[1] != "1":
        raise InputError("the file must begin with 'zqc 1'; a later version needs a newer zpdesign")
    tokens = tokenise(SIGNATURE.sub("", text, count=1))
    (checks, length, size, order, count), body = tokens.split_header((5,), _HEADER)
    if size < 1:
        raise tokens.error(0, f"the block size must be at least 1, not {size}")
    tokens.check_size(checks * size, length * size, count * size)
    q = stated_field(order, reading.p, f"line {tokens.lines[0]}: ")
    body.check_width(4, "a block")
    if len(body) != 4 * count:
        hint = "the file is truncated: " if len(body) < 4 * count else ""
        raise tokens.error(-1, f"{hint}the header states {count} blocks, but {len(body) // 4} follow")
    rows, columns, shifts, labels = (body[start::4] for start in range(4))
    rows.check_range("a block row", 1, checks)
    columns.check_range("a block column", 1, length)
    shifts.check_range("a shift", 0, size - 1)
    labels.check_range(f"a label over {field_name(q)}", 1, q - 1)
    rows.check_distinct(rows.values, columns.values)
    blocks = Blocks((checks, length), size, rows.values - 1, columns.values - 1, shifts.values, labels.values)
    stated, polynomial = read_remarks(text, length * size), re.search("# Polynomial: (.*)", text)
    stated |= {"exponents": False, "polynomial": polynomial and polynomial[1], "circulant": size}
    matrix, notes = labelled(blocks.entries(), q, reading, stated)
    return replace(annotated("zqc", matrix, stated, notes), meaning="shifts")
