"""Bringing MLflow up to date from Parquet. A running sweep and `netsiege sync` both do it here."""

import hashlib
import shlex
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...core import Game, Profile, evaluate
from ...core.common.waiting import exclusive
from ..analysis.aggregate import Tally, count_runs
from ..common.passwords import without_password
from ..store import Store
from ..study.parameters import PARAMETERS
from .backend import DEFAULT_URI, is_server, reason, resolve_uri, sqlite_file
from .ledger import Entry, Ledger, Logged, Stopwatch
from .view import view_state

if TYPE_CHECKING:
    from .entries import Entries, Make

_SUMMARY = "summary"
_RUNS_AT_ONCE = 20_000
_COMBINATIONS_AT_ONCE = 100


class Mirror:
    """One sweep's results, and their copy in one MLflow experiment."""

    def __init__(
        self, results: Store, uri: str, experiment: str, waiting: Stopwatch | None = None
    ) -> None:
        self.logged = 0  # How many MLflow runs this object has written.
        self._results = results
        self._uri = uri
        self._waiting = waiting or Stopwatch()
        self._ledger = Ledger(uri, experiment, results.manifest.id, self._waiting)
        self._axes = _axes(results)
        self._ledger.set_view(view_state(self._axes, results.kind.table))
        name = _digest(uri, experiment, results.manifest.id)
        self._lock = Path(tempfile.gettempdir(), f"netsiege-sync-{name}.lock")

    def log(self, ids: Sequence[str], stop: Callable[[], bool] = lambda: False) -> None:
        """Bring some combinations up to date, one after the other until `stop()`."""
        if not ids and not stop():
            # While there is time, load what draws them, and the kernel that finds their regions.
            _ = self._entries
            evaluate(Game(1, 1), Profile(2, [(0, 1)]))
        for start in range(0, len(ids), _COMBINATIONS_AT_ONCE):
            some = ids[start : start + _COMBINATIONS_AT_ONCE]
            with self._turn():
                logged = self._ledger.find_each(some)
                counts = count_runs(self._results, some)
                for chunk in self._stale(counts, logged):
                    if any(stop() for _ in self._publish(chunk, counts, logged)):
                        return

    def sync(self, on_progress: Callable[[int, int], None]) -> str:
        """Bring every combination and the summary run up to date; return a line that says so."""
        self._ledger.artifact_error = None
        with self._turn():
            logged, counts = self._ledger.find(), count_runs(self._results)
            chunks = self._stale(counts, logged)
            done, total = len(counts) - sum(map(len, chunks)), len(counts) + 1
            for chunk in chunks:
                for _ in self._publish(chunk, counts, logged):
                    on_progress(done := done + 1, total)
            version = _digest(self._results.name, sorted(counts.items()))
            if counts and not self._ledger.settle(version, logged[_SUMMARY]):
                on_progress(done, total)
                self._send(_SUMMARY, version, partial(self._summary, counts), logged)
                on_progress(total, total)
        if error := self._ledger.artifact_error:
            raise OSError(f"MLflow has all metrics, but lacks artifacts: {reason(error)}")
        return self._where(len(counts))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Keep out other processes that log this sweep, which would log each run a second time."""
        with ExitStack() as stack:
            with self._waiting.running():
                stack.enter_context(exclusive(self._lock, "another process that logs this sweep"))
            yield

    def _version(self, tally: Tally) -> str:
        return _digest(self._results.name, self._axes, *tally)

    def _stale(
        self, counts: Mapping[str, Tally], logged: Mapping[str, Sequence[Logged]]
    ) -> list[list[str]]:
        """Return the combinations that need logging, in chunks that fit into little memory."""
        chunks: list[list[str]] = []
        room = 0
        for key, tally in counts.items():
            if not self._ledger.settle(self._version(tally), logged[key]):
                if tally.finished >= room or len(chunks[-1]) == _COMBINATIONS_AT_ONCE:
                    chunks.append([])
                    room = _RUNS_AT_ONCE
                chunks[-1].append(key)
                room -= tally.finished
        return chunks

    def _publish(
        self,
        ids: Sequence[str],
        counts: Mapping[str, Tally],
        logged: Mapping[str, Sequence[Logged]],
    ) -> Iterator[str]:
        """Log the combinations, and yield each when it is done."""
        for key, make in self._entries.combinations(ids, counts):
            self._send(key, self._version(counts[key]), make, logged)
            yield key

    def _summary(self, counts: Mapping[str, Tally], folder: Path) -> Entry:
        (folder / "config.yaml").write_text(self._results.config(), encoding="utf-8")
        return self._entries.summary(counts, folder)

    def _send(
        self, key: str, version: str, make: "Make", logged: Mapping[str, Sequence[Logged]]
    ) -> None:
        with tempfile.TemporaryDirectory(prefix="netsiege-") as folder:
            self._ledger.publish(key, version, make(Path(folder)), Path(folder), logged[key])
        self.logged += 1

    @cached_property
    def _entries(self) -> "Entries":
        # Late, since a sync with nothing to do draws nothing.
        from .census import CensusEntries
        from .sweep import SweepEntries

        kind = {"runs": SweepEntries, "ranges": CensusEntries}[self._results.kind.table]
        return kind(self._results, self._axes)

    def _where(self, combinations: int) -> str:
        if not combinations:
            return "MLflow: no run has finished, so there is nothing to log"
        what = f"MLflow: {combinations:,} combination{'s' * (combinations != 1)} and a summary"
        uri = without_password(self._uri)
        if is_server(uri):
            return f"{what} at {self._ledger.link(uri)}"
        option = "" if uri == resolve_uri(DEFAULT_URI) else f" --uri {shlex.quote(uri)}"
        return f"{what} in {sqlite_file(uri) or uri}; see them with: netsiege ui{option}"


def _axes(results: Store) -> list[str]:
    """Return the parameters that take several values in the folder's plans."""
    values: dict[str, set[object]] = defaultdict(set)
    for plan in results.plans():
        for name, axis in plan.axes.items():
            values[name].update(axis)
    return [name for name in PARAMETERS if len(values[name]) > 1]


def _digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:16]
