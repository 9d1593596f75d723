"""Answering small questions in plain Python, while another process compiles the kernels.

A kernel that is not compiled yet gets a little time as Python. Its calls return at once if they are
small, and use machine code as soon as that is in the cache. Once the time is used up, they wait.
"""

import contextlib
import importlib
import logging
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

from .interpreted import TooSlowError, attempt

log = logging.getLogger(__name__)

COMPILE_FIRST = "NETSIEGE_COMPILE_FIRST"
"""Set to 1, this variable makes every call wait for machine code, without a word."""

_PYTHON_SECONDS = 2.0  # For all calls of one kernel together.
_QUIET_SECONDS = 60.0  # After saying that we compile.

_on_wait: ContextVar[Callable[[], None] | None] = ContextVar("on_wait", default=None)
_lock = threading.Lock()
_seconds_left: dict[tuple[Any, Any], float] = {}  # By kernel and signature.
_ordered: list[tuple[str, str, Any]] = []  # The first are being compiled, and the others queue.
_announced = -math.inf


class NotCompiledError(Exception):
    """A call needs a kernel that is not in the cache, and may run as Python meanwhile."""

    def __init__(self, signature: Any) -> None:
        self.signature = signature


def announce() -> None:
    """Say that the caller has to wait for the compiler."""
    global _announced
    if time.monotonic() - _announced > _QUIET_SECONDS and not _asked_to_wait():
        _announced = time.monotonic()
        log.warning("Compiling kernels. This can take a minute, and is needed only once.")


@contextlib.contextmanager
def compiled_only(on_wait: Callable[[], None] | None = None) -> Iterator[None]:
    """Let no kernel run as Python in the block. `on_wait` is called before one is compiled."""
    token = _on_wait.set(on_wait or _on_wait.get() or announce)
    try:
        yield
    finally:
        _on_wait.reset(token)


def before_compiling(signature: Any, may_stand_in: bool) -> None:
    """Raise NotCompiledError if Python should answer instead. Otherwise tell of the wait.

    Python answers only if `may_stand_in` is set and nobody asked to wait for machine code. The
    error carries `signature`, the argument types that are not compiled yet.
    """
    if may_stand_in and _on_wait.get() is None and not _asked_to_wait():
        raise NotCompiledError(signature)
    (_on_wait.get() or announce)()


def stand_in(kernel: Any, signature: Any, arguments: tuple[Any, ...]) -> Any:
    """Return `kernel(*arguments)`: as Python if that is quick, and otherwise with machine code.

    The first call has another process compile the kernel for the argument types `signature`.
    """
    key, function = (kernel, signature), kernel.py_func
    with _lock:
        if key not in _seconds_left:
            _seconds_left[key] = _PYTHON_SECONDS
            _ordered.append((function.__module__, function.__name__, signature))
            if len(_ordered) == 1:
                threading.Thread(target=_have_compiled, daemon=True).start()
    began = time.monotonic()
    try:
        return attempt(function, arguments, began + _seconds_left[key])
    except TooSlowError:
        pass
    finally:
        _seconds_left[key] -= time.monotonic() - began
    with compiled_only():
        return kernel(*arguments)


def _asked_to_wait() -> bool:
    return os.environ.get(COMPILE_FIRST) == "1"


def _have_compiled() -> None:
    """Give what is ordered to one process after the other.

    They only fill the cache. If one fails, its caller compiles in the end, and meets the error.
    """
    while orders := list(_ordered):
        with (
            contextlib.suppress(OSError),
            subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            ) as process,
        ):
            assert process.stdin is not None
            pickle.dump(orders, process.stdin)
            process.stdin.flush()
            process.wait()
        with _lock:
            del _ordered[: len(orders)]
            if not _ordered:
                return


def serve() -> None:
    """Compile the kernels that the input names. End early if it closes, since the owner is gone."""
    owner = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    # On Windows, loading a library can hang while a thread reads the standard input itself.
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    orders = pickle.load(owner)
    threading.Thread(target=lambda: owner.read() or os._exit(0), daemon=True).start()
    try:
        with compiled_only():
            for module, name, signature in orders:
                getattr(importlib.import_module(module), name).compile(signature)
    finally:
        os._exit(0)  # Python cannot shut down while a thread reads.
