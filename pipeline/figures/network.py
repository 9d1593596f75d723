"""Pictures of a network: player by player, or by regions if it is large."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from matplotlib import colormaps, font_manager
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_hex
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import NDArray

from ...core import Game, InputError, Profile, evaluate
from ...core.model.arguments import check_arguments
from ...core.model.roster import roster_of
from .diagram import Diagram, inches_for, legend_handles, paint
from .layout import Points, layout, node_radii
from .places import chosen_places, for_each_player, placed
from .regions import HOW_TO_READ, MOST_NODES, region_diagram, region_kind
from .style import NotebookFigure, styled

MOST_PLACED = 5000  # Players who are drawn one by one, if their places are given.

_SPARSE_HOST = 3  # Links a player. A denser host would pull the layout into a ball.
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
    pos: Any = None,
    values: Any = None,
    values_label: str = "",
) -> Figure:
    """Draw a network, on `ax` or on a new figure, and return the figure.

    Squares are immunized, circles vulnerable, and diamonds targeted. An arrow leaves the player who
    pays for the edge. A heavier player is larger, and the host's unused links are faint. Above 200
    players without places, each node is a region, or several alike.

    Args:
        profile: The network.
        game: It decides who is targeted, that is, may be destroyed. By default, maximum carnage.
        ax: Matplotlib axes to draw on.
        title: Written above the network.
        labels: Whether up to 100 players show their names, or else their numbers.
        pos: An `(x, y)` for each of up to 5,000 players: a list, or a dict by name or number, such
            as a NetworkX layout. By default `profile.positions`. False lays the network out.
        values: A number for each player, as a list or a dict, which gives her colour. A player
            without one is grey. A node of several players shows their greatest value.
        values_label: Written beside the scale of those colours.

    Raises:
        InputError: `profile` is no `Profile`, `game` no `Game`, or `pos` or `values` does not fit
            the players.

    >>> draw(Profile(3, edges=[(0, 1)], immunized=[1]), title="A pair").axes[0].get_title()
    'A pair'
    """
    game = Game(1, 1) if game is None else game  # Costs choose no target.
    check_arguments(game, profile)
    diagram, points, note = picture(profile, game, labels, pos)
    if values is not None:
        diagram, colors = _colored(diagram, for_each_player(profile, "values", values, ()))
    if ax is None:
        width, height = inches_for(diagram, points, 5.5 if profile.n <= 50 else 7.5)
        width += 0.9 * (values is not None)
        ax = NotebookFigure(figsize=(max(width, 4.5), height + 0.8)).add_subplot()
    paint(ax, diagram, points)
    if values is not None:
        label = values_label + " (the greatest in a node)" * bool(diagram.members)
        ax.figure.colorbar(colors, ax.inset_axes((1.02, 0.2, 0.025, 0.6)), label=label.strip())
    if title:
        ax.set_title(title)
    ax.legend(
        **legend_options(game, note, filled=values is None),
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
    states = list(panels.values())
    places = states[0].positions if n <= MOST_PLACED else None
    diagrams = [_diagram(profile, game, labels, places is not None) for profile in states]
    points, (width, height) = None, (3.4, 3.4)
    if places is not None:
        first, points = placed(diagrams[0][0], places)
        diagrams = [(replace(x, unit=first.unit, shrink=first.shrink), "") for x, _ in diagrams]
    elif n <= MOST_NODES:
        points = run_layout(states, diagrams[-1][0])
    if points is not None:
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
        ax.set_title(heading + note.removeprefix(HOW_TO_READ))
    if title:
        figure.suptitle(title, wrap=True)
    figure.legend(
        **legend_options(game, HOW_TO_READ * (points is None)), ncols=4, loc="outside lower center"
    )
    return figure


def run_layout(states: Sequence[Profile], last: Diagram | None = None) -> Points:
    """Lay out a run's final network. If most players end alone, use the edges of all states."""
    end = states[-1]
    connected = 2 * len(np.unique(end.edge_array)) > end.n
    edges = np.concatenate([state.edge_array for state in ([end] if connected else states)])
    if last is None:
        return layout(edges, node_radii(np.ones(end.n, dtype=int)))
    return _laid_out(replace(last, edges=edges))


