"""The attributes of a file's nodes, or of its edges, and a record of which ones were used."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import NamedTuple

from ...core.common.errors import InputError, suggestion
from ..common.text import quoted, some
from .cells import is_binary
from .options import ReadOptions, attribute_key
from .text import error_at

NAMES = ("label", "name")
IMMUNIZED = ("immunized", "immunised")
WEIGHT = "weight"  # also the name of a number that has none in its file, as in a matrix
# Each gives a node's place. Drawing programs count y downwards, and their parsers write DRAWN.
DRAWN = "graphics"
MAPS = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
PLACES = (*MAPS, ("x", "y"), ("pos",), ("_pos",), (DRAWN,))
# An export adds these to its nodes, since only nodes have attributes in all its formats.
EXACT_NAME = "exact_name"  # the name as a JSON string, where the label cannot hold it
GAME_ATTRIBUTE = "netsiege_game"  # the game as `key=value` words
HOST_LINKS = "host_links"  # links of the host as `id:length` words, each at one of its ends
EXPORTED = {
    "weight_attribute": WEIGHT,
    "alpha_attribute": "alpha_factor",
    "beta_attribute": "beta_factor",
    "frozen_attribute": "frozen",
}

_OF_NODES = {*NAMES, *IMMUNIZED, EXACT_NAME, GAME_ATTRIBUTE, HOST_LINKS, *EXPORTED.values()}
_OF_NODES |= {key for keys in PLACES for key in keys}
_STRUCTURE = {"id", "key", "index", "source", "target", "from", "to", "directed"}


class Value(NamedTuple):
    """The text of a field, and where it stands."""

    text: str
    source: str
    line: int | None

    def error(self, problem: str) -> InputError:
        return error_at(self.source, self.line, problem)


class Attributes:
    """Values by `attribute_key`, then by node or edge. Only those that may be used are kept."""

    def __init__(self, kind: str, options: ReadOptions, source: str) -> None:
        self.kind, self.options, self.source = kind, options, source  # kind is node or edge
        self.values: dict[str, dict[int, Value]] = {}
        self._unused: dict[str, bool] = {}  # for each attribute that has a value
        named = {getattr(options, x.name) for x in fields(options) if x.name.endswith("attribute")}
        self._kept = named | ({options.names, *_OF_NODES} if kind == "node" else {"owner"})

    def add(self, number: int, source: str, line: int | None, texts: Mapping[str, str]) -> None:
        for title, text in texts.items():
            values = self.values.setdefault(key := attribute_key(title), {})
            if text := text.strip():
                if key in self._kept:
                    values[number] = Value(text, source, line)
                if key not in self._unused and not (key == WEIGHT and is_binary(text)):
                    self._unused[key] = key not in _STRUCTURE

    def renumber(self, numbers: Sequence[int]) -> None:
        for key, values in self.values.items():
            self.values[key] = {numbers[old]: value for old, value in values.items()}

    def use(self, key: str) -> dict[int, Value]:
        self._unused[key] = False
        return self.values.get(key, {})

    def chosen(self, option: str, usual: Iterable[str] = ()) -> dict[int, Value]:
        """Return the attribute that `option` names, or else the first usual one that has values."""
        key = getattr(self.options, option)
        if key is None:
            return next(filter(None, map(self.use, usual)), {})
        if key not in self.values:
            known = some(list(self.values), 12) or "none"
            known += " (nodes= adds a table of nodes)" * (self.kind == "node")
            problem = f"{option}: the {self.kind}s have no attribute {quoted(key)}"
            hint = suggestion(key, list(self.values)[:1000])
            raise error_at(self.source, None, f"{problem}{hint}; they have {known}")
        return self.use(key)

    def unused(self) -> list[str]:
        return [key for key, unused in self._unused.items() if unused]
