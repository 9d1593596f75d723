"""What each parameter combination of a sweep did, over its seeds."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..store import Store
from ..store.extra_columns import numeric_extras, reasons
from ..study.combination import Combination
from ..study.extras import MISSING
from ..study.measures import MEANS, SCOPES, SHARES, SUBSIDY, TRACED, column_of, mean_of, scope_of
from .selection import EVERYTHING, Selection
from .statistics import Estimate, Spread, half_width, paired_shares, spreads, wilson

BY_ROUND = ("moves", *TRACED)
MAX_CURVE_POINTS = 101
PARTS = ("mean", "low", "high", "count", *Spread._fields)

_RUNS_AT_ONCE = 500_000  # Quartiles need all runs of a combination, at about 100 bytes each.

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Summary:
    """One combination's runs. `summary[measure]` is a mean or share over the finished ones."""

    combination: Combination
    failed: int
    measures: Sequence[str]
    numbers: Floats  # A row of `PARTS` for each of them. Only means have a spread.

    def __getitem__(self, measure: str) -> Estimate:
        mean, low, high, count, *_ = self.row(measure).tolist()
        return Estimate(mean, low, high, int(count))

    def spread(self, measure: str) -> Spread:
        *quartiles, far = self.row(measure)[-len(Spread._fields) :].tolist()
        return Spread._make([*quartiles, far == 1])

    def row(self, measure: str) -> Floats:
        if measure not in self.measures:  # An extra measure of another sweep.
            return np.array([0 if part == "count" else np.nan for part in PARTS])
        return self.numbers[self.measures.index(measure)]

    @property
    def runs(self) -> int:
        return self["rounds"].count


@dataclass(frozen=True, eq=False)
class Curves:
    """Means over the seeds after each round. A run that has ended stays as it ended."""

    rounds: NDArray[np.int64]
    means: dict[str, Floats]  # for each of BY_ROUND
    margins: dict[str, Floats]  # half the confidence interval


def averaged(results: Store) -> dict[str, bool]:
    """Return all that a folder has a mean of, extra measures too, and whether each is a share.

    The user's own means come last. Where one has the name of one of ours, tables show hers.
    """
    extras = numeric_extras(results.schema("runs"))
    found = dict.fromkeys(SHARES, True)
    means = (*MEANS, SUBSIDY) if results.has_subsidies else MEANS
    for columns in (dict.fromkeys(means, False), extras):
        for scope in (*SCOPES, None):
            found |= {mean_of(name, scope): is_share for name, is_share in columns.items()}
    return found


def run_values(runs: pa.Table, measures: Sequence[str]) -> Floats:
    """Return a row for each run, with NaN where it does not count towards a measure."""
    columns = _Columns(runs)
    counted = {scope: SHARES[scope].holds(columns) for scope in SCOPES}
    values = np.full((len(runs), len(measures)), np.nan)
    for place, name in enumerate(measures):
        if name in SHARES:
            values[:, place] = SHARES[name].holds(columns)
        elif (column := column_of(name)) in runs.column_names and runs[column].type != pa.string():
            rows = counted[scope] if (scope := scope_of(name)) else slice(None)
            values[rows, place] = _floats(runs, [column])[rows, 0]
    return values


def summarize(
    results: Store, ids: Collection[str] | None = None, selection: Selection = EVERYTHING
) -> dict[str, Summary]:
    """Summarize the given combinations, or all, by id. Only some are in memory at a time."""
    kinds = averaged(results)
    measures, is_share = tuple(kinds), np.array(list(kinds.values()))
    combinations: dict[str, Combination] = {}
    numbers: dict[str, Floats] = {}
    for some in in_chunks(_count(results, "runs", ids), _RUNS_AT_ONCE):
        samples: dict[str, Sample] = defaultdict(lambda: Sample(measures))
        for part in results.scan("runs", combination_ids=some):
            values = run_values(part, measures)
            values[~selection.mask(part)] = np.nan
            for key, rows in by_combination(part):
                samples[key].add(values[rows])
                if key not in combinations:
                    combinations[key] = _combination(part, rows[0])
        numbers |= {key: sample.numbers(is_share) for key, sample in samples.items()}
    failed = Counter[str]()
    for part in results.scan("failures", combination_ids=ids):
        for key, rows in by_combination(part):
            failed[key] += len(rows)
            combinations.setdefault(key, _combination(part, rows[0]))
    nothing = Sample(measures).numbers(is_share)
    return {
        key: Summary(combination, failed[key], measures, numbers.get(key, nothing))
        for key, combination in combinations.items()
    }


def in_chunks(sizes: Mapping[str, int], most: int) -> Iterator[list[str]]:
    """Split the keys, in order, into lists whose sizes add up to `most` or less, or of one key."""
    chunk: list[str] = []
    room = most
    for key, size in sizes.items():
        if chunk and size > room:
            yield chunk
            chunk, room = [], most
        chunk.append(key)
        room -= size
    if chunk:
        yield chunk


def _count(results: Store, table: str, ids: Collection[str] | None) -> Counter[str]:
    counts = Counter[str]()
    for part in results.scan(table, ["combination_id"], combination_ids=ids):
        counts.update({key: len(rows) for key, rows in by_combination(part)})
    return counts


class Tally(NamedTuple):
    """What a combination has stored so far. Whatever is added to it, this changes."""

    finished: int
    failed: int
    extras: tuple[tuple[str, str, int], ...]  # Each extra measure, its digest, and who lacks it.


