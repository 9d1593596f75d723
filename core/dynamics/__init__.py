"""Dynamics and equilibria: players take turns until nobody gains."""

import math
import random
import time
from collections.abc import Iterator
from numbers import Real

import numpy as np

from ..common.errors import InputError, one_of, whole_number
from ..model.arguments import check_arguments
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Result, Step, Verdict
from ..model.starts import check_seed
from ..payoffs import describe
from ..solvers import DEFAULT_BUDGET, choose_solver, covering
from ..solvers.base import Order, Solver, Stretch

ORDERS = ("index", "random")
DEFAULT_MAX_ROUNDS = 100
MAX_ROUNDS = 1_000_000


def run_dynamics(
    game: Game,
    profile: Profile,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    order: str = "index",
    seed: int = 0,
    max_rounds: int = DEFAULT_MAX_ROUNDS,
    budget: int = DEFAULT_BUDGET,
    time_limit: float | None = None,
    record_steps: bool = False,
) -> Result:
    """Play rounds until nobody moves, a profile comes back, or `max_rounds` have been played.

    In a round each player has one turn, and switches to her best move if she strictly gains.

    Args:
        game: The costs and the adversary.
        profile: The start.
        rule: best_response or swapstable, as in `best_response`.
        solver: fast, brute_force or paper.
        order: index: they play by number; or random: in one order for the whole run.
        seed: Of the random order.
        max_rounds: 0 only measures the start.
        budget: The steps of each search, as in `best_response`.
        time_limit: In seconds.
        record_steps: Whether to list every move in `Result.steps`.

    Raises:
        InputError: An argument is out of range, or the solver does not cover the game.
        TimeoutError: The run passed `time_limit`.

    >>> result = run_dynamics(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1), (1, 2)]))
    >>> result.outcome, result.rounds, result.profile.edges
    ('equilibrium', 1, ())
    """
    check_arguments(game, profile)
    chosen = choose_solver(game, profile.n, rule, solver, budget)
    max_rounds = check_max_rounds("max_rounds", max_rounds)
    players = order_of_play(profile.n, order, seed)
    trace = [describe(game, profile, 0, 0)]
    deadline = _deadline(time_limit)
    steps: list[Step] = []
    seen = {profile: 0}
    outcome, period, unproven_turns = "max_rounds", None, 0

    for number in range(1, max_rounds + 1):
        moves = unproven = 0
        for stretch in _until(deadline, chosen.play_round(profile, players, True, record_steps)):
            moves, unproven = moves + stretch.gains, unproven + stretch.unproven
            if record_steps:
                steps += (
                    Step(number, d.player, d.move.partners, d.move.immunized, d.gain)
                    for d in stretch.deviations
                )
        profile = stretch.profile
        unproven_turns += unproven
        if moves == 0:
            outcome = _outcome_at_rest(chosen, profile, players, unproven, deadline)
            break
        trace.append(describe(game, profile, number, moves))
        earlier = seen.setdefault(profile, number)
        if earlier != number:
            outcome, period = "cycle", number - earlier
            break

    return Result(
        outcome=outcome,
        rounds=len(trace) - 1,
        moves=sum(entry.moves for entry in trace),
        period=period,
        profile=profile,
        welfare=trace[-1].welfare,
        unproven_turns=unproven_turns,
        trace=tuple(trace),
        steps=tuple(steps),
    )


def check_equilibrium(
    game: Game,
    profile: Profile,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    budget: int = DEFAULT_BUDGET,
) -> Verdict:
    """Say whether any player gains by a move, and if so who gains most and how.

    Args:
        game: The costs and the adversary.
        profile: Everybody's strategy.
        rule: best_response, or swapstable: only swapstable moves count.
        solver: fast, brute_force or paper.
        budget: The steps of each search, as in `best_response`.

    Raises:
        InputError: An argument is out of range, or the solver does not cover the game.

    >>> verdict = check_equilibrium(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1)]))
    >>> verdict.is_equilibrium, verdict.player, verdict.move.partners
    (False, 0, ())
    """
    check_arguments(game, profile)
    chosen = choose_solver(game, profile.n, rule, solver, budget)
    players = np.arange(profile.n, dtype=np.int32)
    stretches = list(chosen.play_round(profile, players, move=False, record=True))
    deviations = [deviation for stretch in stretches for deviation in stretch.deviations]
    proven = not any(stretch.unproven for stretch in stretches)
    if not deviations:
        return Verdict(proven, None, None, None, proven, (), profile.names)
    deviations.sort(key=lambda deviation: deviation.gain, reverse=True)
    best = deviations[0]
    return Verdict(
        False, best.player, best.move, best.gain, proven, tuple(deviations), profile.names
    )


def check_max_rounds(name: str, value: object) -> int:
    return whole_number(name, value, 0, MAX_ROUNDS)


def _until(deadline: float, stretches: Iterator[Stretch]) -> Iterator[Stretch]:
    for stretch in stretches:
        if time.monotonic() > deadline:
            raise TimeoutError("the run passed its time limit")
        yield stretch


def _outcome_at_rest(
    solver: Solver, profile: Profile, players: Order, unproven: int, deadline: float
) -> str:
    """Name a profile that a whole round left alone, with `unproven` answers in doubt."""
    if solver.rule == "swapstable":
        # A solver that can try every swap at this size may not be able to try every strategy.
        judges = covering(solver.game, profile.n, "best_response", solver.budget)
        if not judges:
            return "unproven"
        stretches = next(iter(judges.values())).play_round(profile, players, False, False)
        for stretch in _until(deadline, stretches):
            if stretch.gains:
                return "swapstable"
            unproven += stretch.unproven
    return "unproven" if unproven else "equilibrium"


def order_of_play(n: int, order: str, seed: int) -> Order:
    """Return the players in the order of their turns, which is the same in every round."""
    seed = check_seed("seed", seed)
    if one_of("order", order, ORDERS) == "index":
        return np.arange(n, dtype=np.int32)
    # Of Python's generator, only `random()` is promised to stay the same in every version.
    draw = random.Random(f"order {seed}").random
    return np.argsort([draw() for _ in range(n)], kind="stable").astype(np.int32)


def _deadline(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if not isinstance(time_limit, Real) or not time_limit > 0:
        raise InputError(f"time_limit must be a number of seconds above 0, not {time_limit!r}")
    return time.monotonic() + time_limit
