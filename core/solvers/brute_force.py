"""Best responses by trying every strategy, straight from the definitions.

This is the reference that the other solvers are tested against, so it shares no logic with them.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations

from ..model.adversaries import WEIGHED_IN_PYTHON
from ..model.components import Network, component, network_of
from ..model.game import Game
from ..model.own_adversaries import OwnAdversary
from ..model.profile import Profile
from ..model.results import Move
from ..model.strikes import Scene, outcomes
from .base import Solver

# A best response tries 2^n strategies; a swapstable one, up to n² of them.
MAX_PLAYERS = {"best_response": 16, "swapstable": 100}
# One-way links, and each further strike, take about n times as long for each strategy.
MAX_PLAYERS_IF_SLOWER = {"best_response": 12, "swapstable": 24}


class BruteForce(Solver):
    def refusal(self, n: int) -> str | None:
        slower = self.game._one_way or self.game.attacks > 1
        most = (MAX_PLAYERS_IF_SLOWER if slower else MAX_PLAYERS)[self.rule]
        if n > most:
            game = f" and {self.game._variant}" if self.game._variant else ""
            return f"takes at most n={most} players with rule={self.rule}{game}, not {n}"
        return None

    def turn_seconds(self, n: int, size: float) -> float:
        passes = n ** min(self.game._one_way + self.game.attacks - 1, 3)
        return 1e-6 * size * passes * (n * n if self.rule == "swapstable" else 2**n)

    def respond(self, profile: Profile, player: int) -> Move:
        return respond(self.game, profile, player, self.rule)

    def utility(self, profile: Profile, player: int) -> Fraction:
        return utility(self.game, profile, player)


class Exhaustive(BruteForce):
    """The user's own function may tell any two strategies apart, so none can be left out."""

    def refusal(self, n: int) -> str | None:
        game = self.game
        if isinstance(game.adversary, OwnAdversary) and game._adversary.kernel == WEIGHED_IN_PYTHON:
            return super().refusal(n)
        return f"does not cover adversary={game.adversary}"


def respond(game: Game, profile: Profile, player: int, rule: str) -> Move:
    """Return the best strategy that `rule` allows, under the tie rule of docs/model.md."""
    others = _network_without_purchases(game, profile, player)
    ranking = (_one_way_ranking if game._one_way else _ranking)(others, profile.immunized, player)
    if rule == "swapstable":
        choices = _swaps(set(profile.partners(player)), set(ranking))
    else:
        choices = (set(c) for size in range(profile.n) for c in combinations(ranking, size))
    moves = (
        Move(
            tuple(sorted(partners)),
            immunize,
            _utility(game, profile, others, player, partners, immunize),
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
    others = _network_without_purchases(game, profile, player)
    partners = set(profile.partners(player))
    return _utility(game, profile, others, player, partners, player in profile.immunized)


def _network_without_purchases(game: Game, profile: Profile, player: int) -> Network:
    edges = (edge for edge in profile.edges if edge[0] != player)
    return network_of(profile.n, edges, game._one_way)


def _ranking(network: Network, immunized: frozenset[int], player: int) -> list[int]:
    """The other players: the immunized first, then those in larger regions, then by number."""
    vulnerable = set(range(len(network))) - immunized - {player}
    by_region = sorted(vulnerable, key=lambda v: (-len(component(network, v, vulnerable)), v))
    return sorted(immunized - {player}) + by_region


def _one_way_ranking(network: Network, immunized: frozenset[int], player: int) -> list[int]:
    """The other players: those who reach more without her first, then the immunized."""
    others = set(range(len(network))) - {player}
    return sorted(
        others, key=lambda v: (-len(component(network, v, others)), v not in immunized, v)
    )


def _swaps(partners: set[int], others: set[int]) -> Iterator[set[int]]:
    for kept in (partners, *(partners - {dropped} for dropped in partners)):
        yield kept
        for added in others - partners:
            yield kept | {added}


def _utility(
    game: Game,
    profile: Profile,
    others: Network,
    player: int,
    partners: set[int],
    immunize: bool,
) -> Fraction:
    back = set() if game._one_way else partners
    network = [near | {player} if v in back else near for v, near in enumerate(others)]
    network[player] = others[player] | partners
    everyone = set(range(len(network)))
    safe = profile.immunized | {player} if immunize else profile.immunized - {player}
    moved = partial(profile.with_strategy, player, partners, immunize)
    scene = Scene(network, game._one_way, everyone, everyone - safe, moved)
    reach = sum(
        chance * len(component(network, player, everyone - dead))
        for dead, chance in outcomes(game._adversary.weigh, game.attacks, scene).items()
        if player not in dead
    )
    cost = game.alpha * len(partners)
    if immunize:
        neighbours = network[player] | {v for v in everyone if player in network[v]}
        cost += game.beta + game.beta_per_edge * len(neighbours)
    return reach - cost
