"""What a profile is worth to each player and to all."""

import functools
from fractions import Fraction

import numpy as np

from .game import Game
from .profile import Profile
from .results import Payoffs, Region, Round


def evaluate(game: Game, profile: Profile) -> Payoffs:
    """Return every player's utility and the welfare, exactly and in near-linear time.

    >>> star = Profile(3, edges=[(0, 1), (2, 1)], immunized=[1])
    >>> evaluate(Game(alpha=1, beta="1/2"), star).utilities
    (Fraction(0, 1), Fraction(3, 2), Fraction(0, 1))
    """
    from .kernels.rules import rules_of
    from .kernels.survey import survey

    rules = rules_of(game, profile.n)
    found = survey(rules, profile.edge_array, profile.immunized_mask)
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
    )


def utility(game: Game, profile: Profile, player: int) -> Fraction:
    """Return one player's utility, without making fractions for all the others."""
    from .kernels.rules import rules_of
    from .kernels.survey import survey

    found = survey(rules_of(game, profile.n), profile.edge_array, profile.immunized_mask)
    cost = game.alpha * len(profile.partners(player))
    if profile.immunized_mask[player]:
        cost += game.beta + game.beta_per_edge * int(found.degree[player])
    return Fraction(int(found.reach[found.region[player]]), found.total) - cost


def describe(game: Game, profile: Profile, number: int, moves: int) -> Round:
    """Return the trace's entry for the profile that round `number` left."""
    from .kernels.rules import rules_of
    from .kernels.survey import totals

    rules = rules_of(game, profile.n)
    total, whole, rest, immunized_degree, edges, immunized, *shape = totals(
        rules, profile.edge_array, profile.immunized_mask
    )
    cost = (
        rules.alpha * len(profile.edge_array)
        + rules.beta * immunized
        + rules.beta_per_edge * immunized_degree
    )
    welfare = Fraction((whole * total + rest) * rules.scale - cost * total, total * rules.scale)
    return Round(number, moves, welfare, edges, immunized, *shape)


def _fractions(numerators: np.ndarray, denominator: int) -> tuple[Fraction, ...]:
    # Most players share their value with many others, and a Fraction is slow to make.
    make = functools.cache(lambda numerator: Fraction(numerator, denominator))
    return tuple(map(make, numerators.tolist()))
