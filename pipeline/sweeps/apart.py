"""Driving a sweep from a process of its own, so that Ray never enters the caller's.

A process that has started or joined Ray is not as it was: Ray keeps its token and its settings,
replaces signal handlers, and ends the process if it loses its cluster. In a notebook, that would be
the user's kernel.

The child reads its settings from its input, and stops as on SIGTERM when that closes. It answers on
its output with pickled pairs of a kind and a value. After a worker's answer it waits for one byte,
which says that the caller's own function agrees.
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
from typing import IO, Any

from ...core import InputError
from ..common.progress import Count
from ..study.functions import Answer
from ..study.settings import Settings
from .driver import Audience, SweepSummary, drive

_COUNT_SECONDS = 0.1


def drive_apart(settings: Settings, audience: Audience) -> SweepSummary:
    """As `drive`. Any exception here, Ctrl-C among them, lets the child store its runs first."""
    request = pickle.dumps(settings)
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        # So that the workers find the modules that the caller finds.
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    assert child.stdin is not None and child.stdout is not None
    try:
        with contextlib.suppress(BrokenPipeError):
            child.stdin.write(request)
            child.stdin.flush()
        for kind, value in _messages(child.stdout):
            if kind == "summary":
                return value
            if kind == "error":
                raise value
            if kind == "log":
                logging.getLogger(value.name).log(value.levelno, "%s", value.msg)
            else:
                getattr(audience, kind)(value)
            if kind == "verify":
                with contextlib.suppress(BrokenPipeError):
                    os.write(child.stdin.fileno(), b"y")
    finally:
        child.communicate()
    raise OSError(
        f"the process that drove the sweep ended with status {child.returncode}. "
        f"The runs that had finished are in {settings.out}, and the same call resumes"
    )


def serve() -> None:
    """The child's part."""
    answers = _Answers(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    try:
        settings = pickle.load(sys.stdin.buffer)
    except (EOFError, pickle.UnpicklingError):  # The caller has left already.
        return
    threading.Thread(target=answers.listen, daemon=True).start()
    logging.getLogger("netsiege").addHandler(answers)
    try:
        audience = Audience(partial(answers.send, "note"), answers.count, answers.verify)
        summary = drive(settings, audience)
    except (InputError, OSError) as error:
        answers.send("error", error)
    else:
        answers.send("summary", summary)


class _Answers(logging.Handler):
    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__()
        self._pipe = pipe
        self._counted = 0.0
        self._agreed: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def send(self, kind: str, value: object) -> None:
        with contextlib.suppress(BrokenPipeError):  # Then the input has closed too.
            self._pipe.write(pickle.dumps((kind, value)))
            self._pipe.flush()

    def count(self, count: Count) -> None:
        if count.done == count.total or time.monotonic() - self._counted >= _COUNT_SECONDS:
            self._counted = time.monotonic()
            self.send("count", count)

    def verify(self, answer: Answer) -> None:
        self.send("verify", answer)
        if not self._agreed.get():
            raise KeyboardInterrupt

    def listen(self) -> None:
        while byte := os.read(sys.stdin.fileno(), 1):
            self._agreed.put(byte)
        os.kill(os.getpid(), signal.SIGTERM)
        self._agreed.put(b"")

    def emit(self, record: logging.LogRecord) -> None:
        told = {"name": record.name, "levelno": record.levelno, "msg": record.getMessage()}
        self.send("log", logging.makeLogRecord(told))


def _messages(pipe: IO[bytes]) -> Iterator[tuple[str, Any]]:
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)
