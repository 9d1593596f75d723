"""Where compiled kernels are kept. Finding that out imports no Numba."""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

SUFFIX = ".kernel"

_COMPILED = Path(__file__).parents[1]
_DEFINES_KERNELS = re.compile(rb"(?m)^from \S*jit import")
_RELATIVE_IMPORT = re.compile(rb"(?m)^from (\.+)([\w.]*) import (\([^)]*|.*)")


@functools.cache
def cache_folder(package: Path = _COMPILED / "regions") -> Path | None:
    """Return a writable folder for the kernels of `package`, or None to compile in memory.

    Its name is a digest of all that they depend on, so an edit never meets old machine code.
    """
    digest = hashlib.sha256(importlib.metadata.version("numba").encode())
    for text in sorted(sources(package).values()):
        digest.update(text)
    for place in _places():
        folder = Path(place, "netsiege", digest.hexdigest()[:20])
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def sources(package: Path) -> dict[Path, bytes]:
    """Read the files of a folder that define kernels, and all files that they import in turn."""
    todo = [path for path in package.glob("*.py") if _DEFINES_KERNELS.search(path.read_bytes())]
    todo += Path(__file__).parent.glob("*.py")
    found: dict[Path, bytes] = {}
    while todo:
        if (path := todo.pop()) in found or not path.is_file():
            continue
        found[path] = path.read_bytes()
        for dots, module, names in _RELATIVE_IMPORT.findall(found[path]):
            home = path.parents[len(dots) - 1].joinpath(*module.decode().split("."))
            todo += (home.with_suffix(".py"), home / "__init__.py")
            todo += (home / f"{name}.py" for name in re.findall(r"\w+", names.decode()))
    return found


def is_empty(folder: Path) -> bool:
    return not any(folder.glob(f"*{SUFFIX}")) and not any(folder.glob("*/*.nbc"))  # Plain Numba's.


def _places() -> Iterator[str | Path]:
    if asked := os.environ.get("NUMBA_CACHE_DIR"):
        yield asked
    yield _COMPILED / "__pycache__"
    with contextlib.suppress(RuntimeError):  # No home folder.
        yield os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
