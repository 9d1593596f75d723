"""A results folder as a start: each run goes on from the stored run with the same seed."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...core import InputError, Profile
from ..common.text import printable, some
from ..study.labels import exact_text
from ..study.starts import Finals, OwnStart, is_path

MAX_SIZE = 50_000_000  # Players and edges of all the networks, which the driver holds.


def is_results(start: Any) -> bool:
    if not is_path(start) or not os.path.isdir(folder := os.path.expanduser(start)):  # noqa: PTH111, PTH112
        return is_path(start) and start.startswith("s3://")
    from ..store.manifest import MANIFEST  # The store is slow to import.

    return Path(folder, MANIFEST).is_file()


def continuing(
    folder: str, where: Sequence[str], seeds: Sequence[int], notes: list[str]
) -> Iterator[OwnStart]:
    """Yield a start for each chosen combination of a folder."""
    from ..analysis.combinations import choose_points, narrowed
    from ..analysis.loading import has_seed
    from ..analysis.selection import EVERYTHING, read_selection
    from ..analysis.slices import varying
    from ..store import Store
    from ..study.tables import profile_from_row

    store, named = Store(os.path.expanduser(folder), "runs"), printable(f"start={folder}")  # noqa: PTH111
    if "networks" not in store.manifest.tables:
        raise InputError(f"{named} keeps no final networks: it ran with tables.networks=false")
    selection = read_selection(where, [store])
    if selection.of_runs:
        raise InputError(
            f"start_where chooses combinations, and {selection.on_runs} is about single runs: "
            "every seed needs its network"
        )
    every = choose_points({store.name: store}, EVERYTHING)
    points = {point.summary.combination.id: point for point in narrowed(every, selection)}
    finals: defaultdict[str, dict[int, Profile]] = defaultdict(dict)
    size = 0
    for part in store.scan("networks", where=has_seed(seeds), combination_ids=points):
        for row in part.to_pylist():
            finals[row["combination_id"]][row["seed"]] = profile_from_row(row)
            size += row["n"] + len(row["owners"])
        if size > MAX_SIZE:
            raise InputError(
                f"{named} has more than {MAX_SIZE:,} players and edges in all: "
                "narrow it with start_where, or take fewer seeds at a time"
            )
    axes = varying(every)
    for key, point in points.items():
        place = [f"{x}={exact_text(point.place[x])}" for x in axes if point.place[x] is not None]
        name, stored = printable(" ".join([store.name, *place])), point.summary.combination
        _check_seeds(f"start={name}", seeds, finals[key], point.summary.runs)
        if not stored.all_alike and _ONLY_THE_NETWORK not in notes:
            notes.append(_ONLY_THE_NETWORK)
        yield OwnStart.continuing(name, key, stored.n, Finals(finals[key]))


_ONLY_THE_NETWORK = "a continued run takes only the network, and not its players or subsidies"


def _check_seeds(named: str, seeds: Sequence[int], found: dict[int, Profile], stored: int) -> None:
    if len(found) < len(seeds):
        lacking = [str(seed) for seed in seeds[: len(found) + 6] if seed not in found]
        raise InputError(
            f"{named} has {stored:,} finished runs, and none for {len(seeds) - len(found):,} of "
            f"these seeds ({some(lacking, 5)}): give seeds that it has, or extend that sweep"
        )
