"""The link to the runs table, and the saved view that gives it its columns and charts.

Left to itself, MLflow opens its GenAI page, and shows no parameter or metric in the table.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..study.labels import symbol
from ..study.measures import CENSUS_MEASURES, MAIN, PROTECTED, mean_of, metric_names
from ..study.parameters import PARAMETERS, Shown

VIEW_TAG = "mlflow.sharedViewState.netsiege"
MAIN_PARAMETERS = tuple(name for name, p in PARAMETERS.items() if p.shown is Shown.EVERYWHERE)


class Metrics(NamedTuple):
    headline: Sequence[str]  # Charted, and first in the table.
    others: Sequence[str]


def _means(*measures: str) -> list[str]:
    return [metric_names(name)["mean"] for name in measures]


METRICS = {
    "runs": Metrics(
        _means(PROTECTED, mean_of("welfare", PROTECTED)),
        [*_means("unprotected", "empty", "welfare"), "runs", *_means("equilibrium", *MAIN)],
    ),
    "ranges": Metrics(["equilibria", "price_of_anarchy"], list(CENSUS_MEASURES)),
}
"""What is shown of each kind of results, by its main table."""

_SECTION = "Main findings"
_CHARACTER_PIXELS = 7
_NAME_PIXELS = 200, 420


def view_state(axes: Sequence[str], table: str) -> str:
    """Return the value of `VIEW_TAG` for results in which these parameters vary."""
    headline, others = METRICS[table]
    columns = [
        *(("params", name) for name in axes),
        *(("metrics", name) for name in headline),
        ("tags", "sweep"),
        *(("metrics", name) for name in others),
        *(("params", name) for name in MAIN_PARAMETERS),
    ]
    widths = {
        f"{kind}.`{name}`": 130
        if name in ("sweep", "start")
        else 52 + _CHARACTER_PIXELS * len(name)
        for kind, name in columns
    }
    letters = sum(len(symbol(axis)) + 7 for axis in axes or MAIN_PARAMETERS)
    room = min(max(60 + _CHARACTER_PIXELS * letters, _NAME_PIXELS[0]), _NAME_PIXELS[1])
    name = {"attributes.`Run Name`": room}
    section = {"uuid": _SECTION, "name": _SECTION, "display": True, "isReordered": True}
    return json.dumps(
        {
            "selectedColumns": list(widths),
            "columnOrder": [*name, *widths],
            "columnWidths": name | widths,
            "runsHiddenMode": "SHOW_ALL",
            "compareRunSections": [section],
            "compareRunCharts": [
                {
                    "uuid": f"netsiege-{number}",
                    "metricSectionId": _SECTION,
                    "deleted": False,
                    **chart,
                }
                for number, chart in enumerate(_charts(axes, headline))
            ],
            "isAccordionReordered": True,
        }
    )


def runs_link(server: str, experiment_id: str, tags: Mapping[str, str]) -> str:
    """Return the link to the runs table of the experiment that has these tags."""
    link = f"{server.rstrip('/')}/#/experiments/{experiment_id}/runs?workflowType=machine_learning"
    return f"{link}&viewStateShareKey=netsiege" if VIEW_TAG in tags else link


def _charts(axes: Sequence[str], headline: Sequence[str]) -> list[dict[str, Any]]:
    """Plot each headline over each numeric axis, or as bars if there is none."""
    numeric = [axis for axis in axes if PARAMETERS[axis].kind is not str]
    charts: list[dict[str, Any]] = []
    for axis in numeric or [""]:
        for metric in headline:
            x, y = {"key": axis, "type": "PARAM"}, {"key": metric, "type": "METRIC"}
            scatter = {"type": "SCATTER", "xaxis": x, "yaxis": y, "runsCountToCompare": 10_000}
            charts.append(scatter if axis else {"type": "BAR", "metricKey": metric})
    return charts
