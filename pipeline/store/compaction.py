"""Rewriting a folder's parts: merged, in today's format, and safe against a kill at any moment.

The new tables are built in a staging directory. A journal that lists their parts then commits the
rewrite, and they replace the old tables. Without the journal the staged files are thrown away;
with it, whoever comes next finishes the replacement. Callers hold the lock.
"""

import json
from collections.abc import Iterator
from dataclasses import replace

from .folder import SCRATCH, Folder
from .lock import Lock
from .manifest import FORMAT_VERSION, Manifest
from .migration import upgrade
from .parts import list_parts, next_number, part_name, read_part, remove_orphans, write_part

STAGING = ".compaction"
JOURNAL = f"{STAGING}/journal.json"
PART_BYTES = 16 * 2**20  # Of a merged part, over all its tables. It is built in memory.


def rewrite(folder: Folder, lock: Lock) -> bool:
    """Merge small parts, and bring all to today's format. Return whether anything changed."""
    manifest = Manifest.read(folder)
    outdated = manifest.format_version < FORMAT_VERSION
    run_tables = [table for table in manifest.tables if table != "failures"]
    merges = [
        (tables, group)
        for tables in (run_tables, ["failures"])
        for group in _groups(folder, tables)
    ]
    if not outdated and all(len(group) == 1 for _, group in merges):
        return False
    try:
        for number, (tables, group) in enumerate(merges, next_number(folder)):
            for table in tables:
                sources = [f"{table}/{name}" for name in group]
                target = f"{STAGING}/{table}/{part_name(number)}"
                if len(sources) == 1 and not outdated:
                    folder.copy(sources[0], target)
                else:
                    write_part(
                        folder, target, (upgrade(table, read_part(folder, s)) for s in sources)
                    )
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


def _groups(folder: Folder, tables: list[str]) -> Iterator[list[str]]:
    """Split the names of the first table's parts into groups of at most `PART_BYTES`."""
    sizes = [list_parts(folder, table) for table in tables]
    group: list[str] = []
    total = 0
    for name in sizes[0]:
        size = sum(table.get(name, 0) for table in sizes)
        if group and total + size > PART_BYTES:
            yield group
            group, total = [], 0
        group.append(name)
        total += size
    if group:
        yield group
