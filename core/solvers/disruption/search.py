"""Best-first branch and bound for a best response under maximum disruption.

It splits her strategies into cases, and solves the narrow ones with `tables.py`. See "Method" in
docs/methods/disruption.md.
"""

import heapq
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.deadline import check_time
from ...compiled.values import Array
from ...model.costs import edge_cost
from ..base import Option
from .bounds import INFINITE, Case, bisect_damage, fewest_edges, least_loss, least_own_damage
from .swaps import swaps
from .tables import EDGES, LOSS, PARTNERS, TIES, strategies
from .tree import TOP
from .turn import Turn

# Python sees Ctrl-C only between kernels, so one run of the programme may take no more steps.
MAX_STEPS_AT_ONCE = 100_000_000

# A step is one node of a pass over the tree, or one cell of a table. Other work is charged
# what takes about as long.
STEPS_PER_CALL = 1_000
_STEPS_PER_SWAP = 10  # For each player and edge.

_ANY_EDGES = range(INFINITE)


class _Branch(NamedTuple):
    """An open branch of the search: the strategies of one `Case` with `edges` edges or more.

    Branches sort by their bounds, the most promising first.
    """

    shortfall: int
    """Minus an upper bound on their utility, times the costs' common denominator."""
    edges: int
    case: Case
    needed: int | None
    """The edges that it takes to hold the damage to `case.high`, once that has been counted."""
    loss: int
    """A lower bound on the players she expects to lose."""


