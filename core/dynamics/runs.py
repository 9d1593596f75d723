"""A run of the dynamics: as a whole, or move by move."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..common.deadline import limited_to
from ..model.arguments import check_arguments
from ..model.game import Cost, Game
from ..model.profile import Player, Profile
from ..model.results import Result, Step
from ..payoffs import back_end
from ..solvers import DEFAULT_BUDGET, choose_solver
from .rounds import Moves, RoundOver, play_rounds
from .schedule import DEFAULT_MAX_ROUNDS, Schedule
from .verdict import outcome_at_rest


def run_dynamics(
    game: Game,
    profile: Profile,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    order: str | Iterable[Player] = "index",
    ties: str = "rank",
    noise: Cost = 0,
    noisy_rounds: int = 0,
    seed: int = 0,
    max_rounds: int = DEFAULT_MAX_ROUNDS,
    budget: int = DEFAULT_BUDGET,
    time_limit: float | None = None,
    record_steps: bool = False,
) -> Result:
    """Play rounds until nobody moves, the play is in a cycle, or `max_rounds` have been played.

    On her turn a player switches to her best move if she strictly gains.

    Args:
        game: The costs and the adversary.
        profile: The start.
        rule: best_response or swapstable, as in `best_response`.
        solver: fast, brute_force or paper.
        order: index: by number. random: in one order for the whole run. reshuffle: in a fresh
            order each round. simultaneous: all answer the same profile, and switch at once. Or a
            list of players, whose turns make a round; a player may come twice, or not at all.
        ties: rank: the last step of the tie rule prefers the lower number. random: it goes by a
            fresh numbering each round.
        noise: The chance that a player errs before a noisy round. She then flips one of n things:
            her immunization, or her edge to one other player.
        noisy_rounds: How many rounds are noisy. After them the play goes on to rest.
        seed: Of all that is drawn.
        max_rounds: 0 only measures the start.
        budget: The steps of each search, as in `best_response`.
        time_limit: In seconds.
        record_steps: Whether to list every move and mistake in `Result.steps`.

    Raises:
        InputError: An argument is out of range, the noise lasts to `max_rounds`, or the solver
            does not cover the game.
        TimeoutError: The run passed `time_limit`.

    >>> result = run_dynamics(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1), (1, 2)]))
    >>> result.outcome, result.rounds, result.profile.edges
    ('equilibrium', 1, ())
    """
    check_arguments(game, profile)
    chosen = choose_solver(game, profile.n, rule, solver, budget)
    schedule = Schedule(profile, order, ties, noise, noisy_rounds, max_rounds, seed)
    describe = back_end(game, profile.n).describe
    trace = [describe(game, profile, 0, 0)]
    steps: list[Step] = []
    outcome, period, unproven_turns = "max_rounds", None, 0

    with limited_to(time_limit):
        for event in play_rounds(chosen, schedule, profile, record_steps):
            if isinstance(event, Moves):
                steps += event.steps
                continue
            profile, period = event.profile, event.period
            unproven_turns += event.unproven
            if event.changed:
                while len(trace) < event.number:  # Amid noise, a round may change nothing.
                    trace.append(replace(trace[-1], round=len(trace), moves=0))
                trace.append(describe(game, profile, event.number, event.moves))
            if event.at_rest:
                turns = schedule.turns(event.number)
                outcome = outcome_at_rest(chosen, profile, turns, event.unproven)

    return Result(
        outcome="cycle" if period else outcome,
        rounds=len(trace) - 1,
        moves=sum(entry.moves for entry in trace),
        period=period,
        profile=profile,
        welfare=trace[-1].welfare,
        unproven_turns=unproven_turns,
        trace=tuple(trace),
        steps=tuple(steps),
    )


def play(
    game: Game,
    profile: Profile,
    *,
    rule: str = "best_response",
    solver: str = "fast",
    order: str | Iterable[Player] = "index",
    ties: str = "rank",
    noise: Cost = 0,
    noisy_rounds: int = 0,
    seed: int = 0,
    max_rounds: int = DEFAULT_MAX_ROUNDS,
    budget: int = DEFAULT_BUDGET,
) -> Iterator[Step]:
    """Yield each move and mistake of `run_dynamics` as it is made, with the profile after it.

    Break when you like: what is not asked for is not played, but for some milliseconds ahead.
    Moves that are made at once all come with the profile after their round.

    Args:
        game: The costs and the adversary.
        profile: The start.
        rule: As in `run_dynamics`, like all that follow.
        solver: fast, brute_force or paper.
        order: index, random, reshuffle, simultaneous, or a list of players.
        ties: rank or random.
        noise: The chance that a player errs before a noisy round.
        noisy_rounds: How many rounds are noisy.
        seed: Of all that is drawn.
        max_rounds: It stops after so many rounds, or earlier at rest or when a cycle closes.
        budget: The steps of each search.

    Raises:
        InputError: As in `run_dynamics`, and at once.

    >>> for step in play(Game(alpha=2, beta=2), Profile(3, edges=[(0, 1), (1, 2)])):
    ...     print(step.player, step.gain, step.profile.edges)
    0 3 ((1, 2),)
    1 8/3 ()
    """
    check_arguments(game, profile)
    chosen = choose_solver(game, profile.n, rule, solver, budget)
    schedule = Schedule(profile, order, ties, noise, noisy_rounds, max_rounds, seed)
    return _with_profiles(play_rounds(chosen, schedule, profile, record=True), profile)


def _with_profiles(events: Iterator[Moves | RoundOver], profile: Profile) -> Iterator[Step]:
    """Yield the steps among these events, each with the profile after it."""
    for event in events:
        if isinstance(event, Moves):
            for step in event.steps:
                strategy = step.player, step.partners, step.immunized
                profile = event.together or profile.with_strategy(*strategy)
                yield replace(step, profile=profile)
