"""The search for a threshold, run as a sweep whose plan grows in stages.

The search keeps no state. Each stage is worked out anew from the stored runs, so a search that was
killed resumes to the same answer. `crossing` has the statistics.
"""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ...core.common.errors import InputError, suggestion, whole_number
from ...core.common.exact import exact
from ..store import Store
from ..study.combination import Combination
from ..study.labels import exact_text
from ..study.measures import ENDING_COLUMNS, MEANS, SCOPES, SHARES, SUBSIDY, column_of, mean_of
from ..study.parameters import AXES, as_whole
from ..study.plan import Plan
from ..study.product import Product
from .aggregate import Floats, averaged, by_combination, run_values
from .crossing import FIRST_RUNS, SCAN, Crossing, Question, find_crossing

MAX_RUNS = 1_000_000  # Of one search. The seeds of its values lie this far apart.
MAX_SEARCHES = 1_000


@dataclass(frozen=True)
class Threshold:
    """What is asked. A plan keeps it as JSON, so the two ends are exact text."""

    measure: str
    over: str
    between: tuple[str, str]
    level: float
    tolerance: float
    max_runs: int
    whole: bool = False  # Whether only whole numbers are tried.

    @classmethod
    def of(
        cls, measure: Any, over: Any, between: Any, level: Any, tolerance: Any, max_runs: Any
    ) -> Self:
        if not isinstance(measure, str) or not isinstance(over, str):
            raise InputError("the measure and `over` must be names, such as protected and beta")
        ends = between.strip("[]()").split(",") if isinstance(between, str) else between
        if not isinstance(ends, list | tuple | np.ndarray) or len(ends) != 2:
            raise InputError(f"between takes two numbers, such as 8,64, not {between!r}")
        low, high = (exact("between", end) for end in ends)
        if low >= high:
            raise InputError(f"between takes the lower end first, not {low} and {high}")
        if not 1e-6 <= (share := float(exact("tolerance", tolerance))) < 1:
            raise InputError(
                f"tolerance is a share of the estimate, from 1e-6 to below 1, not {tolerance}"
            )
        most = whole_number("max_runs", as_whole(max_runs), SCAN * FIRST_RUNS, MAX_RUNS)
        # This is for a parameter of the user's own: 2 to 8 is whole, but not 2.0 to 8, or 0 to 1.
        whole = high - low > 1 and all(str(end).strip(" -").isdecimal() for end in ends)
        level = float(exact("level", level))
        return cls(measure, over, (str(low), str(high)), level, share, most, whole)


class Answer(NamedTuple):
    combination: Combination  # At the low end.
    crossing: Crossing


