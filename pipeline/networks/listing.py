"""The nodes and edges that a file lists, collected in the same way for every format."""

import unicodedata
from array import array
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...core.common.errors import InputError
from ...core.model.profile import MAX_EDGES, MAX_PLAYERS
from ..common.text import quoted
from .options import ReadOptions, attribute_key
from .text import error_at

NAME_ATTRIBUTES = ("label", "name")
IMMUNIZED_ATTRIBUTES = ("immunized", "immunised")
# The name as a JSON string, which an export adds where the label cannot hold it.
EXACT_NAME = "exact_name"
# The game that an export was played in, as `key=value` words. Only nodes have attributes in all
# formats, so each node has it.
GAME_ATTRIBUTE = "netsiege_game"

# A bipartite file numbers each side from 1, so these go in front of its ids.
SIDES = ("L:", "R:")

MAX_RECORDS = 2 * MAX_EDGES  # many files list every edge from both ends


class Value(NamedTuple):
    """The text of a field, and where it stands."""

    text: str
    source: str
    line: int


class Listing:
    """What a parser has found so far. Nodes are numbered in the order of their first mention.

    Edges go into flat arrays and unused attributes are not kept, so that memory stays a small
    multiple of the file's size.
    """

    def __init__(self, options: ReadOptions) -> None:
        self.source = ""  # the file that is being parsed
        self.options = options
        self.nodes: dict[str, int] = {}  # by id
        self.first_lines = array("i")  # by node
        self.declared: dict[int, None] = {}  # the nodes that were declared, in that order
        self.attributes: dict[str, dict[int, Value]] = {}  # by attribute_key, then by node
        self.ends = array("i")  # source and target of each edge in turn
        self.directed = array("b")  # by edge
        self.owners: dict[int, tuple[str, int]] = {}  # by edge: the owner field and its line
        self.non_ties = array("i")  # the listed edges that their file marks as absent
        self.notes: list[str] = []  # for the summary: what was skipped or assumed
        self.respelt: dict[str, int] = {}  # ids that are another Unicode form of a node's id
        self._composed: dict[str, int] = {}  # the nodes with ids beyond ASCII, by normal form
        self._used_attributes = {
            *NAME_ATTRIBUTES,
            *IMMUNIZED_ATTRIBUTES,
            EXACT_NAME,
            GAME_ATTRIBUTE,
            options.names,
            options.immunized_attribute,
        }

    def error(self, line: int | None, problem: str) -> InputError:
        return error_at(self.source, line, problem)

    def mention(self, node_id: str, line: int) -> int:
        """Return the number of the node with this id, which may be new."""
        node = self.nodes.get(node_id)
        if node is None:
            if not node_id:
                raise self.error(line, "a node's id, or one end of an edge, is missing")
            node = len(self.nodes)
            if not node_id.isascii():
                first = self._composed.setdefault(unicodedata.normalize("NFC", node_id), node)
                if first != node:  # she keeps her first spelling
                    return self.respelt.setdefault(node_id, first)
            self.check_node_count(node + 1, line)
            self.nodes[node_id] = node
            self.first_lines.append(line)
        return node

    def declare(self, node_id: str, line: int) -> int:
        """Add a node from the file's list of nodes. Edges may then join no others."""
        node = self.mention(node_id, line)
        if node in self.declared and node_id not in self.respelt:
            raise self.error(line, f"a second node has the id {quoted(node_id)}")
        self.declared[node] = None
        return node

    def declare_numbered(self, count: int, line: int, side: str = "", first: int = 1) -> None:
        """Declare `count` nodes with consecutive numbers, unless a node table has listed them."""
        self.check_node_count(count, line)
        ids = (f"{side}{number}" for number in range(first, first + count))
        self.declared.update((self.mention(node_id, line), None) for node_id in ids)

    def describe(self, node: int, line: int, attributes: Mapping[str, str]) -> None:
        """Record attributes of a node."""
        for key, text in attributes.items():
            values = self.attributes.setdefault(key := attribute_key(key), {})
            if key in self._used_attributes and (text := text.strip()):
                values[node] = Value(text, self.source, line)

    def connect(self, source: str, target: str, line: int, directed: bool, owner: str = "") -> None:
        """Add an edge between the nodes with these ids."""
        edge = len(self.directed)
        if edge == MAX_RECORDS:
            raise self.error(line, f"the file lists more edges than the limit of {MAX_RECORDS:,}")
        self.ends.append(self.nodes.get(source) or self.mention(source, line))
        self.ends.append(self.nodes.get(target) or self.mention(target, line))
        self.directed.append(directed)
        if owner:
            self.owners[edge] = (owner, line)

    def check_node_count(self, count: int, line: int) -> None:
        if count > MAX_PLAYERS:
            raise self.error(line, f"the file has more nodes than the limit of {MAX_PLAYERS:,}")


def field(attributes: Mapping[str, str], keys: Iterable[str]) -> str:
    """Return the trimmed value of the first of these lower-case keys that has one, in any case."""
    values = {key.lower(): text.strip() for key, text in attributes.items()}
    return next((values[key] for key in keys if values.get(key)), "")
