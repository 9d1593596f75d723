"""The random graphs that NetworkX draws."""

import math
import random
from collections.abc import Iterable
from functools import cache
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..model.starts import RandomGraph


def draw_pairs(wanted: RandomGraph, seed: int) -> NDArray[np.int64]:
    """Return the edges, without owners, in shape (m, 2)."""
    ends = chain.from_iterable(_pairs(wanted, random.Random(f"graph {seed}")))
    return np.fromiter(ends, np.int64).reshape(-1, 2)


def _pairs(wanted: RandomGraph, rng: random.Random) -> Iterable[tuple[int, int]]:
    import networkx as nx

    n, values = wanted.n, wanted.parameters
    match wanted.start:
        case "erdos_renyi":
            chance = _edge_probability(wanted)
            graph = nx.fast_gnp_random_graph(n, chance, rng, create_using=_edge_collector())
            return graph.collected or graph.edges
        case "gnm":
            graph = nx.gnm_random_graph(n, wanted.expected_edges, rng)
        case "tree":
            graph = nx.random_labeled_tree(n, seed=rng)
        case "connected_gnm":
            graph = nx.random_labeled_tree(n, seed=rng)
            missing = wanted.expected_edges - (n - 1)
            while missing:
                u, v = rng.randrange(n), rng.randrange(n)
                if u != v and not graph.has_edge(u, v):
                    graph.add_edge(u, v)
                    missing -= 1
        case "barabasi_albert":
            graph = nx.barabasi_albert_graph(n, values["attachments"], rng)
        case "watts_strogatz":
            rewiring = float(values["rewiring"])
            graph = nx.watts_strogatz_graph(n, values["neighbors"], rewiring, rng)
        case _:
            return ()
    return graph.edges


def _edge_probability(wanted: RandomGraph) -> float:
    chance = float(wanted.expected_edges / max(1, math.comb(wanted.n, 2)))
    return chance if 1 - chance < 1 else 0  # NetworkX divides by log(1 − chance)


@cache
def _edge_collector() -> type:
    """Return a graph class that only lists the edges given to `add_edge`, which is far cheaper."""
    import networkx as nx

    class EdgeCollector(nx.Graph):
        def __init__(self) -> None:
            super().__init__()
            self.collected: list[tuple[int, int]] = []

        def add_edge(self, u: int, v: int) -> None:
            self.collected.append((u, v))

    return EdgeCollector
