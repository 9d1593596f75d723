"""The two saved views of each sweep, and the links that open them.

Left to itself, MLflow opens its GenAI page, mixes all sweeps, and shows no parameter or metric.
"""

import json
import os
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..study.parameters import PARAMETERS, Shown, is_number

MAIN_PARAMETERS = tuple(name for name, p in PARAMETERS.items() if p.shown is Shown.EVERYWHERE)
SWEEP_TAG, KEY_TAG = "netsiege.sweep_id", "netsiege.key"
PAGE_RUNS = 100
"""MLflow loads so many runs at a time, and charts no others."""

_VIEW = "mlflow.sharedViewState."
_OURS, _TABLE = "netsiege", "-table"
_LONGEST_VIEW = 20_000
_CHARACTER_PIXELS = 7
_NAME_PIXELS = 200, 420
# With MLflow's three charts in a row, a laptop's screen cuts their titles short.
_SECTION = {"display": True, "isReordered": True, "columns": 2}

State = dict[str, Any]


class Charts(NamedTuple):
    """What the curves of a sweep hold: for each section's title, the metric of each chart."""

    x: str
    sections: Mapping[str, Sequence[str]]


class Contents(NamedTuple):
    """What the views of one sweep have to show."""

    sweep_id: str
    name: str
    combinations: int
    axes: Sequence[str]
    headline: Sequence[str]  # Metrics to chart, and to put first in the table.
    others: Sequence[str]
    charts: Charts | None  # None if the combinations themselves are charted.
    longest_name: int


def axis_metric(name: str) -> str:
    """Name the metric that repeats a numeric parameter. MLflow sorts and charts no `5/3`."""
    return f"axis/{name}"


