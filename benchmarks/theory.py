"""The tables of docs/findings/small_games.md.

Its three experiments are run first, or resumed.

python -m benchmarks.theory [--results results] [key=value ...]
"""

import argparse
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from netsiege import load_census, stable_costs
from netsiege.pipeline.analysis.census import reached_by_dynamics
from netsiege.pipeline.store import Store
from netsiege.pipeline.study.measures import PROTECTED, ending_of


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def degree_pricing(games: pd.DataFrame) -> Iterator[list[object]]:
    """Hold each game against the one with the same α and β, and a flat price."""
    for adversary, own in games.groupby("adversary", sort=False):
        flat = own[own.beta_per_edge == 0].set_index(["alpha", "beta"])
        for per_edge, priced in own.groupby("beta_per_edge"):
            row = [adversary, f"{per_edge:g}"]
            for measure in ("equilibria", "optima"):
                change = priced.set_index(["alpha", "beta"])[measure] - flat[measure]
                moves = f"{(change > 0).sum()} / {(change < 0).sum()}" if per_edge else ""
                row += [f"{priced[measure].mean():.1f}", moves]
            yield row


def dynamics(census: Path, sweep: Path) -> Iterator[list[object]]:
    """Compare welfare within each game that has both found and missed protected equilibria."""
    by_adversary = defaultdict(list)
    for game, counts in reached_by_dynamics(Store(census), Store(sweep)):
        by_adversary[game.combination.adversary].append((game.found, np.array(counts)))
    for adversary, games in by_adversary.items():
        every = np.concatenate([runs for _, runs in games])
        gaps = []
        for found, runs in games:
            relative = np.array([float(x / found.optimal_welfare) for x in found.welfares])
            endings = [ending_of(len(x.edges), len(x.immunized)) for x in found.equilibria]
            protected = np.array(endings) == PROTECTED
            hit, missed = protected & (runs > 0), protected & (runs == 0)
            if hit.any() and missed.any():
                gaps.append(relative[hit].mean() - relative[missed].mean())
        yield [
            adversary,
            f"{len(every):,}",
            f"{np.count_nonzero(every):,} ({np.mean(every > 0):.0%})",
            f"{sum(gap > 0 for gap in gaps)} / {sum(gap < 0 for gap in gaps)}",
            f"{100 * np.mean(gaps):+.1f}",
        ]


def edge_bound(games: pd.DataFrame) -> Iterator[list[object]]:
    """The last cell has the exact stable costs of the first profile that meets the bound."""
    for (n, adversary), own in games.groupby(["n", "adversary"], sort=False):
        tight = own[own.most_edges == 2 * n - 4]
        costs = "; ".join(
            f"α = {alpha:g}: β = {', '.join(f'{beta:g}' for beta in some.beta)}"
            for alpha, some in tight.groupby("alpha")
        )
        densest = (
            x for found in tight.found for x in found.equilibria if len(x.edges) == 2 * n - 4
        )
        exact = next((stable_costs(profile, adversary) for profile in densest), "")
        yield [n, adversary, f"{own.most_edges.max()} of {2 * n - 4}", costs or "nowhere", exact]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=Path("results"))
    parser.add_argument("words", nargs="*", help="for each command, such as tracking=off")
    arguments = parser.parse_args()

    def run(command: str, experiment: str, folder: str = "") -> Path:
        out = arguments.results / (folder or experiment)
        words = [command, f"experiment={experiment}", f"out={out}", *arguments.words]
        subprocess.run([sys.executable, "-m", "netsiege", *words], stdout=sys.stderr, check=True)
        return out

    header = ["Adversary", "γ", "Equilibria", "More / fewer", "Optima", "More / fewer"]
    print(table(header, degree_pricing(load_census(run("census", "small_degree_pricing")))))
    folders = (
        run("census", "small_dynamics", "small_dynamics_census"),
        run("sweep", "small_dynamics"),
    )
    header = ["Adversary", "Equilibria", "Found", "Better / worse", "Mean difference"]
    print(table(header, dynamics(*folders)))
    header = [
        "n",
        "Adversary",
        "Most edges",
        "The bound is met at",
        "One such profile is stable for",
    ]
    print(table(header, edge_bound(load_census(run("census", "small_games")))))


if __name__ == "__main__":
    main()
