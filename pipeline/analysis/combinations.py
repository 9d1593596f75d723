"""The combinations of one or more sweeps: as points for figures, and as a table."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ...core.common.errors import InputError, one_of
from ..store import Store
from ..study.labels import exact_text
from ..study.measures import mean_of, metric_names
from .aggregate import PARTS, summarize
from .paired import compared
from .selection import (
    AXES,
    Condition,
    Selection,
    Where,
    own_columns,
    read_condition,
    read_selection,
)
from .slices import Point, distinct, place_points

Folder = str | os.PathLike[str]

_MOST_LISTED_VALUES = 24


@dataclass(frozen=True)
class Grid:
    """The chosen combinations of some sweeps. With `sides`, each point holds differences."""

    stores: Mapping[str, Store]
    selection: Selection
    points: list[Point]
    sides: Condition | None = None

    @property
    def measures(self) -> list[str]:
        firsts = {point.place["sweep"]: point.summary for point in self.points}.values()
        return list(dict.fromkeys(name for summary in firsts for name in summary.measures))

    def measure(self, option: str, name: str) -> str:
        """Return the measure that the user named, also by its column: `share_protected`.

        A measure of her own goes before ours of that name.
        """
        names = {metric_names(x)["mean"]: x for x in self.measures} | {x: x for x in self.measures}
        own = mean_of(name) if isinstance(name, str) else ""
        return names.get(own) or names.get(str(name)) or one_of(option, name, self.measures)

    def table(
        self, points: Sequence[Point] | None = None, measures: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """Return a row for each point, with all measures or the given ones."""
        points = self.points if points is None else points
        columns: dict[str, Any] = {}
        if not self.sides:
            columns["combination_id"] = [point.summary.combination.id for point in points]
        for axis in self.points[0].place if self.points else AXES:
            values = [point.place[axis] for point in points]
            if any(value is not None for value in values):
                columns[axis] = [float(x) if isinstance(x, Fraction) else x for x in values]
        if self.selection.of_runs:
            columns["where"] = self.selection.on_runs
        columns["pairs" if self.sides else "runs"] = [point.summary.runs for point in points]
        columns["failed"] = [point.summary.failed for point in points]
        for measure in self.measures if measures is None else measures:
            rows = np.reshape([point.summary.row(measure) for point in points], (-1, len(PARTS)))
            for part, name in metric_names(measure, bool(self.sides)).items():
                columns[name] = rows[:, PARTS.index(part)].astype(int if part == "count" else float)
        return pd.DataFrame(columns)


def load_combinations(
    out: Folder | Iterable[Folder], *, where: Where = (), compare: str | None = None
) -> pd.DataFrame:
    """Return a row for each combination: its parameters, and means and shares over its seeds.

    `share_protected` is the share of runs that end in an equilibrium with edges and an immunized
    player, `share_unprotected` in one with edges only, and `share_empty` with no edge.

    A measure has `welfare_mean`, the ends of its 95% interval `welfare_ci_low` and
    `welfare_ci_high`, `welfare_count` for the runs that it rests on, and the quartiles
    `welfare_q1`, `welfare_median` and `welfare_q3`. `welfare_protected_mean` and so on cover only
    the protected equilibria, and `welfare_nontrivial_mean` all equilibria with edges.

    Args:
        out: A results folder or an `s3://` URI, or several.
        where: Conditions such as `"n=20,40"` or `["alpha<2", "edges>0"]`. One on a parameter keeps
            combinations; one on an outcome or a measure keeps runs.
        compare: `"KEY=A,B"` gives A less B, paired by seed: `welfare_diff` with its interval.

    Raises:
        InputError: A folder holds no results, or a condition is malformed or leaves nothing.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = run_sweep(n=8, alpha=[9, 20], seeds=3, out=out, executor="local", tracking="off")
    ...     load_combinations(out)[["alpha", "runs", "share_empty", "welfare_mean"]]
       alpha  runs  share_empty  welfare_mean
    0    9.0     3          1.0           7.0
    1   20.0     3          1.0           7.0
    """
    return load_grid(open_stores(out), where, compare).table()


def open_stores(out: Folder | Iterable[Folder]) -> list[Store]:
    return [Store(each, "runs") for each in ([out] if isinstance(out, str | os.PathLike) else out)]


def load_grid(sweeps: Sequence[Store], where: Where = (), compare: str | None = None) -> Grid:
    stores, selection = _by_name(sweeps), read_selection(where, sweeps)
    sides = None if compare is None else _sides(compare, sweeps)
    points = choose_points(stores, selection)
    if selection.of_runs and not any(point.summary.runs for point in points):
        raise InputError(f"no run has {selection}")
    if sides:
        both = [p for x in sides.values for p in _meeting(points, sides._replace(values=(x,)))]
        points = compared(both, stores, selection, sides)
    return Grid(stores, selection, points, sides)


def choose_points(stores: Mapping[str, Store], selection: Selection) -> list[Point]:
    points = place_points(
        {name: summarize(store, selection=selection).values() for name, store in stores.items()}
    )
    if not points:
        raise InputError("there is nothing to show yet: no run has finished")
    return narrowed(points, selection)


def narrowed(points: list[Point], selection: Selection) -> list[Point]:
    return reduce(_meeting, selection.of_combinations, points)


def listed(values: Collection[Any]) -> str:
    texts = [exact_text(value) for value in values]
    if len(texts) > _MOST_LISTED_VALUES:
        return f"{', '.join(texts[:3])}, …, {texts[-1]} ({len(texts):,} values)"
    return ", ".join(texts)


def _sides(compare: str, sweeps: Sequence[Store]) -> Condition:
    sides = read_condition("compare", compare, own_columns(sweeps)) if "=" in str(compare) else None
    if not sides or sides.sign != "=" or not len(sides.values) == len(set(sides.values)) == 2:
        raise InputError(f"compare takes two values of one axis, as in alpha=2,1, not {compare!r}")
    return sides


def _meeting(points: list[Point], condition: Condition) -> list[Point]:
    if kept := [point for point in points if condition.holds(point.place.get(condition.key))]:
        return kept
    stored = listed([value for (value,) in distinct(points, [condition.key])])
    raise InputError(f"no combination has {condition}; stored are {stored}")


def _by_name(sweeps: Sequence[Store]) -> dict[str, Store]:
    """Name each sweep; those that share a name go by their places."""
    different = {results.location: results for results in sweeps}.values()
    uses = Counter(results.name for results in different)
    return {each.name if uses[each.name] == 1 else each.location: each for each in different}
