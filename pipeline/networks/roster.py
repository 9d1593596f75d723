"""From the nodes of a file to players: their order, their names, and who is immunized."""

import json
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import filterfalse

import numpy as np
from numpy.typing import NDArray

from ..common.text import counted, quoted, some
from .attributes import EXACT_NAME, IMMUNIZED, NAMES, Value, flagged
from .cells import MISSING, SPREADSHEET_ERROR, TOTALS, whole_value
from .limits import FEW, NEARLY_ALL
from .listing import SIDES, Listing
from .network import find_player

_NOT_A_NODE = MISSING | TOTALS | {"inf"}
_PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")


class Roster:
    """The players of a finished listing."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._node_ids = list(listing.nodes)
        if not self._node_ids:
            raise listing.error(None, "the file lists no nodes and no edges")
        self.of_node = self._as_declared() if listing.declared else self._as_mentioned()
        first_nodes = np.unique(self.of_node, return_index=True)[1].tolist()
        self.ids = [self._node_ids[node] for node in first_nodes]
        self._attributes = listing.attributes
        self._attributes.renumber(self.of_node.tolist())
        self.names = self._names()
        if listing.respelt:
            count, name = counted(len(listing.respelt), "name"), next(iter(listing.respelt))
            listing.notes.append(f"merged {count} in another Unicode form, as {quoted(name)}")
        if lookalikes := _lookalikes(self.names):
            shown = some([" and ".join(map(quoted, x[:FEW])) for x in lookalikes], FEW)
            listing.notes.append(f"kept apart names that differ only in case or spacing: {shown}")

    def by_id_or_name(self) -> dict[str, int]:
        by_name = {name: player for player, name in enumerate(self.names)}
        ids = self._listing.nodes | self._listing.respelt
        return by_name | dict(zip(ids, self.of_node[list(ids.values())].tolist(), strict=True))

    def immunized(self) -> tuple[int, ...]:
        """Return the players whom the options, or else the file, call immunized."""
        options = self._listing.options
        if options.immunized_names is not None:
            known = self.by_id_or_name() | {name: i for i, name in enumerate(self.names)}
            key = f"{self._listing.source}: immunized_names"
            chosen = {find_player(key, str(name), known) for name in options.immunized_names}
            return tuple(sorted(chosen))
        values = self._attributes.chosen("immunized_attribute", IMMUNIZED)
        return flagged(values, self.names, "immunized")

    def _as_declared(self) -> NDArray[np.int32]:
        """Keep the declared order. An edge may spell a declared number otherwise, as 1 for 1.0."""
        declared = self._listing.declared
        players = np.full(len(self._node_ids), -1, np.int32)
        players[list(declared)] = np.arange(len(declared))
        strangers = np.flatnonzero(players < 0).tolist()
        spellings = defaultdict(list)
        for node in declared if strangers else ():
            spellings[_numeric_order(self._node_ids[node])].append(node)
        for node in strangers:
            key = _numeric_order(self._node_ids[node])
            if key is None or len(spellings[key]) != 1:
                end = quoted(self._node_ids[node])
                problem = f"an edge ends at {end}, which is not among the nodes"
                raise self._listing.error(self._listing.first_lines[node], problem)
            players[node] = players[spellings[key][0]]
        return players

    def _as_mentioned(self) -> NDArray[np.int32]:
        """Order numbers by size, so that the order of the lines is no matter; names as met."""
        if all(map(_PLAIN_NUMBER.fullmatch, self._node_ids)):  # the usual case, made quick
            return np.argsort(np.argsort(np.array(self._node_ids, np.int64))).astype(np.int32)
        keys = [_numeric_order(node_id) for node_id in self._node_ids]
        as_written = self._listing.options.names == "id"
        if None in keys:
            if not as_written:
                words = {node: self._node_ids[node] for node, key in enumerate(keys) if not key}
                self._refuse_missing_values(words)
            return np.arange(len(keys), dtype=np.int32)
        if as_written:
            keys = [(*key, node) for node, key in enumerate(keys) if key]
        players = {key: player for player, key in enumerate(sorted(set(filter(None, keys))))}
        if merged := len(keys) - len(players):
            note = f"merged {counted(merged, 'id')} spelt otherwise, as 1.0 with 1"
            self._listing.notes.append(f"{note} (names=id keeps them apart)")
        return np.array([players[key] for key in keys if key], np.int32)

    def _refuse_missing_values(self, words: dict[int, str]) -> None:
        """Refuse an NA among numbers: it would be a hub that joins every incomplete row."""
        suspects = [node for node, word in words.items() if SPREADSHEET_ERROR.fullmatch(word)]
        among_numbers = len(words) < len(self._node_ids)
        if among_numbers and all(word.lower() in _NOT_A_NODE for word in words.values()):
            suspects = list(words)
        node = (suspects or list(words))[0]
        line, word = self._listing.first_lines[node], quoted(words[node])
        if suspects:
            problem = f"{word} looks like a missing value or a total; remove the line"
            raise self._listing.error(line, problem, "names=id if that is a node")
        if len(words) <= (1 - NEARLY_ALL) * len(self._node_ids):
            self._listing.notes.append(f"most ids are numbers, but not {word} on line {line}")

    def _names(self) -> tuple[str, ...]:
        if self._listing.options.names == "id":
            return tuple(self.ids)
        names = list(self.ids)
        for player, value in self._attributes.chosen("names", NAMES).items():
            names[player] = value.text
        if self._listing.options.names is None:
            for player, value in self._attributes.use(EXACT_NAME).items():
                names[player] = _exact_name(value)
        uses, taken = Counter(names), set(names)
        repeats = [player for player, name in enumerate(names) if uses[name] > 1]
        for player in repeats:
            while names[player] in taken:
                names[player] += f" ({self.ids[player]})"
            taken.add(names[player])
        if repeats:
            self._listing.notes.append(f"added the id to {counted(len(repeats), 'repeated label')}")
        return tuple(names)


def _numeric_order(node_id: str) -> tuple[int, ...] | None:
    """Return the side and the value of an id that is a whole number."""
    side = SIDES.index(node_id[:2]) + 1 if node_id.startswith(SIDES) else 0
    value = whole_value(node_id[2:] if side else node_id)
    return None if value is None else (side, value)


def _lookalikes(names: Sequence[str]) -> list[list[str]]:
    """Return the groups of names that differ only in case or spacing."""
    groups = defaultdict(list)
    for name in filterfalse(str.isdecimal, names):
        groups["".join(unicodedata.normalize("NFC", name).casefold().split())].append(name)
    return [group for group in groups.values() if group[1:]]


def _exact_name(value: Value) -> str:
    if value.text.startswith('"'):
        with suppress(ValueError):
            return json.loads(value.text)
    raise value.error(f"{EXACT_NAME} {quoted(value.text)} is no JSON string; give names=label")
