"""Kernels as plain Python, under `NUMBA_DISABLE_JIT=1`, so that a debugger can step into them.

Numba reads a record's fields as attributes, and widens small integers before it computes with
them. NumPy does neither. So kernels get arrays that do both, and a `np` that makes such arrays.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

_calls = threading.local()


class _Array(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        return _widened(super().__getitem__(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, _storable(value))

    def __iter__(self) -> Any:
        return map(self.__getitem__, range(len(self)))


class _Record:
    """One element of an array of records, which it reads and writes in place."""

    _fields: Any

    def __init__(self, fields: np.void) -> None:
        vars(self)["_fields"] = fields

    def __getitem__(self, name: str) -> Any:
        return _widened(self._fields[name])

    def __setitem__(self, name: str, value: Any) -> None:
        self._fields[name] = _storable(value)

    __getattr__, __setattr__ = __getitem__, __setitem__

    def __repr__(self) -> str:
        return repr({name: self[name] for name in self._fields.dtype.names})


class _NumPy:
    def __getattr__(self, name: str) -> Any:
        found = getattr(np, name)
        if isinstance(found, type) or not callable(found):
            return found
        return lambda *arguments, **keywords: _widened(found(*arguments, **keywords))


def interpret(function: Callable[..., Any], inner: bool) -> Callable[..., Any]:
    """Return the kernel as it is if it is `inner`, else with its arrays converted both ways."""
    if function.__globals__.get("np") is np:
        function.__globals__["np"] = _NumPy()

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if getattr(_calls, "inside", False):
            return function(*arguments)
        _calls.inside = True
        try:
            return _each(_plain, function(*_each(_widened, arguments)))
        finally:
            _calls.inside = False

    return function if inner else call


def _widened(value: Any) -> Any:
    if isinstance(value, np.void):
        return _Record(value)
    if isinstance(value, np.generic):
        return value.item()
    return value.view(_Array) if type(value) is np.ndarray else value


def _storable(value: Any) -> Any:
    """Convert a value so that storing it in fewer bits wraps around, as it does in Numba."""
    return value._fields if isinstance(value, _Record) else np.asarray(value)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return np.asarray(value) if isinstance(value, _Array) else value


def _each(convert: Callable[[Any], Any], value: Any) -> Any:
    if not isinstance(value, tuple | list):
        return convert(value)
    return getattr(value, "_make", type(value))(_each(convert, each) for each in value)
