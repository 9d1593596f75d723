"""Read a network from a file, whatever its format."""

import logging
import os
import shlex
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ...core.common.errors import InputError, one_of
from ...core.model.players import Players
from ...core.model.profile import Profile
from ..common.text import counted, printable
from .assemble import assemble
from .document import Document
from .formats import ALIASES, READABLE, best_fitting
from .limits import NEARLY_ALL
from .listing import Listing
from .network import Network, find_player
from .opening import open_documents
from .options import ReadOptions
from .tables.node_tables import read_node_table
from .text import RefusalError, error_at

logger = logging.getLogger(__name__)

_TABLE_OPTIONS = [option for option in READABLE["edgelist"].options if option != "nodes"]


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
    tie_column: str | int | None = None,
    sheet: str | int | None = None,
    names: str | None = None,
    owner: str | None = None,
    immunized_attribute: str | None = None,
    immunized_names: Iterable[str | int] | None = None,
    immunized_top: int | None = None,
    immunized_share: float | str | Fraction | None = None,
    seed: int = 0,
    links: str = "two_way",
) -> Profile:
    """Read a network from a table, a workbook, or a format such as GraphML, GML or Pajek.

    The file may be compressed or in an archive. Players are 0 … n−1, and the file's names for
    them are in `Profile.names`. Self-loops and parallel edges are dropped, and one line, logged
    as a warning so that it shows by default, says what was read and dropped.

    Args:
        path: The file.
        format: Such as edgelist or matrix, if the content leaves a doubt.
        encoding: Of the text, if it is not UTF-8, UTF-16, UTF-32 or Windows-1252.
        delimiter: Of a table: one character, or tab, comma, semicolon, pipe or space.
        header: Whether the first row of a table names its columns.
        columns: The two columns with the ends of an edge, by name or by number from 1.
        comments: The characters that begin a comment line in a table, or "none".
        nodes: A table of the nodes and their attributes, to go with a table of edges.
        bipartite: Whether two columns, or a matrix's rows and columns, are different nodes.
        tie_column: The column in which 0 says that a pair has no edge, or "none".
        sheet: Which table of a workbook, a NumPy zip or a UCINET file, by name or number from 1.
        names: The node attribute with the players' names, or "id". By default `label` or `name`.
        owner: source, target or random. By default an edge belongs to whom its `owner` field
            names, else to its source if it is directed, else to the winner of a coin toss.
        immunized_attribute: The node attribute that says who is immunized; by default `immunized`.
        immunized_names: The names of the immunized players.
        immunized_top: Immunize this many players of the highest degree.
        immunized_share: Immunize this share of the players, chosen at random.
        seed: Of the coin and of the random share.
        links: The game's. With one_way, a pair that a directed file lists both ways is two arcs.

    Raises:
        InputError: The file is broken, or can be read in two ways. The message has the line, and
            the option to give.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "ties.csv").write_text("source,target\\nAda,Bo\\nBo,Cy\\n")
    ...     read_network(Path(folder, "ties.csv"), immunized_top=1).names
    ('Ada', 'Bo', 'Cy')
    """
    options = ReadOptions(**{key: x for key, x in locals().items() if hasattr(ReadOptions, key)})
    options.check_one_immunization(immunized_top, immunized_share)
    network = load_network(path, options).under(links)
    choices: dict[str, Any] = {"immunized_top": immunized_top, "immunized_share": immunized_share}
    profile = network.profile(seed, owner=owner, **choices)
    logger.warning("%s", network.summary)
    return profile


def read_players(path: str | os.PathLike[str], **options: Any) -> Players:
    """Read how the players of `read_network(path)` differ. An export holds its own.

    Args:
        path: The file.
        **options: `weight_attribute`, `alpha_attribute`, `beta_attribute`, `frozen_attribute`,
            `length_attribute` and `host`, and those of `read_network` that say how to read it.

    Raises:
        InputError: The file or a value is bad, or an edge is outside the host.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "roads.csv").write_text("source,target,km\\nUlm,Bern,2.5\\n")
    ...     dict(read_players(Path(folder, "roads.csv"), length_attribute="km").host)
    {(0, 1): Fraction(5, 2)}
    """
    for key in options:
        one_of("an option", key, [option.name for option in fields(ReadOptions)])
    return load_network(path, ReadOptions(**options)).players or Players()


