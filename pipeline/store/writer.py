"""Writing to a results folder, under its lock."""

import json
import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

import pyarrow as pa

from ...core.common.errors import InputError
from ..study.extras import Extra, Measured
from ..study.plan import Plan
from ..study.players import as_json
from ..study.runner import BatchResult
from ..study.settings import Settings
from ..study.starts import is_network
from ..study.tables import SCHEMAS
from .compaction import recover, rewrite
from .extra_columns import filled, widened, with_extras
from .folder import SCRATCH, Folder, open_folder
from .lock import DISK_LEASE, LOCK, Lease, lock_for
from .manifest import (
    FORMAT_VERSION,
    MANIFEST,
    Manifest,
    SweepRecord,
    players_file_name,
    start_file_name,
)
from .migration import conform, same_columns, united, with_parameters
from .parts import (
    DETAIL_TABLES,
    OPTIONAL_TABLES,
    list_parts,
    next_number,
    part_name,
    read_part,
    read_schema,
    write_part,
)

log = logging.getLogger(__name__)

# What a folder may hold and still count as empty, as on a new volume or a Mac.
_NOT_CONTENT = {LOCK, DISK_LEASE, SCRATCH, "lost+found", ".DS_Store"}


class Writer:
    """Adds parts to a folder that is locked, whole and in today's format: see `open_writer`."""

    def __init__(self, folder: Folder, lock: Lease) -> None:
        self._folder = folder
        self._lock = lock
        manifest = Manifest.read(folder)
        self._main = manifest.tables[0]
        self._details = [table for table in DETAIL_TABLES if table in manifest.tables]
        self._look()
        if any(first != self._schemas[t] for t in manifest.tables for first in self._first(t)):
            self._rewrite()
        # An empty part gives pandas the columns before there is a row.
        if not list_parts(folder, self._main):
            self._write({table: self._table(table, ()) for table in (*self._details, self._main)})
        if not list_parts(folder, "failures"):
            self._write({"failures": self._table("failures", ())})

    def adopt(self, extras: Sequence[Extra], parameters: Sequence[str] = ()) -> None:
        """Give each measure and own parameter a column, and empty that of a changed measure."""
        schema = with_parameters(self._schemas[self._main], parameters)
        self._change_main(with_extras(schema, extras))

    def replan(self, plan: Plan) -> None:
        """Record what the search of the latest sweep has asked for by now."""
        manifest = Manifest.read(self._folder)
        *earlier, latest = manifest.sweeps
        self._lock.confirm()
        latest = replace(latest, plan=plan.to_json())
        replace(manifest, sweeps=(*earlier, latest)).write(self._folder)

    def commit(self, results: Sequence[BatchResult]) -> None:
        """Store finished and failed runs. After an error the writer must not be used again."""
        measured = [each for result in results for each in result.measured]
        self._change_main(widened(self._schemas[self._main], measured))
        runs, failures = (self._table(table, results) for table in (self._main, "failures"))
        if len(runs):
            details = {table: self._table(table, results) for table in self._details}
            kept = {table: part for table, part in details.items() if len(part)}
            self._write({**kept, self._main: filled(runs, dict(enumerate(measured)))})
        if len(failures):
            self._write({"failures": failures})

    def fill_in(self, measured: Mapping[int, Mapping[int, Measured]]) -> None:
        """Store measures of stored runs, given by the place of their part and their row in it."""
        every = (each for rows in measured.values() for each in rows.values())
        self._change_main(widened(self._schemas[self._main], every))
        names = list(list_parts(self._folder, self._main))
        for place, rows in measured.items():
            path = f"{self._main}/{names[place]}"
            part = filled(conform(read_part(self._folder, path), self._schemas[self._main]), rows)
            self._lock.confirm()
            write_part(self._folder, path, [part])

    def forget_failures(self, seeds: Mapping[str, Collection[int]]) -> None:
        """Remove the failures of runs that are about to be tried again, given by combination."""
        for name in list_parts(self._folder, "failures"):
            part = read_part(self._folder, f"failures/{name}")
            runs = zip(part["combination_id"].to_pylist(), part["seed"].to_pylist(), strict=True)
            stays = [seed not in seeds.get(owner, ()) for owner, seed in runs]
            if not all(stays):
                self._lock.confirm()
                write_part(self._folder, f"failures/{name}", [part.filter(stays)])

    def _look(self) -> None:
        """Note the columns of each table, which all its parts share, and the next part's number."""
        self._schemas = {table: united(table, self._first(table)) for table in SCHEMAS}
        self._number = next_number(self._folder)

    def _first(self, table: str) -> list[pa.Schema]:
        names = list(list_parts(self._folder, table))[:1]
        return [read_schema(self._folder, f"{table}/{name}") for name in names]

    def _change_main(self, schema: pa.Schema) -> None:
        if not same_columns(schema, self._schemas[self._main]):
            self._rewrite(schema)

    def _rewrite(self, main_schema: pa.Schema | None = None) -> None:
        """Change every part, because pandas takes a folder's columns from the first alone."""
        rewrite(self._folder, self._lock, merge=False, main_schema=main_schema)
        self._look()

    def _table(self, table: str, results: Sequence[BatchResult]) -> pa.Table:
        rows = [result.tables[table] for result in results if table in result.tables]
        return conform(pa.Table.from_batches(rows, SCHEMAS[table]), self._schemas[table])

    def _write(self, parts: Mapping[str, pa.Table]) -> None:
        name = part_name(self._number)
        self._number += 1
        for table, part in parts.items():
            self._lock.confirm()
            write_part(self._folder, f"{table}/{name}", [part])


