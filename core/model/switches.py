"""Changing many strategies of a profile at once."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .profile import Profile


def switched(
    profile: Profile, players: ArrayLike, immunized: ArrayLike, edges: ArrayLike
) -> Profile:
    """Return the profile in which `players` have this immunization, and own only these `edges`."""
    movers, mask = np.asarray(players, np.int64), profile.immunized_mask.copy()
    stays = np.ones(profile.n, np.bool_)
    stays[movers], mask[movers] = False, immunized
    kept = profile.edge_array.compress(stays[profile.edge_array[:, 0]], axis=0)
    return _with(profile, np.concatenate([kept, np.asarray(edges, np.int64).reshape(-1, 2)]), mask)


def flipped(profile: Profile, flips: NDArray[np.int64]) -> Profile:
    """Return the profile after some mistakes, given as rows of (player, other).

    The player buys her edge to the other, or drops it if she has it. If the other is she herself,
    she changes her immunization.
    """
    own, mask = flips[:, 0] == flips[:, 1], profile.immunized_mask.copy()
    mask[flips[own, 0]] ^= True
    old, new = (x[:, 0].astype(np.int64) * profile.n + x[:, 1] for x in (profile.edge_array, flips))
    keys = np.setxor1d(old, new[~own], assume_unique=True)  # They come out sorted.
    return profile._with_arrays(np.column_stack(np.divmod(keys, profile.n)).astype(np.int32), mask)


def renumbered(profile: Profile, numbers: NDArray[np.int32]) -> Profile:
    """Return the profile in which each player v has the number `numbers[v]`. Names do not move."""
    mask = np.empty_like(profile.immunized_mask)
    mask[numbers] = profile.immunized_mask
    return _with(profile, numbers.take(profile.edge_array), mask)


def _with(profile: Profile, edges: NDArray[np.integer], mask: NDArray[np.bool_]) -> Profile:
    return profile._with_arrays(profile._sorted_edges(edges), mask)
