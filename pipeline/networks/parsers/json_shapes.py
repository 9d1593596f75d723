"""The other shapes in which NetworkX and pandas write a network as JSON, put as nodes and links."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..cells import is_binary, is_tie
from ..headings import guess_ends
from ..listing import Listing

_WRAPPERS = ("graph", "elements", "data", "attributes", "metadata")

Graph = dict[str, Any]


class Number(str):
    """A JSON number, as it is written."""


class Object(dict[str, Any]):
    """A JSON object that knows the line on which it begins."""

    def __init__(self, pairs: Iterable[tuple[str, Any]], line: int) -> None:
        super().__init__(pairs)
        self.line = line

    def unwrapped(self) -> dict[str, Any]:
        """Return the fields by lower-case key, with those that some writers put a level down."""
        fields = {key.lower(): value for key, value in self.items()}
        for wrapper in _WRAPPERS:
            if isinstance(inner := fields.get(wrapper), Object):
                fields = {key.lower(): value for key, value in inner.items()} | fields
        return fields


def as_node_link(value: Any, listing: Listing) -> Graph:
    """Return the fields of a graph. They include `links` or `edges` if the shape is a known one."""
    if not isinstance(value, Object):
        return _from_rows(value, listing) if isinstance(value, list) else {}
    graph = value.unwrapped()
    if _all(graph.get("adjacency"), list) and _all(graph.get("nodes"), Object):
        return graph | {"links": _adjacency_links(graph, listing)}
    if isinstance(graph.get("links", graph.get("edges")), list):
        return graph
    if "id" in graph and isinstance(graph.get("children"), list):
        return _from_tree(value)
    if "schema" in graph and isinstance(graph.get("data"), list):  # pandas' orient="table"
        return {"links": graph["data"]}
    if _all(graph.get("columns"), str) and _all(graph.get("data"), list):  # orient="split"
        rows = [
            Object(zip(graph["columns"], row, strict=False), value.line) for row in graph["data"]
        ]
        if graph.get("index") == graph["columns"] and len(rows) == len(graph["index"]):
            return _from_mapping(dict(zip(graph["index"], rows, strict=True))) | {"directed": True}
        return {"links": rows}
    return _from_mapping(value) or _from_frame(value) or graph


def _all(items: Any, kind: type | tuple[type, ...]) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(x, kind) for x in items)


def _is_tie(value: Any) -> bool | None:
    """Take a cell of a matrix as a table's, and NetworkX's data of an edge as an edge."""
    return is_tie("" if value is None else str(value)) if not isinstance(value, Object) else True


def _adjacency_links(graph: Graph, listing: Listing) -> list[Object]:
    """Read `networkx.adjacency_data`: a list of neighbours for each node."""
    if len(graph["nodes"]) != len(graph["adjacency"]):
        raise listing.error(None, "adjacency needs one list for each of the nodes")
    links = []
    for node, neighbours in zip(graph["nodes"], graph["adjacency"], strict=True):
        for other in neighbours:
            fields = other if isinstance(other, Object) else {"id": other}
            ends = {"source": node.get("id"), "target": fields.get("id")}
            links.append(Object((fields | ends).items(), node.line))
    return links


def _from_tree(root: Object) -> Graph:
    """Read `networkx.tree_data`: each node holds her children."""
    nodes, links = [root], []
    for node in nodes:
        children = node.pop("children", [])
        for child in children if isinstance(children, list) else [children]:
            child = child if isinstance(child, Object) else Object([("id", child)], node.line)
            nodes.append(child)
            links.append([node.get("id"), child.get("id")])
    return {"nodes": nodes, "links": links, "directed": True}


def _from_mapping(mapping: Mapping[str, Any]) -> Graph:
    """Read each node's neighbours: in a list, or as the keys of edge data or of a matrix's row."""
    if "0" in mapping and len(mapping) < 4 and _has_loops(mapping):
        return {}  # as pandas writes two or three edges without headings
    links = []
    for node, neighbours in mapping.items():
        if isinstance(neighbours, Object):
            values: dict[str, Any] = neighbours
        elif neighbours == [] or _all(neighbours, str):
            values = dict.fromkeys(neighbours, True)
            if len(values) < len(neighbours):
                return {}  # a column of a matrix
        else:
            return {}
        ties = {other: _is_tie(value) for other, value in values.items()}
        if None in ties.values() or not ties.keys() <= mapping.keys():
            return {}
        links += [[node, str(other), values[other]] for other, tie in ties.items() if tie]
    return {"nodes": list(mapping), "links": links} if links else {}


def _has_loops(mapping: Mapping[str, Any]) -> bool:
    """Tell whether a matrix has anything on its diagonal."""
    diagonal = (row.get(node) for node, row in mapping.items() if isinstance(row, Object))
    return any(isinstance(cell, str) and is_tie(cell) is not False for cell in diagonal)


def _from_frame(frame: Object) -> Graph:
    """Read a table of edges that pandas wrote by columns or by rows."""
    parts = list(frame.values())
    if not guess_ends(list(frame)):
        return {"links": parts} if _all(parts, Object) and guess_ends(list(parts[0])) else {}
    if _all(parts, Object) and all(list(part) == list(parts[0]) for part in parts):
        parts = [list(part.values()) for part in parts]
    if not _all(parts, list) or len(set(map(len, parts))) > 1:
        return {}
    rows = zip(*parts, strict=True)
    return {"links": [Object(zip(frame, row, strict=True), frame.line) for row in rows]}


def _from_rows(rows: list[Any], listing: Listing) -> Graph:
    """Read a list of links, or a matrix as `tolist` or pandas' orient="records" gives one."""
    if _all(rows, Object) and len(rows[0]) == len(rows):
        mapping = dict(zip(rows[0], rows, strict=True))
        if not _has_loops(mapping) and (len(rows) > 3 or not guess_ends(list(mapping))):
            return _from_mapping(mapping) or {"links": rows}
    if not _all(rows, list) or not all(isinstance(x, Number | bool) for row in rows for x in row):
        return {"links": rows}
    n, lengths = len(rows), set(map(len, rows))
    binary = all(is_binary(str(cell)) for row in rows for cell in row)
    matrix = lengths == {n} and (binary or not any(_is_tie(rows[i][i]) for i in range(n)))
    if matrix and n > 3:
        ties = ((i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if _is_tie(x))
        links = [[str(i + 1), str(j + 1), rows[i][j]] for i, j in ties]
        return {"nodes": [str(i + 1) for i in range(n)], "links": links, "directed": True}
    if max(lengths) > 2 and (matrix or binary or len(lengths) > 1 or max(lengths) > 4):
        problem = "these lists may be edges, neighbours or a matrix; save them as CSV"
        raise listing.error(1, problem)
    return {"links": rows}
