"""Where a noisy curve crosses a level, found with few samples.

A scan looks for two values whose means lie clearly on either side of the level. Further samples go
between them, most at the current estimate, and narrow that bracket. The search ends when the
bracket is narrow enough, or the interval of a straight line through the samples inside it.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from .aggregate import Floats

FOUND, NONE, SEVERAL, LIMIT = "found", "no crossing", "several crossings", "run limit"
NO_VALUES = "no values"  # Every run of the scan failed, or lacks the measure.

SCAN, FIRST_RUNS = 9, 24  # Values, and the runs of each.
_CLEAR = 3.0  # Standard errors. Many values are looked at many times, so this is strict.
_INTERVAL = 2.3  # For 95%. It is above 1.96 to allow for stopping early, and for a bent curve.
# In tolerances on either side of the estimate: the samples that give a line its slope and height.
_SLOPE_REACH, _NEAR = 7, 1.5
_GROWTH = 0.2  # A round adds this share of the runs so far.


@dataclass(frozen=True)
class Question:
    low: Fraction
    high: Fraction
    level: float
    tolerance: float  # Of the interval on either side, as a share of the estimate.
    max_runs: int
    is_share: bool = True
    whole: bool = False  # Whether the parameter takes only whole numbers.


class Crossing(NamedTuple):
    """How far a search has come. Its status is None while samples are missing."""

    wanted: dict[Fraction, int]  # The runs of each value, in the order of first choice.
    status: str | None = None
    estimate: float = math.nan
    low: float = math.nan
    high: float = math.nan


Sampler = Callable[[int, Fraction, int], Floats | None]
"""Given a value's place in `wanted`, the value and a count: what those runs gave, if they exist."""


def find_crossing(question: Question, sample: Sampler) -> Crossing:
    """Search from the beginning, as far as there are samples. They alone decide each step."""
    low, high = float(question.low), float(question.high)
    spaced = np.geomspace if low > 0 else np.linspace
    more = dict.fromkeys((_value(question, x) for x in spaced(low, high, SCAN)), FIRST_RUNS)
    wanted: dict[Fraction, int] = {}
    samples: dict[Fraction, Floats] = {}
    while True:
        for value, count in more.items():
            wanted[value] = wanted.get(value, 0) + count
        for place, value in enumerate(wanted):
            if value in more:
                if (found := sample(place, value, wanted[value])) is None:
                    return Crossing(wanted)
                samples[value] = found[np.isfinite(found)]
        ending, more = _next(question, dict(sorted(samples.items())), wanted)
        if ending.status != LIMIT or sum((*wanted.values(), *more.values())) > question.max_runs:
            return ending


def _next(
    question: Question, samples: Mapping[Fraction, Floats], wanted: dict[Fraction, int]
) -> tuple[Crossing, dict[Fraction, int]]:
    """Return what can be said if the search ends here, and the runs to add if it does not."""
    if not any(map(len, samples.values())):
        return Crossing(wanted, NO_VALUES), {}
    sides = {x: side for x, values in samples.items() if (side := _side(question, values))}
    brackets = [(a, b) for a, b in pairwise(sides) if sides[a] != sides[b]]
    if len(brackets) > 1:
        return Crossing(wanted, SEVERAL), {}
    # A value outside the bracket that is on neither side may hide a second crossing.
    inside = [x for x in samples for a, b in brackets if a <= x <= b]
    unclear = {x: wanted[x] for x in samples if x not in sides and x not in inside}
    if not brackets:
        return Crossing(wanted, LIMIT if unclear else NONE), unclear
    [(a, b)] = brackets
    # Such a value of the scan gets a few more rounds, and more if it leans to the wrong side.
    unclear = {
        x: unclear[x]
        for x in list(wanted)[:SCAN]
        if x in unclear
        and (
            unclear[x] < 4 * FIRST_RUNS or _leans(question, samples[x]) == sides[b if x < a else a]
        )
    }
    estimate, low, high = _interval(question, samples, a, b)
    narrow = max(high - estimate, estimate - low) <= question.tolerance * abs(estimate)
    if not unclear and (narrow or (question.whole and b - a == 1)):
        return Crossing(wanted, FOUND, estimate, low, high), {}
    count, more = _GROWTH * sum(wanted[x] for x in inside), dict(unclear)
    for towards, share in ((a, 1 / 6), (estimate, 2 / 3), (b, 1 / 6)):
        value = _value(question, (estimate + float(towards)) / 2)
        more[value] = more.get(value, 0) + max(FIRST_RUNS, round(share * count))
    return Crossing(wanted, LIMIT, math.nan, float(a), float(b)), more


