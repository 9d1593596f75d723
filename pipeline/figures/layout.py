"""Where to put the nodes of a small graph: near their neighbours, and clear of each other."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

# A point is a complex number x + iy, which keeps the vector arithmetic short.
Points = NDArray[np.complex128]

KEEP_OUT = 1.65
"""The zone around a node that edges avoid, in its radii. No two zones of a layout overlap."""

_STRESS_STEPS = 60
_SEPARATION_STEPS = 150
_FEWEST_IN_A_RING = 4
_LARGEST_RATIO = 3.5  # Of two radii.
_CLEARANCE = 2.1  # The least distance of two centres, as a multiple of the sum of their radii.


def node_radii(weights: NDArray[np.integer]) -> NDArray[np.float64]:
    """Return radii that grow with the weights, and leave most of the unit disc free for edges."""
    relative = (weights / weights.min()) ** 0.3
    if relative.max() > _LARGEST_RATIO:  # Flatten the scale. A cap would give heavy nodes one size.
        relative **= np.log(_LARGEST_RATIO) / np.log(relative.max())
    return relative * min(0.08, 0.15 / relative.max(), 0.33 / float(np.linalg.norm(relative)))


def layout(
    edges: NDArray[np.integer], radii: NDArray[np.float64], guess: Points | None = None
) -> Points:
    """Place the nodes about the unit disc, the same way every time. Quadratic in their number.

    A hub's leaves stand in a ring around it, so that no spoke has a node in its way. The result
    keeps the orientation of a `guess`, if one is given.
    """
    count = len(radii)
    if count == 1:
        return np.zeros(1, dtype=complex)
    linked = np.zeros((count, count), dtype=bool)
    linked[tuple(edges.T)] = True
    linked |= linked.T
    degrees = linked.sum(axis=1)
    spokes = linked & (degrees == 1)
    spokes[spokes.sum(axis=1) < _FEWEST_IN_A_RING] = False
    core, hubs = ~spokes.any(axis=0), np.flatnonzero(spokes.any(axis=1))

    # A ring has a slot for each leaf, and two that stay free for each other edge of its hub.
    slots = 2 * degrees - spokes.sum(axis=1)
    widths = 2.04 * KEEP_OUT * (spokes * radii).max(axis=1)
    rings = np.zeros(count)
    rings[hubs] = widths[hubs] / 2 / np.sin(np.pi / slots[hubs])
    rings[hubs] = np.maximum(rings[hubs], 1.4 * _CLEARANCE * radii[hubs] + 0.6 * widths[hubs])
    room = np.where(rings > 0, rings + 0.75 * widths, _CLEARANCE * radii)

    points = np.zeros(count, dtype=complex)
    if core.sum() > 1:
        start = None if guess is None else guess[core]
        points[core] = _place(linked[np.ix_(core, core)], room[core], start)
    for hub in hubs:
        taken = points[linked[hub] & core] - points[hub]
        turns = np.exp(2j * np.pi * np.arange(slots[hub]) / slots[hub])
        nearness = (turns[:, None] * (taken / np.abs(taken)).conj()).real.max(axis=1, initial=-1)
        free = np.sort(np.argsort(nearness, kind="stable")[: spokes[hub].sum()])
        points[spokes[hub]] = points[hub] + rings[hub] * turns[free]
    points -= points.mean()
    if guess is None and len(hubs):  # Lay it on its long side.
        points *= np.exp(-0.5j * np.angle((points**2).sum()))
    points *= max(_crowding(points, 1.001 * KEEP_OUT * radii), 1 / np.abs(points).max())
    return points


def _place(linked: NDArray[np.bool_], room: NDArray[np.float64], guess: Points | None) -> Points:
    """Place discs of the radii `room`, with longer edges between the larger ones."""
    lengths = linked * (room[:, None] + room) / (2 * room.min())
    hops = shortest_path(csr_array(lengths), directed=False)
    apart = np.isinf(hops)
    hops[apart] = 0.5 * hops[~apart].max() + (room[:, None] + room)[apart] / (2 * room.min())
    points = _reduce_stress(_first_guess(hops) if guess is None else guess, hops)
    points -= points.mean()
    points *= max(1 - (room.max() - room.min()), 0.1) / np.abs(points).max()
    return _separate(points, room)


def _crowding(points: Points, radii: NDArray[np.float64]) -> float:
    """Return the factor by which the points must spread for their discs just to touch."""
    distances = np.abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))
    return float(((radii[:, None] + radii) / distances).max())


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


def _separate(points: Points, room: NDArray[np.float64]) -> Points:
    """Push apart the discs that overlap, the smaller one farther."""
    least = room[:, None] + room
    np.fill_diagonal(least, 0)
    yielding = room**2 / (room[:, None] ** 2 + room**2)
    for _ in range(_SEPARATION_STEPS):
        offsets = points[:, None] - points
        distances = np.abs(offsets) + 1e-9
        overlaps = np.maximum(least - distances, 0)
        if overlaps.max() < 0.05 * room.min():
            break
        points = points + (offsets / distances * overlaps * yielding).sum(axis=1)
    return points