def count_runs(results: Store, ids: Collection[str] | None = None) -> dict[str, Tally]:
    finished, failed = _count(results, results.kind.table, ids), _count(results, "failures", ids)
    lacking = Counter[tuple[str, str]]()
    extras = results.extras()
    parts = results.scan(results.kind.table, ["combination_id", MISSING], combination_ids=ids)
    for part in parts if extras else ():
        for row in part.drop_null().to_pylist():
            lacking.update((row["combination_id"], name) for name in reasons(row[MISSING]))
    return {
        key: Tally(
            finished[key],
            failed[key],
            tuple((name, digest, lacking[key, name]) for name, digest in extras.items()),
        )
        for key in finished | failed
    }


def round_curves(results: Store, ids: Collection[str]) -> dict[str, Curves]:
    """Return the curves of the given combinations; none if the sweep keeps no `rounds`."""
    columns = ["combination_id", "seed", "round", *BY_ROUND]
    table = results.read("rounds", columns, combination_ids=ids)
    table = table.sort_by([("seed", "ascending"), ("round", "ascending")])
    rounds, states = table["round"].to_numpy(), _floats(table, BY_ROUND)
    return {key: _curves(rounds[rows], states[rows]) for key, rows in by_combination(table)}


def by_combination(table: pa.Table) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """Yield each combination's id with the numbers of its rows, in order."""
    ids = table["combination_id"].combine_chunks().dictionary_encode()
    codes = ids.indices.to_numpy()
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    yield from zip(ids.dictionary.to_pylist(), groups[:-1], strict=True)


class Sample:
    """The runs of one combination, as they come part by part.

    Count, mean and summed squared deviation are merged by Chan's formula. For the quartiles it
    keeps each run's values, but not their copies under each scope.
    """

    def __init__(self, measures: tuple[str, ...]) -> None:
        self.count, self.mean, self.squares = np.zeros((3, len(measures)))
        self._means = _means_by_scope(measures)
        self._values: list[Floats] = []
        self._counted: dict[str, list[Any]] = {scope: [] for scope in SCOPES}

    @np.errstate(invalid="ignore", over="ignore")  # An infinite value leaves its mean undefined.
    def add(self, values: Floats) -> None:
        count = (~np.isnan(values)).sum(axis=0)
        mean = np.nansum(values, axis=0) / np.maximum(count, 1)
        step, weight = mean - self.mean, count / np.maximum(self.count + count, 1)
        self.squares += np.nansum((values - mean) ** 2, axis=0) + step**2 * self.count * weight
        self.mean += step * weight
        self.count += count
        self._values.append(values[:, self._means[None]])
        for scope, counted in self._counted.items():
            counted.append(~np.isnan(values[:, self._means[scope]]).all(axis=1))

    def numbers(self, shares: NDArray[np.bool_], paired: bool = False) -> Floats:
        """Return the rows of a `Summary`. If `paired`, the values were differences."""
        count = self.count
        mean = np.where((count > 0) & np.isfinite(self.mean), self.mean, np.nan)
        margin = half_width(np.sqrt(self.squares / np.maximum(count - 1, 1)), count)
        low, high = mean - margin, mean + margin
        hits = np.round(mean[shares] * count[shares])
        size = count[shares]
        mean[shares] = share = hits / np.where(size > 0, size, np.nan)
        if paired:
            low[shares], high[shares] = paired_shares(
                share, self.squares[shares] + hits * share, size
            )
        else:
            low[shares], high[shares] = wilson(hits, size)
        return np.column_stack([mean, low, high, count, self._spreads(mean)])

    def _spreads(self, mean: Floats) -> Floats:
        found = np.full((len(mean), len(Spread._fields)), np.nan)
        if self._values:
            values = np.concatenate(self._values)
            for scope, places in self._means.items():
                rows = np.concatenate(self._counted[scope]) if scope else slice(None)
                found[places] = spreads(values[rows], mean[places])
        return found


@cache
def _means_by_scope(measures: tuple[str, ...]) -> dict[str | None, list[int]]:
    """Return where the means over each scope stand, with their columns in one order."""
    columns = [column_of(name) for name in measures if name not in SHARES and not scope_of(name)]
    return {
        scope: [measures.index(mean_of(column, scope)) for column in columns]
        for scope in (None, *SCOPES)
    }


class _Columns(dict[str, np.ndarray]):
    """A table's columns as arrays, each converted when it is first asked for."""

    def __init__(self, table: pa.Table) -> None:
        self._table = table

    def __missing__(self, name: str) -> np.ndarray:
        return self.setdefault(name, self._table[name].to_numpy())


def _floats(table: pa.Table, columns: Collection[str]) -> Floats:
    return np.array([table[name].cast(pa.float64(), safe=False).to_numpy() for name in columns]).T


def _combination(table: pa.Table, row: int) -> Combination:
    return Combination.from_row(table.slice(row, 1).to_pylist()[0])


def _curves(rounds: NDArray[np.int64], states: Floats) -> Curves:
    """Average the traces of one combination, which come run after run."""
    starts = np.flatnonzero(rounds == 0)
    last = np.diff(starts, append=len(rounds)) - 1
    steps = np.unique(np.linspace(0, last.max(), MAX_CURVE_POINTS).round().astype(np.int64))
    means, deviations = np.zeros((2, len(BY_ROUND), len(steps)))
    for point, step in enumerate(steps):
        state = states[starts + np.minimum(step, last)]
        state[last < step, BY_ROUND.index("moves")] = 0
        means[:, point] = state.mean(axis=0)
        deviations[:, point] = state.std(axis=0, ddof=min(1, len(starts) - 1))
    margins = half_width(deviations, len(starts))
    return Curves(
        steps, dict(zip(BY_ROUND, means, strict=True)), dict(zip(BY_ROUND, margins, strict=True))
    )
