"""Decorators for numba kernels.

Compiled code goes to our own cache in place of numba's `cache=True`, which misses changes in the files a
kernel imports, can mix up two signatures that are saved at once, and fails on a damaged entry.
"""

import hashlib
import inspect
import pickle
import re
import sys
from collections.abc import Callable
from functools import cache as memoize
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, compiler, serialize
from numba.extending import register_jitable

from design.runtime import cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^from ((?:design|search_spaces)[\w.]*) import", re.MULTILINE)


@memoize
def source_stamp(path: Path) -> bytes:
    """A hash of a source file and of the project files that it imports from."""
    source = path.read_bytes()
    imported = (_ROOT / (name.decode().replace(".", "/") + ".py") for name in _IMPORT.findall(source))
    return hashlib.sha256(source + b"".join(source_stamp(file) for file in imported if file.exists())).digest()


class _KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"  # an entry imports its module when loaded
        self._source = Path(inspect.getfile(function))

    def _key(self, signature: Any, codegen: Any) -> bytes:
        facts = (self._name, str(signature), codegen.magic_tuple(), numba.__version__, sys.version)
        return repr(facts).encode() + source_stamp(self._source)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        data = cache.load("kernels", self._key(signature, context.codegen()))
        return None if data is None else compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            cache.save("kernels", self._key(signature, result.codegen), serialize.dumps(result._reduce()))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel."""
    dispatcher = numba.njit(**_OPTIONS, nogil=True)(function)
    dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Like `subroutine`, but always inlined. It must not allocate."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=True, _nrt=False)(function))
