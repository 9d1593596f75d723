"""The last join: one entry from the front of each component.

This is a knapsack. Under maximum carnage all growth must fit into the room that is left, and under
random attack it lowers the value of all mass. A toll on growth in place of that coupling gives an
upper bound in which the components are independent. The bound and a greedy choice settle most
components, and only the rest are joined.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.heapsort import pack, sort, unpack
from ...compiled.plumbing.jit import inner_kernel, small_kernel
from ...compiled.values import IMPOSSIBLE, Array, Record, wide
from .fronts import (
    NONE,
    NOTHING,
    OUT_OF_ROOM,
    SOLVED,
    Entry,
    Front,
    Outlook,
    Pool,
    bare,
    claim,
    extend,
    get,
    joined,
    move_down,
    open_outlook,
    put,
    toll,
)

PART = np.dtype(
    [
        ("start", np.int64),  # Its front.
        ("stop", np.int64),
        ("best", np.int64),  # The greatest value less toll,
        ("chosen", np.int64),  # and the entry that has it; then the greedy choice.
    ]
)

_LARGEST_TOLL = 2**60
# Each round settles the components that the last one left with one entry.
_ROUNDS = 3


class Parts(NamedTuple):
    """The components that are not settled, and room to order them."""

    fronts: Array  # PART
    keys: Array  # int64


@inner_kernel
def join_components(pool: Pool, parts: Parts, limit: int, slope: int, goal: int) -> Entry:
    """Return the best union of one entry from each part.

    Its value is IMPOSSIBLE if it is known to be below `goal`, or if the pool's state is not SOLVED.
    """
    fronts, settled, failure = parts.fronts, bare(wide(0), wide(0)), bare(wide(IMPOSSIBLE), wide(0))
    if pool.state[0].unions + len(fronts) + 2 * _ROUNDS >= len(pool.unions):
        pool.state[0].status = OUT_OF_ROOM
    outlook = open_outlook(limit, slope, wide(0), wide(0))
    for attempt in range(_ROUNDS):
        if pool.state[0].status != SOLVED:
            return failure
        more, count = _settle(pool, fronts, slope)
        # The rest is valued beside what is settled, so the two values add up.
        settled, fronts = claim(pool, joined(pool, wide(0), settled, more)), fronts[:count]
        if settled.growth > limit:
            return failure
        if count == 0:
            return settled
        if attempt == 0 or more.edges > 0:
            outlook = _best_multiplier(pool, fronts, limit - settled.growth, slope)
            greedy = _greedy(pool, fronts, outlook, _bound(pool, fronts, outlook))
            goal = max(goal, settled.value + greedy)
            gap = settled.value + _bound(pool, fronts, outlook) - goal
            if gap < 0:
                return failure
            _drop_beyond(pool, fronts, outlook, gap)
    front = _join(pool, fronts, parts.keys[: len(fronts)], outlook, goal - settled.value)
    if front.start == front.stop:
        return failure
    if pool.state[0].unions == len(pool.unions):
        pool.state[0].status = OUT_OF_ROOM
        return failure
    return claim(pool, joined(pool, wide(0), settled, get(pool.entries[front.start])))


@inner_kernel
def _settle(pool: Pool, fronts: Array, slope: int) -> tuple[Entry, int]:
    """Join the fronts of one entry. Move the others forward, revalue them, and count them."""
    settled, count = bare(wide(0), wide(0)), 0
    for part in fronts:
        if part.stop - part.start == 1:
            settled = claim(pool, joined(pool, slope, settled, get(pool.entries[part.start])))
        else:
            fronts[count] = part
            count += 1
    for part in fronts[:count]:
        for entry in pool.entries[part.start : part.stop]:
            entry.value -= slope * (entry.growth * settled.mass + settled.growth * entry.mass)
    return settled, count


@small_kernel
def _with_multiplier(limit: int, slope: int, multiplier: int) -> Outlook:
    return Outlook(limit, slope, wide(0), wide(0), multiplier, wide(IMPOSSIBLE))


@inner_kernel
def _best_multiplier(pool: Pool, fronts: Array, limit: int, slope: int) -> Outlook:
    """Return the multiplier after the one with the least bound, which is convex in it.

    Any multiplier gives a true bound. At this one, the entries that reach it fit together.
    """
    growth = _most(pool, fronts)[0]
    low, high = wide(0), growth if slope > 0 else _LARGEST_TOLL // (growth + 1)
    limit = min(limit, growth)
    while low < high:
        middle = (low + high) // 2
        after = _bound(pool, fronts, _with_multiplier(limit, slope, middle + 1))
        if after < _bound(pool, fronts, _with_multiplier(limit, slope, middle)):
            low = middle + 1
        else:
            high = middle
    return _with_multiplier(limit, slope, low + 1)


@inner_kernel
def _bound(pool: Pool, fronts: Array, outlook: Outlook) -> int:
    """Return a value that no choice exceeds, and write each part's share of it."""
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
def _greedy(pool: Pool, fronts: Array, outlook: Outlook, bound: int) -> int:
    """Return the value of a good choice: that of the bound, improved one part at a time."""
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
def _drop_beyond(pool: Pool, fronts: Array, outlook: Outlook, gap: int) -> None:
    """Drop each entry that alone takes more than `gap` from the bound."""
    for part in fronts:
        stop = part.start
        for i in range(part.start, part.stop):
            if part.best - _net(outlook, pool.entries[i]) <= gap:
                put(pool.entries[stop], get(pool.entries[i]))
                stop += 1
        part.stop = stop


@inner_kernel
def _most(pool: Pool, fronts: Array) -> tuple[int, int]:
    """Return the most growth and the most mass that these parts can add."""
    growth = mass = wide(0)
    for part in fronts:
        most = 0
        for entry in pool.entries[part.start : part.stop]:
            most = max(most, entry.mass)
        growth, mass = growth + pool.entries[part.stop - 1].growth, mass + most
    return growth, mass


@inner_kernel
def _join(pool: Pool, fronts: Array, keys: Array, outlook: Outlook, goal: int) -> Front:
    """Return a front with the best choice, or an empty one if that is below `goal`.

    The parts with the best ranks come late, so that their partner alone decides a tie. Those
    without growth come last, when it is known what they are worth.
    """
    for i in range(len(fronts)):
        last = pool.entries[fronts[i].stop - 1]
        keys[i] = pack(wide(-(last.first >> 32) if last.growth > 0 else 1), len(fronts) - 1 - i)
    sort(keys)
    growth, mass = _most(pool, fronts)
    floor = goal - _bound(pool, fronts, outlook)
    front, start = NOTHING, pool.state[0].entries
    for key in keys:
        i = len(fronts) - 1 - unpack(key)[1]
        part, (less_growth, less_mass) = fronts[i], _most(pool, fronts[i : i + 1])
        growth, mass, floor = growth - less_growth, mass - less_mass, floor + part.best
        ahead = Outlook(outlook.limit, outlook.slope, growth, mass, outlook.multiplier, floor)
        front = extend(pool, ahead, NONE, front, Front(part.start, part.stop), wide(0))
        front = move_down(pool, front, start)
    return front
