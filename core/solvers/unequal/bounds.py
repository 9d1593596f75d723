"""Bounds for choosing one set of edges from each component, which is a knapsack problem.

Edges to vulnerable regions make her own region grow, and that couples the components. With a price
on growth, the *toll*, in place of that coupling they are independent. The sum of their best entries
is then an upper bound, for any multiplier of the toll: a Lagrangian relaxation. A greedy choice
gives a lower bound. See docs/methods/host_networks.md, section 6.
"""

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, small_kernel
from ...compiled.values import IMPOSSIBLE, Array, Record, wide
from .fronts import Entry, Outlook, Pool, get, put, toll

PART = np.dtype(
    [
        ("start", np.int64),  # Its front.
        ("stop", np.int64),
        ("best", np.int64),  # The greatest value less toll,
        ("chosen", np.int64),  # and the entry that has it; then the greedy choice.
    ]
)

_LARGEST_TOLL = 2**60
_MOST_PROBED = 8


@inner_kernel
def revalue(pool: Pool, fronts: Array, slope: int, beside: Entry) -> None:
    """Lower the value of each entry in the pool by what it loses when bought along with `beside`.

    Only the entries of `fronts` change. Each unit of growth takes `slope` from each unit of the
    other's mass, so the opposite `slope` undoes the change. See docs/methods/host_networks.md,
    section 3.
    """
    for part in fronts:
        for entry in pool.entries[part.start : part.stop]:
            entry.value -= slope * (entry.growth * beside.mass + beside.growth * entry.mass)


@small_kernel
def _with_multiplier(limit: int, slope: int, multiplier: int) -> Outlook:
    return Outlook(limit, slope, wide(0), wide(0), multiplier, wide(IMPOSSIBLE))


@inner_kernel
def best_multiplier(pool: Pool, fronts: Array, limit: int, slope: int) -> Outlook:
    """Return an outlook whose price on growth makes `upper_bound` about as low as it can be.

    `limit` and `slope` become those of the outlook. The bound is convex in the multiplier, and true
    for any. This takes the one just above the best, at which the entries that reach the bound fit
    together. It overwrites `best` and `chosen` in `fronts`.
    """
    growth = most_added(pool, fronts)[0]
    low, high = wide(0), growth if slope > 0 else _LARGEST_TOLL // (growth + 1)
    limit = min(limit, growth)
    while low < high:
        middle = (low + high) // 2
        after = upper_bound(pool, fronts, _with_multiplier(limit, slope, middle + 1))
        if after < upper_bound(pool, fronts, _with_multiplier(limit, slope, middle)):
            low = middle + 1
        else:
            high = middle
    return _with_multiplier(limit, slope, low + 1)


@inner_kernel
def upper_bound(pool: Pool, fronts: Array, outlook: Outlook) -> int:
    """Return a value that no choice of one entry from each component exceeds.

    `fronts` has a PART for each component, which names its entries in `pool`. Each entry is charged
    the `toll` that `outlook` sets for enlarging her vulnerable region. The PART gets the greatest
    value less toll as `best`, and that entry's index as `chosen`. See
    docs/methods/host_networks.md, section 6.
    """
    multiplier = outlook.multiplier
    bound = multiplier * (outlook.slope * multiplier if outlook.slope > 0 else outlook.limit)
    for part in fronts:
        part.best = IMPOSSIBLE
        for i in range(part.start, part.stop):
            net = _net(outlook, pool.entries[i])
            if net > part.best:
                part.best, part.chosen = net, i
        bound += part.best
    return bound


@small_kernel
def _net(outlook: Outlook, slot: Record) -> int:
    return slot.value - toll(outlook, get(slot))


