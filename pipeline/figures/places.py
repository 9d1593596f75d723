"""Drawing players where the user or their file puts them, in those very coordinates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...core import InputError, Profile
from .diagram import Diagram
from .layout import KEEP_OUT, Points

# The share of nodes that may touch another. Keeping all apart would shrink some maps to dots.
_CROWDED_SHARE = 0.2
_LEAST_SHRINK = 0.45  # A node that shrinks by a smaller factor has no room for its label.
_LEAST_RADIUS = 0.01  # In half widths of the picture. A smaller node has no visible shape.
_GOLDEN_TURN = 2.4  # Radians. Its multiples spread evenly around a point.
_LARGEST = 1e100  # A coordinate whose square is still a number.


def for_each_player(profile: Profile, key: str, given: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """Turn a list, or a dict by number or name, into an array. Missing players get NaN."""
    what = "two numbers" if shape else "a number"
    refusal = InputError(f"{key} must give {what} for each of {profile.n:,} players, or be a dict")
    found = np.full((profile.n, *shape), np.nan)
    if isinstance(given, Mapping) or hasattr(given, "items"):
        players, given = _numbers(profile, key, [*dict(given)]), [*dict(given).values()]
    else:
        players = list(range(profile.n))
    try:
        numbers = np.array(given, np.float64) if players else found[:0]
    except (TypeError, ValueError, OverflowError):
        raise refusal from None
    if numbers.shape != (len(players), *shape) or (np.abs(numbers) > _LARGEST).any():
        raise refusal
    found[players] = numbers
    return found


def _numbers(profile: Profile, key: str, players: list[Any]) -> list[int]:
    """Return the players' numbers. If every key matches a name, even `1`, all are names."""
    names = {name: number for number, name in enumerate(profile.names or ())}
    if all(str(player) in names for player in players):
        return [names[str(player)] for player in players]
    try:
        return [profile.number(player) for player in players]
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def chosen_places(profile: Profile, pos: Any) -> NDArray[np.float64] | None:
    """Return the places that `draw` is asked for, or None for a layout of its own."""
    if pos is None or pos is False:
        return profile.positions if pos is None else None
    places = for_each_player(profile, "pos", pos, (2,))
    if np.isnan(places).any(axis=1).all():
        raise InputError("pos gives no place to any player")
    return places


def placed(diagram: Diagram, places: NDArray[np.float64]) -> tuple[Diagram, Points]:
    """Return the points, and the diagram with its nodes sized to them.

    A player without a place is put among her neighbours. Only nodes that share a point are moved.
    """
    points = places[:, 0] + 1j * places[:, 1]
    known = ~np.isnan(points)
    unit = max(np.ptp(points[known].real), np.ptp(points[known].imag)) / 2 or 1.0
    _fill_in(points, np.concatenate([diagram.edges, diagram.faint]), unit)
    diagram = replace(diagram, unit=float(unit))
    distinct = np.unique(points)
    if len(distinct) > 1:
        xy = np.stack([distinct.real, distinct.imag], axis=-1)
        gap = np.quantile(KDTree(xy).query(xy, 2)[0][:, 1], _CROWDED_SHARE)
        radius = np.median(diagram.radii)
        wished = max(gap / (2 * KEEP_OUT), _LEAST_SHRINK * radius, _LEAST_RADIUS * unit)
        diagram = replace(diagram, shrink=float(min(wished / radius, 1)))
    there: dict[complex, int] = {}
    for node in np.argsort(~known, kind="stable"):
        rank = there[points[node]] = there.get(points[node], -1) + 1
        points[node] += 2.4 * diagram.radii[node] * rank**0.5 * np.exp(1j * _GOLDEN_TURN * rank)
    return diagram, points


def _fill_in(points: Points, edges: NDArray[np.integer], unit: float) -> None:
    """Put each node without a place amid her placed neighbours, and the rest in a row below."""
    arcs = np.concatenate([edges, edges[:, ::-1]])
    while len(useful := arcs[np.isnan(points[arcs[:, 0]]) & ~np.isnan(points[arcs[:, 1]])]):
        sums = np.zeros_like(points)
        np.add.at(sums, useful[:, 0], points[useful[:, 1]])
        nodes, counts = np.unique(useful[:, 0], return_counts=True)
        points[nodes] = sums[nodes] / counts
    lost, others = np.isnan(points), points[~np.isnan(points)]
    row = np.linspace(others.real.min(), others.real.min() + 2 * unit, lost.sum())
    points[lost] = row + 1j * (others.imag.min() - 0.2 * unit)
