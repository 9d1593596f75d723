"""A gallery of a small game's equilibria and optimal networks."""

import math
from dataclasses import replace

from matplotlib.figure import Figure

from ...core import Equilibria, Game
from .diagram import paint
from .network import legend_options, player_diagram
from .panels import new_figure
from .style import PAGE_INCHES

_COLUMNS = 6
_ARROW_SIZE = 3.6  # In so small a picture, the usual arrowhead vanishes.
_MOST_EQUILIBRIA, _MOST_OPTIMA = 24, 6


def plot_gallery(found: Equilibria, game: Game) -> Figure:
    """Draw the equilibria from the best to the worst, and under them the optima."""
    count, half = len(found.equilibria), _MOST_EQUILIBRIA // 2
    shown = [i for i in range(count) if i < half or i >= count - half]
    optima = found.optima[:_MOST_OPTIMA]
    rows = max(1, math.ceil(len(shown) / _COLUMNS))
    figure = new_figure(PAGE_INCHES, 1.25 * (rows + 1) + 1)
    halves = figure.add_gridspec(2, height_ratios=[rows + 0.2, 1.2])
    upper, lower = (figure.add_subfigure(halves[row]) for row in (0, 1))

    some = f": the {half} best and the {half} worst" * (count > len(shown))
    upper.suptitle(f"Equilibria ({count:,}){some}, with their welfare")
    for place, i in enumerate(shown, start=1):
        ax = upper.add_subplot(rows, _COLUMNS, place)
        diagram = player_diagram(found.equilibria[i], game, labels=False)
        paint(ax, replace(diagram, arrow_size=_ARROW_SIZE))
        welfare = found.welfares[i]
        ends = {"best": found.best_welfare, "worst": found.worst_welfare}
        rank = " and ".join(name for name, value in ends.items() if value == welfare)
        title = f"{rank}: " * bool(rank) + str(welfare).replace("-", "−")
        ax.set_title(title, size=8, weight="bold" if rank else "normal")

    some = f": the first {len(optima)}" * (len(found.optima) > len(optima))
    lower.suptitle(f"Optima ({len(found.optima):,}){some}, of welfare {found.optimal_welfare}")
    for place, profile in enumerate(optima, start=1):
        diagram = replace(player_diagram(profile, game, labels=False), directed=False)
        paint(lower.add_subplot(1, _COLUMNS, place), diagram)
    figure.legend(**legend_options(game), ncols=4, loc="outside lower center")
    return figure
