"""The loop over rounds, which `play` and `run_dynamics` share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Step
from ..model.switches import flipped
from ..payoffs import utility
from ..solvers.base import Solver
from ..solvers.renumbered import ranking_by
from .schedule import Schedule


class Moves(NamedTuple):
    """Some consecutive moves or mistakes of a run."""

    steps: list[Step]
    together: Profile | None  # If they were made at once: the profile after them.


class RoundOver(NamedTuple):
    """The state of a run at the end of a round."""

    number: int
    profile: Profile
    moves: int
    unproven: int
    changed: bool  # Whether anybody moved or erred.
    at_rest: bool  # Whether nobody moved, and no more noise is to come.
    period: int | None  # If it closed a cycle.


def play_rounds(
    solver: Solver, schedule: Schedule, profile: Profile, record: bool
) -> Iterator[Moves | RoundOver]:
    """Play rounds until nobody moves, a cycle closes, or `schedule.max_rounds` are played.

    It yields a `RoundOver` after each round. With `record`, the round's `Moves` come before it.
    """
    seen = {profile: 0} if schedule.is_fixed_after(0) else {}
    for number in range(1, schedule.max_rounds + 1):
        erred = False
        if number <= schedule.noisy_rounds and len(flips := schedule.mistakes(number, solver.game)):
            if record:
                yield from _mistakes(solver.game, profile, number, flips)
            profile, erred = flipped(profile, flips), True

        turns, numbers = schedule.turns(number), schedule.numbers(number)
        ranked = solver if numbers is None else ranking_by(solver, profile, numbers)
        if schedule.simultaneous:
            stretches = ranked.play_at_once(profile, turns, record)
        else:
            stretches = ranked.play_turns(profile, turns, True, record)
        moves = unproven = 0
        for profile, gains, doubtful, deviations in stretches:
            moves, unproven = moves + gains, unproven + doubtful
            if record:
                steps = [
                    Step(number, d.player, d.move.partners, d.move.immunized, d.gain)
                    for d in deviations
                ]
                yield Moves(steps, profile if schedule.simultaneous else None)

        at_rest, period = not moves and number >= schedule.noisy_rounds, None
        if moves and schedule.is_fixed_after(number):
            period = number - seen.setdefault(profile, number) or None
        yield RoundOver(number, profile, moves, unproven, erred or moves > 0, at_rest, period)
        if at_rest or period:
            return


def _mistakes(
    game: Game, profile: Profile, number: int, flips: NDArray[np.int64]
) -> Iterator[Moves]:
    """Yield each mistake of a noisy round as a step, with what its player gains or loses by it."""
    for row, player in enumerate(flips[:, 0].tolist()):
        before, profile = utility(game, profile, player), flipped(profile, flips[row : row + 1])
        strategy = profile.partners(player), bool(profile.immunized_mask[player])
        gain = utility(game, profile, player) - before
        yield Moves([Step(number, player, *strategy, gain, mistake=True)], None)
