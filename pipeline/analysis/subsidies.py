"""What each choice of subsidies gains over subsidizing nobody, paired by seed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..study.measures import SUBSIDY
from ..study.subsidies import NOBODY
from .aggregate import Floats, by_combination
from .combinations import Grid
from .slices import Point, group, shared, varying
from .statistics import Estimate, half_width


class Choice(NamedTuple):
    point: Point
    net: Estimate  # The gain in welfare, less the subsidy.
    gain: Estimate
    subsidy: Estimate

    @property
    def name(self) -> str:
        return self.point.place["subsidized"]


@dataclass(frozen=True)
class Ranking:
    """The choices of one game on one start, the best net gain first."""

    held: dict[str, Any]
    nobody: Point
    choices: list[Choice]

    def table(self) -> pd.DataFrame:
        rows = [
            {"rank": rank, "subsidized": choice.name, "pairs": choice.net.count}
            | _columns("net_gain", choice.net)
            | _columns("gain", choice.gain)
            | _columns(SUBSIDY, choice.subsidy)
            for rank, choice in enumerate(self.choices, 1)
        ]
        return pd.DataFrame(rows)


def rankings(grid: Grid) -> Iterator[Ranking]:
    """Rank each group of combinations that differ only in `subsidized`, if it has `nobody`."""
    if grid.sides or "subsidized" not in (axes := varying(grid.points)):
        return
    others = [axis for axis in axes if axis != "subsidized"]
    for members in group(grid.points, others).values():
        nobody = next((x for x in members if x.place["subsidized"] == NOBODY), None)
        runs = _runs(grid, members) if nobody else {}
        if nobody is None or nobody not in runs:
            continue
        found = (_choice(x, runs[x], runs[nobody]) for x in runs if x is not nobody)
        choices = sorted((x for x in found if x.net.count), key=lambda x: (-x.net.mean, x.name))
        if choices:
            held = {axis: nobody.place[axis] for axis in others} | shared(members)
            yield Ranking(held, nobody, choices)


def _runs(grid: Grid, points: list[Point]) -> dict[Point, tuple[Any, Floats, Floats]]:
    """Return the seeds, the welfare and the subsidy of each point's runs."""
    found: dict[Point, tuple[Any, Floats, Floats]] = {}
    for (sweep,), members in group(points, ["sweep"]).items():
        by_id = {point.summary.combination.id: point for point in members}
        runs = grid.stores[sweep].read("runs", combination_ids=by_id)
        runs = runs.filter(grid.selection.mask(runs))
        seeds, welfare, paid = (runs[name].to_numpy() for name in ("seed", "welfare", SUBSIDY))
        found |= {by_id[key]: (seeds[x], welfare[x], paid[x]) for key, x in by_combination(runs)}
    return found


def _choice(point: Point, runs: tuple[Any, ...], baseline: tuple[Any, ...]) -> Choice:
    _, ours, theirs = np.intersect1d(runs[0], baseline[0], return_indices=True)
    gain, paid = runs[1][ours] - baseline[1][theirs], runs[2][ours]
    return Choice(point, *map(_estimate, (gain - paid, gain, paid)))


def _estimate(values: Floats) -> Estimate:
    if not (count := len(values)):
        return Estimate(math.nan, math.nan, math.nan, 0)
    mean = round(math.fsum(values) / count, 9) + 0.0  # So that equal gains tie.
    margin = float(half_width(values.std(ddof=min(1, count - 1)), count))
    return Estimate(mean, mean - margin, mean + margin, count)


def _columns(name: str, value: Estimate) -> dict[str, float]:
    return {name: value.mean, f"{name}_ci_low": value.low, f"{name}_ci_high": value.high}
