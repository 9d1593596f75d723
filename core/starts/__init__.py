"""Drawing seeded start networks."""

from fractions import Fraction
from typing import Any

from ..common.exact import probability
from ..model.profile import Profile
from ..model.starts import RandomGraph, check_seed, choose_immunized, toss_owners
from .graphs import draw_pairs
from .grown import grow


def start_network(
    start: str, n: int, *, seed: int = 0, immunized_share: Any = 0, **parameters: Any
) -> Profile:
    """Draw a network of `n` players. A fair coin picks the owners, except for `grown`.

    This is the profile from which a sweep with the same parameters starts that seed's run.

    - `erdos_renyi`: each pair is linked with probability `density`, or `avg_degree` / (n − 1).
    - `gnm`: `m` edges, drawn uniformly. `density` or `avg_degree` may stand for `m`.
    - `connected_gnm`: a uniform random tree, and further uniform edges up to `m`. This favours
      graphs with many spanning trees; drawing `gnm` until it is connected would never end.
    - `empty`, and `tree`, a uniform random tree.
    - `barabasi_albert`: each new player links to `attachments` (2) earlier ones.
    - `watts_strogatz`: a ring with `neighbors` (4) each, rewired with probability `rewiring` (0.1).
    - `grown`: a game of 4 to 8 players is played to rest, and a part of it is repeated, with its
      owners and its immunization. It leads to dense equilibria that the others miss.

    Where no size is given, the average degree is 5, or n − 1 if that is less.

    Args:
        start: One of the generators above.
        n: The number of players.
        seed: Decides the graph, the owners and who is immunized.
        immunized_share: This share of the players is immunized, rounded half up. Above 0, it
            replaces the immunization of `grown`.
        **parameters: Those of the generator.

    Raises:
        InputError: The generator is unknown, takes no such parameter, or cannot meet its value.

    >>> profile = start_network("gnm", 50, m=25, immunized_share=0.2, seed=7)
    >>> len(profile.edges), len(profile.immunized)
    (25, 10)
    """
    graph = RandomGraph.of(start, n, parameters)
    share = probability("immunized_share", immunized_share)
    return draw_start(graph, check_seed("seed", seed), share)


def draw_start(graph: RandomGraph, seed: int, immunized_share: Fraction) -> Profile:
    immunized: Any = ()
    if graph.start == "grown":
        edges, immunized = grow(graph.n, seed)
    else:
        edges = toss_owners(draw_pairs(graph, seed), seed)
    if immunized_share:
        immunized = choose_immunized(graph.n, immunized_share, seed)
    return Profile(graph.n, edges, immunized)
