"""The formats that are read, one entry each, and the choice between them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...core.common.errors import one_of
from .document import Document, Fit
from .foreign import refuse_foreign
from .listing import Listing
from .parsers import gml, graph6, markup, matrix_market, metis, node_link, pajek, ucinet
from .tables import edge_lists, matrices, multiline, neighbours, nominations


class Format(NamedTuple):
    title: str  # in messages
    fit: Callable[[Document], Fit]
    read: Callable[[Document, Listing], None]
    options: tuple[str, ...] = ()  # those that it takes, of the ones that not every format does


_TABLE = ("delimiter", "header", "columns", "comments", "nodes", "bipartite")

# These are told by their syntax. The first that is certain is the file's format.
_SIGNED = {
    "graph6": Format("graph6 or sparse6", graph6.fits_graph6, graph6.read_graph6),
    "graphml": Format("GraphML", partial(markup.fits_root, "graphml"), markup.read_graphml),
    "gexf": Format("GEXF", partial(markup.fits_root, "gexf"), markup.read_gexf),
    "json": Format("node-link JSON", node_link.fits_json, node_link.read_node_link),
    "mtx": Format(
        "Matrix Market", matrix_market.fits_matrix_market, matrix_market.read_matrix_market, _TABLE
    ),
    "pajek": Format("Pajek", pajek.fits_pajek, pajek.read_pajek),
    "gml": Format("GML", gml.fits_gml, gml.read_gml),
    "dl": Format("UCINET DL", ucinet.fits_dl, ucinet.read_dl, ("sheet",)),
    "multiline_adjlist": Format(
        "multiline adjacency list", multiline.fits_multiline, multiline.read_multiline
    ),
    "metis": Format("METIS", metis.fits_metis, metis.read_metis),
}
# These are told by the shape of their rows, once no foreign format has claimed the text.
_SHAPED = {
    "edgelist": Format(
        "edge list", lambda _: Fit.POSSIBLE, edge_lists.read_edge_list, (*_TABLE, "tie_column")
    ),
    "spaced_edgelist": Format(
        "edge list", lambda _: Fit.NO, edge_lists.read_spaced_edge_list, _TABLE
    ),
    "matrix": Format("adjacency matrix", matrices.fits_matrix, matrices.read_matrix, _TABLE),
    "adjlist": Format(
        "adjacency list", neighbours.fits_adjacency_list, neighbours.read_adjacency_list, _TABLE
    ),
    "nominations": Format(
        "nomination list", nominations.fits_nominations, nominations.read_nominations, _TABLE
    ),
}
READABLE = _SHAPED | _SIGNED
_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "net": "pajek", "sparse6": "graph6"}


def format_named(name: str) -> str:
    return one_of("format", _ALIASES.get(str(name).lower(), name), READABLE)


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
