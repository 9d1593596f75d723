"""The stored tables: their columns, and the rows that a run gives them.

Columns are only ever added. `docs/reference/columns.md` says what each one means.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain, groupby
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...core import Players, Profile, Result
from ...core.theory.census.ranges import Found
from .combination import Combination, Setup
from .measures import MEASURES, STORED, TRACED, Run
from .parameters import EXACT, GAME, PARAMETERS

_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
_PLAYERS = pa.list_(pa.int32())
_TYPES = {str: _TEXT, bool: pa.bool_(), int: _WHOLE, float: _REAL, Fraction: _REAL}


def _measure_columns(names: Iterable[str]) -> dict[str, pa.DataType]:
    columns = {}
    for name in names:
        columns[name] = _TYPES[MEASURES[name].kind]
        if MEASURES[name].kind is Fraction:
            columns[f"{name}_exact"] = _TEXT
    return columns


_KEYS = {"run_id": _TEXT, "combination_id": _TEXT, "seed": _WHOLE}
_PARAMETERS = {name: _TYPES[parameter.kind] for name, parameter in PARAMETERS.items()}
_EXACT = {f"{name}_exact": _TEXT for name in EXACT}
_FRACTIONS = [name for name in STORED if MEASURES[name].kind is Fraction]
_NETWORK = pa.schema(
    {
        **_KEYS,
        "n": _WHOLE,
        "owners": _PLAYERS,
        "partners": _PLAYERS,
        "immunized": _PLAYERS,
        "names": pa.list_(_TEXT),
    }
)

_FOUND = pa.struct(
    {
        **dict.fromkeys(("owners", "partners", "immunized"), _PLAYERS),
        "welfare_exact": _TEXT,
        "stable": pa.bool_(),
    }
)

SCHEMAS = {
    "runs": pa.schema({**_KEYS, **_PARAMETERS, **_measure_columns(STORED), **_EXACT}),
    "rounds": pa.schema({**_KEYS, "round": _WHOLE, "moves": _WHOLE, **_measure_columns(TRACED)}),
    "networks": _NETWORK,
    # Only of runs whose start or players were drawn, since replaying them must call no function.
    "start_networks": _NETWORK.append(pa.field("players_json", _TEXT)),
    "ranges": pa.schema(
        {
            "combination_id": _TEXT,
            "range": _WHOLE,
            **{name: _PARAMETERS[name] for name in ("n", *GAME)},
            "graphs": _WHOLE,
            "found": pa.list_(_FOUND),
            "seconds": _REAL,
            **{f"{name}_exact": _TEXT for name in GAME if name in EXACT},
        }
    ),
    "failures": pa.schema({**_KEYS, **_PARAMETERS, "reason": _TEXT, "message": _TEXT, **_EXACT}),
}


class RowBuilder:
    """Collects the rows of one item of a combination, for `to_arrow`."""

    def __init__(
        self, combination: Combination, *, rounds: bool = True, networks: bool = True
    ) -> None:
        self.combination = combination
        self._keeps_rounds, self._keeps_networks = rounds, networks
        self._keeps_starts = combination.is_drawn
        self.rows: dict[str, list[dict[str, Any]]] = {name: [] for name in SCHEMAS}

    def add_run(self, seed: int, setup: Setup, result: Result, seconds: float) -> None:
        keys, run = self._keys(seed, setup.start), Run(setup, result, seconds)
        self.rows["runs"].append(keys | {name: of(run) for name, of in STORED.items()})
        if self._keeps_rounds:
            self.rows["rounds"] += (keys | vars(state) for state in result.trace)
        if self._keeps_networks:
            self.rows["networks"].append(keys | _network_row(result.profile))
        if self._keeps_starts:
            cast, players = self.combination.players, setup.at_full_price.players or Players()
            drawn = {"players_json": players.to_json() if cast and cast.is_drawn else None}
            self.rows["start_networks"].append(keys | _network_row(setup.start) | drawn)

    def add_range(self, number: int, graphs: int, found: Sequence[Found], seconds: float) -> None:
        listed = [
            {**_network_row(x.profile), "welfare_exact": str(x.welfare), "stable": x.stable}
            for x in found
        ]
        row = {"range": number, "graphs": graphs, "found": listed, "seconds": seconds}
        self.rows["ranges"].append(row)

    def add_failure(self, seed: int, reason: str, message: str) -> None:
        self.rows["failures"].append({**self._keys(seed), "reason": reason, "message": message})

    def _keys(self, seed: int, start: Profile | None = None) -> dict[str, Any]:
        return {"run_id": self.combination.run_id(seed, start), "seed": seed}


def to_arrow(builders: Sequence[RowBuilder]) -> dict[str, pa.RecordBatch]:
    """Return the tables that have rows. They are built column by column, which is far quicker."""
    groups = [(key, list(same)) for key, same in groupby(builders, lambda x: x.combination.id)]
    constants = [{"combination_id": key, **x[0].combination.columns()} for key, x in groups]
    tables = {}
    for name, schema in SCHEMAS.items():
        rows = [[row for each in same for row in each.rows[name]] for _, same in groups]
        if any(rows):
            owners = pa.array(np.repeat(np.arange(len(rows)), list(map(len, rows))))
            tables[name] = _record_batch(schema, list(chain(*rows)), constants, owners)
    return tables


def batch_from_buffer(table: str, data: pa.Buffer) -> pa.RecordBatch:
    return pa.ipc.read_record_batch(data, SCHEMAS[table])


def profile_from_row(row: Mapping[str, Any]) -> Profile:
    """Return the profile in a row of `networks` or `start_networks`."""
    edges = np.array([row["owners"], row["partners"]], np.int64).T
    return Profile(row["n"], edges, row["immunized"], row["names"])


def drawn_in_row(row: Mapping[str, Any]) -> tuple[Profile, Players | None]:
    """Return the start and the players in a row of `start_networks`."""
    text = row["players_json"]
    return profile_from_row(row), text and Players.from_json(text)


def found_in_row(row: Mapping[str, Any]) -> list[Found]:
    """Return the networks in a row of `ranges`."""
    players = {"n": row["n"], "names": None}
    return [
        Found(profile_from_row(players | each), Fraction(each["welfare_exact"]), each["stable"])
        for each in row["found"]
    ]


def equilibria_in(found: Iterable[Found]) -> list[Profile]:
    """Return the networks of a range that are measured, in the order of their values."""
    return [each.profile for each in found if each.stable]


def _network_row(profile: Profile) -> dict[str, Any]:
    return {
        "owners": profile.edge_array[:, 0],
        "partners": profile.edge_array[:, 1],
        "immunized": profile.immunized_mask.nonzero()[0],
        "names": profile.names,
    }


def _record_batch(
    schema: pa.Schema,
    rows: Sequence[Mapping[str, Any]],
    constants: Sequence[Mapping[str, Any]],
    owners: pa.Array,
) -> pa.RecordBatch:
    """For each row, `owners` has the place in `constants` of its combination's columns."""
    columns = []
    for name, kind in zip(schema.names, schema.types, strict=True):
        if name in constants[0]:
            columns.append(pa.array([each[name] for each in constants], kind).take(owners))
        elif kind == _PLAYERS:
            columns.append(_player_lists([row[name] for row in rows]))
        elif (measure := name.removesuffix("_exact")) in _FRACTIONS:
            write = float if name == measure else str
            values = (row[measure] for row in rows)
            columns.append(pa.array([None if x is None else write(x) for x in values], kind))
        else:
            columns.append(pa.array([row[name] for row in rows], kind))
    return pa.RecordBatch.from_arrays(columns, schema=schema)


def _player_lists(lists: Sequence[NDArray[Any]]) -> pa.ListArray:
    offsets = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return pa.ListArray.from_arrays(offsets, np.concatenate(lists, dtype=np.int32))
