"""Under maximum disruption: a strategy's utility, and that of every strategy with one more edge."""

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.values import IMPOSSIBLE, NO, NOBODY, YES, Array, Record, Utility, compare, cost
from ...model.costs import ScaledGame
from .tree import NO_ATTACK, TOP, Attacks, candidate, children, damage, exposed, worse

_SCORES = np.dtype(
    [
        ("terminals", np.int64),  # In the node's subtree.
        ("size", np.int64),  # Of her component, with a new edge into the node's.
        ("above", np.int64),  # The mass of the piece above the node, if that has no terminal.
        ("lost", np.int64),  # The players she loses with the node.
        ("squares", np.int64),  # The sum of squares of the pieces cut off.
        # The most damaging attacks strictly under the node, if the new edge ends at the node.
        ("below", np.int64, 3),
        # The most damaging attacks on the node's subtree, if it ends under a sibling.
        ("within", np.int64, 3),
        # The most damaging attacks outside the subtree, if it ends inside.
        ("around", np.int64, 3),
        ("attacks", np.int64),  # On the node itself: 0 unless it is exposed.
    ],
    align=True,
)


@kernel
def extend(
    scaled: ScaledGame, tree: Array, terminal: Array, remains: int, edges: int, degree: int
) -> tuple[int, int, bool, int]:
    """Return the best strategy that keeps a player's `edges` edges and adds at most one.

    With those edges she has this `degree`, and is adjacent to the nodes marked in `terminal`. An
    attack on her own region then leaves the sum of squares `remains` of her component. The result
    is the utility's numerator and total, the immunization, and the new partner's rank or `NOBODY`.
    See docs/methods/disruption.md, section 6.
    """
    best, immunization, partner = Utility(IMPOSSIBLE, 1), NO, NOBODY
    for immunized in (NO, YES):
        kept, added, rank = score_additions(tree, terminal, immunized, remains)
        kept = priced(scaled, kept, immunized, edges, degree)
        gain = compare(kept, best)
        if gain > 0 or (gain == 0 and partner != NOBODY):
            best, immunization, partner = kept, immunized, NOBODY
        added = priced(scaled, added, immunized, edges + 1, degree + 1)
        if rank != NOBODY and compare(added, best) > 0:
            best, immunization, partner = added, immunized, rank
    return best.value, best.total, immunization, partner


@kernel
def score_additions(
    tree: Array, terminal: Array, immunized: bool, remains: int
) -> tuple[Utility, Utility, int]:
    """Return a player's reach now, her reach with the best further edge, and that partner's rank.

    `terminal` and `remains` are as in `extend`. Each reach is a sum over the targets, and their
    number. The rank is `NOBODY` if there is nobody to buy an edge to. Only kernels may call this.
    See docs/methods/disruption.md, section 6.
    """
    nodes = _cut_off(tree, terminal, immunized)
    _gather_below(tree, nodes)
    _gather_around(tree, nodes)
    kept = _reach(_get(nodes[TOP].below), nodes[TOP].size, immunized, remains)
    best, rank = kept, NOBODY
    for v in range(TOP + 1, len(tree)):
        if candidate(tree[v], immunized, terminal[v]):
            node, root = nodes[v], tree[tree[v].root]
            attacks = worse(worse(_get(node.around), _get(node.below)), _attack(node, node.size, 0))
            outlives = 0 if nodes[tree[v].root].terminals or root.bare else root.mass
            reach = _reach(attacks, node.size, immunized, remains + outlives**2)
            gain = compare(reach, best)
            if rank == NOBODY or gain > 0 or (gain == 0 and tree[v].rank < rank):
                best, rank = reach, tree[v].rank
    return kept, best, rank


@kernel
def _cut_off(tree: Array, terminal: Array, immunized: bool) -> Array:
    """Return, for each node, what an attack on it cuts off from the player before any new edge.

    The result is an array of _SCORES. `terminal` marks the nodes that are adjacent to her.
    """
    nodes = np.zeros(len(tree), _SCORES)
    size = 1
    for v in range(len(tree) - 1, TOP, -1):
        node, parent, mass = nodes[v], nodes[tree[v].parent], tree[v].mass
        node.terminals += terminal[v]
        parent.terminals += node.terminals
        if not node.terminals:
            parent.lost += mass
            parent.squares += mass**2
        elif tree[v].parent == TOP:
            size += mass
    nodes[TOP].size = size
    for v in range(TOP + 1, len(tree)):
        node, root = nodes[v], tree[v].root
        node.attacks = tree[v].copies if exposed(tree[v], immunized, terminal[v]) else 0
        node.size = size if nodes[root].terminals else size + tree[root].mass
        if node.terminals == nodes[root].terminals:
            node.above = tree[root].mass - tree[v].mass
        node.lost += tree[v].size + node.above
        node.squares += node.above**2
    return nodes


