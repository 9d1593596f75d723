"""Which of the axes that vary a plot spends on its own coordinates, and which on colours."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.common.errors import InputError, one_of
from ..analysis.slices import Key, Point, distinct, fitting, group, is_numeric, tied, varying
from .style import COLORS

MAP_AXES = ("alpha", "beta")

_MOST_SERIES = 6
_MOST_BARS = 24


class Arrangement(NamedTuple):
    x: list[str]  # The axis to plot over, and those that follow it. Empty if nothing varies.
    series: list[str]  # The axes that colours tell apart.
    keys: list[Key]  # The places on those, in the order of their colours.
    bars: list[str]  # The axes that the bars of one panel of outcomes tell apart.


def arrange(points: Sequence[Point], wish: str | None = None) -> Arrangement:
    """Plot over `wish`, or else over the numeric axis with the most values."""
    axes = varying(points)
    wish = wish and one_of("x", wish, points[0].place)
    if wish and wish not in axes:
        raise InputError(f"x={wish} does not vary; what does: {', '.join(axes) or 'nothing'}")
    numeric = [axis for axis in axes if is_numeric(points, axis)]
    x = [wish] if wish else sorted(numeric or axes, key=lambda a: -len(distinct(points, [a])))[:1]
    if x and x[0] in numeric:
        x += [axis for axis in numeric if axis != x[0] and tied(points, x[0], axis)]
    # Words are best compared within a panel, and costs worst.
    others = sorted((a for a in axes if a not in x), key=lambda a: (a in numeric, a in MAP_AXES))
    series = fitting(points, others, len(COLORS) if len(others) == 1 else _MOST_SERIES)
    most = max(_MOST_BARS if len(points) <= _MOST_BARS else 12, len(distinct(points, x)))
    bars = fitting(points, [*x, *others], most)
    return Arrangement(x, series, distinct(points, series), [*bars[len(x) :], *x])


def spans_costs(points: Sequence[Point]) -> bool:
    """Tell whether α and β vary independently somewhere, with all else the same."""
    others = [axis for axis in varying(points) if axis not in MAP_AXES]
    return any(
        all(len(members) > len(distinct(members, [cost])) for cost in MAP_AXES)
        for members in group(points, others).values()
    )
