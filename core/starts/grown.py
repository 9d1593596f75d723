"""`start=grown`: a small equilibrium, with one part of it repeated until there are n players.

Stored runs are replayed from their seeds, so no number here may change, nor the order of draws.
"""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ..dynamics import run_dynamics
from ..model.components import components, network_of
from ..model.game import Game
from ..model.profile import Profile
from ..model.starts import MOST_SEEDLING_PLAYERS

_FEWEST_PLAYERS = 4
_LARGEST_GROUP = 5
_TRIES = 20
_WANTS_CYCLE = 0.9  # The share of seeds that draw again while the small network is a forest.


def grow(n: int, seed: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the edges as `(owner, partner)`, and the immunized players."""
    rng = random.Random(f"grown {seed}")
    for _ in range(_TRIES if rng.random() < _WANTS_CYCLE else 1):
        small = _seedling(rng, min(n, _between(rng, _FEWEST_PLAYERS, MOST_SEEDLING_PLAYERS)))
        if _has_cycle(small):
            break
    shuffled = sorted(range(small.n), key=lambda _: rng.random())
    return repeated(small, shuffled[: _between(rng, 1, min(_LARGEST_GROUP, small.n))], n)


def repeated(
    small: Profile, group: list[int], n: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Add as many copies of a group as fit into n, each with its edges inside and to the rest."""
    copies = (n - small.n) // len(group)
    added = np.arange(small.n, small.n + copies * len(group)).reshape(copies, len(group))
    numbers = np.tile(np.arange(small.n), (copies, 1))  # Who stands for whom, in each copy.
    numbers[:, group] = added
    touching = small.edge_array[np.isin(small.edge_array, group).any(axis=1)]
    edges = np.concatenate([small.edge_array, numbers[:, touching].reshape(-1, 2)])
    mask = small.immunized_mask
    return edges, np.concatenate([np.flatnonzero(mask), added[:, mask[group]].ravel()])


def _seedling(rng: random.Random, n: int) -> Profile:
    """Play a game with random costs from a random start. It nearly always comes to rest."""
    alpha = Fraction(2, _between(rng, 1, 8))  # Mostly cheap, since dear edges rarely close cycles.
    game = Game(alpha, Fraction(_between(rng, 2, 8), 2))
    density, share = rng.random(), rng.random()
    pairs = [pair for pair in combinations(range(n), 2) if rng.random() < density]
    edges = [pair if rng.random() < 0.5 else pair[::-1] for pair in pairs]
    immunized = [player for player in range(n) if rng.random() < share]
    return run_dynamics(game, Profile(n, edges, immunized)).profile


def _has_cycle(profile: Profile) -> bool:
    parts = components(network_of(profile.n, profile.edges), set(range(profile.n)))
    return len(profile.edges) > profile.n - len(parts)


def _between(rng: random.Random, low: int, high: int) -> int:
    """Return a random integer from `low` to `high`, the same in every version of Python.

    Python promises that only for `random()`, so this uses nothing else.
    """
    return low + int(rng.random() * (high - low + 1))
