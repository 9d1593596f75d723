"""The attributes of nodes and edges, and the weights, lengths and places that they give."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.common.errors import InputError, suggestion
from ...core.common.exact import positive
from ...core.model.player_values import above_zero, from_zero, weight
from ...core.model.players import Players
from ..common.text import counted, quoted, some
from .cells import NO, YES, is_binary, is_tie
from .limits import MAX_SUGGESTED, SHOWN_TITLES
from .network import find_player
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
_OPTIONS = ("weight_attribute", "alpha_attribute", "beta_attribute", "frozen_attribute")
EXPORTED = dict(zip(_OPTIONS, (WEIGHT, "alpha_factor", "beta_factor", "frozen"), strict=True))

_OF_NODES = {*NAMES, *IMMUNIZED, EXACT_NAME, GAME_ATTRIBUTE, HOST_LINKS, *EXPORTED.values()}
_OF_NODES |= {key for keys in PLACES for key in keys}
_STRUCTURE = {"id", "key", "index", "source", "target", "from", "to", "directed"}
Host = dict[tuple[int, int], Fraction]

_READERS = dict(zip(EXPORTED, (weight, above_zero, from_zero), strict=False))
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Nobody types 16 digits: 0.30000000000000004 is a program's float, and stands for 3/10.
_PRINTED = re.compile(r"(?=[\d.]{17})\d*\.\d+([eE][-+]?\d\d?)?")
_FLOAT = re.compile(r"(?<![\w.])[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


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
                says_nothing = key == WEIGHT and is_binary(text) and is_tie(text)
                if key not in self._unused and not says_nothing:
                    self._unused[key] = key not in _STRUCTURE

    def renumber(self, numbers: Sequence[int]) -> None:
        for key, values in self.values.items():
            self.values[key] = {numbers[old]: value for old, value in values.items()}

    def use(self, key: str) -> dict[int, Value]:
        self._unused[key] = False
        return self.values.get(key, {})

    def chosen(self, option: str, usual: Iterable[str] = ()) -> dict[int, Value]:
        """Return the attribute that `option` names, or else the first usual one that has values."""
        if (key := getattr(self.options, option)) is None:
            return next(filter(None, map(self.use, usual)), {})
        if key not in self.values:
            known = some(list(self.values), SHOWN_TITLES) or "none"
            known += " (nodes= adds a table of nodes)" * (self.kind == "node")
            problem = f"{option}: the {self.kind}s have no attribute {quoted(key)}"
            hint = suggestion(key, list(self.values)[:MAX_SUGGESTED])
            raise error_at(self.source, None, f"{problem}{hint}; they have {known}")
        return self.use(key)

    def unused(self) -> list[str]:
        return [key for key, unused in self._unused.items() if unused]


def players_from(nodes: Attributes, names: Sequence[str], host: Host | None) -> Players:
    """Return the players that the chosen attributes give. An export has chosen its own."""
    found: list[Any] = []
    for option, own in EXPORTED.items():
        key = getattr(nodes.options, option)
        if key == "none" or not (key or {GAME_ATTRIBUTE, own} <= nodes.values.keys()):
            found.append(None)
        elif option in _READERS:
            labels = enumerate(map(quoted, names))
            found.append(_numbers(nodes, option, nodes.chosen(option, [own]), labels))
        else:
            found.append(flagged(nodes.chosen(option, [own]), names, "frozen"))
    return Players(found[0], found[1], found[2], found[3], host)


def own_host(
    edges: Attributes, listed: Iterable[Sequence[int]], names: Sequence[str], notes: list[str]
) -> Host | None:
    """Return the network's own pairs, if they are the host. A row is an edge and its two ends."""
    measured = edges.options.own_lengths
    if not measured and edges.options.host != "start":
        return None
    rows = list(listed)
    numbers = [Fraction(1)] * len(rows)
    if measured and rows:
        labels = ((e, f"the edge {quoted(names[u])} – {quoted(names[v])}") for e, u, v in rows)
        numbers = _numbers(edges, "length_attribute", edges.chosen("length_attribute"), labels)
    lengths: dict[tuple[int, int], set[Fraction]] = {}
    for (_, u, v), length in zip(rows, numbers, strict=True):
        lengths.setdefault((min(u, v), max(u, v)), set()).add(length)
    if several := sum(len(found) > 1 for found in lengths.values()):
        notes.append(f"took the least length of {counted(several, 'pair')} listed with several")
    return {pair: min(found) for pair, found in lengths.items()}


