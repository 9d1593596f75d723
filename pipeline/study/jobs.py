"""What an executor needs to know of a piece of work, and how work is cut to size."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self, TypeVar

from .extras import Extra

JOB_SECONDS = 0.4
# What is finished must reach the disk soon, however wrong the expected cost of its job was.
LAST_START = 2.0  # seconds into a job after which no further item begins
LONGEST_WAIT = 2.5  # seconds into a job at which what is finished no longer waits for the rest

R = TypeVar("R")


@dataclass(frozen=True)
class RunOptions:
    """What a worker needs to know beside its jobs. None of it changes how a run goes."""

    rounds: bool = True  # fill the `rounds` table
    networks: bool = True  # fill the `networks` table
    timeout: float | None = None  # seconds that one run may take
    measures: Sequence[Extra] = ()


class Done(NamedTuple):
    """What came of a job."""

    result: Any  # Of the job's own type, for the items that it got through.
    rest: "tuple[Job[Any], ...]" = ()  # For the executor to queue again.


class Job(ABC, Generic[R]):
    """Independent items of work, which one worker does in turn for a result of type R."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def part(self, start: int, stop: int) -> Self:
        """Return the job of only these items."""

    @abstractmethod
    def do(self, place: int, options: RunOptions) -> Any:
        """Do one item."""

    @abstractmethod
    def gather(self, items: Sequence[Any]) -> R:
        """Return the result for these outcomes of `do`."""

    @abstractmethod
    def give_up(self, reason: str, message: str) -> R:
        """Return the result for one item that keeps losing its worker: `crash` or `timeout`."""

    def joined(self, following: "Job[Any]") -> Self | None:
        """Return one job that does this one and the `following`, if there can be one."""
        return None

    def pieces(self, count: int) -> Iterator[Self]:
        """Yield that many jobs of even size, or one for each item if there are fewer."""
        total = len(self)
        count = min(count, total)
        for piece in range(count):
            yield self.part(total * piece // count, total * (piece + 1) // count)

    def split(self, seconds_an_item: float) -> Iterator[Self]:
        """Yield pieces that take at most `JOB_SECONDS`, or hold a single item."""
        return self.pieces(max(1, math.ceil(len(self) * seconds_an_item / JOB_SECONDS)))

    def run(self, options: RunOptions) -> Done:
        return Shift(self, options).work()


class Shift:
    """One attempt at a job. If an item stalls, another thread can take away all the other items."""

    def __init__(self, job: Job[Any], options: RunOptions) -> None:
        self._job, self._options = job, options
        self._began = time.perf_counter()
        self._lock = threading.Lock()
        self._finished: list[Any] = []
        self._current, self._end = 0, len(job)

    def work(self) -> Done:
        """Do the first item, and as many more as `LAST_START` allows."""
        while True:
            item = self._job.do(self._current, self._options)
            with self._lock:
                self._finished.append(item)
                self._current += 1
                if self._current == self._end or time.perf_counter() - self._began > LAST_START:
                    taken = self._take(self._current)
                    break
        return self._done(*taken)

    def hand_over(self) -> tuple[Done, Job[Any]] | None:
        """Leave only the current item to `work`. Return the others, and the job of that one."""
        with self._lock:
            if (current := self._current) == self._end:
                return None
            taken = self._take(current + 1)
        return self._done(*taken), self._job.part(current, current + 1)

    def _take(self, end: int) -> tuple[list[Any], int, int]:
        taken = self._finished, end, self._end
        self._finished, self._end = [], end
        return taken

    def _done(self, finished: list[Any], start: int, stop: int) -> Done:
        pace = (time.perf_counter() - self._began) / start
        return Done(self._job.gather(finished), tuple(self._job.part(start, stop).split(pace)))
