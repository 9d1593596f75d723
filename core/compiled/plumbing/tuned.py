"""Compiling with our own cache and linking, which rest on parts of Numba that are not public."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from .cache import KernelCache
from .linking import LateLibrary, linking_late
from .stand_in import NotCompiledError, before_compiling, compiled_only, stand_in

_TESTED_VERSIONS = ("0.68.",)

_numba: Any = numba  # Numba's type stubs lack our options.


def compile_kernel(function: Callable[..., Any], folder: Path | None, **options: Any) -> Any:
    """Return the function's dispatcher, which keeps what it compiles in `folder`.

    With None for a folder, nothing is stored. `options` go to `numba.njit`.
    """
    dispatcher = _numba.njit(no_cfunc_wrapper=True, **options)(function)
    dispatcher.__class__ = _Dispatcher
    entry = "no_cpython_wrapper" not in options
    if folder:
        dispatcher._cache = KernelCache(function, folder, entry)
    if entry:
        dispatcher.callee = compile_kernel(function, folder, no_cpython_wrapper=True, **options)
    return dispatcher


def check_numba() -> None:
    """Raise an exception unless Numba's private parts are as this folder expects.

    A version that we have not tested must also compile a small kernel, store it and load it again.
    """
    overridden = [name for name, member in vars(LateLibrary).items() if callable(member)]
    needed = {
        JITCodeLibrary: [name for name in overridden if name != "_make_native"],
        CompileResult: ["_reduce", "_rebuild"],
        CPUDispatcher: ["_numba_type_", "compile"],
    }
    for kind, names in needed.items():
        for name in names:
            getattr(kind, name)
    if not _numba.__version__.startswith(_TESTED_VERSIONS):
        with tempfile.TemporaryDirectory() as folder, compiled_only(on_wait=lambda: None):
            trials = [_trial(Path(folder)) for _ in range(2)]
        if trials != [([7, 7], 0), ([7, 7], 1)]:
            raise RuntimeError(f"a trial kernel gave {trials}")


def _trial(folder: Path) -> tuple[list[int], int]:
    """Compile and call a small kernel that calls another, with `folder` as their cache.

    Return its result, which should be [7, 7], and 1 if it was loaded from that cache, else 0.
    """
    double = compile_kernel(lambda x: 2 * x, folder, _nrt=False, no_cpython_wrapper=True)
    entry = compile_kernel(lambda x: np.full(2, double(x) + 1), folder, _nrt=True)
    return entry(3).tolist(), sum(entry.stats.cache_hits.values())


class _Dispatcher(CPUDispatcher):
    """Compiles in one process at a time, lets Python stand in, and lets Ctrl-C through."""

    _cache: Any
    callee: Any = None  # What other kernels call in its place: the same, without a way from Python.

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self.callee or self)

    def compile(self, signature: Any) -> Any:
        if signature in self.overloads:
            return super().compile(signature)
        cached = isinstance(self._cache, KernelCache)
        if self.callee and not (cached and self._cache.holds(signature, self.targetctx)):
            before_compiling(signature, may_stand_in=cached)
        if not cached:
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
        except NotCompiledError as missing:
            signature = missing.signature
        return stand_in(self, signature, arguments)


_call = CPUDispatcher.__call__
