"""The games of a stored census, put together from their ranges."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...core import Equilibria
from ...core.common.display import frame
from ...core.theory.census.equilibria import gathered
from ...core.theory.census.ranges import MOST_PLAYERS, Found, network_key, range_count
from ..store import Store
from ..study.census import CensusPlan
from ..study.combination import Combination, to_json
from ..study.labels import exact_text
from ..study.measures import CENSUS_MEASURES
from ..study.parameters import EXACT
from ..study.tables import found_in_row, profile_from_row
from .aggregate import PARTS, Summary
from .combinations import narrowed
from .selection import AXES, Where, read_selection
from .slices import Point

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {
    "equilibria": "equilibria",
    "protected": "protected",
    "unprotected": "unprotected",
    "optimal_welfare": "optimum",
    "price_of_anarchy_protected": "PoA protected",
    "price_of_anarchy": "PoA",
    "price_of_stability": "PoS",
}


class Counted(NamedTuple):
    """A game of which every range is stored."""

    combination: Combination
    found: Equilibria

    def measures(self) -> dict[str, int | Fraction | None]:
        return {name: measure.of(self.found) for name, measure in CENSUS_MEASURES.items()}


def load_census(out: str | os.PathLike[str]) -> "pd.DataFrame":
    """Return a row for each finished game of `netsiege census`, sorted by its parameters.

    The column `found` holds what `find_equilibria` would return. docs/theory.md lists the others.

    Args:
        out: The census's folder, or an `s3://` URI.

    Raises:
        InputError: It holds no census.

    >>> import subprocess, sys, tempfile
    >>> with tempfile.TemporaryDirectory() as out:
    ...     words = ["census", "n=5,6", f"out={out}", "executor=local", "tracking=off"]
    ...     _ = subprocess.run([sys.executable, "-m", "netsiege", *words], capture_output=True)
    ...     load_census(out).equilibria.tolist()
    [6, 11]
    """
    games = finished_games(Store(out, CensusPlan.table))
    return census_frame(games).assign(found=[game.found for game in games])


def finished_games(store: Store, ids: Collection[str] | None = None) -> list[Counted]:
    """Return those of the given games, or of all, that lack no range."""
    combinations: dict[str, Combination] = {}
    found: defaultdict[str, list[Found]] = defaultdict(list)
    ranges = Counter[str]()
    for row in store.read("ranges", combination_ids=ids).to_pylist():
        if (key := row["combination_id"]) not in combinations:
            combinations[key] = Combination.from_row(row)
        found[key] += found_in_row(row)
        ranges[key] += 1
    whole = (each for key, each in combinations.items() if ranges[key] == range_count(each.n))
    ordered = sorted(whole, key=lambda each: list(each.values(CensusPlan.parameters).values()))
    return [Counted(each, gathered(found[each.id])) for each in ordered]


def choose_games(store: Store, where: Where = ()) -> dict[Point, Counted]:
    """Return the finished games that meet the conditions."""
    games = {_point(store.name, game): game for game in finished_games(store)}
    return {point: games[point] for point in narrowed(list(games), read_selection(where, []))}


def _point(name: str, game: Counted) -> Point:
    """Give a game the form that figures take: each measure is the mean of one value, or of none."""
    values = np.array(list(game.measures().values()), dtype=float)
    known = {"count": np.isfinite(values), "far": np.zeros(len(values))}
    numbers = np.column_stack([known.get(part, values) for part in PARTS])
    place = dict.fromkeys(AXES) | {"sweep": name} | game.combination.values(CensusPlan.parameters)
    return Point(place, Summary(game.combination, 0, list(CENSUS_MEASURES), numbers))


def overview_rows(games: Sequence[Counted], axes: Sequence[str]) -> list[list[str]]:
    """Return a table of the main measures, with its header."""
    rows = [[*axes, *_HEADINGS.values()]]
    for game in games:
        measures, place = game.measures(), game.combination.values(axes).values()
        rows.append([*map(exact_text, place), *(number_cell(measures[x]) for x in _HEADINGS)])
    return rows


def number_cell(value: int | Fraction | None) -> str:
    if value is None:
        return "-"
    return f"{value:,}" if isinstance(value, int) else f"{float(value):.2f}"


def reached_by_dynamics(census: Store, sweep: Store) -> Iterator[tuple[Counted, list[int]]]:
    """Yield each game of a census, with how many runs of a sweep ended in each equilibrium."""
    runs = sweep.read("runs", where=pc.field("outcome") == "equilibrium").to_pylist()
    played = {run["run_id"]: Combination.from_row(run) for run in runs}
    games = {key: (each.n, each.game) for key, each in played.items() if each.all_alike}
    ends = Counter(
        (games[row["run_id"]], network_key(profile_from_row(row)))
        for part in sweep.scan("networks", where=pc.field("n") <= MOST_PLAYERS)
        for row in part.to_pylist()
        if row["run_id"] in games
    )
    for game in finished_games(census):
        key = game.combination.n, game.combination.game
        yield game, [ends[key, network_key(profile)] for profile in game.found.equilibria]


def census_frame(games: list[Counted]) -> "pd.DataFrame":
    """Return the games' parameters and measures as floats, each fraction with its exact text."""
    rows = [game.combination.values(CensusPlan.parameters) | game.measures() for game in games]
    fractions = [name for name, measure in CENSUS_MEASURES.items() if measure.kind is Fraction]
    columns: dict[str, list[Any]] = {"combination_id": [game.combination.id for game in games]}
    for name in (*CensusPlan.parameters, *CENSUS_MEASURES):
        columns[name] = [row[name] for row in rows]
    for name in [name for name in columns if name in (*EXACT, *fractions)]:
        columns[f"{name}_exact"] = [to_json(row[name]) for row in rows]
    return frame(columns).astype(dict.fromkeys(fractions, float))
