"""Orders, ties and noise, `play`, `utility`, and the game without an adversary."""

import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

from netsiege.core import (
    Game,
    InputError,
    Profile,
    best_response,
    check_equilibrium,
    evaluate,
    play,
    run_dynamics,
    start_network,
    utility,
)
from netsiege.core.common.progress import watching
from netsiege.core.dynamics.schedule import Schedule
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.model.game import at_costs
from netsiege.core.solvers import RULES
from netsiege.core.solvers.general import GeneralSearch
from tests.support.games import random_cases
from tests.support.hubs import compare_with_plain, counting_shortcuts, hub_cases
from tests.support.references import dynamics_cases
from tests.support.ways import WAYS, plain_run

LISTED = [{"order": "listed"}, {"order": "listed", "ties": "random"}]
CYCLING = Game(1, 10, "random_attack"), Profile(10, [(0, 4), (6, 5), (7, 5), (8, 5), (9, 5)])


def compare(game, start, seed, way, max_rounds=6, **search):
    """Check a run, recorded or not, and `play` against the plain loop. Return the steps' number."""
    if way.get("order") == "listed":
        rng = random.Random(seed)
        way = way | {"order": rng.choices(range(start.n), k=rng.randint(start.n // 2, 3 * start.n))}
    options = {"seed": seed, "max_rounds": max_rounds, **way, **search}
    steps, end = plain_run(game, start, **options)
    result = run_dynamics(game, start, record_steps=True, **options)
    assert list(result.steps) == steps, (game, start)
    assert [(x, x.profile) for x in play(game, start, **options)] == [(x, x.profile) for x in steps]
    assert result.profile == (steps[-1].profile if steps else start)
    assert (result.period or ("max_rounds" if result.outcome == "max_rounds" else "at_rest")) == end
    assert result.moves == sum(not step.mistake for step in steps)
    assert [x.round for x in result.trace] == list(range(steps[-1].round + 1 if steps else 1))
    assert vars(run_dynamics(game, start, **options)) == vars(result) | {"steps": ()}
    return len(steps)


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS + LISTED, ids=str)
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_each_way_to_play_equals_a_plain_loop(adversary, way):
    cases = enumerate(dynamics_cases(21, 8, adversary, (6, 30)))
    assert sum(compare(*case, seed, way, rule=RULES[seed % 2]) for seed, case in cases) > 50


@pytest.mark.slow
@pytest.mark.parametrize("way", [*WAYS[-2:], LISTED[1]], ids=str)
@pytest.mark.parametrize(
    ("setting", "solver"),
    [
        ({"links": "one_way"}, "fast"),
        ({"links": "one_way"}, "brute_force"),
        ({"attacks": 2}, "fast"),
        ({"attacks": 0}, "fast"),
        ({"adversary": "minimizing(3)"}, "fast"),
        ({}, "brute_force"),
        ({}, "paper"),
    ],
    ids=str,
)
def test_so_it_does_in_every_game_and_with_every_solver(setting, solver, way):
    game, start = Game("1/2", 1, **setting), start_network("erdos_renyi", 6, density=0.4)
    for rule in RULES[: 1 if solver == "paper" else None]:
        assert compare(game, start, 1, way, max_rounds=4, solver=solver, rule=rule)


@pytest.mark.slow
@pytest.mark.parametrize("way", [WAYS[1], WAYS[2], LISTED[0]], ids=str)
def test_so_it_does_where_large_networks_are_thinned(way):
    with counting_shortcuts(always=True) as fired:
        for game, start, rule, seed in hub_cases(21, 50, "random_attack", (20, 50)):
            compare(game, start, seed, way, max_rounds=1, rule=rule)
    assert fired["unlisted"]


def test_under_random_ties_her_own_adversary_sees_the_real_numbers():
    def hunts_player_0(profile, regions):
        assert profile.name(0) == "a"
        return [1 + 1000 * (0 in region) for region in regions]

    game, start = Game(9, "1/2", hunts_player_0), Profile(4, names="abcd")
    for seed in range(5):
        assert run_dynamics(game, start, ties="random", seed=seed).profile.immunized >= {0}
        first = next(play(game, start, ties="random", seed=seed))
        assert (first.player, first.gain) == (0, Fraction(1001, 1004) - Fraction(1, 2))


def test_the_draws_are_uniform_and_stay_as_they_are():
    schedule = Schedule(Profile(3), "reshuffle", "random", "1/4", 1800, 2000, seed=1)
    rounds = range(1, 1801)
    orders = Counter(tuple(schedule.turns(k).players) for k in rounds)
    numbers = Counter(tuple(schedule.numbers(k)) for k in rounds)
    flips = Counter(tuple(flip) for k in rounds for flip in schedule.mistakes(k))
    assert (len(orders), len(numbers), len(flips)) == (6, 6, 9)
    assert all(abs(count - 300) < 60 for count in (*orders.values(), *numbers.values()))
    assert all(abs(count - 150) < 45 for count in flips.values())
    schedule = Schedule(Profile(6), "reshuffle", "random", "1/2", 2, seed=3)
    # Stored results depend on these.
    drawn = schedule.turns(2).players, schedule.numbers(2), schedule.mistakes(2)
    assert [each.tolist() for each in drawn] == [
        [3, 5, 1, 4, 0, 2],
        [5, 0, 3, 4, 2, 1],
        [[1, 1], [3, 4], [4, 4]],
    ]


def test_a_profile_that_comes_back_is_a_cycle_only_where_nothing_more_is_drawn():
    assert run_dynamics(*CYCLING).outcome == "cycle"
    for way in ({"ties": "random"}, {"order": "reshuffle"}):
        assert run_dynamics(*CYCLING, **way).period is None
    late = run_dynamics(*CYCLING, noise="1e-9", noisy_rounds=40)
    assert late.rounds == 40 + late.period


def test_a_quiet_round_amid_noise_does_not_end_the_run():
    result = run_dynamics(Game(2, 2), Profile(3), noise=0.05, noisy_rounds=50, record_steps=True)
    erred = {step.round for step in result.steps}
    assert 1 < len(erred) < result.rounds == max(erred)
    assert [x.round for x in result.trace if x.moves] == sorted(erred)
    assert result.outcome == "equilibrium"


@pytest.mark.parametrize("rule", RULES)
def test_rest_is_an_equilibrium_only_if_those_left_out_cannot_gain(rule):
    game, start = Game(2, 2), Profile(3, [(0, 1)], names="abc")
    assert run_dynamics(game, start, order=["b", "c", 1], rule=rule).outcome == "at_rest"
    assert run_dynamics(game, start, order=iter(["a"]), rule=rule).outcome == "equilibrium"


def test_play_stops_when_the_caller_does():
    turns, start = [], start_network("erdos_renyi", 8, density=0.5)
    with watching(turns.append):
        first = next(play(Game(2, 2), start, solver="brute_force"))
    assert turns[-1] == first.player + 1 < 8


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"order": "shuffle"}, "did you mean 'reshuffle'"),
        ({"order": 1}, "order must be one of"),
        ({"order": []}, "order must be a list of 1 to"),
        ({"order": {0, 1}}, "not a set"),
        ({"order": [0, 2]}, "order must be .* from 0 to 1, not 2"),
        ({"order": [-1]}, "order must be .* not -1"),
        ({"order": [[0, 1]]}, "order must be a list of players"),
        ({"ties": "first"}, "ties must be one of rank, random"),
        ({"noise": 1.5, "noisy_rounds": 1}, "noise must be from 0 to 1"),
        ({"noise": 0.1}, "noise=0.1 needs noisy_rounds"),
        ({"noisy_rounds": -1}, "noisy_rounds must be a whole number"),
        ({"noise": 0.1, "noisy_rounds": 100}, "max_rounds must be above it, not 100"),
    ],
    ids=str,
)
@pytest.mark.parametrize("function", [run_dynamics, play])
def test_a_bad_way_to_play_is_refused_at_once(function, options, cause):
    with pytest.raises(InputError, match=cause):
        function(Game(1, 1), Profile(2), **options)


