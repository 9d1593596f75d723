import random
import signal
from fractions import Fraction

import pytest

from netsiege.core import (
    Game,
    InputError,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    run_dynamics,
    start_network,
)
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.solvers import RULES, choose_solver, near_linear
from netsiege.core.solvers.paper import ADVERSARIES as PAPER_ADVERSARIES
from netsiege.core.solvers.turns import Turns
from tests.support.games import random_cases
from tests.support.references import (
    dynamics_cases,
    order_of_play,
    plain_steps,
    tuned_and_plain_gains,
)

both_adversaries = pytest.mark.parametrize("adversary", PAPER_ADVERSARIES)
both_rules = pytest.mark.parametrize("rule", RULES)


@pytest.mark.slow
@both_adversaries
@both_rules
def test_the_compiled_loop_makes_the_plain_moves(adversary, rule):
    for seed, (game, start) in enumerate(dynamics_cases(7, 120, adversary, (6, 150))):
        order = ("index", "random")[seed % 3 == 0]
        result = run_dynamics(
            game, start, rule=rule, order=order, seed=seed, max_rounds=8, record_steps=True
        )
        rounds = result.rounds + (result.outcome in ("equilibrium", "swapstable"))
        players = order_of_play(start.n, order, seed)
        plain = plain_steps(game, start, rule, players, rounds)
        assert (result.steps, result.profile) == plain, (game, start)


@both_adversaries
def test_pausing_the_compiled_loop_changes_nothing(adversary, monkeypatch):
    cases = list(dynamics_cases(8, 30, adversary, (20, 200)))
    whole = [run_dynamics(*case, max_rounds=8, record_steps=True) for case in cases]
    monkeypatch.setattr(near_linear, "_MIN_EFFORT", 0)
    monkeypatch.setattr(near_linear, "_PASSES", 3)
    assert [run_dynamics(*case, max_rounds=8, record_steps=True) for case in cases] == whole


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
@pytest.mark.parametrize("move", [False, True])
def test_turns_may_repeat_players_and_leave_some_out(adversary, move):
    gains = 0
    for seed, (game, start) in enumerate(dynamics_cases(10, 40, adversary, (6, 60))):
        some = random.Random(seed).choices(range(start.n), k=5 if seed % 2 else 2 * start.n)
        solver = choose_solver(game, start.n)
        tuned, plain = tuned_and_plain_gains(solver, start, some, move)
        assert tuned == plain, (game, start)
        gains += len(plain)
    assert gains > 40


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
@both_rules
def test_whole_runs_equal_those_of_brute_force(adversary, rule):
    for per_edge in (False, True):
        for game, start, _ in random_cases(9, 15, adversary, (2, 7), per_edge):
            options = {"rule": rule, "max_rounds": 6, "record_steps": True}
            expected = run_dynamics(game, start, solver="brute_force", **options)
            assert run_dynamics(game, start, **options) == expected, (game, start)


@both_adversaries
@both_rules
def test_outcomes_mean_what_they_say(adversary, rule):
    outcomes = set()
    for game, start in dynamics_cases(10, 200, adversary, (6, 40)):
        result = run_dynamics(game, start, rule=rule)
        outcomes.add(result.outcome)
        assert result.rounds == len(result.trace) - 1 == result.trace[-1].round
        assert all(entry.moves > 0 for entry in result.trace[1:])
        assert result.welfare == evaluate(game, result.profile).welfare
        if result.outcome == "cycle":
            again = run_dynamics(game, result.profile, rule=rule)
            assert (again.rounds, again.profile) == (result.period, result.profile)
        elif result.outcome == "max_rounds":
            assert (result.rounds, result.period) == (100, None)
        else:
            assert result.period is None
            assert check_equilibrium(game, result.profile, rule=rule)
            assert bool(check_equilibrium(game, result.profile)) == (
                result.outcome == "equilibrium"
            )
    assert "equilibrium" in outcomes
    assert ("swapstable" in outcomes) == (rule == "swapstable")


def test_best_responses_can_cycle():
    game, start = (
        Game(1, 10, "random_attack"),
        Profile(10, [(0, 4), (6, 5), (7, 5), (8, 5), (9, 5)]),
    )
    result = run_dynamics(game, start)
    assert result.outcome == "cycle"
    earlier = run_dynamics(game, start, max_rounds=result.rounds - result.period)
    assert (earlier.outcome, earlier.profile) == ("max_rounds", result.profile)


