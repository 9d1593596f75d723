"""Kernels as plain Python: until they are compiled, or for a debugger under `NUMBA_DISABLE_JIT=1`.

Numba reads a record's fields as attributes, and widens small integers before it computes with
them. NumPy does neither. So kernels get arrays that do both, and a `np` that makes such arrays.
"""

import builtins
import functools
import math
import threading
import time
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np


class TooSlowError(Exception):
    """A kernel has passed its deadline as Python."""


class _Calls(threading.local):
    inside = False
    deadline = math.inf


_calls = _Calls()


class _Array(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        if time.monotonic() > _calls.deadline:  # Every long loop of a kernel reads an array.
            raise TooSlowError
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


class _Namespace(dict[str, Any]):
    """A module's variables, with a Python function in the place of each kernel."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self._variables = variables

    def __missing__(self, name: str) -> Any:
        value = self._variables[name] if name in self._variables else getattr(builtins, name)
        if value is np:
            value = _NumPy()
        elif hasattr(value, "py_func"):
            value = _without_numba(value.py_func)
        return self.setdefault(name, value)


def attempt(function: Callable[..., Any], arguments: tuple[Any, ...], deadline: float) -> Any:
    """Run a kernel and its callees as Python, although Numba is on.

    Raises TooSlowError at the `deadline`, a reading of `time.monotonic`. After any exception, the
    arguments are as they were.
    """
    values: list[Any] = []
    _each(values.append, arguments)
    saved = [(x, x.copy()) for x in values if isinstance(x, np.ndarray) and x.flags.writeable]
    _calls.deadline = deadline
    try:
        with np.errstate(all="ignore"):
            return _call(_without_numba(function), arguments)
    except BaseException:
        for array, before in saved:
            array[...] = before
        raise
    finally:
        _calls.deadline = math.inf


def interpret(function: Callable[..., Any], inner: bool) -> Callable[..., Any]:
    """Return the kernel as it is if it is `inner`, else with its arrays converted both ways.

    A kernel is `inner` if only other kernels call it.
    """
    if function.__globals__.get("np") is np:
        function.__globals__["np"] = _NumPy()

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return function(*arguments) if _calls.inside else _call(function, arguments)

    return function if inner else call


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    _calls.inside = True
    try:
        return _each(_plain, function(*_each(_widened, arguments)))
    finally:
        _calls.inside = False


@functools.cache
def _without_numba(function: Any) -> Callable[..., Any]:
    if not isinstance(function, FunctionType):
        return function
    variables = _Namespace(function.__globals__)
    return FunctionType(function.__code__, variables, None, function.__defaults__)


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
