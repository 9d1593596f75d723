"""graph6 and sparse6, which NetworkX decodes: a graph on 0 … n − 1 in one line of ASCII."""

import re
from itertools import islice

from ..document import Document, Fit
from ..limits import MAX_GRAPH6_NODES, SAMPLE_SIZE
from ..listing import Listing
from ..sheets import library_errors

_SUFFIXES = (".g6", ".s6", ".graph6", ".sparse6")
_LINE = re.compile(
    r"(>>(?:graph|sparse)6<<)?(:?)(?:([?-}])|~([?-}][?-~]{2})|~~([?-~]{6}))([?-~]*+)"
)


def fits(document: Document) -> Fit:
    """Without a header or the extension, the length of the line must be the one that n implies."""
    if document.head.startswith((">>graph6<<", ">>sparse6<<")):
        return Fit.CERTAIN
    lines = [_LINE.fullmatch(text) for _, text in islice(document.lines(), SAMPLE_SIZE)]
    if not lines or not all(lines):
        return Fit.NO
    sized = all(x[2] or len(x[6]) == (_size(x) * (_size(x) - 1) + 11) // 12 for x in lines if x)
    return Fit.CERTAIN if sized or document.suffix in _SUFFIXES else Fit.NO


def read(document: Document, listing: Listing) -> None:
    import networkx as nx

    lines = list(islice(document.lines(), 2))
    if len(lines) > 1:
        raise listing.error(lines[1][0], "a second graph begins here; keep one line in the file")
    line, text = lines[0] if lines else (1, "")
    if not (parts := _LINE.fullmatch(text)):
        raise listing.error(line, "the line is neither graph6 nor sparse6")
    if _size(parts) > MAX_GRAPH6_NODES:
        raise listing.error(line, f"the file has more nodes than the limit of {MAX_GRAPH6_NODES:,}")
    with library_errors(listing.source, "sparse6" if parts[2] else "graph6"):
        graph = (nx.from_sparse6_bytes if parts[2] else nx.from_graph6_bytes)(text.encode())
    listing.declare_numbered(len(graph), line, first=0)
    for source, target in graph.edges():
        listing.connect(str(source), str(target), line, directed=False)


def _size(parts: re.Match[str]) -> int:
    digits = parts[3] or parts[4] or parts[5]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
