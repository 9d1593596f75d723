"""Driving a sweep from a process of its own, so that Ray never enters the caller's.

A process that has started or joined Ray is not as it was: Ray keeps its token and its settings,
replaces signal handlers, and ends the process if it loses its cluster. In a notebook, that would be
the user's kernel.

The child reads pickled settings from its input, one sweep after the other, and keeps its own Ray in
between. It stops as on SIGTERM when the input closes. It answers on its output with pickled pairs
of a kind and a value. After a worker's answer it waits to hear that the caller's function agrees.
"""

import contextlib
import logging
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from functools import partial
from typing import IO, Any, NoReturn

from ...core import InputError
from ..common import standby
from ..common.garbage import collect_rarely
from ..common.progress import Count
from ..executors import OwnRay
from ..executors.connection import cluster_address
from ..executors.machine import usable_cpus
from ..study.functions import Answer, has_run_copies
from ..study.settings import Settings
from .driver import Audience, SweepSummary, drive_checked

_COUNT_SECONDS = 0.1
_ROLE = "driver"


def drive_apart(settings: Settings, audience: Audience) -> SweepSummary:
    """As `drive_checked`. Any exception here, even Ctrl-C, lets the child store its runs first."""
    request = pickle.dumps(settings)
    # With this path, the workers find the modules that the caller finds.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    surroundings = environment, _here(), settings.executor, usable_cpus()
    child = standby.take(_ROLE, surroundings) or subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        outcome, can_go_on = _follow(child, request, audience)
    except BaseException:
        child.communicate()
        raise
    if can_go_on and settings.keep_alive:
        standby.keep(_ROLE, child, surroundings, settings.keep_alive)
    else:
        standby.end(child)
    if isinstance(outcome, SweepSummary):
        return outcome
    raise outcome or OSError(
        f"the process that drove the sweep ended with status {child.returncode}. "
        f"The runs that had finished are in {settings.out}, and the same call resumes"
    )


def _here() -> tuple[str, int]:
    """Tell the current folder from another, also from one that has since got its name."""
    return os.getcwd(), os.stat(os.curdir).st_ino  # noqa: PTH109, PTH116


def _follow(
    child: standby.Process, request: bytes, audience: Audience
) -> tuple[SweepSummary | Exception | None, bool]:
    """Return what came of one sweep, and whether the child can take another."""
    assert child.stdin is not None and child.stdout is not None
    _write(child.stdin, request)
    for kind, value in _messages(child.stdout):
        if kind == "outcome":
            return value
        if kind == "log":
            logging.getLogger(value.name).log(value.levelno, "%s", value.msg)
        else:
            getattr(audience, kind)(value)
        if kind == "verify":
            _write(child.stdin, b"agreed")
    child.wait()
    return None, False


def serve() -> NoReturn:
    """The child's part. However it ends, Ray's reaper clears up after it."""
    collect_rarely()
    caller = _Caller(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=caller.listen, daemon=True).start()
    logging.getLogger("netsiege").addHandler(caller)
    audience = Audience(partial(caller.send, "note"), caller.count, caller.verify)
    own_ray = OwnRay()
    while request := caller.heard.get():
        settings = pickle.loads(request)
        shared = cluster_address(settings.executor.address)  # Its CPUs are not ours to hold.
        try:
            summary = drive_checked(settings, audience, None if shared else own_ray)
        except (InputError, OSError) as error:
            caller.send("outcome", (error, False))
        else:
            sound = not (shared or summary.signal or summary.error or has_run_copies())
            caller.send("outcome", (summary, sound))
    os._exit(0)


class _Caller(logging.Handler):
    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__()
        self.heard: queue.SimpleQueue[bytes] = queue.SimpleQueue()  # Empty bytes: she has left.
        self._pipe = pipe
        self._counted = 0.0

    def send(self, kind: str, value: object) -> None:
        _write(self._pipe, (kind, value))

    def count(self, count: Count) -> None:
        if count.done == count.total or time.monotonic() - self._counted >= _COUNT_SECONDS:
            self._counted = time.monotonic()
            self.send("count", count)

    def verify(self, answer: Answer) -> None:
        self.send("verify", answer)
        if not self.heard.get():
            raise KeyboardInterrupt

    def listen(self) -> None:
        for message in _messages(os.fdopen(os.dup(sys.stdin.fileno()), "rb")):
            self.heard.put(message)
        os.kill(os.getpid(), signal.SIGTERM)
        for _ in range(2):  # For `verify`, and for `serve`.
            self.heard.put(b"")

    def emit(self, record: logging.LogRecord) -> None:
        told = {"name": record.name, "levelno": record.levelno, "msg": record.getMessage()}
        self.send("log", logging.makeLogRecord(told))


def _write(pipe: IO[bytes], message: object) -> None:
    with contextlib.suppress(BrokenPipeError):  # Then the other pipe ends too, which tells.
        pipe.write(pickle.dumps(message))
        pipe.flush()


def _messages(pipe: IO[bytes]) -> Iterator[Any]:
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)
