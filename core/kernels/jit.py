"""How kernels are compiled and cached.

Numba's own cache misses a change in a callee from another file, needs a writable folder, and is
unsafe to fill from many processes. So the cache folder is named after the text of all kernels,
the first writable place is used, and one process compiles while the others wait for its result.
"""

import contextlib
import functools
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import filelock
import numba
from numba.core import caching
from numba.core.registry import CPUDispatcher

F = TypeVar("F", bound=Callable[..., Any])

_KERNELS = Path(__file__).parent
# Numba's type stubs lack these settings and options.
_config: Any = numba.config
_njit: Any = numba.njit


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
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    with _own_locator():
        dispatcher = _njit(
            cache=folder is not None,
            nogil=True,
            error_model="numpy",
            no_cfunc_wrapper=True,
            **options,
        )(function)
    if not _config.DISABLE_JIT:
        dispatcher.__class__, dispatcher.folder = _Dispatcher, folder
    return cast(F, dispatcher)


class _Dispatcher(CPUDispatcher):
    """Compiles in one process at a time, and lets Ctrl-C through."""

    folder: Path | None

    def compile(self, signature: Any) -> Any:
        with contextlib.ExitStack() as stack:
            # A file system without locks still gets its kernels.
            if self.folder is not None:
                with contextlib.suppress(OSError, NotImplementedError):
                    stack.enter_context(_lock(self.folder, os.getpid()))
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


@functools.cache
def _lock(folder: Path, process: int) -> filelock.BaseFileLock:
    """One re-entrant lock a process: a kernel compiles its callees while it holds it."""
    return filelock.FileLock(folder / "compile.lock")


@functools.cache
def _cache_folder(package: Path) -> Path | None:
    """Return a writable folder for the kernels of `package`, or None to compile in memory."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted({*_KERNELS.glob("*.py"), *package.glob("*.py")}):
        digest.update(source.read_bytes())
    for place in _cache_places():
        folder = Path(place, "netsiege", digest.hexdigest()[:20])
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_places() -> Iterator[str | Path]:
    if _config.CACHE_DIR:
        yield _config.CACHE_DIR
    yield _KERNELS / "__pycache__"
    with contextlib.suppress(RuntimeError):  # No home folder.
        yield os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"


class _Locator(caching._CacheLocator):
    """Points Numba at `_cache_folder`, whose name already says that the source is unchanged."""

    def __init__(self, function: Any, source: str) -> None:
        self._py_file = source
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Any, source: str) -> "_Locator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(_cache_folder(Path(self._py_file).parent))

    def get_source_stamp(self) -> int:
        return 0

    def get_disambiguator(self) -> str:
        return str(self._line)


@contextlib.contextmanager
def _own_locator() -> Iterator[None]:
    """Select `_Locator` for our kernels, and leave the user's own Numba code alone."""
    theirs = _config.CACHE_LOCATOR_CLASSES
    _config.CACHE_LOCATOR_CLASSES = f"{__name__}._Locator"
    try:
        yield
    finally:
        _config.CACHE_LOCATOR_CLASSES = theirs
