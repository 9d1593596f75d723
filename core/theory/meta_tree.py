"""The Meta Graph and the Meta Tree of a component, as Friedrich et al. define them."""

from typing import TYPE_CHECKING

from ..common.errors import InputError, whole_number
from ..model.arguments import check_arguments
from ..model.components import network_of
from ..model.features import PAPER_GAME, require, uncovered
from ..model.game import Game
from ..model.profile import Player, Profile
from ..model.strikes import outcomes, scene_of

if TYPE_CHECKING:
    import networkx as nx

IMPLEMENTS = PAPER_GAME


def meta_graph(game: Game, profile: Profile, containing: Player | None = None) -> "nx.Graph":
    """Return the regions of one component as a graph, linked where an edge joins two of them.

    A node is the frozenset of a region's players, and its `kind` is `immunized`, `vulnerable` or
    `targeted`. The adversary picks its targets in the whole network.

    Args:
        game: One that the paper covers: either of its adversaries, and no `beta_per_edge`.
        profile: Everybody's strategy.
        containing: A player of the component, by number or name. By default it is the largest
            component; of equals, the one with the lowest player.

    Raises:
        InputError: The paper does not cover the game, or there is no such player.

    >>> path = Profile(3, edges=[(0, 1), (1, 2)], immunized=[0])
    >>> list(meta_graph(Game(2, 2), path).nodes(data="kind"))
    [(frozenset({0}), 'immunized'), (frozenset({1, 2}), 'targeted')]
    """
    import networkx as nx

    from ..solvers.paper.meta_tree_construct import meta_graph_construct

    check_arguments(game, profile)
    require(game, IMPLEMENTS, "the paper's Meta Graph")
    network = nx.empty_graph(profile.n)
    network.add_edges_from(profile.edges)
    if containing is None:
        component = max(nx.connected_components(network), key=len)
    else:
        if not isinstance(containing, str):
            whole_number("containing", containing, 0, profile.n - 1)
        component = nx.node_connected_component(network, profile.number(containing))

    graph = meta_graph_construct(network, frozenset(component), profile.immunized)
    scene = scene_of(profile, network_of(profile.n, profile.edges), one_way=False)
    for region in outcomes(game.attacker.weigh, 1, scene):
        if region in graph:
            graph.nodes[region]["kind"] = "targeted"
    return graph


def meta_tree(game: Game, profile: Profile, containing: Player | None = None) -> "nx.Graph":
    """Return the Meta Tree of one component, which must hold an immunized player.

    A node is the frozenset of a block's players, and its `kind` is `bridge` or `candidate`. A
    Bridge Block is a targeted region whose loss splits the component; the survivors in a Candidate
    Block stay connected under every attack. The tree is bipartite, and its leaves are Candidate
    Blocks. It takes near-linear time.

    Args:
        game: One that the paper covers.
        profile: Everybody's strategy.
        containing: Chooses the component, as in `meta_graph`.

    Raises:
        InputError: Nobody in the component is immunized, or `meta_graph` refuses.

    >>> path = Profile(3, edges=[(0, 1), (1, 2)], immunized=[0, 2])
    >>> [kind for _, kind in meta_tree(Game(2, 2), path).nodes(data="kind")]
    ['candidate', 'bridge', 'candidate']
    """
    from ..solvers.paper.meta_tree_construct import meta_tree_construct

    graph = meta_graph(game, profile, containing)
    kinds = dict(graph.nodes(data="kind"))
    if "immunized" not in kinds.values():
        raise InputError(
            f"the component of player {min(map(min, graph))} has no Meta Tree, "
            "since nobody in it is immunized"
        )
    targeted = {player for region in graph if kinds[region] == "targeted" for player in region}
    return meta_tree_construct(graph, targeted)


def candidate_blocks(game: Game, profile: Profile) -> int | None:
    """Count the Candidate Blocks in the Meta Trees of all components, in one compiled pass.

    The answer is None for a game that the paper does not cover.
    """
    from .block_count import count_candidate_blocks

    if uncovered(game, IMPLEMENTS):
        return None
    game.check_size(profile.n)
    return count_candidate_blocks(game.scaled, profile.edge_array, profile.immunized_mask)
