"""The formats that are read, one entry each, and the choice between them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .document import Document, Fit
from .foreign import refuse_foreign
from .listing import Listing
from .parsers import gml, graph6, markup, matrix_market, metis, node_link, pajek, ucinet
from .tables import edge_lists, matrices, neighbours, nominations
from .tables.neighbours import fits_multiline, read_multiline


class Format(NamedTuple):
    title: str  # in messages
    fit: Callable[[Document], Fit]
    read: Callable[[Document, Listing], None]
    options: tuple[str, ...] = ()  # those that it takes, of the ones that not every format does


_TABLE = ("delimiter", "header", "columns", "comments", "nodes", "bipartite")
_OF_EDGES = (*_TABLE, "tie_column")

# These are told by their syntax. The first that is certain is the file's format.
_SIGNED = {
    "graph6": Format("graph6 or sparse6", graph6.fits, graph6.read),
    "graphml": Format("GraphML", partial(markup.fits_root, "graphml"), markup.read_graphml),
    "gexf": Format("GEXF", partial(markup.fits_root, "gexf"), markup.read_gexf),
    "json": Format("node-link JSON", node_link.fits, node_link.read),
    "mtx": Format("Matrix Market", matrix_market.fits, matrix_market.read, _TABLE),
    "pajek": Format("Pajek", pajek.fits, pajek.read),
    "gml": Format("GML", gml.fits, gml.read),
    "dl": Format("UCINET DL", ucinet.fits, ucinet.read, ("sheet",)),
    "multiline_adjlist": Format("multiline adjacency list", fits_multiline, read_multiline),
    "metis": Format("METIS", metis.fits, metis.read),
}
# These are told by the shape of their rows, once no foreign format has claimed the text.
_SHAPED = {
    "edgelist": Format("edge list", lambda _: Fit.POSSIBLE, edge_lists.read, _OF_EDGES),
    "spaced_edgelist": Format("edge list", lambda _: Fit.NO, edge_lists.read_spaced, _TABLE),
    "matrix": Format("adjacency matrix", matrices.fits, matrices.read, _TABLE),
    "adjlist": Format("adjacency list", neighbours.fits, neighbours.read, _TABLE),
    "nominations": Format("nomination list", nominations.fits, nominations.read, _TABLE),
}
READABLE = _SHAPED | _SIGNED
ALIASES = {"csv": "edgelist", "tsv": "edgelist", "net": "pajek", "sparse6": "graph6"}


def best_fitting(document: Document) -> list[str]:
    """Return the formats that fit the text best: one, unless the content leaves a doubt.

    Any table may be an edge list, so that is the answer if nothing fits better. Its reader then
    refuses a result that shows a sign of misreading.
    """
    fits = {}
    for name, format in _SIGNED.items():
        fits[name] = format.fit(document)
        if fits[name] == Fit.CERTAIN:
            return [name]
    refuse_foreign(document)
    if document.options.columns or document.options.tie_column:
        return ["edgelist"]
    fits = {name: format.fit(document) for name, format in _SHAPED.items()} | fits
    best = max(fits.values())
    return [name for name, fit in fits.items() if fit == best]
