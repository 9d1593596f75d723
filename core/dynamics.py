"""Dynamics and equilibria: players take turns until nobody gains."""

import math
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from . import turns
from .errors import InputError, one_of, whole_number
from .game import Game
from .payoffs import describe
from .profile import Profile
from .results import Result, Step, Verdict
from .solvers import DEFAULT_BUDGET, check_solver, is_near_linear

ORDERS = ("index", "random")
DEFAULT_MAX_ROUNDS = 100
MAX_ROUNDS = 1_000_000
MAX_SEED = 2**63 - 1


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

    In a round each player has one turn, and switches to her best move if she strictly gains. They
    play by number, or with `order="random"` in one order drawn from `seed` for the whole run.
    A run that passes `time_limit` seconds raises TimeoutError.

    >>> result = run_dynamics(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1), (1, 2)]))
    >>> result.outcome, result.rounds, result.profile.edges
    ('equilibrium', 1, ())
    """
    rule, solver = check_solver(game, profile.n, rule, solver, budget)
    max_rounds = whole_number("max_rounds", max_rounds, 0, MAX_ROUNDS)
    players = _order_of_play(profile.n, order, seed)
    trace = [describe(game, profile, 0, 0)]
    table = _Table(game, players, rule, solver, budget, _deadline(time_limit))
    steps: list[Step] = []
    seen = {profile: 0}
    outcome, period, unproven_turns = "max_rounds", None, 0

    for number in range(1, max_rounds + 1):
        moves = unproven = 0
        for stretch in table.round(profile, move=True, record=record_steps):
            moves, unproven = moves + stretch.gains, unproven + stretch.unproven
            if record_steps:
                steps += (
                    Step(number, d.player, d.move.partners, d.move.immunized, d.gain)
                    for d in stretch.deviations
                )
        profile = stretch.profile
        unproven_turns += unproven
        if moves == 0:
            outcome = table.outcome_at_rest(profile, unproven)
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

    With `rule="swapstable"` only swapstable moves count.

    >>> verdict = check_equilibrium(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1)]))
    >>> verdict.is_equilibrium, verdict.player, verdict.move.partners
    (False, 0, ())
    """
    rule, solver = check_solver(game, profile.n, rule, solver, budget)
    table = _Table(game, np.arange(profile.n, dtype=np.int32), rule, solver, budget, math.inf)
    stretches = list(table.round(profile, move=False, record=True))
    deviations = [deviation for stretch in stretches for deviation in stretch.deviations]
    proven = not any(stretch.unproven for stretch in stretches)
    if not deviations:
        return Verdict(proven, None, None, None, proven, ())
    deviations.sort(key=lambda deviation: deviation.gain, reverse=True)
    best = deviations[0]
    return Verdict(False, best.player, best.move, best.gain, proven, tuple(deviations))


@dataclass(frozen=True)
class _Table:
    """Who plays in which order, under which rule, and until when."""

    game: Game
    players: NDArray[np.int32]
    rule: str
    solver: str
    budget: int
    deadline: float

    def round(self, profile: Profile, move: bool, record: bool) -> Iterator[turns.Stretch]:
        if is_near_linear(self.game, self.solver):
            from . import fast

            stretches = fast.play_round(self.game, profile, self.players, self.rule, move, record)
        else:
            stretches = turns.play_round(
                self.game, profile, self.players, self.rule, self.solver, self.budget, move
            )
        for stretch in stretches:
            if time.monotonic() > self.deadline:
                raise TimeoutError("the run passed its time limit")
            yield stretch

    def outcome_at_rest(self, profile: Profile, unproven: int) -> str:
        """Name a profile that a whole round left alone, with `unproven` answers in doubt."""
        if self.rule == "swapstable":
            # Brute force cannot try every strategy at the sizes where it can try every swap.
            judge = replace(self, rule="best_response", solver="fast")
            for stretch in judge.round(profile, move=False, record=False):
                if stretch.gains:
                    return "swapstable"
                unproven += stretch.unproven
        return "unproven" if unproven else "equilibrium"


def _order_of_play(n: int, order: str, seed: int) -> NDArray[np.int32]:
    seed = whole_number("seed", seed, 0, MAX_SEED)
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
