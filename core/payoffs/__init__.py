"""What a profile is worth to each player and to all."""

import functools
from fractions import Fraction

import numpy as np

from ..model.arguments import check_arguments
from ..model.game import Game, Rules
from ..model.profile import Profile
from ..model.results import Payoffs, Region, Round
from . import strike_by_strike


def evaluate(game: Game, profile: Profile) -> Payoffs:
    """Return every player's utility and the welfare, exactly.

    It takes near-linear time in the base game. docs/games.md gives the limits of the others.

    Args:
        game: The costs and the adversary.
        profile: Everybody's strategy.

    Raises:
        InputError: The costs have too many digits for so many players, or the game takes fewer.

    >>> star = Profile(3, edges=[(0, 1), (2, 1)], immunized=[1])
    >>> evaluate(Game(alpha=1, beta="1/2"), star).utilities
    (Fraction(0, 1), Fraction(3, 2), Fraction(0, 1))
    """
    check_arguments(game, profile)
    if game._variant:
        return strike_by_strike.evaluate(game, profile)
    from .survey import survey

    rules, *arrays = _for_kernels(game, profile)
    found = survey(rules, *arrays)
    owned = np.bincount(profile.edge_array[:, 0], minlength=profile.n)
    premium = rules.beta + rules.beta_per_edge * found.degree.astype(np.int64)
    cost = rules.alpha * owned + premium * profile.immunized_mask
    reach = found.reach[found.region]
    values = reach * rules.scale - cost * found.total

    members: list[list[int]] = [[] for _ in found.weight]
    for player, region in enumerate(found.region.tolist()):
        members[region].append(player)
    chances = _fractions(found.weight, found.total)
    return Payoffs(
        utilities=_fractions(values, found.total * rules.scale),
        reach=_fractions(reach, found.total),
        risk=_fractions(found.weight[found.region], found.total),
        cost=_fractions(cost, rules.scale),
        welfare=Fraction(sum(values.tolist()), found.total * rules.scale),
        regions=tuple(
            Region(tuple(players), bool(profile.immunized_mask[players[0]]), chance)
            for players, chance in zip(members, chances, strict=True)
        ),
        names=profile.names,
    )


def utility(game: Game, profile: Profile, player: int) -> Fraction:
    """Return one player's utility, without making fractions for all the others."""
    if game._variant:
        return strike_by_strike.utility(game, profile, player)
    from .survey import survey

    found = survey(*_for_kernels(game, profile))
    cost = game.alpha * len(profile.partners(player))
    if profile.immunized_mask[player]:
        cost += game.beta + game.beta_per_edge * int(found.degree[player])
    return Fraction(int(found.reach[found.region[player]]), found.total) - cost


def describe(game: Game, profile: Profile, number: int, moves: int) -> Round:
    """Return the trace's entry for the profile that round `number` left."""
    if game._variant:
        return strike_by_strike.describe(game, profile, number, moves)
    from .survey import totals

    rules, *arrays = _for_kernels(game, profile)
    total, whole, rest, immunized_degree, edges, immunized, *shape = totals(rules, *arrays)
    cost = (
        rules.alpha * len(profile.edge_array)
        + rules.beta * immunized
        + rules.beta_per_edge * immunized_degree
    )
    welfare = Fraction((whole * total + rest) * rules.scale - cost * total, total * rules.scale)
    return Round(number, moves, welfare, edges, immunized, *shape)


def _for_kernels(game: Game, profile: Profile) -> tuple[Rules, np.ndarray, np.ndarray]:
    """Return the arguments of a survey."""
    game.check_size(profile.n)
    return game._rules, profile.edge_array, profile.immunized_mask


def _fractions(numerators: np.ndarray, denominator: int) -> tuple[Fraction, ...]:
    # Most players share their value with many others, and a Fraction is slow to make.
    make = functools.cache(lambda numerator: Fraction(numerator, denominator))
    return tuple(map(make, numerators.tolist()))
