"""A user's own function: how it is named and found, and how it reaches a worker."""

import functools
import importlib
import inspect
import pickle
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ...core.common.errors import InputError, suggestion
from .fingerprint import fingerprint

_REFERENCE = re.compile(r"([^\W\d][\w.]*?)(?:\.py)?:([^\W\d][\w.]*)")

# A function that keeps a cache or a count changes its own globals. That is no edit.
_BEFORE_RUNNING: dict[str, str] = {}


class Named(NamedTuple):
    """A function or a graph under a name that the user chose, as in `measures={"x": f}`."""

    name: str
    value: Any


class UserFunction:
    """A function with its digest. It is pickled by value, and unpickled only when it is called."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function: Callable[..., Any] | None = function
        self._pickled = b""
        inner = function.func if isinstance(function, functools.partial) else function
        self.name: str = getattr(inner, "__name__", type(inner).__name__)
        self.reference = f"{getattr(inner, '__module__', '')}:{self.name}"
        digest, self._modules = self._fingerprint()
        self.digest = _BEFORE_RUNNING.get(digest, digest)

    @classmethod
    def of(cls, key: str, value: Callable[..., Any] | str) -> "UserFunction":
        """Take a function, or import the one that `module:function` names."""
        if not isinstance(value, str):
            return cls(value)
        function = cls(_imported(key, value))
        function.name, function.reference = re.split("[:.]", value)[-1], value
        return function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.function(*arguments, **keywords)

    @property
    def function(self) -> Callable[..., Any]:
        return self._function or _unpickled(self._pickled)

    def accepts(self, *arguments: Any, **keywords: Any) -> bool:
        try:
            inspect.signature(self.function).bind(*arguments, **keywords)
        except TypeError:
            return False
        except ValueError:  # It has no signature to show.
            pass
        return True

    def pack(self) -> None:
        """Pickle the function as it is now, or say why it cannot leave this process."""
        if not self._pickled:
            self._pickled = _pickled(self.name, self.function, self._modules)

    def settle(self) -> None:
        """After running in this process: let the state that it is in now keep its digest."""
        if self._function is not None:
            _BEFORE_RUNNING[self._fingerprint()[0]] = self.digest

    def __getstate__(self) -> dict[str, Any]:
        self.pack()
        return {**vars(self), "_function": None, "_modules": []}

    def _fingerprint(self) -> tuple[str, list[ModuleType]]:
        try:
            return fingerprint(self._function)
        except RecursionError:
            raise InputError(f"{self.name} uses data that is nested too deeply") from None


def is_reference(text: str) -> bool:
    """Tell whether a text has the form `module:function`."""
    return bool(_REFERENCE.fullmatch(text))


def _imported(key: str, reference: str) -> Callable[..., Any]:
    """Return what `module:function` names. A module in the current folder comes first."""
    match = _REFERENCE.fullmatch(reference)
    assert match, "callers ask is_reference first"
    module, name = match.groups()
    top, folder = module.partition(".")[0], Path.cwd()
    here = [str(folder)] if (folder / f"{top}.py").is_file() or (folder / top).is_dir() else []
    sys.path[:0] = here
    try:
        importlib.invalidate_caches()
        found: Any = importlib.import_module(module)
    except (Exception, SystemExit) as error:
        raise InputError(f"{key}: cannot import {module}: {error_text(error)}") from None
    finally:
        for path in here:
            sys.path.remove(path)
    place = getattr(found, "__file__", None) or module
    for part in name.split("."):
        if not hasattr(found, part):
            raise InputError(f"{key}: {place} has no {name!r}{suggestion(part, dir(found))}")
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{key}: {reference} is a {type(found).__name__}, not a function")
    return found


def error_text(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".encode(errors="backslashreplace").decode()


def _pickled(name: str, function: object, modules: Sequence[ModuleType]) -> bytes:
    """Send the user's own modules along, since a cluster's nodes may lack them or hold others."""
    import cloudpickle

    registered = cloudpickle.list_registry_pickle_by_value()
    for by_value in ([m for m in modules if m.__name__ not in registered], []):
        try:
            for module in by_value:
                cloudpickle.register_pickle_by_value(module)
            return cloudpickle.dumps(function)
        except Exception as error:  # Then the workers may be able to import the modules.
            problem = error_text(error)
        finally:
            for module in by_value:
                cloudpickle.unregister_pickle_by_value(module)
    raise InputError(
        f"{name} cannot be sent to Ray's workers ({problem}): "
        "make that object inside the function, or use executor=local"
    )


_unpickled = functools.lru_cache(maxsize=128)(pickle.loads)
