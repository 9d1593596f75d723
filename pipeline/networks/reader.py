"""Read a network from a file, whatever its format."""

import logging
import os
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from pathlib import Path

from ...core.errors import InputError
from ...core.profile import Profile
from .archives import unpack
from .assemble import assemble
from .edge_lists import read_adjacency_list, read_edge_list, read_node_table
from .gml import read_gml
from .listing import Listing
from .markup import read_gexf, read_graphml
from .matrices import BANNER, lacks_only_banner, read_matrix, read_matrix_market
from .network import Network
from .node_link import read_node_link
from .options import ReadOptions
from .pajek import read_pajek
from .text import LEGACY_ENCODING, decode, detect_encoding, error_at

logger = logging.getLogger(__name__)

_READERS: dict[str, tuple[str, Callable[[str, Listing], None]]] = {
    "edgelist": ("edge list", read_edge_list),
    "adjlist": ("adjacency list", read_adjacency_list),
    "matrix": ("adjacency matrix", read_matrix),
    "mtx": ("Matrix Market", read_matrix_market),
    "graphml": ("GraphML", read_graphml),
    "gexf": ("GEXF", read_gexf),
    "gml": ("GML", read_gml),
    "pajek": ("Pajek", read_pajek),
    "json": ("node-link JSON", read_node_link),
}
_TABLES = ("edgelist", "adjlist", "matrix", "mtx")

_HEAD = 2**18  # characters from which the format is told
_XML = re.compile(r"\s*<([?!]|([\w.-]+:)?(graphml|gexf|html)\b)", re.IGNORECASE)
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?(graphml|gexf)\b")
_JSON = re.compile(r'(\s*//.*)*+\s*(\{\s*["}]|\{\s*$|\[\s*([\[{\]]|$))')
_PAJEK = re.compile(r"^[ \t]*\*[ \t]*vertices\b", re.IGNORECASE | re.MULTILINE)
_GML = re.compile(r'(^|" )[ \t]*graph\s*\[\s*(\s|\w+\s)', re.IGNORECASE | re.MULTILINE)
# Files that an edge-list reader would turn into nonsense without noticing.
_FOREIGN = {
    "a Git LFS pointer, not the file itself": re.compile(r"version https://git-lfs"),
    "Graphviz DOT, which is not supported": re.compile(r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{"),
    "UCINET DL, which is not supported": re.compile(r"dl[\s,]+n\w?\s*=", re.IGNORECASE),
    "GDF, which is not supported": re.compile(r"nodedef>", re.IGNORECASE),
    "DIMACS, which is not supported": re.compile(r"(c\b.*\n)*+p (edge|col|sp|max|min|tw) \d+ \d+"),
}


def read_network(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    comments: str | None = None,
    nodes: str | os.PathLike[str] | None = None,
    bipartite: bool | None = None,
    names: str | None = None,
    owner: str | None = None,
    immunized_attribute: str | None = None,
    immunized_names: Iterable[str | int] | None = None,
    immunized_top: int | None = None,
    immunized_share: float | str | Fraction | None = None,
    seed: int = 0,
) -> Profile:
    """Read an edge list, Matrix Market, GraphML, GEXF, GML, Pajek or node-link JSON file.

    The file may be compressed or in an archive. Players are 0 … n−1, and the file's names for
    them are in `Profile.names`. Self-loops and parallel edges are dropped, and one line, logged
    as a warning so that it shows by default, says what was read and dropped. A file that is
    broken, or can be read in two ways, raises `InputError` with the line and the option to give.

    Args:
        path: The file.
        format: edgelist, adjlist, matrix, mtx, graphml, gexf, gml, pajek or json.
        encoding: Of the text, if it is not UTF-8, UTF-16, UTF-32 or Windows-1252.
        delimiter: Of a table: one character, or tab, comma, semicolon, pipe or space.
        header: Whether the first row of a table names its columns.
        columns: The two columns with the ends of an edge, by name or by number from 1.
        comments: The characters that begin a comment line in a table, or "none".
        nodes: A table of the nodes and their attributes, to go with a table of edges.
        bipartite: Whether the two columns of a table number their nodes separately.
        names: The node attribute with the players' names, or "id". By default `label` or `name`.
        owner: source, target or random. By default an edge belongs to whom its `owner` field
            names, else to its source if it is directed, else to the winner of a coin toss.
        immunized_attribute: The node attribute that says who is immunized; by default `immunized`.
        immunized_names: The names of the immunized players.
        immunized_top: Immunize this many players of the highest degree.
        immunized_share: Immunize this share of the players, chosen at random.
        seed: Of the coin and of the random share.
    """
    options = ReadOptions(
        format=format,
        encoding=encoding,
        delimiter=delimiter,
        header=header,
        columns=columns,
        comments=comments,
        nodes=nodes,
        bipartite=bipartite,
        names=names,
        immunized_attribute=immunized_attribute,
        immunized_names=immunized_names,
    )
    options.check_one_immunization(immunized_top, immunized_share)
    network = load_network(path, options)
    profile = network.profile(
        seed, owner=owner, immunized_top=immunized_top, immunized_share=immunized_share
    )
    logger.warning("%s", network.summary)
    return profile


def load_network(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Network:
    """Read all of a network that does not depend on a seed."""
    options = options or ReadOptions()
    listing = Listing(options)
    if options.nodes is not None:
        read_node_table(_open(options.nodes, listing)[0], listing)
    text, suffix = _open(path, listing)
    format = options.format or _detect_format(text, suffix, listing.source)
    kind, read = _READERS[format]
    if format not in _TABLES:
        for option in ("delimiter", "header", "columns", "comments", "nodes", "bipartite"):
            if getattr(options, option) is not None:
                raise InputError(f"{option} applies to tables, and {listing.source} is {kind}")
    read(text, listing)
    del text
    return assemble(listing, kind)


def _open(path: str | os.PathLike[str], listing: Listing) -> tuple[str, str]:
    """Make a file the listing's source, and return its text and its extension."""
    data, listing.source, suffix = unpack(Path(path).expanduser())
    encoding = listing.options.encoding or detect_encoding(data, listing.source)
    if encoding == LEGACY_ENCODING and listing.options.encoding is None:
        listing.notes.append("took the text as Windows-1252 (encoding= names another code page)")
    text = decode(data, listing.source, encoding)
    if text.startswith("```"):  # pasted from Markdown
        text = re.sub(r"(?m)^```.*", "", text)
    return text, suffix


def _detect_format(text: str, suffix: str, source: str) -> str:
    """Go by the content. Only an adjacency list cannot be told without its extension."""
    head = text[:_HEAD]
    if _XML.match(head):
        if root := _XML_ROOT.search(head):
            return root[1]
        raise error_at(source, 1, "this is a web page, or XML that is neither GraphML nor GEXF")
    if _JSON.match(head):
        return "json"
    if BANNER.search(head):
        return "mtx"
    if _PAJEK.search(head):
        return "pajek"
    if _GML.search(head):
        return "gml"
    for what, pattern in _FOREIGN.items():
        if pattern.match(head.lstrip()):
            raise error_at(source, 1, f"this is {what}")
    if lacks_only_banner(text, source):
        return "mtx"
    return "adjlist" if suffix == ".adjlist" else "edgelist"
