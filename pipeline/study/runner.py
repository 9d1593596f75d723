"""Playing runs: one for a command, or a batch for a worker."""

import time
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Protocol, Self

from ...core import Result, run_dynamics
from ...core.warmup import Rehearsal
from .combination import Combination, Setup
from .durations import expected_seconds
from .extras import Measured, measure
from .functions import error_text
from .functions.calls import OverdueError
from .jobs import Job, RunOptions
from .product import Product

if TYPE_CHECKING:
    import pyarrow as pa

    from .tables import RowBuilder

    Played = tuple[RowBuilder, Measured | None]


def play(
    combination: Combination,
    seed: int,
    setup: Setup | None = None,
    *,
    time_limit: float | None = None,
    record_steps: bool = False,
) -> Result:
    """Play one run, from its `setup` if that is at hand. Every command plays it through here."""
    setup = setup or combination.set_up(seed, time_limit)
    return run_dynamics(
        setup.game,
        setup.start,
        seed=seed,
        time_limit=time_limit,
        record_steps=record_steps,
        **combination.dynamics,
    )


@dataclass(frozen=True)
class BatchResult:
    """The rows of some items. Each item has one in the main table or in `failures`."""

    items: Mapping[str, int]  # how many, by the id of their combination
    tables: "dict[str, pa.RecordBatch]"  # only those with rows
    measured: Sequence[Measured] = ()  # for each row of the main table, if there are extra measures

    def count(self, table: str) -> int:
        return len(self.tables.get(table, ()))

    def __getstate__(self) -> dict[str, Any]:
        """Send each table as one buffer. Column by column, it would cost the driver far more."""
        return vars(self) | {"tables": {name: x.serialize() for name, x in self.tables.items()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        from .tables import batch_from_buffer

        tables = {name: batch_from_buffer(name, data) for name, data in state["tables"].items()}
        vars(self).update(state, tables=tables)


class Work(Protocol):
    """What a kind of plan does with a combination: a list of numbered items, each to one row."""

    def items(self, n: int, seeds: Sequence[int]) -> Sequence[int]:
        """Return the items of a combination with n players."""

    def seconds(self, combination: Combination) -> float:
        """Return about how long one item takes."""

    def check(self, product: Product) -> None:
        """Refuse now what any item would refuse later."""

    def rehearsals(self, product: Product) -> Iterable[Rehearsal]:
        """Return what a worker plays first."""

    def do(self, combination: Combination, item: int, options: RunOptions) -> "Played":
        """Do one item."""


class Runs:
    """The `Work` of a sweep: a run for each seed."""

    def items(self, n: int, seeds: Sequence[int]) -> Sequence[int]:
        return seeds

    def seconds(self, combination: Combination) -> float:
        return expected_seconds(combination)

    def check(self, product: Product) -> None:
        product.check_runs()

    def rehearsals(self, product: Product) -> Iterable[Rehearsal]:
        return product.rehearsals()

    def do(self, combination: Combination, item: int, options: RunOptions) -> "Played":
        from .tables import RowBuilder

        seed, timeout = item, options.timeout
        rows = RowBuilder(combination, rounds=options.rounds, networks=options.networks)
        began, setup = time.perf_counter(), None
        try:
            setup = combination.set_up(seed, timeout)
            result = play(combination, seed, setup, time_limit=timeout)
            rows.add_run(seed, setup, result, time.perf_counter() - began)
        except (Exception, SystemExit) as error:
            # A TimeoutError of the user's own function is an error like any other.
            if timeout and isinstance(error, OverdueError if setup is None else TimeoutError):
                rows.add_failure(
                    seed, "timeout", f"still running after timeout={timeout:g} seconds"
                )
            else:
                rows.add_failure(seed, "error", error_text(error))
            return rows, None
        if not options.measures:
            return rows, None
        return rows, measure(options.measures, setup.game, result.profile, seed)


RUNS = Runs()


@dataclass(frozen=True)
class Batch(Job[BatchResult]):
    """Items of one combination. `seeds` holds their numbers."""

    combination: Combination
    seeds: Sequence[int]
    work: Work = field(default=RUNS, compare=False, kw_only=True)

    def __len__(self) -> int:
        return len(self.seeds)

    def part(self, start: int, stop: int) -> Self:
        seeds = self.seeds[start:stop]
        return replace(self, combination=self.combination.only(seeds), seeds=seeds)

    def joined(self, following: Job[Any]) -> Self | None:
        if not isinstance(following, Batch) or following.combination is not self.combination:
            return None
        ours, theirs = self.seeds, following.seeds
        if isinstance(ours, range) and isinstance(theirs, range):
            whole = range(ours.start, theirs.stop, ours.step)
            if whole[len(ours) :] == theirs:
                return replace(self, seeds=whole)
        return replace(self, seeds=[*ours, *theirs])

    def do(self, place: int, options: RunOptions) -> "Played":
        return self.work.do(self.combination, int(self.seeds[place]), options)

    def gather(self, items: "Sequence[Played]") -> BatchResult:
        return _gathered(items)

    def give_up(self, reason: str, message: str) -> BatchResult:
        from .tables import RowBuilder

        rows = RowBuilder(self.combination)
        rows.add_failure(self.seeds[0], reason, message)
        return _gathered([(rows, None)])


@dataclass(frozen=True)
class Bundle(Job[BatchResult]):
    """Batches as one job, so that combinations with few seeds share a message and its tables."""

    batches: Sequence[Batch]

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self.batches))]

    def __len__(self) -> int:
        return self._starts[-1]

    def part(self, start: int, stop: int) -> Self:
        starts, parts = self._starts, []
        while start < stop:
            number = bisect(starts, start) - 1
            first, end = starts[number], min(starts[number + 1], stop)
            parts.append(self.batches[number].part(start - first, end - first))
            start = end
        return type(self)(parts)

    def joined(self, following: Job[Any]) -> Self | None:
        if not isinstance(following, Bundle):
            return None
        (*ours, last), (first, *theirs) = self.batches, following.batches
        seam = [both] if (both := last.joined(first)) else [last, first]
        return type(self)([*ours, *seam, *theirs])

    def do(self, place: int, options: RunOptions) -> "Played":
        number = bisect(self._starts, place) - 1
        return self.batches[number].do(place - self._starts[number], options)

    def gather(self, items: "Sequence[Played]") -> BatchResult:
        return _gathered(items)

    def give_up(self, reason: str, message: str) -> BatchResult:
        return self.batches[0].give_up(reason, message)


def _gathered(items: "Sequence[Played]") -> BatchResult:
    from .tables import to_arrow

    builders = [rows for rows, _ in items]
    measured = [each for _, each in items if each is not None]
    return BatchResult(Counter(x.combination.id for x in builders), to_arrow(builders), measured)
