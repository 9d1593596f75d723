"""The paths of edges: straight, or bent around the nodes that a straight line would touch."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from .layout import KEEP_OUT, Points

MOST_ROUTED = 2000  # Edges. Among more, no eye could follow one.

_STEP = 0.15  # Between the points of a bent path, in radii of the smallest node.
_SMOOTHING = np.geomspace(0.3, 0.02, 14)  # Widths of the filter, as shares of a path.


def routes(points: Points, radii: NDArray[np.float64], edges: NDArray[np.integer]) -> list[Points]:
    """Return each edge's path from its first end to its second, clear of every other node.

    A path passes each node on the side on which the straight line would. `layout` leaves the zones
    around any two nodes apart, so there is always a way between those to the left and the right.
    Where given points lie closer than that, no edge bends around them.
    """
    paths = list(points[edges])
    if len(edges) > MOST_ROUTED:
        return paths
    zones, step = KEEP_OUT * radii, _STEP * radii.min()
    crowded = [(np.abs(points - points[i]) < zones + zones[i]).sum() > 1 for i in range(len(zones))]
    zones[crowded] = 0
    for index, (tail, head) in enumerate(edges):
        along = points[head] - points[tail]
        length = abs(along)
        others = (points - points[tail]) * length / along  # The edge now runs from 0 to `length`.
        distances = np.abs(others - np.clip(others.real, 0, length))
        distances[[tail, head]] = np.inf
        if (distances < zones).any():
            near = distances < zones + 2 * zones.max()
            x = np.linspace(0, length, math.ceil(length / step) + 1)
            y = _offsets(x, others[near], zones[near])
            paths[index] = points[tail] + (x + 1j * y) * along / length
    return paths


def _offsets(x: NDArray[np.float64], centres: Points, zones: NDArray[np.float64]) -> np.ndarray:
    """Return a smooth y for each x that stays out of the discs, and is 0 at both ends."""
    squares = zones**2 - (x[:, None] - centres.real) ** 2
    chords = np.where(squares > 0, np.sqrt(np.abs(squares)), -np.inf)
    above = centres.imag > 0
    ceiling = np.where(above, centres.imag - chords, np.inf).min(axis=1)
    floor = np.where(above, -np.inf, centres.imag + chords).max(axis=1)
    ceiling[[0, -1]] = floor[[0, -1]] = 0
    y = np.clip(0, floor, ceiling)
    for width in np.repeat(_SMOOTHING, 2):
        smoothed = uniform_filter1d(y, 2 * int(width * len(x) / 2) + 1, mode="constant")
        y = np.clip(smoothed, floor, ceiling)
    return y
