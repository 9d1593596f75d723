"""The plan of a census.

A sweep divides a combination's work by seed. A census divides the list of all graphs on n players
into ranges, and searches one range at a time.
"""

import time
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ...core import Game
from ...core.theory.census.ranges import GRAPHS, check_census, range_count, search_range
from ...core.warmup import Rehearsal
from .combination import Combination
from .extras import measure_each
from .jobs import RunOptions
from .parameters import GAME
from .plan import Plan
from .product import Product

if TYPE_CHECKING:
    from .runner import Played

_SECONDS_A_NETWORK = 3e-7


class Ranges:
    """The `Work` of a census."""

    def items(self, n: int, seeds: Sequence[int]) -> Sequence[int]:
        check_census(Game(1, 1), n)
        return range(range_count(n))

    def seconds(self, combination: Combination) -> float:
        n = combination.n
        return _SECONDS_A_NETWORK * 2**n * GRAPHS[n] / range_count(n)

    def check(self, product: Product) -> None:
        for combination in product.combinations(self.seconds):
            check_census(combination.game, combination.n)

    def rehearsals(self, product: Product) -> Iterable[Rehearsal]:
        return ()  # A census has no timeout that compiling could use up.

    def do(self, combination: Combination, item: int, options: RunOptions) -> "Played":
        from .tables import RowBuilder, equilibria_in

        rows, began = RowBuilder(combination), time.perf_counter()
        graphs, found = search_range(combination.game, combination.n, item)
        rows.add_range(item, graphs, found, time.perf_counter() - began)
        if not options.measures:
            return rows, None
        return rows, measure_each(options.measures, combination.game, equilibria_in(found))


class CensusPlan(Plan):
    command, table = "census", "ranges"
    parameters = ("n", *GAME)
    work = Ranges()


PLANS = {kind.table: kind for kind in (Plan, CensusPlan)}
"""Each kind of plan, by the name of its main table."""