class Search:
    """One search for each combination of the other axes."""

    def __init__(self, asked: Threshold, others: Plan) -> None:
        self.asked, self._others = asked, others
        singles = {_only(x).id: x for product in others.products for x in product.singles()}
        self._singles = list(singles.values())

    @classmethod
    def begin(cls, asked: Threshold, others: Plan, extras: list[str]) -> Self:
        """Check a question. In `others`, the searched parameter has only its lowest value."""
        over, means = asked.over, (*MEANS, SUBSIDY, *extras)
        names = [*SHARES, *(mean_of(name, scope) for name in means for scope in (None, *SCOPES))]
        name = mean_of(asked.measure) if asked.measure in extras else asked.measure
        name = name if name in names else name.removeprefix("share_").removesuffix("_mean")
        if name.lower() not in names and name not in names:
            raise InputError(
                f"the measure must be a share such as protected, or a mean such as welfare or one "
                f"of `measures`, not {asked.measure!r}{suggestion(name, names)}"
            )
        asked = replace(asked, measure=name if name in names else name.lower())
        if asked.measure in SHARES and not 0 < asked.level < 1:
            raise InputError(f"level must lie between 0 and 1 for a share, not {asked.level:g}")
        if others.combination_count > MAX_SEARCHES:
            raise InputError(
                f"the other axes have {others.combination_count:,} combinations; "
                f"the limit is {MAX_SEARCHES:,} searches"
            )
        search = cls(asked, others)
        for single in search._singles:
            if over not in single.axes or over in single.tied or not single.uses(over):
                raise InputError(
                    f"over={over} does not apply to {' '.join(_only(single).overrides())}"
                )
            search._at(single, Fraction(asked.between[1]), 0, 1).check_runs()
        return search

    @classmethod
    def of_plan(cls, plan: Plan) -> Self:
        """Return the search of a stored plan."""
        data = dict(plan.threshold or {})
        stored = data.pop("others")
        return cls(Threshold(**data), plan.others or Plan.from_json(stored))

    def answers(self, store: Store | None) -> list[Answer]:
        stored = _Stored(store, self.asked.measure)
        return [Answer(_only(single), self._crossing(single, stored)) for single in self._singles]

    def plan(self, store: Store | None) -> Plan:
        """Return all runs that the searches have asked for, up to the first that are missing."""
        products = [
            self._at(single, value, place, count)
            for single, answer in zip(self._singles, self.answers(store), strict=True)
            for place, (value, count) in enumerate(answer.crossing.wanted.items())
        ]
        return Plan(products, asdict(self.asked) | {"others": self._others.to_json()}, self._others)

    def table(self, answers: list[Answer]) -> pd.DataFrame:
        over, axes, rows = self.asked.over, self.axes(answers), []
        for combination, (wanted, status, estimate, low, high) in answers:
            place = combination.values(axes)
            row = {k: float(x) if isinstance(x, Fraction) else x for k, x in place.items()}
            row |= {over: estimate, f"{over}_ci_low": low, f"{over}_ci_high": high}
            rows.append(row | {"status": status or "unfinished", "runs": sum(wanted.values())})
        return pd.DataFrame(rows)

    def axes(self, answers: list[Answer]) -> list[str]:
        """Return the parameters that name a search: those that vary, and n, α and β."""
        fixed = {self.asked.over, *self._others.tied}
        return [
            name
            for name in (*AXES, *self._others.own_parameters)
            if name not in fixed
            and (
                name in ("n", "alpha", "beta")
                or len({x.combination.values([name]).get(name) for x in answers}) > 1
            )
        ]

    def _crossing(self, single: Product, stored: "_Stored") -> Crossing:
        def sample(place: int, value: Fraction, count: int) -> Floats | None:
            product = self._at(single, value, place, count)
            return stored.values(_only(product).id, product.seeds)

        asked, (low, high) = self.asked, map(Fraction, self.asked.between)
        is_share = stored.is_share and 0 < asked.level < 1
        question = Question(
            low, high, asked.level, asked.tolerance, asked.max_runs, is_share, asked.whole
        )
        return find_crossing(question, sample)

    def _at(self, single: Product, value: Fraction, place: int, count: int) -> Product:
        """Return the runs at one value. Its seeds are its own, so that values are independent."""
        over, first = self.asked.over, place * MAX_RUNS
        checked = AXES[over].checked(value) if over in AXES else value
        return replace(
            single, axes={**single.axes, over: (checked,)}, seeds=range(first, first + count)
        )


class _Stored:
    """One measure of a folder's runs. A run that failed has no value, and is not missing."""

    def __init__(self, store: Store | None, measure: str) -> None:
        self._runs: dict[str, tuple[Any, Floats]] = {}
        self._failures = store and store.seed_index("failures")
        self.is_share = store is not None and averaged(store).get(measure, False)
        if store is not None:
            wanted = {"combination_id", "seed", *ENDING_COLUMNS, column_of(measure)}
            runs = store.read("runs", [x for x in store.schema("runs").names if x in wanted])
            runs = runs.sort_by("seed")
            seeds, values = runs["seed"].to_numpy(), run_values(runs, [measure])[:, 0]
            self._runs = {key: (seeds[rows], values[rows]) for key, rows in by_combination(runs)}

    def values(self, combination_id: str, seeds: Any) -> Floats | None:
        """Return the values of a range of seeds, or None while any is still to be played."""
        stored, values = self._runs.get(combination_id, (np.empty(0), np.empty(0)))
        kept = (stored >= seeds.start) & (stored < seeds.stop)
        lacking = np.setdiff1d(seeds, stored[kept]).tolist()
        if lacking and self._failures:
            lacking = self._failures.missing(combination_id, lacking)
        return None if len(lacking) else values[kept]


def _only(single: Product) -> Combination:
    return next(single.combinations())


def searches(store: Store) -> Iterator[Search]:
    """Yield each distinct search that was run into a folder."""
    distinct: Mapping[str, Plan] = {str(x.threshold): x for x in store.plans() if x.threshold}
    return map(Search.of_plan, distinct.values())


def text_rows(table: pd.DataFrame) -> list[list[str]]:
    """Return the table of some answers as text, with its header."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.5g}" if np.isfinite(value) else "-"
        return exact_text(value)

    return [list(table), *(list(map(cell, row)) for row in table.itertuples(index=False))]
