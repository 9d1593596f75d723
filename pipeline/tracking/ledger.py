"""The MLflow runs of one sweep: exactly one for each key, however often logging is cut short.

A run is tagged with its key and with the version of the data that it shows, and is closed only
when all is logged. MLflow can neither change nor remove a logged value, so newer data goes into
a new run, and the old one is deleted once the new one is whole.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .backend import connect, open_experiment
from .view import VIEW_TAG, runs_link, view_state

if TYPE_CHECKING:
    from mlflow.entities import RunInfo

_SWEEP, _KEY, _VERSION = "netsiege.sweep_id", "netsiege.key", "netsiege.version"
_NAME = "mlflow.runName"


@dataclass(frozen=True)
class Entry:
    """What one MLflow run is to hold."""

    name: str
    tags: Mapping[str, str]
    parameters: Mapping[str, str]
    metrics: Sequence[tuple[str, float, int]]  # name, value and step
    failed: bool = False


@dataclass(frozen=True)
class Logged:
    """A run that MLflow has."""

    info: "RunInfo"
    tags: Mapping[str, str]

    def shows(self, version: str) -> bool:
        return self.tags.get(_VERSION) == version

    @property
    def closed(self) -> bool:
        return self.info.status != "RUNNING"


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

    @property
    def seconds(self) -> float:
        total, since = self._state
        return total if since is None else total + time.monotonic() - since


class Ledger:
    """Every request to MLflow about one sweep. `waiting` measures how long they take."""

    def __init__(self, uri: str, experiment: str, sweep_id: str, waiting: Stopwatch) -> None:
        self._client = connect(uri, waiting.running())
        self._sweep_id = sweep_id
        self._waiting = waiting
        with waiting.running():
            opened = open_experiment(self._client, experiment)
        self._experiment_id, self._tags = opened.experiment_id, opened.tags

    def show_columns(self, axes: Sequence[str]) -> None:
        """Make `link` open a table with these parameters."""
        state = view_state(axes)
        if self._tags.get(VIEW_TAG) != state:
            with self._waiting.running():
                self._client.set_experiment_tag(self._experiment_id, VIEW_TAG, state)
            self._tags[VIEW_TAG] = state

    def link(self, server: str) -> str:
        return runs_link(server, self._experiment_id, self._tags)

    def find(self, key: str | None = None) -> dict[str, list[Logged]]:
        """Return the sweep's runs by key: those of one key, or all."""
        tags = {_SWEEP: self._sweep_id} | ({_KEY: key} if key else {})
        query = " and ".join(f"tags.`{name}` = '{value}'" for name, value in tags.items())
        found, token = defaultdict(list), None
        while True:
            with self._waiting.running():
                page = self._client.search_runs(
                    [self._experiment_id], query, max_results=250, page_token=token
                )
            for run in page:
                found[run.data.tags.get(_KEY, "")].append(Logged(run.info, run.data.tags))
            if not (token := page.token):
                return found

    def settle(self, version: str, logged: Sequence[Logged]) -> bool:
        """If one of a key's runs shows this version in full, delete the others and say so."""
        keep = next((run for run in logged if run.closed and run.shows(version)), None)
        if keep:
            with self._waiting.running():
                self._delete([run for run in logged if run is not keep])
        return keep is not None

    def publish(
        self, key: str, version: str, entry: Entry, artifacts: Path, logged: Sequence[Logged]
    ) -> None:
        """Log an entry in place of the key's runs, keeping the notes and tags that users added."""
        from mlflow.entities import Metric, Param

        client = self._client
        with self._waiting.running():
            info = next((run.info for run in logged if run.shows(version)), None)
            if info is None:
                tags = {name: value for run in logged for name, value in run.tags.items()}
                tags |= {**entry.tags, _SWEEP: self._sweep_id, _KEY: key, _VERSION: version}
                info = client.create_run(self._experiment_id, tags=tags | {_NAME: entry.name}).info
            # MLflow drops a value that it has with the same time, so logging again adds nothing.
            metrics = [Metric(name, x, info.start_time, step) for name, x, step in entry.metrics]
            parameters = [Param(name, value) for name, value in entry.parameters.items()]
            client.log_batch(info.run_id, metrics, parameters, synchronous=True)
            client.log_artifacts(info.run_id, str(artifacts))
            client.set_terminated(info.run_id, "FAILED" if entry.failed else "FINISHED")
            self._delete([run for run in logged if run.info is not info])

    def _delete(self, runs: Sequence[Logged]) -> None:
        for run in runs:
            self._client.delete_run(run.info.run_id)
