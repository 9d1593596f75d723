"""A convex set of costs (α, β), given by the moves that bound it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from ...common.display import Tabular, frame
from ...common.exact import exact, positive
from ...model.game import Cost

if TYPE_CHECKING:
    import pandas as pd

Point = tuple[Fraction, Fraction]
Polygon = tuple[Point, ...]  # Its corners, anticlockwise. It may have two, one or none.


@dataclass(frozen=True)
class Side:
    """The inequality `alpha × α + beta × β ≥ bound`, and the move that gains where it fails.

    >>> print(Side(alpha=-2, beta=-1, bound=Fraction(-7), player=0, partners=(), immunized=False))
    2α + β ≤ 7
    """

    alpha: int | Fraction
    """How many edges more she buys than now, each times its length and her alpha factor."""
    beta: int | Fraction
    """1 if she takes up immunization, −1 if she gives it up, else 0; times her beta factor."""
    bound: Fraction
    """What the move gains before these two costs."""
    player: int
    partners: tuple[int, ...]
    immunized: bool

    def _slack(self, point: Point) -> Fraction:
        # In integers, since each operation on fractions would reduce its result.
        (x, p), (y, q), (bound, r) = (each.as_integer_ratio() for each in (*point, self.bound))
        return Fraction((self.alpha * x * q + self.beta * y * p) * r - bound * p * q, p * q * r)

    def __str__(self) -> str:
        return _in_words([self])


@dataclass(frozen=True, repr=False)
class StableCosts(Tabular):
    """The costs α, β > 0 at which a profile is an equilibrium. As a truth value: are there any?

    They are a closed convex polygon, which may be unbounded, a segment, a point or empty.
    """

    sides: tuple[Side, ...]
    """The inequalities that bound the set, none of them needless. If it is empty, they conflict."""
    corners: Polygon
    """As (α, β), anticlockwise. Those on an axis count, though no game has a cost of 0."""
    is_empty: bool
    is_bounded: bool
    proven: bool
    """False if a search ran out of budget, or a corner has too many digits to be played. Then no
    cost outside the set is stable, but some inside may not be."""
    names: tuple[str, ...] | None = None
    """The players' names, if they have any."""

    def contains(self, alpha: Cost, beta: Cost) -> bool:
        """Tell whether the profile is stable at these costs. The boundary belongs to the set.

        Args:
            alpha: The cost of an edge, read as in `Game`.
            beta: The cost of immunization.

        Raises:
            InputError: A cost is no number.

        >>> from netsiege.core import Profile, stable_costs
        >>> found = stable_costs(Profile(2, edges=[(0, 1)], immunized=[0, 1]))
        >>> found.contains(1, 1), found.contains("1.001", 1)
        (True, False)
        """
        point = exact("alpha", alpha), exact("beta", beta)
        return min(point) > 0 and all(side._slack(point) >= 0 for side in self.sides)

    def polygon(self, alpha: Cost, beta: Cost) -> Polygon:
        """Return the corners of the part of the set that lies in a box, to draw an unbounded one.

        Args:
            alpha: The largest cost of an edge.
            beta: The largest cost of immunization.

        Raises:
            InputError: A cost is not above 0.

        >>> from netsiege.core import Profile, stable_costs
        >>> [(str(x), str(y)) for x, y in stable_costs(Profile(1)).polygon(2, 3)]
        [('0', '1'), ('2', '1'), ('2', '3'), ('0', '3')]
        """
        return clipped(box(positive("alpha", alpha), positive("beta", beta)), self.sides)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each side, with the move that gains beyond it.

        >>> from netsiege.core import Profile, stable_costs
        >>> stable_costs(Profile(1)).to_frame()
            side  player partners  immunized
        0  β ≥ 1       0       ()       True
        """
        sides = self.sides
        return frame(
            {
                "side": map(str, sides),
                "player": [side.player for side in sides],
                "name": [self.names[side.player] for side in sides] if self.names else None,
                "partners": [side.partners for side in sides],
                "immunized": [side.immunized for side in sides],
            }
        )

    def __bool__(self) -> bool:
        return not self.is_empty

    def __str__(self) -> str:
        return self._summary()

    def _summary(self) -> str:
        if self.is_empty:
            needs = (f"{self._who(side)} {_need(side)}" for side in self.sides)
            return f"no costs: {'; '.join(needs)}"
        text = _in_words(self.sides) or "all costs"
        return text if self.proven else f"{text} (unproven: the set may be smaller)"

    def _who(self, side: Side) -> str:
        return repr(self.names[side.player]) if self.names else f"player {side.player}"


def box(alpha: Fraction, beta: Fraction) -> Polygon:
    zero = Fraction(0)
    return (zero, zero), (alpha, zero), (alpha, beta), (zero, beta)


def clipped(polygon: Polygon, sides: Iterable[Side]) -> Polygon:
    """Return the part of a polygon in which all these inequalities hold."""
    for side in sides:
        slacks = [side._slack(corner) for corner in polygon]
        signs = [slack.numerator for slack in slacks]
        if all(sign >= 0 for sign in signs):
            continue
        kept: list[Point] = []
        for i, (corner, slack) in enumerate(zip(polygon, slacks, strict=True)):
            if signs[i] * signs[i - 1] < 0:
                (x, y), share = polygon[i - 1], slacks[i - 1] / (slacks[i - 1] - slack)
                kept.append((x + share * (corner[0] - x), y + share * (corner[1] - y)))
            if signs[i] >= 0:
                kept.append(corner)
        polygon = tuple(dict.fromkeys(kept))
    first = polygon.index(min(polygon)) if polygon else 0
    return polygon[first:] + polygon[:first]


def region(
    outer: Polygon,
    cuts: Sequence[Side],
    polygon: Polygon,
    proven: bool,
    names: tuple[str, ...] | None,
) -> StableCosts:
    """Return the `StableCosts` for the `polygon` that the inequalities `cuts` leave of a box.

    The box, `outer`, must be so large that all corners of the true set lie inside it. `proven` says
    that nobody can gain unnoticed at a corner of `polygon`, and `names` are the players'.
    """
    if empty := _lacks_games(polygon):
        sides = _needed(cuts, lambda others: _lacks_games(clipped(outer, others)))
    else:
        ends = 2 if len(polygon) > 2 else 1  # Only a point or a segment needs a side at a corner.
        touching = [cut for cut in cuts if sum(not cut._slack(x) for x in polygon) >= ends]
        sides = _needed(touching, lambda others: clipped(outer, others) == polygon)
    far = outer[2]
    corners = tuple(corner for corner in polygon if corner[0] < far[0] and corner[1] < far[1])
    bounded = empty or len(corners) == len(polygon)
    return StableCosts(
        tuple(sorted(sides, key=_order)), corners, empty, bounded, proven or empty, names
    )


def _lacks_games(polygon: Polygon) -> bool:
    """Tell whether a polygon is empty or lies on an axis."""
    return not all(any(corner[axis] for corner in polygon) for axis in (0, 1))


def _needed(sides: Sequence[Side], suffice: Callable[[list[Side]], bool]) -> list[Side]:
    """Drop inequalities one by one while the rest suffice, and prefer to keep the simpler moves.

    `suffice` tells whether a list of them is enough. Those that are left are returned.
    """
    kept = sorted(sides, key=lambda side: abs(Fraction(side.alpha)) + abs(Fraction(side.beta)))
    for side in reversed(kept):
        if suffice(others := [other for other in kept if other is not side]):
            kept = others
    return kept


def _normal(side: Side) -> tuple[tuple[Fraction, int], Fraction, bool]:
    """Rescale an inequality so that β, or else α, has the factor 1.

    It returns the factors of α and β, the bound, and whether that is an upper bound.
    """
    unit = side.beta or side.alpha
    return (Fraction(side.alpha) / unit, side.beta // unit), side.bound / unit, unit < 0


def _order(side: Side) -> tuple[float | Fraction, ...]:
    if not side.alpha and not side.beta:
        return (math.inf,)
    (alphas, betas), _, upper = _normal(side)
    return betas, abs(alphas), alphas, upper


def _need(side: Side) -> str:
    return f"needs {side}" if side.alpha or side.beta else "gains at any costs"


def _in_words(sides: Iterable[Side]) -> str:
    """Write the inequalities, with a lower and an upper bound of one sum together."""
    bounds: defaultdict[str, dict[bool, Fraction]] = defaultdict(dict)
    for side in sides:
        if not side.alpha and not side.beta:
            return f"0 ≥ {side.bound}"
        (alphas, betas), bound, upper = _normal(side)
        times = f"{abs(alphas)}" if alphas.denominator == 1 else f"({abs(alphas)})"
        term = "α" if abs(alphas) == 1 else f"{times}α"
        sums = {0: "β", 1: f"{term} + β", -1: f"β − {term}"}
        bounds[sums[(alphas > 0) - (alphas < 0)] if betas else "α"][upper] = bound
    return ", ".join(
        _between(text, each.get(False), each.get(True)) for text, each in bounds.items()
    )


def _between(text: str, low: Fraction | None, high: Fraction | None) -> str:
    if low is None or high is None:
        return f"{text} ≥ {low}" if high is None else f"{text} ≤ {high}"
    return f"{text} = {low}" if low == high else f"{low} ≤ {text} ≤ {high}"
