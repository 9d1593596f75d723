"""Each run as a dot in the colour of its ending, beside the quartiles and the mean."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis.distributions import MOST_RUNS, Runs
from ..analysis.slices import Point, Sheet, distinct, is_numeric
from ..study.labels import share_label
from ..study.measures import PARTITION
from .panels import CHARACTERS_PER_INCH, add_key, panel_grid
from .quantity import Quantity
from .style import ENDING_COLORS
from .ticks import Ruler, axis_title, set_range, word_ticks

_GOLDEN = (5**0.5 - 1) / 2  # Its multiples spread the dots evenly, and the same way each time.
_WIDEST = 0.04  # Half a strip, as a share of the axis.
_MEAN = {"marker": "x", "markersize": 4.5, "color": "#C2185B", "linestyle": "none"}


def plot_distribution(
    sheet: Sheet,
    quantity: Quantity,
    over: Sequence[str],
    runs: Mapping[Point, Runs],
    ax: Axes | None = None,
) -> Figure:
    """Plot a strip of runs for each value of the first axis `over`, or one strip without any."""
    keys = distinct(sheet.points, over[:1])
    values = [value for key in keys for value in key]
    numeric = len(values) > 1 and is_numeric(sheet.points, over[0])
    ruler = Ruler(values) if numeric else Ruler(range(len(keys)))
    title = axis_title(over, ruler.logarithmic) if over else ""
    figure, axes, (width, _) = panel_grid(sheet, title, quantity.label, ax)
    edges = ruler.edges()
    half = min(0.35 * np.diff(ruler.places).min(initial=1e300), _WIDEST * np.ptp(edges))
    for each, panel in zip(axes, sheet.panels, strict=True):
        for point in filter(runs.__contains__, panel.points):
            middle, own = ruler.places[keys.index(point.at(over[:1]))], runs[point]
            offsets = 2 * ((0.5 + _GOLDEN * np.arange(len(own.values))) % 1) - 1
            colors = [ENDING_COLORS[PARTITION[ending]] for ending in own.endings]
            x = ruler.numbers(middle + half * offsets)
            each.scatter(x, own.values, s=7, c=colors, alpha=0.75, linewidths=0, zorder=2)
            left, centre, right = ruler.numbers(middle + half * np.array([-1.2, 0, 1.2]))
            q1, median, q3, _ = point.summary.spread(quantity.name)
            lines = [centre, centre, np.nan, left, right], [q1, q3, np.nan, median, median]
            each.plot(*lines, color="black", linewidth=0.7)
            each.plot(centre, point.summary[quantity.name].mean, **_MEAN)  # type: ignore[arg-type]
    if numeric:
        ruler.mark(axes[0].xaxis, 0.8 * width * CHARACTERS_PER_INCH)
        axes[0].set_xlim(*ruler.numbers(ruler.places[[0, -1]] + np.array([-2, 2]) * half))
    else:
        word_ticks(axes, values or [""], width * CHARACTERS_PER_INCH, grow=ax is None)
    drawn = [runs[point] for point in sheet.points if point in runs]
    set_range(axes[0], min(x.values[0] for x in drawn), max(x.values[-1] for x in drawn))
    entries: dict[str, Artist] = {
        share_label(name): Line2D([], [], marker="o", color=ENDING_COLORS[name], linestyle="none")
        for place, name in enumerate(PARTITION)
        if any(place in each.endings for each in drawn)
    }
    entries["median, quartiles"] = Line2D([], [], marker="+", color="k", linestyle="none", ms=8)
    entries["mean"] = Line2D([], [], **_MEAN)  # type: ignore[arg-type]
    thinned = quantity.counts(sheet.points)[-1] > MOST_RUNS
    look = f"at most {MOST_RUNS} are drawn, at evenly spaced ranks" * thinned
    add_key(figure, entries, quantity.note(sheet.points, "strip", look), ax)
    return figure
