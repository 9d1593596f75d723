"""A digest of what a Python function does, which changes when the function is edited.

It is made from the compiled code that is running, and not from a source file, which may be missing
or newer. With the code go its defaults, its closure and the globals that it names, and so on
through the user's own functions, classes and modules. What a library provides counts by name alone.
A value that cannot be described is refused.

Digests are stored and are part of `run_id`, so the text that describes a value must never change.
Anything that format 2 did not hash is appended by `_Walk._more`, and only where it occurs.
"""

import builtins
import hashlib
import importlib.util
import random
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from ....core import Game, Step
from . import bytecode
from .contents import OpaqueError, added, contents, is_graph, is_numba, was_misread
from .finding import error_text
from .origins import (
    CACHE,
    attribute,
    in_a_library,
    is_own,
    kind_of,
    library_name,
    process_name,
    whose,
)

VERSION = "netsiege_version"
"""The attribute by which a user says herself when a function or an object has changed."""

LOOK_UP = "a look-up by name"

# These find a value by a text that is only known when the function runs.
_IMPORTERS = {"__import__()": builtins.__import__, "import_module()": importlib.import_module}
_LOOK_UPS = _IMPORTERS | {
    "globals()": builtins.globals,
    "eval()": builtins.eval,
    "exec()": builtins.exec,
    "sys.modules": sys.modules,
}
_LOOK_UP_ATTRIBUTES = {"__globals__", "f_globals", "__subclasses__"}
_LABELS = {"__name__", "__qualname__", "__doc__", "__annotations__"}  # They count where read.
_GENERATORS = random.Random, np.random.Generator, np.random.RandomState
_ANNOTATIONS = {"__annotate__", "__annotate_func__"}
_NOT_A_SETTING = {"__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__"}


@dataclass
class Fingerprint:
    """A digest, and what was found on the way to it."""

    digest: str = ""
    hidden: str = ""  # The digests that stated versions have replaced.
    # The user's modules, each with the names that are read of it. None stands for all.
    modules: dict[ModuleType, set[str] | None] = field(default_factory=dict)
    homes: set[str] = field(default_factory=set)  # The modules that her code comes from.
    imported: set[str] = field(default_factory=set)  # Her modules that are imported in a body.
    libraries: set[str] = field(default_factory=set)
    # The module and name of each global of a library that one of its wrappers uses, by id.
    of_libraries: dict[int, tuple[str, str]] = field(default_factory=dict)
    of_the_process: set[str] = field(default_factory=set)  # Keys of `OF_THE_PROCESS`.
    names: set[str] = field(default_factory=set)  # The names that her code mentions.
    caches: list[Any] = field(default_factory=list)  # Made by `functools.cache` or by Numba.
    generators: list[Any] = field(default_factory=list)  # Random ones, but for the global two.
    overlooked: list[str] = field(default_factory=list)  # Where a digest of format 2 differs.
    unseen: set[str] = field(default_factory=set)  # What a stated version kept from being refused.


def fingerprint(function: object) -> Fingerprint:
    """Describe a function. Raises OpaqueError, with the variable's name, where that fails."""
    walk = _Walk(Fingerprint())
    try:
        walk.found.digest = _digest(walk.describe(function), *sorted(walk.mentioned()))
    except OpaqueError:
        raise
    except RecursionError:
        raise OpaqueError("data that is nested too deeply") from None
    except Exception as error:  # Any object may run code of its own when it is looked at.
        raise OpaqueError(f"{walk.place()}, which cannot be read ({error_text(error)})") from None
    return walk.found


