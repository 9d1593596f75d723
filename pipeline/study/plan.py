"""A plan: which combinations a sweep or a census works on, and with which seeds."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Any, ClassVar, Self

from ...core.common.errors import InputError
from ...core.model.starts import check_seed
from ...core.warmup import Rehearsal
from ..networks import Network, ReadOptions
from . import own_parameters
from .combination import Combination, from_json, to_json
from .functions import UserFunction
from .jobs import JOB_SECONDS
from .parameters import AXES, COSTS, PARAMETERS, as_whole
from .players import Cast, distinct
from .product import Product
from .runner import RUNS, Batch, Bundle, Work
from .starts import OwnStart, read_files, settle_players

MAX_COMBINATIONS = 1_000_000
MAX_RUNS = 100_000_000

_BRIEF_SECONDS = 2
_SETTLED_TOGETHER = ("start", "links", "players", "subsidized")

_shape = attrgetter(*(x for x in PARAMETERS if x not in COSTS))  # What sets a run's time.

Missing = Callable[[Combination], Sequence[int]]  # The seeds that are still to be played.
Axes = dict[str, tuple[Any, ...]]
Point = tuple[str, Mapping[str, Any]]  # Where it was written, and its checked values.


@dataclass(frozen=True)
class Plan:
    """The combinations to work on: one `Product` for a grid, or one for each chosen point.

    Another kind of plan, such as the census, only sets the four class variables.
    """

    command: ClassVar[str] = "sweep"
    table: ClassVar[str] = "runs"  # It has a row for each item that is done.
    parameters: ClassVar[tuple[str, ...]] = tuple(AXES)  # Those that mean anything to it.
    work: ClassVar[Work] = RUNS

    products: Sequence[Product]
    threshold: Mapping[str, Any] | None = None  # The search that chose the points, as JSON.
    others: "Plan | None" = None  # That search's other axes, with the functions that JSON lacks.

    @classmethod
    def of(
        cls,
        *,
        seeds: Sequence[int] = range(1),
        tied: Mapping[str, str] | None = None,
        read_options: ReadOptions | None = None,
        parameters: Mapping[str, Sequence[Any]] | None = None,
        points: Iterable[Point] = (),
        **values: Any,
    ) -> Self:
        """Check a value or a list of values for any parameter, and read the start files."""
        given: Axes = {name: tuple(axis) for name, axis in (parameters or {}).items()}
        for name, parameter in AXES.items():
            axis = values.pop(name, None)
            if (axis := parameter.default if axis is None else axis) is not None:
                listed = axis if isinstance(axis, list | tuple | range) else [axis]
                given[name] = tuple(dict.fromkeys(map(parameter.checked, listed)))
        if values:
            raise TypeError(f"not parameters: {', '.join(values)}")
        options, seeds = read_options or ReadOptions(), checked_seeds("seed", seeds)
        settled: dict[object, Axes] = {}
        products = {}
        for place, point in list(points) or [("", {})]:
            axes = given | {name: (value,) for name, value in point.items()}
            key = tuple(map(point.get, _SETTLED_TOGETHER))
            with _at(place):
                axes |= settled.get(key) or settled.setdefault(key, _settled(axes, options))
                made = Product(axes, seeds, dict(tied or {}), parameters=cls.parameters)
                own = axes.keys() - AXES.keys()
                products[place] = replace(made, takers=own_parameters.takers(own, made.functions))
        plan = cls(list(products.values()))
        if plan.own_starts:
            top = max(plan.axes.get("immunized_top", ()), default=None)
            options.check_one_immunization(top, max(plan.axes["immunized_share"]))
        own_parameters.check_used(plan.axes.keys() - AXES.keys(), plan.own_parameters)
        plan._check(products)
        return plan

    @cached_property
    def axes(self) -> Axes:
        """The values that each parameter has anywhere."""
        found: dict[str, dict[Any, None]] = {}
        for product in self.products:
            for name, axis in product.axes.items():
                found.setdefault(name, {}).update(dict.fromkeys(axis))
        return {name: tuple(axis) for name, axis in found.items()}

    @cached_property
    def seeds(self) -> Sequence[int]:
        """The seeds of each combination. In a threshold search they differ, and this holds all."""
        if self.threshold is None:
            return self.products[0].seeds
        return range(max(product.seeds[-1] for product in self.products) + 1)

    @property
    def tied(self) -> Mapping[str, str]:
        return self.products[0].tied

    @property
    def own_starts(self) -> list[OwnStart]:
        return [start for start in self.axes["start"] if isinstance(start, OwnStart)]

    @cached_property
    def own_parameters(self) -> list[str]:
        return sorted({name for product in self.products for name in product.takers})

    @property
    def networks(self) -> dict[str, Network]:
        """The start networks from files and graphs, by digest."""
        starts = (start.under(links) for start in self.own_starts for links in self.axes["links"])
        return {s.digest: s.source for s in starts if isinstance(s.source, Network)}

    @cached_property
    def casts(self) -> list[Cast]:
        """The descriptions of players who differ from each other, over all starts."""
        return list(filter(None, distinct(x for each in self.products for x in each.casts)))

    @cached_property
    def functions(self) -> list[UserFunction]:
        return list({k: f for each in self.products for k, f in each.functions.items()}.values())

    def combinations(self) -> Iterator[Combination]:
        """Yield each combination once, the costliest first."""
        if len(self.products) == 1:
            return self.products[0].combinations(self.work.seconds)
        return (combination for combination, _ in self._listed.values())

    @cached_property
    def combination_count(self) -> int:
        return self.products[0].count() if len(self.products) == 1 else len(self._listed)

    @cached_property
    def run_count(self) -> int:
        if len(self.products) == 1:
            return self._items(self.products[0])
        return sum(len(self.seeds_of(each)) for each in self.combinations())

    @property
    def rehearsals(self) -> Sequence[Rehearsal]:
        return list(dict.fromkeys(x for each in self.products for x in self.work.rehearsals(each)))

    @property
    def is_brief(self) -> bool:
        """Whether all of it is expected to take less time than a worker needs to start."""
        times = (self.work.seconds(x) * len(self.seeds_of(x)) for x in self.combinations())
        return all(total < _BRIEF_SECONDS for total in accumulate(times))

    def seeds_of(self, combination: Combination) -> Sequence[int]:
        seeds = (
            self._listed[combination.id][1] if len(self.products) > 1 else self.products[0].seeds
        )
        return self.work.items(combination.n, seeds)

    def batches(self, missing: Missing | None = None) -> Iterator[Batch]:
        """Yield the plan's runs, or those `missing`, in batches of one combination each.

        Long runs come first, so that short ones fill the other cores until the end.
        """
        return (batch for batch, _ in self._timed_batches(missing))

    def bundles(self, missing: Missing | None = None) -> Iterator[Bundle]:
        """Yield those batches in jobs of about equal expected cost."""
        batches: list[Batch] = []
        total = 0.0
        for batch, seconds in self._timed_batches(missing):
            if batches and total + seconds > JOB_SECONDS:
                yield Bundle(batches)
                batches, total = [], 0.0
            batches.append(batch)
            total += seconds
        if batches:
            yield Bundle(batches)

    def uses(self, name: str) -> bool:
        return any(product.uses(name) for product in self.products)

    def idle_axes(self) -> list[str]:
        """Return the axes that were given a value but apply to no combination."""
        given = (x for x in AXES if x in self.axes and self.axes[x] != (AXES[x].default,))
        quiet = not any(self.axes["noise"])
        return [name for name in given if not self.uses(name) or (name == "noisy_rounds" and quiet)]

    def to_json(self) -> dict[str, Any]:
        """Write the first product in full, and each other one as its changes from the first."""
        first, *others = map(_as_json, self.products)
        worths: dict[str, list[str]] = {}
        for name, values in (each for product in self.products for each in product.worths()):
            worths[name] = max(values, worths.get(name, []), key=len)
        points = [
            _changes(first, other) | {"axes": _changes(first["axes"], other["axes"])}
            for other in others
        ]
        more = {"worths": worths, "points": points, "threshold": self.threshold}
        return first | {name: value for name, value in more.items() if value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """Undo `to_json`. The user's own starts come back as names and digests only."""
        points = ({**data, **x, "axes": data["axes"] | x["axes"]} for x in data.get("points", ()))
        return cls(
            [_product(each, cls.parameters) for each in (data, *points)], data.get("threshold")
        )

    @cached_property
    def _listed(self) -> dict[str, tuple[Combination, Sequence[int]]]:
        """Each combination of the chosen points with its seeds, by id. Repeats count once."""
        found = {x.id: (x, each.seeds) for each in self.products for x in each.combinations()}
        return dict(sorted(found.items(), key=lambda item: -self.work.seconds(item[1][0])))

    def _timed_batches(self, missing: Missing | None) -> Iterator[tuple[Batch, float]]:
        shape, pace = None, 0.0
        for combination in self.combinations():
            if seeds := (missing or self.seeds_of)(combination):
                if _shape(combination) != shape:
                    shape, pace = _shape(combination), self.work.seconds(combination)
                for batch in Batch(combination, seeds, work=self.work).split(pace):
                    yield batch, len(batch) * pace

    def _items(self, product: Product) -> int:
        return product.count(lambda n: len(self.work.items(n, product.seeds)))

    def _check(self, products: Mapping[str, Product]) -> None:
        self._check_count(sum(x.count() for x in self.products), "combinations", MAX_COMBINATIONS)
        self._check_count(sum(map(self._items, self.products)), self.table, MAX_RUNS)
        for place, product in products.items():
            with _at(place):
                self.work.check(product)

    def _check_count(self, count: int, noun: str, limit: int) -> None:
        if count > limit:
            raise InputError(
                f"the grid has {count:,} {noun}; the limit is {limit:,} a {self.command}"
            )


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


