"""The Ray actor that does jobs.

This module travels to the workers by value, and imports the rest of netsiege only when asked. So a
node with another version, or none, can still say who it is and what it has.
"""

import gc
import hashlib
import importlib.metadata
import os
import pickle
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import ray

UNCOMPILED = "it has to compile"


def installed_version() -> str:
    """Return the version with a digest of the source, since two checkouts can share a number."""
    version = importlib.metadata.version("netsiege")
    digest = hashlib.sha256()
    for package in ("netsiege.core", "netsiege.pipeline"):
        for path in sorted(Path(importlib.import_module(package).__path__[0]).rglob("*.py")):
            digest.update(path.read_text(encoding="utf-8").encode())
    return f"{version} (source {digest.hexdigest()[:8]})"


class _UncompiledError(Exception):
    pass


def _refuse_to_compile() -> None:
    raise _UncompiledError


class Worker:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)

    def start(
        self, version: str, setup: bytes, stray: str | None, may_compile: bool
    ) -> tuple[str, str, str | None]:
        """Get ready for a sweep. Return the node's id, our name, and why we cannot play, if so.

        Ray puts the driver's working folder on our import path. Where that is `stray`, not on the
        driver's own path, a user's `random.py` or clone of netsiege must not be imported from it.
        """
        sys.path[:] = [folder for folder in sys.path if folder != stray]
        node = ray.get_runtime_context().get_node_id()
        name = f"{socket.gethostname()} ({ray.util.get_node_ip_address()}, pid {os.getpid()})"
        try:
            if (installed := installed_version()) != version:
                return node, name, f"it has netsiege {installed}, and the driver has {version}"
            from ...core.compiled.plumbing.stand_in import compiled_only
            from ..common.garbage import collect_rarely
            from .warmup import warm_up

            collect_rarely()
            self._options, rehearsals = pickle.loads(setup)
            with compiled_only(on_wait=None if may_compile else _refuse_to_compile):
                warm_up(rehearsals)
        except _UncompiledError:
            return node, name, UNCOMPILED
        except Exception as error:
            return node, name, f"it cannot load netsiege: {type(error).__name__}: {error}"
        if not gc.get_freeze_count():
            gc.freeze()  # Or each full collection would walk all that Ray and Numba have loaded.
        return node, name, None

    def play(self, job: Any) -> Any:
        """Return what came of the job, the item that goes on, the first answers, and the seconds.

        An item goes on if it would hold up the others. The next call, with no job, waits for it.
        The reply is pickled, so as to hold no memory of Ray's object store. As an array, the pickle
        is read where it lies; bytes would be copied once more.
        """
        import numpy as np

        from ..study.functions import first_answers
        from ..study.jobs import LONGEST_WAIT, Shift

        def work() -> tuple[Any, float]:
            began = time.perf_counter()  # In the thread, since waking one is no part of the pace.
            return shift.work(), time.perf_counter() - began

        handed = None
        if job is not None:
            shift = Shift(job, self._options)
            self._outcome = self._thread.submit(work)
            wait([self._outcome], LONGEST_WAIT)
            handed = shift.hand_over() if len(job) > 1 else None
        if handed:
            (done, going_on), seconds = handed, LONGEST_WAIT
        else:
            (done, seconds), going_on = self._outcome.result(), None
        reply = *done, going_on, first_answers(), seconds
        return np.frombuffer(pickle.dumps(reply, protocol=5), np.uint8)


ray.cloudpickle.register_pickle_by_value(sys.modules[__name__])
