"""How kernels are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from .cache import KernelCache
from .folder import cache_folder
from .interpreted import interpret
from .linking import linking_late

F = TypeVar("F", bound=Callable[..., Any])

_njit: Any = numba.njit  # Numba's type stubs lack our options.


def kernel(function: F) -> F:
    """Compile a function that Python calls, or that allocates arrays.

    It must not return a named tuple to Python: Numba crashes if a signal arrives meanwhile.
    """
    entry = _compile(function, _nrt=True)
    if isinstance(entry, _Dispatcher):
        entry.callee = _compile(function, _nrt=True, no_cpython_wrapper=True)
    return entry


def inner_kernel(function: F) -> F:
    """Compile a function that only other kernels call, and that neither makes nor returns arrays.

    It runs without reference counting, which would cost more than the work of a small turn.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def small_kernel(function: F) -> F:
    """Compile an inner kernel of a few lines, which is copied into its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def _compile(function: F, **options: bool) -> F:
    dispatcher = _njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if dispatcher is function:  # As it is under NUMBA_DISABLE_JIT.
        return cast(F, interpret(function, inner=not options["_nrt"]))
    dispatcher.__class__ = _Dispatcher
    if folder := cache_folder(Path(function.__code__.co_filename).parent):
        dispatcher._cache = KernelCache(function, folder, entry="no_cpython_wrapper" not in options)
    return cast(F, dispatcher)


class _Dispatcher(CPUDispatcher):
    """Compiles in one process at a time, and lets Ctrl-C through."""

    _cache: Any
    callee: Any = None  # What other kernels call in its place: the same, without a way from Python.

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self.callee or self)

    def compile(self, signature: Any) -> Any:
        if signature in self.overloads:
            return super().compile(signature)
        if not isinstance(self._cache, KernelCache):
            return self._compile_or_load(signature)
        with global_compiler_lock, self._cache.turn(signature, self.targetctx):
            return self._compile_or_load(signature)

    def _compile_or_load(self, signature: Any) -> Any:
        with global_compiler_lock, linking_late(self.targetctx):
            return super().compile(signature)

    def __call__(self, *arguments: Any) -> Any:
        try:
            return _call(self, *arguments)
        except SystemError as error:
            # Signal handlers run as Numba returns an array, and it buries what they raise.
            cause: BaseException = error
            while cause.__cause__ is not None:
                cause = cause.__cause__
            raise cause from None


_call = CPUDispatcher.__call__
