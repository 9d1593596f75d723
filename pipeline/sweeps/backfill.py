"""Taking extra measures of runs that are already stored, from their final networks.

In a census the rows are ranges of graphs, and each equilibrium in a range is measured.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeVar

from ...core import Players, Profile
from ..store import Store
from ..store.extra_columns import UNMEASURED, reasons
from ..store.parts import read_part
from ..store.stream import FLUSH_SECONDS
from ..store.writer import Writer
from ..study.combination import Combination
from ..study.extras import MISSING, Measured, measure, measure_each
from ..study.functions import error_text
from ..study.jobs import Job, RunOptions
from ..study.runner import play
from ..study.settings import Settings
from ..study.tables import drawn_in_row, equilibria_in, found_in_row, profile_from_row

_MOST_RUNS = 500  # Of a job.
_MOST_PLAYERS = 50_000  # Of a job, over all its runs.
_WORK_PER_WRITE = 10  # A part is written anew for each flush, so a large one is flushed rarely.

T = TypeVar("T")
Found = dict[tuple[int, int], Measured]  # By the place of a part, and the row in it.


class Lacking(NamedTuple):
    """A stored run that lacks some measures."""

    where: tuple[int, int]
    names: Sequence[str]
    combination: Combination
    seed: int
    final: Profile | None  # None if the folder keeps no networks: then the run is played again.
    drawn: tuple[Profile, Players | None] | tuple[()]  # Its start and players, if it keeps them.


class LackingRange(NamedTuple):
    """A stored range that lacks some measures."""

    where: tuple[int, int]
    names: Sequence[str]
    combination: Combination
    equilibria: Sequence[Profile]


@dataclass(frozen=True)
class Measuring(Job[Found]):
    runs: Sequence[Lacking | LackingRange]

    def __len__(self) -> int:
        return len(self.runs)

    def part(self, start: int, stop: int) -> Self:
        return replace(self, runs=self.runs[start:stop])

    def do(self, place: int, options: RunOptions) -> tuple[tuple[int, int], Measured]:
        return self.runs[place].where, _measure(self.runs[place], options)

    def gather(self, items: Sequence[tuple[tuple[int, int], Measured]]) -> Found:
        return dict(items)

    def give_up(self, reason: str, message: str) -> Found:
        [run] = self.runs
        return {run.where: Measured({}, dict.fromkeys(run.names, f"{reason}: {message}"))}


def count_lacking(settings: Settings, store: Store) -> int:
    """Count the rows that lack one of the measures, all of which have their column."""
    parts = store.scan(store.kind.table, [MISSING]) if settings.options.measures else ()
    texts = (text for part in parts for text in part[MISSING].drop_null().to_pylist())
    return sum(bool(_wanted(settings, text)) for text in texts)


def _wanted(settings: Settings, missing: str | None) -> list[str]:
    lacking = reasons(missing)
    names = [extra.name for extra in settings.options.measures if extra.name in lacking]
    return [name for name in names if settings.retry_failed or lacking[name] == UNMEASURED]


class Backfill:
    """The measures of a sweep that rows of its folder lack, whichever sweep stored those."""

    def __init__(self, settings: Settings, store: Store, writer: Writer) -> None:
        self._wanted = partial(_wanted, settings)
        self._adversaries = settings.plan.axes["adversary"]
        self._store, self._writer, self._table = store, writer, store.kind.table
        self._found: defaultdict[int, dict[int, Measured]] = defaultdict(dict)
        self._flush_at = time.monotonic() + FLUSH_SECONDS
        self._parts: Sequence[str] = ()  # Their names, unless a flush may have changed them.
        self.size = count_lacking(settings, store)

    def jobs(self) -> Iterator[Measuring]:
        for place in range(len(self._store.parts(self._table))):
            runs: list[Lacking | LackingRange] = []
            for run in self._lacking(place):
                runs.append(run)
                if len(runs) >= min(_MOST_RUNS, _MOST_PLAYERS / run.combination.n):
                    yield Measuring(runs)
                    runs = []
            if runs:
                yield Measuring(runs)

    def add(self, found: Found) -> None:
        for (place, row), measured in found.items():
            self._found[place][row] = measured

    @property
    def due(self) -> bool:
        return time.monotonic() >= self._flush_at

    def flush(self) -> None:
        began = time.monotonic()
        found, self._found = self._found, defaultdict(dict)
        self._parts = ()
        self._writer.fill_in(found)
        now = time.monotonic()
        self._flush_at = now + max(FLUSH_SECONDS, _WORK_PER_WRITE * (now - began))

    def _lacking(self, place: int) -> Iterator[Lacking | LackingRange]:
        """Yield the runs of one part. A flush may rename the parts, but keeps their order."""
        self._parts = self._parts or self._store.parts(self._table)
        name = self._parts[place]
        runs = read_part(self._store.folder, f"{self._table}/{name}")
        wanted = dict(enumerate(map(self._wanted, runs[MISSING].to_pylist())))
        if not any(wanted.values()):
            return
        if self._table == "ranges":
            for row, values in enumerate(runs.to_pylist()):
                if wanted[row]:
                    game, stable = Combination.from_row(values), equilibria_in(found_in_row(values))
                    yield LackingRange((place, row), wanted[row], game, stable)
            return
        finals, starts = (_Networks(self._store, t, name) for t in ("networks", "start_networks"))
        combinations: dict[str, Combination] = {}
        keys = zip(
            *(runs[key].to_pylist() for key in ("run_id", "combination_id", "seed")), strict=True
        )
        for row, (run_id, key, seed) in enumerate(keys):
            if not wanted[row]:
                continue
            final = finals.get(run_id, profile_from_row)
            if key not in combinations:
                [values] = runs.slice(row, 1).to_pylist()
                found = Combination.from_row(values)
                if not (final and found.all_alike):
                    found = self._store.combination(values)
                combinations[key] = self._with_adversary(found)
            known = final and combinations[key].all_alike
            drawn = () if known else starts.get(run_id, drawn_in_row) or ()
            yield Lacking((place, row), wanted[row], combinations[key], seed, final, drawn)

    def _with_adversary(self, combination: Combination) -> Combination:
        """The sweep may have the function of the user's adversary, which the folder lacks."""
        for adversary in self._adversaries:
            if adversary == combination.adversary:
                return combination.replace(adversary=adversary)
        return self._store.with_adversary(combination)


