"""The games of a stored census, put together from their ranges."""

import json
import math
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...core import Equilibria, InputError, Profile
from ...core.common.display import counted, frame
from ...core.theory.census.equilibria import gathered
from ...core.theory.census.ranges import MOST_PLAYERS, Found, network_key, range_count
from ..store import Store
from ..study.census import CensusPlan
from ..study.combination import Combination, to_json
from ..study.extras import Value
from ..study.labels import exact_text
from ..study.measures import CENSUS_MEASURES
from ..study.parameters import EXACT
from ..study.tables import equilibria_in, found_in_row, profile_from_row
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

_OF_TRUTHS = {"share": lambda values: sum(values) / len(values)}
_OF_NUMBERS = {"min": min, "max": max}

Number = int | float | Fraction | None


class Counted(NamedTuple):
    """A game whose census is complete."""

    combination: Combination
    found: Equilibria
    extras: Mapping[str, Sequence[Value] | None]  # Of each equilibrium; None if any lacks it.
    summaries: Mapping[str, Number]  # Of the extras. The games of one call have the same keys.

    def measures(self) -> dict[str, Number]:
        own = {name: measure.of(self.found) for name, measure in CENSUS_MEASURES.items()}
        return {**own, **self.summaries}


def load_census(out: str | os.PathLike[str]) -> "pd.DataFrame":
    """Return a row for each finished game of `netsiege census`, sorted by its parameters.

    The column `found` holds what `find_equilibria` would return. docs/manual/equilibria.md lists
    the others, among them `NAME_min`, `NAME_max` or `NAME_share` for each of the census's
    `measures`.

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


def load_equilibria(out: str | os.PathLike[str]) -> "pd.DataFrame":
    """Return a row for each equilibrium of each finished game of `netsiege census`.

    It has the game's parameters, `welfare`, `edges`, `immunized`, `optimal`, each of the census's
    `measures`, and the equilibrium itself as `profile`.

    Args:
        out: The census's folder, or an `s3://` URI.

    Raises:
        InputError: It holds no census, or no game has finished.

    >>> import subprocess, sys, tempfile
    >>> with tempfile.TemporaryDirectory() as out:
    ...     words = ["n=5", "measures=diameter", f"out={out}", "executor=local", "tracking=off"]
    ...     command = [sys.executable, "-m", "netsiege", "census", *words]
    ...     _ = subprocess.run(command, capture_output=True)
    ...     len(load_equilibria(out).query("diameter == 0"))
    1
    """
    import pandas as pd

    if not (games := finished_games(Store(out, CensusPlan.table))):
        raise InputError(f"no game in {out} has finished")
    keys = census_frame(games).filter(
        ["combination_id", *CensusPlan.parameters, *(f"{name}_exact" for name in EXACT)]
    )
    sizes = [len(game.found.equilibria) for game in games]
    table = keys.loc[keys.index.repeat(sizes)].reset_index(drop=True)
    rows = pd.concat([x.found.to_frame() for x in games if x.found.equilibria], ignore_index=True)
    for name in games[0].extras:
        lists = (x.extras[name] or [None] * size for x, size in zip(games, sizes, strict=True))
        rows[name] = pd.Series([x for values in lists for x in values], dtype=object)
        rows[name] = rows[name].convert_dtypes() if rows[name].hasnans else rows[name].tolist()
    rows["profile"] = [profile for game in games for profile in game.found.equilibria]
    return table.join(rows)


def finished_games(store: Store, ids: Collection[str] | None = None) -> list[Counted]:
    """Return the games whose census is complete: all of them, or those among `ids`."""
    combinations: dict[str, Combination] = {}
    found: defaultdict[str, list[Found]] = defaultdict(list)
    ranges, names = Counter[str](), list(store.extras())
    values: defaultdict[tuple[str, str], dict[Profile, Value]] = defaultdict(dict)
    for row in store.read("ranges", combination_ids=ids).to_pylist():
        if (key := row["combination_id"]) not in combinations:
            combinations[key] = Combination.from_row(row)
        found[key] += (networks := found_in_row(row))
        ranges[key] += 1
        for name in names:
            if row[name] is not None:
                listed = json.loads(row[name])
                values[key, name].update(zip(equilibria_in(networks), listed, strict=True))
    whole = (each for key, each in combinations.items() if ranges[key] == range_count(each.n))
    ordered = sorted(whole, key=lambda each: list(each.values(CensusPlan.parameters).values()))
    kinds = {
        name: _summaries_of(x for key in ranges for x in values[key, name].values())
        for name in names
    }
    games = []
    for each in ordered:
        every = gathered(found[each.id])
        extras = {name: _in_order(values[each.id, name], every.equilibria) for name in names}
        summaries = {
            f"{name}_{suffix}": _summarized(of, extras[name] or ())
            for name in names
            for suffix, of in kinds[name].items()
        }
        games.append(Counted(each, every, extras, summaries))
    return games


def summary_names(games: Iterable[Counted]) -> list[str]:
    return next((list(game.summaries) for game in games), [])


def _in_order(values: Mapping[Profile, Value], profiles: Sequence[Profile]) -> list[Value] | None:
    return [values[profile] for profile in profiles] if len(values) == len(profiles) else None


def _summaries_of(values: Iterable[Value]) -> Mapping[str, Any]:
    kinds = {type(value) for value in values if value is not None}
    return {} if not kinds or str in kinds else _OF_TRUTHS if kinds == {bool} else _OF_NUMBERS


def _summarized(of: Callable[[list[Any]], Number], values: Sequence[Any]) -> Number:
    known = [+x for x in values if x is not None and not math.isnan(x)]  # +True is 1.
    return of(known) if known else None


def counterexamples(games: Sequence[Counted], axes: Sequence[str]) -> Iterator[str]:
    """For each true-or-false measure, say how often it is false and give a smallest example."""
    for name in (x for game in games[:1] for x in game.extras if f"{x}_share" in game.summaries):
        judged = [
            (value, profile, game)
            for game in games
            for value, profile in zip(game.extras[name] or (), game.found.equilibria, strict=False)
            if value is not None
        ]
        total = f"{len(judged):,} {'equilibrium' if len(judged) == 1 else 'equilibria'}"
        if not (against := [(profile, game) for value, profile, game in judged if not value]):
            lacking = sum(game.extras[name] is None for game in games)
            yield f"{name} is true of {total} and false of none" + (
                f", but is missing in {counted(lacking, 'game')}." if lacking else "."
            )
            continue
        profile, game = min(against, key=lambda x: (x[0].n, len(x[0].edges)))
        place = " ".join(game.combination.overrides(dict.fromkeys(["n", *axes])))
        yield f"{name} is false of {len(against):,} of {total}. A smallest, at {place}:"
        yield f"  Profile({profile.n}, {list(profile.edges)}, {sorted(profile.immunized)})"


def choose_games(store: Store, where: Where = ()) -> dict[Point, Counted]:
    """Return the finished games that meet the conditions."""
    games = {_point(store.name, game): game for game in finished_games(store)}
    return {point: games[point] for point in narrowed(list(games), read_selection(where, []))}


def _point(name: str, game: Counted) -> Point:
    """Present a game as the figures expect a combination: each measure as a mean of one value."""
    measures = game.measures()
    values = np.array(list(measures.values()), dtype=float)
    known = {"count": np.isfinite(values), "far": np.zeros(len(values))}
    numbers = np.column_stack([known.get(part, values) for part in PARTS])
    place = dict.fromkeys(AXES) | {"sweep": name} | game.combination.values(CensusPlan.parameters)
    return Point(place, Summary(game.combination, 0, list(measures), numbers))


def overview_rows(games: Sequence[Counted], axes: Sequence[str]) -> list[list[str]]:
    """Return a table of the main measures, with its header."""
    headings = _HEADINGS | {name: name for name in summary_names(games)}
    rows = [[*axes, *headings.values()]]
    for game in games:
        measures, place = game.measures(), game.combination.values(axes).values()
        rows.append([*map(exact_text, place), *(number_cell(measures[x]) for x in headings)])
    return rows


def number_cell(value: Number) -> str:
    if value is None:
        return "-"
    if 0.995 <= value < 1:  # A share with a counterexample must not read as 1.
        return ">0.99"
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
    for name in (*CensusPlan.parameters, *CENSUS_MEASURES, *summary_names(games)):
        columns[name] = [row[name] for row in rows]
    for name in [name for name in columns if name in (*EXACT, *fractions)]:
        columns[f"{name}_exact"] = [to_json(row[name]) for row in rows]
    return frame(columns).astype(dict.fromkeys(fractions, float))
