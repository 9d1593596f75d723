"""The single runs behind a mean."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..study.measures import ENDING_COLUMNS, PARTITION, column_of, partition
from .aggregate import by_combination, run_values
from .combinations import Grid
from .slices import Point, group

MOST_RUNS = 300  # Of a combination. More dots would hide each other.


class Runs(NamedTuple):
    """Runs of one combination, by ascending value."""

    ids: np.ndarray
    values: np.ndarray
    endings: np.ndarray  # Places in `PARTITION`.


def runs_behind(grid: Grid, points: Sequence[Point], measure: str) -> dict[Point, Runs]:
    """Return the runs that each mean covers. Of too many, take some at evenly spaced ranks."""
    conditions = (each.key for each in grid.selection.of_runs)
    wanted = {"combination_id", "run_id", *ENDING_COLUMNS, column_of(measure), *conditions}
    found = {}
    for (sweep,), members in group(points, ["sweep"]).items():
        store, by_id = grid.stores[sweep], {x.summary.combination.id: x for x in members}
        columns = [name for name in store.schema("runs").names if name in wanted]
        table = store.read("runs", columns, combination_ids=by_id).sort_by("run_id")
        values = run_values(table, [measure])[:, 0]
        counted = grid.selection.mask(table) & np.isfinite(values)
        endings = partition({name: table[name].to_numpy() for name in ENDING_COLUMNS})
        for key, rows in by_combination(table):
            if len(rows := rows[counted[rows]]):
                ranks = np.linspace(0, len(rows) - 1, min(len(rows), MOST_RUNS)).round()
                rows = rows[np.argsort(values[rows], kind="stable")[ranks.astype(int)]]
                ids = table["run_id"].take(rows).to_numpy()
                found[by_id[key]] = Runs(ids, values[rows], endings[rows])
    return found


def runs_table(grid: Grid, points: Sequence[Point], measure: str) -> pd.DataFrame:
    """Return a row for each run of `runs_behind`."""
    found = runs_behind(grid, points, measure)
    ids, values, endings = map(np.concatenate, zip(*found.values(), strict=True))
    table = grid.table(list(found), ())
    table = table.loc[table.index.repeat([len(runs.ids) for runs in found.values()])]
    columns = {"run_id": ids, "ending": np.take(PARTITION, endings), column_of(measure): values}
    return table.reset_index(drop=True).assign(**columns)
