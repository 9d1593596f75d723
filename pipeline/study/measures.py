"""The table of measures: what a run's row says of it, beside its parameters.

Columns, means, metrics and labels derive from it, so a new measure takes one entry here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ...core import Equilibria, Game, Profile, Result
from ...core.model.results import OUTCOMES
from ...core.payoffs import immunization_cost
from ...core.theory.meta_tree import candidate_blocks
from . import structure
from .combination import Setup


class Run(NamedTuple):
    setup: Setup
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
    game, n, welfare = run.setup.game, run.result.profile.n, run.result.welfare
    if game.players or game.fixed_edges:  # That is no longer what the players could reach.
        return None
    alpha = game.alpha
    ideal = n * (n * alpha.denominator - alpha.numerator) * welfare.denominator
    return welfare.numerator * alpha.denominator / ideal if ideal > 0 else None


def _subsidy(run: Run) -> Fraction:
    game, final = run.setup.at_full_price, run.result.profile
    return sum((immunization_cost(game, final, each) for each in run.setup.subsidized), Fraction(0))


SUBSIDY = "subsidy"
"""It has means only in a folder where somebody is subsidized."""

# The order is that of the columns.
_TABLE = (
    _of_result("outcome", str, "", "why the run ended"),
    _of_result(
        "rounds",
        int,
        "Rounds",
        "the last round in which a player moved or made a mistake",
        main=True,
    ),
    _of_result(
        "moves",
        int,
        "Moves",
        "turns in which a player changed her strategy; mistakes are not turns",
    ),
    _of_result("period", int, "", "rounds of a cycle; null for other outcomes"),
    _of_result("unproven_turns", int, "", "turns whose search ran out of budget"),
    _of_round("welfare", Fraction, "Welfare", "the sum of all utilities", main=True),
    _of_round(
        "edges", int, "Edges", "edges; a two-way edge that both ends bought counts once", main=True
    ),
    _of_round("immunized", int, "Immunized players", "immunized players", main=True),
    _of_round("components", int, "Components", "connected components, isolated players included"),
    _of_round(
        "largest_vulnerable_region",
        int,
        "Largest vulnerable region",
        "players in the largest vulnerable region; 0 if all are immunized",
    ),
    _of_round("max_degree", int, "Maximum degree", "the most neighbours that a player has"),
    Measure(
        "welfare_ratio",
        float,
        "Welfare / n(n−α)",
        "welfare / n(n − α); null if n ≤ α, if players differ, or if edges are fixed",
        _welfare_ratio,
    ),
    Measure(
        "candidate_blocks",
        int,
        "Candidate Blocks",
        "Candidate Blocks in all Meta Trees; null in games that the paper does not cover",
        lambda run: candidate_blocks(run.setup.game, run.result.profile),
    ),
    Measure(
        SUBSIDY,
        Fraction,
        "Subsidy taken up",
        "what subsidized players' immunization costs at full price; subtract it for net welfare",
        _subsidy,
    ),
    Measure(
        "seconds",
        float,
        "Seconds a run",
        "wall time of drawing the start and playing; the one column that varies between repeats",
        attrgetter("seconds"),
    ),
    _ready(structure.diameter, int, "Diameter", "the longest distance between connected players"),
    _ready(
        structure.excess_edges,
        int,
        "Edges beyond a forest",
        "independent cycles: edges − n + components",
    ),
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
MEANS = tuple(name for name in STORED if MEASURES[name].label and name != SUBSIDY)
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
"""The paper's word for an equilibrium with edges."""

PROTECTED, UNPROTECTED, EMPTY = ENDINGS = "protected", "unprotected", "empty_equilibrium"
"""The three kinds of equilibrium: with edges and an immunized player, with edges only, or empty."""

SCOPES = {PROTECTED: "protected equilibria", NONTRIVIAL: "equilibria with edges"}
"""Each mean is taken over all runs, and over each of these kinds alone."""


def _nontrivial(runs: Mapping[str, np.ndarray]) -> np.ndarray:
    return (runs["edges"] > 0) & (runs["outcome"] == "equilibrium")


SHARES = {
    PROTECTED: Share(
        "Share in a protected equilibrium", lambda runs: _nontrivial(runs) & (runs["immunized"] > 0)
    ),
    UNPROTECTED: Share(
        "Share in an unprotected equilibrium",
        lambda runs: _nontrivial(runs) & (runs["immunized"] == 0),
    ),
    "empty": Share("Share ending empty", lambda runs: runs["edges"] == 0),
    EMPTY: Share(
        "Share in an empty equilibrium",
        lambda runs: (runs["edges"] == 0) & (runs["outcome"] == "equilibrium"),
    ),
    NONTRIVIAL: Share("Share in an equilibrium with edges", _nontrivial),
    **{outcome: _ends_in(outcome) for outcome in OUTCOMES},
}

