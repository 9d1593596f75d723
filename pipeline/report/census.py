"""The report of a census: maps over α and β, galleries, and the table of games."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from ...core.common.errors import one_of
from ..analysis.census import Counted, census_frame, number_cell, summary_names
from ..analysis.problems import describe_failures
from ..analysis.slices import Point, shared, varying
from ..figures.arrangement import MAP_AXES
from ..figures.gallery import plot_gallery
from ..figures.heat_maps import plot_heat_map
from ..figures.quantity import Exact
from ..store import Store
from ..study.labels import describe, exact_text, symbol
from ..study.measures import CENSUS_MEASURES
from .page import MAX_TABLE_ROWS, PAGE, parameter_values
from .plots import Choices, Plot, Section, choose_sheets, left_out, sheet_plots, spread
from .saving import OnFigure, save_plots, write_csv
from .templates import render

GAMES = "games"

_MAPPED = (
    *("share_protected", "welfare_protected_mean", "equilibria"),
    *("price_of_anarchy_protected", "price_of_anarchy", "price_of_stability"),
)
_MOST_GALLERIES = 6  # Unless every slice is asked for.

Games = Mapping[Point, Counted]


def write_census_report(
    store: Store,
    games: Games,
    folder: Path,
    choices: Choices | None = None,
    *,
    on_figure: OnFigure | None = None,
) -> list[Plot]:
    """Write `PAGE`, the figures and `GAMES` into the folder, and return the figures in order."""
    choices, points = choices or Choices(), list(games)
    sections = [x for x in (_maps(games, choices), _galleries(games, choices)) if x.plots]
    plots = [plot for section in sections for plot in section.plots]
    images = save_plots(plots, folder, _labels(games), choices.brief, on_figure)
    write_csv(folder / f"{GAMES}.csv", _numbers(games, points))
    axes = varying(points)
    render(
        "census.html",
        folder / PAGE,
        sweeps=[{"name": store.name, "records": store.manifest.sweeps, "config": store.config()}],
        causes=describe_failures(store),
        planned=max(plan.combination_count for plan in store.plans()),
        parameters=parameter_values(points),
        sections=sections,
        images=images,
        points=points,
        header=[*map(symbol, axes), *_labels(games).values()],
        rows=[
            [*map(exact_text, point.at(axes)), *map(number_cell, games[point].measures().values())]
            for point in points[:MAX_TABLE_ROWS]
        ],
    )
    return plots


def _labels(games: Games) -> dict[str, str]:
    own = {name: name for name in summary_names(games.values())}
    return {name: measure.label for name, measure in CENSUS_MEASURES.items()} | own


def _maps(games: Games, choices: Choices) -> Section:
    points, plots = list(games), []
    sheets = choose_sheets(points, MAP_AXES, choices)
    labels, usual = _labels(games), (*_MAPPED, *summary_names(games.values()))
    asked = [one_of("--measures", name, labels) for name in choices.measures]
    for name in dict.fromkeys(asked or usual * (len(points) > 1)):
        if any(point.summary[name].count for point in points):
            quantity = Exact.among(points, name, labels[name])
            draw, caption = partial(plot_heat_map, quantity=quantity), quantity.title
            plots += sheet_plots(
                f"{name}-over-alpha-beta", caption, sheets, draw, partial(_numbers, games)
            )
    text = (
        "Each cell is one game. A protected equilibrium has edges and an immunized player. "
        "The price of anarchy is the optimal welfare divided by that of the worst equilibrium. "
        "The price of stability divides by the best. Each needs a divisor above 0."
    )
    return Section("Over α and β", text, plots, left_out(points, sheets))


def _galleries(games: Games, choices: Choices) -> Section:
    points = list(games)
    shown = points if choices.every_slice else spread(points[::-1], _MOST_GALLERIES)[::-1]
    priced = [point for point in points if games[point].found.price_of_anarchy]
    worst = max(priced, key=lambda point: games[point].found.price_of_anarchy or 0, default=None)
    shown = [*filter(None, [worst]), *(point for point in shown if point is not worst)]
    plots = [
        Plot(
            f"gallery-{games[point].combination.id}",
            describe(shared([point])) + ": the highest price of anarchy" * (point is worst),
            partial(plot_gallery, games[point].found, games[point].combination.game),
            games[point].found.to_frame,
        )
        for point in shown
    ]
    text = (
        "Each network is drawn once, up to renaming the players. An arrow leaves the player who "
        "pays for the edge; other choices of payers may be stable too. In an optimum, either end "
        "may pay."
    )
    return Section("Equilibria and optima", text, plots, len(points) - len(shown))


def _numbers(games: Games, points: Sequence[Point]) -> pd.DataFrame:
    table = census_frame([games[point] for point in points])
    return table[[name for name in table if not name.endswith("_exact")]]  # 1/3 is no date.
