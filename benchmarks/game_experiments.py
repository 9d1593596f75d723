"""The figures and tables of docs/findings/more_games.md, from the stored sweeps.

netsiege sweep experiment=one_way,attacks,powers
python -m benchmarks.game_experiments [--results results] [--figures docs/figures]
"""

import argparse
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from benchmarks.experiments import NAMES, print_table
from netsiege.core.model.components import network_of
from netsiege.core.model.own_adversaries import minimized
from netsiege.pipeline.analysis.loading import load_runs
from netsiege.pipeline.analysis.statistics import intervals
from netsiege.pipeline.figures.style import plot_band, save_figure, styled
from netsiege.pipeline.reproduce.experiments import ends
from netsiege.pipeline.store import Store
from netsiege.pipeline.study.measures import ENDINGS
from netsiege.pipeline.study.tables import profile_from_row

TITLES = {
    "equilibrium": "share in equilibrium",
    "protected": "share ending protected",
    "unprotected": "share ending unprotected",
    "welfare_of_all": "welfare ratio, all runs",
    "welfare_ratio": "welfare ratio, with edges",
    "share_immunized": "immunized, with edges",
}
# These are taken over the runs that end with edges, in an equilibrium or not.
OF_NETWORKS = ("welfare_ratio", "share_immunized")


def read_runs(out: Path, by: list[str]) -> pd.DataFrame:
    runs = load_runs(out)
    print(f"\n{out.name}: {runs.unproven_turns.sum()} unproven turns, {runs.seconds.sum():.0f} s")
    print(pd.crosstab([runs[key] for key in by], runs.outcome).to_string())
    return runs.assign(
        equilibrium=runs.outcome == "equilibrium",
        **{name: ends(runs, name) for name in ENDINGS},
        with_edges=runs.edges > 0,
        welfare_of_all=runs.welfare_ratio,
        share_immunized=runs.immunized / runs.n,
    )


def panels(
    rows: Mapping[str, pd.DataFrame], x: str, x_label: str, series: str, without: str
) -> Figure:
    """Draw all measures but one over `x`, in a row of panels for each part of the runs."""
    titles = {column: title for column, title in TITLES.items() if column != without}
    figure = Figure(figsize=(11, 0.8 + 1.8 * len(rows)))
    axes = figure.subplots(len(rows), len(titles), sharex=True, sharey=True, squeeze=False)
    for row, (name, runs) in zip(axes, rows.items(), strict=True):
        row[0].set_ylabel(name)
        tables = []
        for ax, (column, title) in zip(row, titles.items(), strict=True):
            among = runs[runs.with_edges] if column in OF_NETWORKS else runs
            table = intervals(among, [series, x], column)
            for index, label in enumerate(runs[series].unique()):
                part = table[table[series] == label].set_index(x).reindex(sorted(set(runs[x])))
                plot_band(
                    ax, part.index, part["mean"], part.low, part.high, series=index, label=label
                )
            ax.set(xticks=sorted(set(runs[x])), ylim=(-0.04, 1.04))
            ax.set_title(title if row[0] is axes[0, 0] else "")
            tables.append(table.assign(part=name, measure=title))
        print_table(pd.concat(tables), ["part", "measure", series], x)
    figure.supxlabel(x_label)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def players(out: Path, runs: pd.DataFrame) -> Iterator[dict[str, object]]:
    """Yield each player of the final networks that have edges."""
    games = runs[runs.with_edges].set_index("run_id")
    for row in Store(out).read("networks").to_pylist():
        if row["run_id"] in games.index:
            profile, game = profile_from_row(row), games.loc[row["run_id"], ["adversary", "links"]]
            for player, near in enumerate(network_of(profile.n, profile.edges)):
                neighbours = str(len(near)) if len(near) < 3 else "3 or more"
                yield {**game, "neighbours": neighbours, "immunized": player in profile.immunized}


@styled()
def one_way(out: Path) -> Figure:
    runs = read_runs(out, ["links", "adversary", "n"])
    runs["links"] = runs.links.str.replace("_", "-")
    everybody = pd.DataFrame(players(out, runs))
    shares = everybody.groupby(["adversary", "links", "neighbours"]).immunized
    print(shares.agg(["mean", "sum", "count"]).round(3).to_string())
    runs = runs.sort_values("links", ascending=False, kind="stable")
    rows = {NAMES[str(name)]: part for name, part in runs.groupby("adversary")}
    return panels(rows, "n", "players, n", "links", without="welfare_of_all")


@styled()
def attacks(out: Path) -> Figure:
    runs = read_runs(out, ["attacks", "adversary"])
    runs = pd.concat(runs[runs.adversary == x].assign(adversary=name) for x, name in NAMES.items())
    rows = {f"n = {n}": part for n, part in runs.groupby("n")}
    return panels(rows, "attacks", "attacks", "adversary", without="equilibrium")


@styled()
def powers(out: Path) -> Figure:
    runs = read_runs(out, ["beta", "adversary"])
    runs["power"] = runs.adversary.map(minimized).astype(int)
    runs["price"] = runs.beta.map("β = {:g}".format)
    ends = runs.pivot(index=["price", "seed"], columns="power", values="welfare_exact")
    print("Share of runs with the welfare of power 2:")
    print(ends.eq(ends[2], axis=0).groupby("price").mean().to_string())
    print(runs.pivot_table(index="price", columns="power", values="welfare").round().to_string())
    return panels(
        {"n = 30": runs}, "power", "power p, in f(x) = x^p", "price", without="share_immunized"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=Path("results"))
    parser.add_argument("--figures", type=Path, default=Path("docs/figures"))
    options = parser.parse_args()
    for draw in (one_way, attacks, powers):
        name = draw.__name__
        save_figure(draw(options.results / name), options.figures / name, ["png"])


if __name__ == "__main__":
    main()
