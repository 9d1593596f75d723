"""Saving compile time, by making machine code only for the kernels that Python calls.

Left alone, Numba links each function with all its callees, optimizes the lot and makes machine code
of it. A kernel eight calls deep goes through that eight times. Here a callee stays LLVM code, and
the work is done once, when Python asks for a function's address.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

from numba.core.codegen import JITCodeLibrary


@contextlib.contextmanager
def linking_late(context: Any) -> Iterator[None]:
    """Make Numba use `LateLibrary` within the block. The caller holds Numba's compiler lock."""
    codegen = context.codegen()
    if codegen._library_class is LateLibrary:
        yield
        return
    context.refresh()  # Numba's own runtime must be compiled as usual.

    def set_env(name: str, environment: Any) -> None:
        if codegen._engine.get_global_value_address(name):  # Only machine code has addresses.
            type(codegen).set_env(codegen, name, environment)

    try:
        vars(codegen).update(_library_class=LateLibrary, set_env=set_env)
        yield
    finally:
        del codegen._library_class, codegen.set_env


class LateLibrary(JITCodeLibrary):
    """A function and its callees. Finalizing it only links them."""

    _final_module: Any
    _codegen: Any
    _native = False

    def get_pointer_to_function(self, name: str) -> Any:
        self._ensure_finalized()
        functions = [each for each in self._final_module.functions if not each.is_declaration]
        if not self._native and any(each.name == name for each in functions):
            for each in functions:
                if each.name != name:  # LLVM may then drop the arguments that it does not read.
                    each.linkage = "internal"
            super()._optimize_final_module()
            self._make_native()
        return super().get_pointer_to_function(name) if self._native else 0

    def serialize_using_object_code(self) -> Any:
        if self._native:
            return super().serialize_using_object_code()
        return self.serialize_using_bitcode()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:  # Numba sets up the passes for those too.
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        if getattr(self, "_compiled_object", None):  # Machine code from the cache.
            self._make_native()
        else:
            self._finalize_dynamic_globals()
            self._finalized = True

    def _make_native(self) -> None:
        super()._finalize_final_module()
        self._native = True
