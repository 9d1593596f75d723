"""Slow ways to the same answers, for property tests and for benchmarks/verify.py."""

import random
from fractions import Fraction
from itertools import combinations

import networkx as nx

from netsiege.core import Game, Move, Profile, Step, start_network
from netsiege.core.dynamics.schedule import Schedule
from netsiege.core.model.starts import GENERATORS
from netsiege.core.solvers import brute_force, choose_solver
from netsiege.core.solvers.base import Solver
from netsiege.core.solvers.turns import Turns
from tests.support.games import random_game, random_profile


def order_of_play(n, order, seed):
    return Schedule(Profile(n), order, seed=seed).turns(1).players


def tuned_and_plain_gains(solver, start, order, move):
    """Return the deviations of one round, by the solver's own loop and by the plain one."""
    turns = Turns(start.n, order)
    return tuple(
        [each for stretch in play(solver, start, turns, move, True) for each in stretch.deviations]
        for play in (Solver.play_turns, Solver._play)
    )


def plain_steps(game, profile, rule, order, rounds):
    """Play `rounds` rounds with one solver call on the whole profile for each turn."""
    steps, solver = [], choose_solver(game, profile.n, rule, budget=1)
    for number in range(1, rounds + 1):
        for turn in Solver._play(solver, profile, Turns(profile.n, order), move=True, record=True):
            profile = turn.profile
            steps += [
                Step(number, d.player, d.move.partners, d.move.immunized, d.gain)
                for d in turn.deviations
            ]
    return tuple(steps), profile


def dynamics_cases(seed, count, adversary, sizes):
    """Yield `(game, start)` over all start networks, with costs from 1/10 to 20."""
    rng = random.Random(f"dynamics {seed} {adversary}")
    for number in range(count):
        n = min(rng.randint(*sizes), rng.randint(*sizes))
        start = [*GENERATORS, None][number % (len(GENERATORS) + 1)]
        if start is None:
            profile = random_profile(rng, n)
        else:
            degree = Fraction(rng.randint(4 if start == "connected_gnm" else 1, 10), 2)
            size = {"avg_degree": degree} if "avg_degree" in GENERATORS[start] else {}
            share = rng.choice([0, 0, 0.1, 0.3, 0.6, 1])
            profile = start_network(start, n, seed=number, immunized_share=share, **size)
        yield random_game(rng, adversary, per_edge=rng.random() < 0.25), profile


def component_cases(seed, count, adversary):
    """Yield `(game, profile, player)` with few places to buy an edge to, but dozens of players.

    Only these need the exact knapsack, or have ties between distant forks of one tree.
    """
    rng = random.Random(f"components {seed} {adversary}")
    for _ in range(count):
        graph, immunized, hubs = nx.empty_graph(1), [], rng.choice([0, 0, 1, 2, 5, 7])
        for _ in range(hubs):  # A tree of immunized players, with a vulnerable one on each edge.
            hub = len(graph)
            nx.add_star(graph, range(hub, hub + rng.choice([1, 1, 2])))
            if immunized and rng.random() < 0.9:
                nx.add_path(graph, [rng.choice(immunized), len(graph), hub])
            immunized.append(hub)
        sizes = rng.sample(range(1, 9), rng.randint(2, 5))
        for _ in range(7 - hubs):
            nx.add_path(graph, range(len(graph), len(graph) + rng.choice(sizes)))
        if hubs < 5 and rng.random() < 0.7:  # A large region leaves room to buy many small ones.
            nx.add_path(graph, range(len(graph), len(graph) + rng.randint(9, 22)))
        if rng.random() < 0.2:
            graph.add_edge(0, rng.randrange(1, len(graph)))
        number = rng.sample(range(len(graph)), len(graph))
        edges = [(number[max(edge)], number[min(edge)]) for edge in graph.edges]
        game = Game(rng.choice(["1/10", "1/4", "1/2", 1, 2]), rng.choice([3, 100, 100]), adversary)
        yield game, Profile(len(graph), edges, [number[v] for v in immunized]), number[0]


def best_over_candidates(game, profile, player):
    """Try every set of immunized players and of vulnerable components, simulating each attack."""
    others = profile.to_networkx().to_undirected()
    others.remove_node(player)
    free = [c for c in nx.connected_components(others) if not c & profile.immunized]
    ranked = sorted(profile.immunized - {player})
    ranked += [min(c) for c in sorted(free, key=lambda c: (-len(c), min(c)))]
    moves = (
        Move(tuple(sorted(partners)), immunized, brute_force.utility(game, after, player))
        for edges in range(len(ranked) + 1)
        for immunized in (False, True)
        for partners in combinations(ranked, edges)
        for after in [profile.with_strategy(player, partners, immunized)]
    )
    return max(moves, key=lambda move: move.utility)  # The first of equals: the tie rule's.
