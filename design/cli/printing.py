"""Results on standard output, as aligned text or JSON."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from design.workflows.json_form import to_json
from design.workflows.wording import cell, design_facts


def print_json(value: Any) -> None:
    print(json.dumps(to_json(value), indent=None if not sys.stdout.isatty() else 2, allow_nan=False))


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[Any]]) -> None:
    lines = [[cell(value) for value in row] for row in ([header] if header else []) + list(rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())


def print_base(design: Any) -> None:
    width = len(str(max(map(max, design.base))))
    for row in design.base:
        print("   ", *(str(entry).rjust(width) for entry in row))


def print_design(design: Any) -> None:
    print_table(None, [(label, value) for label, value in design_facts(design).items() if value])
    print()
    print_base(design)
