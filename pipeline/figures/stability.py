"""The costs at which a profile is stable, as a polygon in the plane of α and β."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...core import Game, StableCosts
from ..study.labels import axis_label
from .panels import add_key, new_figure
from .style import COLORS, COLUMN_INCHES, styled

_SHADE = "#C4DCEE"
_ROOM = 1.25  # The view reaches this far beyond the last corner.


@styled()
def plot_stable_costs(found: StableCosts, game: Game) -> Figure:
    """Shade the set, draw each side in its own colour, and mark the game's own costs."""
    figure = new_figure(COLUMN_INCHES, 0.85 * COLUMN_INCHES)
    ax = figure.add_subplot(xlabel=axis_label("alpha"), ylabel=axis_label("beta"))
    own = float(game.alpha), float(game.beta)
    points = [(game.alpha, game.beta), *found.corners]
    if found.is_empty:  # Then the view is to show the lines that conflict.
        points += [(s.bound / (s.alpha or 1), s.bound / (s.beta or 1)) for s in found.sides]
    width, height = (_ROOM * float(max(point[axis] for point in points)) for axis in (0, 1))
    ax.set(xlim=(0, width), ylim=(0, height))
    if found:
        corners = [(float(x), float(y)) for x, y in found.polygon(width, height)]
        ax.fill(*zip(*corners, strict=True), color=_SHADE, linewidth=0)
        if len(corners) < 3:  # A segment or a point has no area to shade.
            ends = zip(*corners, strict=True)
            ax.plot(*ends, "o-", color=_SHADE, linewidth=9, markersize=12, zorder=1)
    entries = {}
    for number, side in enumerate(side for side in found.sides if side.alpha or side.beta):
        color, bound = COLORS[number % len(COLORS)], float(side.bound)
        if side.beta:
            ax.axline((0, bound / side.beta), slope=float(-side.alpha / side.beta), color=color)
        else:
            ax.axvline(bound / side.alpha, color=color, clip_on=False)
        entries[str(side)] = Line2D([], [], color=color)
    [entries["this game"]] = ax.plot(*own, "o", color="black", clip_on=False, zorder=4)
    note = "Stable where it is shaded" if found else "No costs are stable"
    add_key(figure, entries, note + ", or in less: unproven" * (not found.proven))
    return figure
