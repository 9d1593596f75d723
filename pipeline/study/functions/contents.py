"""The data that make up an object, for its digest."""

import copy
import copyreg
import sys
import weakref
from collections.abc import Iterator, MappingView
from enum import Enum
from functools import WRAPPER_ASSIGNMENTS
from types import MappingProxyType
from typing import Any, NamedTuple

from .origins import CACHE, attribute, holds_no_result, in_a_library, is_own, kind_of

_COPIED = {*WRAPPER_ASSIGNMENTS, "__wrapped__", "cache_parameters"}
_OF_A_GRAPH = {"graph", "frozen", "__networkx_cache__", "_graph", "_NODE_OK", "_EDGE_OK"}
_NUMBA_OPTIONS = ("fastmath", "error_model", "boundscheck", "parallel")


class OpaqueError(Exception):
    """A value whose content cannot be told. The message says what it is."""


class Contents(NamedTuple):
    """`main` is what a digest of format 2 holds, and `more` is what that overlooks."""

    main: object
    more: dict[str, object]


def contents(value: Any) -> Contents:
    if wrapper := _wrapper(value):
        return wrapper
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
    return Contents(parts, _left_out(value, parts))


def is_graph(value: object) -> bool:
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def is_numba(value: object) -> bool:
    return kind_of(value).startswith("numba.") and attribute(value, "__wrapped__") is not None


def added(wrapper: object) -> dict[str, object]:
    """Return the attributes that a wrapper has beside those of the function inside it."""
    inside = attribute(attribute(wrapper, "__wrapped__"), "__dict__") or {}
    return {
        name: item
        for name, item in vars(wrapper).items()
        if name not in _COPIED and not (name in inside and inside[name] is item)
    }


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
        return Contents(value.__wrapped__, _set(**{k: chosen.get(k) for k in _NUMBA_OPTIONS}))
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
    """Take what pickle would. A mere name stands for a function only if a library has it."""
    by_name = isinstance(reduced, str) and callable(value) and type(value).__module__ != "typing"
    if by_name and not is_own(type(value).__module__) and not in_a_library(value, reduced):
        raise OpaqueError(f"compiled code ({reduced})")
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _left_out(value: object, parts: list[Any]) -> dict[str, object]:
    """Return the attributes that a class of the user's keeps from pickle."""
    own = attribute(value, "__dict__")
    if not own or own is value or isinstance(value, Enum) or not is_own(type(value).__module__):
        return {}
    given, waiting = set(), [(part, 0) for part in parts[1:]]
    for part, depth in waiting:
        given.add(id(part))
        if depth < 2 and type(part) in (tuple, list, dict):
            waiting += ((x, depth + 1) for x in (part.values() if type(part) is dict else part))
    return {name: item for name, item in own.items() if id(item) not in given}


def _set(**options: object) -> dict[str, object]:
    return {name: option for name, option in options.items() if option}
