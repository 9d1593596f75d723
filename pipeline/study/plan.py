"""A sweep's grid, which is never held in memory."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, product
from typing import Any, ClassVar, Self

from ...core.common.errors import InputError
from ...core.dynamics.schedule import check_noise
from ...core.model.game import Game
from ...core.model.players import Players
from ...core.model.starts import GENERATORS, SIZES, RandomGraph, check_seed
from ...core.solvers import choose_solver
from ...core.warmup import Rehearsal, rehearsals
from ..networks import Network, ReadOptions
from .adversaries import check_playable, function_of, values_of
from .combination import Combination, from_json, to_json
from .durations import expected_seconds
from .functions import UserFunction, error_text
from .parameters import AXES, COSTS, Role, as_whole, having
from .players import Cast, distinct
from .runner import Batch
from .starts import OwnStart, is_network, read_files, settle_players
from .subsidies import choices

MAX_COMBINATIONS = 1_000_000
MAX_RUNS = 100_000_000

# Stands in for the costs where only the other parameters matter.
_SOME_COSTS = {name: AXES[name].default for name in COSTS}
_BRIEF_SECONDS = 2


@dataclass(frozen=True)
class Plan:
    """Every combination of the axes' values, each with every seed.

    An axis that does not apply to a start network or a variant of the game is left out for it, so
    no two combinations mean the same.
    """

    command: ClassVar[str] = "sweep"
    table: ClassVar[str] = "runs"  # It has a row for each seed that is done.
    parameters: ClassVar[tuple[str, ...]] = tuple(AXES)

    axes: Mapping[str, tuple[Any, ...]]  # distinct exact values; absent if there is no default
    seeds: Sequence[int]  # ascending
    tied: Mapping[str, str] = field(default_factory=dict)  # a cost, and the one that it equals

    @classmethod
    def of(
        cls,
        *,
        seeds: Sequence[int] = range(1),
        tied: Mapping[str, str] | None = None,
        read_options: ReadOptions | None = None,
        **values: Any,
    ) -> Self:
        """Check a value or a list of values for any parameter, and read the start files."""
        axes = {}
        for name, parameter in AXES.items():
            given = values.pop(name, None)
            if given is None:
                given = parameter.default
            if given is not None:
                listed = given if isinstance(given, list | tuple | range) else [given]
                axes[name] = tuple(dict.fromkeys(map(parameter.checked, listed)))
        if values:
            raise TypeError(f"not parameters: {', '.join(values)}")
        read_options = read_options or ReadOptions()
        axes["start"] = tuple(read_files(axes["start"], read_options, axes["links"]))
        axes = settle_players(axes, read_options)
        plan = cls(axes, checked_seeds("seed", seeds), dict(tied or {}))
        if plan.own_starts:
            top = max(axes.get("immunized_top", ()), default=None)
            read_options.check_one_immunization(top, max(axes["immunized_share"]))
        plan._check()
        return plan

    @property
    def own_starts(self) -> list[OwnStart]:
        return [start for start in self.axes["start"] if isinstance(start, OwnStart)]

    @property
    def networks(self) -> dict[str, Network]:
        """The start networks from files and graphs, by digest."""
        starts = (start.under(links) for start in self.own_starts for links in self.axes["links"])
        return {s.digest: s.source for s in starts if isinstance(s.source, Network)}

    @property
    def start_functions(self) -> list[UserFunction]:
        return [s.source for s in self.own_starts if isinstance(s.source, UserFunction)]

    @property
    def casts(self) -> list[Cast]:
        """The players of all its starts, where they differ."""
        every = (cast for start in self.axes["start"] for cast in self._casts(start))
        return [cast for cast in distinct(every) if cast]

    @property
    def drawing_functions(self) -> list[UserFunction]:
        """The functions `(n, seed)`, of starts and of players."""
        return [*self.start_functions, *(cast.function for cast in self.casts if cast.function)]

    @property
    def functions(self) -> list[UserFunction]:
        return [*self.drawing_functions, *filter(None, map(function_of, self.axes["adversary"]))]

    def combinations(self) -> Iterator[Combination]:
        """Yield each combination once, the costliest first."""
        shapes = [
            (Combination(**values, **variant, **search, **_SOME_COSTS), start, rest)
            for links in self.axes["links"]
            for start, values in self._starts(links)
            for variant, searching, rest in self._variants[bool(values["players"])]
            if variant["links"] == links
            for search in self._grid(searching)
        ]
        for shape, start, rest in sorted(shapes, key=lambda each: -expected_seconds(each[0])):
            for subsidized in self._subsidies(start, shape.n):
                for values in self._grid(rest):
                    yield shape.replace(subsidized=subsidized, **values)

    @cached_property
    def combination_count(self) -> int:
        total = 0
        for start in self.axes["start"]:
            names = self._start_axes(start)
            sizes = self.axes["n"] if "n" in names else [start.n]
            choices = sum(len(self._subsidies(start, n)) for n in sizes)
            games = sum(
                self._size([*search, *rest])
                for cast in self._casts(start)
                for _, search, rest in self._variants[bool(cast)]
            )
            total += self._size(name for name in names if name != "n") * choices * games
        return total

    @property
    def run_count(self) -> int:
        return self.combination_count * len(self.seeds)

    @property
    def rehearsals(self) -> Sequence[Rehearsal]:
        """What a process plays first, so that it has the plan's kernels and no others."""
        found = (
            rehearsal
            for players, n in self._samples
            for variant, _, _ in self._variants[False]
            for search in self._grid(("rule", "solver"))
            for rehearsal in rehearsals(
                Game(**_SOME_COSTS, **variant, players=players), n, **search
            )
        )
        return list(dict.fromkeys(found))

    @property
    def is_brief(self) -> bool:
        """Whether all of it is expected to take less time than a worker needs to start."""
        totals = accumulate(expected_seconds(x) * len(self.seeds) for x in self.combinations())
        return all(total < _BRIEF_SECONDS for total in totals)

    def seeds_of(self, combination: Combination) -> Sequence[int]:
        return self.seeds

    def batches(
        self, missing: Callable[[Combination], Sequence[int]] | None = None
    ) -> Iterator[Batch]:
        """Yield the plan's runs, or those `missing`, in batches of about equal expected cost.

        Long runs come first, so that short ones fill the other cores until the end.
        """
        for combination in self.combinations():
            if seeds := (missing or self.seeds_of)(combination):
                yield from self._split(combination, seeds)

    def uses(self, name: str) -> bool:
        """Tell whether a parameter applies to any combination."""
        return (
            name in ("start", *having(Role.PLAYERS))
            or any(name in self._start_axes(start) for start in self.axes["start"])
            or any(name in names for groups in self._variants[bool(self.casts)] for names in groups)
        )

    def idle_axes(self) -> list[str]:
        """Return the axes that were given a value but apply to no combination."""
        given = (name for name, axis in self.axes.items() if axis != (AXES[name].default,))
        quiet = not any(self.axes["noise"])
        return [name for name in given if not self.uses(name) or (name == "noisy_rounds" and quiet)]

    def to_json(self) -> dict[str, Any]:
        seeds, worths = self.seeds, self._worths
        return {
            **({"worths": worths} if worths else {}),
            "axes": {
                name: [v.to_json() if isinstance(v, OwnStart) else to_json(v) for v in values]
                for name, values in self.axes.items()
            },
            "ties": dict(self.tied),
            "seeds": (
                {"range": [seeds.start, seeds.stop, seeds.step]}
                if isinstance(seeds, range)
                else list(seeds)
            ),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """Undo `to_json`. The plan knows the user's own starts by digest, but holds none."""
        # A parameter that is younger than the plan has its default.
        axes: dict[str, tuple[Any, ...]] = {
            name: (p.default,) for name, p in AXES.items() if p.default is not None
        }
        for name, values in data["axes"].items():
            axes[name] = tuple(
                OwnStart.from_json(v) if isinstance(v, Mapping) else from_json(name, v)
                for v in values
            )
        seeds = data["seeds"]
        seeds = range(*seeds["range"]) if isinstance(seeds, Mapping) else tuple(seeds)
        return cls(axes, seeds, dict(data["ties"]))

    @cached_property
    def _worths(self) -> dict[str, list[str]]:
        """The values of each f of the user's, from which its runs can be played again."""
        own = [adversary for adversary in self.axes["adversary"] if function_of(adversary)]
        largest = self._largest if own else 0
        return {str(x): values for x in own if (values := values_of(x, largest))}

    @cached_property
    def _variants(self) -> dict[bool, list[tuple[dict[str, Any], list[str], list[str]]]]:
        """By whether players differ: each variant, with the axes of its search and its others.

        How they differ may only be known in a run, so then every parameter is taken to apply.
        """
        found: dict[bool, list[Any]] = {False: [], True: []}
        for differ, variant in product(found, self._grid(having(Role.VARIANT))):
            game = Game(**_SOME_COSTS, **variant)
            search, rest = (
                [name for name in names if differ or AXES[name].applies(game)]
                for names in (having(Role.SEARCH), having(Role.DYNAMICS, Role.COST))
            )
            found[differ].append((variant, search, rest))
        return found

    @cached_property
    def _samples(self) -> list[tuple[Players | None, int]]:
        """Players of each kind that the runs have, and their number. It calls no start function."""
        found: dict[tuple[Players | None, int], None] = {}
        sizes = self.axes["n"]
        for start, values in self._starts():
            n, subsidies = values["n"], self._subsidies(start, values["n"])[:2]
            if values.get("start_digest") is None and n not in (min(sizes), max(sizes)):
                continue
            for subsidized in subsidies:
                combination = Combination(**values, **_SOME_COSTS, subsidized=subsidized)
                if combination.all_alike or combination.starts_from_function:
                    found[None, self._largest] = None
                else:
                    found[_players_of(combination, self.seeds[0]), n] = None
        return list(found)

    @cached_property
    def _largest(self) -> int:
        return max(values["n"] for _, values in self._starts())

    def _split(self, combination: Combination, seeds: Sequence[int]) -> Iterator[Batch]:
        return Batch(combination, seeds).split(expected_seconds(combination))

    def _start_axes(self, start: str | OwnStart) -> list[str]:
        if isinstance(start, OwnStart):
            return [*(["n"] if start.n is None else []), *having(Role.PROFILE)]
        own = GENERATORS[start]
        # Beside start=erdos_renyi, which takes no m, a density is not meant for start=gnm.
        if "m" in own and "m" in self.axes and "erdos_renyi" in self.axes["start"]:
            own = ("m",)
        return ["n", *own, "immunized_share"]

    def _free(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name in self.axes and name not in self.tied]

    def _size(self, names: Iterable[str]) -> int:
        return math.prod(len(self.axes[name]) for name in self._free(names))

    def _grid(self, names: Sequence[str]) -> Iterator[dict[str, Any]]:
        free = self._free(names)
        for values in product(*(self.axes[name] for name in free)):
            point = dict(zip(free, values, strict=True))
            yield point | {name: point[self.tied[name]] for name in names if name in self.tied}

    def _casts(self, start: str | OwnStart) -> Sequence[Cast | None]:
        return start.players if is_network(start) else self.axes.get("players", [None])

    def _subsidies(self, start: str | OwnStart, n: int) -> Sequence[str]:
        if is_network(start):
            return start.subsidized
        return choices(self.axes["subsidized"], n)

    def _starts(
        self, links: str = AXES["links"].default
    ) -> Iterator[tuple[str | OwnStart, dict[str, Any]]]:
        """Yield each start, with the arguments of a `Combination` for its network and players."""
        for start in self.axes["start"]:
            for point in self._grid(self._start_axes(start)):
                if isinstance(start, OwnStart):
                    read = start.under(links)
                    named = {"start": read.name, "start_digest": read.digest}
                    values = {"n": read.n, **point, **named, "source": read.source}
                else:
                    own = {name: point.get(name) for name in GENERATORS[start]}
                    graph = RandomGraph.of(start, point["n"], own)
                    values = {**point, **graph.parameters, "start": start}
                yield from ((start, values | {"players": cast}) for cast in self._casts(start))

    def _check(self) -> None:
        """Refuse now what any run would refuse later."""
        if all(name in self.axes for name in SIZES[1:]):
            raise InputError("give density or avg_degree, not both")
        self._check_size()
        for values in self._grid(("noise", "noisy_rounds", "max_rounds")):
            check_noise(**values)
        for _, values in self._starts():
            if isinstance(values.get("source"), Network):
                Combination(**values).start_profile(0)
        for players, n in self._samples:
            for variant, searching, rest in self._variants[players is not None]:
                for costs in self._grid([name for name in rest if name in COSTS]):
                    game = Game(**costs, **variant, players=players)
                    for search in self._grid(searching):
                        choose_solver(game, n, **search)
        for adversary in self.axes["adversary"]:
            check_playable(adversary)
            values_of(adversary, self._largest)

    def _check_size(self) -> None:
        for count, noun, limit in (
            (self.combination_count, "combinations", MAX_COMBINATIONS),
            (self.run_count, self.table, MAX_RUNS),
        ):
            if count > limit:
                raise InputError(
                    f"the grid has {count:,} {noun}; the limit is {limit:,} a {self.command}"
                )


def _players_of(combination: Combination, seed: int) -> Players | None:
    try:
        return combination.set_up(seed).game.players
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # Of the user's function.
        raise InputError(f"players={combination.players} raised {error_text(error)}") from None


def checked_seeds(key: str, seeds: Sequence[Any]) -> Sequence[int]:
    """Return the distinct seeds in ascending order. A range stays one, since it may be vast."""
    if not seeds:
        raise InputError(f"{key} needs at least one value")
    if not isinstance(seeds, range):
        return tuple(sorted({check_seed(key, as_whole(seed)) for seed in seeds}))
    for end in (seeds[0], seeds[-1]):
        check_seed(key, end)
    if seeds[MAX_RUNS:]:
        raise InputError(f"{key} has too many values; the limit is {MAX_RUNS:,} runs a sweep")
    return seeds if seeds.step > 0 else seeds[::-1]
