"""A dynamic programme that lists a player's candidate strategies under maximum disruption.

A table describes sets of edges under one node of the tree, one in each row. A row's first columns
say all that the rest of the tree can see of it. So of the rows that agree in them, only the one
that the tie rule prefers is kept. The ranks of its partners follow, sorted. See
docs/methods/disruption.md, section 3.
"""

import numpy as np

from ...compiled.plumbing.jit import inner_kernel, kernel
from ...compiled.values import Array
from .bounds import INFINITE, Case, count_needs
from .tree import TOP, candidate, children, damage, exposed, worse

EDGES = 0
# The most damaging attacks so far: their damage, their number, and her losses in all.
DAMAGE, TIES, LOSS = 1, 2, 3
# The sum, and the sum of squares, of the pieces that she loses with the node.
CUT, SQUARES = 4, 5
TERMINALS = 6
PARTNERS = 7

# Values of TERMINALS: there are none, or the attacks were scored for the component having another
# terminal elsewhere, or for it having none, or they are right either way.
NONE, SHARED, ALONE, EITHER = 0, 1, 2, 3

# The most numbers in one table: 64 MB.
MAX_CELLS = 2**23
# Steps charged for making a table, whatever its size.
_STEPS_PER_TABLE = 50


@kernel
def strategies(
    tree: Array, case: Case, edges: int, remains: int, allowance: int
) -> tuple[Array, int, bool]:
    """Return a table of the strategies in `case` with up to `edges` edges, without equivalent ones.

    `remains` is the sum of squares that an attack on her region leaves of the anchored components.
    It also returns the steps taken, and whether it finished within `allowance` steps and
    `MAX_CELLS`. See docs/methods/disruption.md, section 3.
    """
    need, forced = np.empty(len(tree), np.int64), np.empty(len(tree), np.bool_)
    slack = edges - count_needs(tree, case, case.high, need, forced)
    nothing = np.empty((0, PARTNERS), np.int64)
    if slack < 0:
        return nothing, len(tree), True
    tables = [nothing for _ in range(len(tree))]
    steps = 0
    for v in range(len(tree) - 1, TOP - 1, -1):
        table = nothing
        if need[tree[v].root] < INFINITE:
            # The edges allowed under v, less those that children yet to come will need.
            spare = min(edges, max(need[v], 1) + slack)
            table = _purchases_at(tree, case, v, spare)
            for child in children(tree, v):
                spare -= need[child] if forced[child] else 0
            optional, passed = _optional_pieces(tree, v, forced), 0
            for child in children(tree, v):
                spare += need[child] if forced[child] else 0
                passed += not forced[child]
                cells = len(table) * len(tables[child]) * table.shape[1]
                steps += _STEPS_PER_TABLE + cells
                if steps > allowance or cells > MAX_CELLS:
                    return nothing, steps - cells, False
                table = _join(table, tables[child], spare)
                table = table[: _keep_viable(tree, case, v, table, spare, optional[passed:])]
                tables[child] = nothing
        steps += _STEPS_PER_TABLE + table.size
        tables[v] = _finish(case, table, remains) if v == TOP else _close(tree, case, v, table)
    return tables[TOP], steps, True


@kernel
def _purchases_at(tree: Array, case: Case, v: int, edges: int) -> Array:
    """Return a table of two rows: no edge to node `v`, and one edge if that can be best.

    Rows have room for `edges` partners. The second is left out if that is 0, or the edge useless.
    """
    node = tree[v]
    buys = v != TOP and edges > 0 and candidate(node, case.immunized, node.incoming)
    table = np.zeros((1 + buys, PARTNERS + edges), np.int64)
    if node.incoming:
        table[0, TERMINALS] = EITHER
    if buys:
        table[1, EDGES], table[1, TERMINALS], table[1, PARTNERS] = 1, EITHER, node.rank
    return table


@kernel
def _optional_pieces(tree: Array, v: int, forced: Array) -> Array:
    """Return running sums of the sizes, and squared sizes, of the subtrees that need no edge.

    These are the children of `v` that are not marked in `forced`. Row i sums them from the i-th on.
    """
    sums = np.zeros((tree[v].end_child - tree[v].first_child + 1, 2), np.int64)
    i = len(sums) - 1
    for child in range(tree[v].end_child - 1, tree[v].first_child - 1, -1):
        if not forced[child]:
            i -= 1
            sums[i, 0] = sums[i + 1, 0] + tree[child].mass
            sums[i, 1] = sums[i + 1, 1] + tree[child].mass ** 2
    return sums[i:]


@kernel
def _join(left: Array, right: Array, edges: int) -> Array:
    """Return a table of the unions of a row of `left` with one of `right`, up to `edges` edges.

    Pairs that `_unite` refuses are left out. Of unions that agree in all columns before PARTNERS,
    only the one whose partners the tie rule prefers is kept.
    """
    table = np.empty((len(left) * len(right), left.shape[1]), np.int64)
    slots = np.zeros(2 * len(table), np.int64)  # A hash table of row numbers, counted from 1.
    rows = 0
    for i in range(len(left)):
        for j in range(len(right)):
            row = table[rows]
            if left[i, EDGES] + right[j, EDGES] > edges or not _unite(left[i], right[j], row):
                continue
            slot = 0
            for column in range(PARTNERS):
                slot = (slot + row[column]) * 1_000_003 & 0xFFFFFFFF
            slot %= len(slots)
            while slots[slot] and _first_difference(row, table[slots[slot] - 1]) < PARTNERS:
                slot = (slot + 1) % len(slots)
            if slots[slot]:
                rival = table[slots[slot] - 1]
                column = _first_difference(row, rival)
                if column < PARTNERS + row[EDGES] and row[column] < rival[column]:
                    _copy(row, rival)
            else:
                rows += 1
                slots[slot] = rows
    return table[:rows]


