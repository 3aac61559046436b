"""What readers and writers return, and the rules that all formats share."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from design.codes.matrix import ParityCheckMatrix
from design.text.decoding import quoted
from design.text.json_text import load_json
from search_spaces.arrays import Integers
from search_spaces.errors import InputError
from search_spaces.field import CHARACTERISTICS, MAX_ORDER, PRIMES, field_name, powers_of
from search_spaces.protograph import Protograph

MAX_UNPACKED_BYTES = 256 << 20
MAX_DENSE_CELLS = 50_000_000


class OtherFieldError(InputError):
    """The file is over another field than the one given."""


class UnknownLayoutError(InputError):
    """The file is in none of the layouts that can be read."""


class AmbiguousError(InputError):
    """The file has two readings, so the user must choose."""


@dataclass(frozen=True)
class Entries:
    """The non-zero numbers of a table, with coordinates from 0. `sparse` says how the file keeps them."""

    shape: tuple[int, int]
    rows: Integers
    columns: Integers
    values: Integers
    sparse: bool = True

    def transposed(self) -> "Entries":
        return Entries((self.shape[1], self.shape[0]), self.columns, self.rows, self.values, self.sparse)

    def dense(self) -> Integers:
        table = self._zeros()
        table[self.rows, self.columns] = self.values
        return table

    def counts(self) -> Integers:
        """How many entries each place has, whatever their values."""
        table = self._zeros()
        np.add.at(table, (self.rows, self.columns), 1)
        return table

    def _zeros(self) -> Integers:
        if self.shape[0] * self.shape[1] > MAX_DENSE_CELLS:
            raise InputError(f"a table of {self.shape[0]:,} x {self.shape[1]:,} can only be a parity-check matrix")
        return np.zeros(self.shape, np.int64)


@dataclass(frozen=True)
class Table:
    """Numbers whose meaning the format leaves open, under the `name` of their variable or sheet.

    `stated` may have `circulant`, `punctured`, `information_positions`, `provenance`, the field's order `q`, and what
    `labelled` takes.
    """

    format: str
    entries: Entries
    name: str = ""
    stated: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Shifts:
    """An entry for each circulant, with its shift as the file has it. `punctured` counts blocks from 0."""

    format: str
    entries: Entries
    size: int | None = None
    notes: tuple[str, ...] = ()
    punctured: tuple[int, ...] = ()


@dataclass(frozen=True)
class CodeFile:
    """A matrix, a protograph or both. `p` is None for a protograph that names no field.

    `meaning` is what the file's numbers are: `base`, `matrix` or `shifts`.
    """

    format: str
    matrix: ParityCheckMatrix | None
    protograph: Protograph | None
    p: int | None
    notes: tuple[str, ...] = ()
    provenance: dict[str, Any] = field(default_factory=dict)
    meaning: str = "matrix"


@dataclass(frozen=True)
class Written:
    """The bytes of a file, and what its user should know about them."""

    data: bytes
    notes: tuple[str, ...] = ()


def stated_field(order: int, p: int | None, where: str = "") -> int:
    """Check the field that a file states, also against the `p` that the user gave."""
    if order not in CHARACTERISTICS:
        raise InputError(f"{where}the field size must be a prime, or a prime's power, up to {MAX_ORDER}, not {order}")
    if p is not None and order not in powers_of(p):
        fitting = " or ".join(str(each) for each in CHARACTERISTICS if order in powers_of(each))
        raise OtherFieldError(
            f"{where}the file is over {field_name(order)}, so p must be {fitting} or left out, not {p}"
        )
    return order


def unstated_field(values: Integers, p: int | None) -> tuple[int, tuple[str, ...]]:
    """The field of a file that names none, and a note on what was assumed."""
    low, high = int(values.min(initial=0)), int(values.max(initial=0))
    if p is not None:
        reduced = f"entries from {low} to {high} were taken mod {p}"
        return p, (reduced,) if max(-low, high) >= p and p in PRIMES else ()
    if low < 0 or high > 1:
        raise InputError(f"the file names no field and has entries from {low} to {high}; give it with --p or --q")
    return 2, ("it names no field and holds only 0 and 1, so it is taken as binary (--p sets another)",)


def whole_numbers(values: Any, name: str) -> Integers:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be a regular array of whole numbers") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be whole numbers, not {quoted(values)}")
    if array.dtype.kind == "f" or array.dtype.itemsize == 8:
        with np.errstate(invalid="ignore"):
            real = array.astype(np.float64).ravel()
            wrong = real[~(np.abs(real) < 2**53) | (real != np.floor(real))]
        if wrong.size:
            raise InputError(f"{name} must be whole numbers below 2^53, not {wrong[0]}")
    return array.astype(np.int64)


def whole_number(value: Any, name: str) -> int:
    array = whole_numbers(value, name)
    if array.size != 1:
        raise InputError(f"{name} must be one number, not {array.size}")
    return int(array.item())


def dump_provenance(provenance: dict[str, Any]) -> str:
    """One line of strict ASCII JSON: arrays become lists, fractions text, and infinities null."""
    text = json.dumps(provenance, default=lambda value: getattr(value, "tolist", value.__str__)())
    return json.dumps(json.loads(text, parse_constant=lambda _: None))


def load_provenance(text: str) -> dict[str, Any]:
    """Provenance from JSON; other text that a file keeps under that name is passed on as a description."""
    try:
        provenance = load_json(text)
    except InputError:
        provenance = None
    return provenance if isinstance(provenance, dict) else {"description": text}