@inner_kernel
def _gather_below(tree: Array, nodes: Array) -> None:
    """Write to `nodes` the most damaging attacks inside each subtree (`below`, `within`).

    `nodes` comes from `_cut_off`. See docs/methods/disruption.md, section 6.
    """
    for v in range(len(tree) - 1, TOP, -1):
        node, root = nodes[v], nodes[tree[v].root]
        if root.terminals:
            _add(root.within, _attack(node, node.size, 0))
        elif tree[v].parent == TOP:
            _add(root.within, (tree[v].idle_damage, tree[v].idle_ties, 0))
        if tree[v].parent != TOP:
            _add(node.within, worse(_get(node.below), _attack(node, node.size, node.above)))
        _add(nodes[tree[v].parent].below, _get(node.within))


@inner_kernel
def _gather_around(tree: Array, nodes: Array) -> None:
    """Write to `nodes` the most damaging attacks outside each subtree (`around`).

    `_gather_below` must have been called. See docs/methods/disruption.md, section 6.
    """
    for v in range(len(tree)):
        before = after = NO_ATTACK
        for child in children(tree, v):
            mirror = tree[v].first_child + tree[v].end_child - 1 - child
            _add(nodes[child].around, before)
            _add(nodes[mirror].around, after)
            before = worse(before, _get(nodes[child].within))
            after = worse(after, _get(nodes[mirror].within))
            saved = 0 if nodes[child].terminals else tree[child].mass
            _add(nodes[child].around, _get(nodes[v].around))
            _add(nodes[child].around, _attack(nodes[v], nodes[v].size, saved))
        if v == TOP:
            _rescore_linked(tree, nodes)


@inner_kernel
def _rescore_linked(tree: Array, nodes: Array) -> None:
    """Score the attacks on the player's component again, for a new edge to each other component.

    The result goes to `around` at that component's root. Such an edge raises the damage of every
    attack on her component, so the new scores displace the old. The roots are sorted, so this takes
    one pass for each distinct size.
    """
    size, attacks = 0, NO_ATTACK
    for root in children(tree, TOP):
        if not nodes[root].terminals:
            if nodes[root].size != size:
                size, attacks = nodes[root].size, NO_ATTACK
                for v in range(TOP + 1, len(tree)):
                    if nodes[tree[v].root].terminals:
                        attacks = worse(attacks, _attack(nodes[v], size, 0))
            _add(nodes[root].around, attacks)


@inner_kernel
def _attack(node: Record, size: int, saved: int) -> Attacks:
    """Return the attack on a node, if a new edge keeps her linked to `saved` of those it cuts off.

    `node` is a _SCORES record, and her component has `size` players with that edge.
    """
    if not node.attacks:
        return NO_ATTACK
    lost = node.lost - saved
    return damage(size, lost, node.squares - saved**2), node.attacks, node.attacks * lost


@inner_kernel
def _reach(attacks: Attacks, size: int, immunized: bool, remains: int) -> Utility:
    """Return the player's reach summed over the targets, and their number. It is not scaled.

    `attacks` are the most damaging of those that spare her, and her component has `size` players.
    Unless she is `immunized`, the attack on her own region competes with them. That one leaves
    parts of her component whose squared sizes sum to `remains`.
    """
    if not immunized:
        attacks = worse(attacks, (size**2 - remains, 1, size))
    ties = max(attacks[1], 1)
    return Utility(size * ties - attacks[2], ties)


@inner_kernel
def _get(cell: Array) -> Attacks:
    """Return the attacks that `cell` holds."""
    return cell[0], cell[1], cell[2]


@inner_kernel
def _add(cell: Array, attacks: Attacks) -> None:
    """Put `attacks` into `cell` if they do more damage than those there, or add them at a tie."""
    cell[0], cell[1], cell[2] = worse(_get(cell), attacks)


@inner_kernel
def priced(scaled: ScaledGame, reach: Utility, immunized: bool, edges: int, degree: int) -> Utility:
    """Turn a player's reach, summed over `reach.total` targets, into her utility.

    She owns `edges` edges, and has `degree` distinct neighbours.
    """
    paid = cost(scaled, edges, immunized, degree)
    return Utility(reach.value * scaled.scale - paid * reach.total, reach.total)
