"""Seeded start networks.

A seed makes three independent draws: the graph, the owner of each edge, and who is immunized.
So the same seed gives the same graph and owners at every immunized share, and the players
immunized at a small share are immunized at every larger one.
"""

import hashlib
import math
import random
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, one_of, whole_number
from ..common.exact import non_negative, probability
from .profile import MAX_EDGES, MAX_PLAYERS, Profile

PAPER_DEGREE = 5
MAX_SEED = 2**63 - 1

SIZES = ("m", "density", "avg_degree")
"""Three ways to say how many edges there are. A generator takes one of them at a time."""

GENERATORS = {
    "erdos_renyi": ("density", "avg_degree"),
    "gnm": SIZES,
    "connected_gnm": SIZES,
    "empty": (),
    "tree": (),
    "barabasi_albert": ("attachments",),
    "watts_strogatz": ("neighbors", "rewiring"),
}
"""Each generator, with the parameters of its own."""

START_DEFAULTS = {"attachments": 2, "neighbors": 4, "rewiring": Fraction(1, 10)}


def start_network(
    start: str, n: int, *, seed: int = 0, immunized_share: Any = 0, **parameters: Any
) -> Profile:
    """Draw a network of `n` players. A fair coin picks the owner of each edge.

    This is the profile from which a sweep with the same parameters starts that seed's run.

    - `erdos_renyi`: each pair is linked with probability `density`, or `avg_degree` / (n − 1).
    - `gnm`: `m` edges, drawn uniformly. `density` or `avg_degree` may stand for `m`.
    - `connected_gnm`: a uniform random tree, and further uniform edges up to `m`. This favours
      graphs with many spanning trees; drawing `gnm` until it is connected would never end.
    - `empty`, and `tree`, a uniform random tree.
    - `barabasi_albert`: each new player links to `attachments` (2) earlier ones.
    - `watts_strogatz`: a ring with `neighbors` (4) each, rewired with probability `rewiring` (0.1).

    Where no size is given, the average degree is 5, or n − 1 if that is less.

    Args:
        start: One of the generators above.
        n: The number of players.
        seed: Decides the graph, the owners and who is immunized.
        immunized_share: This share of the players is immunized, rounded half up.
        **parameters: Those of the generator.

    Raises:
        InputError: The generator is unknown, takes no such parameter, or cannot meet its value.

    >>> profile = start_network("gnm", 50, m=25, immunized_share=0.2, seed=7)
    >>> len(profile.edges), len(profile.immunized)
    (25, 10)
    """
    graph = RandomGraph.of(start, n, parameters)
    share = probability("immunized_share", immunized_share)
    return graph.profile(check_seed("seed", seed), share)


def toss_owners(pairs: NDArray[Any], seed: int) -> NDArray[np.int64]:
    """Return distinct pairs of shape (m, 2) as `(owner, partner)`, whatever order they come in."""
    first, second = pairs.astype(np.int64, copy=False).T
    keys = np.minimum(first, second) << 32 | np.maximum(first, second)
    keys.sort()
    edges = np.empty((len(keys), 2), np.int64)
    edges[:, 0], edges[:, 1] = keys >> 32, keys & 0xFFFFFFFF
    tails = _noise("owners", seed, len(keys), "u1") >= 128
    return np.where(tails[:, None], edges[:, ::-1], edges)


def choose_immunized(n: int, share: Any, seed: int) -> NDArray[np.int64]:
    """Return `share` × `n` players, rounded half up, drawn uniformly."""
    count = _nearest(probability("immunized_share", share) * n)
    return np.argsort(_noise("immunized", seed, n, "<u8"), kind="stable")[:count]


def check_seed(name: str, value: object) -> int:
    return whole_number(name, value, 0, MAX_SEED)


START_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "n": partial(whole_number, low=1, high=MAX_PLAYERS),
    "density": probability,
    "avg_degree": non_negative,
    "m": partial(whole_number, low=0, high=MAX_EDGES),
    "attachments": partial(whole_number, low=1, high=MAX_PLAYERS),
    "neighbors": partial(whole_number, low=2, high=MAX_PLAYERS),
    "rewiring": probability,
}


