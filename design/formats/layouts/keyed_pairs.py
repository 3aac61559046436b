"""A binary matrix as `row column` lines from 0, under the keys `nc`, `mc`, `nnz`, `puncture` and `shorten`."""

import re

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import CodeFile, stated_field
from design.formats.parts.tokens import tokenise
from design.text.decoding import quoted
from search_spaces.errors import InputError

SIGNATURE = re.compile(r"(?m)^[ \t]*nc[ \t]*:.*\s+mc[ \t]*:")

_KEY = re.compile(r"(?m)^[ \t]*([a-z]+)[ \t]*(?:\[[0-9]+\][ \t]*)?:(.*)")


def read_keyed_pairs(text: str, p: int | None) -> CodeFile:
    keys = {key: tokenise(values).values for key, values in _KEY.findall(text)}
    for key in sorted(keys.keys() - {"nc", "mc", "nnz", "puncture", "shorten"}):
        if keys[key].size:
            raise InputError(f"the key {quoted(key)} is not supported in this layout, unless it lists nothing")
    if any(len(keys.get(key, ())) != 1 for key in ("nc", "mc", "nnz")):
        raise InputError("each of the keys nc, mc and nnz must have one number")
    length, checks, edges = (int(keys[key][0]) for key in ("nc", "mc", "nnz"))
    pairs = tokenise(_KEY.sub("", text))
    pairs.check_width(2, "an entry")
    if len(pairs) != 2 * edges:
        raise InputError(f"the header states {edges} entries, but {len(pairs) // 2} follow")
    rows, columns = pairs[::2], pairs[1::2]
    rows.check_range("a row index", 0, checks - 1)
    columns.check_range("a column index", 0, length - 1)
    p = stated_field(2, p)
    matrix = ParityCheckMatrix.from_entries(p, (checks, length), rows.values, columns.values, np.ones(edges, int))
    matrix = matrix.with_shortened(keys.get("shorten", [])).with_punctured(keys.get("puncture", []))
    return CodeFile("pairs", matrix, None, p, ("its indices count from 0",))
