"""The process behind `Tracker`: `python -m netsiege.pipeline.tracking.worker`.

The main thread logs. Two others end the process when the driver is gone or MLflow is too slow,
whatever call the main thread is stuck in.
"""

import contextlib
import json
import os
import queue
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from ..common.garbage import collect_rarely
from .backend import close_store, reason
from .ledger import Stopwatch
from .tracker import FINISH

if TYPE_CHECKING:
    from .mirror import Mirror

_SECONDS_A_RUN = 1.0  # MLflow counts as slow if it needs longer for each run.
_GATHER_SECONDS = 2.0  # Combinations that end close together are read from Parquet together.
_RETRY_SECONDS = 15.0
_FRESH_SECONDS = 20.0  # The least time between two summaries of a running sweep.


class _Worker:
    """The logging of one sweep."""

    def __init__(
        self,
        folder: str,
        out: str,
        uri: str,
        experiment: str,
        patience: float,
        tags: dict[str, str] | None,
    ) -> None:
        self._folder, self._out, self._uri = folder, out, uri
        self._experiment, self._patience, self._tags = experiment, patience, tags
        self._began = time.monotonic()
        self._summary_due = self._began + _FRESH_SECONDS
        self._announced: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._finishing = threading.Event()
        self._over = threading.Event()
        self._waiting = Stopwatch()
        self._mirror: Mirror | None = None

    def hear(self, line: str) -> None:
        if line == FINISH:
            self._finishing.set()
        else:
            self._announced.put(line)

    def work(self) -> None:
        """Log the sweep. Then hold no file or folder, since the user may remove any."""
        threading.Thread(target=self._limit_waiting, daemon=True).start()
        try:
            os.chdir(self._folder)
            self._follow_sweep()
            done = self._connected().sync(lambda *counts: _answer(progress=counts))
            close_store(self._uri)
            os.chdir(Path.cwd().anchor)
        except Exception as error:
            _leave(error=reason(error))
        self._over.set()
        _answer(done=done)

    def _follow_sweep(self) -> None:
        pending: list[str] = []
        pause = 0.0
        while not self._finishing.wait(pause):
            while not self._announced.empty():
                pending.append(self._announced.get())
            pause = _RETRY_SECONDS
            with contextlib.suppress(Exception):  # The last attempt, at the end, reports it.
                mirror = self._connected()
                if time.monotonic() >= self._summary_due:
                    self._sum_up(mirror)
                pending = mirror.log(pending, stop=self._has_other_work)
                pause = 0 if pending else _GATHER_SECONDS

    def _has_other_work(self) -> bool:
        return self._finishing.is_set() or time.monotonic() >= self._summary_due

    def _sum_up(self, mirror: "Mirror") -> None:
        """Refresh the summary. Each costs time and leaves a deleted run, so they grow rarer."""
        began = time.monotonic()
        try:
            mirror.refresh()
        finally:
            now = time.monotonic()
            self._summary_due = now + max(
                _FRESH_SECONDS, 5 * (now - began), (now - self._began) / 10
            )

    def _connected(self) -> "Mirror":
        from ..store import Store
        from .mirror import Mirror

        if self._mirror is None:
            results = Store(self._out)
            self._mirror = Mirror(results, self._uri, self._experiment, self._tags, self._waiting)
        return self._mirror

    def _limit_waiting(self) -> None:
        """After the last run, give up if MLflow overdraws its time."""
        self._finishing.wait()
        allowance = self._overdraft() + self._patience
        while self._overdraft() <= allowance:
            allowance = min(allowance, self._overdraft() + self._patience)
            if self._over.wait(0.2):
                return
        _leave(error=f"too slow: gave up after tracking.patience={self._patience:g} s")

    def _overdraft(self) -> float:
        steps = self._mirror.steps if self._mirror else 0
        return self._waiting.seconds - _SECONDS_A_RUN * steps


def _answer(**fields: Any) -> None:
    os.write(sys.stdout.fileno(), f"\n{json.dumps(fields)}\n".encode())


def _leave(**fields: Any) -> NoReturn:
    _answer(**fields)
    os._exit(0)


def _listen(driver: Iterable[str], jobs: "queue.SimpleQueue[_Worker]") -> NoReturn:
    for line in map(str.strip, driver):
        if line.startswith("{"):
            jobs.put(job := _Worker(**json.loads(line)))
        else:
            job.hear(line)
    os._exit(1)


def _serve() -> NoReturn:
    collect_rarely()
    # On Windows, loading a library can hang while a thread reads the standard input itself.
    driver = os.fdopen(os.dup(sys.stdin.fileno()))
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    jobs: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[driver, jobs], daemon=True).start()
    while True:
        jobs.get().work()


if __name__ == "__main__":
    _serve()
