"""The look that all figures share.

Figures are plain `matplotlib.figure.Figure` objects, made and saved inside `styled()`. Nothing
here touches pyplot, so no window opens and a notebook's own settings stay as they are.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

# Okabe and Ito's palette stays distinct under colour blindness; the markers do so in greyscale.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C8C8C")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

ENDING_COLORS = {
    "protected": COLORS[0],
    "unprotected": COLORS[4],
    "empty_equilibrium": "#B5B5B5",
    "swapstable": COLORS[2],
    "unproven": COLORS[3],
    "cycle": COLORS[1],
    "max_rounds": COLORS[5],
    "failed": "#333333",
}

COLUMN_INCHES, PAGE_INCHES = 3.4, 7.0  # The widths of a paper in two columns.

_MOST_MARKERS = 25

_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.limits": (-5, 9),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelsize": 9.5,
    "axes.linewidth": 0.7,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 9.5,
    "figure.constrained_layout.use": True,
    "figure.labelsize": 9.5,
    "figure.titlesize": 10.5,
    "font.size": 9,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "savefig.dpi": 160,
    "text.parse_math": False,  # A "$" in a sweep's or a player's name is text.
    "text.usetex": False,
}


class NotebookFigure(Figure):
    """A figure that a notebook shows although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


@contextmanager
def styled(own: bool = True) -> Iterator[None]:
    """Apply the shared style, or on a figure that is not our `own` only keep text as text.

    Also a decorator: `@styled()`.
    """
    with mpl.rc_context(_STYLE if own else {"text.parse_math": False}):
        yield


def plot_band(
    ax: Axes,
    x: ArrayLike,
    mean: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    series: int = 0,
    label: str | None = None,
    shade: float = 0.16,
) -> None:
    """Draw a curve with its confidence band, in the colour and marker of the given series."""
    color, marker = COLORS[series % len(COLORS)], MARKERS[series % len(MARKERS)]
    xs, means, lows, highs = (np.asarray(values, dtype=float) for values in (x, mean, low, high))
    every = 1 + len(xs) // _MOST_MARKERS
    ax.plot(xs, means, color=color, marker=marker, markevery=every, label=label)
    ax.fill_between(xs, lows, highs, color=color, alpha=shade, linewidth=0)
    # A band needs two neighbouring points; a point without a neighbour gets a bar.
    known = np.pad(np.isfinite(lows), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    if alone.any():
        ax.vlines(xs[alone], lows[alone], highs[alone], color=color, linewidth=1)


@styled()
def save_figure(
    figure: Figure, stem: Path, formats: Sequence[str] = ("png", "pdf"), dpi: float | None = None
) -> list[Path]:
    """Write `stem.png` and `stem.pdf`, without a date, so that equal figures are equal files."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    paths = [stem.with_name(f"{stem.name}.{suffix}") for suffix in formats]
    # Lay the figure out once. With an engine left on, each file would cost three more passes.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        for path in paths:
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            figure.savefig(path, dpi=dpi, metadata=undated)
    return paths
