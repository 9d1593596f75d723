"""Swapstable moves: drop one edge, add one, or both, with or without immunization.

One pass over the tree scores the addition of every edge, so a move takes a pass for each
distinct drop.
"""

from collections import Counter
from collections.abc import Iterator

from ...common.deadline import check_time
from ..base import Option
from .tree import TOP
from .turn import Turn


def swaps(turn: Turn, ranks: tuple[int, ...]) -> Iterator[Option]:
    """Yield some strategies one swap away from the partners `ranks`, among them the best."""
    yield turn.best_extension(ranks)
    for place in _distinct_drops(turn, ranks):
        check_time()
        yield turn.best_extension(ranks[:place] + ranks[place + 1 :])


def _distinct_drops(turn: Turn, ranks: tuple[int, ...]) -> list[int]:
    """Return the indices in `ranks` of the edges to try dropping: one for each distinct effect."""
    nodes = turn.nodes(ranks).tolist()
    links = Counter(nodes)
    drops: dict[object, int] = {}
    for place, (rank, v) in enumerate(zip(ranks, nodes, strict=True)):
        node = turn.tree[v]
        if node["incoming"] or links[v] > 1:
            drops["redundant", rank in turn.incoming] = place
        elif node["parent"] == TOP and node["mass"] == node["size"] and rank == node["rank"]:
            drops["one-region component", node["size"], node["vulnerable"]] = place
        else:
            drops[place] = place
    return list(drops.values())
