"""An upper bound on a player's utility with several edges, under maximum disruption.

Most best responses have one edge or none. This bound, the *ceiling*, shows in a few passes that no
more would pay. The tree may be folded. See docs/methods/shortcuts.md, section 7.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.values import (
    IMPOSSIBLE,
    NO,
    NOBODY,
    YES,
    Array,
    Utility,
    compare,
    cost,
    edge_cost,
    wide,
)
from ...model.costs import ScaledGame
from .bounds import INFINITE, count_need
from .tree import TOP, children, damage, exposed


class _Aim(NamedTuple):
    """The strategies whose utility is being bounded."""

    immunized: bool
    edges: int  # They have at least so many,
    price: int  # each of which costs this, where a player is worth `scale`.
    scale: int
    reach: int  # Their mildest target leaves her at least so many players.
    remains: int
    taken: int  # She links to the component of this root,
    left: int  # and not to that of this one. Either may be `NOBODY`.


class _Mildest(NamedTuple):
    """An assumption about the target that takes the fewest players from her."""

    loss: int  # It lies in her component and takes at most so many players;
    idle: int  # or it lies in another and does at most this damage,
    unlinked: int  # and that one's root is this, unless it is `NOBODY`.
    safe: bool  # Her own region is no target.


class _Counts(NamedTuple):
    """How many edges the player needs under each node of the tree."""

    need: Array
    forced: Array
    # For a root: the greatest need of a region under it that must not hold all her terminals.
    confined: Array


@kernel
def may_exceed(
    scaled: ScaledGame,
    tree: Array,
    remains: int,
    incoming: int,
    immunized: bool,
    edges: int,
    utility: Utility,
    tries: int,
) -> bool:
    """Tell whether a best response with at least `edges` edges may be worth more than `utility`.

    Only strategies with this immunization count. Others bought `incoming` edges to her, and an
    attack on her own region leaves the sum of squares `remains` of their components. False is
    certain. It tries up to `tries` values for the players that she loses, and then gives up and
    returns True. See docs/methods/shortcuts.md, section 7.
    """
    fixed = cost(scaled, wide(0), immunized, incoming)
    price = edge_cost(scaled, immunized)
    level = utility.value // utility.total + fixed
    reach = max((level + edges * price) // scaled.scale + 1, 1)
    # A vulnerable player can seldom hold two large components together.
    heaviest = NOBODY if immunized else _heaviest_free(tree)
    for taken, left in ((heaviest, NOBODY), (NOBODY, heaviest)):
        aim = _Aim(immunized, edges, price, scaled.scale, reach, remains, taken, left)
        if _may_meet(tree, aim, utility, level, tries):
            return True
        if heaviest == NOBODY:
            break
    return False


@inner_kernel
def _heaviest_free(tree: Array) -> int:
    """Return the root of the largest component with an immunized player and no edge to her.

    It is NOBODY if there is none.
    """
    for root in children(tree, TOP):
        if not (tree[root].anchored or tree[root].bare):
            return root
    return NOBODY


@kernel
def _may_meet(tree: Array, aim: _Aim, utility: Utility, level: int, tries: int) -> bool:
    """Tell whether one of the strategies that `aim` describes may be worth more than `utility`.

    False is certain. It goes through the numbers of players that she may lose to the target that
    takes the fewest, from the highest down. After `tries` of them it gives up, and returns True.
    `level` is `utility` plus what she pays with no edge of her own, scaled and rounded down. See
    docs/methods/shortcuts.md, section 7.
    """
    most = tree[TOP].mass - aim.reach - (0 if aim.left == NOBODY else tree[aim.left].mass)
    if most < 0:
        return False
    counts = _Counts(
        np.empty(len(tree), np.int64), np.empty(len(tree), np.bool_), np.empty(len(tree), np.int64)
    )
    for elsewhere in _idle_targets(tree):
        if _worth(tree, aim, elsewhere, counts) > level:
            return True
    for _ in range(tries):
        loss = _greatest_loss(tree, aim.immunized, most)
        if loss == 0:
            return False
        mildest = _Mildest(loss, 0, NOBODY, NO)
        worth = _worth(tree, aim, mildest, counts)
        most = (worth - level - 1) // aim.scale  # The greatest loss that she can afford.
        if most >= loss and not aim.immunized:
            at_risk = _worth_at_risk(tree, aim, mildest, worth, most)
            if compare(at_risk, utility) <= 0:
                worth = _worth(tree, aim, _Mildest(loss, 0, NOBODY, YES), counts)
        if worth - loss * aim.scale > level:
            return True
        most = min(most, loss - 1)
    return True


@inner_kernel
def _idle_targets(tree: Array) -> tuple[_Mildest, _Mildest]:
    """Return two assumptions that together cover every attack outside the player's component.

    Either it hits the other component where it does most damage, which she then has no link to, or
    it does no more than in the second such component.
    """
    worst, second, tempting = 0, 0, NOBODY
    for root in children(tree, TOP):
        if not tree[root].anchored:
            second = max(second, min(worst, tree[root].idle_damage))
            if tree[root].idle_damage > worst:
                worst, tempting = tree[root].idle_damage, root
    return _Mildest(0, worst, tempting, NO), _Mildest(0, second, NOBODY, NO)


@inner_kernel
def _worth(tree: Array, aim: _Aim, mildest: _Mildest, counts: _Counts) -> int:
    """Return an upper bound on the size of the player's component less the price of her edges.

    Both are scaled. It assumes that `mildest` describes the target that takes the fewest players
    from her, and returns IMPOSSIBLE if that cannot be. It overwrites `counts`. See
    docs/methods/shortcuts.md, section 7.
    """
    if not _outlasts(tree, aim, mildest, NOBODY):
        return IMPOSSIBLE
    _count_edges(tree, aim, mildest, counts)
    worth, edges, cheapest = tree[TOP].size * aim.scale, 0, aim.price
    for root in children(tree, TOP):
        node, need = tree[root], counts.need[root]
        if node.anchored:
            if need == INFINITE:
                return IMPOSSIBLE
            worth, edges = worth - need * aim.price, edges + need
            continue
        copies = node.copies - (root == mildest.unlinked)
        if copies and need < INFINITE and _may_link(tree, aim, mildest, root):
            need += need == counts.confined[root]
            gain = node.mass * aim.scale - need * aim.price
            if gain > 0:
                worth, edges = worth + copies * gain, edges + copies * need
            else:
                cheapest = min(cheapest, -gain // need)
    return worth - max(aim.edges - edges, 0) * cheapest


@inner_kernel
def _count_edges(tree: Array, aim: _Aim, mildest: _Mildest, counts: _Counts) -> None:
    """Write to `counts` the edges that each component needs to keep the attacks' damage in bounds.

    No attack may do more damage than the target that `mildest` describes. For each component, it
    assumes the least size that the player's can have with that one in it. See
    docs/methods/shortcuts.md, section 7.
    """
    for root in children(tree, TOP):
        counts.confined[root] = 0
    for v in range(len(tree) - 1, TOP, -1):
        node, root = tree[v], tree[tree[v].root]
        size = max(tree[TOP].size + (0 if root.anchored else root.mass), aim.reach + mildest.loss)
        limit = _limit(mildest, size)
        count_need(tree, v, aim.immunized, size, limit, counts.need, counts.forced)
        if counts.need[v] > counts.confined[node.root] and node.vulnerable and node.parent != TOP:
            above = root.mass - node.mass
            if damage(size, node.size + above, above**2) > limit:
                counts.confined[node.root] = counts.need[v]


@inner_kernel
def _limit(mildest: _Mildest, size: int) -> int:
    """Return the most damage that any attack may do, if the player's component has this size.

    No attack does more than a target, and `mildest` describes one.
    """
    return max(mildest.idle, damage(size, min(mildest.loss, size), wide(0)))


@inner_kernel
def _may_link(tree: Array, aim: _Aim, mildest: _Mildest, root: int) -> bool:
    """Tell whether a strategy that `aim` describes may have an edge to this root's component."""
    return tree[root].anchored or (root != aim.left and _outlasts(tree, aim, mildest, root))


