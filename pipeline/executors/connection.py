"""Start a private Ray on this machine, or join a cluster that is already running."""

import logging
import os
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any
from urllib.parse import urlsplit

from ...core.common.errors import InputError
from ...core.common.waiting import waiting_for
from ..common.proxies import direct_loopback
from .environment import ANY_RAY, keep_ray_local, private_home, variables
from .machine import usable_cpus
from .reaper import reaper

# Ray would reserve 30% of the memory. Results only pass through, and larger ones go by disk.
OBJECT_STORE_BYTES = 256 * 2**20
CONNECT_SECONDS = 10
_USUAL_SECONDS = 20  # For Ray to start or stop on a busy machine.


def connect(address: str | None, workers: int | None) -> AbstractContextManager[None]:
    """Join the cluster at `address` or `RAY_ADDRESS`, or else start Ray with `workers` CPUs.

    Either takes over the process: its environment, its signal handlers and Ray's settings stay
    changed. A Ray that the process is connected to already is used as it is, and left running.
    """
    if is_connected():
        return nullcontext()
    address = cluster_address(address)
    return _join(address) if address else _start(workers)


def cluster_address(setting: str | None) -> str | None:
    """Return the address of the cluster that a sweep joins, or None if it starts its own Ray."""
    address = setting or os.environ.get("RAY_ADDRESS") or "local"
    return None if address == "local" else address


def is_connected() -> bool:
    """Tell whether this process is a driver or a worker of a Ray, without importing Ray."""
    return "ray" in sys.modules and sys.modules["ray"].is_initialized()


@contextmanager
def _start(workers: int | None) -> Iterator[None]:
    keep_ray_local()
    with private_home() as home, reaper(home["HOME"]) as all_started, _shutdown_afterwards():
        try:
            with variables(home), waiting_for("Ray to start", _USUAL_SECONDS):
                _init(
                    address="local",
                    num_cpus=workers or usable_cpus(),
                    num_gpus=0,
                    include_dashboard=False,
                    object_store_memory=OBJECT_STORE_BYTES,
                )
        except Exception as error:  # On a slow machine, Ray gives up with a bare Exception.
            raise ConnectionError(
                f"Ray did not start: {_cause(error)} (its logs are under RAY_TMPDIR, "
                f"in {os.environ['RAY_TMPDIR']}/ray; executor=local needs no Ray)"
            ) from error
        all_started()
        yield


@contextmanager
def _join(address: str) -> Iterator[None]:
    knock(address)
    os.environ.update(ANY_RAY | direct_loopback())
    with _shutdown_afterwards():
        try:
            with waiting_for(f"the Ray cluster at {address}", _USUAL_SECONDS):
                _init(address=address)
        except (ConnectionError, RuntimeError, ValueError) as error:
            cause = _cause(error)
            raise ConnectionError(f"cannot join the Ray cluster at {address}: {cause}") from error
        yield


def _cause(error: Exception) -> str:
    return " ".join(str(error.__cause__ or error).split())


def knock(address: str) -> None:
    """Fail at once on a wrong address, which Ray would keep trying for many minutes."""
    if address == "auto":
        return
    try:
        parts = urlsplit(f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port:
        raise InputError(
            "executor.address (or RAY_ADDRESS) must be auto, local or the head node's HOST:PORT, "
            f"not {address!r}; from outside the cluster, use `ray job submit`"
        )
    try:
        socket.create_connection((host, port), CONNECT_SECONDS).close()
    except OSError as error:
        raise ConnectionError(f"no Ray cluster answers at {address}: {error}") from error


def _init(**options: Any) -> None:
    """Call `ray.init`, and take back the SIGTERM handler that it replaces."""
    import ray

    handler = signal.getsignal(signal.SIGTERM)
    try:
        try:
            ray.init(logging_level=logging.ERROR, log_to_driver=False, **options)
        finally:
            if signal.getsignal(signal.SIGTERM) != handler:  # only in the main thread
                signal.signal(signal.SIGTERM, handler)
    except SystemExit as stop:
        if stop.code == signal.SIGTERM:  # Ray's handler got the signal: pass it on
            signal.raise_signal(signal.SIGTERM)
        raise


@contextmanager
def _shutdown_afterwards() -> Iterator[None]:
    """Disconnect on the way out. That ends our actors, and Ray itself if we started it."""
    import ray

    try:
        yield
    finally:
        with waiting_for("Ray to shut down", _USUAL_SECONDS):
            ray.shutdown(wait_for_processes=True)
