"""One player's turn in the general search: her possible partners, and her best strategy so far."""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction

import numpy as np

from ...compiled.bitsets.arena import Arena
from ...model.costs import cost
from ...model.game import Game
from ...model.profile import Profile
from ...model.results import Move
from ...model.roster import roster_of
from ..base import Option


class Turn:
    def __init__(self, game: Game, profile: Profile, player: int) -> None:
        self.game, self.player, self.n = game, player, profile.n
        self.roster = roster_of(game.players, profile)
        self.partners = frozenset(profile.partners(player))
        self._mask = profile.immunized_mask
        self._others = profile.edge_array[profile.edge_array[:, 0] != player]
        self._incoming = set(self._others[self._others[:, 1] == player, 0].tolist())

        immunized = bool(self._mask[player])
        arena = self.arena(self.partners, immunized)
        label, reached = arena.regions(without=player)
        sizes = np.bincount(label, self.roster.weights).astype(np.int64)[label]
        keys = (~self._mask, -reached) if game.one_way else (-sizes * ~self._mask, ~self._mask)
        self._ranking = [other for other in np.lexsort(keys).tolist() if other != player]
        self._rank = {other: rank for rank, other in enumerate(self._ranking)}
        self._label, self._sizes = label.tolist(), sizes.tolist()
        self._shapes = self._find_shapes(label[self._others].tolist())
        self.best = self._option(arena, self.partners, immunized)

    def arena(self, partners: Collection[int], immunized: bool) -> Arena:
        """Return the network in which the player plays this strategy."""
        bought = np.array([(self.player, partner) for partner in partners], np.int64)
        mask = self._mask.copy()
        mask[self.player] = immunized
        edges = np.concatenate([self._others, bought.reshape(-1, 2)])
        return Arena(self.game, self.roster, edges, mask)

    def candidates(
        self, kept: frozenset[int], immunized: bool
    ) -> tuple[list[int], list[int], list[int]]:
        """Return the cheapest partner in each region that the player has no link to, by rank.

        She keeps her edges to the players `kept`. It also returns each one's scaled price with this
        immunization, and a number that interchangeable partners share.
        """
        linked = kept if self.game.one_way else kept | self._incoming
        label, taken = self._label, {self._label[other] for other in linked}
        prices, chosen = self._prices(immunized), dict[int, int]()
        for other in self._ranking:
            region, price = label[other], prices[other]
            if price < 0 or region in taken:
                continue
            if region not in chosen or price < prices[chosen[region]]:
                chosen[region] = other
        partners, first = sorted(chosen.values(), key=self._rank.__getitem__), dict[object, int]()
        twins = [first.setdefault((self._shapes[label[v]], prices[v]), v) for v in partners]
        return partners, [prices[v] for v in partners], twins

    def most_reach(self) -> int:
        """Return an upper bound on the player's reach: a strike that spares her kills another."""
        others = self.n - 1 - int(self._mask.sum()) + bool(self._mask[self.player])
        return self.roster.total_weight - min(self.game.attacks, others)

    def cost(self, partners: Collection[int], immunized: bool) -> Fraction:
        degree = len(self._incoming.union(partners))
        return self.roster.cost(self.game, self.player, partners, immunized, degree)

    def offer(self, arena: Arena, partners: Collection[int], immunized: bool) -> None:
        """Find the exact utility of the strategy played in `arena`, and keep it if it is best."""
        if (immunized, self._ranks(partners)) != (self.best.immunized, self.best.ranks):
            self.best = min(self.best, self._option(arena, partners, immunized))

    def move(self, proven: bool) -> Move:
        partners = tuple(sorted(self._ranking[rank] for rank in self.best.ranks))
        return Move(partners, self.best.immunized, -self.best.shortfall, proven)

    def _prices(self, immunized: bool) -> list[int]:
        """Return what an edge to each player adds to the scaled cost, or −1 if not allowed."""
        own = self.roster.own(self.game.scaled, self.player)
        lengths, new = np.ones(self.n, np.int64), np.ones(self.n, np.int64)
        new[list(self._incoming)] = 0
        if self.roster.players.host is not None:
            allowed, given = self.roster.links(self.player)
            lengths[:], lengths[allowed] = 0, given
        prices = cost(own, lengths, immunized, new) - cost(own, 0, immunized, 0)
        return np.where(lengths > 0, prices, -1).tolist()

    def _ranks(self, partners: Collection[int]) -> tuple[int, ...]:
        return tuple(sorted(self._rank[partner] for partner in partners))

    def _option(self, arena: Arena, partners: Collection[int], immunized: bool) -> Option:
        shortfall = self.cost(partners, immunized) - arena.reach(self.player)
        return Option(shortfall, len(partners), immunized, self._ranks(partners))

    def _find_shapes(self, arcs: list[list[int]]) -> dict[int, int]:
        """Give one number to regions of one size and kind whose links lead to the same regions.

        `arcs` are the edges that others own, as pairs of regions. The result is by region.
        """
        leaving: defaultdict[int, set[int]] = defaultdict(set)
        entering = defaultdict(set) if self.game.one_way else leaving
        for tail, head in arcs:
            if tail != head:
                leaving[tail].add(head)
                entering[head].add(tail)
        immunized, first = self._mask.tolist(), dict[object, int]()
        return {
            x: first.setdefault(
                (self._sizes[x], immunized[x], frozenset(leaving[x]), frozenset(entering[x])), x
            )
            for x in set(self._label)
        }
