"""Utilities and welfare in any game, by playing out every sequence of strikes."""

from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING

from ..model.components import component, components, network_of
from ..model.features import STRIKE_GAMES, UNEQUAL_PLAYERS
from ..model.game import Game
from ..model.profile import Profile
from ..model.results import Payoffs, Region, Round
from ..model.roster import roster_of
from ..model.strikes import outcomes, scene_of, targets_among

if TYPE_CHECKING:
    from ..compiled.bitsets.arena import Arena

IMPLEMENTS = STRIKE_GAMES | UNEQUAL_PLAYERS | {"weighed_in_python"}

# Each player's reach, her risk, and the lowest player of her region.
_Survey = tuple[list[Fraction], list[Fraction], list[int]]


def evaluate(game: Game, profile: Profile) -> Payoffs:
    in_python = "weighed_in_python" in game.features
    reach, risk, label = (by_definition if in_python else _compiled)(game, profile)
    neighbours = network_of(profile.n, profile.edges)
    costs = [_cost(game, profile, player, len(near)) for player, near in enumerate(neighbours)]
    utilities = tuple(gained - paid for gained, paid in zip(reach, costs, strict=True))
    members = defaultdict(list)
    for player, first in enumerate(label):
        members[first].append(player)
    return Payoffs(
        utilities=utilities,
        reach=tuple(reach),
        risk=tuple(risk),
        cost=tuple(costs),
        welfare=sum(utilities, Fraction(0)),
        regions=tuple(
            Region(tuple(players), first in profile.immunized, risk[first])
            for first, players in members.items()
        ),
        names=profile.names,
    )


def utility(game: Game, profile: Profile, player: int) -> Fraction:
    if "weighed_in_python" in game.features:
        return evaluate(game, profile).utilities[player]
    paid = _cost(game, profile, player, degree_of(profile, player))
    return _arena(game, profile).reach(player) - paid


def degree_of(profile: Profile, player: int) -> int:
    """Return the player's number of distinct neighbours, whoever paid for the edges."""
    edges = profile.edge_array
    return len(set(edges[(edges == player).any(axis=1)].ravel().tolist()) - {player})


def describe(game: Game, profile: Profile, number: int, moves: int) -> Round:
    """Return the trace's entry for round `number`, which had `moves` moves and left `profile`."""
    payoffs, neighbours = evaluate(game, profile), network_of(profile.n, profile.edges)
    size = roster_of(game.players, profile).size
    vulnerable = [size(region.players) for region in payoffs.regions if not region.immunized]
    return Round(
        round=number,
        moves=moves,
        welfare=payoffs.welfare,
        edges=len(profile.edges) if game.one_way else sum(map(len, neighbours)) // 2,
        immunized=len(profile.immunized),
        components=len(components(neighbours, set(range(profile.n)))),
        largest_vulnerable_region=max(vulnerable, default=0),
        max_degree=max(map(len, neighbours)),
    )


def by_definition(game: Game, profile: Profile) -> _Survey:
    """Return each player's reach, risk and region, by playing out every attack in plain Python.

    A region is given by its lowest player. This covers any game, and is the only way for an
    adversary that is the user's own function.
    """
    n, network = profile.n, network_of(profile.n, profile.edges, game.one_way)
    scene = scene_of(profile, network, game.one_way)
    scene = scene._replace(size=roster_of(game.players, profile).size)
    reach, risk, label = [Fraction(0)] * n, [Fraction(0)] * n, list(range(n))
    for dead, chance in outcomes(game.attacker.weigh, game.attacks, scene).items():
        alive = scene.alive - dead
        for part in ({v} for v in alive) if game.one_way else components(network, alive):
            share = chance * scene.size(component(network, min(part), alive))
            for player in part:
                reach[player] += share
        for player in dead:
            risk[player] += chance
    for kind in (scene.vulnerable, set(profile.immunized)):
        for region, _ in targets_among(network, game.one_way, kind):
            first = min(region)
            for player in region:
                label[player] = first
    return reach, risk, label


def _compiled(game: Game, profile: Profile) -> _Survey:
    arena = _arena(game, profile)
    return *arena.reach_and_risk(), arena.regions()[0].tolist()


def _arena(game: Game, profile: Profile) -> "Arena":
    from ..compiled.bitsets.arena import Arena

    return Arena(game, roster_of(game.players, profile), profile.edge_array, profile.immunized_mask)


def _cost(game: Game, profile: Profile, player: int, degree: int) -> Fraction:
    strategy = profile.partners(player), player in profile.immunized
    return roster_of(game.players, profile).cost(game, player, *strategy, degree)
