"""METIS, as in the 10th DIMACS challenge: `n m`, and then a line of neighbours for each node."""

import re
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.common.errors import InputError
from ...common.text import quoted
from ..attributes import WEIGHT
from ..cells import is_count
from ..document import Document, Fit
from ..listing import Listing
from ..text import error_at, numbered_lines

_SUFFIXES = (".graph", ".metis")
_HEADER = re.compile(r"(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?")


class _Body(NamedTuple):
    line: int  # of the counts
    n: int
    m: int
    ends: "array[int]"  # of each listing in turn
    lines: "array[int]"  # of each listing
    weights: list[str]  # of each listing, if they have any
    nodes: list[tuple[int, dict[str, str]]]  # the line and the weights of each


def fits(document: Document) -> Fit:
    """It is certain if each edge is listed at both ends, and the counts are right."""
    if not (header := _HEADER.fullmatch(next((x for _, x in document.lines() if x[0] != "%"), ""))):
        return Fit.NO
    text, n, m = document.text, int(header[1]), int(header[2])
    known = document.suffix in _SUFFIXES
    lines = text.count("\n") - text.count("\n%") - text.startswith("%")
    if not known and not (m and text.strip().count("\n") - text.count("%") <= n <= lines + 1):
        return Fit.NO
    try:
        ends = _body(document).ends
    except InputError:
        lengths = {len(line.split()) for _, line in document.lines() if line[0] != "%"}
        return Fit.LIKELY if known and (1 in lengths or len(lengths) > 2) else Fit.NO
    if _one_sided(ends, n) is None and ends and _counts_agree(ends, m):
        return Fit.CERTAIN
    return Fit.NO if not known else Fit.LIKELY if _one_sided(ends, n) is None else Fit.POSSIBLE


def read(document: Document, listing: Listing) -> None:
    line, n, m, ends, lines, weights, nodes = _body(document)
    listing.check_node_count(n, line)
    if (arc := _one_sided(ends, n)) is not None:
        source, target = ends[2 * arc : 2 * arc + 2]
        problem = f"{source} lists {target}, but not the other way round; it may not be METIS"
        raise listing.error(lines[arc], problem)
    if not _counts_agree(ends, m):
        problem = f"this promises {m:,} edges, but the lines below have {len(ends) // 4:,}"
        raise listing.error(line, problem)
    listing.declare_numbered(n, line)
    for node, (line, cells) in enumerate(nodes, 1):
        listing.describe(listing.nodes[str(node)], line, cells)
    for arc, (source, target, line) in enumerate(zip(ends[::2], ends[1::2], lines, strict=True)):
        if source <= target:
            fields = {WEIGHT: weights[arc]} if weights else None
            listing.connect(str(source), str(target), line, False, fields)


def _body(document: Document) -> _Body:
    """Read the lines but for comments. A blank one is a node without neighbours."""
    rows = ((number, x) for number, x in numbered_lines(document.text) if not x.startswith("%"))
    line, text = next(((number, x.strip()) for number, x in rows if x.strip()), (1, ""))
    if not (header := _HEADER.fullmatch(text)):
        raise error_at(document.source, line, f"expected METIS's `n m`, but found {quoted(text)}")
    n = int(header[1])
    sizes, node_weights, edge_weights = map(int, (header[3] or "").zfill(3))
    titles = [WEIGHT, *(f"{WEIGHT}{i + 1}" for i in range(1, int(header[4] or 1)))]
    titles = ["size"] * sizes + titles[: node_weights * int(header[4] or 1)]
    body = _Body(line, n, int(header[2]), array("q"), array("i"), [], [])
    for node, (line, text) in enumerate(rows, 1):
        cells = text.split()
        if titles and node <= n:
            body.nodes.append((line, dict(zip(titles, cells, strict=False))))
        cells = cells[len(titles) :]
        body.weights.extend(cells[1::2] if edge_weights else ())
        if cells and (node > n or len(cells) % (1 + edge_weights)):
            problem = "the line lacks a weight" if node <= n else f"the file has only {n:,} nodes"
            raise error_at(document.source, line, problem)
        for cell in cells[:: 1 + edge_weights]:
            if not (is_count(cell) and 0 < int(cell) <= n):
                problem = f"{quoted(cell)} is not one of the nodes 1 to {n:,}"
                raise error_at(document.source, line, problem)
            body.ends.extend((node, int(cell)))
            body.lines.append(line)
    return body


def _one_sided(ends: Sequence[int], n: int) -> int | None:
    """Return the first listing of an edge that its other end does not list."""
    sources, targets = np.array(ends, np.int64).reshape(-1, 2).T
    lacking = np.flatnonzero(~np.isin(sources * (n + 1) + targets, targets * (n + 1) + sources))
    return int(lacking[0]) if len(lacking) else None


def _counts_agree(ends: Sequence[int], m: int) -> bool:
    """A self-loop is listed once or twice, and some files count both listings of an edge."""
    loops = int(np.count_nonzero(np.equal(ends[::2], ends[1::2])))
    listed = len(ends) // 2
    return listed - loops <= 2 * m <= listed + loops or m == listed
