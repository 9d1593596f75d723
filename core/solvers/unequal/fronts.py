"""Pareto fronts: the sets of edges that may still be part of her best response.

Edges to vulnerable regions make her own region grow, so no single set is best before the rest is
known. A front keeps each set that no other *dominates*, sorted by growth. All fronts of a turn lie
in one pool, and each set is a tree of unions.

See docs/methods/host_networks.md, section 4.
"""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, small_kernel
from ...compiled.regions.contraction import LAST
from ...compiled.values import IMPOSSIBLE, Array, Record, wide

# A set is EMPTY, the number of a union, or `single(node)`.
EMPTY = wide(-1)
UNLIMITED = 2**40
SOLVED, OUT_OF_ROOM, OUT_OF_BUDGET = range(3)


class Entry(NamedTuple):
    """A set of edges."""

    value: int  # What it adds to her utility, times the scale and the weight of all attacks.
    first: int  # The best rank among its partners.
    growth: int  # The weight that it adds to her vulnerable region.
    mass: int  # That of the components which it connects. It is 0 unless growth has a price.
    edges: int
    members: int


ENTRY = np.dtype(
    [(name, np.int64 if name in ("value", "first") else np.int32) for name in Entry._fields]
)
STATE = np.dtype([(name, np.int64) for name in ("entries", "unions", "budget", "status")])


class Front(NamedTuple):
    start: int
    stop: int


# No set at all, and only the empty set, which is the pool's first entry.
NONE, NOTHING = Front(0, 0), Front(0, 1)


class Pool(NamedTuple):
    state: Array  # (1,) STATE: the entries and unions in use, and the steps left.
    entries: Array  # ENTRY
    unions: Array  # (·, 2) int32
    ranks: Array  # (nodes,) int64: of her partner in each region.
    lists: Array  # (2, nodes) int32
    marks: Array  # (nodes,) bool, all False.


class Outlook(NamedTuple):
    """The limit and the price of her region's growth, and what her other edges may still add."""

    limit: int  # Of all growth.
    slope: int  # Each unit of growth takes this from the value of each unit of mass.
    growth: int
    mass: int
    multiplier: int  # See `toll`.
    floor: int  # An entry is of no use if its value, less its toll, is below this.


@small_kernel
def open_outlook(limit: int, slope: int, growth: int, mass: int) -> Outlook:
    """Return an outlook that rules out no set of edges for its low value.

    The arguments become the fields of the same names.
    """
    return Outlook(limit, slope, growth, mass, wide(0), wide(IMPOSSIBLE))


@small_kernel
def single(node: int) -> int:
    """Return the code of the set that holds only this node. Applied to a code, return the node."""
    return -2 - node


@small_kernel
def get(slot: Record) -> Entry:
    return Entry(
        slot.value,
        slot.first,
        wide(slot.growth),
        wide(slot.mass),
        wide(slot.edges),
        wide(slot.members),
    )


@small_kernel
def put(slot: Record, entry: Entry) -> None:
    slot.value, slot.first, slot.growth, slot.mass, slot.edges, slot.members = entry


@small_kernel
def bare(value: int, mass: int) -> Entry:
    """Return an entry without edges."""
    return Entry(value, wide(LAST), wide(0), mass, wide(0), EMPTY)


@small_kernel
def clear(pool: Pool) -> None:
    """Empty the pool of fronts. Sets of edges that were made so far can still be listed."""
    put(pool.entries[0], bare(wide(0), wide(0)))
    pool.state[0].entries = 1


@inner_kernel
def front_of(pool: Pool, entry: Entry) -> Front:
    """Add one entry to the pool, and return the front that holds only it."""
    state = pool.state[0]
    if state.entries == len(pool.entries):
        state.status = OUT_OF_ROOM
        return NONE
    put(pool.entries[state.entries], entry)
    state.entries += 1
    return Front(state.entries - 1, state.entries)


@small_kernel
def toll(outlook: Outlook, entry: Entry) -> int:
    """Return the price that the bound of `bounds.py` puts on an entry for enlarging her region."""
    if outlook.slope == 0:
        return outlook.multiplier * entry.growth
    shared = min(entry.growth, entry.mass)
    return outlook.slope * (2 * outlook.multiplier * shared - entry.growth * entry.mass)


@small_kernel
def joined(pool: Pool, slope: int, a: Entry, b: Entry) -> Entry:
    """Return the union of two disjoint sets of edges. Call `claim` to keep it in the pool.

    Each unit of one's growth takes `slope` from the value of each unit of the other's mass.
    """
    members = a.members if b.members == EMPTY else b.members
    if a.members != EMPTY and b.members != EMPTY:
        members = pool.state[0].unions
        pool.unions[members, 0], pool.unions[members, 1] = a.members, b.members
    value = a.value + b.value - slope * (a.growth * b.mass + b.growth * a.mass)
    growth, mass = a.growth + b.growth, a.mass + b.mass
    return Entry(value, min(a.first, b.first), growth, mass, a.edges + b.edges, members)


