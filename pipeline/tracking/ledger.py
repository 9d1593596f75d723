"""The MLflow runs of one sweep: exactly one for each key, however often logging is cut short.

A run is tagged with its key and with the version of the data that it shows, and is closed only
when its metrics are logged. MLflow can neither change nor remove a logged value, so newer data goes
into a new run, and the old one is withdrawn once that is closed. Artifacts come last: they go to
another store, which may fail by itself.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.common.waiting import waiting_for
from ..common.passwords import without_password
from .artifacts import upload
from .backend import connect, open_experiment
from .view import VIEW_TAG, runs_link

if TYPE_CHECKING:
    from mlflow.entities import RunInfo

RUN_ID, EXPERIMENT_ID = "\0run", "\0experiment"

_NOTE, _END_OF_OURS = "mlflow.note.content", "<!-- What you write below this line is kept. -->"
_SWEEP, _KEY, _VERSION = "netsiege.sweep_id", "netsiege.key", "netsiege.version"
_UNSENT = "netsiege.artifacts_missing"
_NAME, _PARENT = "mlflow.runName", "mlflow.parentRunId"
_SUPERSEDED = "superseded: "
_LONGEST_TAG = 4000
_LONGEST_NOTE = 8000


@dataclass(frozen=True)
class Entry:
    """What one MLflow run is to hold."""

    name: str
    tags: Mapping[str, str]
    parameters: Mapping[str, str]
    metrics: Sequence[tuple[str, float, int]]  # name, value and step
    failed: bool = False
    description: str = ""  # Markdown, in which `RUN_ID` and `EXPERIMENT_ID` stand for its own.


@dataclass(frozen=True)
class Logged:
    """A run that MLflow has."""

    info: "RunInfo"
    tags: Mapping[str, str]
    has_parameters: bool

    def shows(self, version: str) -> bool:
        return self.tags.get(_VERSION) == version

    @property
    def whole(self) -> bool:
        return self.info.status != "RUNNING" and _UNSENT not in self.tags


def _note(entry: Entry, run: "RunInfo", logged: Sequence[Logged]) -> str:
    """Return the entry's description, above what users wrote on the runs that it replaces."""
    earlier = next((each.tags[_NOTE] for each in logged if _NOTE in each.tags), "")
    theirs = earlier.rpartition(_END_OF_OURS)[2].strip()
    ours = entry.description.replace(RUN_ID, run.run_id).replace(EXPERIMENT_ID, run.experiment_id)
    both = f"{ours}\n\n{_END_OF_OURS}\n\n{theirs}"
    return both if len(both) <= _LONGEST_NOTE else theirs


class Stopwatch:
    """Adds up the time spent inside `running()`. Another thread may read it at any moment."""

    def __init__(self) -> None:
        self._state: tuple[float, float | None] = 0.0, None

    @contextmanager
    def running(self) -> Iterator[None]:
        self._state = self.seconds, time.monotonic()
        try:
            yield
        finally:
            self._state = self.seconds, None

    def add(self, seconds: float) -> None:
        self._state = self.seconds + seconds, None

    @property
    def seconds(self) -> float:
        total, since = self._state
        return total if since is None else total + time.monotonic() - since


