"""The search among the strategies that keep some partners and share a choice of immunization."""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from ...compiled.bitsets.attack import find_doomed, list_outcomes
from ...compiled.values import Array
from ...model.adversaries import Worth
from ...model.costs import MAX_DISRUPTION
from .covers import PARTNER, Covers, fill_covers, mark_dominated, merge_outcomes
from .search import FINISHED, FOUND, LEVEL, Goal, Path, advance
from .turn import Turn

# Python sees Ctrl-C only between kernels, and the other case waits for its turn.
_STEPS_AT_ONCE = 1_000_000
# What a call from Python is charged, beside the words that it handles.
_STEPS_PER_CALL = 10_000
# Sums of (n + 1)(total weight + 1) units stay below this. All or none meet a goal beyond it.
_LARGEST = 2**60
_BEYOND = Fraction(2 * _LARGEST)


class Case:
    """A player's strategies that keep the partners `kept` and have one choice of immunization."""

    def __init__(self, turn: Turn, kept: frozenset[int], immunized: bool) -> None:
        self._turn, self._kept, self._immunized = turn, kept, immunized
        self._arena = turn.arena(kept, immunized)
        self._by_size = turn.game.attacker.worth is None
        self._paid = turn.cost(kept, immunized)
        self._charged = 0

    def search(self, most: int) -> Iterator[int]:
        """Try each promising strategy with up to `most` more partners. The turn keeps the best.

        Now and then it yields the steps that it has taken since the last time.
        """
        covers, covered, listed = self._prepare()
        # Where the bounds are loose, they prune little until a good strategy is known.
        limits = (most,) if self._by_size else (1, 2, most)
        for limit in sorted({min(limit, most, len(listed)) for limit in limits}):
            path = _path(covers, covered, listed, limit)
            while self._advance(covers, path) != FINISHED:
                yield self._spent()
        yield self._spent()

    def _advance(self, covers: Covers, path: Path) -> int:
        arena = self._arena
        until = arena.steps + _STEPS_AT_ONCE
        status = advance(arena.board, arena.attack, covers, path, self._goal(covers.unit), until)
        if status == FOUND:
            chosen = path.levels["chosen"][1 : path.depth[0] + 1]
            partners = self._kept.union(covers.candidates[PARTNER, chosen].tolist())
            self._turn.offer(arena, partners, self._immunized)
        return status

    def _spent(self) -> int:
        before, self._charged = self._charged, self._arena.steps
        return _STEPS_PER_CALL + self._charged - before

    def _goal(self, unit: int) -> Goal:
        best = self._turn.best
        value = max(-_BEYOND, min((self._paid - best.shortfall) * unit, _BEYOND))
        edges = best.edges - len(self._kept) - (self._immunized > best.immunized)
        return Goal(math.floor(value) + 1, math.ceil(value), edges, self._turn.most_reach() * unit)

    def _prepare(self) -> tuple[Covers, Array, Array]:
        """Return whom each partner reaches, whom the player reaches anyway, and whom to try."""
        turn, game, board = self._turn, self._turn.game, self._arena.board
        dead, slots, totals = self._outcomes() if self._by_size else self._least_outcome()
        weight, scale = turn.roster.total_weight, game.scaled.scale
        unit = _unit(turn.n, weight, scale, *totals)
        partners, prices, twins = turn.candidates(self._kept, self._immunized)
        # An edge that costs more than all the weight is never bought, however much more that is.
        costs = {price: min(price * unit // scale, (weight + 1) * unit) for price in set(prices)}
        candidates = np.array([partners, [costs[x] for x in prices], twins, prices], np.int64)
        cover = np.empty((len(partners), *dead.shape), np.int64)
        covers = Covers(turn.player, unit, candidates, slots, dead, cover)
        covered, always = np.empty_like(dead), np.full((len(partners), dead.shape[1]), -1)
        fill_covers(board, covers, covered, always)
        needless = np.zeros(len(partners), np.bool_)
        if self._by_size:
            mark_dominated(board, self._arena.attack, covers, always, needless)
        else:
            needless |= ~cover.any(axis=(1, 2))  # They are doomed.
        return covers, covered, np.flatnonzero(~needless)

    def _outcomes(self) -> tuple[Array, Array, list[int]]:
        """Return the sets of victims that spare the player, their hash table and denominators."""
        arena = self._arena
        count = list_outcomes(arena.board, arena.attack, self._turn.player)
        listed, slots = arena.attack.outcomes[:count], np.full(2 * count + 1, -1)
        dead = np.empty_like(listed)
        return dead[: merge_outcomes(listed, slots, dead)], slots, arena.totals(count)

    def _least_outcome(self) -> tuple[Array, Array, list[int]]:
        """Return as `_outcomes` does, but only one set: those who die whatever the player buys."""
        turn, arena = self._turn, self._arena
        dead = np.zeros((1, len(arena.board.vulnerable)), np.int64)
        attacker, roster = turn.game.attacker, turn.roster
        if attacker.kernel == MAX_DISRUPTION or _prizes_size(attacker.worth, roster.total_weight):
            full = turn.arena(roster.allowed(turn.player), self._immunized)
            find_doomed(arena.board, full.board, arena.attack, turn.player, dead[0])
        return dead, np.full(1, -1), []


@functools.lru_cache(maxsize=64)
def _prizes_size(worth: Worth, n: int) -> bool:
    """Tell whether f(x) / x starts at 0 or more and never falls, as for every power from 1.

    f is `worth`, and x runs from 1 to n.
    """
    shares = [Fraction(0), *(Fraction(worth(size), size) for size in range(1, n + 1))]
    return all(one <= other for one, other in pairwise(shares))


def _path(covers: Covers, covered: Array, listed: Array, depth: int) -> Path:
    """Return the state of a new search, which starts with buying no edge.

    It may buy up to `depth` edges, to the candidates whose indices are `listed`. `covered` is whom
    she reaches without them, by outcome.
    """
    path = Path(
        depth=np.zeros(1, np.int64),
        levels=np.zeros(depth + 1, LEVEL),
        open=np.empty((depth + 1, len(listed)), np.int64),
        gains=np.empty((depth + 1, len(covers.cover)), np.int64),
        weights=np.empty((depth + 1, len(covered)), np.int64),
        covered=np.empty((depth + 2, *covered.shape), np.int64),
    )
    path.open[0], path.covered[0] = listed, covered
    path.levels["next"], path.levels["stop"] = -1, len(listed)
    return path


@functools.lru_cache(maxsize=1024)
def _unit(n: int, weight: int, *denominators: int) -> int:
    """Return a common denominator for the bounds: a multiple of as many of these numbers as fits.

    The `denominators` come first, and then 2 … n. What fits depends on n and the players' total
    `weight`. Any unit gives true bounds. Where nothing has to be rounded, they also rule out ties.
    """
    unit, room = 1, _LARGEST // ((n + 1) * (weight + 1))
    for factor in (*denominators, *range(2, n + 1)):
        if (multiple := math.lcm(unit, factor)) <= room:
            unit = multiple
    return unit * (room // unit)
