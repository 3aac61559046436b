"""Tables of shifts in which a block may be a sum of circulants, written `1&5` or `1+5`."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from design.formats.contents import Entries, Shifts
from design.text.literals import without_comments
from design.text.tables import MAX_CHARACTERS
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY

_SUM = re.compile(r"(?<![\w.&+-])[0-9]{1,9}(?:(?:&| ?\+ |\+)[0-9]{1,9})+(?![\w.&+])")
_ZERO_BLOCK = "-1"


def has_sums(text: str) -> bool:
    """An ampersand that parts all the cells, as in LaTeX, is no sum. Nor is one in a title."""
    if len(text) > MAX_CHARACTERS or not re.search("[&+]", text):
        return False
    lines = [line.rpartition("=")[2] for line in without_comments(text).split("\n")]
    rows = "\n".join(line for line in lines if not re.search("[A-Za-z]{3}", line))
    is_latex = "&" in rows and ("\\" in rows or not re.search(r'[0-9-][ \t,;"]+-?[0-9]', rows))
    return bool(_SUM.search(rows)) and not is_latex


def read_sums(text: str, read: Callable[[str], Shifts]) -> Shifts:
    """`read` reads a table without sums. It gets each sum's first term, then no term, and then each further one."""
    terms = max(len(_terms(match)) for match in _SUM.finditer(text))
    if terms > MAX_ENTRY:
        raise InputError(f"a block must be a sum of at most {MAX_ENTRY} circulants, not {terms}")
    first, single = read(_with_term(text, 0)), read(_with_term(text, terms)).entries
    parts = [first.entries, *(read(_with_term(text, index)).entries for index in range(1, terms))]
    if any(part.shape != single.shape for part in parts):
        raise InputError("the layout of this table with sums of circulants is unknown")
    listed = [_listed(part) for part in parts]
    width = single.shape[1]
    further = [
        each[:, ~np.isin(each[0] * width + each[1], single.rows * width + single.columns)] for each in listed[1:]
    ]
    entries = Entries(single.shape, *np.hstack([listed[0], *further]))
    sums = first.entries.values.size - single.values.size
    return replace(first, entries=entries, notes=(*first.notes, f"a sum of circulants stands in {sums} of its blocks"))


def _terms(match: re.Match[str]) -> list[str]:
    return re.findall("[0-9]+", match[0])


def _with_term(text: str, index: int) -> str:
    return _SUM.sub(lambda match: next(iter(_terms(match)[index:]), _ZERO_BLOCK), text)


def _listed(entries: Entries) -> np.ndarray:
    return np.stack((entries.rows, entries.columns, entries.values))
