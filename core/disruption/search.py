"""Best-first search over cases, with the dynamic programme at the leaves."""

import heapq
from collections import Counter
from typing import NamedTuple

import numpy as np

from ..kernels.rules import Array
from . import tables
from .bounds import IMPOSSIBLE, Case, fewest_edges, least_damage, least_loss, least_own_damage
from .swaps import best_extension, swaps
from .tree import TOP
from .turn import Option, Turn

# Python sees Ctrl-C only between kernels, so one run of the programme may take no more steps.
MAX_STEPS_AT_ONCE = 200_000_000
# What the work is charged, so that steps of each kind take roughly the same time.
_STEPS_PER_CALL = 1_000
_STEPS_PER_SWAP_AND_PLAYER = 10


class _Branch(NamedTuple):
    """The strategies of a case that have `edges` edges or more. Sorts as an `Option` does."""

    shortfall: int
    """Minus an upper bound on their utility, times the costs' common denominator."""
    edges: int
    case: Case
    needed: int = -1
    """The edges that `case.high` needs; −1 until the case has been looked at."""
    loss: int = 0


class Search:
    """One best response. `best` is at all times the best strategy seen."""

    def __init__(self, turn: Turn, budget: int) -> None:
        self.turn, self.tree = turn, turn.tree
        self.budget, self.steps = budget, 0
        self.remains = turn.remains(turn.terminals(()))
        # Buying nothing also stands for all strategies that make her the only target.
        self.best = min(best_extension(turn, ()), best_extension(turn, turn.ranks))
        self.open: list[_Branch] = []

    def run(self) -> bool:
        """Search, and return whether `best` is proven."""
        if self._prove(self.budget - self.budget // 4):
            return True
        self._climb()
        return False

    def _prove(self, budget: int) -> bool:
        self._branch_on_size()
        too_large = []
        while self.open and self._promising(self.open[0]):
            if self.steps >= budget:
                return False
            branch = heapq.heappop(self.open)
            if branch.needed < 0:
                self._narrow(branch)
            elif not self._split(branch) and not self._solve(branch, budget):
                too_large.append(branch)
        return not any(map(self._promising, too_large))

    def _climb(self) -> None:
        """Spend the rest of the budget on swaps, until none improves `best`."""
        start = None
        while self.best != start:
            start = self.best
            for option in swaps(self.turn, start.ranks):
                self.best = min(self.best, option)
                self.steps += 5 * _STEPS_PER_CALL + _STEPS_PER_SWAP_AND_PLAYER * self.turn.extent
                if self.steps >= self.budget:
                    return

    def _branch_on_size(self) -> None:
        """Open a branch for each size that her component can have, immunized or not."""
        fewest = _fewest_components(self.tree)
        anchored, n = int(self.tree["size"][TOP]), self.turn.n
        for bought in np.flatnonzero(fewest < IMPOSSIBLE).tolist():
            for immunized in (False, True):
                self._push(Case(immunized, anchored + bought, 0, n * n), int(fewest[bought]))

    def _narrow(self, branch: _Branch) -> None:
        """Raise the case's lowest damage to the least that any number of edges leaves."""
        case = branch.case
        if not case.immunized:
            case = case._replace(low=least_own_damage(self.tree, case.size, self.remains))
        low, needed = self._least_damage(case, len(self.tree))
        if needed < IMPOSSIBLE:
            self._bound(case._replace(low=low), branch.edges)

    def _split(self, branch: _Branch) -> bool:
        """Cut the case in two, unless all its damages need the same number of edges."""
        case = branch.case
        most = fewest_edges(self.tree, case._replace(high=case.low))
        if most <= branch.needed:
            return False
        middle, _ = self._least_damage(case, (most + branch.needed) // 2)
        self._bound(case._replace(high=middle - 1), branch.edges)
        self._bound(case._replace(low=middle), branch.edges)
        return True

    def _solve(self, branch: _Branch, budget: int) -> bool:
        """Try the branch's strategies with the fewest edges, and open a branch for the rest."""
        case = branch.case
        edges = min(2 * branch.edges - branch.needed, len(self.tree))
        while not self._promising(self._branch(case, edges, branch.needed, branch.loss)):
            edges -= 1
        allowance = min(budget - self.steps, MAX_STEPS_AT_ONCE)
        table, steps, finished = tables.strategies(self.tree, case, edges, self.remains, allowance)
        self.steps += steps + _STEPS_PER_CALL + len(table) * _STEPS_PER_CALL // 2
        for row in table.tolist():
            ranks = tuple(row[tables.PARTNERS : tables.PARTNERS + row[tables.EDGES]])
            ties = max(row[tables.TIES], 1)
            reached = case.size * ties - row[tables.LOSS]
            self.best = min(self.best, self.turn.option(case.immunized, ranks, reached, ties))
        if finished and edges < len(self.tree):
            self._push(case, edges + 1, branch.needed, branch.loss)
        return finished

    def _least_damage(self, case: Case, edges: int) -> tuple[int, int]:
        damage, needed, passes = least_damage(self.tree, case, edges)
        self.steps += _STEPS_PER_CALL + passes * len(self.tree)
        return damage, needed

    def _bound(self, case: Case, edges: int) -> None:
        needed, loss = fewest_edges(self.tree, case), least_loss(self.tree, case)
        self.steps += _STEPS_PER_CALL + 3 * len(self.tree)
        if loss < IMPOSSIBLE:
            self._push(case, max(edges, needed), needed, loss)

    def _push(self, case: Case, edges: int, needed: int = -1, loss: int = 0) -> None:
        branch = self._branch(case, edges, needed, loss)
        if self._promising(branch):
            heapq.heappush(self.open, branch)

    def _branch(self, case: Case, edges: int, needed: int, loss: int) -> _Branch:
        cost = self.turn.cost(case.immunized, edges)
        return _Branch(cost - (case.size - loss) * self.turn.rules.scale, edges, case, needed, loss)

    def _promising(self, branch: _Branch) -> bool:
        """Whether the branch may hold a strategy that the tie rule puts before `best`."""
        best: Option = self.best
        bound = branch.shortfall * best.shortfall.denominator
        known = best.shortfall.numerator * self.turn.rules.scale
        return (bound, branch.edges, branch.case.immunized) <= (known, best.edges, best.immunized)


def _fewest_components(tree: Array) -> Array:
    """For each total, the fewest components without an incoming edge that have so many players."""
    roots = tree[TOP + 1 : tree["end_child"][TOP]]
    masses = roots["mass"][~roots["anchored"]]
    fewest = np.full(masses.sum() + 1, IMPOSSIBLE)
    fewest[0] = 0
    for mass, left in Counter(masses.tolist()).items():
        bundle = 1  # Bundles of 1, 2, 4, … make up every count.
        while left:
            players = bundle * mass
            np.minimum(fewest[players:], fewest[:-players] + bundle, out=fewest[players:])
            left -= bundle
            bundle = min(2 * bundle, left)
    return fewest
