"""A digest of what a Python function does, which changes when the function is edited.

It is made from the compiled code that is running, and not from a source file, which may be missing
or newer. With the code go its defaults, its closure and the globals that it names, and so on
through the user's own functions, classes and modules. What a library provides counts by name alone.
A value that cannot be described is refused.

Digests are stored, so the text of a description must stay as it is. What the digests of format 2
overlook comes after that text, through `_Walk._more`, and only where there is any.
"""

import builtins
import hashlib
import importlib.util
import random
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from ....core import Game, Step
from . import bytecode
from .contents import OpaqueError, added, contents, is_graph, is_numba
from .origins import CACHE, attribute, imports_own, is_own, kind_of, library_name, process_name

VERSION = "netsiege_version"
"""The attribute by which a user says herself when a function or an object has changed."""

# These find a value by a text that is only known when the function runs.
_LOOK_UPS = {
    "globals()": builtins.globals,
    "eval()": builtins.eval,
    "exec()": builtins.exec,
    "__import__()": builtins.__import__,
    "import_module()": importlib.import_module,
    "sys.modules": sys.modules,
}
_GENERATORS = random.Random, np.random.Generator, np.random.RandomState
_ANNOTATIONS = {"__annotate__", "__annotate_func__"}
_NOT_A_SETTING = {"__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__"}


@dataclass
class Fingerprint:
    digest: str = ""
    # The user's modules, each with the names that are read of it. None stands for all.
    modules: dict[ModuleType, set[str] | None] = field(default_factory=dict)
    homes: set[str] = field(default_factory=set)  # The modules that her code comes from.
    imported: set[str] = field(default_factory=set)  # Her modules that are imported in a body.
    libraries: set[str] = field(default_factory=set)
    of_the_process: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)  # That her code mentions.
    caches: list[Any] = field(default_factory=list)  # Made by `functools.cache` or by Numba.
    overlooked: list[str] = field(default_factory=list)  # Where a digest of format 2 differs.
    draws: bool = False  # It holds a random generator of its own.
    stated: bool = False  # A version stands for some of it, which was not looked into.


def fingerprint(function: object) -> Fingerprint:
    """Describe a function. Raises OpaqueError, with the variable's name, where that fails."""
    walk = _Walk()
    walk.found.digest = _digest(walk.describe(function), *sorted(walk.mentioned()))
    return walk.found


class _Walk:
    def __init__(self) -> None:
        self.found = Fingerprint()
        # By id. Each value is kept with its text, or another could take over its id.
        self._known: dict[tuple[int, Collection[str] | None], tuple[object, str]] = {}
        self._trail: list[str] = []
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
            if names & self.found.names:
                yield from self._more({label: value})

    def _parts(self, value: Any, names: Collection[str] | None) -> list[str]:
        if type(value) in (list, tuple):
            return [type(value).__name__, *map(self.describe, value)]
        if type(value) is dict:
            return ["dict", *(self.describe(part) for item in value.items() for part in item)]
        if isinstance(value, MethodType):
            return [self.describe(value.__func__), self.describe(value.__self__)]
        if (version := _stated_version(value)) is not None:
            self.found.stated = True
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
        if isinstance(value, FunctionType):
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
            raise OpaqueError(f"{self._place()}, which is {error}") from None
        if isinstance(value, _GENERATORS):
            self.found.draws = True
        elif isinstance(value, Game | Step):
            self.found.overlooked.append("that netsiege's own objects change as they are used")
        elif is_graph(value) and value.name:
            self._if_mentioned.append(({"graph", "name"}, self._place("name"), value.name))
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
        parts = list(map(self.describe, (code, function.__defaults__, function.__kwdefaults__)))
        parts += self._named(used, used, reach.names)
        more = added(function)
        if is_own(space.get("__name__")):
            self.found.names |= reach.names
            self.found.homes.add(space.get("__name__", ""))
            more |= dict(self._beyond(reach, {**vars(builtins), **used}))
            more |= dict(self._imports(reach, space.get("__package__")))
        else:  # A library's wrapper, with its own tools.
            tools = FunctionType | MethodType | MappingProxyType
            more = {name: item for name, item in more.items() if not isinstance(item, tools)}
        if not self._has_met(wrapped := vars(function).get("__wrapped__")):
            more["__wrapped__"] = wrapped
        return parts + self._more(more)

    def _beyond(self, reach: bytecode.Reach, used: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        """Yield her modules that are handed on whole, and her functions put into a library."""
        for first, *rest in reach.paths:
            value, place, inside_library = used.get(first), first, False
            for name in rest:
                if not isinstance(value, ModuleType) or name == "__dict__":
                    break
                inside_library = not is_own(value)
                value, place = vars(value).get(name), f"{place}.{name}"
            for words, look_up in _LOOK_UPS.items():
                if value is look_up:
                    raise OpaqueError(f"{words}{self._place(within=True)}")
            if isinstance(value, ModuleType) and is_own(value):
                yield place, value
            elif inside_library and isinstance(value, FunctionType):
                home = value.__globals__.get("__name__")
                if home in sys.modules and is_own(home):
                    yield place, value

    def _imports(self, reach: bytecode.Reach, package: str | None) -> Iterator[tuple[str, Any]]:
        """Yield what a function's body imports from the user's modules."""
        for given, taken in reach.imports:
            name = importlib.util.resolve_name(given, package) if package else given
            if name.startswith(".") or not imports_own(name):
                self.found.libraries.add(name.partition(".")[0])
                continue
            try:
                module = __import__(name, fromlist=taken)
            except Exception as error:
                raise OpaqueError(f"{name}, which cannot be imported ({error})") from None
            steps = name.split(".")
            self.found.imported.update(".".join(steps[: k + 1]) for k in range(len(steps)))
            if not taken:
                yield f"import {name}", module
            elif (needed := self.found.modules.setdefault(module, set())) is not None:
                needed.update(taken)
            yield from ((f"{name}.{each}", getattr(module, each, None)) for each in taken)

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
            if not (callable(member) or isinstance(member, classmethod | property)):
                self._if_mentioned.append(({name}, self._place(name), member))
            elif not issubclass(kind, Enum) and not (name == "__new__" and "_fields" in members):
                more[name] = member
        return parts + self._more(more)

    def _named(
        self, values: Mapping[str, Any], chosen: Collection[str], names: Collection[str] | None
    ) -> list[str]:
        parts = []
        for name in sorted(values.keys() & chosen):
            with self._inside(name):
                parts.append(f"{name}={self.describe(values[name], names)}")
        return parts

    def _more(self, values: Mapping[str, object]) -> list[str]:
        self.found.overlooked += map(self._place, values)
        return [f"+{part}" for part in self._named(values, values, None)]

    def _has_met(self, value: object) -> bool:
        return value is None or (id(value), None) in self._known

    @contextmanager
    def _inside(self, name: str) -> Iterator[None]:
        self._trail.append(name)
        yield
        self._trail.pop()

    def _place(self, *more: str, within: bool = False) -> str:
        trail = " → ".join([*self._trail, *more])
        return (f" in {trail}" if trail else "") if within else trail or "a value of its own"


def is_plumbing(name: str) -> bool:
    """Tell what Python itself puts into a module."""
    return name.startswith("__") and name not in ("__getattr__", "__version__")


def _stated_version(value: object) -> object:
    """A wrapper that merely copied the version has code of its own, which counts."""
    version = attribute(value, VERSION)
    return None if version is attribute(attribute(value, "__wrapped__"), VERSION) else version


def _digest(*parts: str) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
