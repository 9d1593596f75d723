"""Bringing MLflow up to date from Parquet. A running sweep and `netsiege sync` both do it here."""

import hashlib
import os
import shlex
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from ...core import Game, Profile, evaluate
from ...core.common.waiting import exclusive
from ..analysis.aggregate import Tally, count_runs
from ..common.passwords import without_password
from ..store import Store
from ..study.parameters import PARAMETERS
from ..study.settings import TrackingSettings
from .backend import DEFAULT_URI, is_server, reason, resolve_uri, sqlite_file
from .ledger import Entry, Ledger, Logged, Stopwatch
from .receipt import Receipt
from .view import browser_address, has_views, view_route, view_tags

if TYPE_CHECKING:
    from .entries import Entries, Make

_SUMMARY, _CURVE = "summary", "sweep curve "  # The view of charts lists its runs in this order.
_LAYOUT = 2  # Raise it when runs get new contents, so that `sync` brings older stores up to date.
_RUNS_AT_ONCE = 20_000
_COMBINATIONS_AT_ONCE = 100


def stored_settings(
    results: Store, uri: str | None = None, experiment: str | None = None
) -> tuple[str, str, dict[str, str]]:
    """Return the store, the experiment and the tags of a folder's latest sweep, unless given."""
    stored = _tracking_section(results)
    tags = {name: x.replace(r"\${", "${") for name, x in (stored.get("tags") or {}).items()}
    experiment = experiment or stored.get("experiment", TrackingSettings.experiment)
    return resolve_uri(uri, stored.get("uri")), experiment, tags


def _tracking_section(results: Store) -> dict[str, Any]:
    return (yaml.safe_load(results.config()) or {}).get("tracking", {})


