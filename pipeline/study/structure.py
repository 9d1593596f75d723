"""The measures of a final network that a sweep can ask for by name."""

from fractions import Fraction
from typing import Any

import numpy as np

from ...core import Game, Profile, evaluate


def diameter(game: Game, profile: Profile) -> int:
    """The longest distance from a player to one whom she reaches; 0 if there is no edge."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components, dijkstra

    if game.links == "one_way":  # These games are small enough to search from every player.
        arcs = np.ones(len(profile.edge_array)), tuple(profile.edge_array.T)
        hops = dijkstra(coo_array(arcs, shape=(profile.n, profile.n)).tocsr(), unweighted=True)
        return int(hops[np.isfinite(hops)].max())
    graph = _adjacency(profile).sign()
    _, component = connected_components(graph, directed=False)
    # A search from one player bounds the eccentricity of all in her component, so that few
    # searches are needed. Each pass searches from one player of every component at once: in turn
    # from one who may be its centre, and from one who may be farthest out.
    degrees, longest = np.diff(graph.indptr), 0
    least, most = np.zeros(profile.n), np.bincount(component)[component] - 1.0
    central = True
    while len(unsure := np.flatnonzero(most > longest)):
        if central:
            choice = np.flatnonzero(np.isin(component, component[unsure]) & (least < most))
            ranked = choice[np.lexsort((-degrees[choice], least[choice]))]
        else:
            ranked = unsure[np.argsort(-most[unsure], kind="stable")]
        sources = ranked[np.unique(component[ranked], return_index=True)[1]]
        hops = dijkstra(graph, indices=sources, unweighted=True, min_only=True)
        reached = np.flatnonzero(np.isfinite(hops))
        own, away = component[reached], hops[reached]
        farthest, degree = np.zeros((2, profile.n))
        np.maximum.at(farthest, own, away)
        degree[component[sources]] = degrees[sources]
        # Whoever has all the neighbours of the source is no farther from anyone than she is.
        alike = (graph @ (hops == 1).astype(float))[reached] == degree[own]
        most[reached] = np.minimum(most[reached], farthest[own] + np.where(alike, 0, away))
        least[reached] = np.maximum(least[reached], np.maximum(away, farthest[own] - away))
        longest, central = max(longest, least.max()), not central
    return int(longest)


def excess_edges(game: Game, profile: Profile) -> int:
    """The edges beyond a spanning forest: the number of independent cycles."""
    from scipy.sparse.csgraph import connected_components

    graph = _adjacency(profile)
    return int(graph.nnz // 2 - profile.n + connected_components(graph, directed=False)[0])


def degree_gini(game: Game, profile: Profile) -> Fraction | None:
    """The mean difference of two players' degrees over twice the mean; None without an edge."""
    degrees, n = np.sort(np.diff(_adjacency(profile).indptr)).astype(np.int64), profile.n
    if not degrees.any():
        return None
    return Fraction(int((2 * np.arange(n) - n + 1) @ degrees), n * int(degrees.sum()))


def min_utility(game: Game, profile: Profile) -> Fraction:
    return min(evaluate(game, profile).utilities)


def max_utility(game: Game, profile: Profile) -> Fraction:
    return max(evaluate(game, profile).utilities)


def _adjacency(profile: Profile) -> Any:
    """Return the symmetric matrix, with one entry for an edge that both ends bought."""
    from scipy.sparse import coo_array

    ends = profile.edge_array
    entries = np.ones(ends.size), (ends.ravel(), ends[:, ::-1].ravel())
    return coo_array(entries, shape=(profile.n, profile.n)).tocsr()
