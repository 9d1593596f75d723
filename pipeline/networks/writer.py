"""Write a profile for Gephi or a spreadsheet, so that `read_network` gives it back exactly.

Node ids are the players' numbers, and each bought edge is an arc from its owner. A label is made
harmless for its format. Where that changes the name, `exact_name` holds it as a JSON string.
"""

import csv
import io
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ...core import InputError, Players, Profile
from ..common.text import printable, spreadsheet_text
from .attributes import EXACT_NAME, EXPORTED, GAME_ATTRIBUTE, HOST_LINKS

SUFFIXES = (".graphml", ".gexf", ".csv")


def files_for(path: Path, suffixes: Sequence[str] = SUFFIXES) -> list[Path]:
    """Return the files that an export to `path` makes, or refuse if any of them exists."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{printable(str(path))}: the name must end in {', '.join(suffixes)}")
    paths = [path] + [path.with_suffix(".nodes.csv")] * (path.suffix.lower() == ".csv")
    for existing in paths:
        if existing.exists() or existing.is_symlink():
            raise InputError(f"{printable(str(existing))} exists, and is never overwritten")
    return paths


def write_network(
    profile: Profile,
    utilities: Sequence[Fraction],
    path: Path,
    game: str = "",
    players: Players | None = None,
) -> list[Path]:
    """Write the format that the extension names, and return the new files.

    A CSV file is complete by itself. Gephi needs a table of nodes too, so one is written beside it.
    """
    paths = files_for(path)
    nodes = [_node(profile, i, utility, len(paths) > 1) for i, utility in enumerate(utilities)]
    for key, values in _differences((players or Players()).bind(profile), profile.n, game):
        for node, value in zip(nodes, values, strict=True):
            node[key] = value
    contents = _tables(profile, nodes) if paths[1:] else [_xml(profile, nodes, path.suffix.lower())]
    return write_new(paths, contents)


def write_new(paths: list[Path], contents: Sequence[bytes]) -> list[Path]:
    """Create all of these files, or none: half a table would read as a smaller network."""
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    created = []
    try:
        for target, content in zip(paths, contents, strict=True):
            with target.open("xb") as file:
                created.append(target)
                file.write(content)
    except BaseException:
        for target in created:
            target.unlink()
        raise
    return paths


def _node(profile: Profile, player: int, utility: Fraction, is_csv: bool) -> dict[str, Any]:
    name = profile.name(player)
    label = spreadsheet_text(printable(name).strip()) if is_csv else printable(name).strip()
    node = {"label": label, "immunized": player in profile.immunized, "utility": float(utility)}
    if not is_csv:  # a spreadsheet would take 5/3 for a date
        node["utility_exact"] = str(utility)
    if label != name or not name:
        node[EXACT_NAME] = json.dumps(name)
    if profile.positions is not None and not math.isnan(profile.positions[player].sum()):
        node["x"], node["y"] = profile.positions[player].tolist()
    return node


def _differences(players: Players, n: int, game: str) -> Iterator[tuple[str, list[Any]]]:
    """Yield the attributes that hold the game and its players, each with a value for every node."""
    if game or players:
        yield GAME_ATTRIBUTE, [game] * n
    weight, *factors, frozen = EXPORTED.values()
    if players.weights:
        yield weight, [players.weights.get(i, 1) for i in range(n)]
    for key, values in zip(factors, (players.alpha_factors, players.beta_factors), strict=True):
        if values:
            yield key, [str(values.get(i, 1)) for i in range(n)]
    if players.frozen:
        yield frozen, [i in players.frozen for i in range(n)]
    if players.host is not None:
        degrees, links = Counter(end for pair in players.host for end in pair), defaultdict(list)
        for pair, length in players.host.items():
            end, other = sorted(pair, key=degrees.__getitem__)  # which keeps a hub's cell short
            links[end].append(f"{other}:{length}")
        yield HOST_LINKS, [" ".join(links[i]) for i in range(n)]


def _xml(profile: Profile, nodes: list[dict[str, Any]], suffix: str) -> bytes:
    import networkx as nx

    graph, content = nx.DiGraph(), io.BytesIO()
    graph.add_nodes_from(enumerate(nodes))
    graph.add_edges_from((owner, partner, {"owner": owner}) for owner, partner in profile.edges)
    (nx.write_gexf if suffix == ".gexf" else nx.write_graphml)(graph, content)
    return content.getvalue().replace(b' name=""', b"", suffix == ".gexf")  # its schema has none


def _tables(profile: Profile, nodes: list[dict[str, Any]]) -> list[bytes]:
    """Return the edges with both ends' attributes and the isolated players; and then the nodes."""
    keys = list(dict.fromkeys(key for node in nodes for key in node))
    cells = [[node.get(key, "") for key in keys] for node in nodes]
    described = [f"{end}_{key}" for end in ("source", "target") for key in keys]
    alone = sorted(set(range(profile.n)).difference(profile.edge_array.ravel().tolist()))
    edges: list[list[Any]] = [["Source", "Target", "Type", "owner", *described]]
    edges += ([a, b, "Directed", a, *cells[a], *cells[b]] for a, b in profile.edges)
    edges += ([i, "", "", "", *cells[i], *[""] * len(keys)] for i in alone)
    return [_csv(edges), _csv([["Id", *keys], *([i, *row] for i, row in enumerate(cells))])]


def _csv(rows: list[list[Any]]) -> bytes:
    """Excel reads UTF-8 as such only after a byte-order mark."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
