"""One player's best move, and which solver covers which game."""

import functools
from types import ModuleType

from . import brute_force
from .errors import InputError, one_of, whole_number
from .game import Game
from .profile import Profile
from .results import Move

RULES = ("best_response", "swapstable")
SOLVERS = ("fast", "brute_force", "paper")
DEFAULT_BUDGET = 100_000_000
MAX_BUDGET = 10**15


def best_response(
    game: Game,
    profile: Profile,
    player: int,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    budget: int = DEFAULT_BUDGET,
) -> Move:
    """Return the strategy that gives `player` the highest utility against the others' strategies.

    Of equally good strategies, it is the one with the fewest edges, then the one without
    immunization, then the first by the ranking in docs/model.md. With `rule="swapstable"` she may
    only drop, add or swap one edge. `budget` limits the steps of the search under maximum
    disruption; the other adversaries take near-linear time and need none.

    >>> hub = Profile(5, edges=[(0, 1), (2, 1), (4, 1)], immunized=[1])
    >>> best_response(Game(alpha=1, beta=3), hub, 3)
    Move(partners=(1,), immunized=False, utility=Fraction(2, 1), proven=True)
    """
    # Checking the defaults would take a twentieth of a call on 1,000 players.
    if rule != "best_response" or solver != "fast" or budget is not DEFAULT_BUDGET:
        rule, solver = check_solver(game, profile.n, rule, solver, budget)
    player = whole_number("player", player, 0, profile.n - 1)
    return respond(game, profile, player, rule, solver, budget)


def check_solver(
    game: Game, n: int, rule: str, solver: str, budget: int = DEFAULT_BUDGET
) -> tuple[str, str]:
    """Refuse what the solver does not cover, and return the rule's and the solver's own names."""
    rule, solver = one_of("rule", rule, RULES), one_of("solver", solver, SOLVERS)
    whole_number("budget", budget, 1, MAX_BUDGET)
    game.check_size(n)
    if solver == "brute_force" and n > brute_force.MAX_PLAYERS[rule]:
        raise InputError(
            f"solver=brute_force takes at most n={brute_force.MAX_PLAYERS[rule]} players "
            f"with rule={rule}, not {n}: use solver=fast"
        )
    if solver == "paper":
        if rule != "best_response":
            raise InputError(f"solver=paper does not cover rule={rule}: use solver=fast")
        from . import paper

        paper.check_covered(game, n)
    return rule, solver


@functools.cache
def compiled() -> ModuleType:
    """Return `core.fast`. Numba is slow to import, and an import statement is slow to repeat."""
    from . import fast

    return fast


def is_near_linear(game: Game, solver: str) -> bool:
    """Whether the kernels of `core.kernels` answer this game's turns."""
    return solver == "fast" and game.adversary != "max_disruption"


def respond(game: Game, profile: Profile, player: int, rule: str, solver: str, budget: int) -> Move:
    """`best_response` for arguments that have been checked."""
    if is_near_linear(game, solver):
        return compiled().respond(game, profile, player, rule)
    if solver == "brute_force":
        return brute_force.respond(game, profile, player, rule)
    if solver == "paper":
        from . import paper

        return paper.best_response(game, profile, player)
    from . import disruption

    if rule == "swapstable":
        return disruption.swapstable_response(game, profile, player)
    return disruption.best_response(game, profile, player, budget)