class Mirror:
    """One sweep's results, and their copy in one MLflow experiment."""

    def __init__(
        self,
        results: Store,
        uri: str,
        experiment: str,
        tags: Mapping[str, str] | None = None,
        waiting: Stopwatch | None = None,
    ) -> None:
        self.logged = 0  # How many MLflow runs this object has written.
        self._results = results
        self._uri, self._experiment, self._tags = uri, experiment, tags or {}
        self._waiting = waiting or Stopwatch()
        self._ledger = Ledger(uri, experiment, results.manifest.id, self._waiting, self._tags)
        self._axes = _axes(results)
        name = _digest(uri, experiment, results.manifest.id)
        self._lock = Path(tempfile.gettempdir(), f"netsiege-sync-{name}.lock")

    @property
    def steps(self) -> int:
        """How many runs MLflow has accepted. A run with very many metrics counts as several."""
        return self._ledger.steps

    def log(self, ids: Sequence[str], stop: Callable[[], bool] = lambda: False) -> list[str]:
        """Bring some combinations up to date until `stop()`, and return those that are left."""
        if not ids and not stop():
            # While there is time, load what draws them, and the kernel that finds their regions.
            _ = self._entries
            evaluate(Game(1, 1), Profile(2, [(0, 1)]))
        for start in range(0, len(ids), _COMBINATIONS_AT_ONCE):
            some = ids[start : start + _COMBINATIONS_AT_ONCE]
            with self._turn():
                logged = self._ledger.find_each(some)
                counts = count_runs(self._results, some)
                chunks = self._stale(counts, logged)
                left = [key for chunk in chunks for key in chunk]
                for chunk in chunks:
                    for key in self._publish(chunk, counts, logged):
                        left.remove(key)
                        if stop():
                            return [*left, *ids[start + _COMBINATIONS_AT_ONCE :]]
        return []

    def refresh(self) -> None:
        """Bring the summary, the curves and the views up to date."""
        with self._turn():
            self._refresh(count_runs(self._results))

    def sync(self, on_progress: Callable[[int, int], None]) -> str:
        """Bring all up to date, the summary first, and return a line that says so."""
        self._ledger.artifact_error = None
        with self._turn():
            counts = count_runs(self._results)
            on_progress(0, total := len(counts) + 1)
            self._refresh(counts)
            logged = self._ledger.find()
            chunks = self._stale(counts, logged)
            on_progress(done := total - sum(map(len, chunks)), total)
            for chunk in chunks:
                for _ in self._publish(chunk, counts, logged):
                    on_progress(done := done + 1, total)
        if error := self._ledger.artifact_error:
            raise OSError(f"MLflow has all metrics, but lacks artifacts: {reason(error)}")
        results, sweep_id = self._results, self._results.manifest.id
        if database := sqlite_file(self._uri):
            contents = _contents(results, counts, self._tags)
            Receipt(database, self._experiment, sweep_id).write(contents)
        route = view_route(self._ledger.experiment_id, sweep_id)
        return _where(results, self._uri, self._experiment, len(counts), route)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Keep out other processes that log this sweep, which would log each run a second time."""
        with ExitStack() as stack:
            with self._waiting.running():
                stack.enter_context(exclusive(self._lock, "another process that logs this sweep"))
            yield

    def _version(self, tally: Tally) -> str:
        return _digest(_LAYOUT, self._results.name, self._axes, *tally)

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

    def _refresh(self, counts: Mapping[str, Tally]) -> None:
        """Log the summary and curves if they are stale. The views come last, and mark success."""
        if not counts:
            return
        ledger, sweep_id = self._ledger, self._results.manifest.id
        logged = ledger.find(f"{_CURVE}%")
        version = _digest(_LAYOUT, self._results.name, sorted(counts.items()))
        found = sorted((key, run.version) for key in logged for run in logged[key] if run.whole)
        logged[_SUMMARY] = ledger.find(_SUMMARY)[_SUMMARY]
        summed_up = ledger.settle(version, logged[_SUMMARY])
        if summed_up and has_views(ledger.experiment_tags(), sweep_id, _digest(version, found)):
            for key, own in found:
                ledger.settle(own, logged[key])
            return
        overview = self._entries.overview(counts)
        if not summed_up:
            self._send(_SUMMARY, version, overview.summary, logged)
        curves = {f"{_CURVE}{place:02}": entry for place, entry in enumerate(overview.curves)}
        versions = [(key, _digest(entry)) for key, entry in curves.items()]
        for key, own in versions:
            if not ledger.settle(own, logged[key]):
                self._send(key, own, partial(_as_it_is, curves[key]), logged)
        for key in logged.keys() - {_SUMMARY, *curves}:
            ledger.remove(logged[key])
        ledger.tag_experiment(view_tags(overview.contents, _digest(version, versions)))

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


def already_logged(out: str, uri: str, experiment: str, tags: Mapping[str, str]) -> str | None:
    """Return what `Mirror.sync` would, if a receipt shows that it has nothing to do."""
    if not (database := sqlite_file(uri)):
        return None
    results = Store(out)
    counts = count_runs(results)
    if Receipt(database, experiment, results.manifest.id).holds(_contents(results, counts, tags)):
        return _where(results, uri, experiment, len(counts))
    return None


def _contents(results: Store, counts: Mapping[str, Tally], tags: Mapping[str, str]) -> str:
    listed = sorted(counts.items()), sorted(tags.items())
    return _digest(_LAYOUT, results.name, _axes(results), *listed)


def _where(results: Store, uri: str, experiment: str, combinations: int, route: str = "") -> str:
    if not combinations:
        return "MLflow: no run has finished, so there is nothing to log"
    what = f"MLflow: {combinations:,} combination{'s' * (combinations != 1)} and a summary"
    shown = without_password(uri)
    if is_server(shown):
        return f"{what} at {browser_address(shown).rstrip('/')}/{route}"
    # The next command may lack this one's MLFLOW_TRACKING_URI.
    usual_uri = resolve_uri(_tracking_section(results).get("uri") or DEFAULT_URI)
    _, usual_experiment, _ = stored_settings(results)
    here = f"{Path.cwd()}{os.sep}"
    words = ["netsiege", "ui", results.location.removeprefix(here)]
    words += ["--uri", shown] * (uri != usual_uri)
    words += ["--experiment", experiment] * (experiment != usual_experiment)
    return f"{what} in {sqlite_file(shown) or shown}; see them with: {shlex.join(words)}"


def _as_it_is(entry: Entry, folder: Path) -> Entry:
    return entry


def _axes(results: Store) -> list[str]:
    """Return the parameters that take several values in the folder's plans."""
    values: dict[str, set[object]] = defaultdict(set)
    for plan in results.plans():
        for name, axis in plan.axes.items():
            values[name].update(axis)
    return [name for name in (*PARAMETERS, *results.own_parameters) if len(values[name]) > 1]


def _digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:16]
