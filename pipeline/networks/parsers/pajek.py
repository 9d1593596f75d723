"""Pajek's .net files, and .paj projects that hold one network."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from ...common.text import quoted
from ..attributes import DRAWN, WEIGHT
from ..cells import is_number
from ..document import Document, Fit
from ..listing import Listing
from ..rows import short_lines, words
from ..tables.matrices import marks_edge

_VERTICES = re.compile(r"^[ \t]*+\*[ \t]*+vertices\b", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(r"\s*\*\s*([A-Za-z]+)(.*)")
_VERTEX = re.compile(r'\s*(\S+)\s*(?:"(.*?)"(?!\S)|(\S*))(.*)')
_TIMES = re.compile(r"\[[\d,*-]*\]")  # when a vertex or a line is present
_PER_VERTEX = ("partition", "vector")
_SKIPPED = ("permutation", "cluster", "hierarchy", "description")


class _Section(NamedTuple):
    line: int
    keyword: str
    argument: str
    body: list[tuple[int, str]]


def fits(document: Document) -> Fit:
    return Fit.CERTAIN if _VERTICES.search(document.head) else Fit.NO


def read(document: Document, listing: Listing) -> None:
    """Read arcs as directed and edges as undirected. All relations of a network are read."""
    n = first_mode = None
    owner_of_vertices = None  # the heading of the partition or vector that *Vertices is part of
    for section in _sections(document.text, listing):
        keyword = section.keyword
        if keyword == "network":
            owner_of_vertices = None
        elif keyword in (*_PER_VERTEX, *_SKIPPED):
            owner_of_vertices = section
        elif owner_of_vertices:
            if owner_of_vertices.keyword in _PER_VERTEX and len(section.body) == n:
                key = re.sub(r"(?i)\.(clu|vec)$", "", owner_of_vertices.argument.strip('"'))
                for node, (line, text) in zip(listing.declared, section.body, strict=False):
                    listing.describe(node, line, {key: text})
        elif keyword == "vertices":
            if n is not None:
                raise listing.error(section.line, "a second network begins; keep one in the file")
            n, first_mode = _read_vertices(section, listing)
        elif n is None:
            raise listing.error(section.line, f"*{keyword} comes before *Vertices")
        elif keyword == "matrix":
            _read_matrix(section, n, first_mode, listing)
        elif keyword in ("arcs", "edges", "arcslist", "edgeslist"):
            _read_lines(section, listing)
        else:
            raise listing.error(section.line, f"Pajek's section *{keyword} is not supported")


def _sections(text: str, listing: Listing) -> Iterator[_Section]:
    section = None
    for number, line in short_lines(text, listing.source):
        if heading := _HEADING.match(line):
            if section:
                yield section
            section = _Section(number, heading[1].lower(), heading[2].strip(), [])
        elif section and line.strip() and not line.lstrip().startswith(("%", "#")):
            section.body.append((number, line))
    if section is None:
        raise listing.error(None, "a Pajek file needs a line *Vertices")
    yield section


def _vertex_id(word: str) -> str:
    return word.lstrip("0") or word


def _read_vertices(section: _Section, listing: Listing) -> tuple[int, int | None]:
    """Return the number of vertices, and of those in the first mode if there are two."""
    if not (counts := re.match(r"(\d{1,18})(?:\s+(\d{1,18}))?", section.argument)):
        raise listing.error(section.line, "*Vertices must be followed by their number")
    n = int(counts[1])
    # Pajek counts from 1, but scripts that write its format often count from 0.
    if section.body and section.body[0][1].split()[0] == "0":
        listing.declare("0", section.line)
    listing.declare_numbered(n - len(listing.declared), section.line)
    for line, text in section.body:
        vertex = _VERTEX.match(text)
        assert vertex is not None
        number, label, bare_label, rest = vertex.groups("")
        if _vertex_id(number) not in listing.nodes:
            raise listing.error(line, f"{quoted(number)} is not one of the {n:,} vertices")
        if bare_label.startswith('"'):
            raise listing.error(line, "the quote around the label is not closed")
        attributes = _parameters(words(rest), DRAWN) | {"label": label or bare_label}
        listing.describe(listing.nodes[_vertex_id(number)], line, attributes)
    return n, int(counts[2] or 0) or None


def _parameters(cells: list[str], first: str) -> dict[str, str]:
    """Read numbers, which get the key `first`, then perhaps a shape, then keys and values."""
    numbers = list(takewhile(is_number, cells))
    rest = [cell for cell in cells[len(numbers) :] if not _TIMES.fullmatch(cell)]
    rest = rest[len(rest) % 2 :]
    keys = map(str.lower, rest[::2])
    return {first: " ".join(numbers)} | dict(zip(keys, rest[1::2], strict=True))


def _read_lines(section: _Section, listing: Listing) -> None:
    directed = section.keyword.startswith("arcs")
    for line, text in section.body:
        if (cells := words(text))[0].endswith(":"):  # the number of a relation
            cells = cells[1:]
        if section.keyword.endswith("list") and cells:
            # The sign of a neighbour is that of the line to her.
            targets, fields = [cell.removeprefix("-") for cell in cells[1:]], {}
        elif len(cells) > 1:
            targets, fields = cells[1:2], _parameters(cells[2:], WEIGHT)
        else:
            raise listing.error(line, "a line needs two vertices")
        for target in targets:
            listing.connect(_vertex_id(cells[0]), _vertex_id(target), line, directed, fields)


def _read_matrix(section: _Section, n: int, first_mode: int | None, listing: Listing) -> None:
    """Read values row by row, wherever the lines break. Two modes have a row and a column each."""
    height, offset = (first_mode, first_mode) if first_mode else (n, 0)
    if (width := n - offset) < 0:
        raise listing.error(section.line, "the first mode has more vertices than the network")
    values = [(line, cell) for line, text in section.body for cell in words(text)]
    if len(values) != height * width:
        problem = f"a {height} by {width} matrix cannot have {len(values):,} values"
        raise listing.error(section.line, problem)
    for position, (line, cell) in enumerate(values):
        if marks_edge(cell, line, listing):
            i, j = divmod(position, width)
            listing.connect(str(i + 1), str(offset + j + 1), line, not first_mode, {WEIGHT: cell})