def picture(
    profile: Profile, game: Game, labels: bool = True, pos: Any = None
) -> tuple[Diagram, Points, str]:
    """Return a network's diagram, its points, and a note on how to read it."""
    places = chosen_places(profile, pos)
    if places is not None and profile.n > MOST_PLACED:
        if pos is not None:
            raise InputError(f"pos places up to {MOST_PLACED:,} players, not {profile.n:,}")
        places = None
    diagram, note = _diagram(profile, game, labels, places is not None)
    return (
        (diagram, _laid_out(diagram), note) if places is None else (*placed(diagram, places), note)
    )


def _laid_out(diagram: Diagram) -> Points:
    sparse = len(diagram.faint) <= _SPARSE_HOST * len(diagram.kinds)
    return layout(np.concatenate([diagram.edges, diagram.faint][: 1 + sparse]), diagram.radii)


def _colored(diagram: Diagram, values: NDArray[np.float64]) -> tuple[Diagram, ScalarMappable]:
    """Colour the nodes from 0 up, or to both sides of 0 if a value is negative."""
    if diagram.members:
        values = np.array([np.fmax.reduce(values[members]) for members in diagram.members])
    most, signed = np.fmax.reduce(np.abs(values), initial=0) or 1, bool((values < 0).any())
    colors = colormaps["PuOr" if signed else "viridis_r"].with_extremes(bad="#B8B8B8")
    scale = ScalarMappable(Normalize(-most if signed else 0, most), colors)
    return replace(diagram, fills=[to_hex(tuple(x)) for x in scale.to_rgba(values)]), scale


def player_diagram(profile: Profile, game: Game, labels: bool = True) -> Diagram:
    """Return the diagram with one node a player."""
    kinds = [""] * profile.n
    for region in evaluate(game, profile).regions:
        for player in region.players:
            kinds[player] = region_kind(region)
    roster = roster_of(game.players, profile)
    unused = set(roster.players.host or ()) - {(min(edge), max(edge)) for edge in profile.edges}
    labelled = range(profile.n if labels and profile.n <= _MOST_LABELLED else 0)
    return Diagram(
        kinds,
        roster.weights,
        profile.edge_array,
        faint=np.array(sorted(unused), int).reshape(-1, 2),
        labels=[str(player) for player in labelled if not profile.names],
        captions=[_caption(profile, player) for player in labelled if profile.names],
    )


def _diagram(profile: Profile, game: Game, labels: bool, has_places: bool) -> tuple[Diagram, str]:
    """Return the diagram that suits the network's size, and a note on how to read it."""
    if profile.n <= MOST_NODES or has_places:
        return player_diagram(profile, game, labels), ""
    regions, weights = evaluate(game, profile).regions, roster_of(game.players, profile).weights
    diagram, left_out = region_diagram(profile, regions, game.one_way, weights)
    return diagram, HOW_TO_READ + left_out


def _caption(profile: Profile, player: int) -> str:
    """Return the player's name, shortened, or her number if the font cannot write the name."""
    name = profile.name(player)
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    if not name.isprintable() or not all(font.get_char_index(ord(letter)) for letter in name):
        return f"#{player}"
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def legend_words(game: Game, note: str = "") -> tuple[dict[str, str], str]:
    """Return the words for each mark, and a title. `note` is that of a diagram of regions."""
    attack = game.adversary.replace("_", " ") + f", {game.attacks} attacks" * (game.attacks > 1)
    words = {
        "immunized": "immunized",
        "vulnerable": "vulnerable",
        "targeted": f"targeted ({attack})",
        "bought": "one way, " * game.one_way + "from the one who pays",
    }
    if "host" in game.features and not note:
        words["unused"] = "possible, but not bought"
    sizes = "A larger node has more weight" * ("weights" in game.features)
    return words, "\n".join(filter(None, [note, sizes]))


def legend_options(game: Game, note: str = "", filled: bool = True) -> dict[str, Any]:
    words, title = legend_words(game, note)
    return {
        "handles": legend_handles(words, filled),
        "title": title or None,
        "fontsize": 8,
        "title_fontsize": 8,
        "columnspacing": 1.2,
        "handletextpad": 0.4,
    }
