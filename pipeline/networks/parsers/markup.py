"""GraphML and GEXF, streamed through expat. No entity is expanded and nothing is fetched."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from xml.parsers import expat

from ...common.text import quoted
from ..attributes import DRAWN
from ..document import Document, Fit
from ..limits import MAX_NESTING
from ..listing import Listing

XML = re.compile(r"<([?!]|([\w.-]+:)?(graphml|gexf|html)\b)", re.IGNORECASE)

_ROOT = re.compile(r"<(?:[\w.-]+:)?(graphml|gexf)\b")
_CHUNK = 2**20
# These are handed to the reader as they close, and not kept in their parents.
_RECORDS = ("graph", "node", "edge", "hyperedge", "key", "attribute")


@dataclass(slots=True)
class _Element:
    tag: str  # without its namespace, which differs between versions and writers
    attributes: dict[str, str]
    line: int
    parent: "_Element | None"
    children: list["_Element"]
    text: list[str]

    def __getitem__(self, name: str) -> str:
        return self.attributes.get(name, "").strip()

    def descendants(self, tag: str) -> Iterator["_Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)

    def inherited(self, name: str) -> str:
        """Return an attribute of the nearest element around this one that has it."""
        return self[name] or (self.parent.inherited(name) if self.parent else "")


@dataclass
class _Schema:
    """The attributes that a file declares for its nodes, or for its edges."""

    titles: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)

    def declare(self, element: _Element, title: str) -> None:
        self.titles[element["id"]] = title or element["id"]
        for default in element.descendants("default"):
            self.defaults[title or element["id"]] = "".join(default.text)

    def named(self, values: dict[str, str]) -> dict[str, str]:
        return self.defaults | {self.titles.get(key, key): text for key, text in values.items()}


def fits_root(tag: str, document: Document) -> Fit:
    root = XML.match(document.head) and _ROOT.search(document.head)
    return Fit.CERTAIN if root and root[1] == tag else Fit.NO


def read_graphml(document: Document, listing: Listing) -> None:
    """Read nested graphs as one. yEd's labels are names, and its groups are no players."""
    schemas: dict[str, _Schema] = defaultdict(_Schema)
    groups = []
    for element in _records(document.text, "graphml", listing):
        if element.tag == "key":
            for kind in ("node", "edge"):
                if element["for"] in (kind, "all", ""):
                    schemas[kind].declare(element, element["attr.name"])
            continue
        data = {x["key"]: "".join(x.text) for x in element.children if x.tag == "data"}
        values = schemas[element.tag].named(data)
        if element.tag == "node":
            drawn = ("".join(label.text).strip() for label in element.descendants("NodeLabel"))
            if label := next(filter(None, drawn), None):
                values.setdefault("label", label)
            for box in element.descendants("Geometry"):  # its corner, and its size
                values[DRAWN] = _centre(box)
            node = element["id"], element.line, values
            if element["yfiles.foldertype"]:
                groups.append(node)
            else:
                listing.declare(*node)
        else:
            kind = element["directed"].lower() or element.inherited("edgedefault")
            directed = kind in ("true", "1", "directed")
            listing.connect(element["source"], element["target"], element.line, directed, values)
    listing.declare_groups(groups)


def read_gexf(document: Document, listing: Listing) -> None:
    """Read any version. A dynamic graph gives every node and edge that it ever has."""
    schemas: dict[str, _Schema] = defaultdict(_Schema)
    for element in _records(document.text, "gexf", listing):
        if element.tag == "attribute":
            schemas[element.inherited("class")].declare(element, element["title"])
            continue
        data = {x["for"] or x["id"]: x["value"] for x in element.descendants("attvalue")}
        own = {key: element[key] for key in ("weight", "label", "start", "end") if element[key]}
        values = own | schemas[element.tag].named(data)
        if element.tag == "node":
            values["label"] = element["label"] or values.get("label", "")
            for place in element.descendants("position"):
                values.setdefault("pos", f"{place['x']} {place['y']}")
            listing.declare(element["id"], element.line, values)
        elif element.tag == "edge":
            kind = element["type"] or element.inherited("defaultedgetype")
            directed = kind.lower() == "directed"
            listing.connect(element["source"], element["target"], element.line, directed, values)


def _centre(box: _Element) -> str:
    try:
        x, y, width, height = (float(box[key] or 0) for key in ("x", "y", "width", "height"))
    except ValueError:  # a node without a place is drawn among her neighbours
        return ""
    return f"{x + width / 2} {y + height / 2}"


def _records(text: str, root: str, listing: Listing) -> Iterator[_Element]:
    """Yield the nodes, edges and declarations of a file that holds one plain graph."""
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    body = text.lstrip()  # expat allows nothing before the declaration
    blank_lines = text.count("\n", 0, len(text) - len(body))
    stack: list[_Element] = []
    closed: list[_Element] = []
    graphs = count()

    def line() -> int:
        return parser.CurrentLineNumber + blank_lines

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not stack and tag != root:
            raise listing.error(line(), f"expected the element <{root}>, but found <{name}>")
        if len(stack) == MAX_NESTING:
            raise listing.error(line(), f"elements nest deeper than the limit of {MAX_NESTING}")
        stack.append(_Element(tag, attributes, line(), stack[-1] if stack else None, [], []))

    def end(name: str) -> None:
        element = stack.pop()
        if element.tag not in _RECORDS or any(outer.tag == "data" for outer in stack):
            (stack[-1].children if stack else []).append(element)
        elif element.tag == "hyperedge":
            raise listing.error(element.line, "a hyperedge cannot be an edge between two players")
        elif element.tag != "graph":
            closed.append(element)
        elif len(stack) == 1 and next(graphs):
            raise listing.error(element.line, "a second graph begins; keep one in the file")

    def characters(data: str) -> None:
        if stack[-1].text or not data.isspace():
            stack[-1].text.append(data)

    def refuse_entity(name: str, *details: object) -> None:
        problem = f"XML entities such as {quoted(name)} are not expanded; write their text out"
        raise listing.error(line(), problem)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        for position in range(0, len(body), _CHUNK):
            parser.Parse(body[position : position + _CHUNK], position + _CHUNK >= len(body))
            yield from closed
            closed.clear()
    except expat.ExpatError as error:
        problem = f"the XML is broken or incomplete: {expat.ErrorString(error.code)}"
        raise listing.error(error.lineno + blank_lines, problem) from None
