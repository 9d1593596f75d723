"""Write a profile for Gephi or a spreadsheet, so that `read_network` gives it back exactly.

Node ids are the players' numbers. Each bought edge is an arc from its owner, so an edge that both
ends pay for is two arcs. A label is made harmless for its format; where that changes the name,
the attribute `exact_name` holds the name as a JSON string.
"""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ...core.common.errors import InputError
from ...core.model.profile import Profile
from ..common.text import printable, spreadsheet_text
from .attributes import EXACT_NAME, GAME_ATTRIBUTE

SUFFIXES = (".graphml", ".gexf", ".csv")


def files_for(path: Path) -> list[Path]:
    """Return the files that an export to `path` makes, or refuse if any of them exists."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{printable(str(path))}: the name must end in {', '.join(SUFFIXES)}")
    paths = [path]
    if path.suffix.lower() == ".csv":
        paths.append(path.with_suffix(".nodes.csv"))
    for existing in paths:
        if existing.exists() or existing.is_symlink():
            raise InputError(f"{printable(str(existing))} exists, and is never overwritten")
    return paths


def write_network(
    profile: Profile, utilities: Sequence[Fraction], path: Path, game: str = ""
) -> list[Path]:
    """Write the format that the extension names, and return the new files.

    A CSV file is a table of edges that is complete by itself. Gephi takes attributes of nodes only
    from a table of nodes, so one is written beside it.
    """
    paths = files_for(path)
    is_csv = len(paths) > 1
    players = [_player(profile, i, utility, is_csv) for i, utility in enumerate(utilities)]
    if game:
        players = [attributes | {GAME_ATTRIBUTE: game} for attributes in players]
    if is_csv:
        contents = [_csv(_edge_rows(profile, players)), _csv(_node_rows(players))]
    else:
        contents = [_xml(profile, players, path.suffix.lower())]

    path.parent.mkdir(parents=True, exist_ok=True)
    created = []
    try:
        for target, content in zip(paths, contents, strict=True):
            with target.open("xb") as file:
                created.append(target)
                file.write(content)
    except BaseException:  # half a table would read as a smaller network
        for target in created:
            target.unlink()
        raise
    return paths


def _player(profile: Profile, player: int, utility: Fraction, is_csv: bool) -> dict[str, Any]:
    name = profile.name(player)
    label = printable(name).strip()
    if is_csv:
        label = spreadsheet_text(label)
    attributes = {
        "label": label,
        "immunized": player in profile.immunized,
        "utility": float(utility),
    }
    if not is_csv:  # a spreadsheet would take 5/3 for a date
        attributes["utility_exact"] = str(utility)
    if label != name or not name:
        attributes[EXACT_NAME] = json.dumps(name)
    return attributes


def _xml(profile: Profile, players: list[dict[str, Any]], suffix: str) -> bytes:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(enumerate(players))
    graph.add_edges_from((owner, partner, {"owner": owner}) for owner, partner in profile.edges)
    content = io.BytesIO()
    (nx.write_gexf if suffix == ".gexf" else nx.write_graphml)(graph, content)
    return content.getvalue()


def _columns(players: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for attributes in players for key in attributes))


def _edge_rows(profile: Profile, players: list[dict[str, Any]]) -> Iterator[list[Any]]:
    """Yield the header, the edges with the attributes of both ends, and the isolated players."""
    keys = _columns(players)
    cells = [[attributes.get(key, "") for key in keys] for attributes in players]
    described = [f"{end}_{key}" for end in ("source", "target") for key in keys]
    yield ["Source", "Target", "Type", "owner", *described]
    for owner, partner in profile.edges:
        yield [owner, partner, "Directed", owner, *cells[owner], *cells[partner]]
    connected = set(profile.edge_array.ravel().tolist())
    for player in range(profile.n):
        if player not in connected:
            yield [player, "", "", "", *cells[player], *[""] * len(keys)]


def _node_rows(players: list[dict[str, Any]]) -> Iterator[list[Any]]:
    keys = _columns(players)
    yield ["Id", *keys]
    for player, attributes in enumerate(players):
        yield [player, *(attributes.get(key, "") for key in keys)]


def _csv(rows: Iterable[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    content = text.getvalue()
    # Excel reads UTF-8 as such only after a byte-order mark.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
