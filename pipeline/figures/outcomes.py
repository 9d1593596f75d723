"""How the runs of each combination ended, as stacked bars."""

import math
from collections.abc import Sequence

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...core.model.results import OUTCOMES
from ..analysis.aggregate import Summary
from ..analysis.slices import Sheet, distinct
from ..study.labels import describe, ending_label
from ..study.measures import NONTRIVIAL
from .panels import add_key, panel_grid
from .style import COLORS, styled

_WITH_EDGES, _EMPTY = ending_label("equilibrium", 1), ending_label("equilibrium", 0)
_COLORS = {
    _WITH_EDGES: COLORS[0],
    _EMPTY: "#A9D3EE",
    "swapstable": COLORS[2],
    "unproven": COLORS[3],
    "cycle": COLORS[1],
    "max_rounds": COLORS[4],
    "failed": "#333333",
}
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
                colors.append(_COLORS[outcome])
                seen.add(outcome)
                left = right
        ax.add_collection(PolyCollection(boxes, facecolors=colors, linewidths=0, antialiased=False))
        ax.grid(False, axis="y")
        ax.tick_params(axis="y", length=3 * dense)
    axes[0].set(xlim=(0, 1), ylim=(len(keys) - 0.4, -0.6))
    axes[0].set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    axes[0].set_yticks(labelled, labels)
    add_key(figure, {name: Patch(color=c) for name, c in _COLORS.items() if name in seen})
    return figure


def _shares(summary: Summary) -> dict[str, float]:
    finished = summary.runs / max(summary.runs + summary.failed, 1)
    shares = {outcome: summary[outcome].mean * finished for outcome in OUTCOMES}
    shares[_EMPTY] = summary["empty_equilibrium"].mean * finished
    shares[_WITH_EDGES] = summary[NONTRIVIAL].mean * finished
    shares["failed"] = (1 - finished) * bool(summary.failed)
    return {name: shares[name] for name in _COLORS if shares[name] > 0}
