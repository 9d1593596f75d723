"""Means with their confidence bands: over a parameter, and round by round."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..analysis.aggregate import Curves
from ..analysis.combinations import Grid
from ..analysis.slices import Point, Sheet, distinct, group, is_numeric, varying
from ..study.labels import measure_label
from ..study.measures import metric_names
from .arrangement import Arrangement
from .panels import CHARACTERS_PER_INCH, add_key, new_figure, panel_grid, series_label
from .quantity import Quantity
from .style import COLORS, MARKERS, PAGE_INCHES, plot_band, styled
from .ticks import Ruler, axis_title, set_range, word_ticks

_BY_ROUND = ("welfare", "edges", "immunized", "moves")


def plot_curves(
    sheet: Sheet, quantity: Quantity, arrangement: Arrangement, ax: Axes | None = None
) -> Figure:
    """Plot a measure over a parameter: on a new figure, or the one panel on `ax`."""
    (x, *_), series, keys, _ = arrangement
    values = [value for (value,) in distinct(sheet.points, [x])]
    numeric = is_numeric(sheet.points, x)
    banded = numeric and (len(values) > 2 or not series)  # Bands over two values hide each other.
    ruler = Ruler(values) if banded else None
    xlabel = axis_title(arrangement.x, bool(ruler and ruler.logarithmic))
    figure, axes, (width, _) = panel_grid(sheet, xlabel, quantity.label, ax)
    counts = quantity.counts(sheet.points)
    few = quantity.few if len(counts) > 1 and counts[0] < quantity.few else 0
    for each, panel in zip(axes, sheet.panels, strict=True):
        for key, members in group(panel.points, series).items():
            found = {point.place[x]: point.summary[quantity.name] for point in members}
            places, number = sorted(found, key=values.index), keys.index(key)
            *band, rests = np.array([astuple(found[at]) for at in places]).T
            if banded:
                plot_band(each, places, *band, series=number, shade=_shade(len(keys)))
            else:
                shift = 0.1 * (number - (len(keys) - 1) / 2)
                places = [values.index(at) + shift for at in places]
                _plot_bars(each, places, band, number, numeric)
            if (thin := (rests > 0) & (rests < few)).any():
                _hollow(each, np.array(places, dtype=float)[thin], band[0][thin], number)
        if quantity.difference:
            each.axhline(0, color="0.35", linewidth=0.7, zorder=1.8)
    room = width * CHARACTERS_PER_INCH
    if ruler:
        ends = [(float(values[0]), 0), (float(values[-1]), 0)]
        axes[0].update_datalim(ends, updatey=False)  # Also where every run failed.
        ruler.mark(axes[0].xaxis, 0.8 * room)
        axes[0].autoscale_view(scaley=False)
    else:
        word_ticks(axes, values, room, grow=ax is None)
    set_range(axes[0], *quantity.intervals)
    present = distinct(sheet.points, series) if series else []
    entries = {series_label(series, key): _sample(keys.index(key)) for key in present}
    cut = quantity.cuts(sheet.points)
    look = "; ".join([f"hollow: fewer than {few:,}"] * bool(few) + ["wide intervals are cut"] * cut)
    add_key(figure, entries, quantity.note(sheet.points, "point", look), ax)
    return figure


@styled()
def plot_rounds(curves: Mapping[Point, Curves]) -> Figure:
    """Plot how a few combinations develop, round by round."""
    points, figure = list(curves), new_figure(PAGE_INCHES, 4.2)
    axes = figure.subplots(2, 2, sharex=True)
    for ax, measure in zip(axes.flat, _BY_ROUND, strict=True):
        first = 1 if measure == "moves" else 0  # Round 0 is the start network.
        for number, curve in enumerate(curves.values()):
            mean, margin = curve.means[measure][first:], curve.margins[measure][first:]
            band = mean, mean - margin, mean + margin
            plot_band(ax, curve.rounds[first:], *band, series=number, shade=_shade(len(curves)))
        ax.set_ylabel(measure_label(measure))
        low, high = ax.dataLim.intervaly
        set_range(ax, low if measure == "welfare" else max(low, 0), high)
    for ax in axes[1]:
        ax.set_xlabel("Round")
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    series, counts = varying(points), sorted({point.summary.runs for point in points})
    labels = [series_label(series, point.at(series)) for point in points if series]
    note = f"All runs: {counts[0]:,}" + f" to {counts[-1]:,}" * (len(counts) > 1) + " per curve"
    add_key(figure, {label: _sample(number) for number, label in enumerate(labels)}, note)
    return figure


def rounds_table(grid: Grid, curves: Mapping[Point, Curves]) -> pd.DataFrame:
    """Return the numbers of `plot_rounds`, a row for each combination and round."""
    table = grid.table([point for point, curve in curves.items() for _ in curve.rounds], ())
    table["round"] = np.concatenate([curve.rounds for curve in curves.values()])
    for measure in _BY_ROUND:
        mean = np.concatenate([curve.means[measure] for curve in curves.values()])
        margin = np.concatenate([curve.margins[measure] for curve in curves.values()])
        names = metric_names(measure)
        for part, sign in (("mean", 0), ("low", -1), ("high", 1)):
            table[names[part]] = mean + sign * margin if sign else mean
    return table


def _hollow(ax: Axes, x: np.ndarray, y: np.ndarray, number: int) -> None:
    look = {"marker": MARKERS[number], "color": COLORS[number], "markerfacecolor": "white"}
    ax.add_artist(Line2D(x, y, linestyle="none", **look))  # type: ignore[arg-type]


def _plot_bars(
    ax: Axes, x: Sequence[float], band: Sequence[np.ndarray], number: int, joined: bool
) -> None:
    """Plot means with their intervals as bars. Nothing joins two adversaries or two files."""
    mean, low, high = band
    ax.plot(x, mean, marker=MARKERS[number], color=COLORS[number], linewidth=0.8 * joined)
    ax.vlines(x, low, high, color=COLORS[number], linewidth=1)


def _shade(count: int) -> float:
    """Return the opacity at which this many bands can overlap and still show their curves."""
    return min(0.16, 0.4 / count)


def _sample(number: int) -> Artist:
    return Line2D([], [], color=COLORS[number], marker=MARKERS[number])
