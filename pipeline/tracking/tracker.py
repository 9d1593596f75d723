"""The driver's handle on the process that logs a sweep to MLflow.

The driver writes lines to the process's input: a job in JSON, the id of each finished combination,
and `FINISH`. The process answers with a line of JSON for each step, and a last one with its status.
If all went well, it then waits for the job of another sweep.
A thread serves each pipe, since Windows can neither poll one nor write to it without waiting.
"""

import contextlib
import json
import math
import os
import queue
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self

from ..common import standby
from ..common.passwords import without_password
from .backend import resolve_uri

if TYPE_CHECKING:
    from ..study.settings import TrackingSettings

FINISH = "finish"

_ROLE = "MLflow"
_POLL_SECONDS = 0.2
_STEPS_TO_KNOW_PACE = 50
_WORTH_TELLING_SECONDS = 10


@dataclass(frozen=True)
class TrackingStatus:
    """Whether MLflow is up to date, and one line that tells the user."""

    ok: bool
    message: str


class _Forecast:
    """How long the rest of the logging takes, at the pace since its first step."""

    def __init__(self) -> None:
        self._first: tuple[float, int] | None = None

    def seconds_left(self, done: int, total: int) -> float:
        """Return 0 until the pace is known. The first step, the summary, is not counted."""
        if not done:
            return 0
        began, before = self._first = self._first or (time.monotonic(), done)
        if done - before < _STEPS_TO_KNOW_PACE:
            return 0
        return (total - done) * (time.monotonic() - began) / (done - before)


def _duration(seconds: float) -> str:
    return f"{seconds / 60:,.0f} min" if seconds > 90 else f"{math.ceil(seconds)} s"


class Tracker:
    """Logs a sweep as it runs. Only `finish` ever waits, and nothing raises if MLflow fails.

    A sweep that is `idle` will store nothing, and needs no process if all is logged already.
    """

    def __init__(
        self,
        out: str,
        settings: "TrackingSettings",
        idle: bool = False,
        keep_alive: float = 0,
        environment: Mapping[str, str] = os.environ,
    ) -> None:
        self._idle, self._keep_alive, self._environment = idle, keep_alive, dict(environment)
        self._logged: str | None = None
        self._out = out
        self._settings = settings
        self._uri = resolve_uri(settings.uri)
        self._process: subprocess.Popen[bytes] | None = None
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._answer: dict[str, Any] = {}  # The latest.

    def __enter__(self) -> Self:
        if not self._settings.enabled:
            return self
        settings = self._settings
        if self._idle:
            from .mirror import already_logged

            tags = settings.tags or {}
            self._logged = already_logged(self._out, self._uri, settings.experiment, tags)
            if self._logged:
                return self
        self._process = process = standby.take(_ROLE, self._environment) or subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            env=self._environment,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        job = {"folder": str(Path.cwd()), "out": self._out, "uri": self._uri}
        job |= {"experiment": settings.experiment}
        self._lines.put(json.dumps({**job, "patience": settings.patience, "tags": settings.tags}))
        self._teller = threading.Thread(target=self._tell, args=[process.stdin], daemon=True)
        self._listener = threading.Thread(target=self._listen, args=[process.stdout], daemon=True)
        self._teller.start()
        self._listener.start()
        return self

    def __exit__(self, *error: object) -> None:
        if (process := self._process) is None:
            return
        self._process = None
        self._lines.put(None)
        if not (sound := "done" in self._answer and self._keep_alive):
            process.kill()
        self._teller.join()
        self._listener.join()
        if sound:
            standby.keep(_ROLE, process, self._environment, self._keep_alive)
        else:
            standby.end(process, wait=False)

    def completed(self, combination_id: str) -> None:
        """Say that all of a combination's rows are on disk."""
        if self._process is not None:
            self._lines.put(combination_id)

    def all_completed(self) -> None:
        """Say that no more rows will come, so that the last steps can begin."""
        if self._process is not None:
            self._lines.put(FINISH)

    def finish(
        self,
        on_progress: Callable[[int, int], None] | None = None,
        on_note: Callable[[str], None] = lambda text: None,
    ) -> TrackingStatus | None:
        """Wait until MLflow is up to date or is given up on. Returns None if tracking is off.

        `on_progress(done, total)` is called several times a second; it may raise to stop waiting.
        """
        if self._process is None:
            return TrackingStatus(True, self._logged) if self._logged else None
        self.all_completed()
        sync, forecast, told = f"netsiege sync {shlex.quote(self._out)}", _Forecast(), False
        while self._listener.is_alive():
            self._listener.join(_POLL_SECONDS)
            done, total = self._answer.get("progress", (0, 0))
            if on_progress:
                on_progress(done, total)
            left = forecast.seconds_left(done, total)
            if left > self._settings.wait:
                return TrackingStatus(
                    False,
                    f"MLflow has the summary, the charts "
                    f"and {done - 1:,} of {total - 1:,} combinations. The rest takes about "
                    f"{_duration(left)}, more than tracking.wait={self._settings.wait:g} s, "
                    f"so it is left to: {sync}",
                )
            if left > _WORTH_TELLING_SECONDS and not told:
                told = True
                on_note(
                    f"the results are stored; logging them to MLflow takes about {_duration(left)} "
                    f"more. Ctrl-C leaves that to: {sync}"
                )
        answer = self._answer
        if "done" in answer:
            return TrackingStatus(True, answer["done"])
        cause = answer.get("error", f"logging ended with status {self._process.wait()}")
        return TrackingStatus(
            False,
            f"MLflow at {without_password(self._uri)} is not up to date ({cause}). "
            f"No result is lost; catch up with: {sync}",
        )

    def _tell(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError):  # The process may have ended.
            while (line := self._lines.get()) is not None:
                pipe.write(f"{line}\n".encode())

    def _listen(self, pipe: IO[bytes]) -> None:
        while "done" not in self._answer and (line := pipe.readline()):
            with contextlib.suppress(ValueError, TypeError):  # A library may print too.
                self._answer = dict(json.loads(line))
