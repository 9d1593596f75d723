"""Pickling a function with all that its digest describes, so that a worker runs the same.

The user's modules travel by value, as they are now. A node may lack them or hold others, and a
script may have changed their settings.
"""

import functools
import importlib
import io
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from types import FunctionType, ModuleType
from typing import Any, TypeGuard

import cloudpickle

from .contents import added
from .fingerprint import LOOK_UP, Fingerprint, is_plumbing
from .origins import CACHE, LOCKS, OF_THE_PROCESS, is_file_lock, is_own, kind_of, process_name

_WHEREABOUTS = ("__package__", "__file__")


def pickled(function: object, found: Fingerprint) -> bytes:
    """Return a pickle of the modules that the function imports as it runs, and the function."""
    buffer = io.BytesIO()
    with ExitStack() as undo:
        imported = {name: sys.modules[name] for name in sorted(found.imported)}
        _Pickler(buffer, found, undo).dump((list(found.modules), imported, function))
    return buffer.getvalue()


def by_reference_before(function: object, found: Fingerprint) -> bool:
    """Tell whether netsiege of format 2 would have let workers import the user's modules anew."""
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
        if id(value) in self._found.of_libraries and not isinstance(value, FunctionType | type):
            return _of_a_library, self._found.of_libraries[id(value)]
        if kind in LOCKS:
            return _lock, (kind.endswith("RLock"),)
        if is_file_lock(value):
            return type(value), (value.lock_file, value.timeout)
        if isinstance(value, io.IOBase) and value.closed:  # As a `with` block leaves it.
            return type(None), ()
        if kind == CACHE and not _in_library(value):
            state = added(value) | {k: x for k, x in vars(value).items() if k == "__name__"}
            return _cached, (value.__wrapped__, value.cache_parameters()), state
        if kind == "numba.core.serialize._CustomPickled":  # Or Numba would use its own pickler.
            return type(value), (value.ctor, value.states)
        if kind == "weakref.ReferenceType" and value() is not None:
            return _weak, (value(),)
        if isinstance(value, ModuleType) and is_own(value):
            return _module, (value.__name__,), self._members(value), None, None, _fill
        if (
            hasattr(type(value), "__getattr__")
            and is_own(type(value).__module__)
            and not isinstance(value, type)
        ):
            return _without_getattr(value)
        if isinstance(value, FunctionType | type):
            _by_value(sys.modules.get(value.__module__), self._undo)
        if isinstance(value, FunctionType):
            home = sys.modules.get(value.__globals__.get("__name__", ""))
            if self._is_sent(home) and vars(home) is value.__globals__:
                self.globals_ref.setdefault(id(value.__globals__), _Namespace(home))
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented and len(reduced) > 2:
            # With its id, a class would be loaded into the user's own, and overwrite its methods.
            make, (*arguments, _, extra), *rest = reduced
            return make, (*arguments, None, extra), *rest
        return reduced

    def _is_sent(self, module: ModuleType | None) -> TypeGuard[ModuleType]:
        return module in self._found.modules or (module is not None and self._is_whole(module))

    def _is_whole(self, module: ModuleType) -> bool:
        """A look-up may reach any variable. A script has too many that cannot be sent."""
        return LOOK_UP in self._found.unseen and is_own(module) and module.__name__ != "__main__"

    def _members(self, module: ModuleType) -> dict[str, Any]:
        names = None if self._is_whole(module) else self._found.modules.get(module, set())
        return {
            name: member
            for name, member in vars(module).items()
            if name in _WHEREABOUTS or (not is_plumbing(name) if names is None else name in names)
        }


class _Namespace:
    """Stands for a module's variables, so that its functions see what is assigned to it."""

    def __init__(self, module: ModuleType) -> None:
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
    name = getattr(cache, "__name__", "")
    return not is_own(module) and getattr(module, name, None) is cache


def _without_getattr(value: Any) -> Any:
    """Pickle would ask the new, empty object for `__setstate__`, and `__getattr__` may fail."""
    reduced = value.__reduce_ex__(4)
    if hasattr(type(value), "__setstate__") or len(reduced) != 5 or type(reduced[2]) is not dict:
        return NotImplemented
    return *reduced, _fill


def _of_a_library(module: str, name: str) -> object:
    return vars(importlib.import_module(module))[name]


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


def _fill(holder: object, members: dict[str, Any]) -> None:
    vars(holder).update(members)
