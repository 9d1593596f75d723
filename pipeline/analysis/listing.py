"""The runs that meet some conditions, for `netsiege runs`."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from ...core.common.errors import one_of
from ..store import Store
from ..study.parameters import AXES
from .combinations import choose_points
from .loading import runs_frame
from .selection import Selection, Where, read_selection, run_columns
from .slices import Point, varying


class Listing(NamedTuple):
    runs: pd.DataFrame  # As `load_runs` gives them.
    selection: Selection
    keys: list[str]  # That it is sorted by.
    axes: list[str]  # That vary among the chosen combinations.
    points: dict[str, Point]  # By the id of their combination.


def list_runs(store: Store, where: Where, sort: Sequence[str], reverse: bool) -> Listing:
    """Return the matching runs, sorted by `sort` and then by parameters and seed."""
    selection, known = (
        read_selection(where, [store]),
        [*AXES, *store.own_parameters, *run_columns([store])],
    )
    keys = list(dict.fromkeys(one_of("--sort", key, known) for key in sort))
    chosen = choose_points({store.name: store}, Selection(selection.of_combinations))
    points = {point.summary.combination.id: point for point in chosen}
    parts = [
        part.filter(selection.mask(part)) for part in store.scan("runs", combination_ids=points)
    ]
    empty = store.schema("runs").empty_table()
    runs = runs_frame(pa.concat_tables(parts or [empty], promote_options="permissive"))
    if keys:
        runs = runs.sort_values(keys, ascending=not reverse, kind="stable")
    elif reverse:
        runs = runs[::-1]
    return Listing(runs, selection, keys, varying(chosen), points)
