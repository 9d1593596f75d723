"""The table of measures: what a run's row says of it, beside its parameters.

Columns, means, metrics and labels derive from it, so a new measure takes one entry here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ...core import Equilibria, Game, Profile, Result
from ...core.model.results import OUTCOMES
from ...core.theory.meta_tree import candidate_blocks
from . import structure


class Run(NamedTuple):
    game: Game
    result: Result
    seconds: float


@dataclass(frozen=True)
class Measure:
    name: str
    kind: type  # int, float or str; or Fraction, for a float with its exact value beside it
    label: str  # Without one it gets no mean.
    meaning: str  # For the manual.
    of: Callable[[Run], Any] | None = None  # For a column that every run has.
    optional: Callable[[Game, Profile], Any] | None = None  # For one that `measures=` asks for.
    traced: bool = False  # Whether `Round` has it, and so the table `rounds`.
    main: bool = False  # Whether tables and figures show it unasked.


def _of_result(name: str, kind: type, label: str, meaning: str, main: bool = False) -> Measure:
    return Measure(name, kind, label, meaning, attrgetter(f"result.{name}"), main=main)


def _of_round(name: str, kind: type, label: str, meaning: str, main: bool = False) -> Measure:
    def at_the_end(run: Run) -> Any:
        return getattr(run.result.trace[-1], name)

    return Measure(name, kind, label, meaning, at_the_end, traced=True, main=main)


def _ready(function: Callable[..., Any], kind: type, label: str, meaning: str) -> Measure:
    return Measure(function.__name__, kind, label, meaning, optional=function)


def _welfare_ratio(run: Run) -> float | None:
    """Welfare over n(n − α). Whole numbers spare the cost of Fraction's arithmetic."""
    n, alpha, welfare = run.result.profile.n, run.game.alpha, run.result.welfare
    ideal = n * (n * alpha.denominator - alpha.numerator) * welfare.denominator
    return welfare.numerator * alpha.denominator / ideal if ideal > 0 else None


# The order is that of the columns.
_TABLE = (
    _of_result("outcome", str, "", "why the run ended"),
    _of_result("rounds", int, "Rounds", "rounds in which somebody moved", main=True),
    _of_result("moves", int, "Moves", "turns in which a player changed her strategy"),
    _of_result("period", int, "", "rounds of a cycle; null for other outcomes"),
    _of_result("unproven_turns", int, "", "turns whose search ran out of budget"),
    _of_round("welfare", Fraction, "Welfare", "the sum of all utilities", main=True),
    _of_round(
        "edges", int, "Edges", "one that both ends bought counts once, unless one-way", main=True
    ),
    _of_round("immunized", int, "Immunized players", "immunized players", main=True),
    _of_round("components", int, "Components", "connected components, isolated players included"),
    _of_round(
        "largest_vulnerable_region",
        int,
        "Largest vulnerable region",
        "players in it; 0 if all are immunized",
    ),
    _of_round("max_degree", int, "Maximum degree", "the most neighbours that a player has"),
    Measure(
        "welfare_ratio",
        float,
        "Welfare / n(n−α)",
        "welfare / n(n − α); null unless n > α",
        _welfare_ratio,
    ),
    Measure(
        "candidate_blocks",
        int,
        "Candidate Blocks",
        "in the Meta Trees of all components; null in games that the paper does not cover",
        lambda run: candidate_blocks(run.game, run.result.profile),
    ),
    Measure(
        "seconds",
        float,
        "Seconds a run",
        "wall time of drawing the start and playing; the one column that varies between repeats",
        attrgetter("seconds"),
    ),
    _ready(structure.diameter, int, "Diameter", "the longest distance to a player who is reached"),
    _ready(structure.excess_edges, int, "Edges beyond a forest", "the independent cycles"),
    _ready(
        structure.degree_gini,
        float,
        "Gini coefficient of degrees",
        "the Gini coefficient of the degrees; null if there is no edge",
    ),
    _ready(structure.min_utility, float, "Least utility", "the least utility"),
    _ready(structure.max_utility, float, "Greatest utility", "the greatest utility"),
)

MEASURES = {measure.name: measure for measure in _TABLE}
STORED = {name: measure.of for name, measure in MEASURES.items() if measure.of}
READY = {name: measure.optional for name, measure in MEASURES.items() if measure.optional}
MEANS = tuple(name for name in STORED if MEASURES[name].label)
MAIN = tuple(name for name, measure in MEASURES.items() if measure.main)
TRACED = tuple(name for name, measure in MEASURES.items() if measure.traced)


class Share(NamedTuple):
    """A kind of run, whose share is counted in each combination."""

    label: str
    holds: Callable[[Mapping[str, np.ndarray]], np.ndarray]  # Given the columns of some runs.


def _ends_in(outcome: str) -> Share:
    labels = {
        "equilibrium": "Share in equilibrium",
        "swapstable": "Share only swapstable",
        "cycle": "Share in a cycle",
        "max_rounds": "Share at the round limit",
    }
    return Share(labels.get(outcome, f"Share {outcome}"), lambda runs: runs["outcome"] == outcome)


NONTRIVIAL = "nontrivial"
"""The paper's word for an equilibrium with edges. Each mean is also taken over those alone."""

SHARES = {
    "empty": Share("Share ending empty", lambda runs: runs["edges"] == 0),
    "empty_equilibrium": Share(
        "Share in an empty equilibrium",
        lambda runs: (runs["edges"] == 0) & (runs["outcome"] == "equilibrium"),
    ),
    NONTRIVIAL: Share(
        "Share in an equilibrium with edges",
        lambda runs: (runs["edges"] > 0) & (runs["outcome"] == "equilibrium"),
    ),
    **{outcome: _ends_in(outcome) for outcome in OUTCOMES},
}


def nontrivial(name: str) -> str:
    """Name a measure's mean over the equilibria with edges."""
    return f"{name}_{NONTRIVIAL}"


def column_of(name: str) -> str:
    """Return the column that a mean is taken of, whether over all runs or not."""
    return name.removesuffix(nontrivial(""))


def metric_names(name: str, difference: bool = False) -> dict[str, str]:
    """Name the parts of a mean or a share, as MLflow and the table of combinations do."""
    stem = (f"share_{name}" if name in SHARES else name) + "_diff" * difference
    return {
        "mean": stem if name in SHARES or difference else f"{stem}_mean",
        "low": f"{stem}_ci_low",
        "high": f"{stem}_ci_high",
        "count": f"{stem}_count",
    }


class CensusMeasure(NamedTuple):
    """What a census says of one game."""

    kind: type  # int or Fraction
    label: str
    of: Callable[[Equilibria], Any]


CENSUS_MEASURES = {
    "equilibria": CensusMeasure(int, "Equilibrium networks", lambda found: len(found.equilibria)),
    "with_edges": CensusMeasure(
        int, "Equilibrium networks with edges", lambda found: len(found.with_edges.equilibria)
    ),
    "most_edges": CensusMeasure(
        int,
        "Most edges in an equilibrium",
        lambda found: max((len(profile.edges) for profile in found.equilibria), default=None),
    ),
    "optima": CensusMeasure(int, "Optimal networks", lambda found: len(found.optima)),
    **{
        name: CensusMeasure(Fraction, name.replace("_", " ").capitalize(), attrgetter(name))
        for name in (
            *("worst_welfare", "best_welfare", "optimal_welfare"),
            *("price_of_anarchy", "price_of_stability"),
            *("price_of_anarchy_with_edges", "price_of_stability_with_edges"),
        )
    },
}
