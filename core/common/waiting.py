"""Waits that say what they are for, and locks that need nothing of their file system."""

import contextlib
import logging
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import filelock

log = logging.getLogger(__name__)

QUIET_SECONDS = 10.0  # A wait is silent for this long. Then it speaks ever more rarely.
LEASE_SECONDS = 15.0  # Where no system tells of a holder's death, this much silence does.
_LONGEST_GAP_SECONDS = 600.0


@contextlib.contextmanager
def waiting_for(what: str, usual: float = 0) -> Iterator[None]:
    """Log what the block is waiting for, if it takes much longer than its `usual` seconds."""
    over, began = threading.Event(), time.monotonic()

    def remind() -> None:
        gap = usual + QUIET_SECONDS
        while not over.wait(gap):
            log.warning("Waiting for %s (%.0f s so far)", what, time.monotonic() - began)
            gap = min(2 * gap, _LONGEST_GAP_SECONDS)

    try:
        threading.Thread(target=remind, daemon=True).start()
        yield
    finally:
        over.set()


def has_locks(folder: Path) -> bool:
    """Tell whether the file system of a writable folder has locks. Lustre and NFS may have none."""
    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            return filelock.lock_descriptor(probe.fileno(), blocking=False)
        except OSError:
            return False


@contextlib.contextmanager
def exclusive(path: Path, rival: str, usual: float = 0) -> Iterator[None]:
    """Hold the lock `path`, after waiting for the `rival` who has it. No dead holder keeps it."""
    if has_locks(path.parent):
        lock: filelock.BaseFileLock = filelock.FileLock(path)
    else:  # By itself filelock would use a marker, which outlives a holder on another host.
        lock = filelock.SoftFileLease(f"{path}.lease", lease_duration=LEASE_SECONDS)
    with waiting_for(f"{rival}, which holds {lock.lock_file}", usual):
        held = lock.acquire()
    with held:
        yield
