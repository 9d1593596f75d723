"""The figures and tables of docs/findings/beyond_the_paper.md, from the stored sweeps.

netsiege sweep experiment=adversaries
netsiege sweep experiment=degree_pricing
python -m benchmarks.experiments [--results results] [--figures docs/figures]
"""

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.pipeline.analysis.loading import load_runs
from netsiege.pipeline.analysis.statistics import intervals
from netsiege.pipeline.analysis.variety import (
    Jackknife,
    mean_distance,
    role_distances,
    shape_distances,
)
from netsiege.pipeline.figures.style import plot_band, save_figure, styled
from netsiege.pipeline.reproduce.experiments import ends
from netsiege.pipeline.store import Store
from netsiege.pipeline.study.measures import ENDINGS
from netsiege.pipeline.study.tables import profile_from_row

NAMES = {name: adversary.title for name, adversary in ADVERSARIES.items()}
DISTANCES = {"shape": shape_distances, "role": role_distances}
COMPARED = {
    "protected": "share ending protected",
    "welfare_ratio": "welfare / n(n − α)",
    "share_immunized": "share of players immunized",
    "spare_edges": "edges beyond a forest",
    "max_degree": "maximum degree",
    "rounds": "rounds",
}


def read_runs(out: Path) -> pd.DataFrame:
    runs = load_runs(out)
    print(f"\n{out.name}: {runs.unproven_turns.sum()} unproven turns")
    print(pd.crosstab(runs.adversary, runs.outcome).to_string())
    return runs.assign(**{name: ends(runs, name) for name in ENDINGS})


def plot_adversaries(ax: Axes, table: pd.DataFrame, x: str) -> None:
    """Draw one band for each adversary from the columns `mean`, `low` and `high`."""
    for series, (adversary, name) in enumerate(NAMES.items()):
        rows = table[table.adversary == adversary]
        plot_band(ax, rows[x], rows["mean"], rows.low, rows.high, series=series, label=name)


def print_table(table: pd.DataFrame, index: list[str], columns: str) -> None:
    cells = table.assign(
        cell=table.apply("{0[mean]:.3f} [{0[low]:.3f}, {0[high]:.3f}]".format, axis=1)
    )
    wide = cells.pivot(index=index, columns=columns, values="cell").reset_index()
    print()
    for row in (wide.columns, ["---"] * wide.shape[1], *wide.to_numpy()):
        print("|", " | ".join(map(str, row)), "|")


@styled()
def compare_adversaries(out: Path) -> Figure:
    runs = read_runs(out)
    runs["share_immunized"] = runs.immunized / runs.n
    runs["spare_edges"] = runs.edges - runs.n + runs.components
    figure, tables = Figure(figsize=(8.4, 4.8)), []
    axes = figure.subplots(2, 3, sharex=True)
    for ax, (column, title) in zip(axes.flat, COMPARED.items(), strict=True):
        among = runs if column == "protected" else runs[runs.protected]
        tables.append(intervals(among, ["adversary", "n"], column).assign(measure=title))
        plot_adversaries(ax, tables[-1], "n")
        ax.set_title(title)
    figure.supxlabel("players, n")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    print_table(pd.concat(tables).query("n == 50"), ["n", "measure"], "adversary")
    return figure


def varieties(out: Path, runs: pd.DataFrame) -> Iterator[dict[str, object]]:
    """Yield each measure of variety for each combination, and its change from the flat price."""
    results = Store(out)
    flat: dict[tuple[object, ...], Jackknife] = {}
    for (adversary, beta, gamma), group in runs.groupby(["adversary", "beta", "beta_per_edge"]):
        stored = results.read("networks", combination_ids=[group.combination_id.iloc[0]])
        profiles = [profile_from_row(row) for row in stored.sort_by("seed").to_pylist()]
        samples = {"all": group.outcome == "equilibrium", "protected": group.protected}
        for measure, distances in DISTANCES.items():
            matrix = distances(profiles)
            for among, counted in samples.items():
                variety = mean_distance(matrix, counted.to_numpy())
                change = variety - flat.setdefault((adversary, beta, measure, among), variety)
                keys = {"adversary": adversary, "beta": beta, "beta_per_edge": gamma}
                for kind, found in (("level", variety), ("change", change)):
                    labels = {"measure": measure, "among": among, "kind": kind}
                    yield {**keys, **labels, **asdict(found.estimate())}


@styled()
def compare_prices(out: Path) -> Figure:
    runs = read_runs(out)
    table = pd.DataFrame(varieties(out, runs))
    levels = dict(list(table[table.kind == "level"].groupby(["measure", "among"])))
    by = ["adversary", "beta", "beta_per_edge"]
    print(runs.groupby(by)[list(ENDINGS)].sum().to_string())
    panels = {
        **{f"share ending {name}": intervals(runs, by, name) for name in ENDINGS[:2]},
        "variety of shape, all": levels["shape", "all"],
        "variety of shape, protected": levels["shape", "protected"],
        "variety of roles, protected": levels["role", "protected"],
    }
    betas = sorted(runs.beta.unique())
    figure = Figure(figsize=(11, 2.3 * len(betas)))
    axes = figure.subplots(len(betas), len(panels), sharex=True, sharey="col", squeeze=False)
    for row, beta in zip(axes, betas, strict=True):
        row[0].set_ylabel(f"β = {beta:g}")
        for ax, (title, panel) in zip(row, panels.items(), strict=True):
            plot_adversaries(ax, panel[panel.beta == beta], "beta_per_edge")
            ax.set_title(title)
    figure.supxlabel("price of immunization for each neighbour, γ")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    # At the flat price the variety itself; at the others, the change from it.
    shown = table[(table.kind == "level") == (table.beta_per_edge == 0)]
    print_table(shown, ["measure", "among", "adversary", "beta"], "beta_per_edge")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=Path("results"))
    parser.add_argument("--figures", type=Path, default=Path("docs/figures"))
    options = parser.parse_args()
    for name, draw in (("adversaries", compare_adversaries), ("degree_pricing", compare_prices)):
        save_figure(draw(options.results / name), options.figures / name, ["png"])


if __name__ == "__main__":
    main()
