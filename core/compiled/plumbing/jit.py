"""How kernels are compiled."""

import functools
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from .folder import cache_folder
from .interpreted import interpret

log = logging.getLogger(__name__)

F = TypeVar("F", bound=Callable[..., Any])

_numba: Any = numba  # Numba's type stubs lack its settings.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile a function that Python calls, or that allocates arrays.

    It must not return a named tuple to Python: Numba crashes if a signal arrives meanwhile.
    """
    return _compile(function, _nrt=True)


def inner_kernel(function: F) -> F:
    """Compile a function that only other kernels call, and that neither makes nor returns arrays.

    It runs without reference counting, which would cost more than the work of a small turn.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def small_kernel(function: F) -> F:
    """Compile an inner kernel of a few lines, which is copied into its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def _compile(function: F, **options: bool) -> F:
    if _numba.config.DISABLE_JIT:
        return cast(F, interpret(function, inner=not options["_nrt"]))
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if tuned := _tuned():
        return cast(F, tuned(function, folder, **_OPTIONS, **options))
    return _plain(function, folder)


@functools.cache
def _tuned() -> Callable[..., Any] | None:
    """Return our own way to compile, or None if this version of Numba does not allow it."""
    try:
        from .tuned import check_numba, compile_kernel

        check_numba()
    except Exception as error:
        log.warning(
            "Numba %s is not built as netsiege expects (%s: %s). Results are the same, but "
            "kernels compile and run more slowly. constraints.txt names the tested version.",
            _numba.__version__,
            type(error).__name__,
            str(error).partition("\n")[0],
        )
        return None
    return compile_kernel


def _plain(function: F, folder: Path | None) -> F:
    """Compile with only what Numba documents. The cache goes into `folder`, unless that is None."""
    before, _numba.config.CACHE_DIR = _numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(F, _numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        _numba.config.CACHE_DIR = before
