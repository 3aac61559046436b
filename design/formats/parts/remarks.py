"""Positions and provenance in the comment lines of text formats."""

import re
import textwrap
from typing import Any

from design.codes.matrix import ParityCheckMatrix
from design.formats.contents import load_provenance
from design.text.numbers import format_ranges, parse_integers
from search_spaces.field import PRIMES

_TITLES = {
    "punctured": "Punctured columns",
    "shortened": "Shortened columns",
    "information_positions": "Information positions",
}


def write_remarks(matrix: ParityCheckMatrix, mark: str) -> str:
    """Ranges counting from 1, wrapped because Matrix Market limits the length of a line."""
    lines = [f"{mark} Channel alphabet: {matrix.p}\n"] * (matrix.p not in PRIMES)
    for title, positions in zip(
        _TITLES.values(), (matrix.punctured, matrix.shortened, matrix.information), strict=True
    ):
        if positions is not None:
            ranges = textwrap.wrap(format_ranges((positions + 1).tolist()), 200, break_on_hyphens=False)
            lines += [f"{mark} {title} (from 1): {part}\n" for part in ranges]
    return "".join(lines)


def read_remarks(text: str, length: int) -> dict[str, Any]:
    stated: dict[str, Any] = {}
    for key, title in _TITLES.items():
        if parts := re.findall(rf"[#%] {title} \(from 1\):(.*)", text):
            stated[key] = parse_integers(" ".join(parts), title.lower(), limit=length)
    if alphabet := re.search("[#%] Channel alphabet: ([0-9]{1,9})", text):
        stated["p"] = int(alphabet[1])
    if provenance := re.search("[#%] Provenance: (.*)", text):
        stated["provenance"] = load_provenance(provenance[1])
    return stated
