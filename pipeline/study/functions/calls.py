"""The surroundings of one call: seeded generators, the user's modules, and a time limit."""

import contextvars
import ctypes
import random
import sys
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager
from types import ModuleType
from typing import TypeVar

import numpy as np

T = TypeVar("T")

_ONE_CALL = threading.RLock()  # The generators and `sys.modules` belong to the whole process.


class OverdueError(TimeoutError):
    """A call was given up at its time limit."""


@contextmanager
def seeded(purpose: str, seed: int) -> Iterator[None]:
    """Seed the global generators, and restore their state afterwards.

    Each purpose has its own stream, so that a measure's draws are independent of the start's.
    """
    with _ONE_CALL:
        before = random.getstate(), np.random.get_state(legacy=False)
        random.seed(f"{purpose} {seed}")
        np.random.seed([zlib.crc32(purpose.encode()), *divmod(seed % 2**64, 2**32)])
        try:
            yield
        finally:
            random.setstate(before[0])
            np.random.set_state(before[1])


@contextmanager
def importing(modules: Mapping[str, ModuleType]) -> Iterator[None]:
    """Let an `import` find these copies of the user's modules."""
    with _ONE_CALL:
        before = {name: sys.modules[name] for name in modules if name in sys.modules}
        sys.modules.update(modules)
        try:
            yield
        finally:
            for name in modules:
                sys.modules.pop(name, None)
            sys.modules.update(before)


def in_background(work: Callable[[], T]) -> tuple[Future[T], threading.Thread]:
    """Start work on a daemon thread, with this thread's settings of NumPy and `decimal`."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=contextvars.copy_context().run, args=[run], daemon=True)
    thread.start()
    return outcome, thread


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """Do work that may never return. Past the limit, it is stopped at its next line of Python."""
    if seconds is None:
        return work()
    outcome, thread = in_background(work)
    try:
        if wait([outcome], min(seconds, threading.TIMEOUT_MAX)).done:
            return outcome.result()
        raise OverdueError
    finally:
        if not outcome.done():
            stop = ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), stop)
            thread.join(0.1)
