"""Decorators for numba kernels.

Compiled code goes to our own cache in place of numba's `cache=True`, which misses changes in the files a
kernel imports, can mix up two signatures that are saved at once, and fails on a damaged entry.
"""

import inspect
import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, compiler, serialize
from numba.extending import overload, register_jitable

from design.runtime import cache
from design.runtime.compiler import KernelCompiler
from design.runtime.stamps import CodeStamp

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"  # an entry imports its module when loaded
        self._stamp = CodeStamp(function.__module__, inspect.getfile(function))

    def _key(self, signature: Any, codegen: Any) -> bytes:
        facts = (self._name, str(signature), codegen.magic_tuple(), numba.__version__, sys.version)
        return repr(facts).encode() + self._stamp.digest()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        data = cache.load("kernels", self._key(signature, context.codegen()))
        return None if data is None else compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            cache.save("kernels", self._key(signature, result.codegen), serialize.dumps(result._reduce()))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so threads run it in parallel."""
    dispatcher = numba.njit(**_OPTIONS, nogil=True, pipeline_class=KernelCompiler)(function)
    dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def chosen_by_type(
    is_first: Callable[[Any], bool], first: Function, second: Function, *, is_inlined: bool = False
) -> Function:
    """One of two subroutines, by the numba type of their first argument. Only that one is compiled.

    Neither may allocate.
    """

    def chosen(*arguments: Any) -> Any:
        raise NotImplementedError("only kernels call this")

    overload(chosen, jit_options=_OPTIONS | {"_nrt": False, "forceinline": is_inlined}, strict=False)(
        lambda kind, *_: first if is_first(kind) else second
    )
    return cast(Function, chosen)


def inline(function: Function) -> Function:
    """Like `subroutine`, but always inlined. It must not allocate."""
    return cast(Function, register_jitable(**_OPTIONS, forceinline=True, _nrt=False)(function))
