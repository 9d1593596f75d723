"""Finding the stable costs by cutting planes.

Reach does not depend on α or β, so each move gains on one side of a line. A player's best gain is
the greatest of these linear functions, and so is convex: where nobody gains at any corner of a
polygon, nobody gains inside it. The search starts from a box, and cuts off each corner at which
some best response gains, until none does. No list of strategies is needed.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...model.adversaries import DEFAULT_ADVERSARY
from ...model.arguments import check_arguments
from ...model.arithmetic import is_exact
from ...model.features import STRIKE_GAMES, UNEQUAL_PLAYERS, require
from ...model.game import Game, at_costs
from ...model.player_values import distinct
from ...model.profile import Profile
from ...model.results import Deviation
from ...model.roster import roster_of
from ...solvers import DEFAULT_BUDGET, choose_solver
from ...solvers.turns import Turns
from .region import Point, Side, StableCosts, box, clipped, region

# The games in which every utility is linear in α and β, with the slopes that `Side` describes.
IMPLEMENTS = STRIKE_GAMES | UNEQUAL_PLAYERS | {"weighed_in_python"}

_MOST_WITNESSES = 6


def stable_costs(
    profile: Profile,
    adversary: str | Callable[..., Any] = DEFAULT_ADVERSARY,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    budget: int = DEFAULT_BUDGET,
    **rules: Any,
) -> StableCosts:
    """Return all costs (α, β) at which a profile is an equilibrium, exactly.

    It takes about as long as one equilibrium check for each corner of the answer.

    Args:
        profile: Everybody's strategy.
        adversary: As in `Game`.
        rule: best_response, or swapstable: only swapstable moves count.
        solver: fast, brute_force or paper.
        budget: The steps of each search, as in `best_response`.
        **rules: The other arguments of `Game`, such as `beta_per_edge`, `links` and `players`.

    Raises:
        InputError: An argument is out of range, or the solver does not cover the game.

    >>> star = Profile(8, edges=[(leaf, 0) for leaf in range(1, 8)], immunized=[0])
    >>> print(stable_costs(star))
    α ≤ 36/7, 1 ≤ β ≤ 7
    """
    if isinstance(profile, Game) or isinstance(adversary, Game) or rules.keys() & {"alpha", "beta"}:
        raise InputError("stable_costs finds α and β: give it a profile, and the adversary's name")
    game = Game(1, 1, adversary, **rules)
    check_arguments(game, profile)
    require(game, IMPLEMENTS, "stable_costs")
    search: dict[str, Any] = {"rule": rule, "solver": solver, "budget": budget}
    choose_solver(game, profile.n, **search)

    polygon = outer = box(*_beyond_all_corners(game, profile))
    judge = _Judge(game, profile, search)
    cuts: list[Side] = []
    # A few players usually find the sides, at a fraction of the cost of asking everybody.
    for players in (judge.witnesses(), Turns.by_number(profile.n)):
        settled: set[Point] = set()
        while corner := next((corner for corner in polygon if corner not in settled), None):
            found = judge.ask(players, corner)
            cuts += found
            polygon = clipped(polygon, found)
            settled.add(corner)
    return region(outer, cuts, polygon, judge.doubtful.isdisjoint(polygon), profile.names)


def _beyond_all_corners(game: Game, profile: Profile) -> Point:
    """Return an α and a β above those of every corner of the set of stable costs.

    See "The box of stable costs" in docs/methods/host_networks.md.
    """
    roster = roster_of(game.players, profile)
    players = roster.players
    tables: list[Any] = [players.alpha_factors, players.host or {}, players.beta_factors]
    alpha, length, beta = (min([1, *filter(None, distinct(x).values())]) for x in tables)
    premium = game.beta_per_edge * Fraction(roster.units.beta.most, roster.units.beta.parts)
    most = Fraction(2 * math.ceil(roster.total_weight + profile.n * premium))
    return Fraction(math.ceil(most / alpha / length) + 1), Fraction(math.ceil(most / beta) + 1)


class _Judge:
    """Finds the moves that gain in one profile, at any given costs."""

    def __init__(self, game: Game, profile: Profile, search: dict[str, Any]) -> None:
        self._game, self._profile, self._search = game, profile, search
        self._owned = np.bincount(profile.edge_array[:, 0], minlength=profile.n)
        self.doubtful: set[Point] = set()  # Where somebody may gain unnoticed.

    def witnesses(self) -> Turns:
        """Return a few players to ask first: one for each immunization, degree and edges owned."""
        profile = self._profile
        degree = np.bincount(profile.edge_array.ravel(), minlength=profile.n)
        kinds = (degree.clip(max=3) * 3 + self._owned.clip(max=2)) * 2 + profile.immunized_mask
        _, first, counts = np.unique(kinds, return_index=True, return_counts=True)
        return Turns(profile.n, first[np.argsort(-counts, kind="stable")][:_MOST_WITNESSES])

    def ask(self, players: Turns, point: Point) -> list[Side]:
        """Return an inequality for the best move of each of these players who gains at `point`."""
        game = self._playable(point)
        if game is None:
            self.doubtful.add(point)
            return []
        solver = choose_solver(game, self._profile.n, **self._search)
        stretches = list(solver.play_turns(self._profile, players, move=False, record=True))
        if any(each.unproven for each in stretches) or (game.alpha, game.beta) != point:
            self.doubtful.add(point)
        return self._sides(game, (found for each in stretches for found in each.deviations))

    def _playable(self, point: Point) -> Game | None:
        """Return the game at these costs, or at the nearest that 64-bit arithmetic can play."""
        most = max(cost.denominator for cost in point)
        while most:
            game = at_costs(self._game, *(cost.limit_denominator(most) for cost in point))
            if is_exact(game, self._profile.n):
                return game
            most //= 2
        return None

    def _slope(self, deviation: Deviation) -> tuple[int | Fraction, int | Fraction]:
        """Return how many more times the player pays α and β after this move."""
        profile, player, move = self._profile, deviation.player, deviation.move
        roster = roster_of(self._game.players, profile)
        alpha, beta = roster.factors_of(player)
        length = move.edge_count - int(self._owned[player])  # Listing the partners may be slow.
        if roster.players.host is not None:
            now = roster.length(player, profile.partners(player))
            length = roster.length(player, move.partners) - now
        return alpha * length, beta * (move.immunized - bool(profile.immunized_mask[player]))

    def _sides(self, game: Game, deviations: Iterable[Deviation]) -> list[Side]:
        """Return for each move the inequality under which it does not gain.

        Of parallel ones, only the strictest is returned.
        """
        steepest: dict[tuple[Any, Any], Deviation] = {}
        for each in deviations:
            slope = self._slope(each)
            if slope not in steepest or each.gain > steepest[slope].gain:
                steepest[slope] = each
        sides = []
        for (edges, immunization), each in steepest.items():
            bound, move = each.gain + edges * game.alpha + immunization * game.beta, each.move
            sides.append(
                Side(edges, immunization, bound, each.player, move.partners, move.immunized)
            )
        return sides