def view_tags(contents: Contents, version: str) -> dict[str, str]:
    """Return the experiment's tags for both views, in the form that the Views menu lists."""

    def tag(name: str, state: State) -> str:
        now = round(1000 * time.time())
        text = json.dumps(state, separators=(",", ":"), ensure_ascii=False)
        view = {"name": name, "createdAt": now, "updatedAt": now, "state": text, _OURS: version}
        return json.dumps(view, ensure_ascii=False)

    key, name = _VIEW + _key(contents.sweep_id), contents.name
    table = tag(f"{name}: table of {contents.combinations:,}", _table(contents))
    placed = len(contents.charts.sections) if contents.charts else 0
    # Sections beyond the size of a tag are left to MLflow, which appends them by itself.
    while len(charts := tag(f"{name}: charts", _charts(contents, placed))) > _LONGEST_VIEW:
        if not placed:
            raise ValueError("this sweep has too many measures for a view of MLflow")
        placed = min(placed - 1, placed * _LONGEST_VIEW // len(charts))
    return {key + _TABLE: table, key: charts}


def has_views(tags: Mapping[str, str], sweep_id: str, version: str) -> bool:
    """Tell whether an experiment's tags hold both views of a sweep, at this version."""
    views = _views(tags)
    return all(views.get(_key(sweep_id) + x, {}).get(_OURS) == version for x in ("", _TABLE))


def view_route(experiment_id: str, sweep_id: str, table: bool = False) -> str:
    """Return the end of a link to a sweep's charts, or to its table of combinations."""
    return _route(experiment_id, _key(sweep_id) + _TABLE * table, charts=not table)


def runs_link(
    server: str, experiment_id: str, tags: Mapping[str, str], sweep_id: str | None = None
) -> str | None:
    """Return the link to a sweep's view, or None if it has none. By default, to the latest."""
    views = {key: view for key, view in _views(tags).items() if not key.endswith(_TABLE)}
    if sweep_id:
        route = _key(sweep_id) in views and view_route(experiment_id, sweep_id)
    elif views:
        route = _route(experiment_id, max(views, key=lambda x: views[x]["updatedAt"]), charts=True)
    else:  # An earlier release wrote one view for all sweeps.
        route = _route(experiment_id, _OURS * (_VIEW + _OURS in tags), charts=False)
    return f"{server.rstrip('/')}/{route}" if route else None


def browser_address(server: str) -> str:
    """Return a server's address as a browser knows it, which a container's name is not."""
    return os.environ.get("NETSIEGE_DASHBOARD_URL") or server


def _key(sweep_id: str) -> str:
    return f"{_OURS}-{sweep_id}"


def _views(tags: Mapping[str, str]) -> dict[str, State]:
    ours = (name for name in tags if name.startswith(_VIEW + _key("")))
    return {name.removeprefix(_VIEW): json.loads(tags[name]) for name in ours}


def _route(experiment_id: str, key: str, charts: bool) -> str:
    view = f"&viewStateShareKey={key}" * bool(key) + "&compareRunsMode=CHART" * charts
    return f"#/experiments/{experiment_id}/runs?workflowType=machine_learning{view}"


def _table(contents: Contents) -> State:
    """List the combinations. Its charts are bars, under a title that says what they cover."""
    numeric = [axis for axis in contents.axes if is_number(axis)]

    def column(axis: str) -> tuple[str, str]:
        return ("metrics", axis_metric(axis)) if is_number(axis) else ("params", axis)

    columns = [
        *map(column, contents.axes),
        *(("metrics", name) for name in (*contents.headline, *contents.others)),
        *(("tags", name) for name in ("typical_run",) if "runs" in contents.others),
        *map(column, MAIN_PARAMETERS),
    ]
    title = "Each combination"
    if contents.combinations > PAGE_RUNS:
        title = f"Only the loaded rows. For all {contents.combinations:,}, open the view of charts"
    bars = [{"type": "BAR", "metricKey": name} for name in contents.headline]
    order = "{}.`{}`".format(*column(numeric[0])) if numeric else "tags.`mlflow.runName`"
    return _state(contents, "= 'combination'", order, columns, {title: bars})


def _charts(contents: Contents, placed: int) -> State:
    """List the summary and the curves, which always fit one page, and lay out some sections."""
    if not (charts := contents.charts):
        whole = f"tags.`{SWEEP_TAG}` = '{contents.sweep_id}'"
        return _table(contents) | {"searchFilter": whole}
    look = {"type": "LINE", "displayPoints": True, "useGlobalXaxisKey": True, "lineSmoothness": 0}
    sections = {
        title: [{**look, "metricKey": key} for key in keys]
        for title, keys in list(charts.sections.items())[:placed]
    }
    columns = [("tags", "kind"), ("tags", "sweep")]
    state = _state(contents, "!= 'combination'", f"tags.`{KEY_TAG}`", columns, sections)
    x = {"xAxisKey": "metric", "selectedXAxisMetricKey": charts.x, "lineSmoothness": 0}
    # Only a curve's metric has a slash. MLflow would also chart the axis and the totals.
    return state | {"globalLineChartConfig": x, "chartsSearchFilter": "/"}


def _state(
    contents: Contents,
    kind: str,
    order: str,
    columns: Sequence[tuple[str, str]],
    sections: Mapping[str, Sequence[State]],
) -> State:
    widths = {
        f"{part}.`{name}`": 52 + _CHARACTER_PIXELS * max(len(name), 12 * (part != "metrics"))
        for part, name in columns
    }
    room = min(
        max(70 + _CHARACTER_PIXELS * contents.longest_name, _NAME_PIXELS[0]), _NAME_PIXELS[1]
    )
    name = {"attributes.`Run Name`": room}
    return {
        "searchFilter": f"tags.`{SWEEP_TAG}` = '{contents.sweep_id}' and tags.kind {kind}",
        "orderByKey": order,
        "orderByAsc": True,
        "selectedColumns": list(widths),
        "columnOrder": [*name, *widths],
        "columnWidths": name | widths,
        "runsHiddenMode": "SHOW_ALL",
        "isAccordionReordered": True,
        "compareRunSections": [
            {"uuid": f"s{place}", "name": title, **_SECTION} for place, title in enumerate(sections)
        ],
        "compareRunCharts": [
            {"uuid": f"s{place}c{number}", "metricSectionId": f"s{place}", **chart}
            for place, charts in enumerate(sections.values())
            for number, chart in enumerate(charts)
        ],
    }
