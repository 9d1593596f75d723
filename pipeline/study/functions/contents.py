"""The data that make up an object, for its digest."""

import copy
import copyreg
import sys
import weakref
from collections.abc import Iterator, MappingView, Set
from enum import Enum
from functools import WRAPPER_ASSIGNMENTS, partial
from types import MappingProxyType
from typing import Any, NamedTuple

from .origins import (
    CACHE,
    attribute,
    holds_no_result,
    in_a_library,
    is_file_lock,
    is_own,
    kind_of,
    library_name,
)

_COPIED = {*WRAPPER_ASSIGNMENTS, "__wrapped__", "__isabstractmethod__", "cache_parameters"}
_OF_A_GRAPH = {"graph", "frozen", "__networkx_cache__", "_graph", "_NODE_OK", "_EDGE_OK"}
_NUMBA_OPTIONS = ("fastmath", "error_model", "boundscheck", "parallel")


class OpaqueError(Exception):
    """A value whose content cannot be told. The message says what it is."""


class Contents(NamedTuple):
    """An object's data in two parts, so that digests in folders of format 2 stay valid.

    Format 2 hashed `main` alone. `more` joins the digest only if it is not empty.
    """

    main: object
    more: dict[str, object]


def contents(value: Any) -> Contents:
    if wrapper := _wrapper(value):
        return wrapper
    if is_file_lock(value):
        return Contents(None, {})
    if isinstance(value, property):
        return Contents(value.fget, _set(setter=value.fset, deleter=value.fdel))
    if isinstance(value, staticmethod | classmethod):
        return Contents(value.__func__, {})
    if is_graph(value):
        return _graph(value)
    if isinstance(value, MappingProxyType):
        return Contents(None, {"items": dict(value)})
    if isinstance(value, MappingView) and type(value).__module__ == "builtins":
        return Contents(None, {"items": list(value)})  # type: ignore[call-overload]
    if isinstance(value, weakref.ref):
        return Contents(None, {"target": value()})
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        if holds_no_result(value):
            return Contents(None, {})
        if type(value) not in copyreg.dispatch_table:
            raise OpaqueError(f"a {kind_of(value).removeprefix('builtins.')}") from None
        return Contents(
            None, {"content": _listed(value, copyreg.dispatch_table[type(value)](value))}
        )
    parts = _listed(value, reduced)
    if isinstance(value, partial) and len(parts) == 3 and parts[2][3:] == ({},):
        parts[2] = *parts[2][:3], None  # Its `__dict__` was None until somebody looked at it.
    if callable(value) and attribute(value, "__wrapped__") is not None:
        return Contents(value.__wrapped__, {"wrapper": _without_copies(value, parts)})
    return Contents(parts, _left_out(value, parts))


def was_misread(value: object) -> bool:
    """Tell whether format 2 took this object for a graph, a plain set or a library's function."""
    if is_graph(value) or is_numba(value) or kind_of(value) == CACHE:
        return False
    return (
        isinstance(value, Set | bytes)
        or hasattr(type(value), "__getattr__")
        or any(attribute(value, name) is not None for name in ("adj", "__qualname__"))
    )


def is_graph(value: object) -> bool:
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def is_numba(value: object) -> bool:
    return kind_of(value).startswith("numba.") and attribute(value, "__wrapped__") is not None


def has_signatures(function: object) -> bool:
    """Tell whether the user has fixed the types of a Numba function."""
    return not getattr(function, "_can_compile", True)


def added(wrapper: object) -> dict[str, object]:
    """Return a wrapper's attributes, but for those that `functools.update_wrapper` copied."""
    wrapped = attribute(wrapper, "__wrapped__")
    inside = attribute(wrapped, "__dict__") or {}
    # NetworkX replaces the attributes of its functions when they are first called.
    of_a_library = library_name(wrapped) is not None
    return {
        name: item
        for name, item in vars(wrapper).items()
        if name not in _COPIED and not (name in inside and (of_a_library or inside[name] is item))
    }


def _without_copies(wrapper: object, part: object) -> object:
    if type(part) is dict and "__wrapped__" in part:
        return added(wrapper)
    if isinstance(part, list | tuple) and type(part) in (list, tuple):
        return [_without_copies(wrapper, each) for each in part]
    return part


def _wrapper(value: Any) -> Contents | None:
    """Open a library's wrapper, whose own data change as it is used."""
    if kind_of(value) == CACHE:
        return Contents(value.__wrapped__, added(value))
    if kind_of(value) == "numpy.vectorize":
        unused = copy.copy(value)
        unused._ufunc = {}
        return Contents(_listed(unused, unused.__reduce_ex__(4)), {})
    if is_numba(value):
        chosen = getattr(value, "targetoptions", {})
        options = {name: chosen.get(name) for name in _NUMBA_OPTIONS}
        if has_signatures(value):
            options["signatures"] = list(map(str, value.nopython_signatures))
        return Contents(value.__wrapped__, _set(**options))
    return None


def _graph(graph: Any) -> Contents:
    """Leave out the views that a graph caches as it is used."""
    more = {
        name: item
        for name, item in vars(graph).items()
        if name not in _OF_A_GRAPH and not any(name in vars(base) for base in type(graph).__mro__)
    }
    if graph.graph.keys() - {"name"}:
        more["graph"] = graph.graph
    if graph.is_multigraph():
        keys = [list(graph[u][v]) for u, v in graph.edges()]
        if any(some != list(range(len(some))) for some in keys):
            more["keys"] = keys
    return Contents((list(graph.nodes(data=True)), list(graph.edges(data=True))), more)


def _listed(value: Any, reduced: Any) -> list[Any]:
    """List what pickle would store. If that is only a name, a library must have that name."""
    by_name = isinstance(reduced, str) and callable(value) and type(value).__module__ != "typing"
    if by_name and not is_own(type(value).__module__) and not in_a_library(value, reduced):
        raise OpaqueError(f"compiled code ({reduced})")
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _left_out(value: object, parts: list[Any]) -> dict[str, object]:
    """Return the attributes that a class of the user's keeps from pickle."""
    own = is_own(type(value).__module__) and attribute(value, "__dict__")
    if not own or own is value or isinstance(value, Enum):
        return {}
    given, waiting = set(), [(part, 0) for part in parts[1:]]
    for part, depth in waiting:
        given.add(id(part))
        if depth < 2 and type(part) in (tuple, list, dict):
            waiting += ((x, depth + 1) for x in (part.values() if type(part) is dict else part))
    return {name: item for name, item in own.items() if id(item) not in given}


def _set(**options: object) -> dict[str, object]:
    return {name: option for name, option in options.items() if option}