def load_network(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Network:
    """Read all of a network that does not depend on a seed."""
    return with_players(_load(path, options := options or ReadOptions()), options)


def with_players(network: Network, options: ReadOptions) -> Network:
    """Bind the network's players, with the host of another file if one is named."""
    players, summary = network.players or Players(), network.summary
    if options.host not in (None, "start", "none"):
        of_host = options.bare(host="start", length_attribute=options.length_attribute)
        other = _load(str(options.host), of_host)
        known, key = {name: i for i, name in enumerate(network.names)}, f"host={options.host}"
        number = {i: find_player(key, other.names[i], known) for i in np.unique(other.pairs)}
        lengths = (other.players or Players()).host or {}
        host = {(number[u], number[v]): length for (u, v), length in lengths.items()}
        kept = players.weights, players.alpha_factors, players.beta_factors, players.frozen
        players = Players(*kept, host)
        summary = "; ".join(filter(None, [summary, f"the host is {other.summary}"]))
    bound = players.bind(Profile(network.n, network.pairs, (), network.names)) if players else None
    return replace(network, players=bound, summary=summary)


def _load(path: str | os.PathLike[str], options: ReadOptions) -> Network:
    document, nodes = open_documents(Path(path).expanduser(), options)
    try:
        return _read_best(document, nodes)
    except RefusalError as refusal:
        message, advice = str(refusal), refusal.advice
    if sound := ", or ".join(_tried(advice, document, nodes)):
        message += f"{', or' if '; ' in message else ';'} give {sound}"
    raise InputError(printable(message))


def _tried(
    advice: Iterable[str], document: Document, nodes: Document | None, before: str = ""
) -> Iterator[str]:
    """Yield the advice that gives a sound network, with its size. One more option may be needed."""
    for item in advice:
        words, _, condition = item.partition(" if ")
        changes = dict(word.split("=", 1) for word in shlex.split(words))
        changed = replace(document, options=document.options.bare(**changes))
        try:
            network = _read_best(changed, nodes)
        except InputError as error:
            further = () if before or "format" in changes else getattr(error, "advice", ())
            yield from _tried(further, changed, nodes, f"{words} ")
        else:
            if network.edge_count and network.loop_share <= NEARLY_ALL:
                size = f"{counted(network.n, 'player')}, {counted(network.edge_count, 'edge')}"
                yield f"{before}{words} ({size}){condition and f' if {condition}'}"


def _read_best(document: Document, nodes: Document | None) -> Network:
    given = ALIASES.get(str(document.options.format).lower(), document.options.format)
    formats = best_fitting(document) if given is None else [one_of("format", given, READABLE)]
    try:
        networks = [_read(format, document, nodes) for format in formats]
    except InputError:
        if len(formats) == 1:
            raise
        networks = []
    if len(networks) == 1 or len({network.digest for network in networks}) == 1:
        return networks[0]
    problem = f"the table could be read as {' or '.join(READABLE[x].title for x in formats)}"
    line = document.table.sample[0].line
    raise error_at(document.source, line, problem, *(f"format={name}" for name in formats))


def _read(name: str, document: Document, nodes: Document | None) -> Network:
    format, options = READABLE[name], document.options
    for option in _TABLE_OPTIONS:
        if getattr(options, option) is not None and option not in format.options:
            tables = "tables of edges" if "header" in format.options else "tables"
            problem = f"{option} applies to {tables}, and this is read as {format.title}"
            raise error_at(document.source, None, problem)
    if options.sheet is not None and not (document.delimiter or "sheet" in format.options):
        raise error_at(document.source, None, "sheet applies to a file with several tables")
    listing = Listing(options, document.source)
    declares = "nodes" in format.options  # Other formats declare their nodes themselves.
    if nodes and declares:
        read_node_table(nodes, listing, declares)
    listing.notes += document.notes
    format.read(document, listing)
    if nodes and not declares:
        read_node_table(nodes, listing, declares)
    return assemble(listing, format.title, "header" in format.options)
