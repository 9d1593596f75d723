"""A sweep as a few MLflow runs, each of which is a curve over one parameter.

MLflow draws one line for each run and one chart for each metric, and loads only 100 runs. So one or
more parameters become the lines: a run for each of their values. The remaining parameters go into
the metric's name, as in `share_protected/adversary max_carnage`, and so get separate charts.
"""

import hashlib
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.colors import to_hex

from ..analysis.slices import Point, distinct, fitting, group, is_numeric, varying
from ..figures.arrangement import arrange
from ..figures.style import COLORS
from ..study.labels import describe, run_name, short_text, symbol
from .metrics import Metric
from .view import PAGE_RUNS, Charts

_FEW = 12  # Lines in a chart, or sections, that are still easy to compare.
_LONGEST_SECTION = 140


class Curve(NamedTuple):
    name: str
    color: str
    metrics: list[Metric]


def find_curves(
    points: Sequence[Point], measures: Mapping[str, str]
) -> tuple[Charts | None, list[Curve]]:
    """Return the layout of the charts and their curves. `measures` maps metrics to measures.

    There are no curves if no number varies and the combinations fit a page themselves.
    """
    over = arrange(points).x if points else []
    numeric = bool(over) and is_numeric(points, over[0])
    if not numeric and len(points) < PAGE_RUNS:
        return None, []
    series, panels = _split(points, over)
    steps = {value: step for step, (value,) in enumerate(distinct(points, over[:1]), start=1)}
    x = over[0] if numeric else f"{over[0]} by its place in order"
    places = {key: dict(zip(panels, key, strict=True)) for key in distinct(points, panels)}
    keys = {
        key: {name: f"{name}/{_section(place, over[0])}" for name in measures}
        for key, place in places.items()
    }
    lines, curves, along = group(points, series), [], ", with ".join(map(symbol, over))
    for (key, members), color in zip(lines.items(), _colors(points, series), strict=True):
        metrics = [(x, float(value) if numeric else step, step) for value, step in steps.items()]
        for panel, own in group(members, panels).items():
            for name, measure in measures.items():
                means = {steps[p.place[over[0]]]: p.summary[measure].mean for p in own}
                if any(map(math.isfinite, means.values())):  # NaN leaves a gap in the line.
                    metrics += [(keys[panel][name], y, step) for step, y in means.items()]
        title = run_name(dict(zip(series, key, strict=True))) or f"over {along}"
        curves.append(Curve(title, color, metrics))
    titles = {key: describe(place) or f"Over {along}" for key, place in places.items()}
    return Charts(x, {titles[key]: list(keys[key].values()) for key in places}), curves


def _split(points: Sequence[Point], over: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the axes that tell the lines of a chart apart, and those that tell the charts."""
    others = [axis for axis in varying(points) if axis not in over]
    by_size = sorted(others, key=lambda a: (-len(distinct(points, [a])), is_numeric(points, a)))
    for most in (len(COLORS), _FEW, PAGE_RUNS - 1):  # One run of the page is the summary.
        series = fitting(points, by_size, most)
        panels = [axis for axis in others if axis not in series]
        if len(distinct(points, panels)) <= _FEW and (series or not others):
            break
    return [axis for axis in others if axis in series], panels


def _colors(points: Sequence[Point], series: Sequence[str]) -> list[str]:
    """Return distinct colours for a few lines, and a ramp for many or for one number."""
    count = len(distinct(points, series))
    if count <= (4 if len(series) == 1 and is_numeric(points, series[0]) else len(COLORS)):
        return list(COLORS[:count])
    return [to_hex(colormaps["plasma"](0.88 * place / (count - 1))) for place in range(count)]


def _section(place: Mapping[str, Any], x: str) -> str:
    """Return a unique name for a section, in the characters that MLflow allows in a metric."""
    text = " ".join(f"{axis} {short_text(value)}" for axis, value in place.items()) or f"over {x}"
    plain = re.sub(r"[^\w .-]", "_", text, flags=re.ASCII)[:_LONGEST_SECTION]
    return text if plain == text else f"{plain} {hashlib.sha256(text.encode()).hexdigest()[:6]}"
