"""The numbers of a report, as people read them: on the page, in LaTeX and in MLflow."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...core.model.results import OUTCOMES
from ..analysis.combinations import Grid
from ..analysis.slices import Point, varying
from ..analysis.statistics import Estimate
from ..study.labels import WITH_EDGES, ending_label, exact_text, measure_label, percent_text, symbol
from ..study.measures import MAIN, MEANS, NONTRIVIAL, SHARES, column_of, nontrivial


class Column(NamedTuple):
    group: str
    heading: str
    cells: list[str]
    numeric: bool = True


def extra_measures(grid: Grid) -> list[str]:
    return [x for x in grid.measures if x == column_of(x) and x not in (*MEANS, *SHARES)]


def main_means(grid: Grid) -> list[str]:
    """Return the means that a report shows unasked, welfare first."""
    return list(dict.fromkeys(["welfare", "welfare_ratio", *MAIN, *extra_measures(grid)]))


def findings(grid: Grid) -> list[list[str]]:
    """Return a small table, with its header, on how the runs of all combinations ended."""
    summaries = [point.summary for point in grid.points]
    total = sum(summary.runs for summary in summaries)
    if grid.sides or not total:
        return []
    rows = [["Ending", "Runs", "Share", "Combinations", "Their mean welfare"]]
    endings = {"no edge": "empty", ending_label("equilibrium", 1): NONTRIVIAL}
    for label, name in (endings | {x: x for x in OUTCOMES if x != "equilibrium"}).items():
        some = [summary for summary in summaries if summary[name].mean > 0]
        runs = round(sum(summary[name].mean * summary.runs for summary in some))
        means = sorted(
            summary[nontrivial("welfare")].mean for summary in some if name == NONTRIVIAL
        )
        span = " to ".join(dict.fromkeys(f"{mean:,.1f}" for mean in means[:1] + means[-1:]))
        if runs or name in endings.values():
            among = f"{len(some):,} of {len(summaries):,}"
            rows.append([label, f"{runs:,}", percent_text(runs / total, total), among, span])
    return rows


def full_columns(grid: Grid, points: Sequence[Point]) -> list[Column]:
    """Return the page's table: outcomes, and each mean over both kinds of run."""
    occurring = [x for x in OUTCOMES if any(abs(p.summary[x].mean) > 0 for p in grid.points)]
    means = main_means(grid)
    return columns(grid, points, ["empty", *occurring, *map(nontrivial, means), *means])


def columns(grid: Grid, points: Sequence[Point], measures: Sequence[str]) -> list[Column]:
    """Return the axes that vary, the number of runs, and the measures under what they cover."""
    unit = "Pairs" if grid.sides else "Runs"
    found = [
        Column("", symbol(axis), [exact_text(point.place[axis]) for point in points], False)
        for axis in varying(grid.points)
    ]
    found.append(Column("", unit, [f"{point.summary.runs:,}" for point in points]))
    if any(point.summary.failed for point in grid.points):
        found.append(Column("", "Failed", [f"{point.summary.failed:,}" for point in points]))
    for name in measures:
        estimates = [point.summary[name] for point in points]
        if name in SHARES:
            write = _difference_text if grid.sides else _share_text
            group, heading, cells = "Share", name.replace("_", " "), list(map(write, estimates))
        else:
            everything = (
                f"Runs with {grid.selection.on_runs}" if grid.selection.of_runs else "All runs"
            )
            group = everything if column_of(name) == name else WITH_EDGES.capitalize()
            heading, cells = measure_label(name), list(map(estimate_text, estimates))
        group += ", difference" * bool(grid.sides)
        if name != column_of(name) and found[-1].group != group:
            counts = (point.summary[nontrivial("rounds")].count for point in points)
            found.append(Column(group, unit, [f"{count:,}" for count in counts]))
        found.append(Column(group, heading, cells))
    return found


def estimate_text(estimate: Estimate) -> str:
    """Write `mean ± margin`, the margin to two digits and the mean to the same place."""
    if not math.isfinite(estimate.mean):
        return "n/a"
    margin = estimate.high - estimate.mean
    if not margin > 1e-9 * max(abs(estimate.mean), 1e-3):  # One run, or all alike.
        small = 0 < abs(estimate.mean) < 0.1
        text = f"{estimate.mean:.3g}" if small else f"{estimate.mean:,.3f}".rstrip("0").rstrip(".")
        return text.replace("-", "−")
    places = max(0, 1 - math.floor(math.log10(margin)))
    if not math.isclose(margin, estimate.mean - estimate.low, rel_tol=1e-6):  # That of a share.
        return _difference_text(estimate)
    return f"{estimate.mean:,.{places}f} ± {margin:,.{places}f}".replace("-", "−")


def _share_text(share: Estimate) -> str:
    return percent_text(share.mean, share.count)


def _difference_text(share: Estimate) -> str:
    mean, low, high = (percent_text(x, share.count) for x in (share.mean, share.low, share.high))
    return f"{mean} [{low}, {high}]".replace("-", "−") if share.count else mean
