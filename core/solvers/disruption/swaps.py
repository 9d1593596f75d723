"""Swapstable moves: drop one edge, add one, or both, with or without immunization.

One pass over the tree scores the addition of every edge, so a move takes a pass for each
distinct drop.
"""

from collections import Counter
from collections.abc import Iterator

from ...common.deadline import check_time
from .tree import TOP
from .turn import Option, Turn


def swaps(turn: Turn, ranks: tuple[int, ...]) -> Iterator[Option]:
    """Yield, pass by pass, strategies among which is the best one a swap away from `ranks`."""
    yield turn.best_extension(ranks)
    for place in _distinct_drops(turn, ranks):
        check_time()
        yield turn.best_extension(ranks[:place] + ranks[place + 1 :])


def _distinct_drops(turn: Turn, ranks: tuple[int, ...]) -> list[int]:
    """The places in `ranks` worth dropping: of drops with the same effect, the last."""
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
