"""Pickling a function with all that its digest describes, so that a worker runs the same.

The user's modules travel by value, as they are now. A node may lack them or hold others, and a
script may have changed their settings.
"""

import functools
import io
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from .contents import added
from .fingerprint import Fingerprint, is_plumbing
from .origins import CACHE, LOCKS, OF_THE_PROCESS, is_own, kind_of, process_name

_WHEREABOUTS = ("__package__", "__file__")


def pickled(function: object, found: Fingerprint) -> bytes:
    """Return a pickle of the modules that the function imports as it runs, and the function."""
    buffer = io.BytesIO()
    with ExitStack() as undo:
        imported = {name: sys.modules[name] for name in sorted(found.imported)}
        _Pickler(buffer, found, undo).dump((list(found.modules), imported, function))
    return buffer.getvalue()


def by_reference_before(function: object, found: Fingerprint) -> bool:
    """Tell whether a worker of format 2 imported any of the user's modules from its own disk."""
    homes = found.homes & sys.modules.keys() - {"__main__"}
    if not homes:
        return False
    if found.imported or any(cache.__module__ in homes for cache in found.caches):
        return True
    with ExitStack() as undo:
        for name in homes:
            _by_value(sys.modules[name], undo)
        try:
            cloudpickle.dumps(function)
        except Exception:
            return True
    return False


class _Pickler(cloudpickle.Pickler):
    def __init__(self, buffer: io.BytesIO, found: Fingerprint, undo: ExitStack) -> None:
        super().__init__(buffer)
        self._found, self._undo = found, undo

    def reducer_override(self, value: Any) -> Any:
        kind = kind_of(value)
        if name := process_name(value):
            return _of_the_process, (name,)
        if kind in LOCKS:
            return _lock, (kind.endswith("RLock"),)
        if kind == CACHE and not _in_library(value):
            state = {**added(value), "__name__": value.__name__}
            return _cached, (value.__wrapped__, value.cache_parameters()), state
        if kind == "numba.core.serialize._CustomPickled":  # Or Numba would use its own pickler.
            return type(value), (value.ctor, value.states)
        if kind == "weakref.ReferenceType" and value() is not None:
            return _weak, (value(),)
        if isinstance(value, ModuleType) and is_own(value):
            return _module, (value.__name__,), self._members(value), None, None, _fill
        if isinstance(value, FunctionType | type):
            _by_value(sys.modules.get(value.__module__), self._undo)
        if isinstance(value, FunctionType):
            home = sys.modules.get(value.__globals__.get("__name__", ""))
            if home in self._found.modules and vars(home) is value.__globals__:
                self.globals_ref.setdefault(id(value.__globals__), _Namespace(home))
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented and len(reduced) > 2:
            # With its id, a class would be loaded into the user's own, and overwrite its methods.
            make, (*arguments, _, extra), *rest = reduced
            return make, (*arguments, None, extra), *rest
        return reduced

    def _members(self, module: ModuleType) -> dict[str, Any]:
        names = None if self._found.stated else self._found.modules.get(module, set())
        return {
            name: member
            for name, member in vars(module).items()
            if name in _WHEREABOUTS or (not is_plumbing(name) if names is None else name in names)
        }


class _Namespace:
    """Stands for a module's variables, so that its functions see what is assigned to it."""

    def __init__(self, module: ModuleType | None) -> None:
        self._module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (self._module,)


def _by_value(module: ModuleType | None, undo: ExitStack) -> None:
    if module is None or module.__name__ == "__main__" or not is_own(module):
        return
    if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
        cloudpickle.register_pickle_by_value(module)
        undo.callback(cloudpickle.unregister_pickle_by_value, module)


def _in_library(cache: Any) -> bool:
    module = sys.modules.get(cache.__module__)
    return not is_own(module) and getattr(module, cache.__name__, None) is cache


def _of_the_process(name: str) -> object:
    return OF_THE_PROCESS[name]()


def _lock(reentrant: bool) -> object:
    return threading.RLock() if reentrant else threading.Lock()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def _weak(target: object) -> object:
    return weakref.ref(target)


def _module(name: str) -> ModuleType:
    return ModuleType(name)


def _fill(module: ModuleType, members: dict[str, Any]) -> None:
    vars(module).update(members)
