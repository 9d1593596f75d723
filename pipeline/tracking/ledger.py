"""The MLflow runs of one sweep: exactly one for each key, however often logging is cut short.

A run is tagged with its key and with the version of the data that it shows, and is closed only
when its metrics are logged. MLflow can neither change nor remove a logged value, so newer data goes
into a new run, and the old one is withdrawn once that is closed. Artifacts go to another
store, which may fail by itself: a tag then says that they are missing.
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
from .metrics import METRICS_AT_ONCE, Metric, log_metrics
from .view import KEY_TAG, SWEEP_TAG

if TYPE_CHECKING:
    from mlflow.entities import RunInfo

RUN_ID, EXPERIMENT_ID = "\0run", "\0experiment"

_NOTE, _END_OF_OURS = "mlflow.note.content", "<!-- What you write below this line is kept. -->"
_VERSION = "netsiege.version"
_UNSENT = "netsiege.artifacts_missing"
_NAME, _PARENT = "mlflow.runName", "mlflow.parentRunId"
_SUPERSEDED = "superseded: "
_LONGEST_TAG = 4000
LONGEST_NOTE = 8000


@dataclass(frozen=True)
class Entry:
    """What one MLflow run is to hold."""

    name: str
    tags: Mapping[str, str]
    parameters: Mapping[str, str]
    metrics: Sequence[Metric]
    failed: bool = False
    description: str = ""  # Markdown, in which `RUN_ID` and `EXPERIMENT_ID` stand for its own.


@dataclass(frozen=True)
class Logged:
    """A run that MLflow has."""

    info: "RunInfo"
    tags: Mapping[str, str]
    has_parameters: bool

    @property
    def version(self) -> str:
        return self.tags.get(_VERSION, "")

    @property
    def whole(self) -> bool:
        return self.info.status != "RUNNING" and _UNSENT not in self.tags


def _note(entry: Entry, run: "RunInfo", logged: Sequence[Logged]) -> str:
    """Return the entry's description, above what users wrote on the runs that it replaces."""
    earlier = next((each.tags[_NOTE] for each in logged if _NOTE in each.tags), "")
    theirs = earlier.rpartition(_END_OF_OURS)[2].strip()
    ours = entry.description.replace(RUN_ID, run.run_id).replace(EXPERIMENT_ID, run.experiment_id)
    both = f"{ours}\n\n{_END_OF_OURS}\n\n{theirs}"
    return both if len(both) <= LONGEST_NOTE else theirs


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
    """Every request to MLflow about one sweep. `waiting` measures how long they take.

    Each run gets the user's `tags`, also one that is otherwise up to date.
    """

    def __init__(
        self, uri: str, experiment: str, sweep_id: str, waiting: Stopwatch, tags: Mapping[str, str]
    ) -> None:
        self.artifact_error: Exception | None = None  # While there is one, no upload is tried.
        self.steps = 0  # Runs and batches of metrics that MLflow has taken.
        self._uri = uri
        self._sweep_id = sweep_id
        self._waiting = waiting
        self._tags = tags
        self._may_delete = True
        self._written: set[str] | None = None  # The keys with a run, if nobody else has logged any.
        self._last_created = ""
        self._client = connect(uri, self._asking())
        with self._asking():
            self.experiment_id = open_experiment(self._client, experiment).experiment_id

    def experiment_tags(self) -> dict[str, str]:
        with self._asking():
            return dict(self._client.get_experiment(self.experiment_id).tags)

    def tag_experiment(self, tags: Mapping[str, str]) -> None:
        with self._asking():
            for name, value in tags.items():
                self._client.set_experiment_tag(self.experiment_id, name, value)

    def find_each(self, keys: Sequence[str]) -> dict[str, list[Logged]]:
        """Return the runs of these keys. A new key needs no search unless others have logged."""
        with self._asking():
            newest = self._client.search_runs(
                [self.experiment_id], self._query(), max_results=1, order_by=["start_time DESC"]
            )
        if not newest:
            self._written = set()
        elif newest[0].info.run_id != self._last_created:
            self._written = None
        written = self._written
        return {x: self.find(x)[x] if written is None or x in written else [] for x in keys}

    def find(self, key: str | None = None) -> dict[str, list[Logged]]:
        """Return the sweep's runs by key: those of one key, which may end in `%`, or all."""
        if key is None:
            self._written = None  # What follows may be logged over the runs of others.
        found, token = defaultdict(list), None
        while True:
            with self._asking():
                page = self._client.search_runs(
                    [self.experiment_id], self._query(key), max_results=250, page_token=token
                )
            for run in page:
                logged = Logged(run.info, run.data.tags, bool(run.data.params))
                found[run.data.tags.get(KEY_TAG, "")].append(logged)
            if not (token := page.token):
                return found

    def settle(self, version: str, logged: Sequence[Logged]) -> bool:
        """Tell whether a complete run has this version. If so, tag it and withdraw the others."""
        keep = next((run for run in logged if run.whole and run.version == version), None)
        if keep and (len(logged) > 1 or self._tags.items() - keep.tags.items()):
            with self._asking():
                self._tag(keep.info, dict(self._tags.items() - keep.tags.items()))
                self._withdraw(logged, keep.info)
        return keep is not None

    def remove(self, logged: Sequence[Logged]) -> None:
        """Withdraw the runs of a key that no longer exists."""
        with self._asking():
            self._withdraw(logged, None)

    def publish(
        self, key: str, version: str, entry: Entry, artifacts: Path, logged: Sequence[Logged]
    ) -> None:
        """Log an entry in place of the key's runs, keeping the notes and tags that users added."""
        from mlflow.entities import Param

        client = self._client
        with self._asking():
            same = next((run for run in logged if run.version == version), None)
            if same is None:
                tags = {name: value for run in logged for name, value in run.tags.items()}
                tags |= {**self._tags, **entry.tags, _NAME: entry.name, _VERSION: version}
                tags |= {SWEEP_TAG: self._sweep_id, KEY_TAG: key}
                tags.pop(_UNSENT, None)
                info = client.create_run(self.experiment_id, tags=tags).info
                self._last_created = info.run_id
                if self._written is not None:
                    self._written.add(key)
            else:
                info = same.info
                self._tag(info, self._tags)
            for start in range(0, len(entry.metrics), METRICS_AT_ONCE):
                log_metrics(client, info, entry.metrics[start : start + METRICS_AT_ONCE])
                self.steps += start > 0
            # The sweep's command may have changed since, and a parameter cannot.
            if entry.parameters and not (same and same.has_parameters):
                parameters = [Param(name, value) for name, value in entry.parameters.items()]
                client.log_batch(info.run_id, params=parameters, synchronous=True)
            if entry.description:
                self._tag(info, {_NOTE: _note(entry, info, logged)})
        sent = self._send(artifacts, info)
        with self._asking():
            if not sent:
                self._tag(info, {_UNSENT: "true"})
            elif same and _UNSENT in same.tags:
                client.delete_tag(info.run_id, _UNSENT)
            client.set_terminated(info.run_id, "FAILED" if entry.failed else "FINISHED")
            self._withdraw(logged, info)
        self.steps += 1

    def _query(self, key: str | None = None) -> str:
        own = f"tags.`{SWEEP_TAG}` = '{self._sweep_id}'"
        return f"{own} and tags.`{KEY_TAG}` {'LIKE' if '%' in key else '='} '{key}'" if key else own

    def _tag(self, run: "RunInfo", tags: Mapping[str, str]) -> None:
        from mlflow.entities import RunTag

        if tags:
            batch = [RunTag(name, value) for name, value in tags.items()]
            self._client.log_batch(run.run_id, tags=batch, synchronous=True)

    def _send(self, artifacts: Path, run: "RunInfo") -> bool:
        """Upload a run's artifacts, and tell whether it now has them all."""
        if not any(artifacts.iterdir()):
            return True
        if self.artifact_error is not None:
            return False
        began = time.monotonic()
        try:
            with waiting_for(f"MLflow's artifact store, {without_password(run.artifact_uri)}"):
                upload(self._client, run, artifacts)
        except Exception as error:  # Each kind of store has errors of its own.
            self.artifact_error = error
            return False
        # A failed upload does not count against MLflow, which is still to get the metrics.
        self._waiting.add(time.monotonic() - began)
        return True

    def _withdraw(self, runs: Sequence[Logged], heir: "RunInfo | None") -> None:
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

    def _supersede(self, run: Logged, heir: "RunInfo | None") -> None:
        """Nest an old run under its replacement, and change its tags so that searches skip it."""
        if run.info.status == "RUNNING":
            self._client.set_terminated(run.info.run_id, "KILLED")
        marked = (name for name in run.tags if name == _NAME or not name.startswith("mlflow."))
        tags = {name: _SUPERSEDED + run.tags[name][:_LONGEST_TAG] for name in marked}
        self._tag(run.info, tags | ({_PARENT: heir.run_id} if heir else {}))

    @contextmanager
    def _asking(self) -> Iterator[None]:
        with self._waiting.running(), waiting_for(f"MLflow at {without_password(self._uri)}"):
            yield
