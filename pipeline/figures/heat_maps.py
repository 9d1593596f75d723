"""A measure over the two costs, as a heat map."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from ..analysis.slices import Point, Sheet, distinct
from .arrangement import MAP_AXES
from .panels import CHARACTERS_PER_INCH, add_key, panel_grid, wrapped
from .quantity import Quantity
from .ticks import Ruler, axis_title

_NO_VALUE = "#DDDDDD"
_VALUE_INCHES = 0.3  # A cell this wide shows its value.
_DIGIT_INCHES = 0.055


def plot_heat_map(sheet: Sheet, quantity: Quantity, ax: Axes | None = None) -> Figure:
    """Plot a cell for each α and β, to scale: on a new figure, or the one panel on `ax`."""
    alphas, betas = ([x for (x,) in distinct(sheet.points, [axis])] for axis in MAP_AXES)
    across, up = rulers = Ruler(alphas), Ruler(betas)
    xlabel, ylabel = (axis_title([x], y.logarithmic) for x, y in zip(MAP_AXES, rulers, strict=True))
    figure, axes, (width, height) = panel_grid(sheet, xlabel, ylabel, ax, shape=1, margin=1.35)
    counts = quantity.counts(sheet.points)
    cell = min(width * _narrowest(across), height * _narrowest(up))
    numbered = len(counts) > 1 and cell >= _DIGIT_INCHES * (len(str(counts[-1] - 1)) + 1)
    dotted = not numbered and len(counts) > 1 and counts[0] < quantity.few
    for axis, ruler, room in (axes[0].xaxis, across, width), (axes[0].yaxis, up, 1.4 * height):
        ruler.mark(axis, room * CHARACTERS_PER_INCH * np.ptp(ruler.places) / np.ptp(ruler.edges()))
    centres = np.meshgrid(across.centres(), up.centres())
    size = min(7.5, 18 * cell) if cell >= _VALUE_INCHES else 0  # Of a cell's value, in points.
    for each, panel in zip(axes, sheet.panels, strict=True):
        means, rests = _cells(panel.points, quantity.name, alphas, betas)
        mesh = _paint(each, rulers, means, quantity)
        if size:
            _write(each, mesh, centres, means, np.isfinite(means), size)
        if dotted:
            thin = (rests > 0) & (rests < quantity.few)
            inks = [_ink(mesh, value) for value in means[thin]]
            x, y = (places[thin] for places in centres)
            each.scatter(x, y, s=(25 * cell) ** 2, c=inks, linewidths=0)
        elif numbered:
            _write(each, mesh, centres, rests, (rests > 0) & (rests < counts[-1]), 5.5, 1.2 * size)
    locator = MaxNLocator(5, steps=[1, 2, 5, 10])
    slim = 18 * axes[0].get_gridspec().nrows if ax is None else 20  # type: ignore[union-attr]
    label = wrapped(quantity.label, height + 0.2)
    bar = axes[0].figure.colorbar(mesh, ax=axes, label=label, ticks=locator, aspect=slim, pad=0.03)
    bar.outline.set_visible(False)
    filled = sum(np.isfinite(point.summary[quantity.name].mean) for point in sheet.points)
    gaps = filled < len(axes) * len(alphas) * len(betas)
    entries = {"no value": Patch(color=_NO_VALUE)} if gaps else {}
    look = f"small digits count them if under {max(counts, default=0):,}" * numbered
    look += f"dotted: fewer than {quantity.few:,}" * dotted
    add_key(figure, entries, quantity.note(sheet.points, "cell", look), ax)
    return figure


def _cells(
    points: Sequence[Point], measure: str, alphas: Sequence[float], betas: Sequence[float]
) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's mean, and the runs that it rests on."""
    column, row = ({value: i for i, value in enumerate(values)} for values in (alphas, betas))
    means, counts = np.full((len(row), len(column)), np.nan), np.zeros((len(row), len(column)), int)
    for point in points:
        cell, estimate = (
            (row[point.place["beta"]], column[point.place["alpha"]]),
            point.summary[measure],
        )
        means[cell], counts[cell] = estimate.mean, estimate.count
    return means, counts


def _narrowest(ruler: Ruler) -> float:
    """Return the narrowest cell's share of the axis."""
    return float(np.diff(ruler.edges()).min() / np.ptp(ruler.edges()))


def _paint(ax: Axes, rulers: Sequence[Ruler], means: np.ndarray, quantity: Quantity) -> QuadMesh:
    low, high = quantity.means
    if quantity.difference:
        high = max(-low, high) or 1
        low = -high
    colors = mpl.colormaps["RdBu" if quantity.difference else "viridis"]
    ax.grid(False)
    ax.spines[:].set_visible(False)
    edges = [ruler.numbers(ruler.edges()) for ruler in rulers]
    scale = Normalize(low, high) if low < high else Normalize(low - 0.5, high + 0.5)
    ax.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    return ax.pcolormesh(*edges, means, cmap=colors.with_extremes(bad=_NO_VALUE), norm=scale)


def _write(
    ax: Axes,
    mesh: QuadMesh,
    centres: Sequence[np.ndarray],
    numbers: np.ndarray,
    shown: np.ndarray,
    size: float,
    drop: float = 0,
) -> None:
    """Write the numbers that are `shown`, each `drop` points below its cell's centre."""
    lowered = offset_copy(ax.transData, ax.get_figure(root=True), y=-drop, units="points")
    means, whole = np.asarray(mesh.get_array()), bool((numbers[shown] % 1 == 0).all())
    for row, column in np.argwhere(shown):
        ax.text(
            centres[0][row, column],
            centres[1][row, column],
            _text(numbers[row, column], whole).replace("-", "−"),
            color=_ink(mesh, means[row, column]),
            fontsize=size,
            ha="center",
            va="center_baseline",
            in_layout=False,
            transform=lowered,
        )


def _text(value: float, whole: bool) -> str:
    if (whole or abs(value) >= 100) and abs(value) < 1e5:
        return f"{value:.0f}"
    return f"{value:.2f}" if abs(value) < 10 else f"{value:.3g}".replace("e+0", "e")


def _ink(mesh: QuadMesh, value: float) -> str:
    red, green, blue, _ = mesh.to_rgba(np.array([value]))[0]
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.45 else "white"
