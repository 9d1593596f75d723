"""Connected components on plain sets, for code that follows the definitions word for word."""

from collections.abc import Iterable

Adjacency = list[set[int]]
"""For each player, those to whom a link leads from her."""


def network_of(n: int, edges: Iterable[tuple[int, int]], one_way: bool = False) -> Adjacency:
    network: Adjacency = [set() for _ in range(n)]
    for owner, partner in edges:
        network[owner].add(partner)
        if not one_way:
            network[partner].add(owner)
    return network


def components(network: Adjacency, among: set[int]) -> list[set[int]]:
    """Return the components of a two-way network."""
    left, found = set(among), []
    while left:
        found.append(component(network, left.pop(), left))
        left -= found[-1]
    return found


def component(network: Adjacency, start: int, among: set[int]) -> set[int]:
    """Return `start` and all whom she reaches on paths through the players `among`."""
    seen, todo = {start}, [start]
    while todo:
        new = (network[todo.pop()] & among) - seen
        seen |= new
        todo += new
    return seen
