"""Choosing one set of edges from each component, so that together they are best.

This is a knapsack. Under maximum carnage all growth must fit into the room that is left, and under
random attack it lowers the value of all mass. The bound of `bounds.py` settles most components,
and only the rest are joined.
"""

from typing import NamedTuple

from ...compiled.heapsort import pack, sort, unpack
from ...compiled.plumbing.jit import inner_kernel
from ...compiled.values import IMPOSSIBLE, Array, wide
from .bounds import (
    best_multiplier,
    drop_beyond,
    greedy_value,
    most_added,
    probe,
    revalue,
    upper_bound,
)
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
)

# Each round settles the components that the last one left with one entry.
_ROUNDS = 16


class Parts(NamedTuple):
    """The components that still have several entries to choose from, and space to sort them."""

    fronts: Array  # PART
    keys: Array  # int64


@inner_kernel
def join_components(pool: Pool, parts: Parts, limit: int, slope: int, goal: int) -> Entry:
    """Return the best union of one set of edges from each component. This uses up their fronts.

    Her region may grow by at most `limit`, and each unit of growth takes `slope` from the value of
    each unit of mass. The union's value may be IMPOSSIBLE if it is below `goal`. If the pool's
    status is not SOLVED, the union is a greedy choice, or IMPOSSIBLE. See
    docs/methods/host_networks.md, section 6.
    """
    fronts, settled, failure = parts.fronts, bare(wide(0), wide(0)), bare(wide(IMPOSSIBLE), wide(0))
    if pool.state[0].unions + len(fronts) + 2 * _ROUNDS >= len(pool.unions):
        pool.state[0].status = OUT_OF_ROOM
    outlook, probed = open_outlook(limit, slope, wide(0), wide(0)), False
    for _ in range(_ROUNDS):
        if pool.state[0].status != SOLVED:
            return failure
        before, (more, count) = len(fronts), _settle(pool, fronts, slope)
        # The rest is valued beside what is settled, so the two values add up.
        settled, fronts = claim(pool, joined(pool, wide(0), settled, more)), fronts[:count]
        if settled.growth > limit:
            return failure
        if count == 0:
            return settled
        outlook = best_multiplier(pool, fronts, limit - settled.growth, slope)
        bound = upper_bound(pool, fronts, outlook)
        goal = max(goal, settled.value + greedy_value(pool, fronts, outlook, bound))
        if settled.value + bound < goal:
            return failure
        if probed and count == before:
            break
        probed = drop_beyond(pool, fronts, outlook, settled.value + bound - goal) > count // 2
        if probed:
            goal = settled.value + probe(pool, fronts, outlook, goal - settled.value)
            if fronts[0].start == fronts[0].stop:
                return failure
    unions = pool.state[0].unions
    front = _join(pool, fronts, parts.keys[: len(fronts)], outlook, goal - settled.value)
    if front.start < front.stop:
        return claim(pool, joined(pool, wide(0), settled, get(pool.entries[front.start])))
    if pool.state[0].status == SOLVED:
        return failure
    if greedy_value(pool, fronts, outlook, upper_bound(pool, fronts, outlook)) == IMPOSSIBLE:
        return failure
    pool.state[0].unions, rest = unions, bare(wide(0), wide(0))  # Free the unfinished join's.
    for part in fronts:
        rest = claim(pool, joined(pool, slope, rest, get(pool.entries[part.chosen])))
    return claim(pool, joined(pool, wide(0), settled, rest))


@inner_kernel
def _settle(pool: Pool, fronts: Array, slope: int) -> tuple[Entry, int]:
    """Join the components that have one entry left. Return that union, and count the others.

    The others are moved to the start of `fronts`, and revalued for being bought along with that
    union. `slope` is the price of growth, as in an `Outlook`.
    """
    settled, count = bare(wide(0), wide(0)), 0
    for part in fronts:
        if part.stop - part.start == 1:
            settled = claim(pool, joined(pool, slope, settled, get(pool.entries[part.start])))
        else:
            fronts[count] = part
            count += 1
    revalue(pool, fronts[:count], slope, settled)
    return settled, count


@inner_kernel
def _join(pool: Pool, fronts: Array, keys: Array, outlook: Outlook, goal: int) -> Front:
    """Combine the components one by one, and return a front that holds only the best choice.

    The front is empty if that choice's value is below `goal`. `keys` is scratch, to sort `fronts`.

    The order only saves time. Components with the best-ranked partners come late, so that a tie is
    decided without listing the sets. Those that cannot enlarge her region come last, when their
    value is known.
    """
    for i in range(len(fronts)):
        last = pool.entries[fronts[i].stop - 1]
        keys[i] = pack(wide(-(last.first >> 32) if last.growth > 0 else 1), len(fronts) - 1 - i)
    sort(keys)
    growth, mass = most_added(pool, fronts)
    floor = goal - upper_bound(pool, fronts, outlook)
    front, start = NOTHING, pool.state[0].entries
    for key in keys:
        i = len(fronts) - 1 - unpack(key)[1]
        part, (less_growth, less_mass) = fronts[i], most_added(pool, fronts[i : i + 1])
        growth, mass, floor = growth - less_growth, mass - less_mass, floor + part.best
        ahead = Outlook(outlook.limit, outlook.slope, growth, mass, outlook.multiplier, floor)
        front = extend(pool, ahead, NONE, front, Front(part.start, part.stop), wide(0))
        front = move_down(pool, front, start)
    return front
