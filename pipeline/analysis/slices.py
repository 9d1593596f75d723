"""Sorting combinations into figures, panels and series, so that each is one mark of its own.

Nothing is ever averaged over an axis: whatever a plot does not spend on its own coordinates
becomes a panel, and then a further figure.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ..study import parameters
from ..study.labels import start_names, worth_naming
from .aggregate import Summary
from .selection import AXES

MAX_PANELS = 12
_MOST_SERIES = 6
DECIDING = (*parameters.having(parameters.Role.VARIANT), "start", "players")
"""They decide which other parameters apply."""

Key = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Point:
    """A combination of one sweep: its place on every axis, and what its runs did."""

    place: Mapping[str, Any]
    summary: Summary

    def at(self, axes: Iterable[str]) -> Key:
        return tuple(self.place[axis] for axis in axes)


@dataclass(frozen=True)
class Panel:
    held: dict[str, Any]  # what sets it apart from the other panels of its figure
    points: list[Point]


@dataclass(frozen=True)
class Sheet:
    """The panels of one figure."""

    held: dict[str, Any]  # what all of its points share
    panels: list[Panel]

    @property
    def points(self) -> list[Point]:
        return [point for panel in self.panels for point in panel.points]


def place_points(sweeps: Mapping[str, Iterable[Summary]]) -> list[Point]:
    """Return the points of the named sweeps, in order."""
    found = [(name, summary) for name, summaries in sweeps.items() for summary in summaries]
    starts = start_names((s.combination.start, s.combination.start_digest) for _, s in found)
    own = sorted({name for _, summary in found for name in summary.combination.own})
    points = []
    for name, summary in found:
        combination = summary.combination
        place = {"sweep": name} | {axis: getattr(combination, axis) for axis in AXES[1:]}
        place |= {name: combination.own.get(name) for name in own}
        place["start"] = starts[combination.start, combination.start_digest]
        points.append(Point(place, summary))
    return sorted(points, key=lambda point: _order(point.at(point.place)))


def distinct(points: Iterable[Point], axes: Sequence[str]) -> list[Key]:
    """Return the different places that the points take on some axes, in order."""
    return sorted({point.at(axes) for point in points}, key=_order)


def group(points: Iterable[Point], axes: Sequence[str]) -> dict[Key, list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[point.at(axes)].append(point)
    return {key: groups[key] for key in sorted(groups, key=_order)}


def varying(points: Sequence[Point]) -> list[str]:
    """Return the axes that tell the points apart.

    What merely follows from another axis is none: the n of a start file, or a parameter with one
    value for the games or start networks that it applies to.
    """

    def follows(axis: str, causes: Sequence[str]) -> bool:
        return len(distinct(points, [*causes, axis])) == len(distinct(points, causes))

    def is_axis(axis: str) -> bool:
        values = {point.place[axis] for point in points}
        if axis == "n":
            drawn = [point for point in points if point.summary.combination.is_given_n]
            return len(distinct(drawn, ["n"])) > 1
        return len(values - {None}) > 1 or not follows(axis, DECIDING)

    return [axis for axis in (points[0].place if points else ()) if is_axis(axis)]


def is_numeric(points: Iterable[Point], axis: str) -> bool:
    return not any(isinstance(point.place[axis], str | bool | None) for point in points)


def tied(points: Sequence[Point], one: str, other: str) -> bool:
    """Tell whether each value of one axis comes with one value of the other, and the reverse."""
    return len({len(distinct(points, axes)) for axes in ([one], [other], [one, other])}) == 1


def scattered(points: Sequence[Point]) -> list[str]:
    """Return the numeric axes if the points fill no grid on them, and lie on no rising curve."""
    axes = [
        x for x in varying(points) if not any(isinstance(p.place[x], str | bool) for p in points)
    ]
    for axis in list(axes):  # One that is crossed with the others tells lines or colours apart.
        rest, values = [x for x in axes if x != axis], len(distinct(points, [axis]))
        if (
            len(distinct(points, rest)) * values == len(distinct(points, axes))
            and values <= _MOST_SERIES
        ):
            axes = rest
    places = distinct(points, axes)
    if 2 * len(places) > math.prod(len(distinct(points, [axis])) for axis in axes):
        return []
    rising = all(
        None not in (x, y) and x < y
        for pair in pairwise(places)
        for x, y in zip(*pair, strict=True)
    )
    return [] if rising else axes


def fitting(points: Sequence[Point], axes: Iterable[str], most: int) -> list[str]:
    """Take each axis in turn that keeps the number of different places within `most`."""
    taken: list[str] = []
    for axis in axes:
        if len(distinct(points, [*taken, axis])) <= most:
            taken.append(axis)
    return taken


def sheets(points: Sequence[Point], inside: Sequence[str]) -> list[Sheet]:
    """Deal the points out so that, within a panel, they differ only on the axes `inside`."""
    outside = [axis for axis in varying(points) if axis not in inside]
    across = fitting(points, outside, MAX_PANELS) or outside[:1]
    result = []
    for members in group(points, [axis for axis in outside if axis not in across]).values():
        groups = list(group(members, across).values())
        size = math.ceil(len(groups) / math.ceil(len(groups) / MAX_PANELS))
        for start in range(0, len(groups), size):
            result.append(_sheet(groups[start : start + size], outside))
    return result


def shared(points: Sequence[Point]) -> dict[str, Any]:
    """Return the parameters worth naming on which all the points agree."""
    return {
        axis: value
        for axis, value in points[0].place.items()
        if all(point.place[axis] == value for point in points)
        and axis != "sweep"
        and worth_naming(axis, value, parameters.Shown.IN_HEADINGS)
    }


def _sheet(groups: list[list[Point]], outside: Sequence[str]) -> Sheet:
    points = [point for members in groups for point in members]
    across = [axis for axis in outside if len(distinct(points, [axis])) > 1]
    held = {axis: points[0].place[axis] for axis in outside if axis not in across}
    panels = [
        Panel({axis: members[0].place[axis] for axis in across}, members) for members in groups
    ]
    return Sheet(held | shared(points), panels)


def _order(key: Key) -> Key:
    return tuple((x is not None, _natural(x) if isinstance(x, str) else x) for x in key)


@lru_cache(maxsize=4096)
def _natural(text: str) -> Key:
    """Sort `beta=8` before `beta=16`."""
    parts = re.split(r"(\d{1,20}(?:\.\d+)?)", text)
    return tuple(float(x) if place % 2 else x for place, x in enumerate(parts)), text