@dataclass(frozen=True)
class RandomGraph:
    """A generator with the checked values of its own parameters, and of no others."""

    start: str
    n: int
    parameters: Mapping[str, Any]

    @classmethod
    def of(cls, start: str, n: int, parameters: Mapping[str, Any]) -> "RandomGraph":
        """Check the parameters that are not None, and fill in the rest."""
        start = one_of("start", start, GENERATORS)
        n = START_CHECKS["n"]("n", n)
        own = GENERATORS[start]
        values = {name: START_DEFAULTS[name] for name in own if name in START_DEFAULTS}
        for name, value in parameters.items():
            if value is None:
                continue
            if name not in own:
                raise InputError(f"start={start} takes no {name}")
            values[name] = START_CHECKS[name](name, value)
        sizes = [name for name in SIZES if name in values]
        if len(sizes) > 1:
            raise InputError(f"give {sizes[0]} or {sizes[1]}, not both")
        if "avg_degree" in own and not sizes:
            values["avg_degree"] = Fraction(min(PAPER_DEGREE, n - 1))
        graph = cls(start, n, values)
        graph._check_fit()
        return graph

    @cached_property
    def expected_edges(self) -> Fraction | int:
        """How many edges a draw has; the mean for `erdos_renyi`."""
        n, values = self.n, self.parameters
        if "attachments" in values:
            return values["attachments"] * (n - values["attachments"])
        if "neighbors" in values:
            return n * values["neighbors"] // 2
        if "density" in values:
            mean = values["density"] * math.comb(n, 2)
        elif "avg_degree" in values:
            mean = values["avg_degree"] * n / 2
        else:
            return values.get("m", n - 1 if self.start == "tree" else 0)
        return mean if self.start == "erdos_renyi" else _nearest(mean)

    def profile(self, seed: int, immunized_share: Fraction) -> Profile:
        ends = chain.from_iterable(self._pairs(random.Random(f"graph {seed}")))
        edges = toss_owners(np.fromiter(ends, np.int64).reshape(-1, 2), seed)
        immunized = choose_immunized(self.n, immunized_share, seed) if immunized_share else ()
        return Profile(self.n, edges, immunized)

    def _check_fit(self) -> None:
        n, values, edges = self.n, self.parameters, self.expected_edges
        for name in ("m", "avg_degree", "attachments", "neighbors"):
            most = math.comb(n, 2) if name == "m" else n - 1
            if values.get(name, 0) > most:
                raise InputError(f"{name} must be at most {most:,} at n={n}, not {values[name]}")
        if values.get("neighbors", 0) % 2:
            raise InputError(f"neighbors must be even, not {values['neighbors']}")
        setting = " ".join(f"{name}={value}" for name, value in {"n": n, **values}.items())
        if self.start == "connected_gnm" and edges < n - 1:
            raise InputError(f"start=connected_gnm needs {n - 1} edges; {setting} gives {edges}")
        if edges > MAX_EDGES:
            raise InputError(f"{setting} gives {int(edges):,} edges; the limit is {MAX_EDGES:,}")

    @cached_property
    def _edge_probability(self) -> float:
        chance = float(self.expected_edges / max(1, math.comb(self.n, 2)))
        return chance if 1 - chance < 1 else 0  # NetworkX divides by log(1 − chance)

    def _pairs(self, rng: random.Random) -> Iterable[tuple[int, int]]:
        import networkx as nx

        n, values = self.n, self.parameters
        match self.start:
            case "erdos_renyi":
                graph = nx.fast_gnp_random_graph(
                    n, self._edge_probability, rng, create_using=_edge_collector()
                )
                return graph.collected or graph.edges
            case "gnm":
                graph = nx.gnm_random_graph(n, self.expected_edges, rng)
            case "tree":
                graph = nx.random_labeled_tree(n, seed=rng)
            case "connected_gnm":
                graph = nx.random_labeled_tree(n, seed=rng)
                missing = self.expected_edges - (n - 1)
                while missing:
                    u, v = rng.randrange(n), rng.randrange(n)
                    if u != v and not graph.has_edge(u, v):
                        graph.add_edge(u, v)
                        missing -= 1
            case "barabasi_albert":
                graph = nx.barabasi_albert_graph(n, values["attachments"], rng)
            case "watts_strogatz":
                rewiring = float(values["rewiring"])
                graph = nx.watts_strogatz_graph(n, values["neighbors"], rewiring, rng)
            case _:
                return ()
        return graph.edges


@cache
def _edge_collector() -> type:
    """Return a graph class that only lists the edges given to `add_edge`, which is far cheaper."""
    import networkx as nx

    class EdgeCollector(nx.Graph):
        def __init__(self) -> None:
            super().__init__()
            self.collected: list[tuple[int, int]] = []

        def add_edge(self, u: int, v: int) -> None:
            self.collected.append((u, v))

    return EdgeCollector


def _noise(purpose: str, seed: int, count: int, dtype: str) -> NDArray[Any]:
    """Return random integers that, unlike a NumPy generator's, no upgrade can change."""
    stream = hashlib.shake_128(f"{purpose} {seed}".encode())
    return np.frombuffer(stream.digest(count * np.dtype(dtype).itemsize), dtype)


def _nearest(number: Fraction) -> int:
    return (2 * number.numerator + number.denominator) // (2 * number.denominator)
