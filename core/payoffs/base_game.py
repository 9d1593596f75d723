"""What a profile is worth in the base game, in near-linear time."""

import functools
from fractions import Fraction
from types import ModuleType

import numpy as np

from ..model.adversaries import MAX_DISRUPTION
from ..model.costs import cost
from ..model.features import BASE_GAME
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Payoffs, Region, Round

IMPLEMENTS = BASE_GAME


def evaluate(game: Game, profile: Profile) -> Payoffs:
    scaled = game.scaled
    found = _kernels().survey(scaled, profile.edge_array, profile.immunized_mask)
    owned = np.bincount(profile.edge_array[:, 0], minlength=profile.n)
    paid = cost(scaled, owned, profile.immunized_mask, found.degree.astype(np.int64))
    reach = found.reach[found.region]
    values = reach * scaled.scale - paid * found.total

    members: list[list[int]] = [[] for _ in found.weight]
    for player, region in enumerate(found.region.tolist()):
        members[region].append(player)
    chances = _fractions(found.weight, found.total)
    return Payoffs(
        utilities=_fractions(values, found.total * scaled.scale),
        reach=_fractions(reach, found.total),
        risk=_fractions(found.weight[found.region], found.total),
        cost=_fractions(paid, scaled.scale),
        welfare=Fraction(sum(values.tolist()), found.total * scaled.scale),
        regions=tuple(
            Region(tuple(players), bool(profile.immunized_mask[players[0]]), chance)
            for players, chance in zip(members, chances, strict=True)
        ),
        names=profile.names,
    )


def utility(game: Game, profile: Profile, player: int) -> Fraction:
    scaled, kernels = game.scaled, _kernels()
    if scaled.adversary != MAX_DISRUPTION:
        value, total = kernels.utility(profile.edge_array, profile.immunized_mask, player, *scaled)
        return Fraction(value, total * scaled.scale)
    found = kernels.survey(scaled, profile.edge_array, profile.immunized_mask)
    immunized, degree = bool(profile.immunized_mask[player]), int(found.degree[player])
    paid = cost(scaled, len(profile.partners(player)), immunized, degree)
    value = int(found.reach[found.region[player]]) * scaled.scale - paid * found.total
    return Fraction(value, found.total * scaled.scale)


def describe(game: Game, profile: Profile, number: int, moves: int) -> Round:
    scaled = game.scaled
    summed = _kernels().totals(scaled, profile.edge_array, profile.immunized_mask)
    total, whole, rest, paid, *shape = summed
    welfare = Fraction((whole * total + rest) * scaled.scale - paid * total, total * scaled.scale)
    return Round(number, moves, welfare, *shape)


@functools.cache
def _kernels() -> ModuleType:
    """Numba is slow to import, and an import statement is slow to repeat."""
    from . import survey

    return survey


def _fractions(numerators: np.ndarray, denominator: int) -> tuple[Fraction, ...]:
    # Most players share their value with many others, and a Fraction is slow to make.
    make = functools.cache(lambda numerator: Fraction(numerator, denominator))
    return tuple(map(make, numerators.tolist()))
