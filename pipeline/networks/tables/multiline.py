"""NetworkX's multiline adjacency list: a node and her degree, and then each neighbour."""

import re
from collections.abc import Iterator

from ...common.text import quoted
from ..document import Document, Fit
from ..listing import Listing
from ..rows import EDGE_DATA, edge_data
from ..text import numbered_lines
from .neighbours import below_networkx_comments

_DEGREE = re.compile(r"(.+)[\s,;|](\d{1,9})")


def fits_multiline(document: Document) -> Fit:
    """Look for a neighbour with her edge's data below the first degree that is not 0."""
    lines = (text for _, text in _multiline_rows(document))
    for text in lines:
        head = _DEGREE.fullmatch(text)
        if not head:
            return Fit.NO
        if int(head[2]):
            data = EDGE_DATA.search(neighbour := next(lines, ""))
            edge = data and len(text.split()) <= len(neighbour[: data.start()].split())
            by_networkx = below_networkx_comments(document) is not document.text
            return Fit.CERTAIN if data and (by_networkx or not edge) else Fit.NO
    return Fit.NO if below_networkx_comments(document) is document.text else Fit.CERTAIN


def read_multiline(document: Document, listing: Listing) -> None:
    """Names may hold spaces, since each line has only one."""
    lines = _multiline_rows(document)
    for line, text in lines:
        head = _DEGREE.fullmatch(text)
        if not head:
            raise listing.error(line, f"expected a node and her degree, but found {quoted(text)}")
        node_id = head[1].strip()
        listing.mention(node_id, line)
        for _ in range(int(head[2])):
            number, neighbour = next(lines, (line, ""))
            if not neighbour:
                raise listing.error(line, "the file ends before the last of these neighbours")
            fields = edge_data(neighbour)
            if data := EDGE_DATA.search(neighbour):
                neighbour = neighbour[: data.start() - 1].strip()
            listing.connect(node_id, neighbour, number, False, fields)


def _multiline_rows(document: Document) -> Iterator[tuple[int, str]]:
    text = below_networkx_comments(document)
    comment = "#" if text is document.text else "# "
    lines = ((number, line.strip()) for number, line in numbered_lines(text))
    return ((number, line) for number, line in lines if line and not line.startswith(comment))
