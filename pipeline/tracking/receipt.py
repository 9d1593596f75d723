"""Knowing that an SQLite store is up to date, without the seconds that it takes to import MLflow.

A finished sync leaves a digest of what it logged, and of all that a sync reads from the store about
the sweep. While both are as they were, another sync would do nothing. A receipt can only save that
sync: without one, or if it cannot be checked, the sync is done and reports whatever is wrong.
"""

import hashlib
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from .view import SWEEP_TAG

_QUERIES = (
    "SELECT experiment_id, lifecycle_stage, artifact_location FROM experiments WHERE name = :name",
    """SELECT key, value FROM experiment_tags JOIN experiments USING (experiment_id)
       WHERE name = :name AND instr(key, :sweep) ORDER BY key""",
    """SELECT run_uuid, experiment_id, status, lifecycle_stage, key, value
       FROM runs JOIN tags USING (run_uuid)
       WHERE run_uuid IN (SELECT run_uuid FROM tags WHERE key = :tag AND value = :sweep)
       ORDER BY run_uuid, key""",
)


class Receipt:
    """That of one sweep in one experiment. `contents` is a digest of what is to be logged."""

    def __init__(self, database: Path, experiment: str, sweep_id: str) -> None:
        self._database = database
        self._asked = {"name": experiment, "sweep": sweep_id, "tag": SWEEP_TAG}
        name = hashlib.sha256(ascii(self._asked).encode()).hexdigest()[:16]
        self._file = database.with_name(f".{database.name}.synced") / name

    def write(self, contents: str) -> None:
        with suppress(OSError, sqlite3.Error):
            state = self._state(contents)
            self._file.parent.mkdir(exist_ok=True)
            self._file.write_bytes(state)

    def holds(self, contents: str) -> bool:
        with suppress(OSError, sqlite3.Error):
            return self._file.read_bytes() == self._state(contents)
        return False

    def _state(self, contents: str) -> bytes:
        address = f"{self._database.absolute().as_uri()}?mode=ro"
        digest = hashlib.sha256(f"{address} {contents}".encode())
        with closing(sqlite3.connect(address, timeout=1, uri=True)) as connection:
            for query in _QUERIES:
                for row in connection.execute(query, self._asked):
                    digest.update(ascii(row).encode())
        return digest.hexdigest().encode()
