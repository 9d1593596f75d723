"""Where to put the nodes of a small graph: near their neighbours, and clear of each other."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

# A point is a complex number x + iy, which keeps the vector arithmetic short.
Points = NDArray[np.complex128]

_STRESS_STEPS = 60
_SEPARATION_STEPS = 30
_CLEARANCE = 2.1  # The least distance of two centres, as a multiple of the sum of their radii.


def node_radii(weights: NDArray[np.integer]) -> NDArray[np.float64]:
    """Return radii that grow with the weights, and leave most of the unit disc free for edges."""
    relative = np.minimum((weights / weights.min()) ** 0.3, 3.5)
    return relative * min(0.08, 0.15 / relative.max(), 0.33 / float(np.linalg.norm(relative)))


def layout(
    edges: NDArray[np.integer], radii: NDArray[np.float64], guess: Points | None = None
) -> Points:
    """Place the nodes about the unit disc, the same way every time. Quadratic in their number.

    The result keeps the orientation of a `guess`, if one is given.
    """
    count = len(radii)
    if count == 1:
        return np.zeros(1, dtype=complex)
    graph = coo_array((np.ones(len(edges)), edges.T), shape=(count, count)).tocsr()
    hops = shortest_path(graph, directed=False, unweighted=True)
    apart = np.isinf(hops)
    hops[apart] = 0.5 * hops[~apart].max() + 1
    points = _reduce_stress(_first_guess(hops) if guess is None else guess, hops)
    points -= points.mean()
    return _separate(points / np.abs(points).max(), radii)


def _first_guess(hops: NDArray[np.float64]) -> Points:
    """Classical multidimensional scaling, with a jitter that parts nodes of equal distances."""
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    y, x = (vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))).T
    return x + 1j * y + 0.3 * np.exp(2.4j * np.arange(len(hops)))


def _reduce_stress(points: Points, hops: NDArray[np.float64]) -> Points:
    """Stress majorization: move each node to where the others would have it, the near ones most."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    for _ in range(_STRESS_STEPS):
        offsets = points[:, None] - points
        wished = points + offsets * (hops / (np.abs(offsets) + 1e-9))
        points = 0.1 * points + 0.9 * (weights * wished).sum(axis=1)
    return points


def _separate(points: Points, radii: NDArray[np.float64]) -> Points:
    """Push apart the nodes that lie too close."""
    least = _CLEARANCE * (radii[:, None] + radii)
    for _ in range(_SEPARATION_STEPS):
        offsets = points[:, None] - points
        distances = np.abs(offsets) + 1e-9
        points = points + (offsets / distances * np.maximum(least - distances, 0)).sum(axis=1) / 2
    return points
