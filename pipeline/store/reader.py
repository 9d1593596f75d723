"""Reading a results folder, also while a sweep writes to it."""

import contextlib
import json
import os
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, lru_cache, partial
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ...core import Profile
from ...core.common.waiting import waiting_for
from ...core.model.game import Game
from ...core.model.players import Players
from ..networks import Network
from ..study.adversaries import from_stored, is_playable
from ..study.census import PLANS
from ..study.combination import Combination, Setup
from ..study.own_parameters import from_text
from ..study.plan import Plan
from ..study.starts import is_continued, is_function
from ..study.subsidies import NOBODY
from ..study.tables import SCHEMAS, drawn_in_row, profile_from_row
from . import seeds
from .compaction import JOURNAL, STAGING, recover
from .extra_columns import digests
from .folder import open_folder
from .lock import lock_for
from .manifest import Manifest, players_file_name, start_file_name
from .migration import conform, united
from .parts import DETAIL_TABLES, list_parts, read_part, read_schema

_players = lru_cache(maxsize=8)(Players.from_json)


class Store:
    """A results folder on disk or in S3. Older formats read like today's."""

    def __init__(self, out: str | os.PathLike[str], table: str | None = None) -> None:
        """Open a folder. If a main `table` is given, refuse one of another kind."""
        self.folder = open_folder(out)
        self.location = self.folder.location
        self.manifest = Manifest.read(self.folder)
        self.kind = PLANS[self.manifest.tables[0]]
        self.manifest.expect(table or self.kind.table, self.location)
        names = [sweep.name for sweep in self.manifest.sweeps if sweep.name]
        self.name = names[-1] if names else self.folder.name
        self._combinations: dict[str, frozenset[str]] = {}  # Of each part, once it is known.
        self._networks: dict[str, Network] = {}  # By digest.
        if self.folder.exists(STAGING) and not lock_for(self.folder).is_taken():
            with contextlib.suppress(OSError):  # A folder that is not ours to tidy may still read.
                self._recover()

    def plans(self) -> list[Plan]:
        """Return each distinct plan that was run into this folder, oldest first."""
        return self._plans

    @cached_property
    def _plans(self) -> list[Plan]:
        distinct = {json.dumps(sweep.plan): sweep.plan for sweep in self.manifest.sweeps}
        return [self.kind.from_json(plan) for plan in distinct.values()]

    @cached_property
    def own_starts(self) -> set[tuple[str, str]]:
        """The name and digest of each file, graph and function that a sweep here started from."""
        return {(start.name, start.digest) for plan in self.plans() for start in plan.own_starts}

    @cached_property
    def has_subsidies(self) -> bool:
        return any(value != NOBODY for plan in self.plans() for value in plan.axes["subsidized"])

    @cached_property
    def own_parameters(self) -> list[str]:
        """The names of the user's own parameters."""
        return sorted({name for plan in self.plans() for name in plan.own_parameters})

    def config(self, number: int | None = None) -> str:
        """Return the resolved config of a sweep as YAML: by default, of the latest."""
        if not self.manifest.sweeps:  # The first was killed before it was recorded.
            return ""
        sweep = self.manifest.sweeps[-1 if number is None else number - 1]
        return self.folder.read(sweep.config_file).decode()

    def combination(self, row: Mapping[str, Any]) -> Combination:
        """Return the combination of a row, with the start and the players that the folder keeps."""
        return self._completed(Combination.from_row(row))

    def game(self, combination: Combination, seed: int) -> Game:
        """Return the game of a stored run."""
        if combination.all_alike:
            return self.with_adversary(combination).game
        return self.set_up(combination, seed).game

    def _start_network(self, digest: str | None) -> Network | None:
        if digest is None or is_function(digest) or is_continued(digest):
            return None
        if digest not in self._networks:
            self._networks[digest] = Network.from_bytes(self.folder.read(start_file_name(digest)))
        return self._networks[digest]

    def _completed(self, combination: Combination) -> Combination:
        network = self._start_network(combination.start_digest)
        combination = Combination(network, **combination.values())
        if (cast := combination.players) and not cast.is_drawn:
            fixed = _players(self.folder.read(players_file_name(cast.digest)).decode())
            combination = combination.replace(players=cast.holding(fixed))
        return self.with_adversary(combination)

    def with_adversary(self, combination: Combination) -> Combination:
        """Give a stored combination the values of its f, if it has one of the user's own."""
        name = combination.adversary
        if is_playable(name):
            return combination
        own = combination.own
        kept = (
            values
            for sweep in self.manifest.sweeps
            for key, values in sweep.plan.get("worths", {}).items()
            for stored, _, given in [key.partition(" ")]
            if stored == name and from_text(given).items() <= own.items()
        )
        return combination.replace(adversary=from_stored(name, max(kept, key=len, default=())))

    def profiles(self, table: str, run_ids: Mapping[str, str]) -> dict[str, Profile]:
        """Return some runs' `networks` or `start_networks`, given each one's combination."""
        chosen = pc.field("run_id").isin(pa.array(list(run_ids), pa.string()))
        rows = self.read(table, where=chosen, combination_ids=set(run_ids.values()))
        return {row["run_id"]: profile_from_row(row) for row in rows.to_pylist()}

    def with_positions(self, profile: Profile, combination: Combination) -> Profile:
        """Give a stored network the coordinates that its start file has, if any."""
        start = self._start_network(combination.start_digest)
        if start is None or start.positions is None:
            return profile
        immunized = profile.immunized
        return Profile(profile.n, profile.edge_array, immunized, profile.names, start.positions)

    def set_up(self, combination: Combination, seed: int) -> Setup:
        """Return what a stored run began with."""
        combination = self._completed(combination)
        if not combination.is_drawn:
            return combination.set_up(seed)
        where, ids = pc.field("seed") == seed, [combination.id]
        [row] = self.read("start_networks", where=where, combination_ids=ids).to_pylist()
        return combination.set_up(seed, None, *drawn_in_row(row))

    def schema(self, table: str) -> pa.Schema:
        """Return today's columns of a table, and the further ones that this folder has."""
        while True:
            with contextlib.suppress(FileNotFoundError):  # A rewrite has just replaced the parts.
                first = self.parts(table)[:1]
                return united(table, (read_schema(self.folder, f"{table}/{n}") for n in first))

    def extras(self) -> dict[str, str]:
        """Return the digest of each extra measure, by name."""
        return digests(self.schema(self.kind.table))

    def seed_index(self, table: str) -> seeds.SeedIndex:
        number = "range" if table == "ranges" else "seed"
        return seeds.SeedIndex(self.scan(table, ["combination_id", number]))

    def read(
        self,
        table: str,
        columns: Sequence[str] | None = None,
        *,
        where: pc.Expression | None = None,
        combination_ids: Collection[str] | None = None,
    ) -> pa.Table:
        """Return what `scan` yields as one table."""
        scan = partial(self.scan, table, columns, where=where, combination_ids=combination_ids)
        try:
            parts = list(scan())
        except FileNotFoundError:  # A compaction has just replaced the parts.
            parts = list(scan())
        if parts:
            return pa.concat_tables(parts, promote_options="permissive")
        return _selected(self.schema(table), columns).empty_table()

    def scan(
        self,
        table: str,
        columns: Sequence[str] | None = None,
        *,
        where: pc.Expression | None = None,
        combination_ids: Collection[str] | None = None,
    ) -> Iterator[pa.Table]:
        """Yield a table's rows part by part, in no fixed order; nothing if it is not kept.

        With `combination_ids`, later calls open only the parts that hold one of them.
        """
        paths = [f"{table}/{name}" for name in self.parts(table)]
        if combination_ids is not None:
            wanted = frozenset(combination_ids)
            paths = [path for path in paths if not wanted.isdisjoint(self._combinations_in(path))]
            chosen = pc.field("combination_id").isin(pa.array(wanted, pa.string()))
            where = chosen if where is None else where & chosen
        load = partial(self._load, table, columns, where)
        width = self.folder.readers
        with ThreadPoolExecutor(width) as pool:
            for start in range(0, len(paths), width):
                yield from filter(len, pool.map(load, paths[start : start + width]))

    def parts(self, table: str) -> list[str]:
        """Return the names of a table's committed parts, waiting out a compaction's last step."""
        while True:
            if self.folder.exists(JOURNAL):
                self._await_compaction()
            main = self.kind.table
            runs = list_parts(self.folder, main)
            names = runs if table == main else list_parts(self.folder, table)
            # A compaction renames every part, so the first one tells whether one came between.
            unchanged = all(self.folder.exists(f"{main}/{name}") for name in islice(runs, 1))
            if unchanged and not self.folder.exists(JOURNAL):
                return [name for name in names if table not in DETAIL_TABLES or name in runs]

    def _await_compaction(self) -> None:
        with waiting_for(f"the compaction of {self.location} to finish"):
            while self.folder.exists(JOURNAL):
                self._recover()
                time.sleep(0.1)

    def _load(
        self, table: str, columns: Sequence[str] | None, where: pc.Expression | None, path: str
    ) -> pa.Table:
        needed = _needed(table, columns, where)
        part = read_part(self.folder, path, needed)
        if part.schema.names != (needed or SCHEMAS[table].names):
            part = conform(part, _selected(united(table, [part.schema]), needed))
        if where is not None:
            part = part.filter(where)
        return part if columns is None else part.select(columns)

    def _combinations_in(self, path: str) -> frozenset[str]:
        if path not in self._combinations:
            ids = read_part(self.folder, path, ["combination_id"])["combination_id"]
            self._combinations[path] = frozenset(ids.unique().to_pylist())
        return self._combinations[path]

    def _recover(self) -> None:
        """Finish or undo a compaction, unless it is still running."""
        lock = lock_for(self.folder)
        if lock.acquire():
            try:
                recover(self.folder)
            finally:
                lock.release()


def _selected(schema: pa.Schema, columns: Sequence[str] | None) -> pa.Schema:
    """Return the named fields, or all. One that the schema lacks holds only nulls."""
    fields = {field.name: field for field in schema}
    return pa.schema(fields.get(name, pa.field(name, pa.null())) for name in columns or fields)


def _needed(
    table: str, columns: Sequence[str] | None, where: pc.Expression | None
) -> list[str] | None:
    """Return the columns to read. An expression does not list its fields, but its text has them."""
    if columns is None:
        return None
    text = "" if where is None else str(where)
    return list(dict.fromkeys([*columns, *(name for name in SCHEMAS[table].names if name in text)]))
