"""Rewriting a folder's parts: merged, or with other columns, and safe against a kill at any moment.

The new tables are built in a staging directory. A journal that lists their parts then commits the
rewrite, and they replace the old tables. Without the journal the staged files are thrown away;
with it, whoever comes next finishes the replacement. Callers hold the lock.
"""

import json
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from .folder import SCRATCH, Folder
from .lock import Lease
from .manifest import FORMAT_VERSION, Manifest
from .migration import conform, same_columns, united
from .parts import (
    list_parts,
    next_number,
    part_name,
    read_part,
    read_schema,
    remove_orphans,
    write_part,
)

STAGING = ".compaction"
JOURNAL = f"{STAGING}/journal.json"
PART_BYTES = 16 * 2**20  # Of a merged part, over all its tables. It is built in memory.


def rewrite(
    folder: Folder, lock: Lease, *, merge: bool, main_schema: pa.Schema | None = None
) -> bool:
    """Give all parts of a table the same columns, today's among them. Return whether any changed.

    The fields of `main_schema` replace or join those of the main table. Without `merge`, the parts
    keep their rows and their order, though not their names.
    """
    manifest = Manifest.read(folder)
    stored = {
        table: {name: read_schema(folder, f"{table}/{name}") for name in list_parts(folder, table)}
        for table in manifest.tables
    }
    schemas = {table: united(table, parts.values()) for table, parts in stored.items()}
    if main_schema is not None:
        main = manifest.tables[0]
        others = (field for field in schemas[main] if field.name not in main_schema.names)
        schemas[main] = pa.schema([*main_schema, *others])
    outdated = {
        (table, name)
        for table, parts in stored.items()
        for name, schema in parts.items()
        if not same_columns(schema, schemas[table])
    }
    run_tables = [table for table in manifest.tables if table != "failures"]
    merges = [
        (tables, group)
        for tables in (run_tables, ["failures"])
        for group in _groups(folder, tables, PART_BYTES if merge else 0)
    ]
    current = manifest.format_version == FORMAT_VERSION
    if current and not outdated and all(len(group) == 1 for _, group in merges):
        return False
    try:
        for number, (tables, group) in enumerate(merges, next_number(folder)):
            for table in tables:
                names = [name for name in group if name in stored[table]]
                target = f"{STAGING}/{table}/{part_name(number)}"
                if len(names) == 1 and (table, names[0]) not in outdated:
                    folder.copy(f"{table}/{names[0]}", target)
                elif names:
                    parts = (read_part(folder, f"{table}/{name}") for name in names)
                    write_part(folder, target, (conform(part, schemas[table]) for part in parts))
        staged = {
            table: list(list_parts(folder, f"{STAGING}/{table}")) for table in manifest.tables
        }
        lock.confirm()
        folder.write(JOURNAL, json.dumps({"version": FORMAT_VERSION, "parts": staged}).encode())
    finally:
        lock.confirm()
        recover(folder)
    return True


def recover(folder: Folder) -> None:
    """Finish or undo whatever a dead writer left half done."""
    if folder.exists(JOURNAL):
        journal = json.loads(folder.read(JOURNAL))
        for table, names in journal["parts"].items():
            if list(list_parts(folder, table)) != names:
                folder.replace_tree(f"{STAGING}/{table}", table)
        manifest = Manifest.read(folder)
        if manifest.format_version != journal["version"]:
            replace(manifest, format_version=journal["version"]).write(folder)
        folder.remove(JOURNAL)
    folder.remove_tree(STAGING)
    folder.remove_tree(SCRATCH)
    remove_orphans(folder)


def _groups(folder: Folder, tables: list[str], most: int) -> Iterator[list[str]]:
    """Split the names of the first table's parts into groups of at most `most` bytes."""
    sizes = [list_parts(folder, table) for table in tables]
    group: list[str] = []
    total = 0
    for name in sizes[0]:
        size = sum(table.get(name, 0) for table in sizes)
        if group and total + size > most:
            yield group
            group, total = [], 0
        group.append(name)
        total += size
    if group:
        yield group
