"""A census as a plan and its jobs. Where a sweep has seeds, a game has its ranges of graphs."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ...core import Game
from ...core.theory.census.ranges import GRAPHS, check_census, range_count, search_range
from ...core.warmup import Rehearsal
from .combination import Combination
from .jobs import RunOptions
from .parameters import GAME
from .plan import Plan
from .runner import Batch

if TYPE_CHECKING:
    from .runner import Played

_SECONDS_A_NETWORK = 3e-7


@dataclass(frozen=True)
class Ranges(Batch):
    """Ranges of the graphs of one game. `seeds` holds their numbers."""

    def do(self, place: int, options: RunOptions) -> "Played":
        from .tables import RowBuilder

        rows, number = RowBuilder(self.combination), int(self.seeds[place])
        began = time.perf_counter()
        graphs, found = search_range(self.combination.game, self.combination.n, number)
        rows.add_range(number, graphs, found, time.perf_counter() - began)
        return rows, None


class CensusPlan(Plan):
    """Every game of a grid, each with all its ranges."""

    command, table = "census", "ranges"
    parameters = ("n", *GAME)

    def combinations(self) -> Iterator[Combination]:
        for n in sorted(self.axes["n"], reverse=True):
            for game in self._grid(GAME):
                yield Combination(n=n, **game)

    @cached_property
    def combination_count(self) -> int:
        return self._size(self.parameters)

    @property
    def run_count(self) -> int:
        return self._size(GAME) * sum(map(range_count, self.axes["n"]))

    @property
    def rehearsals(self) -> Sequence[Rehearsal]:
        return ()  # It plays no dynamics, and has no time limit that compiling could use up.

    @property
    def is_brief(self) -> bool:
        return max(self.axes["n"]) < 8 and self.combination_count < 20

    def seeds_of(self, combination: Combination) -> Sequence[int]:
        return range(range_count(combination.n))

    def uses(self, name: str) -> bool:
        return name in self.parameters

    def _split(self, combination: Combination, seeds: Sequence[int]) -> Iterator[Batch]:
        n = combination.n
        return Ranges(combination, seeds).split(
            _SECONDS_A_NETWORK * 2**n * GRAPHS[n] / range_count(n)
        )

    def _check(self) -> None:
        largest = max(self.axes["n"])
        check_census(Game(**next(self._grid(GAME))), largest)  # Before anything is counted.
        self._check_size()
        for game in self._grid(GAME):
            check_census(Game(**game), largest)


PLANS = {kind.table: kind for kind in (Plan, CensusPlan)}
"""Each kind of plan, by the table that commits its results."""