@inner_kernel
def _unite(one: Array, other: Array, row: Array) -> bool:
    """Write the union of two sets of edges to `row`. Return False if they cannot go together.

    They cannot if both hold a link and one was scored as her only links into the component.
    """
    if one[TERMINALS] == NONE or other[TERMINALS] == NONE:
        row[TERMINALS] = max(one[TERMINALS], other[TERMINALS])
    elif one[TERMINALS] == ALONE or other[TERMINALS] == ALONE:
        return False
    else:
        row[TERMINALS] = EITHER
    for column in (EDGES, CUT, SQUARES):
        row[column] = one[column] + other[column]
    row[DAMAGE], row[TIES], row[LOSS] = worse(
        (one[DAMAGE], one[TIES], one[LOSS]), (other[DAMAGE], other[TIES], other[LOSS])
    )
    i = j = PARTNERS
    for column in range(PARTNERS, PARTNERS + row[EDGES]):
        if j == PARTNERS + other[EDGES] or (i < PARTNERS + one[EDGES] and one[i] < other[j]):
            row[column] = one[i]
            i += 1
        else:
            row[column] = other[j]
            j += 1
    return True


@inner_kernel
def _keep_viable(tree: Array, case: Case, v: int, table: Array, edges: int, optional: Array) -> int:
    """Move to the top of `table` the rows that can still lead to a strategy in `case`. Count them.

    `table` belongs to node `v`, and a row may grow to `edges` edges. It assumes at best that those
    go to the largest subtrees still to come, whose sums from `_optional_pieces` are `optional`. See
    docs/methods/disruption.md, section 4.
    """
    rows = 0
    for i in range(len(table)):
        row = table[i]
        saved = min(edges - row[EDGES], len(optional) - 1)
        cut, squares = row[CUT] + optional[saved, 0], row[SQUARES] + optional[saved, 1]
        viable = True
        if v == TOP:
            viable = cut <= tree[TOP].mass - case.size <= row[CUT] + optional[0, 0]
        elif exposed(tree[v], case.immunized, tree[v].incoming):
            viable = damage(case.size, tree[v].size + cut, squares) <= case.high
        if viable:
            _copy(row, table[rows])
            rows += 1
    return rows


@kernel
def _close(tree: Array, case: Case, v: int, table: Array) -> Array:
    """Return the table of `v`'s subtree with the attack on `v` scored, ready for its parent.

    See docs/methods/disruption.md, section 3.
    """
    node, root = tree[v], tree[tree[v].root]
    is_root = node.parent == TOP
    attackable = exposed(node, case.immunized, node.incoming)
    closed = np.zeros((2 * len(table) + 1, table.shape[1]), np.int64)
    rows = 0
    for i in range(len(table)):
        terminals = table[i, TERMINALS]
        for alone in (False, True):
            if alone and (terminals in (NONE, SHARED) or (root.anchored and not is_root)):
                continue
            if not alone and (terminals == ALONE or is_root):
                continue
            row = closed[rows]
            _copy(table[i], row)
            above = root.mass - node.mass if alone else 0
            lost = node.size + row[CUT] + above
            done = damage(case.size, lost, row[SQUARES] + above**2)
            if attackable and not _attack(case, row, done, 1, lost):
                continue
            row[CUT] = row[SQUARES] = 0
            if is_root:
                # At the top, SQUARES sums the components that outlive an attack on her region.
                row[TERMINALS] = NONE
                if not (case.immunized or node.anchored or node.bare):
                    row[SQUARES] = node.mass**2
            elif terminals != NONE:
                row[TERMINALS] = ALONE if alone else SHARED
            elif exposed(tree[node.parent], case.immunized, tree[node.parent].incoming):
                row[CUT], row[SQUARES] = node.mass, node.mass**2
            rows += 1
    if is_root and not node.anchored:
        unlinked = closed[rows]
        for column in range(PARTNERS):
            unlinked[column] = 0
        unlinked[CUT] = node.mass
        rows += _attack(case, unlinked, node.idle_damage, node.idle_ties, 0)
    return closed[:rows]


@kernel
def _finish(case: Case, table: Array, remains: int) -> Array:
    """Add the attack on the player's own region, and return the rows whose damage fits `case`.

    `remains` is the sum of squares that this attack leaves of the anchored components. This
    overwrites `table`.
    """
    rows = 0
    for i in range(len(table)):
        row = table[i]
        own = case.size**2 - remains - row[SQUARES]
        if (case.immunized or _attack(case, row, own, 1, case.size)) and row[DAMAGE] >= case.low:
            _copy(row, table[rows])
            rows += 1
    return table[:rows]


@inner_kernel
def _attack(case: Case, row: Array, done: int, ties: int, loss: int) -> bool:
    """Add attacks of damage `done` to `row`. Return False if that is above the range of `case`.

    There are `ties` of them, and they take `loss` players from her in all. Attacks below the range
    are left out, since they cannot be targets.
    """
    if done >= case.low:
        so_far = (row[DAMAGE], row[TIES], row[LOSS])
        row[DAMAGE], row[TIES], row[LOSS] = worse(so_far, (done, ties, loss))
    return done <= case.high


@inner_kernel
def _first_difference(one: Array, other: Array) -> int:
    """Return the first column in which two rows differ, or their length if they are equal."""
    column = 0
    while column < PARTNERS + one[EDGES] and one[column] == other[column]:
        column += 1
    return column


@inner_kernel
def _copy(source: Array, target: Array) -> None:
    """Copy a row of a table to `target`."""
    for column in range(PARTNERS + source[EDGES]):
        target[column] = source[column]
