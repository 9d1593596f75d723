"""A best response for players with their own prices and weights, or on a host network."""

from typing import NamedTuple

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.regions.attack import Odds, mark_terminals, weigh
from ...compiled.regions.contraction import Graph
from ...compiled.regions.forest import Forest
from ...compiled.values import IMPOSSIBLE, NOBODY, Array, Utility, compare, cost, wide
from ...model.costs import RANDOM_ATTACK, ScaledGame
from .bounds import PART
from .choices import Answer, Choices
from .components import Parts, join_components
from .fronts import (
    EMPTY,
    ENTRY,
    SOLVED,
    STATE,
    UNLIMITED,
    Entry,
    Pool,
    bare,
    clear,
    list_members,
    open_outlook,
    ranks_first,
)
from .tree import BRANCH, Case, component_front, is_offered

# The three cases: she immunizes; she stays vulnerable; or, under maximum carnage, she stays
# vulnerable and her region grows until it ties with the largest.
_IMMUNIZED, _VULNERABLE, _TIED = 0, 1, 2
# The entries and unions that one place of the forest needs, if every front has one entry.
_ROOM_A_PLACE = 12
# A union is a quarter of the size of an entry, and the last join keeps many more of them.
_UNIONS_AN_ENTRY = 4


class _Work(NamedTuple):
    pool: Pool
    branches: Array  # (places,) BRANCH
    parts: Parts


@kernel
def best_strategy(
    scaled: ScaledGame,
    graph: Graph,
    forest: Forest,
    choices: Choices,
    now: Utility,
    budget: int,
    spare: int,
) -> Answer:
    """Return her best strategy, or, if the status is not SOLVED, the best that was found by then.

    `now` is the utility of a strategy that she has. The search may take `budget` steps, and its
    pool gets `spare` entries for long fronts. See docs/methods/host_networks.md, section 2.
    """
    nodes, places = graph.info[0].nodes, forest.info[0].places
    room, components = _ROOM_A_PLACE * places + spare, forest.info[0].components
    pool = Pool(
        np.zeros(1, STATE),
        np.empty(room, ENTRY),
        np.empty((_UNIONS_AN_ENTRY * room, 2), np.int32),
        choices.ranks,
        np.empty((2, nodes), np.int32),
        np.zeros(nodes, np.bool_),
    )
    pool.state[0].budget = budget
    parts = Parts(np.empty(components, PART), np.empty(components, np.int64))
    work = _Work(pool, np.empty(places, BRANCH), parts)
    utility, immunized, members = _best_case(scaled, graph, forest, choices, work, now)
    partners = np.empty(list_members(pool, members, pool.lists[0]), np.int64)
    for i in range(len(partners)):
        partners[i] = choices.partners[pool.lists[0, i]]
    return Answer(utility, immunized, partners, pool.state[0].status)


@inner_kernel
def _best_case(
    scaled: ScaledGame, graph: Graph, forest: Forest, choices: Choices, work: _Work, now: Utility
) -> tuple[Utility, bool, int]:
    """Solve each case, and return the best utility, its immunization and its set of edges.

    Only strategies as good as the utility `now` are looked for. The set is a code for
    `list_members`. This overwrites `work`, and weighs the forest.
    """
    best, immunized, edges, members = Utility(IMPOSSIBLE, 1), False, wide(0), EMPTY
    mark_terminals(forest, choices.position.purchases[:0], NOBODY)
    for kind in range(3):
        if work.pool.state[0].status != SOLVED:
            break
        odds = weigh(scaled, graph, forest, kind == _IMMUNIZED)
        limit, total = _limit_and_total(scaled, odds, kind)
        if limit < 0:
            continue
        goal = _rounded_down(best if compare(best, now) > 0 else now, total)
        found = _solve(scaled, forest, choices, work, odds, kind, goal)
        if found.value < goal:
            continue
        lead = compare(Utility(found.value, total), best)
        if lead == 0:
            lead = edges - found.edges
        if lead > 0 or (
            lead == 0 and (immunized or ranks_first(work.pool, found.members, members))
        ):
            best, immunized = Utility(found.value, total), kind == _IMMUNIZED
            edges, members = found.edges, found.members
    return best, immunized, members


@small_kernel
def _limit_and_total(scaled: ScaledGame, odds: Odds, kind: int) -> tuple[int, int]:
    """Return by how much her region may grow in this case, and the total weight of all attacks.

    `kind` is the case: _IMMUNIZED, _VULNERABLE or _TIED. The first result is −1 if it does not
    exist.
    """
    if kind == _IMMUNIZED or scaled.adversary == RANDOM_ATTACK:
        return -1 if kind == _TIED else UNLIMITED, odds.total
    room = odds.largest - odds.own
    return (room, odds.alive + odds.largest) if kind == _TIED else (room - 1, odds.total)


@small_kernel
def _rounded_down(utility: Utility, total: int) -> int:
    """Return the numerator that a utility would have over another `total`, rounded down."""
    whole, rest = utility.value // utility.total, utility.value % utility.total
    return whole * total + rest * total // utility.total


@inner_kernel
def _solve(
    scaled: ScaledGame,
    forest: Forest,
    choices: Choices,
    work: _Work,
    odds: Odds,
    kind: int,
    goal: int,
) -> Entry:
    """Return her best set of edges in one case, valued at her whole utility with it.

    `kind` is the case: _IMMUNIZED, _VULNERABLE or _TIED. The value is a numerator over the case's
    total weight, and may be IMPOSSIBLE if it is below `goal`. This replaces the fronts in the pool.
    See docs/methods/host_networks.md, section 3.
    """
    tree, components = forest.tree, forest.components[: forest.info[0].components]
    immunized, (limit, total) = kind == _IMMUNIZED, _limit_and_total(scaled, odds, kind)
    reached = odds.herself
    for component in components:
        reached += tree[component.root].mass if tree[component.root].incoming else 0
    incoming, none = choices.position.incoming, wide(0)
    premium = cost(scaled, none, immunized, incoming)
    surcharge = cost(scaled, none, immunized, incoming + 1) - premium
    case = Case(immunized, scaled.scale, total, odds.alive, odds.folded, reached, surcharge)
    value = odds.alive * reached * scaled.scale - premium * total
    unreached = tree[0].mass + odds.herself - reached

    slope = scaled.scale if kind == _VULNERABLE and scaled.adversary == RANDOM_ATTACK else 0
    outlook, growth = open_outlook(limit, slope, none, unreached), none
    for place in tree[: 0 if immunized else forest.info[0].places]:
        growth += place.exposed if is_offered(place, choices.prices, outlook, case) else 0
    # At best she reaches everybody for free. A tie needs enough regions to fill the room.
    if value + odds.alive * unreached * scaled.scale < goal or (kind == _TIED and growth < limit):
        return bare(wide(IMPOSSIBLE), none)
    outlook = open_outlook(limit, slope, growth if growth > limit or slope else none, unreached)

    clear(work.pool)
    fronts, count = work.parts.fronts, 0
    for component in components:
        front = component_front(
            forest, component, choices.prices, work.branches, work.pool, outlook, case
        )
        if front.start > 0:  # Else it is worth nothing, or the pool's state is not SOLVED.
            fronts[count].start, fronts[count].stop = front
            count += 1
    parts = Parts(fronts[:count], work.parts.keys)
    found = join_components(work.pool, parts, limit, slope, goal - value)
    return Entry(found.value + value, found[1], found[2], found[3], found[4], found[5])
