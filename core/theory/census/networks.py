"""Kernels that find the welfare of every network on some graphs, and whether it can be stable.

A *network* is a graph with its set of immunized players. Sets of players are bit masks.
"""

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel, small_kernel
from ...compiled.values import IMPOSSIBLE, Array, Utility, compare, cost, wide
from ...model.costs import MAX_CARNAGE, RANDOM_ATTACK, ScaledGame
from .graphs import canonical, decode, size

# The columns of a network that was found. Its welfare is `value / (total · scale)`. The masks of
# whom each player buys an edge to follow them; with `stable`, they make it an equilibrium.
CODE, IMMUNIZED, VALUE, TOTAL, STABLE, PARTNERS = range(6)


@kernel
def judge(scaled: ScaledGame, codes: Array, n: int) -> Array:
    """Try every immunization on these graphs, and return the equilibria and the best networks.

    `codes` are those of graphs on n nodes. Each equilibrium, and each network of the highest
    welfare among these, gets a row. The same network may be listed several times, with its players
    renamed. See "Method" in docs/manual/equilibria.md.
    """
    everyone = (1 << n) - 1
    rows, count, best = np.zeros((64, PARTNERS + n), np.int64), 0, Utility(IMPOSSIBLE, 1)
    reach, totals = np.zeros((1 << n, n), np.int64), np.zeros(1 << n, np.int64)
    attacks, barred = np.zeros((n, 2), np.int64), np.zeros((n, 1 << n), np.bool_)
    for code in codes:
        graph = decode(code, n)
        for immunized in range(1 << n):
            totals[immunized] = _all_reach(scaled, graph, immunized, attacks, reach[immunized])
        for immunized in range(1 << n):
            total, value = totals[immunized], 0
            content = True  # Whether nobody gains by switching her immunization.
            for v in range(n):
                other = immunized ^ 1 << v
                now = _worth(scaled, graph[v], immunized >> v & 1, reach[immunized, v], total)
                after = _worth(scaled, graph[v], other >> v & 1, reach[other, v], totals[other])
                content = content and compare(after, now) <= 0
                # `now` has her pay for all her edges, but only one end of each does.
                value += 2 * now.value + scaled.alpha * size(graph[v]) * total
            welfare = Utility(value // 2, total)
            if count == len(rows):
                rows = np.concatenate((rows, rows))
            row = rows[count]
            stable = content and _can_be_stable(
                scaled, graph, immunized, attacks, barred, row[PARTNERS:]
            )
            if stable or compare(welfare, best) >= 0:
                best = welfare if compare(welfare, best) > 0 else best
                for v in range(0 if stable else n):
                    row[PARTNERS + v] = graph[v] & everyone << v
                row[CODE], row[IMMUNIZED] = canonical(graph, immunized)[0], immunized
                row[VALUE], row[TOTAL], row[STABLE] = welfare.value, total, stable
                count += 1
    keep = np.zeros(count, np.bool_)
    for i in range(count):
        keep[i] = rows[i, STABLE] or compare(Utility(rows[i, VALUE], rows[i, TOTAL]), best) == 0
    return rows[:count][keep]


@small_kernel
def _worth(scaled: ScaledGame, neighbours: int, immunized: int, reach: int, total: int) -> Utility:
    """Return a player's utility if she paid for all her edges.

    `neighbours` is a bit mask, `immunized` is 0 or 1, and her expected reach is `reach / total`.
    Edges that others pay for add the same to every strategy of hers, so it ranks them rightly.
    """
    degree = size(neighbours)
    paid = cost(scaled, degree, immunized != 0, degree)
    return Utility(reach * scaled.scale - paid * total, total)


@inner_kernel
def _can_be_stable(
    scaled: ScaledGame, graph: Array, immunized: int, attacks: Array, barred: Array, partners: Array
) -> bool:
    """Tell whether some owners make the network an equilibrium, and write them to `partners`.

    `partners[v]` gets the mask of those to whom v buys an edge. `attacks` and `barred` are scratch.

    A player can change to any neighbourhood that keeps the edges that others pay for. So each
    better one rules out the sets of incoming edges that lie within it, which are marked in
    `barred`. See "Method" in docs/manual/equilibria.md.
    """
    n = len(graph)
    for v in range(n):  # One edge more or less rejects nearly all that come this far.
        now = _deviating(scaled, graph, v, graph[v], immunized, attacks)
        partners[v] = 0  # For now, the edges that she would drop.
        for u in range(n):
            if u == v:
                continue
            after = _deviating(scaled, graph, v, graph[v] ^ 1 << u, immunized, attacks)
            if compare(after, now) > 0:
                if not graph[v] >> u & 1 or (u < v and partners[u] >> v & 1):
                    return False
                partners[v] |= 1 << u
    for v in range(n):
        now = _deviating(scaled, graph, v, graph[v], immunized, attacks)
        for incoming in range(1 << n):
            barred[v, incoming] = False
        for near in range(1 << n):
            for switch in range(0 if near >> v & 1 else 2):
                after = _deviating(scaled, graph, v, near, immunized ^ switch << v, attacks)
                barred[v, near & graph[v]] |= compare(after, now) > 0
        if barred[v, graph[v]]:
            return False
        for incoming in range((1 << n) - 1, 0, -1):
            for u in range(n if barred[v, incoming] else 0):
                barred[v, incoming & ~(1 << u)] = True
    return _orient(graph, barred, partners)


@inner_kernel
def _orient(graph: Array, barred: Array, partners: Array) -> bool:
    """Search for owners of the edges with which nobody gains by a move. Tell whether there are any.

    `partners[v]` gets the mask of those to whom v buys an edge. `barred[v, s]` says that v gains if
    the others pay for just her edges to the set s. An edge that has no owner yet counts as paid by
    the other end, which is the best that either can hope for.
    """
    n, pair, step = len(graph), 0, 1
    for v in range(n):
        partners[v] = 0
    while 0 <= pair < n * n:
        u, v = pair // n, pair % n
        if u < v and graph[u] >> v & 1:
            # The owners come in turn: nobody, u, v, and nobody again.
            was_u, was_v = partners[u] >> v & 1, partners[v] >> u & 1
            partners[u] &= ~(1 << v)
            partners[v] &= ~(1 << u)
            step = 1
            if not (was_u or was_v or barred[u, graph[u] ^ partners[u] ^ 1 << v]):
                partners[u] |= 1 << v
            elif not (was_v or barred[v, graph[v] ^ partners[v] ^ 1 << u]):
                partners[v] |= 1 << u
            else:
                step = -1
        pair += step
    return pair > 0


@inner_kernel
def _deviating(
    scaled: ScaledGame, graph: Array, player: int, neighbours: int, immunized: int, attacks: Array
) -> Utility:
    """Return a player's utility with other neighbours, if she paid for all her edges.

    `neighbours` and `immunized` are bit masks of players. `attacks` is scratch, and `graph` ends as
    it was.
    """
    before, reach = graph[player], 0
    _rewire(graph, player, neighbours)
    count, total = _attacks(scaled, graph, immunized, attacks)
    for i in range(count):
        if not attacks[i, 0] >> player & 1:
            reach += attacks[i, 1] * size(_component(graph, ~attacks[i, 0], 1 << player))
    _rewire(graph, player, before)
    return _worth(scaled, neighbours, immunized >> player & 1, reach, total)


@small_kernel
def _rewire(graph: Array, player: int, neighbours: int) -> None:
    """Give the player these neighbours in `graph`, in place of those that she has."""
    for v in range(len(graph)):
        graph[v] = graph[v] & ~(1 << player) | (neighbours >> v & 1) << player
    graph[player] = neighbours


@inner_kernel
def _all_reach(
    scaled: ScaledGame, graph: Array, immunized: int, attacks: Array, reach: Array
) -> int:
    """Write to `reach` each player's reach times the attacks' total weight. Return that weight.

    `immunized` is a bit mask of players, and `attacks` is scratch.
    """
    n = len(graph)
    count, total = _attacks(scaled, graph, immunized, attacks)
    for v in range(n):
        reach[v] = 0
    for i in range(count):
        left = (1 << n) - 1 & ~attacks[i, 0]
        while left:
            part = _component(graph, left, left & -left)
            left ^= part
            gain = attacks[i, 1] * size(part)
            for v in range(n):
                reach[v] += gain * (part >> v & 1)
    return total


@inner_kernel
def _attacks(scaled: ScaledGame, graph: Array, immunized: int, attacks: Array) -> tuple[int, int]:
    """Write each possible attack's victims and weight. Return their number and total weight.

    Each gets a row of `attacks`. The victims are a bit mask of players, as `immunized` is.
    """
    everyone = (1 << len(graph)) - 1
    vulnerable, count, total, worst = everyone & ~immunized, 0, 0, IMPOSSIBLE
    if not vulnerable:
        attacks[0, 0], attacks[0, 1] = 0, 1
        return 1, 1
    while vulnerable:
        region = _component(graph, vulnerable, vulnerable & -vulnerable)
        vulnerable ^= region
        weight, damage = wide(1), wide(0)
        if scaled.adversary == RANDOM_ATTACK:
            weight = size(region)
        elif scaled.adversary == MAX_CARNAGE:
            damage = size(region)
        else:
            left = everyone ^ region
            while left:
                part = _component(graph, left, left & -left)
                left ^= part
                damage -= size(part) ** 2
        if damage > worst:
            count, total, worst = 0, 0, damage
        if damage == worst:
            attacks[count, 0], attacks[count, 1] = region, weight
            count, total = count + 1, total + weight
    return count, total


@small_kernel
def _component(graph: Array, among: int, start: int) -> int:
    """Return the players whom the set `start` reaches on paths within `among`."""
    seen = todo = start
    while todo:
        bit = todo & -todo
        new = graph[size(bit - 1)] & among & ~seen
        seen |= new
        todo = todo ^ bit | new
    return seen
