"""The Cartesian product of some axes. Its combinations are made one at a time, to save memory."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, Self

from ...core.common.errors import InputError
from ...core.dynamics.schedule import check_noise
from ...core.model.game import Game
from ...core.model.players import Players
from ...core.model.starts import GENERATORS, SIZES, RandomGraph
from ...core.solvers import choose_solver
from ...core.warmup import GROWING, Rehearsal, rehearsals
from ..networks import Network
from . import own_parameters
from .adversaries import check_playable, function_of, values_of, with_parameters
from .combination import Combination
from .functions import UserFunction, error_text
from .parameters import AXES, COSTS, Role, having
from .players import Cast
from .starts import OwnStart, is_network
from .subsidies import choices

# Stands in for the costs where only the other parameters matter.
_SOME_COSTS = {name: AXES[name].default for name in COSTS}

Start = str | OwnStart


@dataclass(frozen=True)
class Product:
    """A grid of combinations, with the seeds that each is played with.

    An axis is skipped where it does not apply, as `m` is for `start=tree`. So no two combinations
    mean the same runs.
    """

    axes: Mapping[str, tuple[Any, ...]]  # distinct exact values; absent if there is no default
    seeds: Sequence[int]  # ascending
    tied: Mapping[str, str] = field(default_factory=dict)  # a cost, and the one that it equals
    # For each parameter of the user's own, the keys in `functions` of those that take it.
    takers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    parameters: Sequence[str] = tuple(AXES)  # Those of netsiege that mean anything here.

    @property
    def functions(self) -> dict[str, UserFunction]:
        """The user's starts, players and adversaries, each by what names it in a row."""
        found = {
            **{x.digest: x.source for x in self.axes["start"] if isinstance(x, OwnStart)},
            **{cast.digest: cast.function for cast in self.casts},
            **{str(name): function_of(name) for name in self.axes["adversary"]},
        }
        return {key: each for key, each in found.items() if isinstance(each, UserFunction)}

    @property
    def casts(self) -> list[Cast]:
        return [cast for start in self.axes["start"] for cast in self._casts(start) if cast]

    def combinations(
        self, cost: Callable[[Combination], float] = lambda combination: 0
    ) -> Iterator[Combination]:
        """Yield each combination once, the costliest first."""
        for shape, start, rest in sorted(self._shapes(), key=lambda each: -cost(each[0])):
            yield from self._filled(shape, start, rest)

    def singles(self) -> Iterator[Self]:
        """Yield a product for each combination, in which a search can then change one axis.

        What depends on that axis stays open: the default degree depends on n, and whether `budget`
        applies depends on `attacks`.
        """
        searching = {name: self.axes[name][0] for name in having(Role.SEARCH)}
        for shape, start, rest in self._shapes():
            for each in self._filled(shape, start, rest):
                values = searching | each.values(self.axes) | {"start": start}
                if isinstance(start, OwnStart) and start.n is not None:
                    own = (each.players,) if is_network(start) else start.players
                    values["start"] = replace(start, players=own, subsidized=(each.subsidized,))
                yield replace(self, axes={name: (value,) for name, value in values.items()})

    def count(self, each: Callable[[int], int] = lambda n: 1) -> int:
        """Count the combinations without making them. One with n players counts `each(n)` times."""
        total = 0
        for start in self.axes["start"]:
            names = self._start_axes(start)
            sizes = self.axes["n"] if "n" in names else [start.n]
            choices = sum(len(self._subsidies(start, n)) * each(n) for n in sizes)
            games = sum(
                self._size([*search, *rest, *self._own(start, cast, variant["adversary"])])
                for cast in self._casts(start)
                for variant, search, rest in self._variants[bool(cast)]
            )
            total += self._size(name for name in names if name != "n") * choices * games
        return total

    def uses(self, name: str) -> bool:
        """Tell whether a parameter applies to any combination."""
        return (
            name in ("start", *having(Role.PLAYERS), *self.takers)
            or any(name in self._start_axes(start) for start in self.axes["start"])
            or any(name in names for groups in self._variants[bool(self.casts)] for names in groups)
        )

    def rehearsals(self) -> Iterator[Rehearsal]:
        """Yield the small games that a worker plays first, to compile the kernels it will need."""
        for players, n in self._samples:
            for variant, _, _ in self._variants[False]:
                game = Game(**_SOME_COSTS, **variant, players=players)
                for search in self._grid(("rule", "solver")):
                    yield from rehearsals(game, n, **search)
        if "grown" in self.axes["start"]:
            yield GROWING

    def worths(self) -> Iterator[tuple[str, list[str]]]:
        """Yield the values of f for each `minimizing(f)`, so that its runs replay without f."""
        for adversary in filter(function_of, self.axes["adversary"]):
            largest = max(
                n + sum(w - 1 for w in (players.weights.values() if players else ()))
                for players, n in self._samples
            )
            for own in self._grid(self._own(None, None, adversary)):
                if values := values_of(with_parameters(adversary, own), largest):
                    yield own_parameters.suffixed(adversary, own), values

    def check_runs(self) -> None:
        """Refuse now what any run would refuse later."""
        if all(name in self.axes for name in SIZES[1:]):
            raise InputError("give density or avg_degree, not both")
        for values in self._grid(("noise", "noisy_rounds", "max_rounds")):
            check_noise(**values)
        for _, values in self._starts():
            if isinstance(values.get("source"), Network):
                Combination(**values).start_profile(0)
        hardest = {name: _extremes(self.axes[name]) for name in COSTS if name in self.axes}
        for players, n in self._samples:
            tried = self if players else replace(self, axes={**self.axes, **hardest})
            for variant, searching, rest in self._variants[players is not None]:
                for costs in tried._grid([name for name in rest if name in COSTS]):
                    game = Game(**costs, **variant, players=players)
                    for search in self._grid(searching):
                        choose_solver(game, n, **search)
        for adversary in self.axes["adversary"]:
            check_playable(adversary)
        list(self.worths())

    def _shapes(self) -> Iterator[tuple[Combination, Start, list[str]]]:
        """Yield combinations of the axes that decide a run's time, with the axes still to fill."""
        for links in self.axes["links"]:
            for start, values in self._starts(links):
                for variant, searching, rest in self._variants[bool(values["players"])]:
                    for search in self._grid(searching) if variant["links"] == links else ():
                        yield Combination(**values, **variant, **search, **_SOME_COSTS), start, rest

    def _filled(self, shape: Combination, start: Start, rest: list[str]) -> Iterator[Combination]:
        for subsidized in self._subsidies(start, shape.n):
            for own in self._grid(self._own(start, shape.players, shape.adversary)):
                text = own_parameters.as_text(own)
                for values in self._grid(rest):
                    yield shape.replace(subsidized=subsidized, parameters=text, **values)

    def _own(self, start: Start | None, cast: Cast | None, adversary: str) -> list[str]:
        keys = {getattr(start, "digest", None), cast and cast.digest, adversary}
        return [name for name, takers in self.takers.items() if not keys.isdisjoint(takers)]

    @cached_property
    def _variants(self) -> dict[bool, list[tuple[dict[str, Any], list[str], list[str]]]]:
        """Each variant of the game, with the solver's axes and the other axes that apply to it.

        The key says whether the players differ. If they do, every axis is taken to apply, since
        how they differ may only be known during a run.
        """
        found: dict[bool, list[Any]] = {False: [], True: []}
        for differ, variant in product(found, self._grid(having(Role.VARIANT))):
            game = Game(**_SOME_COSTS, **variant)
            search, rest = (
                [x for x in names if x in self.parameters and (differ or AXES[x].applies(game))]
                for names in (having(Role.SEARCH), having(Role.DYNAMICS, Role.COST))
            )
            found[differ].append((variant, search, rest))
        return found

    @cached_property
    def _samples(self) -> list[tuple[Players | None, int]]:
        """An example of each kind of players in the runs, with its n. No start function runs."""
        found: dict[tuple[Players | None, int], None] = {}
        sizes = self.axes["n"]
        for start, values in self._starts():
            n, subsidies = values["n"], self._subsidies(start, values["n"])[:2]
            if values.get("start_digest") is None and n not in (min(sizes), max(sizes)):
                continue
            for subsidized in subsidies:
                own = next(self._grid(self._own(start, values["players"], "")))
                text = own_parameters.as_text(own)
                combination = Combination(
                    **values, **_SOME_COSTS, subsidized=subsidized, parameters=text
                )
                if combination.all_alike or combination.starts_from_function:
                    found[None, self._largest] = None
                else:
                    found[_players_of(combination, self.seeds[0]), n] = None
        return list(found)

    @cached_property
    def _largest(self) -> int:
        return max(values["n"] for _, values in self._starts())

    def _start_axes(self, start: Start) -> list[str]:
        if "start" not in self.parameters:
            return ["n"]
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

    def _casts(self, start: Start) -> Sequence[Cast | None]:
        return start.players if is_network(start) else self.axes.get("players", [None])

    def _subsidies(self, start: Start, n: int) -> Sequence[str]:
        if isinstance(start, OwnStart) and start.n is not None:
            return start.subsidized
        return choices(self.axes["subsidized"], n)

    def _starts(self, links: str = AXES["links"].default) -> Iterator[tuple[Start, dict[str, Any]]]:
        """Yield each start, with the arguments of a `Combination` for its network and players."""
        for start in self.axes["start"]:
            for point in self._grid(self._start_axes(start)):
                if isinstance(start, OwnStart):
                    read = start.under(links)
                    named = {"start": read.name, "start_digest": read.digest}
                    values = {"n": read.n, **point, **named, "source": read.source}
                elif "start" not in self.parameters:
                    values = point
                else:
                    own = {name: point.get(name) for name in GENERATORS[start]}
                    graph = RandomGraph.of(start, point["n"], own)
                    values = {**point, **graph.parameters, "start": start}
                yield from ((start, values | {"players": cast}) for cast in self._casts(start))


def _extremes(costs: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """Return the lowest and the highest cost of each denominator.

    Among equal players, a game that is refused at any other cost is also refused at one of these.
    """
    alike: dict[int, list[Fraction]] = {}
    for cost in costs:
        alike.setdefault(cost.denominator, []).append(cost)
    return tuple(dict.fromkeys(end(each) for each in alike.values() for end in (min, max)))


def _players_of(combination: Combination, seed: int) -> Players | None:
    try:
        return combination.set_up(seed).game.players
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # Of the user's function.
        raise InputError(f"players={combination.players} raised {error_text(error)}") from None
