"""The paper's notation: the network around the active player, and what a strategy earns her."""

from collections.abc import Set
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from ...model.costs import cost
from ...model.game import Game
from ...model.profile import Profile
from .meta_tree_construct import Group, meta_graph_construct, regions


class Strategy(NamedTuple):
    """s = (x, y): whom the active player buys edges to, and whether she immunizes."""

    partners: Group
    immunized: bool


EMPTY_STRATEGY = Strategy(frozenset(), False)


class Component:
    """A component of the network without the active player. Her strategy changes nothing in it."""

    def __init__(self, graph: nx.Graph, players: Group, immunized: Set[int]) -> None:
        self.players = players
        self.immunized = players & immunized
        self.meta_graph = meta_graph_construct(graph, players, immunized)
        self.vulnerable_regions = [r for r in self.meta_graph if r.isdisjoint(immunized)]
        self._pieces: dict[Group, list[Group]] = {}

    def __len__(self) -> int:
        return len(self.players)

    def pieces(self, destroyed: Group) -> list[Group]:
        """Return the connected pieces that are left when a vulnerable region is destroyed."""
        if destroyed not in self._pieces:
            rest = self.meta_graph.copy()
            rest.remove_node(destroyed)
            self._pieces[destroyed] = [
                frozenset().union(*piece) for piece in nx.connected_components(rest)
            ]
        return self._pieces[destroyed]


class BaseNetwork:
    """G(s'): the network once the active player has dropped her strategy."""

    def __init__(self, game: Game, profile: Profile, player: int) -> None:
        self.game = game
        self.player = player
        self.incoming = frozenset(owner for owner, partner in profile.edges if partner == player)

        others = set(range(profile.n)) - {player}
        graph = nx.empty_graph(others)
        graph.add_edges_from(edge for edge in profile.edges if player not in edge)
        self.components = [Component(graph, c, profile.immunized) for c in regions(graph, others)]
        self.mixed_components = [c for c in self.components if c.immunized]  # C_I
        self.free_components = [  # C_U \ C_inc
            c for c in self.components if not c.immunized and c.players.isdisjoint(self.incoming)
        ]


class State:
    """The regions and the adversary's targets when the active player plays one strategy."""

    def __init__(self, network: BaseNetwork, strategy: Strategy) -> None:
        self.network = network
        self.game = network.game
        self.strategy = strategy
        self.neighbours = network.incoming | strategy.partners

        vulnerable = [region for c in network.components for region in c.vulnerable_regions]
        self.own_region: Group = frozenset()  # R_U(v_a)
        if not strategy.immunized:
            adjacent = (region for region in vulnerable if region & self.neighbours)
            self.own_region = frozenset({network.player}).union(*adjacent)
            vulnerable = [region for region in vulnerable if region.isdisjoint(self.own_region)]
            vulnerable.append(self.own_region)

        self.t_max = max(map(len, vulnerable), default=0)
        if self.game.adversary == "max_carnage":
            vulnerable = [region for region in vulnerable if len(region) == self.t_max]
        self.targeted: Group = frozenset().union(*vulnerable)  # T
        self.survived = self.targeted - self.own_region  # the attacks that she outlives

    def survival(self, players: Set[int]) -> Fraction:
        """Return the probability that the attack hits none of `players`."""
        # Correction: with nobody vulnerable there is no attack. The paper divides by |T| = 0.
        if not self.targeted:
            return Fraction(1)
        return 1 - Fraction(len(self.targeted & players), len(self.targeted))

    def contribution(self, component: Component, partners: Group) -> Fraction:
        """Return the expected reach in a component, less the price of edges to `partners`.

        Partners beyond those of this state's strategy must be immunized: the targets then stay.
        """
        ends = (self.network.incoming | partners) & component.players
        if not ends:
            return Fraction(0)
        reach = len(component) * self.survival(component.players | self.own_region)
        reached_after_attacks = sum(
            len(region) * len(piece)
            for region in component.vulnerable_regions
            if region <= self.survived
            for piece in component.pieces(region)
            if not piece.isdisjoint(ends)
        )
        if reached_after_attacks:
            reach += Fraction(reached_after_attacks, len(self.targeted))
        return reach - cost(self.game, len(partners), False, 0)

    def utility(self) -> Fraction:
        """Return the active player's expected reach, herself included, less all that she pays."""
        partners, immunized = self.strategy
        others = sum(self.contribution(c, partners & c.players) for c in self.network.components)
        return self.survival(self.own_region) + others - cost(self.game, 0, immunized, 0)
