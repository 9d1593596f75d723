"""The numbers of a report, as people read them: on the page, in LaTeX and in MLflow."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..analysis.aggregate import Summary
from ..analysis.combinations import Grid
from ..analysis.slices import Point, varying
from ..analysis.statistics import Estimate
from ..study.labels import exact_text, measure_label, percent_text, scope_label, share_label, symbol
from ..study.measures import (
    ENDINGS,
    MAIN,
    MEANS,
    NONTRIVIAL,
    PARTITION,
    PROTECTED,
    SCOPES,
    SHARES,
    UNPROTECTED,
    column_of,
    mean_of,
    scope_of,
)

SCOPE_ORDER = (*SCOPES, None)
FAR_MARK = "†"


class Column(NamedTuple):
    group: str
    heading: str
    cells: list[str]
    numeric: bool = True


def extra_measures(grid: Grid) -> list[str]:
    """Return the columns that the user's own measures have added."""
    return [column_of(x) for x in grid.measures if not scope_of(x) and x not in (*MEANS, *SHARES)]


def main_means(grid: Grid) -> list[str]:
    """Return the columns whose means a report shows unasked, welfare first."""
    return list(dict.fromkeys(["welfare", "welfare_ratio", *MAIN, *extra_measures(grid)]))


def findings(grid: Grid) -> list[list[str]]:
    """Return a small table, with its header, on how the runs of all combinations ended."""
    summaries = [point.summary for point in grid.points]
    total = sum(summary.runs for summary in summaries)
    if grid.sides or not total:
        return []
    rows = [["Ending", "Runs", "Share", "Combinations", "Their mean welfare"]]
    for name in PARTITION:
        some = [summary for summary in summaries if summary[name].mean > 0]
        runs = round(sum(summary[name].mean * summary.runs for summary in some))
        means = sorted(
            _welfare(summary, name) for summary in some if name in (PROTECTED, UNPROTECTED)
        )
        span = " to ".join(dict.fromkeys(f"{mean:,.1f}" for mean in means[:1] + means[-1:]))
        if runs or name in ENDINGS:
            share, among = percent_text(runs / total, total), f"{len(some):,} of {len(summaries):,}"
            rows.append([share_label(name), f"{runs:,}", share, among, span])
    return rows


def _welfare(summary: Summary, ending: str) -> float:
    """Return the mean welfare of a combination's protected equilibria, or of its unprotected."""
    protected, both = (summary[mean_of("welfare", scope)] for scope in (PROTECTED, NONTRIVIAL))
    if ending == PROTECTED:
        return protected.mean
    theirs = protected.mean * protected.count if protected.count else 0
    return (both.mean * both.count - theirs) / (both.count - protected.count)


def full_columns(grid: Grid, points: Sequence[Point]) -> list[Column]:
    """Return the page's table: endings, and each mean over the protected runs and over all."""
    others = (x for x in PARTITION if x not in ENDINGS)
    occurring = [x for x in others if any(abs(p.summary[x].mean) > 0 for p in grid.points)]
    means = [mean_of(name, scope) for scope in (PROTECTED, None) for name in main_means(grid)]
    found = columns(grid, points, [PROTECTED, UNPROTECTED, "empty", *occurring, *means], mark=True)
    medians = (point.summary.spread("welfare").median for point in points)
    cells = [estimate_text(Estimate(x, x, x, 1)) for x in medians]
    found.insert(len(found) - len(means) // 2 + 1, Column(found[-1].group, "Median welfare", cells))
    return found


def columns(
    grid: Grid, points: Sequence[Point], measures: Sequence[str], mark: bool = False
) -> list[Column]:
    """Return the axes that vary, the number of runs, and the measures under what they cover.

    With `mark`, a mean that lies far from most of its runs has `FAR_MARK`.
    """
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
            group = scope_label(name).capitalize() if scope_of(name) else everything
            heading, cells = measure_label(name), list(map(estimate_text, estimates))
            far = (mark and not grid.sides and p.summary.spread(name).far for p in points)
            cells = [f"{FAR_MARK} " * is_far + x for x, is_far in zip(cells, far, strict=True)]
        group += ", difference" * bool(grid.sides)
        if (scope := scope_of(name)) and found[-1].group != group:
            counts = (point.summary[mean_of("rounds", scope)].count for point in points)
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
