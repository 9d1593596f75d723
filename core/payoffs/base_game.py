"""Utilities and welfare with two-way links and at most one attack, in near-linear time."""

import functools
from fractions import Fraction
from types import ModuleType

import numpy as np

from ..model.costs import MAX_DISRUPTION
from ..model.features import BASE_GAME, UNEQUAL_PLAYERS
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Payoffs, Region, Round
from ..model.roster import roster_of

IMPLEMENTS = BASE_GAME | UNEQUAL_PLAYERS | {"no_attack"}


def evaluate(game: Game, profile: Profile) -> Payoffs:
    scaled = game.scaled
    found = _kernels().survey(scaled, *_network(game, profile))
    paid = _costs(game, profile, found.degree)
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
    if scaled.adversary != MAX_DISRUPTION and not game.players:
        value, total = kernels.utility(profile.edge_array, profile.immunized_mask, player, *scaled)
        return Fraction(value, total * scaled.scale)
    found = kernels.survey(scaled, *_network(game, profile))
    immunized, degree = bool(profile.immunized_mask[player]), int(found.degree[player])
    roster, partners = roster_of(game.players, profile), profile.partners(player)
    reach = Fraction(int(found.reach[found.region[player]]), found.total)
    return reach - roster.cost(game, player, partners, immunized, degree)


def describe(game: Game, profile: Profile, number: int, moves: int) -> Round:
    """Return the trace's entry for round `number`, which had `moves` moves and left `profile`."""
    scaled, kernels = game.scaled, _kernels()
    total, whole, rest, paid, *shape = kernels.totals(scaled, *_network(game, profile))
    if game.players:
        degrees = kernels.degrees(profile.edge_array, profile.immunized_mask)
        paid = int(_costs(game, profile, degrees).sum())
    welfare = Fraction((whole * total + rest) * scaled.scale - paid * total, total * scaled.scale)
    return Round(number, moves, welfare, *shape)


@functools.cache
def _kernels() -> ModuleType:
    """Import the kernels on first use, since Numba is slow to import."""
    from . import survey

    return survey


def _network(game: Game, profile: Profile) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    weights = roster_of(game.players, profile).weights if "weights" in game.features else None
    return profile.edge_array, profile.immunized_mask, weights


def _costs(game: Game, profile: Profile, degrees: np.ndarray) -> np.ndarray:
    return roster_of(game.players, profile).costs(game.scaled, profile, degrees.astype(np.int64))


def _fractions(numerators: np.ndarray, denominator: int) -> tuple[Fraction, ...]:
    # Most players share their value with many others, and a Fraction is slow to make.
    make = functools.cache(lambda numerator: Fraction(numerator, denominator))
    return tuple(map(make, numerators.tolist()))
