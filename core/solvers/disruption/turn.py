"""One player's turn under maximum disruption: the network without her, and her utilities."""

from fractions import Fraction

from ...compiled.values import NOBODY, Array
from ...model.costs import cost
from ...model.game import Game
from ...model.profile import Profile
from ...model.results import Move
from ..base import Option
from .extensions import extend
from .tree import build_tree, remains


class Turn:
    """The block-cut forest without one player, and the conversions between players and its nodes.

    A partner is given by her *rank*: a number that sorts as the tie rule does, and that is her own
    number modulo n.
    """

    def __init__(self, game: Game, profile: Profile, player: int) -> None:
        self.n, self.scaled = profile.n, game.scaled
        edges = profile.edge_array
        self.tree, self._links, self._nodes = build_tree(
            self.scaled, edges, profile.immunized_mask, player, False
        )
        self.ranks = tuple(sorted(self._ranks(edges[edges[:, 0] == player, 1])))
        """Her partners now, as ranks."""
        self.incoming = set(self._ranks(edges[edges[:, 1] == player, 0]))
        """The players who bought an edge to her, as ranks."""
        self.extent = self.n + len(edges)
        self.remains = remains(self.tree, self._links, self._terminals(()))
        """The sum of squares that an attack on her own region leaves of the anchored components."""

    def nodes(self, ranks: tuple[int, ...]) -> Array:
        return self._nodes[[rank % self.n for rank in ranks]]

    def cost(self, immunized: bool, edges: int) -> int:
        """Return a strategy's scaled cost, if no partner has also bought an edge to the player."""
        return cost(self.scaled, edges, immunized, len(self.incoming) + edges)

    def option(self, immunized: bool, ranks: tuple[int, ...], reached: int, ties: int) -> Option:
        """Return a strategy with its utility, given its reach summed over `ties` targets.

        `reached` is that sum, and `ranks` are her partners.
        """
        paid, scale = self.cost(immunized, len(ranks)), self.scaled.scale
        shortfall = Fraction(paid * ties - reached * scale, scale * ties)
        return Option(shortfall, len(ranks), immunized, ranks)

    def best_extension(self, ranks: tuple[int, ...]) -> Option:
        """Return the best strategy that has the partners of these `ranks`, and at most one more."""
        terminal, degree = self._terminals(ranks), len(self.incoming.union(ranks))
        left = remains(self.tree, self._links, terminal) if ranks else self.remains
        value, total, immunized, rank = extend(
            self.scaled, self.tree, terminal, left, len(ranks), degree
        )
        if rank != NOBODY:
            ranks = tuple(sorted((*ranks, rank)))
        return Option(Fraction(-value, total * self.scaled.scale), len(ranks), immunized, ranks)

    def move(self, option: Option, proven: bool) -> Move:
        partners = tuple(sorted(rank % self.n for rank in option.ranks))
        return Move(partners, option.immunized, -option.shortfall, proven)

    def _ranks(self, players: Array) -> list[int]:
        lowest = self.tree["rank"][self._nodes[players]]
        return (lowest - lowest % self.n + players).tolist()

    def _terminals(self, ranks: tuple[int, ...]) -> Array:
        """Mark the nodes that are adjacent to the player if she buys edges to `ranks`."""
        terminal = self.tree["incoming"].copy()
        terminal[self.nodes(ranks)] = True
        return terminal
