"""JSON, as d3, NetworkX, pandas, graphology, vis.js and Cytoscape.js write a network in it."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...common.text import quoted
from ..attributes import DRAWN, WEIGHT
from ..cells import is_binary, is_tie
from ..document import Document, Fit
from ..headings import paired_columns
from ..limits import EDGE_WIDTH, FEW, MAX_NESTING
from ..listing import Listing

_STRUCTURE = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[\[\]{}\n]')
_START = re.compile(r'(\s*+//.*+)*+\s*+(\{\s*+(["}]|$)|\[\s*+([\[{\]]|$))')
_WRAPPERS = ("graph", "elements", "data", "attributes", "metadata")
_KNOWN = (*_WRAPPERS, "position", "source", "target", "from", "to")
_ENDS = (("source", "from"), ("target", "to"))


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


def fits(document: Document) -> Fit:
    return Fit.CERTAIN if _START.match(document.head) else Fit.NO


def read(document: Document, listing: Listing) -> None:
    """Read `nodes`, and `links` or `edges` that give their ends by id or by position."""
    value = _parse(document.text, listing)
    graph, line = _as_node_link(value, listing), getattr(value, "line", 1)
    links = graph.get("links", graph.get("edges"))
    if not isinstance(links, list):
        raise listing.error(line, "node-link JSON needs a list named links or edges")
    nodes = _nodes(graph, line, listing)
    ids = [node_id for node_id, _ in nodes]
    for node_id, node in nodes:
        attributes = _attributes(node) if isinstance(node, Object) else {}
        listing.declare(node_id, getattr(node, "line", line), attributes)
    # For Cytoscape, NetworkX gives a tuple a text as its id, and names it by its value in a link.
    tuples = {
        _text(key): node_id
        for node_id, node in nodes
        if isinstance(node, Object) and isinstance(key := node.unwrapped().get("value"), list)
    }
    edges = [_link(link, line, listing) for link in links]
    by_position = _ends_are_positions(edges, ids, listing)
    for link_line, fields in edges:
        ends = (fields["source"], fields["target"])
        source, target = (ids[int(end)] if by_position else _text(end) for end in ends)
        source, target = (x if x in listing.nodes else tuples.get(x, x) for x in (source, target))
        if by_position and isinstance(owner := fields.get("owner"), str) and owner in ends:
            fields["owner"] = ids[int(owner)]
        directed = fields.get("directed", graph.get("directed")) is True
        texts = _texts(fields) | {"owner": _text(fields.get("owner"))}
        listing.connect(source, target, link_line, directed, texts)


def _parse(text: str, listing: Listing) -> Any:
    lines = iter(_object_lines(text, listing))
    try:
        return json.loads(
            text,
            object_pairs_hook=lambda pairs: Object(pairs, next(lines, 1)),
            parse_int=Number,
            parse_float=Number,
            parse_constant=str,
        )
    except json.JSONDecodeError as error:
        problem = f"the JSON is broken or incomplete: {error.msg}"
        raise listing.error(error.lineno, problem) from None


def _object_lines(text: str, listing: Listing) -> list[int]:
    """Check the nesting, and return each object's first line in the order in which they close."""
    line, opened, lines = 1, [], []
    for match in _STRUCTURE.finditer(text):
        if (token := match[0]) == "\n":
            line += 1
        elif token in "[{":
            opened.append(line)
            if len(opened) > MAX_NESTING:
                raise listing.error(line, f"the JSON nests deeper than the limit of {MAX_NESTING}")
        elif token in "]}" and opened:
            lines += [opened.pop()] * (token == "}")
    return lines


def _text(value: Any) -> str:
    if isinstance(value, list):  # NetworkX writes a node that is a tuple as a list
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, Object):  # d3 replaces the ends of a link by the nodes themselves
        return _node_id(value) or _text(value.get("index"))
    return "" if value is None else str(value).strip()


def _attributes(node: Object) -> dict[str, str]:
    fields = node.unwrapped()
    if isinstance(place := fields.get("position"), Object):  # Cytoscape's
        fields[DRAWN] = f"{place.get('x')} {place.get('y')}"
    return _texts(fields)


def _texts(fields: dict[str, Any]) -> dict[str, str]:
    """Return the plain fields. Any other stays as `key.*`, so that the summary names it."""
    plain = {key: _text(value) for key, value in fields.items() if not isinstance(value, Object)}
    return plain | {f"{key}.*": "an object" for key in fields if key not in (*plain, *_KNOWN)}


def _node_id(node: Object) -> str:
    fields = _texts(node.unwrapped())
    return fields.get("id") or fields.get("key", "")


def _nodes(graph: dict[str, Any], line: int, listing: Listing) -> list[tuple[str, Any]]:
    """Return each node with her id. If she names none, it is her key, name or position."""
    nodes = graph.get("nodes", [])
    if isinstance(nodes, list):
        names = [_attributes(x).get("name", "") if isinstance(x, Object) else "" for x in nodes]
        distinct = all(names) and len(set(names)) == len(names)
        nodes = dict(zip(names if distinct else map(str, range(len(nodes))), nodes, strict=True))
    if not isinstance(nodes, dict):
        raise listing.error(line, "nodes must be a list")
    return [(_node_id(x) or k if isinstance(x, Object) else _text(x), x) for k, x in nodes.items()]


