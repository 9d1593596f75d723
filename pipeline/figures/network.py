"""Pictures of a network: player by player, or by regions if it is large."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ...core import Game, Profile, evaluate
from ...core.model.arguments import check_arguments
from .diagram import Diagram, inches_for, legend_handles, paint
from .layout import Points, layout, node_radii
from .regions import HOW_TO_READ, MOST_NODES, region_diagram, region_kind
from .style import NotebookFigure, styled

_MOST_LABELLED = 100
_LONGEST_NAME = 18
_MOST_PANELS = 12
_MOST_PANEL_COLUMNS = 4
_WIDEST = 14  # Inches of a row of panels.


@styled()
def draw(
    profile: Profile,
    game: Game | None = None,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    labels: bool = True,
) -> Figure:
    """Draw a network, on `ax` or on a new figure, and return the figure.

    Squares are immunized, circles vulnerable, and diamonds targeted. An arrow leaves the player who
    pays for the edge. Above 200 players, each node is a region, or several alike.

    Args:
        profile: The network.
        game: It decides who is targeted, that is, may be destroyed. By default, maximum carnage.
        ax: Matplotlib axes to draw on.
        title: Written above the network.
        labels: Whether up to 100 players show their names, or else their numbers.

    Raises:
        InputError: `profile` is no `Profile`, or `game` no `Game`.

    >>> draw(Profile(3, edges=[(0, 1)], immunized=[1]), title="A pair").axes[0].get_title()
    'A pair'
    """
    game = Game(1, 1) if game is None else game  # Costs choose no target.
    check_arguments(game, profile)
    diagram, note = _diagram(profile, game, labels)
    points = layout(diagram.edges, node_radii(diagram.weights))
    if ax is None:
        width, height = inches_for(diagram, points, 5.5 if profile.n <= 50 else 7.5)
        ax = NotebookFigure(figsize=(max(width, 4.5), height + 0.7)).add_subplot()
    paint(ax, diagram, points)
    if title:
        ax.set_title(title)
    ax.legend(
        **legend_options(game, profile.n, note),
        ncols=2,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=0,
    )
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


@styled()
def draw_rounds(
    states: Iterable[Profile], game: Game, *, title: str | None = None, labels: bool = True
) -> Figure:
    """Draw a run's start and its state after each round, each player always in one place.

    Of a long run, it shows the first and the last rounds. A network that is drawn by regions has
    a layout for each state, since its regions change.
    """
    titled = ((f"After round {i}" if i else "Start", state) for i, state in enumerate(states))
    panels = dict([*islice(titled, _MOST_PANELS // 2), *deque(titled, _MOST_PANELS // 2)])
    n = next(iter(panels.values())).n
    diagrams = [_diagram(profile, game, labels) for profile in panels.values()]
    points, (width, height) = None, (3.4, 3.4)
    if n <= MOST_NODES:
        points = run_layout(list(panels.values()))
        width, height = inches_for(diagrams[0][0], points, 4.6 if n > 60 else 3.4)
    rows = math.ceil(len(panels) / max(1, min(_MOST_PANEL_COLUMNS, int(_WIDEST / width))))
    columns = math.ceil(len(panels) / rows)
    figure = NotebookFigure(
        figsize=(
            max((width + 0.3) * columns, 6.5),
            (height + 0.45) * rows + 0.35 + 0.3 * bool(title),
        ),
        layout=ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.08),
    )
    for index, (heading, (diagram, note)) in enumerate(zip(panels, diagrams, strict=True), start=1):
        ax = figure.add_subplot(rows, columns, index)
        paint(ax, diagram, points)
        ax.set_title(heading + note)
    if title:
        figure.suptitle(title, wrap=True)
    figure.legend(**legend_options(game, n), ncols=4, loc="outside lower center")
    return figure


def run_layout(states: Sequence[Profile]) -> Points:
    """Return one place for each player of a run: that which suits its end, unless it collapses."""
    last = states[-1]
    connected = 2 * len(np.unique(last.edge_array)) > last.n
    edges = np.concatenate([state.edge_array for state in ([last] if connected else states)])
    return layout(edges, node_radii(np.ones(last.n, dtype=int)))


def player_diagram(profile: Profile, game: Game, labels: bool = True) -> Diagram:
    """Return the diagram with one node a player."""
    kinds = [""] * profile.n
    for region in evaluate(game, profile).regions:
        for player in region.players:
            kinds[player] = region_kind(region)
    labelled = range(profile.n if labels and profile.n <= _MOST_LABELLED else 0)
    return Diagram(
        kinds,
        np.ones(profile.n, dtype=int),
        profile.edge_array,
        labels=[str(player) for player in labelled if not profile.names],
        captions=[_caption(profile, player) for player in labelled if profile.names],
    )


def _diagram(profile: Profile, game: Game, labels: bool) -> tuple[Diagram, str]:
    """Return the diagram that suits the network's size, and a note on what it leaves out."""
    if profile.n <= MOST_NODES:
        return player_diagram(profile, game, labels), ""
    return region_diagram(profile, evaluate(game, profile).regions, game.links == "one_way")


def _caption(profile: Profile, player: int) -> str:
    """Return the player's name, shortened, or her number if the font cannot write the name."""
    name = profile.name(player)
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if not name.isprintable() or not all(font.get_char_index(ord(letter)) for letter in name):
        return f"#{player}"
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def legend_options(game: Game, n: int, note: str = "") -> dict[str, Any]:
    attack = game.adversary.replace("_", " ") + f", {game.attacks} attacks" * (game.attacks != 1)
    arrow = "one way, " * (game.links == "one_way") + "from the one who pays"
    names = {
        "immunized": "immunized",
        "vulnerable": "vulnerable",
        "targeted": f"targeted ({attack})",
    }
    return {
        "handles": legend_handles(names, arrow=arrow),
        "title": HOW_TO_READ + note if n > MOST_NODES else None,
        "fontsize": 8,
        "title_fontsize": 8,
        "columnspacing": 1.2,
        "handletextpad": 0.4,
    }
