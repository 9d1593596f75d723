"""Matrix Market files, also as Network Repository has them."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...common.text import counted, quoted
from ..attributes import WEIGHT
from ..cells import is_count
from ..document import Document, Fit
from ..listing import SIDES, Listing
from ..rows import Row, Table
from ..tables.matrices import marks_edge

# Network Repository writes the banner with one percent sign.
_BANNER = re.compile(r"^[ \t]*+%++[ \t]*+MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_SIZES = re.compile(r"(\d{1,18})[\s,]+(\d{1,18})[\s,]+(\d{1,18})")
_NO_SIZE = "the size of the matrix is missing"
_AS_EDGES = "format=edgelist header=true if the entries are right and complete"

_Entry = tuple[int, int, int, list[str]]  # the line, the row, the column and any value


def fits(document: Document) -> Fit:
    return Fit.CERTAIN if _BANNER.search(document.head) or _counts_entries(document) else Fit.NO


def _counts_entries(document: Document) -> bool:
    """Recognise a file that lacks only its banner, by a first row that counts the rows below it."""
    lines = (line for _, line in document.lines() if line[0] != "%")
    sizes = _SIZES.fullmatch(next(lines, ""))
    second = next(lines, "")
    if not sizes or not (sizes[1] == sizes[2] or len(second.split()) == 2):
        return False
    rows, columns, entries = map(int, sizes.groups())
    found = (re.match(r"(\d{1,18})[\s,]+(\d{1,18})", line) for line in chain([second], lines))
    inside = (x and 0 < int(x[1]) <= rows and 0 < int(x[2]) <= columns for x in found)
    return len(rest := [*islice(inside, entries + 1)]) == entries and all(rest)


def read(document: Document, listing: Listing) -> None:
    """Read each stored entry as an edge. The rows and columns of an oblong matrix are two sides."""
    banner = _BANNER.search(document.text)
    kind = banner[1].lower() if banner else ""
    table = Table(document.text, listing.source, listing.options.delimiter)
    rows: Iterator[Row] = iter(table)
    if not table.sample:
        raise listing.error(None, _NO_SIZE)
    if "array" in kind or len(table.sample[0].cells) != 2:
        size_line, sizes = next(rows)
    else:
        size_line, sizes = _commented_sizes(table, listing)
    if len(sizes) != (2 if "array" in kind else 3) or not all(map(is_count, sizes)):
        problem = f"expected the size of the matrix, but found {quoted(' '.join(sizes))}"
        raise listing.error(size_line, problem)

    height, width = int(sizes[0]), int(sizes[1])
    bipartite = height != width if listing.options.bipartite is None else listing.options.bipartite
    left, right = SIDES if bipartite else ("", "")
    listing.check_node_count(height + width if bipartite else max(height, width), size_line)
    if "array" in kind:
        entries = _array_entries(rows, height, width, kind, listing)
    else:
        entries = _coordinate_entries(rows, Row(size_line, sizes), listing)
    directed = "general" in kind and not bipartite
    for line, i, j, values in entries:
        fields = {WEIGHT: " ".join(values)} if values else None
        listing.connect(f"{left}{i}", f"{right}{j}", line, directed, fields)
    # The nodes come last, so that a broken file is refused before millions of them are made.
    for side, count in {left: height, right: width if bipartite else max(height, width)}.items():
        listing.declare_numbered(count, size_line, side)


def _commented_sizes(table: Table, listing: Listing) -> Row:
    """Find the sizes where some files of Network Repository have them: in a comment."""
    for line, comment in table.preamble():
        if sizes := _SIZES.fullmatch(comment):
            first, second, third = sizes.groups()
            entries_first = first != second and second == third  # as KONECT orders them
            return Row(line, [second, third, first] if entries_first else [first, second, third])
    raise listing.error(table.sample[0].line, _NO_SIZE, "format=edgelist")


def _coordinate_entries(rows: Iterable[Row], sizes: Row, listing: Listing) -> Iterator[_Entry]:
    height, width, promised = map(int, sizes.cells)
    count = zeros = 0
    for line, cells in rows:
        indices = [int(cell) for cell in cells[:2] if is_count(cell)]
        if len(indices) != 2 or not (0 < indices[0] <= height and 0 < indices[1] <= width):
            problem = f"{quoted(' '.join(cells))} is no entry of a {height} by {width} matrix"
            raise listing.error(line, f"{problem}, counted from 1", _AS_EDGES)
        count += 1
        zeros += len(cells) == 3 and not cells[2].strip("-+.0e")
        yield line, indices[0], indices[1], cells[2:]
    if count != promised:
        problem = f"this promises {promised:,} entries, but {count:,} follow"
        raise listing.error(sizes.line, problem, _AS_EDGES)
    if zeros:
        listing.notes.append(f"kept {counted(zeros, 'edge')} of weight 0")


def _array_entries(
    rows: Iterator[Row], height: int, width: int, kind: str, listing: Listing
) -> Iterator[_Entry]:
    """Read values column by column. A symmetric matrix gives only its lower triangle."""
    for j in range(1, width + 1):
        top = 1 if "general" in kind else j + ("skew" in kind)
        for i in range(top, height + 1):
            if (row := next(rows, None)) is None:
                raise listing.error(None, f"the matrix ends before row {i} of column {j}")
            if any(marks_edge(cell, row.line, listing) for cell in row.cells):
                yield row.line, i, j, row.cells
    if extra := next(rows, None):
        raise listing.error(extra.line, "the matrix has more values than its size allows")
