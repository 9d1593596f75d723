"""A figure of equal panels, as wide as a paper's column or page, with its key beneath."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..analysis.slices import Sheet, distinct
from ..study.labels import describe
from .style import COLUMN_INCHES, PAGE_INCHES, NotebookFigure

CHARACTERS_PER_INCH = 12.5

_LINE_INCHES = 0.17
_NARROWEST, _TALLEST = 1.7, 2.3  # Inches of a panel.
_NOTE_POINTS = 7.5


class Panels(NamedTuple):
    figure: Figure
    axes: list[Axes]
    size: tuple[float, float]  # Of each, roughly, in inches.


def panel_grid(
    sheet: Sheet,
    xlabel: str,
    ylabel: str,
    ax: Axes | None = None,
    *,
    shape: float = 0.68,
    height: float | None = None,
    margin: float = 0.8,
) -> Panels:
    """Return a titled pair of axes for each panel, all on the same scales; or else label `ax`.

    A panel is `height` inches high, or `shape` times its width. `margin` is for labels at the side.
    """
    if ax is not None:
        ax.set(xlabel=xlabel, ylabel=ylabel)
        figure = ax.get_figure(root=True)
        assert figure is not None
        return Panels(
            figure, [ax], (0.8 * ax.bbox.width / figure.dpi, 0.8 * ax.bbox.height / figure.dpi)
        )
    count = len(sheet.panels)
    width = COLUMN_INCHES if count == 1 and COLUMN_INCHES - margin > _NARROWEST else PAGE_INCHES
    columns = min(_columns(sheet), max(1, int((width - margin) / 1.2)))
    rows, across = math.ceil(count / columns), (width - margin) / columns - 0.15 * (columns > 1)
    height = height or min(max(shape * across, 1.35), _TALLEST)
    titles = [describe(panel.held, int(across * CHARACTERS_PER_INCH)) for panel in sheet.panels]
    titles = [wrapped(title, across) for title in titles]
    above = _LINE_INCHES * max(len(title.splitlines()) for title in titles) + 0.15
    figure = new_figure(width, rows * (height + above) + 0.45)
    grid = figure.add_gridspec(rows, columns)
    axes: list[Axes] = []
    for index, title in enumerate(titles):
        first = axes[0] if axes else None
        ax = figure.add_subplot(grid[divmod(index, columns)], sharex=first, sharey=first)
        ax.set_title(title, y=1)  # A given height spares matplotlib the search for one.
        lowest, leftmost = index + columns >= count, index % columns == 0
        ax.set(
            xlabel=wrapped(xlabel, across) * lowest,
            ylabel=wrapped(ylabel, height + 0.3) * leftmost,
        )
        ax.tick_params(labelbottom=lowest, labelleft=leftmost)
        axes.append(ax)
    return Panels(figure, axes, (across, height))


def new_figure(width: float, height: float) -> Figure:
    layout = ConstrainedLayoutEngine(h_pad=0.05, w_pad=0.05)
    return NotebookFigure(figsize=(width, height), layout=layout)


def add_key(
    figure: Figure, entries: Mapping[str, Artist], note: str = "", ax: Axes | None = None
) -> None:
    """Put a legend and a note under the panels, and make room. The user's `ax` gets them itself."""
    if ax is not None:
        place: dict[str, Any] = {"xytext": (0, -3), "textcoords": "offset points", "va": "top"}
        ax.annotate(
            note, (0.5, 0), xycoords=ax.xaxis.label, ha="center", size=_NOTE_POINTS, **place
        )
        if entries:
            ax.legend(list(entries.values()), list(entries), fontsize="small")
        return
    labels = [wrapped(label, figure.get_figwidth() - 0.6) for label in entries]
    note = wrapped(note, 1.2 * figure.get_figwidth())
    longest = max((len(line) for label in labels for line in label.splitlines()), default=0)
    most = max(1, int(figure.get_figwidth() // (0.76 * longest / CHARACTERS_PER_INCH + 0.3)))
    rows = math.ceil(len(labels) / most)
    lines = rows * max((label.count("\n") + 1 for label in labels), default=0)
    figure.set_figheight(
        figure.get_figheight() + _LINE_INCHES * (lines + len(note.splitlines())) + 0.1
    )
    figure.legend(
        list(entries.values()),
        labels,
        title=note or None,
        loc="outside lower center",
        ncols=math.ceil(len(labels) / max(rows, 1)) or 1,
        fontsize=8,
        title_fontsize=_NOTE_POINTS,
        handlelength=1.5,
        handletextpad=0.5,
        columnspacing=1.2,
        borderpad=0.1,
    ).get_title().set_multialignment("center")


def series_label(axes: Sequence[str], key: Sequence[Any]) -> str:
    return describe(dict(zip(axes, key, strict=True))) or f"no {', '.join(axes)}"


def wrapped(text: str, inches: float) -> str:
    width = max(8, int(inches * (CHARACTERS_PER_INCH + 1.5)))
    return "\n".join(textwrap.fill(line, width) for line in text.splitlines())


def _columns(sheet: Sheet) -> int:
    """Give the last axis the columns where it fits, so that rows and columns have a meaning."""
    count, across = len(sheet.panels), list(sheet.panels[0].held)
    if count <= 3:
        return count
    for start in range(len(across)):
        columns = len(distinct(sheet.points, across[start:]))
        if 2 <= columns <= 4 and count % columns == 0 and columns < count <= 4 * columns:
            return columns
    return 2 if count == 4 else 3 if count in (5, 6, 9) else 4
