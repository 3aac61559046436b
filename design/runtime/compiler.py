"""A numba compiler that makes machine code once for each kernel.

numba optimises and assembles every function that a kernel calls, and then does so again when it links them into the
kernel. Python never calls them, so only the second time is needed. That saves a third of the time.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import codegen, compiler

_WRAPPERS = ("_ZN7cpython", "cfunc.")


class _Library(codegen.JITCodeLibrary):
    """One without a wrapper, through which it could be called from outside, is only kept for linking."""

    @property
    def _is_callable(self) -> bool:
        return any(function.name.startswith(_WRAPPERS) for function in self._final_module.functions)

    def _optimize_functions(self, module: Any) -> None:
        """numba also sets up its passes for each function that is only declared, and most are."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        if self._is_callable:
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        if self._is_callable:
            super()._finalize_final_module()
        self._finalized = True


@contextmanager
def _linking_only(generator: Any) -> Iterator[None]:
    """This runs under numba's compiler lock, so no other program's functions meet it."""

    def set_env(name: str, environment: Any) -> None:
        if generator._engine.is_symbol_defined(name):
            type(generator).set_env(generator, name, environment)

    was_collecting = gc.isenabled()
    gc.disable()  # its passes over the compiler's many objects would take a sixth of the time
    generator._library_class, generator.set_env = _Library, set_env
    try:
        yield
    finally:
        del generator._library_class, generator.set_env
        if was_collecting:
            gc.enable()


class KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        generator = self.state.targetctx.codegen()
        if generator._library_class is _Library:  # a kernel that another one calls
            return super().compile_extra(function)
        with _linking_only(generator):
            return super().compile_extra(function)
