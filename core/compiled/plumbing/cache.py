"""Compiled kernels on disk. The cache only saves time: whatever is wrong with it, kernels compile.

Numba's own cache misses a change in a callee from another file, trusts damaged files, and has an
index that processes overwrite for each other. Here the folder is named after the text of all
kernels, and each compiled kernel is one file with a checksum, which is renamed into place.
"""

import contextlib
import hashlib
import logging
import pickle
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar

from numba.core import caching, compiler, serialize

from ...common.waiting import exclusive
from .folder import SUFFIX

log = logging.getLogger(__name__)

_USUAL_SECONDS = 20  # For the largest kernel to compile.
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def read_entry(path: Path) -> bytes | None:
    """Return what a file of the cache holds, or None if it is missing or damaged."""
    with contextlib.suppress(OSError):
        data = path.read_bytes()
        checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if hashlib.sha256(content).digest() == checksum:
            return content
    return None


def _write_entry(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)  # Somebody may have cleared the cache.
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class KernelCache(caching.NullCache):
    """The files of one kernel. Callers hold Numba's compiler lock."""

    _unwritable: ClassVar[set[Path]] = set()

    def __init__(self, function: Any, folder: Path, entry: bool) -> None:
        self._function = function
        self._entry = entry  # Whether this is the form that Python calls.
        self._folder = folder

    @property
    def cache_path(self) -> str:
        return str(self._folder)

    def holds(self, signature: Any, context: Any) -> bool:
        return read_entry(self._path(signature, context)) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context)
        if (content := read_entry(path)) is None:
            return None
        caching._cache_log("[cache] data loaded from %r", str(path))
        return compiler.CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        path = self._path(signature, result.target_context)
        with self._or_in_memory():
            _write_entry(path, serialize.dumps(result._reduce()))
            caching._cache_log("[cache] data saved to %r", str(path))

    @contextlib.contextmanager
    def turn(self, signature: Any, context: Any) -> Iterator[None]:
        """Let one process compile a missing kernel, while others that need it wait.

        Locks are taken from caller to callee, and no kernel calls itself, so there is no deadlock.
        """
        path = self._path(signature, context)
        with contextlib.ExitStack() as stack:
            if self._folder not in self._unwritable and read_entry(path) is None:
                rival = "another process that compiles the kernels"
                with self._or_in_memory():
                    stack.enter_context(exclusive(path.with_suffix(".lock"), rival, _USUAL_SECONDS))
            yield

    def _path(self, signature: Any, context: Any) -> Path:
        code, processor = self._function.__code__, context.codegen().magic_tuple()
        where = self._function.__module__, code.co_firstlineno, self._entry
        key = repr((where, signature, processor, sys.implementation.cache_tag))
        digest = hashlib.sha256(key.encode()).hexdigest()[:20]
        return self._folder / f"{code.co_name}-{digest}{SUFFIX}"

    @contextlib.contextmanager
    def _or_in_memory(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if self._folder not in self._unwritable:
                self._unwritable.add(self._folder)
                log.warning(
                    "Cannot keep compiled kernels in %s (%s), so each process compiles its own. "
                    "NUMBA_CACHE_DIR names another place.",
                    self._folder,
                    error.strerror or error,
                )
