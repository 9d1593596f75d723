"""PartnerSetSelect and MetaTreeSelect: the best partners in a component with immunized players."""

from fractions import Fraction
from functools import partial

import networkx as nx

from .meta_tree_construct import Group, meta_tree_construct
from .model import Component, State

NOBODY: Group = frozenset()


def partner_set_select(state: State, component: Component) -> Group:
    """PartnerSetSelect: the best of no edge, one edge, and two or more edges into a component."""
    # The players of one immunized region are interchangeable, so the lowest stands for all.
    single_edges = [
        frozenset({min(region)}) for region in component.meta_graph if region <= component.immunized
    ]
    # Correction: her own region is no Bridge Block, even if targeted. The paper's profit(l) would
    # credit an edge for an attack that destroys her.
    meta_tree = meta_tree_construct(component.meta_graph, state.survived)
    several_edges = meta_tree_select(state, component, meta_tree)
    return max([NOBODY, *single_edges, several_edges], key=partial(state.contribution, component))


def meta_tree_select(state: State, component: Component, meta_tree: nx.Graph) -> Group:
    """MetaTreeSelect (Algorithm 3): the best set of two or more partners, or else the empty set."""
    options = []
    for root in (block for block, degree in meta_tree.degree if degree == 1):
        rooted = RootedMetaTree(meta_tree, root)
        (only_child,) = rooted.children[root]
        below = rooted_meta_tree_select(state, component, rooted, only_child)
        options.append(_immunized_player(component, root) | below)
    best = max(options, key=partial(state.contribution, component), default=NOBODY)
    return best if len(best) >= 2 else NOBODY


class RootedMetaTree:
    """M(r): a Meta Tree that hangs from one of its leaves."""

    def __init__(self, meta_tree: nx.Graph, root: Group) -> None:
        self.bridges = {block for block, kind in meta_tree.nodes(data="kind") if kind == "bridge"}
        self.parent = {child: parent for parent, child in nx.bfs_edges(meta_tree, root)}
        self.children: dict[Group, list[Group]] = {block: [] for block in meta_tree}
        self.players = {block: block for block in meta_tree}  # of the block's whole subtree
        for child, parent in reversed(self.parent.items()):
            self.children[parent].append(child)
            self.players[parent] |= self.players[child]

    def rescued(self, top: Group) -> dict[Group, int]:
        """Return the reach that an edge to each leaf l under `top` adds, as |T| · profit(l).

        An edge to l pays when a Bridge Block t between l and the parent of `top` (inclusive) is
        attacked, which |t| of the |T| attacks do: it keeps her linked to l's side of t.
        """
        parent = self.parent[top]
        here = len(parent) * len(self.players[top]) if parent in self.bridges else 0
        if not self.children[top]:
            return {top: here}
        return {
            leaf: here + below
            for child in self.children[top]
            for leaf, below in self.rescued(child).items()
        }


def rooted_meta_tree_select(
    state: State, component: Component, tree: RootedMetaTree, top: Group
) -> Group:
    """RootedMetaTreeSelect (Algorithm 4): the best partners in the subtree of the block `top`.

    It assumes that she is connected to the parent of `top`.
    """
    partners = NOBODY
    for child in tree.children[top]:
        partners |= rooted_meta_tree_select(state, component, tree, child)

    if top in tree.bridges or partners or tree.players[top] & state.network.incoming:
        return partners

    rescued = tree.rescued(top)
    best = max(rescued, key=rescued.__getitem__)
    profit = Fraction(rescued[best], len(state.targeted))
    return _immunized_player(component, best) if profit > state.game.alpha else NOBODY


def _immunized_player(component: Component, block: Group) -> Group:
    """Return "some immunized node" of a Candidate Block, as a set of one."""
    return frozenset({min(block & component.immunized)})
