"""Finding the sets of edges into one component that may be best, in one pass up its tree.

It is the pass of `near_linear/terminals.py`, with a front in place of each offer, and with any
region as a terminal. Only places with a possible terminal at or under them take any work.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, small_kernel
from ...compiled.regions.forest import Forest
from ...compiled.values import NOBODY, Array, Record, wide
from .fronts import NONE, NOTHING, Entry, Front, Outlook, Pool, bare, extend, front_of, single

# What a place has collected from its children so far. Only in _HERE is it a terminal itself.
_HERE = wide(0)
_ONE, _TWO = wide(1), wide(2)  # At least so many children hold a terminal.
_SOLE = wide(3)  # One child holds all terminals of the component.

BRANCH = np.dtype(
    [
        ("starts", np.int32, 4),
        ("stops", np.int32, 4),
        ("open", np.bool_),  # Whether the fronts have been set.
        ("anchored", np.bool_),  # An edge was bought to her from here, or from a finished child.
    ],
    align=True,
)


class Case(NamedTuple):
    """Her immunization and the odds of the attacks, which all strategies of one case share."""

    immunized: bool
    scale: int
    total: int  # The weight of all attacks,
    alive: int  # and of those that she survives without an edge of her own.
    folded: bool  # Whether folded regions are among the targets.
    reached: int  # Her weight, and that of the components from which an edge was bought to her.
    surcharge: int  # What a new neighbour adds to the price of her immunization.


@inner_kernel
def component_front(
    forest: Forest,
    component: Record,
    prices: Array,
    branches: Array,
    pool: Pool,
    outlook: Outlook,
    case: Case,
) -> Front:
    """Add to the pool the sets of edges into one component that may be best, and return that front.

    `prices` holds, by node, that of her cheapest edge to it, or NOBODY. `branches` is scratch, by
    place. Each set's value is all that the component adds to her utility. See
    docs/methods/host_networks.md, section 5.
    """
    tree, root = forest.tree, forest.tree[component.root]
    lost = component.loss if case.folded else 0
    for v in range(component.root, component.stop):
        branches[v].open = False
        lost += tree[v].weight * tree[v].mass
    whole = NONE
    for v in range(wide(component.stop) - 1, wide(component.root) - 1, -1):
        place, branch = tree[v], branches[v]
        if not (branch.open or place.incoming or is_offered(place, prices, outlook, case)):
            continue
        _open(place, branch, prices, pool, outlook, case)
        here = _get(branch, _HERE)
        shared, alone = _either(pool, outlook, here, _get(branch, _ONE), wide(0)), NONE
        if not root.incoming:
            up = place.weight * (root.mass - place.mass) * case.scale
            alone = _either(pool, outlook, NONE, here, 0 if _merges(place, case) else -up)
            alone = _either(pool, outlook, alone, _get(branch, _TWO), -up)
            alone = _either(pool, outlook, alone, _get(branch, _SOLE), -up)
        if v == component.root:
            whole = shared if root.incoming else alone
            continue
        parent, above = tree[place.parent], branches[place.parent]
        _open(parent, above, prices, pool, outlook, case)
        down = parent.weight * place.mass * case.scale
        here, bonus = _get(above, _HERE), 0 if _merges(parent, case) else down
        here = extend(pool, outlook, NONE if branch.anchored else here, here, shared, bonus)
        _put(above, _HERE, here)
        if not parent.incoming:
            _hand_up(pool, outlook, above, shared, alone, down, branch.anchored, root.incoming)

    if root.incoming:
        return _either(pool, outlook, NONE, whole, -lost * case.scale)
    value, mass = (case.alive * root.mass - lost) * case.scale, root.mass * (outlook.slope > 0)
    return extend(pool, outlook, NOTHING, front_of(pool, bare(value, mass)), whole, wide(0))


@small_kernel
def is_offered(place: Record, prices: Array, outlook: Outlook, case: Case) -> bool:
    """Tell whether she may buy an edge to this place.

    Its node needs a price in `prices`, and no edge to her yet. If she is vulnerable, the edge must
    not enlarge her region by more than `outlook.limit`.
    """
    if place.node == NOBODY or place.incoming or prices[place.node] == NOBODY:
        return False
    return case.immunized or place.exposed <= outlook.limit


@small_kernel
def _merges(place: Record, case: Case) -> bool:
    """Tell whether an edge to this place makes it part of her region, which ends its attack."""
    return place.exposed > 0 and not case.immunized


@inner_kernel
def _open(
    place: Record, branch: Record, prices: Array, pool: Pool, outlook: Outlook, case: Case
) -> None:
    """Start a place's fronts in `branch`, if that is still to do, with her edge to the place.

    `prices` holds, by node, that of her cheapest edge to it, or NOBODY.
    """
    if branch.open:
        return
    branch.open, branch.anchored = True, place.incoming
    for slot in range(4):
        _put(branch, slot, NONE)
    if place.incoming:
        _put(branch, _HERE, NOTHING)
    elif is_offered(place, prices, outlook, case):
        node = wide(place.node)
        value, growth = -(prices[node] + case.surcharge) * case.total, wide(0)
        if _merges(place, case):
            growth = wide(place.exposed)
            value += place.weight * place.mass * case.scale - outlook.slope * growth * case.reached
        edge = Entry(value, pool.ranks[node], growth, wide(0), wide(1), single(node))
        _put(branch, _HERE, front_of(pool, edge))


@inner_kernel
def _hand_up(
    pool: Pool,
    outlook: Outlook,
    above: Record,
    shared: Front,
    alone: Front,
    down: int,
    anchored: bool,
    rooted: bool,
) -> None:
    """Add a child's sets of edges to its parent's sets that have no edge to the parent itself.

    `above` is the parent's BRANCH, which changes. `shared` are the child's sets if a terminal lies
    outside its subtree too, and `alone` if none does. Each gains the value `down`, for the subtree
    stays in reach when the parent is attacked. `anchored` says that an edge was bought to her from
    the subtree, and `rooted` that one was from the component.
    """
    one = _get(above, _ONE)
    if not rooted:
        _put(above, _TWO, extend(pool, outlook, _get(above, _TWO), one, shared, down))
        _put(above, _SOLE, _either(pool, outlook, _get(above, _SOLE), alone, down))
    # A child with an incoming edge cannot be left out, whether it is this one or an earlier one.
    one = extend(pool, outlook, NONE if anchored else one, one, shared, down)
    _put(above, _ONE, one if above.anchored else _either(pool, outlook, one, shared, down))
    above.anchored |= anchored


@small_kernel
def _either(pool: Pool, outlook: Outlook, a: Front, b: Front, bonus: int) -> Front:
    """Return the front of the sets of a, and those of b with their values raised by `bonus`."""
    if b.start == b.stop:
        return a
    if a.start == a.stop and bonus == 0:
        return b
    return extend(pool, outlook, a, NOTHING, b, bonus)


@small_kernel
def _get(branch: Record, slot: int) -> Front:
    return Front(wide(branch.starts[slot]), wide(branch.stops[slot]))


@small_kernel
def _put(branch: Record, slot: int, front: Front) -> None:
    branch.starts[slot], branch.stops[slot] = front
