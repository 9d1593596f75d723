"""The report's curves, heat maps and distributions, for a notebook or a paper's own layout."""

from collections.abc import Iterable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...core.common.errors import InputError
from ..analysis.combinations import Folder, Grid, load_grid, open_stores
from ..analysis.distributions import runs_behind
from ..analysis.selection import Where
from ..analysis.slices import Sheet, sheets, varying
from ..study.measures import SHARES
from .arrangement import MAP_AXES, arrange
from .curves import plot_curves
from .distributions import plot_distribution
from .heat_maps import plot_heat_map
from .quantity import Quantity
from .style import styled


def draw_curves(
    out: Folder | Iterable[Folder],
    measure: str = "welfare_nontrivial",
    *,
    x: str | None = None,
    where: Where = (),
    compare: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a measure over a parameter with its 95% interval, and return the figure.

    Other parameters that vary become colours, and without `ax` also panels.

    Args:
        out: A results folder or an `s3://` URI, or several.
        measure: A mean such as `welfare` or `welfare_protected`, or a share such as `protected`.
        x: The parameter to plot over; by default, the numeric one with the most values.
        where: Conditions, as in `load_combinations`.
        compare: `"KEY=A,B"` draws A minus B, paired by seed.
        ax: Matplotlib axes to draw on, in their own style.

    Raises:
        InputError: The measure is unknown, `x` does not vary, or more varies than fits the figure.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = run_sweep(n=[8, 10], seeds=2, out=out, executor="local", tracking="off")
    ...     draw_curves(out, "empty").axes[0].get_xlabel()
    'Players n'
    """
    grid = load_grid(open_stores(out), where, compare)
    quantity, arrangement = _quantity(grid, measure), arrange(grid.points, x)
    if not arrangement.x:
        raise InputError("no parameter varies, so there is no curve to draw")
    sheet = _only_sheet(grid, [*arrangement.x, *arrangement.series], ax)
    with styled(own=ax is None):
        return plot_curves(sheet, quantity, arrangement, ax)


def draw_heat_map(
    out: Folder | Iterable[Folder],
    measure: str = "empty",
    *,
    where: Where = (),
    compare: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a measure over α and β with a colour bar, and return the figure.

    Without `ax`, other parameters that vary become panels.

    Args:
        out: A results folder or an `s3://` URI, or several.
        measure: A mean such as `welfare` or `welfare_protected`, or a share such as `protected`.
        where: Conditions, as in `load_combinations`.
        compare: `"KEY=A,B"` draws A minus B, paired by seed.
        ax: Matplotlib axes to draw on, in their own style.

    Raises:
        InputError: The measure is unknown, or more varies than fits the figure.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     keys = {"seeds": 2, "out": out, "executor": "local", "tracking": "off"}
    ...     _ = run_sweep(n=8, alpha=[1, 2], beta=[1, 2], **keys)
    ...     draw_heat_map(out, "empty").axes[0].get_xlabel()
    'Edge cost α'
    """
    grid = load_grid(open_stores(out), where, compare)
    if grid.sides and grid.sides.key in MAP_AXES:
        raise InputError(f"a heat map needs {grid.sides.key} as an axis: use draw_curves")
    quantity, sheet = _quantity(grid, measure), _only_sheet(grid, MAP_AXES, ax)
    with styled(own=ax is None):
        return plot_heat_map(sheet, quantity, ax)


def draw_distribution(
    out: Folder | Iterable[Folder],
    measure: str = "welfare",
    *,
    x: str | None = None,
    where: Where = (),
    ax: Axes | None = None,
) -> Figure:
    """Draw each run as a dot in the colour of its ending, and return the figure.

    Each combination is a strip, with its median, quartiles and mean. Of more than 300 runs, it has
    300 at evenly spaced ranks. Without `ax`, other parameters that vary become panels.

    Args:
        out: A results folder or an `s3://` URI, or several.
        measure: A column such as `welfare`. `welfare_protected` keeps only the protected runs.
        x: The parameter to plot over; by default, the numeric one with the most values.
        where: Conditions, as in `load_combinations`.
        ax: Matplotlib axes to draw on, in their own style.

    Raises:
        InputError: The measure is unknown or a share, `x` does not vary, or more varies than fits
            the figure.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = run_sweep(n=8, beta=[1, 2], seeds=5, out=out, executor="local", tracking="off")
    ...     [len(dots.get_offsets()) for dots in draw_distribution(out).axes[0].collections]
    [5, 5]
    """
    grid = load_grid(open_stores(out), where)
    quantity, over = _quantity(grid, measure), arrange(grid.points, x).x
    if quantity.name in SHARES:
        raise InputError(f"{quantity.name} is a share, of which one run has none: use draw_curves")
    sheet = _only_sheet(grid, over, ax)
    if not (runs := runs_behind(grid, sheet.points, quantity.name)):
        raise InputError(f"no run has a finite {quantity.name}, so there is nothing to draw")
    with styled(own=ax is None):
        return plot_distribution(sheet, quantity, over, runs, ax)


def _quantity(grid: Grid, measure: str) -> Quantity:
    quantity = Quantity.of(grid, grid.measure("measure", measure))
    if not quantity.most:
        raise InputError(f"no run has a value of {quantity.name}, so there is nothing to draw")
    return quantity


def _only_sheet(grid: Grid, inside: Sequence[str], ax: Axes | None) -> Sheet:
    if not isinstance(ax, Axes | None):
        raise InputError(f"ax must be one pair of Matplotlib axes, not a {type(ax).__name__}")
    first, *more = sheets(grid.points, inside)
    if more or (ax is not None and len(first.panels) > 1):
        others = ", ".join(axis for axis in varying(grid.points) if axis not in inside)
        raise InputError(f"too much varies for one plot: choose among {others} with where=")
    return first
