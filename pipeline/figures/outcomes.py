"""How the runs of each combination ended, as stacked bars."""

import math
from collections.abc import Sequence

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..analysis.aggregate import Summary
from ..analysis.slices import Sheet, distinct
from ..study.labels import describe, share_label
from ..study.measures import PARTITION
from .panels import add_key, panel_grid
from .style import ENDING_COLORS, styled

_MOST_BARS = 30
_DENSE_LABELS = 10
_LABEL_CHARACTERS = 44
_BAR_INCHES = 0.16


@styled()
def plot_outcomes(sheet: Sheet, rows: Sequence[str]) -> Figure:
    """Plot a bar for each place on the `rows` axes. Failed runs take their share of it."""
    keys = distinct(sheet.points, rows)
    dense = len(keys) > _MOST_BARS  # Then the bars touch, and only some have a label.
    labelled = range(0, len(keys), math.ceil(len(keys) / _DENSE_LABELS) if dense else 1)
    half = 0.5 if dense else 0.38
    labels = [describe(dict(zip(rows, keys[i], strict=True)), _LABEL_CHARACTERS) for i in labelled]
    lines = [label.split("\n") for label in labels]
    height = _BAR_INCHES * len(labels) * max(map(len, lines)) + 0.1
    margin = 0.3 + 0.072 * max(len(line) for label in lines for line in label)
    figure, axes, _ = panel_grid(sheet, "Share of runs", "", height=height, margin=margin)
    seen = set()
    for ax, panel in zip(axes, sheet.panels, strict=True):
        boxes, colors = [], []
        for point in panel.points:
            row, left = keys.index(point.at(rows)), 0.0
            top, bottom = row - half, row + half
            for outcome, share in _shares(point.summary).items():
                right = left + share
                boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
                colors.append(ENDING_COLORS[outcome])
                seen.add(outcome)
                left = right
        ax.add_collection(PolyCollection(boxes, facecolors=colors, linewidths=0, antialiased=False))
        ax.grid(False, axis="y")
        ax.tick_params(axis="y", length=3 * dense)
    axes[0].set(xlim=(0, 1), ylim=(len(keys) - 0.4, -0.6))
    axes[0].set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    axes[0].set_yticks(labelled, labels)
    add_key(figure, {share_label(x): Patch(color=c) for x, c in ENDING_COLORS.items() if x in seen})
    return figure


def _shares(summary: Summary) -> dict[str, float]:
    finished = summary.runs / max(summary.runs + summary.failed, 1)
    shares = {name: summary[name].mean * finished for name in PARTITION}
    shares["failed"] = (1 - finished) * bool(summary.failed)
    return {name: share for name, share in shares.items() if share > 0}
