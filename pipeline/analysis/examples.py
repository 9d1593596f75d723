"""Runs worth a look: one that is typical of its combination, and the odd ones."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ..store import Store
from ..study.labels import ending_label
from ..study.measures import ENDING_COLUMNS
from .aggregate import by_combination
from .selection import EVERYTHING, Selection

_COLUMNS = ("combination_id", "run_id", "seed", *ENDING_COLUMNS, "welfare", "rounds")
_COMBINATIONS_AT_ONCE = 200
_ODD_WELFARE = 0.25  # Of the typical run's.
_ODD_ROUNDS = 3, 5  # So many times the typical run's, and so many more.


class Example(NamedTuple):
    run_id: str
    seed: int
    what: str  # How it ended, or what else sets it apart.
    alike: int  # How many runs end this way. It is 0 for a run with odd welfare or rounds.
    runs: int  # How many its combination has.

    @property
    def description(self) -> str:
        share = f", {self.alike:,} of {self.runs:,} runs"
        return self.what + share if self.alike and self.runs > 1 else self.what

    def __str__(self) -> str:
        return f"{self.run_id} ({self.description})"


class Examples(NamedTuple):
    typical: Example
    odd: list[Example]
    seeds: list[int]  # Of all the runs.


def find_examples(
    results: Store, ids: Sequence[str], selection: Selection = EVERYTHING
) -> dict[str, Examples]:
    """Return the examples of each of these combinations that has a finished run.

    The typical run has the median welfare among those with the commonest ending. Odd are one run of
    each other ending, and within the commonest, one whose welfare or rounds lie far from it.
    """
    columns = list(dict.fromkeys([*_COLUMNS, *(each.key for each in selection.of_runs)]))
    found: dict[str, Examples] = {}
    for start in range(0, len(ids), _COMBINATIONS_AT_ONCE):
        some = ids[start : start + _COMBINATIONS_AT_ONCE]
        table = results.read("runs", columns, combination_ids=some)
        table = table.filter(pa.array(selection.mask(table)))
        table = table.sort_by([("welfare", "ascending"), ("seed", "ascending")])
        runs = {name: table[name].to_numpy() for name in _COLUMNS[1:]}
        found |= {key: _examples(runs, rows.tolist()) for key, rows in by_combination(table)}
    return found


def _examples(runs: Mapping[str, np.ndarray], rows: list[int]) -> Examples:
    def example(row: int, what: str, alike: int = 0) -> Example:
        return Example(runs["run_id"][row], int(runs["seed"][row]), what, alike, len(rows))

    endings: dict[str, list[int]] = {}
    for row in rows:
        ending = ending_label(*(runs[name][row] for name in ENDING_COLUMNS))
        endings.setdefault(ending, []).append(row)
    ranked = sorted(endings.items(), key=lambda item: (-len(item[1]), item[0]))
    typical, *odd = (example(same[len(same) // 2], what, len(same)) for what, same in ranked)

    common, welfare, rounds = ranked[0][1], runs["welfare"], runs["rounds"]
    middle = common[len(common) // 2]
    farthest = max(common, key=lambda row: abs(welfare[row] - welfare[middle]))
    if abs(welfare[farthest] - welfare[middle]) > _ODD_WELFARE * abs(welfare[middle]):
        odd.append(example(farthest, f"welfare {welfare[farthest]:,.1f}"))
    longest = max(common, key=rounds.__getitem__)
    if rounds[longest] >= max(_ODD_ROUNDS[0] * rounds[middle], _ODD_ROUNDS[1] + rounds[middle]):
        odd.append(example(longest, f"{rounds[longest]:,} rounds"))
    return Examples(typical, odd, sorted(runs["seed"][rows].tolist()))
