"""The executor for a debugger or profiler: every job is done in the calling thread."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext

from ...core.warmup import Rehearsal
from ..study.functions.calls import in_background
from ..study.jobs import LONGEST_WAIT, Job, R, RunOptions, Shift
from .backlog import Backlog
from .warmup import warm_up


class LocalExecutor:
    waiting = ""

    def __init__(self, options: RunOptions, rehearsals: Sequence[Rehearsal]) -> None:
        self._options = options
        warm_up(rehearsals)

    def run(
        self, jobs: Iterable[Job[R]], meanwhile: Callable[[R], None] | None = None
    ) -> Iterator[R]:
        backlog = Backlog(jobs)
        while attempt := backlog.take():
            shift = Shift(attempt.job, self._options)
            with _handing_over(shift, backlog, meanwhile) if meanwhile else nullcontext():
                result, rest = shift.work()
            backlog.put_back(rest)
            yield result


@contextmanager
def _handing_over(shift: Shift, backlog: Backlog, receive: Callable[[R], None]) -> Iterator[None]:
    """Pass on what is finished if the block takes long, or is interrupted."""
    over = threading.Event()

    def watch() -> None:
        over.wait(LONGEST_WAIT)
        if handed := shift.hand_over():
            backlog.put_back(handed[0].rest)
            receive(handed[0].result)

    outcome, _ = in_background(watch)
    try:
        yield
    finally:
        over.set()
        outcome.result()
