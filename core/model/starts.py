"""The generators of start networks and their parameters. `core.starts` draws the networks.

A seed makes three independent draws: the graph, the owner of each edge, and who is immunized.
So the same seed gives the same graph and owners at every immunized share, and the players
immunized at a small share are immunized at every larger one.
"""

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, one_of, whole_number
from ..common.exact import non_negative, probability
from .profile import MAX_EDGES, MAX_PLAYERS

PAPER_DEGREE = 5
MOST_SEEDLING_PLAYERS = 8  # In the small game from which `grown` grows.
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
    "grown": (),
}
"""Each generator, with the parameters of its own."""

START_DEFAULTS = {"attachments": 2, "neighbors": 4, "rewiring": Fraction(1, 10)}


def toss_owners(pairs: NDArray[Any], seed: int) -> NDArray[np.int64]:
    """Toss a coin for the owner of each pair, and return the rows (owner, partner).

    The pairs must be distinct. The result does not depend on their order.
    """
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
    """A generator of start networks, with the checked values of its parameters."""

    start: str
    n: int
    parameters: Mapping[str, Any]

    @classmethod
    def of(cls, start: str, n: int, parameters: Mapping[str, Any]) -> "RandomGraph":
        """Check the generator's parameters, and fill in the defaults of the missing ones."""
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
        """How many edges a draw has; the mean for `erdos_renyi`, and a bound for `grown`."""
        n, values = self.n, self.parameters
        if self.start == "grown":
            return n * (MOST_SEEDLING_PLAYERS - 1)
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
            gives = "may give" if self.start == "grown" else "gives"
            raise InputError(f"{setting} {gives} {int(edges):,} edges; the limit is {MAX_EDGES:,}")


def _noise(purpose: str, seed: int, count: int, dtype: str) -> NDArray[Any]:
    """Return seeded random integers. They come from a hash, so no upgrade of NumPy changes them."""
    stream = hashlib.shake_128(f"{purpose} {seed}".encode())
    return np.frombuffer(stream.digest(count * np.dtype(dtype).itemsize), dtype)


def _nearest(number: Fraction) -> int:
    return (2 * number.numerator + number.denominator) // (2 * number.denominator)
