"""Games in which thinning has work to do, and their comparison with the plain loop."""

import contextlib
import random
from collections import Counter
from fractions import Fraction
from unittest import mock

from netsiege.core import Game, Profile, run_dynamics
from netsiege.core.model.game import at_costs
from netsiege.core.solvers import choose_solver, near_linear
from netsiege.core.solvers.near_linear import thinning
from tests.support.games import COSTS
from tests.support.references import order_of_play, plain_steps, tuned_and_plain_gains

SHORTCUTS = (*thinning.SHORTCUTS, "unlisted")


def hub_profile(rng, n):
    """A few large regions, and many copies of a few small trees that hang on one or two of them."""
    safe, pairs, hubs = [], [], []
    for _ in range(rng.choice([1, 1, 2, 2, 3])):
        hub, size = len(safe), rng.randint(1, n // 6)
        safe += [rng.random() < 0.5] * size
        pairs += [(v, rng.choice([hub, v - 1])) for v in range(hub + 1, hub + size)]
        hubs.append(range(hub, hub + size))
    shapes = [
        (rng.choices(hubs, k=rng.choice([1, 1, 1, 2])), rng.randint(1, 4), rng.random())
        for _ in range(rng.randint(1, 4))
    ]
    while len(safe) < n:
        (first, *others), size, seed = rng.choice(shapes)
        shape, top = random.Random(seed) if rng.random() < 0.8 else rng, len(safe)
        for v in range(top, min(top + size, n)):
            parent = shape.randrange(top, v) if v > top else rng.choice(first)
            safe.append(safe[parent] != (v == top or shape.random() < 0.6))
            pairs.append((v, parent))
        pairs += [(len(safe) - 1, rng.choice(hub)) for hub in others]
    pairs += [rng.sample(range(n), 2) for _ in range(rng.choice([0, 0, 1, 4]))]
    outward, cut = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0, 0.05])
    edges = [pair[::-1] if rng.random() < outward else pair for pair in pairs if rng.random() > cut]
    number = rng.sample(range(n), n)
    immunized = [number[v] for v in range(n) if safe[v]]
    return Profile(n, [(number[u], number[v]) for u, v in edges], immunized)


def hub_cases(seed, count, adversary, sizes):
    """Yield `(game, start, rule, seed of the order)`; some have α = 0, or β ≤ 0."""
    rng = random.Random(f"hubs {seed} {adversary}")
    for number in range(count):
        game = Game(1, 1, adversary, rng.choice(COSTS[:11]) if rng.random() < 0.25 else 0)
        alpha = rng.choice([Fraction(0), *COSTS])
        beta = rng.choice([Fraction(-1), Fraction(0), Fraction(20), Fraction(1000), *COSTS])
        rule = "swapstable" if number % 4 == 3 else "best_response"
        yield at_costs(game, alpha, beta), hub_profile(rng, rng.randint(*sizes)), rule, number


@contextlib.contextmanager
def counting_shortcuts(always=True):
    """Yield how often each of the SHORTCUTS fired, complete once the block ends.

    With `always`, every window is thinned, however small the network.
    """
    fired, tallies = Counter(), []
    new_thinning, partners = thinning.new_thinning, near_linear._Lister.partners

    def watched(*arguments):
        made = new_thinning(*arguments)
        tallies.append(made.tally)
        return made

    def listed(lister, player):
        fired["unlisted"] += 1
        return partners(lister, player)

    with contextlib.ExitStack() as stack:
        stack.enter_context(mock.patch.object(thinning, "new_thinning", watched))
        stack.enter_context(mock.patch.object(near_linear._Lister, "partners", listed))
        if always:
            stack.enter_context(mock.patch.object(near_linear.NearLinear, "large", 0))
            stack.enter_context(mock.patch.multiple(near_linear, _WIDE=2, _CROWD=0))
        yield fired
    for tally in tallies:
        fired.update(dict(zip(thinning.SHORTCUTS, tally.tolist(), strict=True)))


def compare_with_plain(game, start, rule, seed, rounds=2):
    """Return whether a check and a run both find the plain loop's moves, and how many those are."""
    order, solver = order_of_play(start.n, "random", seed), choose_solver(game, start.n, rule)
    tuned, plain = tuned_and_plain_gains(solver, start, order, move=False)
    result = run_dynamics(
        game, start, rule=rule, order="random", seed=seed, max_rounds=rounds, record_steps=True
    )
    played = result.rounds + (result.outcome in ("equilibrium", "swapstable"))
    same_run = (result.steps, result.profile) == plain_steps(game, start, rule, order, played)
    return tuned == plain and same_run, len(plain) + result.moves
