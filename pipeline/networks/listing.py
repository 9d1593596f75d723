"""The nodes and edges that a file lists, collected in the same way for every format."""

import unicodedata
from array import array
from collections.abc import Iterable, Mapping, Sequence

from ...core.common.errors import InputError
from ...core.model.profile import MAX_EDGES, MAX_PLAYERS
from ..common.text import quoted, some
from .attributes import Attributes
from .limits import SHOWN_TITLES
from .options import ReadOptions
from .text import error_at

Fields = Mapping[str, str]

# A bipartite file numbers each side from 1, so these go in front of its ids.
SIDES = ("L:", "R:")

MAX_RECORDS = 2 * MAX_EDGES  # many files list every edge from both ends


class Listing:
    """What a parser has found so far. Nodes are numbered in the order of their first mention.

    Edges go into flat arrays and unused attributes are not kept, so that memory stays a small
    multiple of the file's size.
    """

    def __init__(self, options: ReadOptions, source: str) -> None:
        self.source = source  # the file that is being parsed
        self.options = options
        self.nodes: dict[str, int] = {}  # by id
        self.first_lines = array("i")  # by node
        self.declared: dict[int, None] = {}  # the nodes that were declared, in that order
        self.attributes = Attributes("node", options, source)
        self.ends = array("i")  # source and target of each edge in turn
        self.directed = array("b")  # by edge
        self.edge_attributes = Attributes("edge", options, source)
        self.non_ties = array("i")  # the listed edges that their file marks as absent
        self.columns: list[str] = []  # for the summary: the titles of the two with the ends
        self.notes: list[str] = []  # for the summary: what was skipped or assumed
        self.ignored: list[str] = []  # for the summary: the columns and attributes left unused
        self.respelt: dict[str, int] = {}  # ids that are another Unicode form of a node's id
        self._composed: dict[str, int] = {}  # the nodes with ids beyond ASCII, by normal form

    def error(self, line: int | None, problem: str, *advice: str) -> InputError:
        return error_at(self.source, line, problem, *advice)

    def mention(self, node_id: str, line: int) -> int:
        """Return the number of the node with this id, which may be new."""
        if (node := self.nodes.get(node_id)) is None:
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

    def declare(self, node_id: str, line: int, fields: Fields | None = None) -> None:
        """Add a node from the file's list of nodes. Edges may then join no others."""
        node = self.mention(node_id, line)
        if node in self.declared and node_id not in self.respelt:
            raise self.error(line, f"a second node has the id {quoted(node_id)}")
        self.declared[node] = None
        self.describe(node, line, fields or {})

    def declare_numbered(self, count: int, line: int, side: str = "", first: int = 1) -> None:
        """Declare `count` nodes with consecutive numbers, unless a node table has listed them."""
        self.check_node_count(count, line)
        ids = (f"{side}{number}" for number in range(first, first + count))
        self.declared.update((self.mention(node_id, line), None) for node_id in ids)

    def declare_groups(self, groups: Iterable[tuple[str, int, Fields]]) -> None:
        """Skip yEd's groups, but for those at which an edge ends. Each has its line and fields."""
        for node_id, line, fields in groups:
            if node_id in self.nodes:
                self.declare(node_id, line, fields)
            elif "skipped yEd's groups" not in self.notes:
                self.notes.append("skipped yEd's groups")

    def describe(self, node: int, line: int, attributes: Fields) -> None:
        self.attributes.add(node, self.source, line, attributes)

    def connect(
        self, source: str, target: str, line: int, directed: bool, fields: Fields | None = None
    ) -> None:
        """Add an edge between the nodes with these ids, with its attributes."""
        if (edge := len(self.directed)) == MAX_RECORDS:
            raise self.error(line, f"the file lists more edges than the limit of {MAX_RECORDS:,}")
        self.ends.append(self.nodes.get(source) or self.mention(source, line))
        self.ends.append(self.nodes.get(target) or self.mention(target, line))
        self.directed.append(directed)
        if fields:
            self.edge_attributes.add(edge, self.source, line, fields)

    def ignore(self, kind: str, titles: Sequence[str]) -> None:
        """Have the summary name these columns or attributes as unused."""
        if titles:
            shown = some([quoted(title)[1:-1] for title in titles], SHOWN_TITLES)
            self.ignored.append(f"the {kind}{'s' * (len(titles) > 1)} {shown}")

    def check_node_count(self, count: int, line: int) -> None:
        if count > MAX_PLAYERS:
            raise self.error(line, f"the file has more nodes than the limit of {MAX_PLAYERS:,}")
