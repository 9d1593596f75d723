"""A first look at a sweep's runs: how they end and a few means, quickly and in little memory."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from ..store import Store
from ..store.extra_columns import numeric_extras
from ..study.labels import start_names
from ..study.measures import ENDING_COLUMNS, MAIN, PARTITION, PROTECTED, mean_of, partition
from ..study.parameters import AXES
from ..study.plan import Plan
from .loading import has_seed

_MOST_LINES = 32  # A grid with more combinations is summed up in one line.


class Line(NamedTuple):
    place: Sequence[Any]
    endings: Counter[str]  # The runs that count towards each share of `PARTITION`.
    means: dict[str, float]  # Over all runs and over the protected ones, where there is a value.


class Overview(NamedTuple):
    axes: list[str]  # That vary.
    measures: list[str]  # Welfare, the user's own, and then the other main ones.
    lines: list[Line]


def overview(store: Store, plan: Plan, extras: Sequence[str]) -> Overview:
    """Count endings and take means: by combination if there are few, else over the folder."""
    few = plan.combination_count <= _MOST_LINES
    axes, places = _places(plan) if few else (["combinations"], {"": ["all in the folder"]})
    numeric = numeric_extras(store.schema("runs"))
    measures = list(dict.fromkeys(["welfare", *(x for x in extras if x in numeric), *MAIN]))
    endings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    totals: defaultdict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    keys = ["combination_id", "outcome"] if few else ["outcome"]
    only: dict[str, Any] = {"where": has_seed(plan.seeds), "combination_ids": places} if few else {}
    sums = [(name, how) for name in measures for how in ("sum", "count")]
    for part in store.scan("runs", [*keys, *measures], **only):
        ending = partition({name: part[name].to_numpy() for name in ENDING_COLUMNS})
        floats = {name: part[name].cast(pa.float64(), safe=False) for name in measures}
        part = pa.table({key: part[key] for key in keys} | {"outcome": ending} | floats)
        for row in part.group_by(keys, False).aggregate([([], "count_all"), *sums]).to_pylist():
            key, share = row.get("combination_id", ""), PARTITION[row["outcome"]]
            endings[key][share] += row["count_all"]
            for name, how in sums:
                for scope in (None, PROTECTED) if share == PROTECTED else (None,):
                    totals[key][mean_of(name, scope), how] += row[f"{name}_{how}"] or 0

    def means(total: Counter[tuple[str, str]]) -> dict[str, float]:
        return {x: total[x, "sum"] / total[x, "count"] for x, _ in total if total[x, "count"]}

    lines = [Line(place, endings[key], means(totals[key])) for key, place in places.items()]
    return Overview(axes, measures, lines)


def _places(plan: Plan) -> tuple[list[str], dict[str, list[Any]]]:
    """Return the axes that vary, and each combination's values on them, by id and in order."""
    combinations = list(plan.combinations())
    starts = start_names((each.start, each.start_digest) for each in combinations)
    places = {
        each.id: each.values(AXES) | each.own | {"start": starts[each.start, each.start_digest]}
        for each in combinations
    }
    axes = [
        name
        for name in (*AXES, *plan.own_parameters)
        if len({place.get(name) for place in places.values()}) > 1
    ]
    rows = {key: [place.get(name) for name in axes] for key, place in places.items()}
    return axes, dict(sorted(rows.items(), key=lambda row: [(x is None, x) for x in row[1]]))