def _link(link: Any, line: int, listing: Listing) -> tuple[int, dict[str, Any]]:
    if isinstance(link, list) and len(link) > 1:
        data = link[-1] if len(link) > 2 else None  # NetworkX's edge data, or a weight
        fields = data.unwrapped() if isinstance(data, Object) else {WEIGHT: data}
        return line, {**fields, "source": link[0], "target": link[1]}
    if not isinstance(link, Object):
        raise listing.error(line, f"{quoted(_text(link))} is not a link with source and target")
    fields = link.unwrapped()
    for key, synonym in _ENDS:
        end = fields.get(key, fields.get(synonym))
        if isinstance(end, Object) and not _node_id(end):
            end = end.get("index", end.get("name"))
        fields[key] = end
    return link.line, fields


def _ends_are_positions(
    edges: list[tuple[int, dict[str, Any]]], ids: list[str], listing: Listing
) -> bool:
    """Tell whether links count their way into the list of nodes, as in d3 before version 4."""
    ends = [fields[key] for _, fields in edges for key, _ in _ENDS]
    keys = listing.attributes.values
    has_ids = "id" in keys or "key" in keys or not keys
    if not ends or (has_ids and all(_text(end) in listing.nodes for end in ends)):
        return False
    positions = set(map(str, range(len(ids))))
    if not all(isinstance(end, Number) and end in positions for end in ends):
        return False
    listing.notes.append("took the ends of the links as positions in the list of nodes")
    return True


def _as_node_link(value: Any, listing: Listing) -> dict[str, Any]:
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
        rows = [Object(zip(graph["columns"], x, strict=False), value.line) for x in graph["data"]]
        if graph.get("index") == graph["columns"] and len(rows) == len(graph["index"]):
            return _from_mapping(dict(zip(graph["index"], rows, strict=True))) | {"directed": True}
        return {"links": rows}
    return _from_mapping(value) or _from_frame(value) or graph


def _all(items: Any, kind: type | tuple[type, ...]) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(x, kind) for x in items)


def _is_tie(value: Any) -> bool | None:
    """Take a cell of a matrix as a table's, and NetworkX's data of an edge as an edge."""
    return is_tie("" if value is None else str(value)) if not isinstance(value, Object) else True


def _adjacency_links(graph: dict[str, Any], listing: Listing) -> list[Object]:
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


def _from_tree(root: Object) -> dict[str, Any]:
    """Read `networkx.tree_data`: each node holds her children."""
    nodes, links = [root], []
    for node in nodes:
        children = node.pop("children", [])
        for child in children if isinstance(children, list) else [children]:
            child = child if isinstance(child, Object) else Object([("id", child)], node.line)
            nodes.append(child)
            links.append([node.get("id"), child.get("id")])
    return {"nodes": nodes, "links": links, "directed": True}


def _from_mapping(mapping: Mapping[str, Any]) -> dict[str, Any]:
    """Read each node's neighbours: in a list, or as the keys of edge data or of a matrix's row."""
    if "0" in mapping and len(mapping) <= EDGE_WIDTH and _has_loops(mapping):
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


def _from_frame(frame: Object) -> dict[str, Any]:
    """Read a table of edges that pandas wrote by columns or by rows."""
    parts = list(frame.values())
    if not paired_columns(list(frame)):
        return {"links": parts} if _all(parts, Object) and paired_columns(list(parts[0])) else {}
    if _all(parts, Object) and all(list(part) == list(parts[0]) for part in parts):
        parts = [list(part.values()) for part in parts]
    if not _all(parts, list) or len(set(map(len, parts))) > 1:
        return {}
    rows = zip(*parts, strict=True)
    return {"links": [Object(zip(frame, row, strict=True), frame.line) for row in rows]}


def _from_rows(rows: list[Any], listing: Listing) -> dict[str, Any]:
    """Read a list of links, or a matrix as `tolist` or pandas' orient="records" gives one."""
    if _all(rows, Object) and len(rows[0]) == len(rows):
        mapping = dict(zip(rows[0], rows, strict=True))
        if not _has_loops(mapping) and (len(rows) > FEW or not paired_columns(list(mapping))):
            return _from_mapping(mapping) or {"links": rows}
    if not _all(rows, list) or not all(isinstance(x, Number | bool) for row in rows for x in row):
        return {"links": rows}
    n, lengths = len(rows), set(map(len, rows))
    binary = all(is_binary(str(cell)) for row in rows for cell in row)
    matrix = lengths == {n} and (binary or not any(_is_tie(rows[i][i]) for i in range(n)))
    if matrix and n > EDGE_WIDTH:
        ties = ((i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if _is_tie(x))
        links = [[str(i + 1), str(j + 1), rows[i][j]] for i, j in ties]
        return {"nodes": [str(i + 1) for i in range(n)], "links": links, "directed": True}
    if max(lengths) > 2 and (matrix or binary or len(lengths) > 1 or max(lengths) > EDGE_WIDTH + 1):
        problem = "these lists may be edges, neighbours or a matrix; save them as CSV"
        raise listing.error(1, problem)
    return {"links": rows}
