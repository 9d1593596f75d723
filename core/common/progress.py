"""How far the solvers have come, for a caller who wants to show it. The core never prints."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

_watcher: ContextVar[Callable[[int], None] | None] = ContextVar("watcher", default=None)


@contextlib.contextmanager
def watching(show: Callable[[int], None]) -> Iterator[None]:
    """Call `show` now and then with the number of turns that the block has played so far."""
    done = 0

    def add(turns: int) -> None:
        nonlocal done
        done += turns
        show(done)

    token = _watcher.set(add)
    try:
        yield
    finally:
        _watcher.reset(token)


def advance(turns: int) -> None:
    """Report that so many more turns have been played."""
    if watcher := _watcher.get():
        watcher(turns)
