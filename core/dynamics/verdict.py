"""Whether a profile is an equilibrium."""

from ..model.arguments import check_arguments
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Verdict
from ..solvers import DEFAULT_BUDGET, choose_solver, covering
from ..solvers.base import Solver
from ..solvers.turns import Turns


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
    players = Turns.by_number(profile.n)
    stretches = list(chosen.play_turns(profile, players, move=False, record=True))
    deviations = [deviation for stretch in stretches for deviation in stretch.deviations]
    proven = not any(stretch.unproven for stretch in stretches)
    if not deviations:
        return Verdict(proven, None, None, None, proven, (), profile.names)
    deviations.sort(key=lambda deviation: deviation.gain, reverse=True)
    best = deviations[0]
    return Verdict(
        False, best.player, best.move, best.gain, proven, tuple(deviations), profile.names
    )


def outcome_at_rest(solver: Solver, profile: Profile, turns: Turns, unproven: int) -> str:
    """Return the outcome of a run in whose last round nobody moved, such as "equilibrium".

    `turns` are those of that round, and `unproven` counts the ones that ran out of budget.
    """
    questions = []
    if len(turns.left_out):
        questions.append((solver, Turns(profile.n, turns.left_out), "at_rest"))
    # A solver that can try every swap at this size may not be able to try every strategy.
    if solver.rule != "best_response":
        if judges := covering(solver.game, profile.n, "best_response", solver.budget):
            questions.append((next(iter(judges.values())), Turns.by_number(profile.n), solver.rule))
        else:
            unproven += profile.n
    for judge, asked, outcome in questions:
        for stretch in judge.play_turns(profile, asked, move=False, record=False):
            if stretch.gains:
                return outcome
            unproven += stretch.unproven
    return "unproven" if unproven else "equilibrium"