class _Walk:
    """A walk through all that a value refers to.

    Below a stated version, a `lenient` walk finds what workers need. It refuses nothing.
    """

    def __init__(self, found: Fingerprint, lenient: bool = False) -> None:
        self.found, self._lenient = found, lenient
        # By id. Each value is kept with its text, or another could take over its id.
        self._known: dict[tuple[int, Collection[str] | None], tuple[object, str]] = {}
        self._trail: list[str] = []
        self._names: set[str] = set()
        self._if_mentioned: list[tuple[set[str], str, object]] = []

    def describe(self, value: Any, names: Collection[str] | None = None) -> str:
        """Return a text that differs where values do. Of a module, only `names` count, if given."""
        if value is None or type(value) in (bool, int, float, complex, str):
            return hex(value) if type(value) is int else repr(value)
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        key = id(value), names if isinstance(value, ModuleType) else None
        if key not in self._known:
            self._known[key] = value, "itself"
            self._known[key] = value, _digest(*self._parts(value, names))
        return self._known[key][1]

    def mentioned(self) -> Iterator[str]:
        """Describe the labels, such as a graph's name, that some code turned out to read."""
        for names, label, value in self._if_mentioned:
            if names & self._names:
                yield from self._more({label: value})

    def _parts(self, value: Any, names: Collection[str] | None) -> list[str]:
        if type(value) in (list, tuple):
            return [type(value).__name__, *map(self.describe, value)]
        if type(value) is dict:
            return ["dict", *(self.describe(part) for item in value.items() for part in item)]
        if isinstance(value, MethodType):
            return [self.describe(value.__func__), self.describe(value.__self__)]
        if not self._lenient and (version := _stated_version(value)) is not None:
            try:
                self.found.hidden += _Walk(self.found, lenient=True).describe(value)
            except Exception as error:
                self.found.unseen.add(error_text(error))
            name = attribute(value, "__qualname__") or type(value).__qualname__
            return [VERSION, name, self.describe(version)]
        if isinstance(value, ModuleType):
            return self._module(value, names)
        if name := process_name(value):
            self.found.of_the_process.add(name)
            self.found.overlooked.append(f"that {name} belongs to the process")
            return ["the process's", name]
        if name := library_name(value):
            self.found.libraries.add(name.partition(":")[0])
            return [name]
        if type(value) is FunctionType:  # A proxy would pass `isinstance`.
            return self._function(value)
        if isinstance(value, CodeType):
            return list(bytecode.words(value, self.describe))
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, set | frozenset):
            own = {} if type(value) in (set, frozenset) else {"__class__": type(value)}
            more = own | (attribute(value, "__dict__") or {})
            return ["set", *sorted(map(self.describe, value)), *self._more(more)]
        return self._object(value)

    def _object(self, value: Any) -> list[str]:
        try:
            main, more = contents(value)
        except OpaqueError as error:
            if id(value) not in self.found.of_libraries:
                self._refuse(f"{self.place()}, which is {error}")
            main, more = None, {}
        if was_misread(value):
            self.found.overlooked.append(self.place())
        if isinstance(value, _GENERATORS):
            self.found.generators.append(value)
        elif isinstance(value, Game | Step):
            self.found.overlooked.append("that netsiege's own objects change as they are used")
        elif is_graph(value) and value.name:
            self._if_mentioned.append(({"graph", "name"}, self.place("name"), value.name))
        elif kind_of(value) == "weakref.ReferenceType" and self._has_met(value()):
            more = {}
        parts = [self.describe(type(value)), self.describe(main), *self._more(more)]
        if kind_of(value) == CACHE or is_numba(value):
            self.found.caches.append(value)  # After those that it calls.
        return parts

    def _module(self, module: ModuleType, names: Collection[str] | None) -> list[str]:
        if not is_own(module):
            self.found.libraries.add(module.__name__.partition(".")[0])
            return ["module", module.__name__]
        members = vars(module)
        self.found.homes.add(module.__name__)
        if names is None or "__getattr__" in members:
            self.found.modules[module] = None
            self.found.overlooked.append(f"the module {module.__name__}")
            return self._named(members, [name for name in members if not is_plumbing(name)], None)
        if (needed := self.found.modules.setdefault(module, set())) is not None:
            needed.update(names)
        return self._named(members, names, names)

    def _function(self, function: FunctionType) -> list[str]:
        code, space = function.__code__, function.__globals__
        reach = bytecode.reach(code)
        used = {name: space[name] for name in reach.globals if name in space}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # The variable has no value yet.
                used[name] = cell.cell_contents
        if not is_own(home := space.get("__name__", "")):
            self.found.of_libraries |= {
                id(space[k]): (home, k) for k in reach.globals & space.keys()
            }
        parts = list(map(self.describe, (code, function.__defaults__, function.__kwdefaults__)))
        parts += self._named(used, used, reach.names)
        more = added(function)
        if is_own(home):
            self._names |= reach.names
            self.found.names |= reach.names
            self.found.homes.add(home)
            imported = dict(self._imports(reach, space.get("__package__")))
            parts += self._more({k: m for k, m in imported.items() if is_own(m)}, reach.names)
            more |= self._beyond(reach, {**vars(builtins), **used, **imported})
            if not is_own(function.__module__):  # It has copied the name of a library's function.
                self.found.overlooked.append(self.place())
        else:  # A library's wrapper, with its own tools.
            tools = FunctionType | MethodType | MappingProxyType
            more = {k: x for k, x in more.items() if not (isinstance(x, tools) or self._has_met(x))}
        if not self._has_met(wrapped := vars(function).get("__wrapped__")):
            more["__wrapped__"] = wrapped
        return parts + self._more(more)

    def _beyond(self, reach: bytecode.Reach, used: Mapping[str, Any]) -> dict[str, Any]:
        """Return what counts because of how the code uses it, and refuse look-ups by name.

        That is a module of the user's that is handed on whole, a function of hers that was put
        into a library, and a function's name or docstring.
        """
        for name in sorted(reach.names & _LOOK_UP_ATTRIBUTES):
            self._refuse(name + self._within(), look_up=True)
        found = {}
        for place, attributes, text in reach.uses:
            value, inside_library = used.get(place), False
            for name in attributes:
                if type(value) is FunctionType and name in _LABELS:
                    found[f"{place}.{name}"] = getattr(value, name)
                if not isinstance(value, ModuleType) or name == "__dict__":
                    break
                inside_library = not is_own(value)
                value, place = vars(value).get(name), f"{place}.{name}"
            words = next((words for words, each in _LOOK_UPS.items() if value is each), None)
            if words in _IMPORTERS and text and whose(text) == "library":
                self.found.libraries.add(text.partition(".")[0])
            elif words:
                self._refuse(words + self._within(), look_up=True)
            elif isinstance(value, ModuleType) and is_own(value):
                found[place] = value
            elif inside_library and type(value) is FunctionType:
                home = value.__globals__.get("__name__")
                if home in sys.modules and is_own(home):
                    found[place] = value
        return found

    def _imports(self, reach: bytecode.Reach, package: str | None) -> Iterator[tuple[str, Any]]:
        """Yield the modules that a function's body imports. No library is loaded for this."""
        for given, taken in reach.imports:
            name = importlib.util.resolve_name(given, package) if package else given
            steps = name.split(".")
            if whose(name) == "missing" and {"sys", "path"} <= reach.names:
                self._refuse(f"{name}, which it imports from a changed sys.path")
            elif whose(name) != "own":
                self.found.libraries.add(steps[0])
            else:
                try:
                    __import__(name, fromlist=taken)
                except Exception as error:
                    self._refuse(f"{name}, which cannot be imported ({error})")
                    continue
                self.found.imported.update(".".join(steps[: k + 1]) for k in range(len(steps)))
            if module := sys.modules.get(name if taken else steps[0]):
                yield f"import {given if taken else steps[0]}", module

    def _class(self, kind: type) -> list[str]:
        members = {name: item for name, item in vars(kind).items() if name not in _ANNOTATIONS}
        plain = [
            name
            for name, member in members.items()
            if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
        ]
        parts = [kind.__name__, self.describe(kind.__bases__), *self._named(members, plain, None)]
        more: dict[str, object] = {"metaclass": type(kind)} if is_own(type(kind).__module__) else {}
        for name in sorted(members.keys() - plain - _NOT_A_SETTING):
            member = members[name]
            if name == "__dataclass_fields__":
                more |= {f"{k}.metadata": x.metadata for k, x in member.items() if x.metadata}
            if name == "__pydantic_fields__":  # The defaults.
                more[name] = member
            elif not (callable(member) or isinstance(member, classmethod | property)):
                self._if_mentioned.append(({name}, self.place(name), member))
            elif not issubclass(kind, Enum) and not (name == "__new__" and "_fields" in members):
                more[name] = member
        return parts + self._more(more)

    def _named(
        self, values: Mapping[str, Any], chosen: Collection[str], names: Collection[str] | None
    ) -> list[str]:
        parts = []
        for name in sorted(values.keys() & chosen):
            self._trail.append(name)
            value = values[name]
            if isinstance(value, np.ufunc) and _is_called(value, name):
                parts.append(f"{name}={_digest(self.describe(np.ufunc), 'None')}")
            else:
                parts.append(f"{name}={self.describe(value, names)}")
            self._trail.pop()
        return parts

    def _more(self, values: Mapping[str, Any], names: Collection[str] | None = None) -> list[str]:
        self.found.overlooked += map(self.place, values)
        return [f"+{part}" for part in self._named(values, values, names)]

    def _has_met(self, value: object) -> bool:
        return value is None or (id(value), None) in self._known

    def _refuse(self, cause: str, look_up: bool = False) -> None:
        if not self._lenient:
            raise OpaqueError(cause) from None
        self.found.unseen.add(LOOK_UP if look_up else cause)

    def place(self, *more: str) -> str:
        """Name the variables that lead to the current value."""
        return " → ".join([*self._trail, *more]) or "a value of its own"

    def _within(self) -> str:
        return f" in {self.place()}" if self._trail else ""


def _is_called(ufunc: np.ufunc, name: str) -> bool:
    """Tell whether a variable's name says all, as after `from scipy.special import erf`."""
    return ufunc.__name__ == name and not library_name(ufunc) and in_a_library(ufunc, name)


def is_plumbing(name: str) -> bool:
    """Tell what Python itself puts into a module."""
    return name.startswith("__") and name not in ("__getattr__", "__version__")


def _stated_version(value: object) -> object:
    """Ignore a version that a wrapper copied from the function inside: its own code counts."""
    version = attribute(value, VERSION)
    return None if version is attribute(attribute(value, "__wrapped__"), VERSION) else version


def _digest(*parts: str) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