@contextmanager
def open_writer(settings: Settings) -> Iterator[Writer]:
    """Create or reopen `settings.out` for a sweep, and record that sweep in it."""
    folder = open_folder(settings.out)
    details = [table for table in OPTIONAL_TABLES if getattr(settings.options, table)]
    tables = (settings.plan.table, *details, "failures")
    _manifest_for(folder, tables)  # A folder that we refuse is left without even a lock file.
    with _locked(folder) as lock:
        recover(folder)
        manifest = _manifest_for(folder, tables)
        if manifest.format_version < FORMAT_VERSION:  # Before a record that it could not hold.
            rewrite(folder, lock, merge=False)
            manifest = Manifest.read(folder)
        _record(folder, manifest, settings)
        yield Writer(folder, lock)


def compact(out: str) -> tuple[int, int]:
    """Merge the small parts of a folder. Return the number of part files before and after."""
    folder = open_folder(out)
    tables = Manifest.read(folder).tables
    with _locked(folder) as lock:
        recover(folder)
        before = sum(len(list_parts(folder, table)) for table in tables)
        while rewrite(folder, lock, merge=True):
            pass  # Tiny parts are mostly metadata, so their merged parts may be small again.
        return before, sum(len(list_parts(folder, table)) for table in tables)


@contextmanager
def _locked(folder: Folder) -> Iterator[Lease]:
    lock = lock_for(folder)
    if not lock.acquire():
        raise InputError(
            f"{folder.location} is in use: another sweep or compaction is running there "
            "(wait for it, or stop it)"
        )
    try:
        yield lock
    finally:
        lock.release()


def _manifest_for(folder: Folder, tables: tuple[str, ...]) -> Manifest:
    """Return the folder's manifest, or a new one if it is empty. Refuse what does not fit."""
    entries = folder.list().keys() - _NOT_CONTENT
    if not entries:
        return Manifest.new(tables)
    if MANIFEST not in entries:
        raise InputError(
            f"out must be a new or empty folder, or hold earlier results, "
            f"but {folder.location} holds other files, such as {min(entries)!r}"
        )
    manifest = Manifest.read(folder)
    manifest.expect(tables[0], folder.location)
    for table in OPTIONAL_TABLES:
        if (kept := table in manifest.tables) != (table in tables):
            raise InputError(
                f"tables.{table} must be {str(kept).lower()}, as for the runs already in "
                f"{folder.location}: set it so, or choose another out"
            )
    return manifest


def _asked(sweep: SweepRecord) -> str:
    """The plan of a search grows, and its question stays."""
    return json.dumps(sweep.plan.get("threshold", sweep.plan), sort_keys=True)


def _record(folder: Folder, manifest: Manifest, settings: Settings) -> None:
    """Store all that is needed to repeat the sweep, before any of its rows."""
    sweep = SweepRecord(
        number=len(manifest.sweeps) + 1,
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        version=version("netsiege"),
        name=settings.name,
        command=settings.command,
        plan=settings.plan.to_json(),
        format_version=FORMAT_VERSION,
    )
    config = settings.yaml.encode()
    latest = manifest.sweeps[-1] if manifest.sweeps else None
    if latest is None:
        manifest.write(folder)  # First of all, or a kill could leave what looks like other files.
    elif latest.version != sweep.version:
        log.warning("Adding to results that netsiege %s made", latest.version)
    elif latest.format_version == FORMAT_VERSION and _asked(latest) == _asked(sweep):
        with suppress(FileNotFoundError):
            if folder.read(latest.config_file) == config:
                return
    for digest, network in settings.plan.networks.items():
        if not folder.exists(start_file_name(digest)):
            folder.write(start_file_name(digest), network.to_bytes())
    for cast in settings.plan.casts:
        if cast.fixed and not cast.is_drawn:
            folder.write(players_file_name(cast.digest), as_json(cast.fixed).encode())
    folder.write(sweep.config_file, config)
    tables = manifest.tables
    plan = settings.plan
    drawn = not all(map(is_network, plan.own_starts)) or any(cast.is_drawn for cast in plan.casts)
    if drawn and "start_networks" not in tables:
        tables += ("start_networks",)
    replace(manifest, tables=tables, sweeps=(*manifest.sweeps, sweep)).write(folder)
