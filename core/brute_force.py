"""Best responses by trying every strategy, straight from the definitions.

This is the reference that the other solvers are tested against, so it shares no logic with them.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from .game import Game
from .profile import Profile
from .results import Move

# A best response tries 2^n strategies; a swapstable one, up to n² of them.
MAX_PLAYERS = {"best_response": 16, "swapstable": 100}

Network = list[set[int]]


def respond(game: Game, profile: Profile, player: int, rule: str) -> Move:
    """Return the best strategy that `rule` allows, under the tie rule of docs/model.md."""
    others = _network_without_purchases(profile, player)
    ranking = _ranking(others, profile.immunized, player)
    if rule == "swapstable":
        choices = _swaps(set(profile.partners(player)), set(ranking))
    else:
        choices = (set(c) for size in range(profile.n) for c in combinations(ranking, size))
    moves = (
        Move(
            tuple(sorted(partners)),
            immunize,
            _utility(game, others, profile.immunized, player, partners, immunize),
        )
        for partners in choices
        for immunize in (False, True)
    )
    rank = {other: place for place, other in enumerate(ranking)}
    return min(
        moves,
        key=lambda move: (
            -move.utility,
            len(move.partners),
            move.immunized,
            sorted(rank[partner] for partner in move.partners),
        ),
    )


def utility(game: Game, profile: Profile, player: int) -> Fraction:
    """Return the player's utility by simulating every attack."""
    others = _network_without_purchases(profile, player)
    partners = set(profile.partners(player))
    return _utility(game, others, profile.immunized, player, partners, player in profile.immunized)


def _network_without_purchases(profile: Profile, player: int) -> Network:
    network: Network = [set() for _ in range(profile.n)]
    for owner, partner in profile.edges:
        if owner != player:
            network[owner].add(partner)
            network[partner].add(owner)
    return network


def _ranking(network: Network, immunized: frozenset[int], player: int) -> list[int]:
    """The other players: the immunized first, then those in larger regions, then by number."""
    vulnerable = set(range(len(network))) - immunized - {player}
    by_region = sorted(vulnerable, key=lambda v: (-len(_component(network, v, vulnerable)), v))
    return sorted(immunized - {player}) + by_region


def _swaps(partners: set[int], others: set[int]) -> Iterator[set[int]]:
    for kept in (partners, *(partners - {dropped} for dropped in partners)):
        yield kept
        for added in others - partners:
            yield kept | {added}


def _utility(
    game: Game,
    others: Network,
    immunized: frozenset[int],
    player: int,
    partners: set[int],
    immunize: bool,
) -> Fraction:
    network = [near | {player} if v in partners else near for v, near in enumerate(others)]
    network[player] = others[player] | partners
    everyone = set(range(len(network)))
    safe = immunized | {player} if immunize else immunized - {player}
    attacks = _attacks(game.adversary, network, everyone - safe)
    reached = sum(
        len(_component(network, player, everyone - region))
        for region in attacks
        if player not in region
    )
    cost = game.alpha * len(partners)
    if immunize:
        cost += game.beta + game.beta_per_edge * len(network[player])
    return Fraction(reached, len(attacks)) - cost


def _attacks(adversary: str, network: Network, vulnerable: set[int]) -> list[set[int]]:
    """Equally likely attacks, each as the set of players that it destroys."""
    regions = _components(network, vulnerable)
    if not regions:
        return [set()]
    if adversary == "random_attack":
        return [region for region in regions for _victim in region]
    if adversary == "max_carnage":
        damage = [len(region) for region in regions]
    else:
        everyone = set(range(len(network)))
        damage = [
            -sum(len(part) ** 2 for part in _components(network, everyone - region))
            for region in regions
        ]
    worst = max(damage)
    return [region for region, done in zip(regions, damage, strict=True) if done == worst]


def _components(network: Network, among: set[int]) -> list[set[int]]:
    left, found = set(among), []
    while left:
        found.append(_component(network, next(iter(left)), left))
        left -= found[-1]
    return found


def _component(network: Network, start: int, among: set[int]) -> set[int]:
    seen, todo = {start}, [start]
    while todo:
        new = (network[todo.pop()] & among) - seen
        seen |= new
        todo += new
    return seen