RESERVED_SHARES = SHARES.keys() - {PROTECTED, UNPROTECTED}
"""No measure of the user's may have these names. Stored folders may hold the other two."""

PARTITION = (*ENDINGS, *(outcome for outcome in OUTCOMES if outcome != "equilibrium"))
"""Each finished run counts towards exactly one of these shares."""

ENDING_COLUMNS = ("outcome", "edges", "immunized")
"""The columns that decide every share."""

QUARTILES = ("q1", "median", "q3")

_OWN = "-own"


def ending_of(edges: int, immunized: int) -> str:
    """Return which of `ENDINGS` an equilibrium is, given its edges and its immunized players."""
    return EMPTY if not edges else PROTECTED if immunized else UNPROTECTED


def partition(runs: Mapping[str, np.ndarray]) -> np.ndarray:
    """Return each run's place in `PARTITION`, given the `ENDING_COLUMNS`."""
    return np.argmax([SHARES[name].holds(runs) for name in PARTITION], axis=0)


def mean_of(column: str, scope: str | None = None) -> str:
    """Name a column's mean over one of `SCOPES`, or over all runs.

    A column of the user's such as `protected` or `edges_protected` gets a mark, which tells its
    mean from ours of that name.
    """
    if scope:
        return f"{column}_{scope}"
    return column + _OWN * (column in SHARES or scope_of(column) is not None)


def scope_of(name: str) -> str | None:
    """Return which of `SCOPES` a mean covers, or None for all runs."""
    return next((scope for scope in SCOPES if name.endswith(f"_{scope}")), None)


def column_of(name: str) -> str:
    """Return the column that a mean is taken of, whichever runs it covers."""
    return name.removesuffix(f"_{scope}" if (scope := scope_of(name)) else _OWN)


def metric_names(name: str, difference: bool = False) -> dict[str, str]:
    """Name the parts of a mean or a share, as MLflow and the table of combinations do."""
    stem = (f"share_{name}" if name in SHARES else name.removesuffix(_OWN)) + "_diff" * difference
    return {
        "mean": stem if name in SHARES or difference else f"{stem}_mean",
        "low": f"{stem}_ci_low",
        "high": f"{stem}_ci_high",
        "count": f"{stem}_count",
        **{part: f"{stem}_{part}" for part in QUARTILES if name not in SHARES},
    }


class CensusMeasure(NamedTuple):
    """What a census says of one game."""

    kind: type  # int or Fraction
    label: str
    of: Callable[[Equilibria], Any]


def _only(ending: str, found: Equilibria) -> Equilibria:
    """Keep the equilibria of one of `ENDINGS`."""
    kept = [
        (profile, welfare)
        for profile, welfare in zip(found.equilibria, found.welfares, strict=True)
        if ending_of(len(profile.edges), len(profile.immunized)) == ending
    ]
    return replace(found, equilibria=tuple(x for x, _ in kept), welfares=tuple(x for _, x in kept))


def _share_of(ending: str) -> CensusMeasure:
    def share(found: Equilibria) -> Fraction | None:
        count = len(found.equilibria)
        return Fraction(len(_only(ending, found).equilibria), count) if count else None

    return CensusMeasure(Fraction, f"Share of equilibria that are {ending}", share)


def _protected_welfare(found: Equilibria) -> Fraction | None:
    welfares = _only(PROTECTED, found).welfares
    return sum(welfares, Fraction(0)) / len(welfares) if welfares else None


CENSUS_MEASURES = {
    "equilibria": CensusMeasure(int, "Equilibrium networks", lambda found: len(found.equilibria)),
    PROTECTED: CensusMeasure(
        int, "Protected equilibria", lambda found: len(_only(PROTECTED, found).equilibria)
    ),
    UNPROTECTED: CensusMeasure(
        int, "Unprotected equilibria", lambda found: len(_only(UNPROTECTED, found).equilibria)
    ),
    "share_protected": _share_of(PROTECTED),
    "share_unprotected": _share_of(UNPROTECTED),
    "welfare_protected_mean": CensusMeasure(
        Fraction, "Mean welfare of protected equilibria", _protected_welfare
    ),
    "price_of_anarchy_protected": CensusMeasure(
        Fraction,
        "Price of anarchy among the protected",
        lambda found: _only(PROTECTED, found).price_of_anarchy,
    ),
    "price_of_stability_protected": CensusMeasure(
        Fraction,
        "Price of stability among the protected",
        lambda found: _only(PROTECTED, found).price_of_stability,
    ),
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