def exported_host(nodes: Attributes, players: Callable[[], dict[str, int]]) -> Host | None:
    """Return the host that an export lists, unless an option names another."""
    if nodes.options.host or not {GAME_ATTRIBUTE, HOST_LINKS} <= nodes.values.keys():
        return None
    known, host = players(), {}
    for player, value in nodes.use(HOST_LINKS).items():
        try:
            for other, _, length in (word.partition(":") for word in value.text.split()):
                partner = find_player(HOST_LINKS, other, known)
                host[player, partner] = positive(f"a length in {HOST_LINKS}", length)
        except InputError as error:
            raise value.error(str(error)) from None
    return host


def flagged(values: dict[int, Value], names: Sequence[str], what: str) -> tuple[int, ...]:
    """Return the players whose value says yes."""
    for player, value in values.items():
        if value.text.lower() not in YES | NO:
            problem = f"{quoted(value.text)} does not say whether {quoted(names[player])} is {what}"
            raise value.error(f"{problem}; write true or false, or give {what}_attribute=")
    return tuple(sorted(player for player, value in values.items() if value.text.lower() in YES))


def _numbers(
    attributes: Attributes, option: str, values: dict[int, Value], labels: Iterable[tuple[int, str]]
) -> list[Any]:
    """Read an exact number for each of the labelled nodes or edges."""
    key = getattr(attributes.options, option) or EXPORTED[option]
    # One value such as 2,5 shows that the commas of all are decimal marks.
    decimal = any("," in x.text and not _THOUSANDS.fullmatch(x.text) for x in values.values())
    read, numbers = _READERS.get(option, above_zero), []
    # The values may come from a table of nodes, and then that is the file to correct.
    missing = Value("", next((x.source for x in values.values()), attributes.source), None)
    for index, label in labels:
        value = values.get(index, missing)
        what = f"{option}: the {key} of {label}"
        doubtful = option == "weight_attribute" or ("," in value.text and not decimal)
        if doubtful and _THOUSANDS.fullmatch(value.text):
            raise value.error(f"{what}, {value.text}, may count thousands; leave out the mark")
        text = value.text.replace(",", ".")
        try:
            numbers.append(read(what, float(text) if _PRINTED.fullmatch(text) else text))
        except InputError as error:
            raise value.error(str(error)) from None
    return numbers


def positions_from(attributes: Attributes, n: int) -> NDArray[np.float64] | None:
    """Return the first kind of place that tells two nodes apart, with y upwards."""
    for keys in (keys for keys in PLACES if all(map(attributes.values.get, keys))):
        points = np.full((n, 2), np.nan)
        columns = [attributes.values[key] for key in keys]
        for node in columns[0]:
            texts = [column[node].text for column in columns if node in column]
            text = " ".join(x.replace(",", ".") for x in texts) if keys[1:] else texts[0]
            numbers = [float(x) for x in _FLOAT.findall(text)]
            if len(numbers) in (2, 4 - len(keys)) and all(abs(x) < 1e100 for x in numbers):
                points[node] = numbers[:2]
        known = points[~np.isnan(points[:, 0])]
        if len(known) and np.any(known != known[0]):
            for key in keys:
                attributes.use(key)
            if keys in MAPS and np.abs(known[:, 1]).max() <= 90:  # degrees narrow towards a pole
                points[:, 0] *= math.cos(math.radians(known[:, 1].mean()))
            return points * (1, -1 if keys == (DRAWN,) else 1)
    return None
