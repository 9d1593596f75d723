"""Two values of one axis, compared seed by seed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.common.errors import InputError
from ..store import Store
from ..study.labels import exact_text
from .aggregate import Floats, Sample, Summary, averaged, by_combination, run_values
from .selection import Condition, Selection
from .slices import DECIDING, Point, group, varying

_PAIRS_AT_ONCE = 200

_Seeded = tuple[NDArray[np.int64], Floats]  # Seeds, and a row of values for each.


def compared(
    points: Sequence[Point], stores: Mapping[str, Store], selection: Selection, sides: Condition
) -> list[Point]:
    """Return a point for each two that differ only on one axis: the first value less the second.

    A seed counts where both of its runs finished, meet the selection, and have the measure.
    """
    pairs = list(_pairs(points, sides))
    if not pairs:
        raise InputError(f"compare: no two combinations differ only in {sides}")
    kinds = {name: share for store in stores.values() for name, share in averaged(store).items()}
    measures, shares = tuple(kinds), np.array(list(kinds.values()))
    name = " vs ".join(map(exact_text, sides.values))
    found = []
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        some = pairs[start : start + _PAIRS_AT_ONCE]
        samples = _samples([p for pair in some for p in pair], stores, selection, measures)
        for one, other in some:
            differences = Sample(measures)
            if one in samples and other in samples:
                (seeds, values), (rival_seeds, rivals) = samples[one], samples[other]
                _, ours, theirs = np.intersect1d(seeds, rival_seeds, return_indices=True)
                differences.add(values[ours] - rivals[theirs])
            failed = one.summary.failed + other.summary.failed
            numbers = differences.numbers(shares, paired=True)
            summary = Summary(one.summary.combination, failed, measures, numbers)
            place = {axis: _common(x, other.place[axis]) for axis, x in one.place.items()}
            found.append(Point(place | {sides.key: name}, summary))
    return found


def _pairs(points: Sequence[Point], sides: Condition) -> Iterator[tuple[Point, Point]]:
    """Pair the points. A parameter that applies to one side only does not part them."""
    axis, (first, second) = sides.key, sides.values
    others = [each for each in varying(points) if each != axis]
    everywhere = [each for each in others if all(p.place[each] is not None for p in points)]
    for members in group(points, everywhere).values():
        for one in (point for point in members if point.place[axis] == first):
            for other in (point for point in members if point.place[axis] == second):
                both = zip(one.at(others), other.at(others), strict=True)
                if all(x == y or (None in (x, y) and axis in DECIDING) for x, y in both):
                    yield one, other


def _common(one: Any, other: Any) -> Any:
    return other if one is None else one if other in (None, one) else None


def _samples(
    points: Sequence[Point],
    stores: Mapping[str, Store],
    selection: Selection,
    measures: Sequence[str],
) -> dict[Point, _Seeded]:
    samples: dict[Point, _Seeded] = {}
    for (sweep,), members in group(points, ["sweep"]).items():
        by_id = {point.summary.combination.id: point for point in members}
        runs = stores[sweep].read("runs", combination_ids=by_id)
        runs = runs.filter(selection.mask(runs))
        seeds, values = runs["seed"].to_numpy(), run_values(runs, measures)
        samples |= {by_id[key]: (seeds[rows], values[rows]) for key, rows in by_combination(runs)}
    return samples