def _settled(axes: Axes, options: ReadOptions) -> Axes:
    """Read the start files, and give each its players."""
    starts = tuple(read_files(axes["start"], options, axes["links"]))
    found = settle_players(axes | {"start": starts}, options)
    return {name: found[name] for name in _SETTLED_TOGETHER if name in found}


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Say which point an error is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") if place else error from None


def _as_json(product: Product) -> dict[str, Any]:
    seeds = product.seeds
    return {
        "axes": {
            name: [v.to_json() if isinstance(v, OwnStart) else to_json(v) for v in values]
            for name, values in product.axes.items()
        },
        "ties": dict(product.tied),
        "seeds": (
            {"range": [seeds.start, seeds.stop, seeds.step]}
            if isinstance(seeds, range)
            else list(seeds)
        ),
        **({"takers": dict(product.takers)} if product.takers else {}),
    }


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {name: new.get(name) for name in {**old, **new} if new.get(name) != old.get(name)}


def _product(data: Mapping[str, Any], parameters: Sequence[str]) -> Product:
    # A parameter that is younger than the plan has its default.
    axes: Axes = {name: (p.default,) for name, p in AXES.items() if p.default is not None}
    for name, values in data["axes"].items():
        if values is not None:
            axes[name] = tuple(
                OwnStart.from_json(v) if isinstance(v, Mapping) else from_json(name, v)
                for v in values
            )
    seeds = data["seeds"]
    seeds = range(*seeds["range"]) if isinstance(seeds, Mapping) else tuple(seeds)
    return Product(axes, seeds, data["ties"], data.get("takers") or {}, parameters)
