"""Logging a run's metrics, which are most of what a run costs."""

import contextlib
import math
import sqlite3
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .backend import sqlite_file

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import RunInfo

Metric = tuple[str, float, int]
"""A name, a value that is finite or NaN, and a step."""

METRICS_AT_ONCE = 1000  # MLflow's limit for a request.

_BUSY_SECONDS = 20  # As MLflow's own connections.
_INSERT = (
    "INSERT OR REPLACE INTO {} (key, value, is_nan, step, timestamp, run_uuid) "
    "VALUES (?, ?, ?, ?, ?, ?)"
)


def log_metrics(client: "MlflowClient", run: "RunInfo", metrics: Sequence[Metric]) -> None:
    """Log values in ascending steps. All bear the run's time, so logging them again adds nothing.

    An SQLite file gets the rows that MLflow would write, directly: its own way builds two objects
    for each value, and takes ten times as long.
    """
    from mlflow import entities

    if not (path := sqlite_file(client.tracking_uri)):
        batch = [entities.Metric(name, x, run.start_time, step) for name, x, step in metrics]
        client.log_batch(run.run_id, batch, synchronous=True)
        return
    rows = [
        (name, 0.0 if math.isnan(x) else float(x), math.isnan(x), step, run.start_time, run.run_id)
        for name, x, step in metrics
    ]
    with contextlib.closing(sqlite3.connect(path, _BUSY_SECONDS)) as connection, connection:
        connection.executemany(_INSERT.format("metrics"), rows)
        connection.executemany(_INSERT.format("latest_metrics"), rows)