@inner_kernel
def _outlasts(tree: Array, aim: _Aim, mildest: _Mildest, also: int) -> bool:
    """Tell whether an attack on the player's own region does no more damage than is assumed.

    `mildest` sets that limit. She is taken to link to the components of the roots `aim.taken` and
    `also`, either of which may be NOBODY. It is always True if she is immunized. See
    docs/methods/shortcuts.md, section 7.
    """
    size, squares = tree[TOP].size, aim.remains
    for root in (aim.taken, NOBODY if also == aim.taken else also):
        if root != NOBODY:
            size += tree[root].mass
            squares += 0 if tree[root].bare else tree[root].mass ** 2
    limit = _limit(mildest, size) - (mildest.safe and size >= mildest.loss)
    return aim.immunized or size**2 - squares <= limit


@inner_kernel
def _worth_at_risk(tree: Array, aim: _Aim, mildest: _Mildest, worth: int, most: int) -> Utility:
    """Return an upper bound on the player's utility if her own region is one of the targets.

    It is a mean over that region and the targets that take from `mildest.loss` to `most` players
    from her. `worth` is the bound that `_worth` returned for `mildest`. See
    docs/methods/shortcuts.md, section 7.
    """
    others = 0
    for v in range(TOP + 1, len(tree)):
        in_range = _loss_at(tree, v, aim.immunized, most) >= mildest.loss
        if in_range and _may_link(tree, aim, mildest, tree[v].root):
            others += tree[v].copies
    alive = worth - mildest.loss * aim.scale
    return Utility(alive * others - aim.edges * aim.price, others + 1)


@inner_kernel
def _greatest_loss(tree: Array, immunized: bool, most: int) -> int:
    """Return an upper bound on how many players any attack cuts off, among losses up to `most`."""
    loss = 0
    for v in range(TOP + 1, len(tree)):
        loss = max(loss, _loss_at(tree, v, immunized, most))
    return loss


@inner_kernel
def _loss_at(tree: Array, v: int, immunized: bool, most: int) -> int:
    """Return an upper bound on how many players an attack on `v` cuts off, if at most `most`.

    It is 0 if no attack on `v` spares her, or if `v` alone has more. `immunized` is her choice.
    """
    node, root = tree[v], tree[tree[v].root]
    if node.size > most or not exposed(node, immunized, node.incoming):
        return 0
    lost, room, above = node.size, most - node.size, root.mass - node.mass
    # To lose the piece above she needs a terminal under `v`, or to be immunized with one in it.
    if not root.anchored and above <= room and (immunized or node.mass > node.size):
        lost += above
    for child in children(tree, v):
        if not tree[child].anchored and tree[child].mass <= room:
            lost += tree[child].mass
    return min(lost, most)
