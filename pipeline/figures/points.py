"""Figures of combinations that form no grid, and of the boundary that a search has found."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..analysis.slices import Point, group
from ..study.labels import axis_label, describe, short_text
from .quantity import Quantity
from .style import COLORS, MARKERS, NotebookFigure

_COLUMNS = 3


def plot_points(
    points: Sequence[Point], quantity: Quantity, axes: Sequence[str], series: Sequence[str]
) -> Figure:
    """Draw a measure over each axis, with a dot for each combination and no line between them."""
    columns = min(len(axes), _COLUMNS)
    rows = math.ceil(len(axes) / columns)
    figure = NotebookFigure(figsize=(7, 0.6 + 2.4 * rows))
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for ax, axis in zip(panels.flat, axes, strict=False):
        for place, (key, members) in enumerate(group(points, series).items()):
            label = describe(dict(zip(series, key, strict=True))) if axis == axes[0] else None
            look = {"color": COLORS[place % len(COLORS)], "marker": MARKERS[place % len(MARKERS)]}
            ax.scatter(_places(members, axis), _means(members, quantity), 12, label=label, **look)
        ax.set_xlabel(axis_label(axis))
    for ax in panels.flat[len(axes) :]:
        ax.remove()
    figure.supylabel(quantity.title, fontsize="medium")
    if series:
        figure.legend(loc="outside upper center", ncols=_COLUMNS)
    return figure


def plot_cloud(points: Sequence[Point], quantity: Quantity, axes: Sequence[str]) -> Figure:
    """Draw each combination at its place on two axes, in the colour of a measure."""
    figure = NotebookFigure(figsize=(5.5, 4))
    ax, (x, y) = figure.add_subplot(), axes
    dots = ax.scatter(_places(points, x), _places(points, y), 24, _means(points, quantity))
    ax.set(xlabel=axis_label(x), ylabel=axis_label(y))
    figure.colorbar(dots, label=quantity.title)
    return figure


def plot_boundary(table: pd.DataFrame, over: str, axes: Sequence[str]) -> Figure:
    """Draw the thresholds over the first axis, with a line for each combination of the others."""
    figure = NotebookFigure(figsize=(5.5, 3.6))
    ax, (x, *series) = figure.add_subplot(), axes
    numeric = pd.api.types.is_numeric_dtype(table[x]) and table[x].nunique() > 1
    words = list(dict.fromkeys(table[x]))
    lines = table.groupby(series, dropna=False) if series else [((), table)]
    for place, (key, rows) in enumerate(lines):
        rows = rows.sort_values(x) if numeric else rows
        at = rows[x].to_numpy() if numeric else [words.index(word) for word in rows[x]]
        middle, low, high = (rows[over + end].to_numpy() for end in ("", "_ci_low", "_ci_high"))
        color, label = COLORS[place % len(COLORS)], describe(dict(zip(series, key, strict=True)))
        line = "-" if numeric else "none"
        ax.errorbar(
            at, middle, [middle - low, high - middle], fmt="o", ls=line, c=color, label=label
        )
        if numeric:
            ax.fill_between(at, low, high, np.isfinite(middle), color=color, alpha=0.2, lw=0)
    if numeric:  # A search without an estimate shows as a gap, also at either end.
        ax.update_datalim([(value, 0) for value in table[x].dropna()], updatey=False)
        ax.autoscale_view()
    else:
        ax.set_xticks(range(len(words)), map(short_text, words), parse_math=False)
    ax.set(xlabel=axis_label(x), ylabel=f"{axis_label(over)} at the threshold")
    if series:
        figure.legend(loc="outside upper center", ncols=_COLUMNS)
    return figure


def _places(points: Sequence[Point], axis: str) -> list[float]:
    return [math.nan if (x := point.place[axis]) is None else float(x) for point in points]


def _means(points: Sequence[Point], quantity: Quantity) -> list[float]:
    return [point.summary[quantity.name].mean for point in points]
