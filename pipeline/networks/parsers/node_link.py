"""Node-link JSON, as d3, NetworkX, graphology, vis.js and Cytoscape.js write it."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...common.text import quoted
from ..attributes import DRAWN, WEIGHT
from ..document import Document, Fit
from ..limits import MAX_NESTING
from ..listing import Listing, field
from .json_shapes import Number, Object, as_node_link

_STRUCTURE = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[\[\]{}\n]')
_START = re.compile(r'(\s*+//.*+)*+\s*+(\{\s*+(["}]|$)|\[\s*+([\[{\]]|$))')
_ENDS = (("source", "from"), ("target", "to"))


def fits_json(document: Document) -> Fit:
    return Fit.CERTAIN if _START.match(document.head) else Fit.NO


def read_node_link(document: Document, listing: Listing) -> None:
    """Read `nodes`, and `links` or `edges` that give their ends by id or by position."""
    value = _parse(document.text, listing)
    graph, line = as_node_link(value, listing), getattr(value, "line", 1)
    links = graph.get("links", graph.get("edges"))
    if not isinstance(links, list):
        raise listing.error(line, "node-link JSON needs a list named links or edges")
    nodes = list(_nodes(graph, line, listing))
    ids = [_read_node(*entry, line, listing) for entry in nodes]
    # For Cytoscape, NetworkX gives a tuple a text as its id, and names it by its value in a link.
    tuples = {
        _text(key): node_id
        for node_id, (_, node) in zip(ids, nodes, strict=True)
        if isinstance(node, Object) and isinstance(key := node.unwrapped().get("value"), list)
    }
    edges = [_link(link, line, listing) for link in links]
    by_position = _ends_are_positions(edges, ids, listing)
    for link_line, fields in edges:
        ends = (fields["source"], fields["target"])
        source, target = (ids[int(end)] if by_position else _text(end) for end in ends)
        source, target = (x if x in listing.nodes else tuples.get(x, x) for x in (source, target))
        owner = fields.get("owner")
        owner = (
            ids[int(owner)]
            if by_position and owner in ends and isinstance(owner, str)
            else _text(owner)
        )
        directed = fields.get("directed", graph.get("directed")) is True
        listing.connect(source, target, link_line, directed, _texts(fields) | {"owner": owner})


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
        token = match[0]
        if token == "\n":
            line += 1
        elif token in "[{":
            opened.append(line)
            if len(opened) > MAX_NESTING:
                raise listing.error(line, f"the JSON nests deeper than the limit of {MAX_NESTING}")
        elif token in "]}" and opened:
            first_line = opened.pop()
            if token == "}":
                lines.append(first_line)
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
    return {key: _text(value) for key, value in fields.items() if not isinstance(value, Object)}


def _node_id(node: Object) -> str:
    return field(_attributes(node), ["id", "key"])


def _nodes(graph: dict[str, Any], line: int, listing: Listing) -> Iterator[tuple[str, Any]]:
    """Yield each node with the id that it has if it names none: its key, name or position."""
    nodes = graph.get("nodes", [])
    if isinstance(nodes, dict):
        yield from nodes.items()
    elif isinstance(nodes, list):
        names = [field(_attributes(x), ["name"]) if isinstance(x, Object) else "" for x in nodes]
        distinct = all(names) and len(set(names)) == len(names)
        yield from zip(names if distinct else map(str, range(len(nodes))), nodes, strict=True)
    else:
        raise listing.error(line, "nodes must be a list")


def _read_node(default_id: str, node: Any, line: int, listing: Listing) -> str:
    if isinstance(node, Object):
        node_id = _node_id(node) or default_id
        listing.describe(listing.declare(node_id, node.line), node.line, _attributes(node))
    else:
        node_id = _text(node)
        listing.declare(node_id, line)
    return node_id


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
