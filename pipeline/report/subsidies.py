"""The section of a report that says whom to protect."""

import math
from functools import partial

from matplotlib.figure import Figure

from ..analysis.combinations import Grid
from ..analysis.slices import varying
from ..analysis.statistics import Estimate
from ..analysis.subsidies import Ranking, rankings
from ..figures.network import draw
from ..figures.style import COLORS, NotebookFigure
from ..study.combination import Setup
from ..study.labels import describe, short_text
from ..study.subsidies import chosen
from .plots import Choices, Plot, Section, spread

_MOST_RANKINGS = 6
_IN_TABLE = 10  # Choices of each ranking.
_IN_FIGURE = 25
_TITLE = "Whom to protect"
_NET_GAIN = "Net gain in welfare"
_TEXT = (
    "Each choice is compared with subsidizing nobody, seed by seed, over all finished runs. The "
    "gain is in welfare, and the net gain is that less the subsidy that was taken up. The 95% "
    "intervals are not adjusted for the number of choices. Each figure's CSV has every choice."
)
_NO_BASELINE = (
    "The choices are not ranked, since there is no run with subsidized=nobody to compare them "
    "with. Run the sweep again with nobody among the values of subsidized, and the same seeds."
)


def subsidy_sections(grid: Grid, choices: Choices) -> list[Section]:
    if not (every := list(rankings(grid))):
        has_choices = not grid.sides and "subsidized" in varying(grid.points)
        return [Section(_TITLE, _NO_BASELINE, [])] if has_choices else []
    shown = every if choices.every_slice else spread(every, _MOST_RANKINGS)
    table = [["Subsidized", "Rank", "Net gain", "Gain", "Subsidy", "Seeds"]]
    plots = []
    for number, ranking in enumerate(shown, 1):
        held, tail = describe(ranking.held), f"-{number}" * (len(shown) > 1)
        if len(shown) > 1:
            table.append([held, *[""] * 5])
        table += [
            [short_text(x.name), str(rank), *map(_text, x[1:]), f"{x.net.count:,}"]
            for rank, x in enumerate(ranking.choices[:_IN_TABLE], 1)
        ]
        drawn = {"subsidized": partial(_plot_ranking, ranking)}
        if gains := _gain_of_each(grid, ranking):
            drawn["network"] = partial(_plot_on_network, *gains)
        for over, figure in drawn.items():
            caption = f"{_NET_GAIN} {'by choice' if over == 'subsidized' else 'on the network'}"
            plots.append(
                Plot(f"net_gain-over-{over}{tail}", f"{caption} ({held})", figure, ranking.table)
            )
    left_out = sum(len(ranking.choices) + 1 for ranking in every if ranking not in shown)
    return [Section(_TITLE, _TEXT, plots, left_out, table)]


def _text(value: Estimate) -> str:
    margin = value.high - value.mean
    return f"{value.mean:,.2f}" + (f" ± {margin:,.2f}" if math.isfinite(margin) else "")


def _plot_ranking(ranking: Ranking) -> Figure:
    best = ranking.choices[:_IN_FIGURE]
    figure = NotebookFigure(figsize=(6.5, 1.2 + 0.2 * len(best)))
    ax, rows = figure.add_subplot(), range(len(best))
    margins = [choice.net.high - choice.net.mean for choice in best]
    ax.axvline(0, color="0.5", linewidth=0.8)
    ax.plot([x.gain.mean for x in best], rows, "o", mfc="none", color=COLORS[1], label="gain")
    ax.errorbar([x.net.mean for x in best], rows, xerr=margins, fmt="o", label="net of subsidy")
    ax.set_yticks(rows, [short_text(choice.name) for choice in best], parse_math=False)
    ax.set_ylim(len(best) - 0.5, -0.5)
    some = f" (the best {len(best)} of {len(ranking.choices):,})" * (best != ranking.choices)
    ax.set_xlabel(f"Welfare gained over subsidizing nobody{some}")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def _gain_of_each(grid: Grid, ranking: Ranking) -> tuple[Setup, list[float]] | None:
    """Return the start and each player's net gain, if all seeds have the same players and links."""
    combination, store = (
        ranking.nobody.summary.combination,
        grid.stores[ranking.nobody.place["sweep"]],
    )
    if combination.is_given_n or combination.is_drawn:
        return None
    setup = store.set_up(combination, 0)
    gains = [math.nan] * setup.start.n
    for choice in ranking.choices:
        if len(players := chosen(choice.name, setup.start)) == 1:
            gains[players[0]] = choice.net.mean
    return (setup, gains) if any(map(math.isfinite, gains)) else None


def _plot_on_network(setup: Setup, gains: list[float]) -> Figure:
    return draw(setup.start, setup.game, values=gains, values_label=f"{_NET_GAIN}, if subsidized")
