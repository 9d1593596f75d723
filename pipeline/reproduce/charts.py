"""The paper's three charts, and those that go past it. Bands are 95% confidence intervals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, PercentFormatter, ScalarFormatter

from ...core.model import adversaries
from ...core.solvers import paper
from ..analysis.statistics import intervals
from ..figures.style import plot_band, styled
from ..figures.ticks import Ruler, axis_title
from ..study.labels import axis_label, measure_label
from ..study.measures import EMPTY, PROTECTED, UNPROTECTED
from .experiments import at_rest, ends, protected

RULES = {"best_response": "best response", "swapstable": "swapstable"}
ADVERSARIES = {name: adversaries.ADVERSARIES[name].title for name in paper.ADVERSARIES}

_ROUNDS = "Rounds to convergence"
_SURVIVAL = "Runs that end with a network"


@styled()
def convergence(runs: pd.DataFrame) -> Figure:
    """Rounds over n for both rules. Beside them, why small networks finish early: they collapse."""
    figure = Figure(figsize=(7.2, 3))
    left, right = figure.subplots(1, 2)
    for series, name, part in _split(runs, "rule", RULES):
        _curve(left, at_rest(part), "n", "rounds", series, name)
        _curve(right, part.assign(survives=part.edges > 0), "n", "survives", series, name)
    left.set(xlabel=axis_label("n"), ylabel=_ROUNDS, ylim=(0, None))
    _as_share(right, axis_label("n"), _SURVIVAL)
    left.legend(loc="lower right")
    return figure


@styled()
def welfare(runs: pd.DataFrame) -> Figure:
    """Welfare of the protected equilibria of best-response dynamics, beside n(n−α)."""
    figure = Figure(figsize=(7.2, 3))
    left, right = figure.subplots(1, 2)
    equilibria = protected(runs[runs.rule == "best_response"])
    sizes = np.linspace(runs.n.min(), runs.n.max())
    optimum = {"color": "black", "linestyle": "--", "linewidth": 1, "label": "n(n−α)"}
    left.plot(sizes, sizes * (sizes - runs.alpha.iloc[0]), **optimum)
    right.plot(sizes, np.ones_like(sizes), **optimum)
    for ax, measure in ((left, "welfare"), (right, "welfare_ratio")):
        _curve(ax, equilibria, "n", measure, 0, "protected equilibria")
        ax.set(xlabel=axis_label("n"), ylabel=measure_label(measure))
    left.legend(loc="upper left")
    return figure


@styled()
def candidate_blocks(runs: pd.DataFrame) -> Figure:
    """Candidate Blocks over the immunized share, under both adversaries."""
    figure = Figure(figsize=(4.6, 3.2))
    ax = figure.subplots()
    for series, name, part in _split(runs, "adversary", ADVERSARIES):
        _curve(ax, part, "immunized_share", "candidate_blocks", series, name)
    ax.set(xlabel="Immunized players", ylabel=measure_label("candidate_blocks"), ylim=(0, None))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(title=f"n = {runs.n.iloc[0]}, m = {runs.m.iloc[0]:.0f}", alignment="left")
    return figure


@styled()
def large_networks(runs: pd.DataFrame) -> Figure:
    """The best-response curves under both adversaries, over every n that was run."""
    figure = Figure(figsize=(9, 3))
    rounds, survival, ratio = axes = figure.subplots(1, 3, sharex=True)
    best = runs[runs.rule == "best_response"]
    for series, name, part in _split(best, "adversary", ADVERSARIES):
        _curve(rounds, at_rest(part), "n", "rounds", series, name)
        _curve(survival, part.assign(survives=ends(part, PROTECTED)), "n", "survives", series, name)
        _curve(ratio, protected(part), "n", "welfare_ratio", series, name)
    rounds.set(ylabel=_ROUNDS, ylim=(0, None), xscale="log")
    rounds.yaxis.set_major_locator(MaxNLocator(integer=True))
    _as_share(survival, axis_label("n"), "Runs that end protected")
    ratio.set(ylabel=f"{measure_label('welfare_ratio')}\nof protected equilibria")
    for ax in axes:
        ax.set_xlabel(axis_label("n"))
        ax.set_xticks([n for n in (10, 30, 100, 300, 1000) if best.n.min() <= n <= best.n.max()])
        ax.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    rounds.legend(loc="lower right")
    return figure


@styled()
def phase_diagram(runs: pd.DataFrame) -> Figure:
    """The three endings and welfare over α and β: a row for each adversary, in percent."""
    ratio = protected(runs).welfare_ratio.reindex(runs.index)
    measures = {
        "Runs that end protected (%)": (ends(runs, PROTECTED), "Blues"),
        "Runs that end unprotected (%)": (ends(runs, UNPROTECTED), "Oranges"),
        "Runs that end empty (%)": (ends(runs, EMPTY), "Greys"),
        "Welfare of the protected\n(% of n(n−α); blank without any)": (ratio, "Greens"),
    }
    figure = Figure(figsize=(12, 6.6))
    rows = figure.subfigures(len(ADVERSARIES), squeeze=False)[:, 0]
    for index, name, part in _split(runs, "adversary", ADVERSARIES):
        rows[index].suptitle(f"{name.capitalize()}, n = {runs.n.iloc[0]}", weight="bold")
        axes = rows[index].subplots(1, len(measures), sharey=True)
        for ax, (title, (values, colors)) in zip(axes, measures.items(), strict=True):
            cells = values[part.index].groupby([part.beta, part.alpha]).mean().unstack()
            _heat_map(ax, 100 * cells, colors)
            ax.set_title(title)
            ax.label_outer()
    return figure


def _heat_map(ax: Axes, percent: pd.DataFrame, colors: str) -> None:
    """Every cell shows its number, so the map needs no colour bar."""
    across, up = rulers = Ruler(list(percent.columns)), Ruler(list(percent.index))
    for axis, ruler, name in (ax.xaxis, across, "alpha"), (ax.yaxis, up, "beta"):
        ruler.mark(axis, room=60)
        axis.set_ticks(ruler.values, [f"{value:g}" for value in ruler.values])
        axis.set_label_text(axis_title([name], ruler.logarithmic))
    edges = [ruler.numbers(ruler.edges()) for ruler in rulers]
    ax.pcolormesh(*edges, percent, cmap=colors, vmin=0, vmax=115)
    for (row, column), value in np.ndenumerate(percent):
        if not np.isnan(value):
            ink = "white" if value > 65 else "black" if round(value) else "#909090"
            x, y, text = across.centres()[column], up.centres()[row], str(round(value))
            ax.text(x, y, text.replace("-", "−"), color=ink, size=7, ha="center", va="center")
    ax.grid(False)
    ax.spines[:].set_visible(False)


def _split(
    runs: pd.DataFrame, column: str, names: dict[str, str]
) -> Iterator[tuple[int, str, pd.DataFrame]]:
    for series, (value, name) in enumerate(names.items()):
        yield series, name, runs[runs[column] == value]


def _curve(ax: Axes, runs: pd.DataFrame, x: str, y: str, series: int, label: str) -> None:
    table = intervals(runs, x, y)
    plot_band(ax, table[x], table["mean"], table.low, table.high, series=series, label=label)
    if series:  # Where two curves coincide, the first must show through.
        ax.lines[-1].set(linestyle="--", markerfacecolor="none", markersize=5.5)


def _as_share(ax: Axes, xlabel: str, ylabel: str) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel, ylim=(-0.03, 1.03))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
