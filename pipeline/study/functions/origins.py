"""Whose a value is: the user's, a library's, or the process's own."""

import importlib.util
import io
import logging
import os
import random
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, Literal

import numpy as np

_HEAP_TYPE, _IMMUTABLE_TYPE = 1 << 9, 1 << 8

OF_THE_PROCESS = {
    "random": lambda: random.seed.__self__,  # type: ignore[attr-defined]
    "numpy.random": lambda: np.random.mtrand._rand,
    "numpy.random's bits": lambda: np.random.mtrand._rand._bit_generator,
    "os.environ": lambda: os.environ,
}
"""Objects of which each process has one. They count by name, and a worker uses its own."""

LOCKS = {
    *("_thread.lock", "_thread.RLock"),
    *("multiprocessing.synchronize.Lock", "multiprocessing.synchronize.RLock"),
}
CACHE = "functools._lru_cache_wrapper"


def kind_of(value: object) -> str:
    return f"{type(value).__module__}.{type(value).__name__}"


def attribute(value: object, name: str) -> Any:
    """Return an attribute or None, without asking a `__getattr__` that answers to any name."""
    try:
        return type(value).__getattribute__(value, name)
    except AttributeError:
        return None


def process_name(value: object) -> str | None:
    return next((name for name, get in OF_THE_PROCESS.items() if get() is value), None)


def holds_no_result(value: object) -> bool:
    """Tell whether it is a lock, a logger, or a stream that cannot be read."""
    if isinstance(value, io.IOBase):
        return value.closed or value is sys.stdout or value is sys.stderr or not value.readable()
    return kind_of(value) in LOCKS or isinstance(value, logging.Logger)


def is_file_lock(value: object) -> bool:
    return "filelock" in sys.modules and isinstance(value, sys.modules["filelock"].BaseFileLock)


def is_own(module: ModuleType | str | None) -> bool:
    """Tell whether a module is the user's, and no library. Code from no known module is hers."""
    found = module if isinstance(module, ModuleType) else sys.modules.get(module or "")
    if found is None or found.__name__ == "__main__":
        return True
    if found.__name__.partition(".")[0] == "netsiege":
        return False
    if isinstance(file := vars(found).get("__file__"), str):
        return not _is_installed(file)
    if (spec := vars(found).get("__spec__")) is not None:
        return any(not _is_installed(path) for path in spec.submodule_search_locations or ())
    package = found.__name__.partition(".")[0]  # A library's extension may make modules in it.
    return type(found) is ModuleType and (package == found.__name__ or is_own(package))


def whose(name: str) -> Literal["own", "library", "missing"]:
    """Tell what an import of this name would find, without importing it."""
    package = name.partition(".")[0]
    if package in sys.modules:
        return "own" if is_own(package) else "library"
    if not package or (spec := importlib.util.find_spec(package)) is None:
        return "missing"
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations
    return "library" if all(_is_installed(str(place)) for place in places or ()) else "own"


def library_name(value: object) -> str | None:
    """Name a library's function or class. A wrapper that has only copied the name gets None."""
    module, name = attribute(value, "__module__"), attribute(value, "__qualname__")
    if not isinstance(name, str) or not isinstance(module, str) or is_own(module):
        return None
    found: Any = sys.modules[module]
    for part in name.split("."):
        found = getattr(found, part, None)
    if isinstance(value, type):
        fixed = not value.__flags__ & _HEAP_TYPE or value.__flags__ & _IMMUTABLE_TYPE
    elif type(value) is FunctionType and value.__globals__.get("__name__") == module:
        made_as = value.__code__.co_qualname  # It may since have been decorated.
        fixed = made_as == name or made_as.startswith("namedtuple.")
    else:
        fixed = kind_of(value) == CACHE and bool(library_name(attribute(value, "__wrapped__")))
    if "<locals>" not in name and (fixed or value is found):
        return f"{module.partition('.')[0]}:{name}"
    return None


def in_a_library(value: object, name: str) -> bool:
    modules = (module for module in list(sys.modules.values()) if isinstance(module, ModuleType))
    return any(
        (attribute(module, "__dict__") or {}).get(name) is value and not is_own(module)
        for module in modules
    )


@cache
def _is_installed(file: str) -> bool:
    path = Path(file)
    installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return installed or path.is_relative_to(sysconfig.get_path("stdlib"))
