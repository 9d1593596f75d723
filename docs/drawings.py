"""Draws the small examples of the manual: `python docs/drawings.py`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from netsiege import Game, Profile
from netsiege.pipeline.figures.diagram import paint
from netsiege.pipeline.figures.network import legend_options, player_diagram
from netsiege.pipeline.figures.style import save_figure, styled

# Each has its players in a row.
EXAMPLES = {
    "ties": Profile(7, [(1, 2), (2, 3), (4, 5), (5, 6)], immunized=[2, 3]),
    "blocks": Profile(7, [(x, x + 1) for x in range(5)], immunized=[0, 3, 5]),
}


@styled()
def draw_row(profile: Profile) -> Figure:
    game, figure = Game(1, 1), Figure(figsize=(4.6, 1.1))
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 4))  # Labels are sized for axes as tall as they are wide.
    diagram = player_diagram(profile, game)
    paint(ax, diagram, np.linspace(-1, 1, profile.n).astype(complex))
    ax.set(position=(0, 0.25, 1, 0.75), ylim=(-0.15, 0.15))
    figure.legend(**legend_options(game), ncols=2, loc="lower center")
    return figure


if __name__ == "__main__":
    for name, profile in EXAMPLES.items():
        save_figure(draw_row(profile), Path(__file__).parent / "figures" / name, ["png"], dpi=130)
