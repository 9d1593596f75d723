"""Choosing which wholly vulnerable components a vulnerable player links to, by a knapsack.

Such a component is called *free*. Linking to some with z players in all enlarges her own region by
z. Her utility depends only on z and on their number, so each z needs the fewest components that add
up to it. See docs/methods/algorithm.md, section 3.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.heapsort import pack, sort, unpack
from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.regions.forest import Forest
from ...compiled.values import IMPOSSIBLE, NOBODY, Array, Record, Utility, compare, wide
from ...model.costs import ScaledGame

_UNREACHABLE = 2**30


class Span(NamedTuple):
    """By how much the player's vulnerable region may grow: by z players, from `low` to `high`.

    The attacks that she survives then have the weight `alive − slope · z`, out of `total`.
    """

    low: int
    high: int
    alive: int
    slope: int
    total: int


@inner_kernel
def is_free(scaled: ScaledGame, forest: Forest, component: Record, room: int) -> bool:
    """Tell whether a component is one vulnerable region, fits in `room`, and may be worth an edge.

    `room` is the most players that it may have. It may be worth an edge if it has none to the
    player yet, and more players than an edge costs.
    """
    root = forest.tree[component.root]
    lone = root.exposed == root.mass and not root.incoming
    return lone and root.mass <= room and root.mass * scaled.scale > scaled.alpha


@kernel
def buy_free_components(scaled: ScaledGame, forest: Forest, span: Span, to_beat: Utility) -> int:
    """Set `bought` on the wholly vulnerable components that the player does best to link to.

    It returns their total size, or NOBODY if no total is possible or none can match `to_beat`.
    `price_components` must have been called. See docs/methods/algorithm.md, section 3.
    """
    components, sizes = _free_components(scaled, forest, span.high)
    high = min(span.high, sizes.sum())
    if high < span.low:
        return NOBODY
    values, edges = _worth_of_totals(scaled, forest, span, high)
    price = scaled.alpha * span.total

    # Taking the largest first bounds the number of components from below, and often attains it.
    fewest = _fewest_bound(sizes, high)
    value, z, rival = _best_total(values, edges, fewest, price, span.low)
    if compare(Utility(value, span.total), to_beat) < 0:
        return NOBODY
    taken = np.zeros(len(sizes), np.bool_)
    if rival != NOBODY or not _fill_greedily(sizes, z, fewest[z], taken):
        lots, choices = _fewest_exactly(sizes, fewest)
        value, z, rival = _best_total(values, edges, fewest, price, span.low)
        if value == IMPOSSIBLE:
            return NOBODY
        taken = _taken_for(sizes, lots, choices, z)
        if rival != NOBODY:
            other = _taken_for(sizes, lots, choices, rival)
            if _comes_first(other, taken):
                taken, z = other, rival
    for item in range(len(sizes)):
        forest.components[components[item]].bought = taken[item]
    return z


@kernel
def _free_components(scaled: ScaledGame, forest: Forest, room: int) -> tuple[Array, Array]:
    """Return the wholly vulnerable components worth trying, the largest first, and their sizes.

    They have at most `room` players each, and are given as indices into `forest.components`.
    """
    keys, count = np.empty(forest.info[0].components, np.int64), 0
    for c in range(len(keys)):
        if is_free(scaled, forest, forest.components[c], room):
            keys[count] = pack(-wide(forest.tree[forest.components[c].root].mass), c)
            count += 1
    components, sizes = keys[:count], np.empty(count, np.int64)
    sort(components)
    for item in range(count):
        order, components[item] = unpack(components[item])
        sizes[item] = -order
    return components, sizes


@kernel
def _worth_of_totals(
    scaled: ScaledGame, forest: Forest, span: Span, high: int
) -> tuple[Array, Array]:
    """Return the player's utility and other edges, for each number z who may join her region.

    Both arrays run over z = 0 … `high`, and the second counts her edges into other components. The
    utility is a numerator over `span.total`, and leaves out the price of the edges to those z
    players. Any other component is worth an edge up to some last z, so it is entered there and
    summed downward.
    """
    masses = np.zeros(high + 1, np.int64)
    values, edges = np.zeros(high + 1, np.int64), np.zeros(high + 1, np.int64)
    for component in forest.components[: forest.info[0].components]:
        root, last = forest.tree[component.root], high
        if not root.incoming:
            if component.value == IMPOSSIBLE:
                continue
            margin = span.alive * scaled.scale * root.mass + component.value
            if margin <= 0:
                continue
            if span.slope > 0:
                last = min(high, (margin - 1) // (scaled.scale * root.mass))
        masses[last] += root.mass
        values[last] += component.value
        edges[last] += component.edges
    mass, value, count = 1, 0, 0
    for z in range(high, -1, -1):
        mass, value, count = mass + masses[z], value + values[z], count + edges[z]
        values[z] = (span.alive - span.slope * z) * scaled.scale * (mass + z) + value
        edges[z] = count
    return values, edges


@inner_kernel
def _best_total(
    values: Array, edges: Array, fewest: Array, price: int, low: int
) -> tuple[int, int, int]:
    """Return the best utility, the growth of the region that gives it, and another that ties.

    It tries each growth z from `low` on. `values` and `edges` come from `_worth_of_totals`, and z
    takes `fewest[z]` more edges at `price` each. The last result is NOBODY if no tie is left.

    Of two equally good totals, the lower connects all the components that the higher does. If it
    connects more, it wins the tie. If not, utility is strictly concave in z, so no third ties.
    """
    best, best_z, rival, best_edges = IMPOSSIBLE, NOBODY, NOBODY, 0
    for z in range(low, len(values)):
        if fewest[z] == _UNREACHABLE:
            continue
        value, count = values[z] - price * fewest[z], edges[z] + fewest[z]
        if value > best or (value == best and count < best_edges):
            best, best_z, rival, best_edges = value, z, NOBODY, count
        elif value == best and count == best_edges and edges[z] == edges[best_z]:
            rival = z
    return best, best_z, rival


@kernel
def _fewest_bound(sizes: Array, high: int) -> Array:
    """Return, for each total size, a lower bound on the number of components that make it up.

    The totals run from 0 to `high`. `sizes` are those of the components, the largest first.
    """
    fewest, count, covered = np.empty(high + 1, np.int64), 0, 0
    for z in range(high + 1):
        if covered < z:
            covered += sizes[count]
            count += 1
        fewest[z] = count
    return fewest


@inner_kernel
def _fill_greedily(sizes: Array, z: int, count: int, taken: Array) -> bool:
    """Mark in `taken` each size that still fits into z. Tell whether `count` of them fill it.

    It goes through `sizes` in order. True means that exactly `count` were taken, and sum to z.
    """
    for item in range(len(sizes)):
        taken[item] = sizes[item] <= z
        z -= sizes[item] * taken[item]
        count -= taken[item]
    return z == 0 and count == 0


@kernel
def _fewest_exactly(sizes: Array, fewest: Array) -> tuple[Array, Array]:
    """Write to `fewest` the least number of components for each total size, by a bounded knapsack.

    Components of one size come in *lots* of 1, 2, 4, …, so there are O(√n) items. It returns the
    lots, and one bit for each lot and total that says whether it was taken. `_taken_for` reads
    both.
    """
    lots = _lots(sizes)
    choices = np.zeros((len(lots), len(fewest) // 8 + 1), np.uint8)
    # Sizes go upward. A key counts items in its high part; its low part prefers the current size.
    keys, unit = np.empty(len(fewest), np.int64), _UNREACHABLE
    keys[:], keys[0] = _UNREACHABLE * unit, 0
    for b in range(len(lots)):
        first, items = lots[b, 0], lots[b, 1]
        load, step = sizes[first] * items, items * unit - items
        for z in range(len(keys) - 1, load - 1, -1):
            if keys[z - load] + step < keys[z]:
                keys[z] = keys[z - load] + step
                choices[b, z >> 3] |= 1 << (z & 7)
        if b + 1 == len(lots) or lots[b + 1, 0] != first:
            for z in range(len(keys)):
                fewest[z] = (keys[z] + unit - 1) // unit
                keys[z] = fewest[z] * unit
    return lots, choices


@kernel
def _lots(sizes: Array) -> Array:
    """Split each run of equal sizes into groups of 1, 2, 4, …: rows of (first item, items)."""
    lots, count, stop = np.empty((len(sizes), 2), np.int64), 0, len(sizes)
    for first in range(len(sizes) - 1, -1, -1):
        if first == 0 or sizes[first - 1] != sizes[first]:
            left, items, stop = stop - first, 1, first
            while left > 0:
                lots[count, 0], lots[count, 1] = first, min(items, left)
                left, items, count = left - items, 2 * items, count + 1
    return lots[:count]


@kernel
def _taken_for(sizes: Array, lots: Array, choices: Array, z: int) -> Array:
    """Return which components make up the total size z, from the tables of `_fewest_exactly`.

    Of each size, they are the first ones.
    """
    taken, item = np.zeros(len(sizes), np.bool_), 0
    for b in range(len(lots) - 1, -1, -1):
        first, items = lots[b, 0], lots[b, 1]
        if choices[b, z >> 3] >> (z & 7) & 1:
            item = max(item, first)
            taken[item : item + items] = True
            item, z = item + items, z - sizes[first] * items
    return taken


@inner_kernel
def _comes_first(taken: Array, other: Array) -> bool:
    """Tell whether the first component that only one of two masks marks is marked in `taken`."""
    for item in range(len(taken)):
        if taken[item] != other[item]:
            return taken[item]
    return False
