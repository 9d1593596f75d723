"""Splitting the graphs on n nodes into numbered ranges, and searching one range for equilibria."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.errors import InputError, whole_number
from ...model.arithmetic import rounding_advice
from ...model.costs import most_exact_players
from ...model.features import BASE_GAME, require
from ...model.game import Game
from ...model.profile import MAX_PLAYERS, Profile

# How many graphs there are on 0, 1, 2, … nodes, up to renaming (OEIS A000088).
GRAPHS = (1, 1, 2, 4, 11, 34, 156, 1044, 12_346, 274_668, 12_005_168, 1_018_997_864)
MOST_PLAYERS = 10
IMPLEMENTS = BASE_GAME

# Stored censuses resume by the number of a range, so this and the order of graphs never change.
_PARENTS_A_RANGE = 16


class Found(NamedTuple):
    """A network that is an equilibrium, or has the best welfare of its range, or both."""

    profile: Profile
    welfare: Fraction
    stable: bool


def check_census(game: Game, n: int) -> int:
    """Return n, or refuse a game whose networks cannot all be tried."""
    n = whole_number("n", n, 1, MAX_PLAYERS)
    if n > MOST_PLAYERS:
        count = f"{GRAPHS[n]:,}" if n < len(GRAPHS) else f"over 10^{_graph_digits(n):,}"
        raise InputError(
            f"a census cannot finish at n={n}: there are {count} graphs, each with 2^{n} sets of "
            f"immunized players; the limit is n={MOST_PLAYERS}"
        )
    require(game, IMPLEMENTS, "the census")
    if most_exact_players(game.scaled) < (room := 3 * n):  # Twice the sum of n utilities must fit.
        advice = rounding_advice(game, room)
        raise InputError(f"the costs have too many digits for a census: {advice}")
    return n


def range_count(n: int) -> int:
    return math.ceil(GRAPHS[n - 1] / _PARENTS_A_RANGE)


def search_range(game: Game, n: int, number: int) -> tuple[int, list[Found]]:
    """Search one numbered range of the graphs on n nodes for equilibria and the best welfare.

    It returns the number of graphs in the range, and the networks found.
    """
    from . import networks

    codes = _children(n, slice(number * _PARENTS_A_RANGE, (number + 1) * _PARENTS_A_RANGE))
    found: dict[tuple[int, int], Found] = {}
    for row in networks.judge(game.scaled, codes, n).tolist():
        code, mask, value, total, stable = row[: networks.PARTNERS]
        if (code, mask.bit_count()) not in found:
            owned = enumerate(row[networks.PARTNERS :])
            edges = [(owner, other) for owner, partners in owned for other in _members(partners)]
            welfare = Fraction(value, total * game.scaled.scale)
            found[code, mask.bit_count()] = Found(
                Profile(n, edges, _members(mask)), welfare, bool(stable)
            )
    return len(codes), list(found.values())


def network_key(profile: Profile) -> tuple[int, int]:
    """Return a key that two small profiles share exactly if they are the same network, renamed."""
    from .graphs import canonical

    graph = np.zeros(profile.n, np.int64)
    for owner, partner in profile.edges:
        graph[owner] |= 1 << partner
        graph[partner] |= 1 << owner
    return canonical(graph, sum(1 << player for player in profile.immunized))[0], len(
        profile.immunized
    )


@functools.cache
def graph_codes(n: int) -> NDArray[np.int64]:
    """Return every graph on n nodes, each as the integer that `graphs.canonical` gives it."""
    pieces = (_children(n, slice(i, i + 1024)) for i in range(0, GRAPHS[n - 1], 1024))
    return np.concatenate(list(pieces))


def _children(n: int, parents: slice) -> NDArray[np.int64]:
    from .graphs import children

    return children(graph_codes(n - 1)[parents], n) if n > 1 else np.zeros(1, np.int64)


def _members(mask: int) -> list[int]:
    return [player for player in range(mask.bit_length()) if mask >> player & 1]


def _graph_digits(n: int) -> int:
    """Return a lower bound on the base-10 logarithm of the number of graphs on n nodes.

    A graph has at most n! labellings, so there are at least 2^(n choose 2) / n! graphs.
    """
    return int((math.comb(n, 2) * math.log(2) - math.lgamma(n + 1)) / math.log(10))