@inner_kernel
def greedy_value(pool: Pool, fronts: Array, outlook: Outlook, bound: int) -> int:
    """Return the value of a good choice of entries, which is a lower bound on the best.

    `upper_bound` must just have returned `bound` for this outlook. It starts from the `chosen`
    entry of each of `fronts`, and improves those one component at a time. If they enlarge her
    region by more than `outlook.limit` at the start, it returns IMPOSSIBLE.
    """
    entries, slope = pool.entries, outlook.slope
    apart = growth = mass = 0  # The value is `apart` less slope × growth × mass.
    for part in fronts:
        entry = entries[part.chosen]
        apart += entry.value + slope * entry.growth * entry.mass
        growth, mass = growth + entry.growth, mass + entry.mass
    if growth > outlook.limit:
        return IMPOSSIBLE
    gap = bound - (apart - slope * growth * mass)
    for shift in range(15, -1, -3):  # The changes that cost the bound least come first.
        for part in fronts:
            for i in range(part.start, part.stop):
                old, new = entries[part.chosen], entries[i]
                grown, reached = growth + new.growth - old.growth, mass + new.mass - old.mass
                if grown > outlook.limit or part.best - _net(outlook, new) > gap >> shift:
                    continue
                change = new.value - old.value
                change += slope * (new.growth * new.mass - old.growth * old.mass)
                if change > slope * (grown * reached - growth * mass):
                    part.chosen, apart, growth, mass = i, apart + change, grown, reached
    return apart - slope * growth * mass


@inner_kernel
def drop_beyond(pool: Pool, fronts: Array, outlook: Outlook, gap: int) -> int:
    """Remove from `fronts` each entry that would lower the upper bound by more than `gap`.

    `upper_bound` must have been called with this outlook. Return how many components still have
    several entries. See docs/methods/host_networks.md, section 6.
    """
    count = 0
    for part in fronts:
        stop = part.start
        for i in range(part.start, part.stop):
            if part.best - _net(outlook, pool.entries[i]) <= gap:
                put(pool.entries[stop], get(pool.entries[i]))
                stop += 1
        part.stop, count = stop, count + (stop - part.start > 1)
    return count


@inner_kernel
def probe(pool: Pool, fronts: Array, outlook: Outlook, goal: int) -> int:
    """Try each entry of the largest undecided component, and remove those that cannot reach `goal`.

    One such component makes the common bound loose. It is moved to the front of `fronts`. Return
    the goal, raised by any better choice that turned up. See docs/methods/host_networks.md, section
    6.
    """
    heaviest = most = 0
    for i in range(len(fronts)):
        growth, mass = most_added(pool, fronts[i : i + 1])
        if growth + mass > most and fronts[i].stop - fronts[i].start > 1:
            heaviest, most = i, growth + mass
    part, other, rest = fronts[0], fronts[heaviest], fronts[1:]
    part.start, part.stop, other.start, other.stop = other.start, other.stop, part.start, part.stop
    if part.stop - part.start > _MOST_PROBED:
        return goal
    for _ in range(2):  # The first pass raises the goal, so the second can remove more.
        stop = part.start
        for i in range(part.start, part.stop):
            entry = get(pool.entries[i])
            if entry.growth > outlook.limit:
                break
            revalue(pool, rest, outlook.slope, entry)
            given = best_multiplier(pool, rest, outlook.limit - entry.growth, outlook.slope)
            bound = upper_bound(pool, rest, given)
            goal = max(goal, entry.value + greedy_value(pool, rest, given, bound))
            revalue(pool, rest, -outlook.slope, entry)
            if entry.value + bound >= goal:
                put(pool.entries[stop], entry)
                stop += 1
        part.stop = stop
    return goal


@inner_kernel
def most_added(pool: Pool, fronts: Array) -> tuple[int, int]:
    """Return the most that these components can add to her own region, and to her component.

    The results are the greatest growth and the greatest mass, each summed over `fronts`.
    """
    growth = mass = wide(0)
    for part in fronts:
        most = 0
        for entry in pool.entries[part.start : part.stop]:
            most = max(most, entry.mass)
        growth, mass = growth + pool.entries[part.stop - 1].growth, mass + most
    return growth, mass
