"""Committing rows from a thread, so that neither a long run nor a slow disk holds up the other."""

import queue
import threading
import time
from collections.abc import Callable, Sequence

from ...core.common.waiting import waiting_for
from ..study.runner import BatchResult
from .writer import Writer

FLUSH_SECONDS = 2.0  # The longest that a row waits for others to share its part.
_PART_BYTES = 32 * 2**20  # In memory. A part this large is written at once.
_BACKLOG_BYTES = 3 * _PART_BYTES  # That may wait while a part is written.
_RESULT_BYTES = 2**14  # What Python and Arrow keep beside the rows.


class Stream:
    """Takes results, and calls `on_commit` from its own thread once they are stored."""

    def __init__(self, writer: Writer, on_commit: Callable[[Sequence[BatchResult]], None]) -> None:
        self._writer = writer
        self._on_commit = on_commit
        # Unlike Queue, SimpleQueue cannot be broken by a KeyboardInterrupt in the middle of `put`.
        self._queue: queue.SimpleQueue[BatchResult | None] = queue.SimpleQueue()
        self._added = self._taken = 0  # Bytes. Each thread counts one.
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def add(self, result: BatchResult) -> None:
        self._queue.put(result)
        self._added += _size(result)
        while self._added - self._taken > _BACKLOG_BYTES and self._thread.is_alive():
            time.sleep(0.01)

    def check(self) -> None:
        """Raise the error that stopped the writing, if there was one."""
        if self._error:
            raise self._error

    def close(self) -> None:
        """Store what is left."""
        self._queue.put(None)
        self._thread.join()
        self.check()

    def _run(self) -> None:
        try:
            closed = False
            while not closed:
                results, closed = self._gather()
                with waiting_for("the results folder to take the finished runs"):
                    self._writer.commit(results)
                self._on_commit(results)
        except Exception as error:
            self._error = error

    def _gather(self) -> tuple[list[BatchResult], bool]:
        """Wait for the results of one part. Return them, and whether the stream was closed."""
        results, full = [], self._taken + _PART_BYTES
        result = self._queue.get()
        deadline = time.monotonic() + FLUSH_SECONDS
        while result is not None:
            results.append(result)
            self._taken += _size(result)
            left = deadline - time.monotonic()
            if left <= 0 or self._taken >= full:
                return results, False
            try:
                result = self._queue.get(timeout=left)
            except queue.Empty:
                return results, False
        return results, True


def _size(result: BatchResult) -> int:
    return _RESULT_BYTES + sum(batch.get_total_buffer_size() for batch in result.tables.values())
