"""MetaTreeConstruct: from a component to its Meta Graph, and on to its Meta Tree.

Every node of either graph is the frozenset of the players that it stands for.
"""

from collections.abc import Iterable, Set

import networkx as nx

Group = frozenset[int]


def regions(graph: nx.Graph, players: Set[int]) -> list[Group]:
    """Return the components of the subgraph that `players` induce, by lowest player."""
    induced = nx.Graph()
    induced.add_nodes_from(sorted(players))
    induced.add_edges_from(edge for edge in graph.edges(players) if edge[1] in players)
    return [frozenset(region) for region in nx.connected_components(induced)]


def meta_graph_construct(graph: nx.Graph, component: Group, immunized: Set[int]) -> nx.Graph:
    """Merge each immunized and each vulnerable region of a component into one node."""
    kinds = dict.fromkeys(regions(graph, component & immunized), "immunized")
    kinds |= dict.fromkeys(regions(graph, component - immunized), "vulnerable")
    return _quotient(kinds, graph.edges(component))


def meta_tree_construct(meta_graph: nx.Graph, targeted: Set[int]) -> nx.Graph:
    """Collapse a Meta Graph with an immunized region into Candidate Blocks and Bridge Blocks.

    `targeted` holds the players of all targeted regions. The paper joins two immunized regions if
    two paths between them share no targeted region. By Menger's theorem that holds unless one
    targeted region separates them. So the Bridge Blocks are the targeted cut vertices, and the rest
    of a biconnected component lies in one Candidate Block.
    """
    bridges = {region for region in nx.articulation_points(meta_graph) if region <= targeted}
    joined = nx.utils.UnionFind(region for region in meta_graph if region not in bridges)
    for biconnected in nx.biconnected_components(meta_graph):
        joined.union(*(biconnected - bridges))

    kinds = {frozenset().union(*block): "candidate" for block in joined.to_sets()}
    kinds |= dict.fromkeys(bridges, "bridge")
    lowest = {region: min(region) for region in meta_graph}
    return _quotient(kinds, ((lowest[one], lowest[other]) for one, other in meta_graph.edges))


def _quotient(kinds: dict[Group, str], edges: Iterable[tuple[int, int]]) -> nx.Graph:
    """Return the graph on disjoint sets of players that links two sets if an edge joins them.

    The sets are the keys of `kinds`, and each node gets its value there as its `kind`.
    """
    node_of = {player: node for node in kinds for player in node}
    quotient = nx.Graph()
    quotient.add_nodes_from((node, {"kind": kinds[node]}) for node in sorted(kinds, key=min))
    quotient.add_edges_from(
        (node_of[one], node_of[other]) for one, other in edges if node_of[one] is not node_of[other]
    )
    return quotient
