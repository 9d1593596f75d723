"""Compiling the kernels ahead of the first run."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from .compiled.plumbing.stand_in import compiled_only
from .dynamics import run_dynamics
from .model.adversaries import ADVERSARIES, DEFAULT_ADVERSARY
from .model.costs import MINIMIZING, WEIGHED_IN_PYTHON
from .model.game import Game
from .model.players import Players
from .model.profile import MAX_PLAYERS, Profile
from .solvers import choose_solver
from .solvers.base import Solver
from .solvers.turns import Turns
from .theory.meta_tree import candidate_blocks

_FEW = 7


class Rehearsal(NamedTuple):
    """A round of an easy game, which needs the same kernels as the runs that it stands for."""

    game: Game
    rule: str
    solver: str
    n: int = _FEW

    @compiled_only()
    def play(self) -> None:
        candidate_blocks(self.game, self._start)
        run_dynamics(self.game, self._start, rule=self.rule, solver=self.solver, max_rounds=1)
        if self.n > _FEW:  # A large network may need a single best response in between.
            self._solver.respond(self._start, 0)

    @compiled_only()
    def play_turns(self) -> None:
        """Compile only the solver, which `play` comes to last and which takes longest."""
        list(self._solver.play_turns(self._start, Turns.by_number(self.n), True, False))

    @property
    def _start(self) -> Profile:
        """Return a small network on which every solver has to search, at α = 1/2.

        Player 0 then wants two edges and no immunization.
        """
        return Profile(self.n, [(3, 4), (4, 5), (5, 6)], [1, 2])

    @property
    def _solver(self) -> Solver:
        return choose_solver(self.game, self.n, self.rule, self.solver)


GROWING = Rehearsal(Game("1/2", 1), "best_response", "fast")
"""Prepares for `start=grown`, which plays the paper's game whatever game follows."""


def rehearsals(game: Game, n: int, rule: str, solver: str = "fast") -> Iterator[Rehearsal]:
    """Yield what prepares for this game at any costs and with up to n players.

    No function of the user's is in it.
    """
    kernel = game.attacker.kernel
    if kernel == WEIGHED_IN_PYTHON:
        return
    adversary = "minimizing(3)" if kernel == MINIMIZING else game.adversary
    if not game.attacks:
        adversary = DEFAULT_ADVERSARY
    easy = replace(Game("1/2", 1, adversary), links=game.links, attacks=min(game.attacks, 2))
    easy = replace(easy, players=_easy_players(game), fixed_edges=game.fixed_edges)
    needed = [Rehearsal(easy, rule, solver)]
    if rule == "swapstable":  # A run that comes to rest is checked by best responses.
        needed.append(Rehearsal(easy, "best_response", "fast"))
    for small in needed:
        yield small
        if n >= (large := small._solver.large):
            yield small._replace(n=int(large))


def _easy_players(game: Game) -> Players:
    """Return players who differ in the same ways, which decides the solver and its kernels."""
    easy: dict[str, Any] = {name: {1: 2} for name in ("weights", "alpha_factors", "beta_factors")}
    easy["host"] = combinations(range(_FEW), 2)
    return Players(**{name: value for name, value in easy.items() if name in game.features})


def compile_kernels(adversaries: Iterable[str] = tuple(ADVERSARIES)[:2]) -> None:
    """Compile what runs against these adversaries need, or load it from the cache.

    Args:
        adversaries: Their names; by default the paper's two.

    Raises:
        InputError: An adversary is unknown.

    >>> compile_kernels(["max_carnage"])
    """
    for adversary in adversaries:
        for rehearsal in rehearsals(Game(1, 1, adversary), MAX_PLAYERS, "swapstable"):
            rehearsal.play()