@small_kernel
def claim(pool: Pool, entry: Entry) -> Entry:
    """Keep in the pool the union that `joined` has just made, or the next would overwrite it."""
    pool.state[0].unions += entry.members == pool.state[0].unions
    return entry


@inner_kernel
def extend(pool: Pool, outlook: Outlook, base: Front, a: Front, b: Front, bonus: int) -> Front:
    """Add to the pool the best of `base` and of all unions of a set from `a` with one from `b`.

    Each union's value is raised by `bonus`. Return the new front, of the sets that no other
    dominates. If the pool or the budget is used up, the state says so, and the front is empty. See
    docs/methods/host_networks.md, section 4.
    """
    if a.stop - a.start > b.stop - b.start:
        a, b = b, a
    state = pool.state[0]
    start = state.entries
    for i in range(a.start, a.stop):
        sizes = base.stop - base.start + b.stop - b.start
        if sizes > 2:  # The work on single entries is linear in the network, and is not counted.
            state.budget -= sizes
            state.status = OUT_OF_BUDGET if state.budget < 0 else state.status
        if state.entries + sizes > len(pool.entries) or state.unions + sizes >= len(pool.unions):
            state.status = OUT_OF_ROOM
        if state.status != SOLVED:
            return NONE
        part = get(pool.entries[i])
        part = Entry(part.value + bonus, part[1], part[2], part[3], part[4], part[5])
        base = move_down(pool, _merge(pool, outlook, base, part, b), start)
    return base


@small_kernel
def move_down(pool: Pool, front: Front, start: int) -> Front:
    """Move a front to the position `start` of the pool, and free everything after it."""
    size = front.stop - front.start
    if front.start != start:
        for i in range(size):
            put(pool.entries[start + i], get(pool.entries[front.start + i]))
    pool.state[0].entries = start + size
    return Front(start, start + size)


@inner_kernel
def _merge(pool: Pool, outlook: Outlook, base: Front, part: Entry, others: Front) -> Front:
    """Append to the pool the best of `base` and of each set of `others` joined with `part`."""
    entries, start = pool.entries, pool.state[0].entries
    i, j, stop = base.start, others.start, start
    while i < base.stop or j < others.stop:
        if j == others.stop or (
            i < base.stop
            and (entries[i].growth - part.growth, entries[i].mass - part.mass)
            <= (wide(entries[j].growth), wide(entries[j].mass))
        ):
            entry, i = get(entries[i]), i + 1
        else:
            entry, j = joined(pool, outlook.slope, part, get(entries[j])), j + 1
        if entry.growth > outlook.limit:
            break
        if entry.value - toll(outlook, entry) < outlook.floor:
            continue
        if stop > start and _dominates(pool, outlook, get(entries[stop - 1]), entry):
            continue
        while stop > start and _dominates(pool, outlook, entry, get(entries[stop - 1])):
            stop -= 1
        put(entries[stop], claim(pool, entry))
        stop += 1
    return Front(start, stop)


@small_kernel
def _dominates(pool: Pool, outlook: Outlook, a: Entry, b: Entry) -> bool:
    """Tell whether she prefers the edges a to the edges b, whatever else she buys.

    See docs/methods/host_networks.md, section 4.
    """
    if a.growth > max(b.growth, outlook.limit - outlook.growth):
        return False
    risk = outlook.growth * max(a.mass - b.mass, 0) + outlook.mass * max(a.growth - b.growth, 0)
    lead = a.value - b.value - outlook.slope * risk
    if lead != 0:
        return lead > 0
    if a.edges != b.edges:
        return a.edges < b.edges
    return a.first < b.first if a.first != b.first else ranks_first(pool, a.members, b.members)


@inner_kernel
def ranks_first(pool: Pool, a: int, b: int) -> bool:
    """Tell whether the best-ranked partner who is in only one of two sets of edges is in a.

    Both are codes, as in `Entry.members`. The work is charged to the pool's budget.
    """
    in_a = pool.lists[0, : list_members(pool, a, pool.lists[0])]
    in_b = pool.lists[1, : list_members(pool, b, pool.lists[1])]
    first_a = first_b = LAST
    for node in in_a:
        pool.marks[node] = True
    for node in in_b:
        first_b = first_b if pool.marks[node] else min(first_b, pool.ranks[node])
        pool.marks[node] = False
    for node in in_a:
        first_a = min(first_a, pool.ranks[node]) if pool.marks[node] else first_a
        pool.marks[node] = False
    pool.state[0].budget -= len(in_a) + len(in_b)
    return first_a < first_b


@inner_kernel
def list_members(pool: Pool, members: int, nodes: Array) -> int:
    """Write to `nodes` the regions that a set of edges leads to, and return their number.

    `members` is the set's code, as in `Entry.members`.
    """
    nodes[0], count = members, wide(members != EMPTY)
    done = 0
    while done < count:
        union = wide(nodes[done])
        if union >= 0:
            nodes[done], nodes[count] = pool.unions[union, 0], pool.unions[union, 1]
            count += 1
        else:
            nodes[done] = single(union)  # It is its own inverse.
            done += 1
    return count
