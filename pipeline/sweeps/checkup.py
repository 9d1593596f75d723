"""What a sweep would use on this machine, and what is wrong with it. No sweep or store is made."""

import contextlib
import importlib.metadata
import importlib.util
import os
import platform
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

from ...core.common.errors import InputError
from ...core.common.waiting import LEASE_SECONDS, has_locks, waiting_for
from ...core.compiled.plumbing.folder import cache_folder, is_empty
from ..common.disks import nearest_folder, write_problem
from ..common.passwords import without_password
from ..common.text import counted
from ..executors import connection, machine
from ..store.folder import LocalFolder, open_folder
from ..store.lock import DISK_LEASE, LOCK, lock_for
from ..study.settings import Settings
from ..tracking import backend
from ..tracking.artifacts import NEEDS_BOTO3


class Finding(NamedTuple):
    topic: str
    text: str
    wrong: bool = False


class Wrong(str):
    """What a check says if it is a problem."""


def examine(settings: Settings) -> Iterator[Finding]:
    """Yield the findings topic by topic. A check that fails is one finding, and the rest go on."""
    for topic, check in _CHECKS.items():
        try:
            for text in check(settings):
                yield Finding(topic, without_password(text), isinstance(text, Wrong))
        except (OSError, ImportError, InputError) as error:
            yield Finding(topic, without_password(" ".join(str(error).split())), wrong=True)


def _versions(settings: Settings) -> Iterator[str]:
    version = importlib.metadata.version
    system = f"Python {platform.python_version()}, {platform.platform()}"
    yield f"netsiege {version('netsiege')}, {system}"
    found = []
    for needed in map(Requirement, importlib.metadata.requires("netsiege") or ()):
        if needed.marker and not needed.marker.evaluate({"extra": ""}):
            continue
        try:
            installed = version(needed.name)
        except importlib.metadata.PackageNotFoundError:
            yield Wrong(f"{needed.name} is not installed")
            continue
        found.append(f"{needed.name} {installed}")
        if not needed.specifier.contains(installed, prereleases=True):
            yield Wrong(f"{found[-1]} is installed, but netsiege needs {needed.specifier}")
    for start in range(0, len(found), 5):
        yield ", ".join(found[start : start + 5])


def _cores(settings: Settings) -> Iterator[str]:
    cpus, executor = machine.usable_cpus(), settings.executor
    yield f"{cpus} of this machine's {os.cpu_count()} may be used"
    if executor.kind == "local":
        yield "executor=local plays on one, without Ray"
        return
    machine.check_system()
    if address := connection.cluster_address(executor.address):
        yield f"the sweep joins the Ray cluster at {address}"
        connection.knock(address)
        return
    yield f"the sweep starts a Ray of its own, with {counted(executor.workers or cpus, 'worker')}"
    if (executor.workers or 0) > cpus:
        yield Wrong("executor.workers is more than that, which only slows the runs")


def _cache(settings: Settings) -> Iterator[str]:
    remedy = "so each process compiles its own kernels: set NUMBA_CACHE_DIR to a writable folder"
    if (folder := cache_folder()) is None:
        yield Wrong(f"no folder is writable, {remedy}")
        return
    empty = "; it is empty, so the first run compiles" * is_empty(folder)
    yield f"{_with_room(folder)}{empty}"
    if (asked := os.environ.get("NUMBA_CACHE_DIR")) and not folder.is_relative_to(asked):
        yield Wrong(f"NUMBA_CACHE_DIR is passed over: {write_problem(Path(asked).absolute())}")
    if problem := write_problem(folder):
        yield Wrong(f"{problem}, {remedy}")


def _temporary(settings: Settings) -> Iterator[str]:
    folder = Path(tempfile.gettempdir())
    yield _with_room(folder)
    if (asked := os.environ.get("TMPDIR")) and Path(asked).resolve() != folder.resolve():
        yield Wrong(f"TMPDIR is passed over: {asked} is not a writable folder")
    if problem := write_problem(folder):
        yield Wrong(f"{problem}: set TMPDIR to another folder")
    executor = settings.executor
    if executor.kind == "ray" and not connection.cluster_address(executor.address):
        ray, warning = machine.ray_folder()
        yield f"Ray's sockets and logs go to {ray}/ray"
        if warning:
            yield Wrong(warning)


def _results(settings: Settings) -> Iterator[str]:
    folder = open_folder(settings.out)
    if isinstance(folder, LocalFolder):
        yield _with_room(folder.path)
        if problem := write_problem(folder.path):
            yield Wrong(problem)
    else:
        yield folder.location
        folder.list()


def _locking(settings: Settings) -> Iterator[str]:
    folder = open_folder(settings.out)
    lease = f"a killed sweep's lock expires after {LEASE_SECONDS:g} s"
    if not isinstance(folder, LocalFolder):
        yield f"S3 has no locks, so {lease}"
    elif write_problem(folder.path):
        yield "unknown, since the folder cannot be written"
    elif has_locks(nearest_folder(folder.path)):
        yield f"the file system has locks; from another host, {lease}"
    else:
        yield f"the file system has no locks, so {lease}"
    if folder.list().keys() & {LOCK, DISK_LEASE} and lock_for(folder).is_taken():
        yield Wrong("a sweep or compaction is using the folder now")


def _mlflow(settings: Settings) -> Iterator[str]:
    tracking = settings.tracking
    if not tracking.enabled:
        yield "off"
        return
    uri = backend.resolve_uri(tracking.uri)
    yield f"{uri}, experiment {tracking.experiment!r}"
    if database := backend.sqlite_file(uri):
        if problem := write_problem(database.parent) or _sqlite_problem(database):
            yield Wrong(f"{problem}: set tracking.uri to a store on another disk, or to a server")
            return
        if not database.exists():
            yield "the sweep creates this store"
            return
    with backend.as_os_error(uri), waiting_for(f"MLflow at {without_password(uri)}"):
        experiment = backend.connect(uri).get_experiment_by_name(tracking.experiment)
    if experiment is None:
        yield "the sweep creates this experiment"
        return
    yield f"artifacts go to {experiment.artifact_location}"
    if experiment.lifecycle_stage != "active":
        yield Wrong("the experiment is deleted: restore it, or name another")
    if experiment.artifact_location.startswith("s3://") and not importlib.util.find_spec("boto3"):
        yield Wrong(NEEDS_BOTO3)


def _sqlite_problem(database: Path) -> str | None:
    """SQLite needs locks of its own kind. Without a database, try them on a scratch one."""
    with tempfile.TemporaryDirectory(dir=nearest_folder(database.parent)) as scratch:
        path = database if database.exists() else Path(scratch, "probe.db")
        try:
            with contextlib.closing(sqlite3.connect(path)) as probe:
                probe.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            return f"SQLite cannot use {database} ({error})"
    return None


def _with_room(folder: Path) -> str:
    return f"{folder}, {shutil.disk_usage(nearest_folder(folder)).free / 1e9:,.1f} GB free"


_CHECKS: dict[str, Callable[[Settings], Iterator[str]]] = {
    "versions": _versions,
    "cores": _cores,
    "cache": _cache,
    "temporary": _temporary,
    "results": _results,
    "locking": _locking,
    "MLflow": _mlflow,
}
