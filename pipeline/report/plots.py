"""Which figures a report has, and in what order, given the axes that vary."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import pandas as pd
from matplotlib.figure import Figure

from ..analysis import slices
from ..analysis.aggregate import Curves, round_curves
from ..analysis.combinations import Grid
from ..analysis.distributions import runs_behind, runs_table
from ..analysis.slices import Point, Sheet
from ..figures.arrangement import MAP_AXES, Arrangement, arrange, spans_costs
from ..figures.curves import plot_curves, plot_rounds, rounds_table
from ..figures.distributions import plot_distribution
from ..figures.heat_maps import plot_heat_map
from ..figures.outcomes import plot_outcomes
from ..figures.points import plot_cloud, plot_points
from ..figures.quantity import Quantity
from ..figures.style import COLORS
from ..study.labels import describe, symbol
from ..study.measures import PROTECTED, SCOPES, SHARES, UNPROTECTED, column_of, mean_of
from ..study.subsidies import NOBODY
from .tables import extra_measures, main_means

T = TypeVar("T")

MAX_SECTION_PANELS = 24  # For each measure, unless every slice is asked for.

_START_MEASURES = ("welfare", "candidate_blocks", "largest_vulnerable_region")
_COVERAGE = (
    "Shares count all finished runs. Each mean names the runs that it covers, since runs with "
    "different endings should not be averaged together."
)


@dataclass(frozen=True)
class Plot:
    name: str  # of its files
    caption: str
    draw: Callable[[], Figure]
    data: Callable[[], pd.DataFrame]


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    plots: list[Plot]
    left_out: int = 0  # combinations in slices that are not drawn
    table: Sequence[Sequence[str]] = ()  # above the figures, with its header first


@dataclass(frozen=True)
class Choices:
    """What the user asks for. What is left open follows from the results."""

    x: str | None = None
    measures: Sequence[str] = ()
    every_slice: bool = False
    brief: bool = False  # Few figures, and only as small PNG files: a sweep waits for them.


def choose_sections(grid: Grid, choices: Choices) -> list[Section]:
    """Return the sections that show something. Each combination is a mark of its own in each."""
    # So many names would not fit under an axis, and the ranking of subsidies shows them.
    crowded = len(slices.distinct(grid.points, ["subsidized"])) > slices.MAX_PANELS
    rest = [point for point in grid.points if point.place["subsidized"] == NOBODY]
    if crowded and rest and not choices.x:
        grid = replace(grid, points=rest)
    quantities = [Quantity.of(grid, name) for name in chosen_measures(grid, choices)]
    chosen = any(len(x.products) > 1 for store in grid.stores.values() for x in store.plans())
    if chosen and not choices.x and (axes := slices.scattered(grid.points)):
        return [_scatter(grid, quantities, axes)]
    arrangement = arrange(grid.points, choices.x)
    sections = []
    if spans_costs(grid.points):
        sections.append(_heat_maps(grid, quantities, choices))
    if arrangement.x and not (sections and choices.brief):
        sections.insert(
            0 if choices.x else len(sections), _curves(grid, quantities, arrangement, choices)
        )
    if not grid.sides:
        sections.append(_distributions(grid, quantities, arrangement, choices))
        sections.append(_outcomes(grid, arrangement, choices))
        if len(grid.points) <= len(COLORS) and not grid.selection.of_runs:
            sections.append(_by_round(grid))
    return [section for section in sections if section.plots or section.table]


def chosen_measures(grid: Grid, choices: Choices) -> list[str]:
    """Return what to plot: by default the endings, and means over the protected equilibria."""

    def occurs(share: str) -> bool:
        return any(abs(point.summary[share].mean) > 0 for point in grid.points)

    def defined(measure: str) -> bool:
        return any(math.isfinite(point.summary[measure].mean) for point in grid.points)

    if choices.measures:
        wanted = [grid.measure("--measures", name) for name in choices.measures]
    elif all(point.place["max_rounds"] == 0 for point in grid.points):
        wanted = [mean_of(name) for name in (*_START_MEASURES, *extra_measures(grid))]
    else:
        names = ["welfare", *extra_measures(grid)] if choices.brief else main_means(grid)
        # Where no run is protected, the next wider kind of run stands in.
        choices_of = ([mean_of(name, scope) for scope in (*SCOPES, None)] for name in names)
        welfare, *means = (next(filter(defined, each), each[-1]) for each in choices_of)
        endings = [PROTECTED, welfare, *filter(occurs, [UNPROTECTED]), "empty"]
        wanted = [*endings, *means, *filter(occurs, ["cycle"])]
    return list(dict.fromkeys(filter(defined, wanted)))


def _scatter(grid: Grid, quantities: Sequence[Quantity], axes: Sequence[str]) -> Section:
    series, plots = [axis for axis in slices.varying(grid.points) if axis not in axes], []
    for quantity in quantities:
        data = partial(grid.table, measures=[quantity.name])
        draw = partial(plot_points, grid.points, quantity, axes, series)
        plots.append(
            Plot(f"{quantity.name}-over-points", _caption(quantity, "each axis"), draw, data)
        )
        if len(axes) == 2 and not series:
            draw = partial(plot_cloud, grid.points, quantity, axes)
            caption = _caption(quantity, " and ".join(map(symbol, axes)))
            plots.append(Plot(f"{quantity.name}-over-plane", caption, draw, data))
    text = f"Each dot is one combination, and the other axes vary among the dots. {_COVERAGE}"
    return Section("Chosen points", text, plots)


def _heat_maps(grid: Grid, quantities: Sequence[Quantity], choices: Choices) -> Section:
    sheets, plots = choose_sheets(grid.points, MAP_AXES, choices), []
    for quantity in quantities:
        draw = partial(plot_heat_map, quantity=quantity)
        name, caption = f"{quantity.name}-over-alpha-beta", _caption(quantity, "α and β")
        plots += sheet_plots(name, caption, sheets, draw, _numbers(grid, [quantity.name]))
    text = f"Each cell is one combination. {_COVERAGE}"
    return Section("Over α and β", text, plots, left_out(grid.points, sheets))


def _curves(
    grid: Grid, quantities: Sequence[Quantity], arrangement: Arrangement, choices: Choices
) -> Section:
    x, plots = arrangement.x[0], []
    sheets = choose_sheets(grid.points, [*arrangement.x, *arrangement.series], choices)
    for quantity in quantities:
        draw = partial(plot_curves, quantity=quantity, arrangement=arrangement)
        name, caption = f"{quantity.name}-over-{x}", _caption(quantity, symbol(x))
        plots += sheet_plots(name, caption, sheets, draw, _numbers(grid, [quantity.name]))
    text = f"Each mark is one combination, with a 95% confidence interval. {_COVERAGE}"
    return Section(f"Over {symbol(x)}", text, plots, left_out(grid.points, sheets))


def _distributions(
    grid: Grid, quantities: Sequence[Quantity], arrangement: Arrangement, choices: Choices
) -> Section:
    """Show the runs wherever a mean of the figures or the table lies far from most of them."""

    def draw(name: str, sheet: Sheet) -> Figure:
        runs = runs_behind(grid, sheet.points, name)
        return plot_distribution(sheet, Quantity.of(grid, name), arrangement.x, runs)

    means = [each.name for each in quantities if each.name not in SHARES]
    names = means if choices.measures else [mean_of(column_of(name)) for name in means]
    if not choices.measures and "welfare" in names:  # Its ratio would repeat the picture.
        names = [name for name in names if name != "welfare_ratio"]
    sheets, plots, missed = slices.sheets(grid.points, arrangement.x), [], set()
    for name in names:
        alike = {name, *(x for x in means if mean_of(column_of(x)) == name)}
        far = {p for p in grid.points if any(p.summary.spread(x).far for x in alike)}
        shown = _some([sheet for sheet in sheets if far.intersection(sheet.points)], choices)
        missed |= far.difference(*(sheet.points for sheet in shown))
        plots += sheet_plots(
            f"{name}-over-runs",
            f"{Quantity.of(grid, name).title} of each run",
            shown,
            partial(draw, name),
            partial(runs_table, grid, measure=name),
        )
    text = (
        "In some of these combinations the mean lies far from most runs, so the runs are shown. "
        "Each dot is one run, and each strip one combination."
    )
    return Section("The runs behind the means", text, plots, len(missed))


def _outcomes(grid: Grid, arrangement: Arrangement, choices: Choices) -> Section:
    sheets = choose_sheets(grid.points, arrangement.bars, choices)
    draw = partial(plot_outcomes, rows=arrangement.bars)
    plots = sheet_plots("outcomes", "Outcomes", sheets, draw, _numbers(grid, list(SHARES)))
    text = "Each bar is one combination, divided by how its runs ended."
    return Section("Outcomes", text, plots, left_out(grid.points, sheets))


def _by_round(grid: Grid) -> Section:
    curves: dict[Point, Curves] = {}
    for (name,), members in slices.group(grid.points, ["sweep"]).items():
        by_id = {point.summary.combination.id: point for point in members}
        found = round_curves(grid.stores[name], by_id)
        curves |= {point: found[key] for key, point in by_id.items() if key in found}
    text = (
        "Means over all runs, those that collapse included, with 95% confidence bands. Round 0 is "
        "the start network, and a run that has ended counts with its last state."
    )
    if not any(len(curve.rounds) > 1 for curve in curves.values()):
        return Section("", text, [])
    caption = f"The state after each round ({describe(slices.shared(list(curves)))})"
    plot = Plot(
        "by-round", caption, partial(plot_rounds, curves), partial(rounds_table, grid, curves)
    )
    return Section("Round by round", text, [plot])


def _caption(quantity: Quantity, over: str) -> str:
    return f"{quantity.title} over {over}" + (quantity.scope and f", {quantity.scope}")


def _numbers(grid: Grid, measures: Sequence[str]) -> Callable[[Sequence[Point]], pd.DataFrame]:
    return partial(grid.table, measures=measures)


def choose_sheets(points: Sequence[Point], inside: Sequence[str], choices: Choices) -> list[Sheet]:
    return _some(slices.sheets(points, inside), choices)


def _some(sheets: list[Sheet], choices: Choices) -> list[Sheet]:
    most = MAX_SECTION_PANELS // max((len(sheet.panels) for sheet in sheets), default=1)
    return sheets if choices.every_slice else spread(sheets, most)


def spread(items: list[T], most: int) -> list[T]:
    """Return the items, or of too many, some spread evenly from the first to the last."""
    if len(items) <= most:
        return items
    return [items[index * (len(items) - 1) // (most - 1)] for index in range(most)]


def sheet_plots(
    name: str,
    caption: str,
    sheets: Sequence[Sheet],
    draw: Callable[[Sheet], Figure],
    numbers: Callable[[Sequence[Point]], pd.DataFrame],
) -> list[Plot]:
    plots = []
    for number, sheet in enumerate(sheets, start=1):
        stem = f"{name}-{number}" if len(sheets) > 1 else name
        held, data = describe(sheet.held), partial(numbers, sheet.points)
        plots.append(
            Plot(stem, f"{caption} ({held})" if held else caption, partial(draw, sheet), data)
        )
    return plots


def left_out(points: Sequence[Point], sheets: Sequence[Sheet]) -> int:
    return len(points) - sum(len(sheet.points) for sheet in sheets)
