"""A time limit, which long computations check as they go."""

import contextlib
import math
import time
from collections.abc import Iterator
from contextvars import ContextVar
from numbers import Real

from .errors import InputError

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextlib.contextmanager
def limited_to(seconds: float | None) -> Iterator[None]:
    """Make `check_time` raise once the block has run for `seconds`. None adds no limit."""
    if seconds is None:
        seconds = math.inf
    elif not isinstance(seconds, Real) or not seconds > 0:
        raise InputError(f"time_limit must be a number of seconds above 0, not {seconds!r}")
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> None:
    """Raise `TimeoutError` if the time is up. A search calls this between its kernels."""
    if time.monotonic() > _deadline.get():
        raise TimeoutError("the run passed its time limit")