def test_a_player_who_only_ties_stays_put():
    # Player 0 would buy to 1 if she chose afresh, but her edge to 2 is just as good.
    game, profile = Game(1, "1/2"), Profile(3, [(0, 2), (1, 2)], [0, 1, 2])
    assert best_response(game, profile, 0).partners == (1,)
    result = run_dynamics(game, profile)
    assert (result.outcome, result.rounds, result.profile) == ("equilibrium", 0, profile)


def test_the_random_order_is_drawn_once_from_the_seed():
    order = order_of_play(30, "random", 3).tolist()
    assert order[:8] == [6, 2, 8, 9, 25, 3, 24, 11]  # Stored results depend on it.
    assert sorted(order) == list(range(30)) != order_of_play(30, "random", 4).tolist()
    start = start_network("erdos_renyi", 30, seed=1)
    result = run_dynamics(Game(2, 2), start, order="random", seed=3, record_steps=True)
    turns = [(step.round, order.index(step.player)) for step in result.steps]
    assert result.rounds > 1
    assert turns == sorted(turns)


@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_the_verdict_lists_everyone_who_gains(adversary):
    for game, profile, _ in random_cases(11, 40, adversary, (1, 25), per_edge=True):
        now = evaluate(game, profile).utilities
        moves = [best_response(game, profile, player) for player in range(profile.n)]
        expected = sorted((now[v] - move.utility, v) for v, move in enumerate(moves))
        expected = [(v, moves[v], -loss) for loss, v in expected if loss < 0]
        verdict = check_equilibrium(game, profile)
        assert [(d.player, d.move, d.gain) for d in verdict.deviations] == expected
        assert verdict.is_equilibrium == (not expected)
        assert (verdict.player, verdict.move, verdict.gain) == (expected or [(None,) * 3])[0]


@pytest.mark.parametrize("players", [[0, 3], [-1], [2**32]])
def test_no_kernel_is_handed_a_turn_of_a_stranger(players):
    with pytest.raises(ValueError, match="one of 3 players"):
        Turns(3, players)
    with pytest.raises(ValueError, match="turns of 4 players"):
        list(choose_solver(Game(1, 1), 3).play_turns(Profile(3), Turns(4, [3]), True, True))


def test_names_survive_a_run():
    start = Profile(3, [(0, 1), (1, 2)], names="abc")
    assert run_dynamics(Game(2, 2), start).profile == Profile(3, names="abc")


def test_a_time_limit_stops_a_run_in_mid_round():
    with pytest.raises(TimeoutError):
        run_dynamics(Game(2, 2), start_network("gnm", 20_000), max_rounds=1, time_limit=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("game", "n", "solver"),
    [(Game(2, 2, "max_disruption", links="one_way"), 200, "fast"), (Game(2, 2), 16, "brute_force")],
)
def test_a_time_limit_stops_a_run_inside_one_turn(game, n, solver):
    start = start_network("erdos_renyi", n, avg_degree=2, immunized_share=0.2)
    run_dynamics(game, Profile(4, [(0, 1)], [1]), solver=solver)  # Compile first.
    with pytest.raises(TimeoutError) as stop:
        run_dynamics(game, start, solver=solver, budget=10**15, time_limit=0.5)
    assert "respond" in [entry.name for entry in stop.traceback]


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
@both_rules
def test_an_interrupt_comes_out_as_itself(adversary, rule):
    game = Game(Fraction(3, 2), 2, adversary)
    start = start_network("gnm", 40 if adversary == "max_disruption" else 3000, immunized_share=0.2)
    works = (
        lambda: run_dynamics(game, start, rule=rule, max_rounds=1),
        lambda: best_response(game, start, 0, rule=rule),
        lambda: evaluate(game, start),
    )
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for work in works:
            work()  # Compile first.
            for _ in range(10):
                with pytest.raises(KeyboardInterrupt):
                    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
                    while True:
                        work()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


@pytest.mark.parametrize(
    "option", [{"order": "rand"}, {"max_rounds": -1}, {"seed": 0.5}, {"time_limit": float("nan")}]
)
def test_bad_options_are_refused_by_name(option):
    with pytest.raises(InputError, match=f"^{next(iter(option))} must be"):
        run_dynamics(Game(1, 1), Profile(2), **option)
