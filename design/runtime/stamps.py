"""What identifies a module's code in the disk cache.

The files alone do not: an upgrade can replace them under a running program, which goes on with the code that it has.
So a stamp covers the functions and constants in memory too.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache as memoize
from pathlib import Path
from types import CodeType, FunctionType

import numpy as np

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from ((?:design|search_spaces)[\w.]*) import ([\w, ]*)", re.MULTILINE)
_WRAPPED = ("py_func", "_defn", "__func__", "__wrapped__")
"""Where numba's and Python's decorators keep the function that they were given."""


@memoize
def _sources(module: str, path: Path) -> dict[str, bytes]:
    """The hashes of a module's file and of the project files that it imports from, as they were when first read."""
    try:
        source = path.read_bytes()
    except OSError:
        return {}
    hashes = {module: hashlib.sha256(source).digest()}
    for origin, names in _IMPORT.findall(source.decode()):
        for name in (origin, *(f"{origin}.{each}" for each in names.split(", "))):  # a name may be that of a module
            hashes |= _sources(name, _ROOT / (name.replace(".", "/") + ".py"))
    return hashes


def _described(value: object, module: str) -> Iterator[object]:
    """Plain values, the same in every process, for a constant, or for a function or class of this module."""
    parts: tuple[object, ...] = ()
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        yield value
    elif isinstance(value, np.ndarray | frozenset):
        yield value.tobytes() if isinstance(value, np.ndarray) else sorted(map(repr, value))
    elif isinstance(value, tuple):
        parts = value
    elif isinstance(value, CodeType):
        parts = (value.co_code, value.co_names, value.co_consts)
    elif getattr(value, "__module__", None) != module:
        return
    elif isinstance(value, FunctionType):
        parts = (value.__code__, value.__defaults__, getattr(value, "__wrapped__", None))
    elif isinstance(value, type):
        parts = _public(vars(value).copy())
    else:
        parts = tuple(getattr(value, name, None) for name in _WRAPPED)
    yield len(parts)
    for part in parts:
        yield from _described(part, module)


def _public(names: dict[str, object]) -> tuple[object, ...]:
    """Python adds special names of its own as a program runs."""
    return tuple((name, value) for name, value in names.items() if callable(value) or not name.startswith("__"))


class CodeStamp:
    """Make it while the module is being imported, and ask for its `digest` at any time after."""

    def __init__(self, module: str, path: str) -> None:
        self._sources = _sources(module, Path(path))

    def digest(self) -> bytes:
        loaded = [name for name in self._sources if name in sys.modules]
        in_memory = [list(_described(_public(vars(sys.modules[name]).copy()), name)) for name in loaded]
        return hashlib.sha256(repr((self._sources, in_memory)).encode()).digest()
