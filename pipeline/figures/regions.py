"""A network of any size, condensed to a diagram of its regions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

from ...core import Profile, Region
from .diagram import Diagram

MOST_NODES = 200
HOW_TO_READ = "By regions: 3 × 5 is three regions of five players"


def region_kind(region: Region) -> str:
    """Return `immunized`, `targeted` or `vulnerable`."""
    if region.immunized:
        return "immunized"
    return "targeted" if region.probability else "vulnerable"


def region_diagram(
    profile: Profile, regions: Sequence[Region], one_way: bool = False, weights: Any = None
) -> tuple[Diagram, str]:
    """Return a diagram of at most `MOST_NODES` nodes, and a note on what it leaves out.

    Regions of one kind and size with the same neighbours share a node: an equilibrium of thousands
    of players is often a few hubs with many equal leaves. If that leaves too many nodes, those
    with the fewest players and neighbours are left out, and the note says so.
    """
    region_of = np.empty(profile.n, dtype=np.int64)
    for index, region in enumerate(regions):
        region_of[list(region.players)] = index
    links = region_of[profile.edge_array]
    links = links[links[:, 0] != links[:, 1]]
    adjacency = _adjacency(links, len(regions))

    # With one-way links, to lead to a region is not the same as to be led to from it.
    leading = defaultdict(set)
    for tail, head in links.tolist() if one_way else ():
        leading[tail].add(head)
        leading[head].add(~tail)

    alike = defaultdict(list)
    for index, region in enumerate(regions):
        neighbours = adjacency.indices[adjacency.indptr[index] : adjacency.indptr[index + 1]]
        around = frozenset(leading[index]) if one_way else neighbours.tobytes()
        alike[region_kind(region), len(region.players), around].append(index)

    degrees = np.diff(adjacency.indptr)
    groups = sorted(
        alike.values(), key=lambda g: -(len(g) * len(regions[g[0]].players) + degrees[g[0]])
    )[:MOST_NODES]
    node_of = np.full(len(regions), -1)
    for node, group in enumerate(groups):
        node_of[group] = node
    edges = node_of[links]

    counts = np.array([len(group) for group in groups])
    sizes = np.array([len(regions[group[0]].players) for group in groups])
    members = [[x for index in group for x in regions[index].players] for group in groups]
    diagram = Diagram(
        [region_kind(regions[group[0]]) for group in groups],
        counts * sizes if weights is None else np.array([weights[x].sum() for x in members]),
        np.unique(edges[(edges >= 0).all(axis=1)], axis=0),
        captions=[_caption(count, size) for count, size in zip(counts, sizes, strict=True)],
        members=members,
    )
    hidden, players = len(regions) - counts.sum(), profile.n - counts @ sizes
    return diagram, f"\nNot shown: {hidden:,} regions with {players:,} players" if hidden else ""


def _adjacency(links: NDArray[np.int64], count: int) -> csr_array:
    """Return the symmetric adjacency matrix, each row sorted and without repeats."""
    both_ways = np.concatenate([links, links[:, ::-1]])
    return coo_array((np.ones(len(both_ways)), both_ways.T), shape=(count, count)).tocsr()


def _caption(count: int, size: int) -> str:
    if count > 1:
        return f"{count:,} × {size:,}"
    return f"{size:,}" if size > 1 else ""