@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_utility_is_one_entry_of_evaluate(adversary):
    for game, profile, _ in random_cases(21, 60, adversary, (1, 40), per_edge=True):
        found = tuple(utility(game, profile, player) for player in range(profile.n))
        assert found == evaluate(game, profile).utilities
    assert utility(game, Profile(2, names="ab"), "b") == Fraction(1, 2)
    with pytest.raises(InputError, match="player must be"):
        utility(game, Profile(2), 2)


def without_adversary(game):
    return at_costs(Game(1, 1, beta_per_edge=game.beta_per_edge, attacks=0), game.alpha, game.beta)


@pytest.mark.parametrize("rule", RULES)
def test_without_an_adversary_the_moves_are_those_of_brute_force(rule):
    for game, profile, player in random_cases(21, 150, "max_carnage", (1, 7), per_edge=True):
        case = without_adversary(game), profile, player
        slow = best_response(*case, rule=rule, solver="brute_force")
        assert best_response(*case, rule=rule) == slow, case
        moved = profile.with_strategy(player, slow.partners, slow.immunized)
        assert evaluate(case[0], moved).utilities[player] == slow.utility


@pytest.mark.slow
def test_without_an_adversary_large_networks_get_the_moves_of_the_general_search():
    with counting_shortcuts(always=True) as fired:
        for game, start, rule, seed in hub_cases(21, 20, "max_carnage", (24, 60)):
            game = without_adversary(game)
            assert compare_with_plain(game, start, rule, seed)[0], (game, start)
            searched = GeneralSearch(game, rule, 10**8).respond(start, seed)
            assert best_response(game, start, seed, rule=rule) == searched, (game, start)
    assert fired["merged"]


@pytest.mark.slow
def test_without_an_adversary_an_equilibrium_is_empty_or_a_spanning_tree():
    rng, shapes = random.Random(21), Counter()
    for seed in range(60):
        game = Game(rng.choice(["11/10", 2, "7/2", 8]), rng.choice(["1/10", 2]), attacks=0)
        n, degree = rng.randint(5, 20), rng.choice([0.5, 1, 3])
        start = start_network("erdos_renyi", n, seed=seed, avg_degree=degree, immunized_share=0.3)
        result = run_dynamics(game, start, seed=seed, **rng.choice([{}, *WAYS]))
        if result.outcome == "equilibrium":
            graph = nx.MultiGraph(result.profile.edges)
            assert not graph or (nx.is_tree(graph) and len(graph) == n)
            assert check_equilibrium(game, result.profile) and not result.profile.immunized
            assert result.welfare == (n * n - game.alpha * (n - 1) if graph else n)
            shapes[bool(graph)] += 1
    assert min(shapes[False], shapes[True]) >= 5
