"""`netsiege.json`: what makes a folder a results folder, and which sweeps were run into it."""

import json
import uuid
from dataclasses import asdict, dataclass
from typing import Any

from ...core.common.errors import InputError
from ..study.census import PLANS
from .folder import Folder

MANIFEST = "netsiege.json"

# Raise this with every change that an earlier release would misread or undo: see migration.py.
FORMAT_VERSION = 3


@dataclass(frozen=True)
class SweepRecord:
    """One sweep as it was asked for. Resuming it unchanged adds no record."""

    number: int  # From 1.
    started: str  # ISO 8601, in UTC.
    version: str  # Of netsiege.
    name: str | None  # The `name` setting.
    command: str
    plan: dict[str, Any]  # From `Plan.to_json`.
    format_version: int = 2  # When it ran. Records of formats 1 and 2 do not say.

    @property
    def config_file(self) -> str:
        return f"configs/{self.number:04d}.yaml"


@dataclass(frozen=True)
class Manifest:
    format_version: int
    id: str  # Stays with the folder when it moves.
    tables: tuple[str, ...]  # Those that are kept, the main one first: `runs` or `ranges`.
    sweeps: tuple[SweepRecord, ...]  # Oldest first.

    @classmethod
    def new(cls, tables: tuple[str, ...]) -> "Manifest":
        return cls(FORMAT_VERSION, uuid.uuid4().hex, tables, ())

    @classmethod
    def read(cls, folder: Folder) -> "Manifest":
        try:
            data = json.loads(folder.read(MANIFEST))
            if data["format_version"] <= FORMAT_VERSION:
                sweeps = tuple(SweepRecord(**sweep) for sweep in data["sweeps"])
                return cls(data["format_version"], data["id"], tuple(data["tables"]), sweeps)
        except FileNotFoundError:
            raise InputError(f"{folder.location} holds no results: it has no {MANIFEST}") from None
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{MANIFEST} in {folder.location} is damaged: {error!r}") from None
        raise InputError(
            f"{folder.location} has format version {data['format_version']}, newer than this "
            f"netsiege knows ({FORMAT_VERSION}): upgrade netsiege"
        )

    def expect(self, table: str, location: str) -> None:
        """Refuse a census where a sweep is needed, and the reverse."""
        if self.tables[0] != table:
            ours, theirs = (PLANS[name].command for name in (table, self.tables[0]))
            raise InputError(f"{location} holds a {theirs}, not a {ours}")

    def write(self, folder: Folder) -> None:
        folder.write(MANIFEST, json.dumps(asdict(self), indent=2).encode() + b"\n")


def start_file_name(digest: str) -> str:
    """Return where a start network from a file or a graph is kept, by the digest of its content."""
    return f"starts/{digest}.json.gz"


def players_file_name(digest: str) -> str:
    """Return where players are kept who are the same for every seed."""
    return f"players/{digest}.json"
