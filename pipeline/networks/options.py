"""What a user can say about a network file that the file does not say itself."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

from ...core.common.errors import InputError
from ..common.switches import switch
from .rows import DELIMITERS
from .text import is_encoding


def _option(check: Callable[[str, Any], Any] | None, help: str) -> Any:
    return field(default=None, metadata={"check": check, "help": help})


def _encoding(key: str, value: Any) -> str:
    if not is_encoding(str(value)):
        raise InputError(f"{key} must be one such as utf-8, cp1250 or shift_jis, not {value!r}")
    return str(value)


def _delimiter(key: str, value: Any) -> str:
    character = "\t" if value == r"\t" else DELIMITERS.get(str(value).lower(), str(value))
    if len(character) != 1 or character in '"\r\n':
        raise InputError(f"{key} must be one character or {', '.join(DELIMITERS)}, not {value!r}")
    return character


def _comments(key: str, value: Any) -> str:
    return "" if str(value).lower() == "none" else str(value)


@lru_cache(1024)
def attribute_key(title: str) -> str:
    """Return the one spelling of `Core Member` and `core_member`."""
    return title.strip().lower().replace(" ", "_")


def _name_or_number(key: str, value: Any) -> str:
    if str(value).strip() in ("", "0") or isinstance(value, bool):
        raise InputError(f"{key} must be a name, or a number from 1, not {value!r}")
    return str(value).strip()


def _listed(key: str, value: Any) -> tuple[str, ...]:
    """Take a list, or one word."""
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(str, value if several else [value]))


def _columns(key: str, value: Any) -> tuple[str, ...]:
    words = _listed(key, value.split(",") if isinstance(value, str) else value)
    columns = tuple(word.strip() for word in words)
    if len(set(columns)) != 2 or len(columns) != 2 or "0" in columns:
        raise InputError(f"{key} must be two column names, or two numbers from 1, not {value!r}")
    return columns


def _attribute(help: str) -> Any:
    return _option(lambda _, value: attribute_key(str(value)), help)


@dataclass(frozen=True)
class ReadOptions:
    """How to read one file. None leaves a choice to the file."""

    format: str | None = _option(None, "such as edgelist or matrix, if the file is ambiguous")
    encoding: str | None = _option(_encoding, "if it is not UTF-8, UTF-16 or Windows-1252")
    delimiter: str | None = _option(_delimiter, f"one character, or {', '.join(DELIMITERS)}")
    header: bool | None = _option(switch, "whether a table's first row names its columns")
    columns: Sequence[str | int] | None = _option(_columns, "the two ends, by name or number")
    comments: str | None = _option(_comments, "the characters that begin a comment, or none")
    nodes: str | os.PathLike[str] | None = _option(None, "a table of the nodes")  # noqa: RUF009
    bipartite: bool | None = _option(switch, "whether the two sides are different nodes")
    names: str | None = _attribute("the node attribute with the players' names, or id")
    immunized_attribute: str | None = _attribute("the node attribute that marks the immunized")
    immunized_names: Iterable[str | int] | None = _option(_listed, "the immunized players")
    tie_column: str | int | None = _option(_name_or_number, "where 0 means no edge, or none")
    sheet: str | int | None = _option(_name_or_number, "the table to read, by name or number")
    weight_attribute: str | None = _attribute("the node attribute with the weights")
    alpha_attribute: str | None = _attribute("the node attribute with factors of alpha")
    beta_attribute: str | None = _attribute("the node attribute with factors of beta")
    frozen_attribute: str | None = _attribute("the node attribute that marks who never moves")
    length_attribute: str | None = _attribute("the edge attribute with the host's lengths")
    host: str | None = _option(lambda _, x: str(x), "the possible links: start, a file, or none")

    def __post_init__(self) -> None:
        for option in fields(self):
            check, value = option.metadata["check"], getattr(self, option.name)
            if check and value is not None:
                object.__setattr__(self, option.name, check(option.name, value))
        self.check_one_immunization()
        if self.length_attribute and self.host == "none":
            raise InputError("length_attribute gives the lengths of a host, but host=none")

    @property
    def own_lengths(self) -> str | None:
        """The attribute with lengths in this file. A host in another file has them there."""
        return self.length_attribute if self.host in (None, "start") else None

    def bare(self, **changes: Any) -> "ReadOptions":
        """Return these options with some changed, and without those that describe players."""
        keys = (x.name for x in fields(self) if x.name.endswith(("_attribute", "_names", "host")))
        return replace(self, **dict.fromkeys(keys) | changes)

    def check_one_immunization(self, top: int | None = None, share: Any = None) -> None:
        """Refuse two ways of saying who is immunized: one would silently win."""
        ways = self.immunized_attribute, self.immunized_names, top, share or None
        keys = ("immunized_attribute", "immunized_names", "immunized_top", "immunized_share")
        given = [key for key, value in zip(keys, ways, strict=True) if value is not None]
        if len(given) > 1:
            raise InputError(f"give {given[0]} or {given[1]}, not both")
