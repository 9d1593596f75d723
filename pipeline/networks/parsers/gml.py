"""GML, as the Topology Zoo, Newman, igraph, yEd and Cytoscape write it."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...common.text import quoted
from ..attributes import DRAWN
from ..document import Document, Fit
from ..limits import MAX_NESTING
from ..listing import Listing

# A string may span lines. It ends at a quote that white space or a bracket follows, since some
# writers leave the quotes inside a label as they are.
_TOKEN = re.compile(r'#.*|"(?s:.*?)"(?=[\s\]]|\Z)|[\[\]]|"|[^\s\[\]"]+')
_GRAPH = re.compile(r'(^|" )[ \t]*+graph\s*+\[(\s|\w++\s)', re.IGNORECASE | re.MULTILINE)
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")


class _Block(NamedTuple):
    """A list `key [ ... ]` with its plain values."""

    key: str
    line: int
    values: dict[str, str]


def fits(document: Document) -> Fit:
    return Fit.CERTAIN if _GRAPH.search(document.head) else Fit.NO


def read(document: Document, listing: Listing) -> None:
    graphs, groups = 0, []
    unflagged = []  # edges that follow the graph's flag `directed`, which may come after them
    for path, block in _blocks(document.text, listing):
        if path == ["graph"] and block.key == "node":
            node_id = next(filter(None, map(block.values.get, ("id", "label", "name"))), "")
            if block.values.get("isgroup", "0") in ("1", "true"):
                groups.append((node_id, block.line, block.values))
            else:
                listing.declare(node_id, block.line, block.values)
        elif path == ["graph"] and block.key == "edge":
            source, target = (block.values.get(key, "") for key in ("source", "target"))
            if "directed" not in block.values:
                unflagged.append(len(listing.directed))
            listing.connect(source, target, block.line, _is_directed(block), block.values)
        elif not path and block.key == "graph":
            if (graphs := graphs + 1) > 1:
                raise listing.error(block.line, "a second graph begins here; keep one in the file")
            for edge in unflagged:
                listing.directed[edge] = _is_directed(block)
    if not graphs:
        raise listing.error(None, "a GML file needs a list `graph [ ... ]`")
    listing.declare_groups(groups)


def _is_directed(block: _Block) -> bool:
    return block.values.get("directed", "0").lower() in ("1", "true")


def _blocks(text: str, listing: Listing) -> Iterator[tuple[list[str], _Block]]:
    """Yield each list as it closes, with the keys of the lists around it."""
    stack, key, line, counted_to = [_Block("", 1, {})], None, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line_breaks = text.count("\n", counted_to, match.start())
        line, counted_to = line + line_breaks, match.start()
        if token[0] == "#":
            continue
        if token == '"':
            raise listing.error(line, "a quote is not closed")
        if key is None and token == "]" and len(stack) > 1:
            block = stack.pop()
            if block.key == DRAWN and "x" in block.values:
                stack[-1].values[DRAWN] = f"{block.values['x']} {block.values.get('y', '')}"
            else:  # so that the summary names it as ignored
                stack[-1].values[f"{block.key}.*"] = "a list"
            yield [outer.key for outer in stack[1:]], block
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token.lower()
        elif key is None and token not in "[]" and not line_breaks:
            continue  # the value of a key with a space in it, as in `Modularity Class 3`
        elif key is None or token == "]":
            expected = "a key" if key is None else f"a value for {quoted(key)}"
            raise listing.error(line, f"expected {expected}, but found {quoted(token)}")
        elif token == "[":
            if len(stack) > MAX_NESTING:
                raise listing.error(line, f"lists nest deeper than the limit of {MAX_NESTING}")
            stack.append(_Block(key, line, {}))
            key = None
        else:
            if token[0] == '"':
                token = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]).strip()
            stack[-1].values[key] = token
            key = None
    if len(stack) > 1:
        problem = f"the list {quoted(stack[-1].key)} is not closed; the file may be incomplete"
        raise listing.error(stack[-1].line, problem)
