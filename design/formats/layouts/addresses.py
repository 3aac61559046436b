"""The tables of accumulator addresses in DVB-S2, DVB-T2 and ATSC 3.0.

Line g stands for a group of M information bits. With m checks, bit j of that group is in check (x + j m / M) mod m
for each address x on the line. The parity bits follow: bit i is in checks i and i + 1.
"""

from contextlib import suppress

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.codes.sizes import check_size
from design.formats.contents import CodeFile, Entries, stated_field
from design.formats.parts.circulants import checked_protograph
from design.formats.parts.rows import Rows
from search_spaces.errors import InputError
from search_spaces.protograph import MAX_ENTRY, Protograph

USUAL_GROUP = 360
HOW_TO_READ = (
    f"give the code's length N with --as addresses:N, and a group size other than {USUAL_GROUP} with --circulant"
)


def may_be_addresses(rows: Rows) -> bool:
    """Unlike shifts they lie in lines of several lengths, and unlike lists of columns they leave most values out."""
    rows = _addresses_alone(rows)
    widths, values = rows.widths, rows.values
    is_uneven = widths.max() - widths.min() > 1 or 1 < np.count_nonzero(widths == widths.min()) < len(rows)
    is_shaped = widths.min() > 1 and ((is_uneven and widths[0] > 3) or len(rows) > widths.max() == widths.min() > 2)
    is_thin = values.min() >= 0 and values.max() > max(MAX_ENTRY, values.size)
    return bool(is_shaped and is_thin and not _repeats(rows))


def read_addresses(rows: Rows, length: int | None, group: int | None, p: int | None) -> CodeFile:
    if length is None:
        raise InputError(f"a table of accumulator addresses does not state the code's length: {HOW_TO_READ}")
    rows, group = _addresses_alone(rows), group or USUAL_GROUP
    information = len(rows) * group
    checks = length - information
    _check_fit(rows, group, checks)
    check_size(checks, length, rows.values.size * group + 2 * checks - 1)
    step, bits, parity = checks // group, np.arange(group), np.arange(checks)
    at = np.concatenate((((rows.values[:, None] + bits * step) % checks).ravel(), parity, parity[1:]))
    columns = np.concatenate(((rows.owners[:, None] * group + bits).ravel(), information + parity))
    columns = np.concatenate((columns, information + parity[:-1]))
    matrix = ParityCheckMatrix.from_entries(stated_field(2, p), (checks, length), at, columns, np.ones_like(at))
    notes = [f"each of its {len(rows)} lines holds the accumulator addresses of {group} information bits"]
    if idle := step - np.unique(rows.values % step).size:
        notes.append(f"{idle * group} checks get no information bit, so the length may be wrong")
    return CodeFile("addresses", matrix, _protograph(rows, step), 2, tuple(notes))


def _addresses_alone(rows: Rows) -> Rows:
    """Programs often put the number of addresses before them, and fill the lines up with 0 or -1."""
    values, places, owners = rows.values, rows.places, rows.owners
    counts = values[places == 0]
    is_padding = places > counts[owners]
    if len(rows) > 1 and ((counts > 1) & (counts < rows.widths)).all() and (values[is_padding] <= 0).all():
        return Rows(values[(places > 0) & ~is_padding], counts)
    if rows.is_even and rows.widths[0] > 2:
        table = values.reshape(len(rows), -1)
        filler = -1 if values.min() < 0 else 0
        is_kept = np.logical_or.accumulate(table[:, ::-1] != filler, axis=1)[:, ::-1]
        if is_kept[:, 0].all() and (filler or not is_kept[:, -2].all()):  # a single 0 can be an address
            return Rows(table[is_kept], is_kept.sum(axis=1))
    return rows


def _repeats(rows: Rows) -> bool:
    return len(np.unique(np.column_stack((rows.owners, rows.values)), axis=0)) < rows.values.size


def _check_fit(rows: Rows, group: int, checks: int) -> None:
    length = len(rows) * group + checks
    if rows.values.min() < 0 or _repeats(rows):
        raise InputError("accumulator addresses must be 0 or more, and differ within a line")
    if checks <= 0 or checks % group:
        raise InputError(
            f"the length must be a multiple of the group size {group}, and above the {length - checks} information "
            f"bits of {len(rows)} groups, not {length} (--circulant sets the group size)"
        )
    if rows.values.max() >= checks:
        raise InputError(
            f"an address must be below the {checks} checks that length {length} leaves, not {rows.values.max()}; "
            "ATSC's codes of type A, which have two kinds of parity bits, are not supported"
        )


def _protograph(rows: Rows, step: int) -> Protograph | None:
    """Checks that are equal mod `step` are alike, if the accumulator is closed to a ring by one more edge."""
    ring = np.arange(step)
    checks = np.concatenate((rows.values % step, ring, (ring + 1) % step))
    columns = np.concatenate((rows.owners, len(rows) + ring, len(rows) + ring))
    with suppress(InputError):
        return checked_protograph(Entries((step, len(rows) + step), checks, columns, np.ones_like(checks)).counts())
    return None
