"""SubsetSelect, UniformSubsetSelect and GreedySelect: which all-vulnerable components to join."""

import numpy as np

from .model import Component, State


class Knapsack:
    """The paper's table M, for choosing all-vulnerable components to buy edges to.

    `table[x, y, z]` is the largest number of players, up to z, that y edges into the first x
    components reach.
    """

    def __init__(self, components: list[Component], limit: int) -> None:
        self.components = components
        m = len(components)
        self.table = np.zeros((m + 1, m + 1, limit + 1), dtype=np.int16)
        for x, size in enumerate(map(len, components), start=1):
            without = self.table[x] = self.table[x - 1]
            self.table[x, 1:, size:] = np.maximum(size + without[:-1, :-size], without[1:, size:])

    def reached(self, z: int) -> list[int]:
        """Return the most players, up to z, that each number of edges reaches: M[m, ·, z]."""
        return self.table[-1, :, z].tolist()

    def subset(self, y: int, z: int) -> list[Component]:
        """Return the components with which y edges reach the most players, up to z."""
        chosen = []
        for x in range(len(self.components), 0, -1):
            if self.table[x, y, z] != self.table[x - 1, y, z]:
                chosen.append(self.components[x - 1])
                y, z = y - 1, z - len(chosen[-1])
        return chosen


def subset_select(state: State) -> list[list[Component]]:
    """SubsetSelect: which all-vulnerable components to join, unimmunized, under maximum carnage.

    It returns two choices, given the empty strategy's state. With the paper's A_t her region grows
    to at most the largest size, and with A_v it stays below that size.
    """
    room = state.t_max - len(state.own_region)
    knapsack = Knapsack(state.network.free_components, room)

    def best_subset(z: int) -> list[Component]:
        profits = [size - j * state.game.alpha for j, size in enumerate(knapsack.reached(z))]
        return knapsack.subset(profits.index(max(profits)), z)

    # Correction: if she is targeted already there is no A_v. The paper reads M[m, j, -1].
    return [best_subset(z) for z in (room, room - 1) if z >= 0]


def uniform_subset_select(state: State) -> list[list[Component]]:
    """UniformSubsetSelect, for random attack: the fewest components of each possible total size."""
    components = state.network.free_components
    total = sum(map(len, components))
    knapsack = Knapsack(components, total)
    rows = enumerate(map(knapsack.reached, range(total + 1)))
    return [knapsack.subset(row.index(z), z) for z, row in rows if z in row]


def greedy_select(state: State) -> list[Component]:
    """GreedySelect: the all-vulnerable components that are worth an edge to an immunized player.

    `state` is that of the strategy with immunization and no edge.
    """
    return [
        component
        for component in state.network.free_components
        if len(component) * state.survival(component.players) > state.game.alpha
    ]