def _interval(
    question: Question, samples: Mapping[Fraction, Floats], a: Fraction, b: Fraction
) -> tuple[float, float, float]:
    """Return the estimate and its interval, given that the crossing lies between a and b."""
    estimate = _line(question, {x: y for x, y in samples.items() if a <= x <= b})[0]
    low, high, reach = float(a), float(b), _SLOPE_REACH * question.tolerance * abs(estimate)
    around = {x: y for x, y in samples.items() if abs(float(x) - estimate) <= reach and len(y)}
    if len(around) > 2 and not (question.whole and b - a == 1):
        estimate, least, most = _line(question, around)
        low, high = max(low, least), min(high, most)
    return (
        (estimate, low, high) if low <= estimate <= high else (float(a + b) / 2, float(a), float(b))
    )


def _leans(question: Question, values: Floats) -> int:
    """Return 1 or −1 if the mean is above or below the level at all."""
    return int(np.sign(values.mean() - question.level)) if len(values) else 0


def _side(question: Question, values: Floats) -> int:
    """Return 1 or −1 if the mean is clearly above or below the level, and otherwise 0."""
    if (count := len(values)) < FIRST_RUNS // 2:
        return 0
    gap, level = values.mean() - question.level, question.level
    if question.is_share:
        margin = _CLEAR * math.sqrt(level * (1 - level) / count) + 0.5 / count
    else:
        margin = stdtrit(count - 1, ndtr(_CLEAR)) * values.std(ddof=1) / math.sqrt(count)
    return int(np.sign(gap)) if abs(gap) > margin else 0


def _line(question: Question, samples: Mapping[Fraction, Floats]) -> tuple[float, float, float]:
    """Return where a line meets the level, and Fieller's interval for that.

    All samples give its slope. Only those near the crossing give its height, which a bend in the
    curve would otherwise shift.
    """
    places = np.concatenate([np.full(len(values), float(x)) for x, values in samples.items()])
    gaps = np.concatenate(list(samples.values())) - question.level
    offsets = places - places.mean()
    slope = offsets @ gaps / (offsets @ offsets)
    if not slope:
        return math.nan, math.nan, math.nan
    estimate = places.mean() - gaps.mean() / slope
    for _ in range(3):
        near = abs(places - estimate) <= _NEAR * question.tolerance * abs(estimate)
        if near.sum() < 2 * FIRST_RUNS:
            return estimate, -math.inf, math.inf
        centre, height = places[near].mean(), gaps[near].mean()
        estimate = centre - height / slope
    noise = _INTERVAL**2 * gaps[near].var(ddof=1)
    square = slope**2 - noise / (offsets @ offsets)
    if square <= 0:
        return estimate, -math.inf, math.inf
    root = math.sqrt(max((slope * height) ** 2 - square * (height**2 - noise / near.sum()), 0))
    middle = centre - slope * height / square
    # The curve may be steeper here than the line, and cross at the samples' centre or at a jump.
    jump = _jump(places[near], gaps[near] - slope * places[near])
    ends = [middle - root / square, middle + root / square, centre, *jump]
    return estimate, min(ends), max(ends)


def _jump(places: Floats, residuals: Floats) -> Floats:
    """Return the two neighbouring places between which the residuals clearly shift, or none."""
    order, count = np.argsort(places, kind="stable"), len(places)
    below = np.flatnonzero(np.diff(places[order])) + 1  # For each gap, the runs below it.
    sums = np.cumsum(residuals[order] - residuals.mean())[below - 1]
    shifts = sums**2 * count / (below * (count - below))
    if shifts.max(initial=0) <= _CLEAR**2 * residuals.var():
        return places[:0]
    return places[order][below[shifts.argmax()] + np.array([-1, 0])]


def _value(question: Question, x: float) -> Fraction:
    """Round to few digits, so that costs stay exact and later rounds meet the same values."""
    low, high = question.low, question.high
    if math.isclose(x, low) or math.isclose(x, high):
        return low if math.isclose(x, low) else high
    step = Fraction(10) ** math.floor(math.log10(abs(x) * question.tolerance / 2 or 1))
    step = max(step, Fraction(1)) if question.whole else step
    return min(max(round(Fraction(x) / step) * step, low), high)