class Ledger:
    """Every request to MLflow about one sweep. `waiting` measures how long they take."""

    def __init__(self, uri: str, experiment: str, sweep_id: str, waiting: Stopwatch) -> None:
        self.artifact_error: Exception | None = None  # While there is one, no upload is tried.
        self._uri = uri
        self._sweep_id = sweep_id
        self._waiting = waiting
        self._may_delete = True
        self._written: set[str] | None = None  # The keys with a run, if nobody else has logged any.
        self._last_created = ""
        self._client = connect(uri, self._asking())
        with self._asking():
            opened = open_experiment(self._client, experiment)
        self._experiment_id, self._tags = opened.experiment_id, opened.tags

    def set_view(self, state: str) -> None:
        """Make `link` open this view."""
        if self._tags.get(VIEW_TAG) != state:
            with self._asking():
                self._client.set_experiment_tag(self._experiment_id, VIEW_TAG, state)
            self._tags[VIEW_TAG] = state

    def link(self, server: str) -> str:
        return runs_link(server, self._experiment_id, self._tags)

    def find_each(self, keys: Sequence[str]) -> dict[str, list[Logged]]:
        """Return the runs of these keys. While all runs are ours, a new key needs no search."""
        with self._asking():
            newest = self._client.search_runs(
                [self._experiment_id], self._query(), max_results=1, order_by=["start_time DESC"]
            )
        if not newest:
            self._written = set()
        elif newest[0].info.run_id != self._last_created:
            self._written = None
        written = self._written
        return {x: self.find(x)[x] if written is None or x in written else [] for x in keys}

    def find(self, key: str | None = None) -> dict[str, list[Logged]]:
        """Return the sweep's runs by key: those of one key, or all."""
        if key is None:
            self._written = None  # What follows may be logged over the runs of others.
        found, token = defaultdict(list), None
        while True:
            with self._asking():
                page = self._client.search_runs(
                    [self._experiment_id], self._query(key), max_results=250, page_token=token
                )
            for run in page:
                logged = Logged(run.info, run.data.tags, bool(run.data.params))
                found[run.data.tags.get(_KEY, "")].append(logged)
            if not (token := page.token):
                return found

    def settle(self, version: str, logged: Sequence[Logged]) -> bool:
        """If one of a key's runs shows this version in full, withdraw the others and say so."""
        keep = next((run for run in logged if run.whole and run.shows(version)), None)
        if keep and len(logged) > 1:
            with self._asking():
                self._withdraw(logged, keep.info)
        return keep is not None

    def publish(
        self, key: str, version: str, entry: Entry, artifacts: Path, logged: Sequence[Logged]
    ) -> None:
        """Log an entry in place of the key's runs, keeping the notes and tags that users added."""
        from mlflow.entities import Metric, Param, RunTag

        client = self._client
        with self._asking():
            same = next((run for run in logged if run.shows(version)), None)
            if same is None:
                tags = {name: value for run in logged for name, value in run.tags.items()}
                tags |= {**entry.tags, _SWEEP: self._sweep_id, _KEY: key, _VERSION: version}
                tags |= {_NAME: entry.name, _UNSENT: "true"}
                info = client.create_run(self._experiment_id, tags=tags).info
                self._last_created = info.run_id
                if self._written is not None:
                    self._written.add(key)
            else:
                info = same.info
                client.set_tag(info.run_id, _UNSENT, "true")
            # MLflow drops a value that it has with the same time, so logging again adds nothing.
            metrics = [Metric(name, x, info.start_time, step) for name, x, step in entry.metrics]
            parameters = [Param(name, value) for name, value in entry.parameters.items()]
            if same and same.has_parameters:  # The sweep's command may have changed since.
                parameters = []
            notes = [RunTag(_NOTE, _note(entry, info, logged))] if entry.description else []
            client.log_batch(info.run_id, metrics, parameters, notes, synchronous=True)
            client.set_terminated(info.run_id, "FAILED" if entry.failed else "FINISHED")
            self._withdraw(logged, info)
        if self.artifact_error is None:
            self._send(artifacts, info)

    def _query(self, key: str | None = None) -> str:
        tags = {_SWEEP: self._sweep_id} | ({_KEY: key} if key else {})
        return " and ".join(f"tags.`{name}` = '{value}'" for name, value in tags.items())

    def _send(self, artifacts: Path, run: "RunInfo") -> None:
        began = time.monotonic()
        try:
            with waiting_for(f"MLflow's artifact store, {without_password(run.artifact_uri)}"):
                upload(self._client, run, artifacts)
        except Exception as error:  # Each kind of store has errors of its own.
            self.artifact_error = error
            return
        # A failed upload does not count against MLflow, which is still to get the metrics.
        self._waiting.add(time.monotonic() - began)
        with self._asking():
            self._client.delete_tag(run.run_id, _UNSENT)

    def _withdraw(self, runs: Sequence[Logged], heir: "RunInfo") -> None:
        """Delete all runs but `heir`. Where only editing is allowed, mark them as superseded."""
        from mlflow.exceptions import MlflowException

        for run in (run for run in runs if run.info is not heir):
            try:
                if self._may_delete:
                    self._client.delete_run(run.info.run_id)
                    continue
            except MlflowException as error:
                if error.get_http_status_code() != HTTPStatus.FORBIDDEN:
                    raise
                self._may_delete = False
            self._supersede(run, heir)

    def _supersede(self, run: Logged, heir: "RunInfo") -> None:
        """Fold a run away under its heir, with tags by which no search for the heir finds it."""
        from mlflow.entities import RunTag

        if run.info.status == "RUNNING":
            self._client.set_terminated(run.info.run_id, "KILLED")
        marked = (name for name in run.tags if name == _NAME or not name.startswith("mlflow."))
        tags = [RunTag(name, _SUPERSEDED + run.tags[name][:_LONGEST_TAG]) for name in marked]
        tags.append(RunTag(_PARENT, heir.run_id))
        self._client.log_batch(run.info.run_id, tags=tags, synchronous=True)

    @contextmanager
    def _asking(self) -> Iterator[None]:
        with self._waiting.running(), waiting_for(f"MLflow at {without_password(self._uri)}"):
            yield
