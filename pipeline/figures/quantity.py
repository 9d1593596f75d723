"""A measure as figures show it: its label, one scale for all panels, and its number of runs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..analysis.combinations import Grid
from ..analysis.slices import Point
from ..study.labels import measure_label, scope_label
from ..study.measures import MEASURES, SHARES, column_of, scope_of

Range = tuple[float, float]


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    scope: str  # The runs that it covers.
    difference: bool
    means: Range
    intervals: Range  # What the axis shows. The widest intervals may leave it.
    most: int  # The largest number of runs behind one mean.
    condition: str  # The user's filter on the runs, if any.

    @classmethod
    def of(cls, grid: Grid, name: str) -> Self:
        estimates = [point.summary[name] for point in grid.points]
        means = _range([each.mean for each in estimates])
        low, high = _range([x for each in estimates for x in (each.mean, each.low, each.high)])
        if margins := [x.high - x.mean for x in estimates if x.high > x.mean]:
            # An interval that rests on two runs must not flatten all the others.
            usual = 2 * float(np.median(margins))
            usual = usual if grid.sides else min(usual, max(map(abs, means)) / 2) or usual
            room = max((means[1] - means[0]) / 2, usual)
            low, high = max(low, means[0] - room), min(high, means[1] + room)
        title, scope, condition = measure_label(name), scope_label(name), grid.selection.on_runs
        if grid.sides:
            title, low, high = f"Δ {title}", min(low, 0), max(high, 0)
        elif name in SHARES:
            means, low, high = (0, means[1] or 1), 0, 1
        elif column_of(name) in MEASURES and means[0] >= 0:
            low = max(low, 0)  # Student's interval knows of no floor.
        if condition and not scope_of(name):
            scope = ""
        most = max(each.count for each in estimates)
        return cls(name, title, scope, bool(grid.sides), means, (low, high), most, condition)

    @property
    def label(self) -> str:
        return f"{self.title}\n({self.scope})" if self.scope else self.title

    @property
    def few(self) -> int:
        """A mark that rests on fewer runs than this looks different."""
        return (self.most + 1) // 2

    def cuts(self, points: Iterable[Point]) -> bool:
        """Tell whether an interval leaves the range, other than below a floor of 0."""
        (low, high), estimates = self.intervals, (point.summary[self.name] for point in points)
        return any(x.high > high or x.low < low != 0 for x in estimates)

    def counts(self, points: Iterable[Point]) -> list[int]:
        return sorted({point.summary[self.name].count for point in points} - {0})

    def note(self, points: Iterable[Point], mark: str, look: str = "") -> str:
        """Return a caption such as "20 runs per point", followed by the remark `look`."""
        counts = self.counts(points) or [0]
        span = f"{counts[0]:,}" + f" to {counts[-1]:,}" * (len(counts) > 1)
        unit = ("pair" if self.difference else "run") + "s" * (counts[-1] != 1)
        text = f"{span} {unit} per {mark}" + (look and f"; {look}")
        return text + (self.condition and f"\nOnly runs with {self.condition}")


class Exact(Quantity):
    """An exact number, such as a census gives: it has no interval and no count of runs."""

    @classmethod
    def among(cls, points: Iterable[Point], name: str, title: str) -> Self:
        span = _range([point.summary[name].mean for point in points])
        return cls(name, title, "", False, span, span, 1, "")

    def note(self, points: Iterable[Point], mark: str, look: str = "") -> str:
        return ""


def _range(values: list[float]) -> Range:
    known = np.array(values)[np.isfinite(values)]
    return (float(known.min()), float(known.max())) if known.size else (0, 1)
