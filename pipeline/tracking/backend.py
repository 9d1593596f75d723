"""Where MLflow keeps its runs, and a client that talks to nothing else."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from ...core.common.waiting import exclusive
from ..common.passwords import without_password
from ..common.proxies import direct_loopback
from .artifacts import artifact_folder, follow_move

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Experiment

DEFAULT_EXPERIMENT = "netsiege"
DEFAULT_URI = "sqlite:///mlflow.db"

_SQLITE = "sqlite:///"
_LONGEST_REASON = 200

_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "DO_NOT_TRACK": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    # MLflow's own retries take four minutes to notice that a server is down.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "2",
    "MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
    "MLFLOW_LOGGING_LEVEL": "CRITICAL",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


def quieten_mlflow() -> None:
    """Turn off MLflow's telemetry and chatter. This must come before MLflow is imported."""
    os.environ.update(direct_loopback())
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)


def resolve_uri(uri: str | None = None, fallback: str | None = None) -> str:
    """Return `uri`, else `MLFLOW_TRACKING_URI`, else `fallback`, else this folder's SQLite file."""
    uri = uri or os.environ.get("MLFLOW_TRACKING_URI") or fallback or DEFAULT_URI
    path = sqlite_file(uri)
    return _sqlite_uri(path.resolve()) + "".join(uri.partition("?")[1:]) if path else uri


def sqlite_file(uri: str) -> Path | None:
    """Return the database file of an SQLite address, and None for any other."""
    if not uri.startswith(_SQLITE):
        return None
    return Path(unquote(uri.removeprefix(_SQLITE).partition("?")[0]))


def is_server(uri: str) -> bool:
    """Tell a tracking server, which has its own dashboard and artifact store, from a database."""
    return uri.startswith(("http://", "https://"))


def reason(error: BaseException) -> str:
    """Return the root cause of an error, short and on one line."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    text = without_password(" ".join(str(error).split())) or type(error).__name__
    return text if len(text) <= _LONGEST_REASON else f"{text[:_LONGEST_REASON]}…"


@contextmanager
def as_os_error(uri: str) -> Iterator[None]:
    """Turn the errors of MLflow and of its database or driver into an `OSError` of one line."""
    quieten_mlflow()
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield
    except (MlflowException, SQLAlchemyError, sqlite3.Error, ImportError) as error:
        raise OSError(f"cannot use MLflow at {without_password(uri)}: {reason(error)}") from error


def connect(uri: str, waiting: AbstractContextManager[None] | None = None) -> "MlflowClient":
    """Return a client. A missing SQLite file is created, and no server is asked anything yet.

    A database is opened inside `waiting`: MLflow keeps trying one that is down for minutes.
    """
    quieten_mlflow()
    from mlflow import MlflowClient

    path = sqlite_file(uri)
    if path and not path.exists():
        _create_database(path)
    with waiting or nullcontext():
        client = MlflowClient(uri)
        if path:
            follow_move(path)
    return client


def close_store(uri: str) -> None:
    """Let go of an SQLite file. MLflow would keep it open, and write to it even once it is gone."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    if path := sqlite_file(uri):
        SqlAlchemyStore(uri, artifact_folder(path)).engine.dispose()


def open_experiment(client: "MlflowClient", name: str) -> "Experiment":
    """Return the experiment, creating it if need be."""
    from mlflow.exceptions import MlflowException

    experiment = client.get_experiment_by_name(name)
    if experiment is None:
        path = sqlite_file(client.tracking_uri)
        try:
            created = client.create_experiment(name, artifact_folder(path) if path else None)
            return client.get_experiment(created)
        except MlflowException:
            experiment = client.get_experiment_by_name(name)  # Another sweep may have been first.
            if experiment is None:
                raise
    if experiment.lifecycle_stage != "active":
        raise MlflowException(f"experiment {name!r} is deleted: restore it, or name another")
    return experiment


def _sqlite_uri(database: Path) -> str:
    return _SQLITE + str(database).replace("%", "%25").replace("?", "%3F")


def _create_database(path: Path) -> None:
    """Build the database aside and rename it: MLflow can never open a half-built one."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    with exclusive(path.with_name(f".{path.name}.lock"), "another process that creates the store"):
        if path.exists():
            return
        draft.unlink(missing_ok=True)
        SqlAlchemyStore(_sqlite_uri(draft), artifact_folder(path)).engine.dispose()
        draft.rename(path)
