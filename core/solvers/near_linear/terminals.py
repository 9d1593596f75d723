"""Choosing a player's best edges into each component, in one pass up the block-cut forest.

A *terminal* is a region that is adjacent to her. For each node v of the forest, the pass finds two
sets of edges into v's subtree. `shared` is the best that leaves a terminal there while another lies
outside. `alone` is the best if every terminal of the component lies under v. See
docs/methods/algorithm.md, section 2.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, small_kernel
from ...compiled.regions.attack import Odds
from ...compiled.regions.forest import Forest
from ...compiled.values import IMPOSSIBLE, NO, Array, Record, wide

NO_NODE = 2**31 - 1  # Comes after every node.


class Offer(NamedTuple):
    """A set of edges: what it adds to her utility, its size, and its lowest node."""

    value: int
    edges: int
    first: int


OFFER = np.dtype([("value", np.int64), ("edges", np.int32), ("first", np.int32)])
# Each place has four OFFER slots, which its children fill before the pass reaches it.
_TAKEN = 0  # The union of the children worth taking; once the place is done, its own `shared`.
_SPARE, _SECOND_SPARE = 1, 2  # The best two of the others.
_ALONE = 3  # The best child's `alone`.
SLOTS = 4


@inner_kernel
def price_components(forest: Forest, offers: Array, odds: Odds, scale: int, price: int) -> None:
    """Write to each component the worth, number and lowest end of the player's best edges into it.

    Values are utilities times `scale` and the weight of all attacks, and `price` is an edge's in
    that unit. A component that she is linked to adds `alive · scale · mass + value`. `offers` is
    scratch of shape (places, SLOTS). Afterwards `below` counts each place's taken children. See
    docs/methods/algorithm.md, section 2.
    """
    tree = forest.tree
    _clear(forest, offers)
    for component in forest.components[: forest.info[0].components]:
        root = tree[component.root]
        lost = component.loss if odds.folded else 0
        for step in range(component.stop - component.root):
            v: Any = np.uint32(component.stop - 1 - step)
            place = tree[v]
            lost += place.weight * place.mass
            down = tree[place.parent].weight * place.mass * scale
            up = place.weight * (root.mass - place.mass) * scale
            here = Offer(-price * place.copies, wide(place.copies), wide(place.node))
            if _is_plain_leaf(place):
                alone = shared = _raised(here, down)
            else:
                if place.immunized:  # Buying an edge here is one more child.
                    _hand_up(place, offers, v, here, NO)
                    _keep_better(offers[v, _ALONE], here)
                shared = _raised(_fork(place, offers, v, wide(1)), down)
                _keep_better(offers[v, _ALONE], _fork(place, offers, v, wide(2)))
                alone = _raised(_get(offers[v, _ALONE]), down - up)
            _put(offers[v, _TAKEN], shared)
            if v == component.root:
                _put(component, _raised(shared if root.incoming else alone, -lost * scale))
            else:
                _hand_up(tree[place.parent], offers, place.parent, shared, place.terminal)
                _keep_better(offers[place.parent, _ALONE], alone)


@inner_kernel
def read_partners(forest: Forest, offers: Array, found: Array) -> int:
    """Write to `found` the regions that the player buys edges to, and return their number.

    It reads what `price_components` left in the forest and in `offers`, for the components that
    have an edge to her, and overwrites `terminal`. See docs/methods/algorithm.md, section 2.
    """
    tree, count = forest.tree, 0
    for component in forest.components[: forest.info[0].components]:
        if not tree[component.root].incoming or component.edges == 0:
            continue
        for v in range(component.root + 1, component.stop):
            place, shared = tree[v], offers[v, _TAKEN]
            forced = shared.first == offers[place.parent, _TAKEN].first
            wanted = place.terminal or shared.value > 0 or (forced and shared.first != NO_NODE)
            place.terminal = wanted and tree[place.parent].terminal
            if place.terminal and shared.first == place.node:
                found[count] = place.node
                count += 1
    return count


@small_kernel
def _clear(forest: Forest, offers: Array) -> None:
    """Reset `offers`, and the forest's `terminal` and `below`, for a new pass."""
    for v in range(forest.info[0].places):
        place = forest.tree[v]
        place.terminal = place.below = place.incoming
        if not _is_plain_leaf(place):
            _put(offers[v, _TAKEN], Offer(0, 0, NO_NODE))
            for slot in range(1, SLOTS):
                _put(offers[v, slot], Offer(IMPOSSIBLE, 0, NO_NODE))


@small_kernel
def _is_plain_leaf(place: Record) -> bool:
    """Tell whether a node of the forest is an immunized leaf that has no edge to the player."""
    return place.leaf and place.immunized and not place.incoming


@small_kernel
def _hand_up(place: Record, offers: Array, v: int, child: Offer, has_terminal: bool) -> None:
    """Record at place number `v` the player's best edges, `child`, into one subtree under it.

    `place` is `forest.tree[v]`. The edges are *taken* if their value is above 0, or if somebody in
    the subtree bought an edge to her (`has_terminal`). They then join the set in
    `offers[v, _TAKEN]`, and `place.below` and `place.terminal` are updated. Of the sets not taken,
    `offers[v]` keeps the best two as spares.
    """
    if has_terminal or child.value > 0:
        _put(offers[v, _TAKEN], _sum(_get(offers[v, _TAKEN]), child))
        place.below += 1
        place.terminal |= has_terminal
    elif _better(child, _get(offers[v, _SPARE])):
        _put(offers[v, _SECOND_SPARE], _get(offers[v, _SPARE]))
        _put(offers[v, _SPARE], child)
    else:
        _keep_better(offers[v, _SECOND_SPARE], child)


@small_kernel
def _fork(place: Record, offers: Array, v: int, at_least: int) -> Offer:
    """Return the best edges under place `v` that link her to `at_least` (1 or 2) of its subtrees.

    `place` is `forest.tree[v]`. The result is the edges that `_hand_up` took into `offers[v]`, and
    as many of its spares as are missing. Its value is IMPOSSIBLE if there are too few.
    """
    offer = _get(offers[v, _TAKEN])
    for spare in range(at_least - place.below):
        offer = _sum(offer, _get(offers[v, _SPARE + spare]))
    return offer


@small_kernel
def _keep_better(slot: Record, offer: Offer) -> None:
    """Put a set of edges into the slot if it is better than the one there."""
    if _better(offer, _get(slot)):
        _put(slot, offer)


@small_kernel
def _better(a: Offer, b: Offer) -> bool:
    """Tell whether the edges a are worth more than b, or as much and are fewer or start lower."""
    if a.value != b.value:
        return a.value > b.value
    return a.edges < b.edges if a.edges != b.edges else a.first < b.first


@small_kernel
def _sum(a: Offer, b: Offer) -> Offer:
    """Return the union of two disjoint sets of edges."""
    value = IMPOSSIBLE if min(a.value, b.value) == IMPOSSIBLE else a.value + b.value
    return Offer(value, a.edges + b.edges, min(a.first, b.first))


@small_kernel
def _raised(offer: Offer, by: int) -> Offer:
    """Return a set of edges with its value raised, unless that is IMPOSSIBLE."""
    value = IMPOSSIBLE if offer.value == IMPOSSIBLE else offer.value + by
    return Offer(value, offer.edges, offer.first)


@small_kernel
def _get(slot: Record) -> Offer:
    """Return the set of edges that a slot holds."""
    return Offer(slot.value, wide(slot.edges), wide(slot.first))


@small_kernel
def _put(slot: Record, offer: Offer) -> None:
    """Write a set of edges to a slot."""
    slot.value, slot.edges, slot.first = offer
