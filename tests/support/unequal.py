"""Seeded random games of players who differ, for tests and benchmarks/verify_players.py."""

import random
from fractions import Fraction
from itertools import combinations

from netsiege.core import Game, Players, Profile
from tests.support.games import random_game, random_profile
from tests.support.variants import random_adversary, with_twins

# Few distinct values, so that many strategies tie.
WEIGHTS = ([1, 1, 1, 2], [1, 2, 3], [1, 1, 2, 5, 40], [2], [1, 7, 1_000, 1_001])
LENGTHS = ([1], [1], [1, 2], [Fraction(1, 4), 1, 2, 5], [Fraction(1, 10), 20])
ALPHA_FACTORS = [Fraction(1, 2), 1, 1, 3]
BETA_FACTORS = [0, Fraction(1, 3), 1, 1, 10, 100]


def random_players(rng, profile, weights=WEIGHTS, density=None):
    """Each way to differ is used or not by a coin. The host holds the profile's edges."""
    n, given = profile.n, {}
    if rng.random() < 0.7:
        given["weights"] = rng.choices(rng.choice(weights), k=n)
    if rng.random() < 0.5:
        given["alpha_factors"] = rng.choices(ALPHA_FACTORS, k=n)
    if rng.random() < 0.7:  # Dear immunization keeps her vulnerable, which is the hard case.
        given["beta_factors"] = rng.choices(rng.choice([BETA_FACTORS, [10_000]]), k=n)
    if rng.random() < 0.7:
        share, lengths = density or rng.choice([0.2, 0.5, 0.8, 1]), rng.choice(LENGTHS)
        pairs = {tuple(sorted(edge)) for edge in profile.edges}
        pairs.update(pair for pair in combinations(range(n), 2) if rng.random() < share)
        given["host"] = {pair: rng.choice(lengths) for pair in sorted(pairs)}
    return Players(**given)


def unequal_cases(seed, count, kind, sizes=(1, 8), weights=WEIGHTS, density=None, **settings):
    """Yield `(game, profile, player)`; a third of the games price immunization by degree."""
    rng = random.Random(f"{seed} {kind} {settings}")
    for _ in range(count):
        n = max(rng.randint(*sizes), rng.randint(*sizes))
        profile = (with_twins if rng.random() < 0.2 else random_profile)(rng, n)
        players = random_players(
            rng, profile, weights[: 4 if kind == "minimizing" else None], density
        )
        costs = random_game(rng, "max_carnage", rng.random() < 1 / 3)
        adversary = random_adversary(rng, kind, n + sum(players.weights.values()))
        game = Game(
            costs.alpha, costs.beta, adversary, costs.beta_per_edge, players=players, **settings
        )
        unbought = sorted(set(range(n)) - {partner for _, partner in profile.edges})
        yield game, profile, rng.choice(unbought if unbought and rng.random() < 0.5 else range(n))


def knapsack_cases(seed, count, adversary, sizes=(12, 22)):
    """Yield games in which player 0 stays vulnerable and chooses among many small components.

    The last player is heavy, which leaves room for her region to grow.
    """
    rng = random.Random(f"{seed} {adversary} knapsack")
    for _ in range(count):
        n, linked = rng.randint(*sizes), rng.choice([0, 0.3, 0.6])
        pairs = [(v, rng.randrange(max(v - 3, 1), v)) for v in range(2, n - 1)]
        edges = [pair for pair in pairs if rng.random() < linked]
        edges += [(v, 0) for v in range(1, n - 1) if rng.random() < 0.04]
        share = rng.choice([0, 0.2, 0.4])
        profile = Profile(n, edges, [v for v in range(1, n - 1) if rng.random() < share])
        weights = rng.choices(rng.choice([[1, 2], [2, 3, 5], range(1, 30)]), k=n - 1)
        weights.append(rng.randint(1, sum(weights)))
        host = None
        if rng.random() < 0.7:
            lengths = rng.choice(LENGTHS)
            host = {(0, v): rng.choice(lengths) for v in range(1, n) if rng.random() < 0.8}
            host.update({tuple(sorted(edge)): 1 for edge in edges})
        players = Players(weights, host=host)
        yield (
            Game(rng.choice(["1/10", "1/2", 1, 2]), 10_000, adversary, players=players),
            profile,
            0,
        )
