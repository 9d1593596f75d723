"""A results folder as a start: each run goes on from the stored run with the same seed."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from ...core import InputError, Profile
from ..common.text import printable
from ..study.labels import exact_text
from ..study.parameters import AXES, GAME, Role, having
from ..study.starts import Finals, OwnStart, is_path

MAX_SIZE = 50_000_000  # Players and edges of all the networks, which the driver holds.

_OF_THE_GAME = (*GAME, "rule", *having(Role.PLAYERS))


def is_results(start: Any) -> bool:
    """Tell a results folder from a generator, a network file or an object."""
    return is_path(start) and (
        start.startswith("s3://") or os.path.isdir(os.path.expanduser(start))  # noqa: PTH111, PTH112
    )


def continuing(
    folder: str,
    where: Sequence[str],
    seeds: Sequence[int],
    chosen: Collection[str],
    notes: list[str],
) -> Iterator[OwnStart]:
    """Yield a start for each combination of a folder that meets `where`.

    `chosen` names the parameters that the user has set. The others go back to their defaults, and
    a note says where that changes the game.
    """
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
    axes, lost = varying(every), dict[str, None]()
    for key, point in points.items():
        place = [f"{x}={exact_text(point.place[x])}" for x in axes if point.place[x] is not None]
        name, stored = printable(" ".join([store.name, *place])), point.summary.combination
        _check_seeds(f"start={name}", seeds, finals[key], point.summary.runs)
        lost |= {
            x: None
            for x, value in stored.values(_OF_THE_GAME).items()
            if x not in chosen and value != AXES[x].default
        }
        yield OwnStart.continuing(name, key, stored.n, Finals(finals[key]))
    if lost:
        notes.append(
            f"{named} gives only its networks, so these runs have the default "
            f"{', '.join(f'{x}={exact_text(AXES[x].default)}' for x in lost)}. "
            "To keep a value, set it again"
        )


def _check_seeds(named: str, seeds: Sequence[int], found: dict[int, Profile], stored: int) -> None:
    if len(found) < len(seeds):
        lacking = [str(seed) for seed in seeds[: len(found) + 3] if seed not in found][:3]
        lacking += ["..."] * (len(seeds) - len(found) > 3)
        raise InputError(
            f"{named} has {stored:,} finished runs, and none for {len(seeds) - len(found):,} of "
            f"these seeds ({', '.join(lacking)}): give seeds that it has, or extend that sweep"
        )
