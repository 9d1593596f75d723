"""The report's page: what was run, the figures, and the numbers behind them."""

import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from ..analysis import slices
from ..analysis.aggregate import count_runs
from ..analysis.combinations import Grid, listed
from ..analysis.examples import Examples, find_examples
from ..analysis.problems import describe_failures, describe_missing
from ..analysis.slices import Point
from ..common.table import latex_table
from ..common.text import printable
from ..store import Store
from ..study.labels import describe, exact_text
from ..study.measures import PROTECTED, SHARES, UNPROTECTED, mean_of, scope_of
from . import tables
from .plots import Choices, Plot, choose_sections, chosen_measures
from .saving import OnFigure, save_plots, write_csv
from .subsidies import subsidy_sections
from .templates import render
from .thresholds import threshold_sections

PAGE, TABLE = "report.html", "combinations"
MAX_TABLE_ROWS = 2000

_MOST_ODD_RUNS = 12


def write_report(
    grid: Grid,
    folder: Path,
    choices: Choices | None = None,
    *,
    on_figure: OnFigure | None = None,
) -> list[Plot]:
    """Write `PAGE`, the figures and `TABLE` into the folder, and return the figures in order."""
    choices = choices or Choices()
    sections = [
        *threshold_sections(grid),
        *subsidy_sections(grid, choices),
        *choose_sections(grid, choices),
    ]
    plots = [plot for section in sections for plot in section.plots]
    images = save_plots(plots, folder, grid.measures, choices.brief, on_figure)
    _write_tables(grid, folder, choices)
    rows, examples = grid.points[:MAX_TABLE_ROWS], _examples(grid)
    columns = tables.full_columns(grid, rows)
    render(
        "page.html",
        folder / PAGE,
        sweeps=[_overview(name, results) for name, results in grid.stores.items()],
        selection=grid.selection,
        sides=grid.sides and [f"{grid.sides.key} = {exact_text(x)}" for x in grid.sides.values],
        findings=tables.findings(grid),
        parameters=parameter_values(grid.points),
        sections=sections,
        brief=choices.brief,
        rivals=_rival_measures(list(grid.stores.values())),
        images=images,
        points=grid.points,
        rows=rows,
        columns=columns,
        groups=[(name, len(list(same))) for name, same in groupby(x.group for x in columns)],
        examples=examples,
        notable=_notable(grid, examples),
    )
    return plots


def _write_tables(grid: Grid, folder: Path, choices: Choices) -> None:
    """Write all numbers as CSV, and as LaTeX the chosen measures, or the endings and welfare."""
    write_csv(folder / f"{TABLE}.csv", grid.table())
    measures = [PROTECTED, UNPROTECTED, "empty", mean_of("welfare", PROTECTED), "welfare"]
    if choices.measures:
        chosen = chosen_measures(grid, choices)
        measures = sorted(
            chosen, key=lambda x: (x not in SHARES, tables.SCOPE_ORDER.index(scope_of(x)))
        )
    columns = tables.columns(grid, grid.points, measures)
    header = [(column.group, column.heading) for column in columns]
    latex = latex_table(header, list(zip(*(column.cells for column in columns), strict=True)))
    (folder / f"{TABLE}.tex").write_text(latex, encoding="utf-8")


def _examples(grid: Grid) -> dict[Point, Examples]:
    found: dict[Point, Examples] = {}
    for (name,), points in slices.group([] if grid.sides else grid.points, ["sweep"]).items():
        by_id = {point.summary.combination.id: point for point in points}
        own = find_examples(grid.stores[name], list(by_id), grid.selection)
        found |= {point: own[key] for key, point in by_id.items() if key in own}
    return found


def _notable(grid: Grid, examples: Mapping[Point, Examples]) -> list[dict[str, Any]]:
    """Return a typical run, and then odd ones: a few of each sort, the rarest sorts first."""
    if not examples:
        return []
    axes = slices.varying(grid.points)
    sorts: dict[str, list[tuple[Point, Any]]] = {}
    for point, (typical, odd, _) in examples.items():
        for example in odd if "equilibrium" in typical.what else (typical, *odd):
            sorts.setdefault(re.sub(r"-?[\d][\d,.]*", "", example.what), []).append(
                (point, example)
            )
    endings = Counter(each.typical.what for each in examples.values())
    usual = [p for p, each in examples.items() if each.typical.what == endings.most_common(1)[0][0]]
    middle = usual[len(usual) // 2]
    chosen = [("typical", middle, examples[middle].typical)]
    for found in sorted(sorts.values(), key=len):
        found.sort(key=lambda pair: pair[1].alike)
        chosen += [("odd", *pair) for pair in found[: max(1, _MOST_ODD_RUNS // len(sorts))]]
    return [
        {
            "kind": kind,
            "example": example,
            "place": describe({axis: point.place[axis] for axis in axes}),
            "out": printable(shlex.quote(grid.stores[point.place["sweep"]].location)),
        }
        for kind, point, example in chosen
    ]


def _rival_measures(sweeps: Sequence[Store]) -> list[str]:
    """Return the extra measures that have one name but different functions in these sweeps."""
    names = Counter(name for name, _ in {x for store in sweeps for x in store.extras().items()})
    return sorted(name for name, count in names.items() if count > 1)


def _overview(name: str, results: Store) -> dict[str, Any]:
    counts = count_runs(results).values()
    runs, failed = sum(x.finished for x in counts), sum(x.failed for x in counts)
    return {
        "name": name,
        "combinations": len(counts),
        "runs": runs,
        "failed": failed,
        "causes": describe_failures(results),
        "missing": describe_missing(results, results.extras()),
        "unfinished": runs + failed < max(plan.run_count for plan in results.plans()),
        "records": results.manifest.sweeps,
        "config": results.config(),
    }


def parameter_values(points: Sequence[Point]) -> dict[str, dict[str, str]]:
    """Return the values of each parameter that applies, under the heading it belongs to."""
    parameters: dict[str, dict[str, str]] = {"Varies": {}, "Fixed": {}}
    for axis in points[0].place:
        values = [value for (value,) in slices.distinct(points, [axis]) if value is not None]
        if values and axis != "sweep":
            parameters["Varies" if len(values) > 1 else "Fixed"][axis] = listed(values)
    return parameters