class _Networks:
    """The rows in one part of `networks` or `start_networks`, which may not exist."""

    def __init__(self, store: Store, table: str, name: str) -> None:
        self._rows: Mapping[str, int] = {}
        if store.folder.exists(f"{table}/{name}"):
            self._part = read_part(store.folder, f"{table}/{name}")
            self._rows = {key: row for row, key in enumerate(self._part["run_id"].to_pylist())}

    def get(self, run_id: str, read: Callable[[Mapping[str, Any]], T]) -> T | None:
        if run_id not in self._rows:
            return None
        return read(self._part.slice(self._rows[run_id], 1).to_pylist()[0])


def _measure(run: Lacking | LackingRange, options: RunOptions) -> Measured:
    extras = [extra for extra in options.measures if extra.name in run.names]
    if isinstance(run, LackingRange):
        return measure_each(extras, run.combination.game, run.equilibria)
    combination, seed, final = run.combination, run.seed, run.final
    try:
        if final and combination.all_alike:
            game = combination.game
        else:
            setup = combination.set_up(seed, None, *run.drawn)
            game = setup.game
            final = final or play(combination, seed, setup, time_limit=options.timeout).profile
    except Exception as error:
        cause = f"the run could not be played again ({error_text(error)})"
        return Measured({}, dict.fromkeys(run.names, cause))
    return measure(extras, game, final, seed)