class Search:
    """The search for one best response. `best` is at all times the best strategy seen.

    It starts from one that is no worse than buying nothing, which also stands for all strategies
    that make her the only target. `edges` holds, without and with immunization, the numbers of
    edges with which a strategy may still come before it.
    """

    def __init__(
        self, turn: Turn, best: Option, edges: Sequence[range] = (_ANY_EDGES, _ANY_EDGES)
    ) -> None:
        self.turn, self.tree = turn, turn.tree
        self.best, self.edges, self.steps = best, edges, 0
        self.open: list[_Branch] = []
        self.abandoned: list[_Branch] = []

    def prove(self, budget: int) -> bool:
        """Search for up to `budget` steps, and tell whether `best` is then proven."""
        complete = self._branch_on_size(budget)
        while self._has_work(budget):
            self._expand(heapq.heappop(self.open), budget)
        return complete and not any(map(self._promising, self.open[:1] + self.abandoned))

    def run(self, budget: int) -> bool:
        """Search as `prove` does, but keep a quarter of the budget to improve an unproven move."""
        if self.prove(budget - budget // 4):
            return True
        self._link_everywhere()
        self._dive(budget - budget // 8)
        self._climb(budget)
        return False

    def _link_everywhere(self) -> None:
        """Try one edge to the middle of each component that has more players than an edge costs."""
        scaled, roots = self.turn.scaled, _free_roots(self.tree)
        roots = roots[roots["mass"] > edge_cost(scaled, True) // scaled.scale]
        ranks, blocks = roots["rank"], roots["size"] == 0
        ranks[blocks] = self.tree["rank"][roots["first_child"][blocks]]
        self.best = min(self.best, self.turn.best_extension(tuple(sorted(ranks.tolist()))))

    def _dive(self, budget: int) -> None:
        """Follow only the most promising branch, to get at least one good strategy from it."""
        while self._has_work(budget):
            branch, self.open = self.open[0], []
            self._expand(branch, budget)

    def _climb(self, budget: int) -> None:
        """Spend the rest of the budget on swaps, until none improves `best`."""
        options = swaps(self.turn, self.best.ranks)
        while self.steps < budget and (option := next(options, None)):
            self.steps += 5 * STEPS_PER_CALL + _STEPS_PER_SWAP * self.turn.extent
            if option < self.best:
                self.best, options = option, swaps(self.turn, option.ranks)

    def _has_work(self, budget: int) -> bool:
        check_time()
        return bool(self.open) and self._promising(self.open[0]) and self.steps < budget

    def _branch_on_size(self, budget: int) -> bool:
        """Open a branch for each possible size of the player's component, within the budget."""
        fewest = _fewest_components(self.tree)
        anchored = int(self.tree["size"][TOP])
        too_many = max(edges.stop for edges in self.edges)
        for bought in np.flatnonzero(fewest < too_many)[::-1].tolist():
            if self.steps >= budget:
                return False
            self.steps += STEPS_PER_CALL // 2
            for immunized in (False, True):
                case = Case(immunized, anchored + bought, 0, self.turn.n**2)
                edges = max(int(fewest[bought]), self.edges[immunized].start)
                self._push(self._branch(case, edges, None, 0))
        return True

    def _expand(self, branch: _Branch, budget: int) -> None:
        """Work on one branch: narrow its range of damage, split that range, or solve the branch."""
        case, needed = branch.case, branch.needed
        if needed is None:
            if not case.immunized:
                case = case._replace(low=least_own_damage(self.tree, case.size, self.turn.remains))
            # Even with an edge to every region, the damage is at least this.
            low = self._bisect(case, len(self.tree), INFINITE)
            self._bound(case._replace(low=low), branch.edges)
        elif spread := fewest_edges(self.tree, case._replace(high=case.low)) - needed:
            # Its damages differ in the edges they need: divide that range roughly in half.
            self._split(branch, self._bisect(case, needed + spread // 2, needed + spread // 4 + 1))
        elif case.high - case.low > 2 * case.size:
            # Tables have rows for each damage, so keep to what one more lost player can add.
            self._split(branch, (case.low + case.high + 1) // 2)
        else:
            self._solve(branch, needed, budget)

    def _split(self, branch: _Branch, middle: int) -> None:
        self._bound(branch.case._replace(high=middle - 1), branch.edges)
        self._bound(branch.case._replace(low=middle), branch.edges)

    def _solve(self, branch: _Branch, needed: int, budget: int) -> None:
        """Score the branch's strategies that have the fewest edges, and queue the rest.

        `needed` is a lower bound on the edges of any strategy in its case, and each return to the
        case doubles the edges allowed beyond that. This updates `best`. If the search's steps reach
        `budget` first, the branch is abandoned.
        """
        case, loss = branch.case, branch.loss
        edges = min(2 * branch.edges - needed, len(self.tree))
        while not self._promising(self._branch(case, edges, needed, loss)):
            edges -= 1
        allowance = min(budget - self.steps, MAX_STEPS_AT_ONCE)
        table, steps, finished = strategies(self.tree, case, edges, self.turn.remains, allowance)
        self.steps += STEPS_PER_CALL + steps
        for cells in table:
            if self.steps >= budget:
                finished = False
                break
            self.steps += STEPS_PER_CALL // 2
            row = cells.tolist()
            ranks, ties = tuple(row[PARTNERS : PARTNERS + row[EDGES]]), max(row[TIES], 1)
            option = self.turn.option(case.immunized, ranks, case.size * ties - row[LOSS], ties)
            self.best = min(self.best, option)
        if not finished:
            self.abandoned.append(branch)
        elif edges < len(self.tree):
            self._push(self._branch(case, edges + 1, needed, loss))

    def _bisect(self, case: Case, edges: int, enough: int) -> int:
        damage, passes = bisect_damage(self.tree, case, edges, enough)
        self.steps += STEPS_PER_CALL + passes * len(self.tree)
        return damage

    def _bound(self, case: Case, edges: int) -> None:
        """Open a branch for these strategies, unless bounds show that none can beat `best`.

        They are those of `case` with `edges` edges or more.
        """
        needed, loss = fewest_edges(self.tree, case), least_loss(self.tree, case)
        self.steps += STEPS_PER_CALL + 3 * len(self.tree)
        if max(needed, loss) < INFINITE:
            self._push(self._branch(case, max(edges, needed), needed, loss))

    def _branch(self, case: Case, edges: int, needed: int | None, loss: int) -> _Branch:
        reach = (case.size - loss) * self.turn.scaled.scale
        return _Branch(self.turn.cost(case.immunized, edges) - reach, edges, case, needed, loss)

    def _push(self, branch: _Branch) -> None:
        if self._promising(branch):
            heapq.heappush(self.open, branch)

    def _promising(self, branch: _Branch) -> bool:
        """Tell whether the branch may hold a strategy that the tie rule puts before `best`."""
        best = self.best
        if branch.edges >= self.edges[branch.case.immunized].stop:
            return False
        bound = branch.shortfall * best.shortfall.denominator
        known = best.shortfall.numerator * self.turn.scaled.scale
        return (bound, branch.edges, branch.case.immunized) <= (known, best.edges, best.immunized)


def _free_roots(tree: Array) -> Array:
    """Return a copy of the roots of the components that have no edge to the player."""
    roots = tree[TOP + 1 : tree["end_child"][TOP]]
    return roots[~roots["anchored"]]


def _fewest_components(tree: Array) -> Array:
    """For each total size, return the fewest components not linked to the player that make it."""
    masses = _free_roots(tree)["mass"]
    fewest = np.full(masses.sum() + 1, INFINITE)
    fewest[0] = 0
    for mass, left in Counter(masses.tolist()).items():
        lot = 1  # Lots of 1, 2, 4, … components make up every count.
        while left:
            players = lot * mass
            np.minimum(fewest[players:], fewest[:-players] + lot, out=fewest[players:])
            left -= lot
            lot = min(2 * lot, left)
    return fewest
