"""The keywords of a call from Python, turned into what a command line would have said."""

import os
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from ...core.common.errors import InputError
from ...core.common.exact import ROUNDED_DIGITS, exact, is_long_float, number_text, rounded
from ...core.model.own_adversaries import OwnAdversary
from ..networks.graphs import is_graph
from ..study.functions import Named
from ..study.parameters import EXACT
from ..study.subsidies import group_text
from .design import as_csv
from .grammar import MAX_AXIS_VALUES, parse_list
from .groups import GROUPS, Folders
from .keys import KEYS, MAPS, OWN, SECTIONS, TAGS, map_of, normal, unknown_key
from .overrides import Overrides

_NAMEABLE = ("start", "measures", "adversary", "players")


class Keywords:
    """Reads keywords into `overrides`, and keeps what to tell the user about them."""

    def __init__(self, overrides: Overrides, folders: Folders) -> None:
        self._overrides, self._folders = overrides, folders
        self._rounded: list[str] = []

    def read(self, keywords: Mapping[str, Any], prefix: str = "") -> None:
        for name, value in keywords.items():
            key = normal(f"{prefix}{name}")
            if key in SECTIONS and isinstance(value, Mapping):
                self.read(value, f"{key}.")
            elif key in MAPS and isinstance(value, Mapping):
                read = self._item if key == TAGS else self._value
                self._overrides.set(key, {name: read(key, x) for name, x in value.items()})
            elif above := map_of(key):
                self.read({above: {f"{prefix}{name}"[len(above) + 1 :]: value}})
            elif key == "points" and not isinstance(value, str | os.PathLike | None):
                self._overrides.set(key, as_csv(value).replace("${", r"\${"))
            elif key in KEYS:
                self._overrides.set(key, self._value(key, value))
            elif key in GROUPS or self._folders.options(name):
                options = list(map(str, value)) if _is_several(value) else [str(value)]
                text = "null" if value is None else ",".join(options)
                self._overrides.read(f"+{name}={text}", self._folders)
            else:
                raise unknown_key(f"{prefix}{name}", [*KEYS, *GROUPS])

    def notes(self) -> list[str]:
        if not self._rounded:
            return []
        more = f", and {len(self._rounded) - 1:,} more" if len(self._rounded) > 1 else ""
        return [f"rounded to {ROUNDED_DIGITS} significant digits: {self._rounded[0]}{more}"]

    def _value(self, key: str, value: Any) -> Any:
        if isinstance(value, OwnAdversary):
            return value
        if isinstance(value, str) and not (key == "start" and os.path.lexists(value)):
            return KEYS[key].parse(key, str(value))
        if isinstance(value, range) and KEYS[key].parse is parse_list:
            return f"range({value.start},{value.stop},{value.step})"
        if isinstance(value, Mapping) and key in _NAMEABLE:
            return [Named(name, item) for name, item in value.items()]
        if _is_several(value):  # It may be endless, so one more than the limit is taken.
            most = None if key == "immunized_names" else MAX_AXIS_VALUES + 1
            return [self._item(key, item) for item in islice(value, most)]
        return self._item(key, value)

    def _item(self, key: str, value: Any) -> Any:
        if getattr(value, "ndim", None) == 0:  # From NumPy. A float32 prints as it was meant.
            value = value.item() if value.dtype.kind != "f" or value.itemsize == 8 else str(value)
        if key in (*EXACT, OWN) and is_long_float(value):
            short = number_text(rounded(value))
            self._rounded.append(f"{key}={value!r} is {short}")
            return short
        if isinstance(value, os.PathLike):
            return os.fspath(value).replace("${", r"\${")
        if isinstance(value, Fraction | Decimal):  # Hydra takes these as text.
            return str(exact(key, value))
        if key == "subsidized" and _is_several(value):
            return group_text(value)
        if _is_several(value):
            raise InputError(f"{key} cannot hold {reprlib.repr(value)} in place of a single value")
        return value


def call_text(function: str, words: Iterable[str], keywords: Mapping[str, Any]) -> str:
    """Write a call briefly, for the record of a sweep."""
    arguments = [repr(word) for word in words]
    arguments += [f"{name}={_Brief().repr(value)}" for name, value in keywords.items()]
    return f"{function}({', '.join(arguments)})"


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlist = self.maxtuple = 20
        self.maxstring = self.maxother = 200

    def repr_function(self, function: Any, level: int) -> str:
        return function.__name__

    def repr_ndarray(self, array: Any, level: int) -> str:
        return self.repr1(array.tolist(), level)


def _is_several(value: object) -> bool:
    single = isinstance(value, str | bytes) or is_graph(value) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single
