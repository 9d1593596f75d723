"""Processes that wait between two sweeps, so that the second need not start them again.

Each of them ends when its input closes, and so with its owner, even after `kill -9`.
"""

import atexit
import contextlib
import os
import subprocess
import threading
import time
from typing import NamedTuple

import psutil

Process = subprocess.Popen[bytes]

_END_SECONDS = 10.0  # The longest wait for the processes that one of them has started.


class _Kept(NamedTuple):
    process: Process
    surroundings: object
    children: list[psutil.Process]
    timer: threading.Timer


_kept: dict[str, _Kept] = {}  # By role.
_lock = threading.RLock()


def keep(role: str, process: Process, surroundings: object, seconds: float) -> None:
    """Let a process wait for so long. `surroundings` holds all that it took over at its start."""
    timer = threading.Timer(seconds, _expire, [role])
    timer.daemon = True
    with _lock:
        _end_role(role)  # That of another thread's sweep.
        _kept[role] = _Kept(process, surroundings, _children(process, False), timer)
        timer.start()


def take(role: str, surroundings: object) -> Process | None:
    """Return the waiting process, if it is whole and a new one would start as it did."""
    with _lock:
        kept = _kept.get(role)
        if kept and kept.surroundings == surroundings and _is_whole(kept):
            kept.timer.cancel()
            return _kept.pop(role).process
        _end_role(role)
    return None


def end(process: Process, wait: bool = True) -> None:
    """End a process that has nothing left to do. Those that it has started follow by themselves."""
    family = _children(process, True) if wait else []
    process.kill()
    process.wait()
    _close_pipes(process)
    deadline = time.monotonic() + _END_SECONDS
    while any(map(_is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.02)


def stop_workers() -> None:
    """End the Ray and the MLflow process that `run_sweep` has kept for the next call.

    They also end by themselves: with this program, or after `keep_alive` seconds without a call.

    >>> stop_workers()
    """
    _end_all(wait=True)


def _end_all(wait: bool) -> None:
    with _lock:
        for role in list(_kept):
            _end_role(role, wait)


def _end_role(role: str, wait: bool = True) -> None:
    if kept := _kept.pop(role, None):
        kept.timer.cancel()
        end(kept.process, wait)


def _expire(role: str) -> None:
    with _lock:
        if role in _kept and _kept[role].timer is threading.current_thread():
            _end_role(role, wait=False)


def _is_whole(kept: _Kept) -> bool:
    return kept.process.poll() is None and all(map(_is_alive, kept.children))


def _children(process: Process, recursive: bool) -> list[psutil.Process]:
    with contextlib.suppress(psutil.NoSuchProcess):
        if process.poll() is None:
            return psutil.Process(process.pid).children(recursive)
    return []


def _is_alive(process: psutil.Process) -> bool:
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _close_pipes(process: Process) -> None:
    for pipe in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            if pipe is not None:
                pipe.close()


def _disown() -> None:
    """A forked copy of the owner must neither use the processes nor keep them alive."""
    global _lock
    _lock = threading.RLock()
    while _kept:
        process = _kept.popitem()[1].process
        _close_pipes(process)
        process.returncode = 0  # Or Python would warn that it is still running.


atexit.register(_end_all, wait=False)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)
