"""Best responses by trying every strategy, straight from the definitions.

This is the reference that the other solvers are tested against, so it shares only the model with
them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import combinations

from ..common.deadline import check_time
from ..model.components import Adjacency, component, network_of
from ..model.features import BASE_GAME, STRIKE_GAMES, UNEQUAL_PLAYERS, uncovered
from ..model.game import Game
from ..model.own_adversaries import OwnAdversary
from ..model.profile import Profile
from ..model.results import Move
from ..model.roster import Roster, roster_of
from ..model.strikes import Scene, outcomes
from .base import Solver

# A best response tries 2^n strategies; a swapstable one, up to n² of them.
MAX_PLAYERS = {"best_response": 16, "swapstable": 100}
# One-way links, and each further strike, take about n times as long for each strategy.
MAX_PLAYERS_IF_SLOWER = {"best_response": 12, "swapstable": 24}


@dataclass(frozen=True)
class BruteForce(Solver):
    numbers: Sequence[int] | None = None
    """Each player's number in the tie rule, if it is not her own."""

    features = STRIKE_GAMES | UNEQUAL_PLAYERS | {"weighed_in_python"}
    rules = ("best_response", "swapstable")

    def most_players(self) -> int:
        slower = self.game.one_way or self.game.attacks > 1
        rule = "swapstable" if self.game.fixed_edges else self.rule
        return (MAX_PLAYERS_IF_SLOWER if slower else MAX_PLAYERS)[rule]

    def _limit(self) -> str:
        game = (
            f" and {setting}"
            if (setting := uncovered(self.game, BASE_GAME | UNEQUAL_PLAYERS))
            else ""
        )
        return f"n={self.most_players()} players with rule={self.rule}{game}"

    def turn_seconds(self, n: int, size: float) -> float:
        passes = n ** min(self.game.one_way + max(self.game.attacks - 1, 0), 3)
        strategies = 2 if self.game.fixed_edges else n * n if self.rule == "swapstable" else 2**n
        return 1e-6 * size * passes * strategies

    def respond(self, profile: Profile, player: int) -> Move:
        return respond(self.game, profile, player, self.rule, self.numbers)

    def utility(self, profile: Profile, player: int) -> Fraction:
        return utility(self.game, profile, player)


class Exhaustive(BruteForce):
    """Brute force as `solver=fast`, for an adversary whose odds come from the user's function.

    That function may tell any two strategies apart, so none can be left out.
    """

    features = BruteForce.features - {"fixed_edges"}

    def refusal(self, n: int) -> str | None:
        game = self.game
        if isinstance(game.adversary, OwnAdversary) and "weighed_in_python" in game.features:
            return super().refusal(n)
        return super().refusal(1) or f"does not cover adversary={game.adversary}"


def respond(
    game: Game, profile: Profile, player: int, rule: str, numbers: Sequence[int] | None = None
) -> Move:
    """Return the best strategy that `rule` allows, under the tie rule of docs/manual/model.md.

    With `numbers`, ties are broken as if each player v had the number `numbers[v]`.
    """
    others = _network_without_purchases(game, profile, player)
    roster, now = roster_of(game.players, profile), set(profile.partners(player))
    by_number = sorted(
        set(range(profile.n)) - {player}, key=(numbers or range(profile.n)).__getitem__
    )
    ranked = _one_way_ranking if game.one_way else _ranking
    ranking, allowed = ranked(roster, others, profile.immunized, by_number), roster.allowed(player)
    if game.fixed_edges:
        choices = iter([now])
    elif rule == "swapstable":
        choices = _swaps(now, set(allowed))
    else:
        choices = (set(c) for size in range(profile.n) for c in combinations(allowed, size))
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


def _network_without_purchases(game: Game, profile: Profile, player: int) -> Adjacency:
    edges = (edge for edge in profile.edges if edge[0] != player)
    return network_of(profile.n, edges, game.one_way)


def _ranking(
    roster: Roster, network: Adjacency, immunized: frozenset[int], others: list[int]
) -> list[int]:
    """Sort the other players for the tie rule: the immunized first, then by size of region.

    `network` lacks the edges that she owns. Players who tie keep their order in `others`.
    """
    vulnerable = set(others) - immunized
    sizes = {v: roster.size(component(network, v, vulnerable)) for v in vulnerable}
    return sorted(others, key=lambda v: (v in vulnerable, -sizes.get(v, 0)))


def _one_way_ranking(
    roster: Roster, network: Adjacency, immunized: frozenset[int], others: list[int]
) -> list[int]:
    """Sort the other players for the tie rule with one-way links: by reach, then immunization.

    `network` lacks the edges that she owns. Players who tie keep their order in `others`.
    """
    among = set(others)
    return sorted(
        others, key=lambda v: (-roster.size(component(network, v, among)), v not in immunized)
    )


def _swaps(partners: set[int], others: set[int]) -> Iterator[set[int]]:
    for kept in (partners, *(partners - {dropped} for dropped in partners)):
        yield kept
        for added in others - partners:
            yield kept | {added}


def _utility(
    game: Game,
    profile: Profile,
    others: Adjacency,
    player: int,
    partners: set[int],
    immunize: bool,
) -> Fraction:
    """Return her utility with this strategy. `others` is the network without the edges she owns."""
    check_time()
    back = set() if game.one_way else partners
    network = [near | {player} if v in back else near for v, near in enumerate(others)]
    network[player] = others[player] | partners
    everyone = set(range(len(network)))
    safe = profile.immunized | {player} if immunize else profile.immunized - {player}
    moved = partial(profile.with_strategy, player, partners, immunize)
    roster = roster_of(game.players, profile)
    scene = Scene(network, game.one_way, everyone, everyone - safe, moved, roster.size)
    reach = sum(
        chance * roster.size(component(network, player, everyone - dead))
        for dead, chance in outcomes(game.attacker.weigh, game.attacks, scene).items()
        if player not in dead
    )
    neighbours = network[player] | {v for v in everyone if player in network[v]}
    return reach - roster.cost(game, player, partners, immunize, len(neighbours))
