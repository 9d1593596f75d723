"""Lower bounds on the edges and losses of a player's strategies, under maximum disruption.

They hold for all strategies that give her a component of some size, and each takes one pass over
the tree. See docs/methods/disruption.md, sections 4 and 5.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.values import Array
from .tree import TOP, children, damage, exposed

# More edges, or a greater loss, than any strategy has.
INFINITE = 2**31


class Case(NamedTuple):
    """The strategies with one immunization, one size of component, and a range for the damage.

    The damage of an attack is the amount by which it lowers the sum of squared component sizes.
    That of the most damaging attack lies from `low` to `high`.
    """

    immunized: bool
    size: int
    low: int
    high: int


@inner_kernel
def count_needs(tree: Array, case: Case, limit: int, need: Array, forced: Array) -> int:
    """Return a lower bound on the edges a player needs to keep all damage within `limit`.

    It writes to `need[v]` the edges that this takes under `v`, if she is linked to `v`'s component,
    and to `forced[v]` whether she must be adjacent to some region under `v`. See
    docs/methods/disruption.md, section 4.
    """
    for v in range(len(tree) - 1, TOP, -1):
        count_need(tree, v, case.immunized, case.size, limit, need, forced)
    need[TOP] = _choose_components(tree, case.size, limit, need, forced)
    return need[TOP]


@small_kernel
def count_need(
    tree: Array, v: int, immunized: bool, size: int, limit: int, need: Array, forced: Array
) -> None:
    """Write to `need[v]` the edges that the player needs under `v` to keep damage within `limit`.

    `immunized` is her choice, and her component has `size` players. `forced[v]` gets whether she
    must link there. The children of `v` must be done. See docs/methods/disruption.md, section 4.
    """
    edges, lost, squares = 0, tree[v].size, 0
    for child in children(tree, v):
        edges += need[child]
        if not forced[child]:
            lost += tree[child].mass
            squares += tree[child].mass ** 2
    if exposed(tree[v], immunized, tree[v].incoming):
        for child in children(tree, v):
            if not forced[child] and damage(size, lost, squares) > limit:
                edges += 1
                lost -= tree[child].mass
                squares -= tree[child].mass ** 2
        if damage(size, lost, squares) > limit:
            edges = INFINITE
    need[v] = min(edges, INFINITE)
    forced[v] = tree[v].anchored or edges > 0


@inner_kernel
def _choose_components(tree: Array, size: int, limit: int, need: Array, forced: Array) -> int:
    """Return a lower bound on all the player's edges, given how many each component needs.

    It counts the components that she must link to, such as those where an attack would otherwise do
    more damage than `limit`. It adds one edge for each of the largest others until hers has `size`
    players. It updates `need` and `forced` at the roots. See docs/methods/disruption.md, section 4.
    """
    surplus = 1 - size
    for root in children(tree, TOP):
        if not tree[root].anchored:
            fits = tree[TOP].size + tree[root].mass <= size
            need[root] = max(need[root], 1) if fits else INFINITE
        if need[root] < INFINITE:
            surplus += tree[root].mass
    edges, missing = 0, size - 1
    for root in children(tree, TOP):
        node = tree[root]
        indispensable = need[root] < INFINITE and node.mass > surplus
        forced[root] = node.anchored or node.idle_damage > limit or indispensable
        if forced[root]:
            edges += need[root]
            missing -= node.mass
    if surplus < 0 or missing < 0:
        return INFINITE
    for root in children(tree, TOP):
        if missing > 0 and not forced[root] and need[root] < INFINITE:
            edges += 1
            missing -= tree[root].mass
    return min(edges, INFINITE)


@kernel
def bisect_damage(tree: Array, case: Case, edges: int, enough: int) -> tuple[int, int]:
    """Find by bisection the lowest damage to which a player with `edges` edges may hold the attack.

    It returns that damage, or `case.high` if none in the case will do, and the number of passes
    made. It stops early at any damage that takes from `enough` to `edges` edges. See
    docs/methods/disruption.md, section 4.
    """
    need, forced = np.empty(len(tree), np.int64), np.empty(len(tree), np.bool_)
    low, high, passes = case.low, case.high, 0
    while low < high:
        middle, passes = (low + high) // 2, passes + 1
        needed = count_needs(tree, case, middle, need, forced)
        if needed > edges:
            low = middle + 1
        elif needed < enough:
            high = middle
        else:
            return middle, passes
    return high, passes


@kernel
def fewest_edges(tree: Array, case: Case) -> int:
    """Return a lower bound on the number of edges of any strategy in `case`.

    See docs/methods/disruption.md, section 4.
    """
    need, forced = np.empty(len(tree), np.int64), np.empty(len(tree), np.bool_)
    return count_needs(tree, case, case.high, need, forced)


@kernel
def least_loss(tree: Array, case: Case) -> int:
    """Return a lower bound on how many players an attack that spares the player cuts off from her.

    It is `INFINITE` if no such attack does enough damage to be a target in the case. See
    docs/methods/disruption.md, section 5.
    """
    if case.low == 0:
        return 0
    least = INFINITE
    for v in range(TOP + 1, len(tree)):
        node, root = tree[v], tree[tree[v].root]
        if not root.anchored:
            if (
                case.size + root.mass <= tree[TOP].mass
                and case.low <= root.idle_damage <= case.high
            ):
                return 0
            if tree[TOP].size + root.mass > case.size:
                continue
        if exposed(node, case.immunized, node.incoming):
            least = min(least, _least_loss_at(tree, case, v))
    return least


@inner_kernel
def _least_loss_at(tree: Array, case: Case, v: int) -> int:
    """Return a lower bound on the players she loses to an attack on `v` of damage ≥ `case.low`.

    It is INFINITE if the attack cannot do that much. An edge into a part that the attack cuts off
    lowers both her loss and the damage. So the parts are taken off her loss, the largest first and
    the last only in part, for as long as the damage stays that high. See
    docs/methods/disruption.md, section 5.
    """
    root = tree[tree[v].root]
    above = 0 if root.anchored else root.mass - tree[v].mass
    lost, squares = tree[v].size + above, above**2
    for child in children(tree, v):
        if not tree[child].anchored:
            lost += tree[child].mass
            squares += tree[child].mass ** 2
    room = damage(case.size, lost, squares) - case.low
    if room < 0:
        return INFINITE
    # Saving x players of a piece lowers the damage by 2x times her reach.
    piece, child = above, tree[v].first_child
    while True:
        saved = min(piece, room // (2 * (case.size - lost)))
        room -= 2 * (case.size - lost) * saved
        lost -= saved
        if saved < piece or child == tree[v].end_child:
            return lost
        piece = 0 if tree[child].anchored else tree[child].mass
        child += 1


@kernel
def least_own_damage(tree: Array, size: int, remains: int) -> int:
    """Return a lower bound on the damage of an attack on the player's own region.

    Her component has `size` players. `remains` is the sum of squares that this attack leaves of the
    components with an edge to her. See docs/methods/disruption.md, section 5.
    """
    bought = missing = size - tree[TOP].size
    for root in children(tree, TOP):
        node = tree[root]
        if not node.anchored and not node.bare and node.mass <= bought:
            taken = min(node.mass, missing)
            remains += taken**2
            missing -= taken
    return size**2 - remains
