"""The table of parameters: everything, beside the seed, that decides a run.

Config keys, checks, columns, ids, labels and help texts all derive from it. A new parameter takes
one entry here, and an argument of the same name wherever its role says that it is passed.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from fractions import Fraction
from functools import partial
from typing import Any

from ...core.common.errors import InputError, one_of, whole_number
from ...core.common.exact import exact, non_negative, positive, probability
from ...core.dynamics.schedule import DEFAULT_MAX_ROUNDS, ORDERS, TIES, check_rounds
from ...core.model.adversaries import ADVERSARIES, DEFAULT_ADVERSARY
from ...core.model.game import LINKS, Game, check_attacks
from ...core.model.profile import MAX_PLAYERS
from ...core.model.starts import GENERATORS, PAPER_DEGREE, START_CHECKS, START_DEFAULTS
from ...core.solvers import DEFAULT_BUDGET, RULES, SOLVERS, check_budget, takes_budget
from ..common.switches import switch
from ..networks import OWNERS
from .adversaries import check_adversary
from .players import check_players
from .starts import check_start
from .subsidies import NOBODY, check_subsidized


class Role(Enum):
    """Where a parameter's value goes."""

    COST = auto()  # To `Game`. One cost may be tied to another.
    VARIANT = auto()  # To `Game`, where it decides which solvers cover it.
    SEARCH = auto()  # To `best_response`, `check_equilibrium` and `run_dynamics`.
    DYNAMICS = auto()  # To `run_dynamics`.
    START = auto()  # To the generators that take it, or it says which start this is.
    PROFILE = auto()  # To `Network.profile`, for a start that is the user's own.
    PLAYERS = auto()  # To `Game` as its `players`, once the run's start network is known.


class Shown(IntEnum):
    """Where a parameter is named although it has its default."""

    NOWHERE = 0
    IN_HEADINGS = 1
    EVERYWHERE = 2  # Also in the names and the columns of MLflow's runs.


@dataclass(frozen=True)
class Parameter:
    name: str
    role: Role
    kind: type  # int, Fraction, bool or str
    check: Callable[[str, Any], Any] | None  # None: no user sets it.
    help: str
    default: Any = None
    """The default is left out of ids, and is given to rows that are older than the parameter. So
    it never changes, and a new parameter's must mean what netsiege did without it."""
    always_in_id: bool = False
    applies: Callable[[Game], bool] = lambda game: True
    """Tells the variants of the game to which it applies. Elsewhere it is neutral."""
    label: str = ""  # On an axis of a figure.
    symbol: str = ""
    bare: bool = False  # Whether its values need no name beside them.
    shown: Shown = Shown.NOWHERE

    @property
    def neutral(self) -> Any:
        """The value that an id leaves out."""
        return None if self.always_in_id else self.default

    def checked(self, value: Any) -> Any:
        """Return the exact value that the user's stands for."""
        assert self.check is not None
        return self.check(self.name, as_whole(value) if self.kind is int else value)


def as_whole(value: Any) -> Any:
    """Return "20", 20.0 or 1e3 as an int, and anything else as it is."""
    with suppress(InputError):
        if (number := exact("", value)).denominator == 1:
            return int(number)
    return value


def _choice(name: str, role: Role, choices: Collection[str], **details: Any) -> Parameter:
    """Return a parameter that takes one of some words."""
    others = [choice for choice in choices if choice != details["default"]]
    check = partial(one_of, allowed=choices)
    return Parameter(name, role, str, check, f"or {', '.join(others)}", **details)


def _of_generator(name: str, kind: type, help: str, label: str = "") -> Parameter:
    users = ", ".join(start for start, own in GENERATORS.items() if name in own)
    default = f", by default {START_DEFAULTS[name]}" if name in START_DEFAULTS else ""
    help = f"{help}{default} ({users})"
    return Parameter(name, Role.START, kind, START_CHECKS[name], help, label=label)


# The order is that of the columns.
_TABLE = (
    Parameter(
        "n",
        Role.START,
        int,
        START_CHECKS["n"],
        "players",
        default=50,
        always_in_id=True,
        label="Players n",
        shown=Shown.EVERYWHERE,
    ),
    Parameter(
        "alpha",
        Role.COST,
        Fraction,
        positive,
        "cost of an edge; costs are exact: 0.1, 1e-3, 1/3",
        default=Fraction(2),
        always_in_id=True,
        label="Edge cost α",
        symbol="α",
        shown=Shown.EVERYWHERE,
    ),
    Parameter(
        "beta",
        Role.COST,
        Fraction,
        positive,
        "cost of immunization",
        default=Fraction(2),
        always_in_id=True,
        label="Immunization cost β",
        symbol="β",
        shown=Shown.EVERYWHERE,
    ),
    Parameter(
        "beta_per_edge",
        Role.COST,
        Fraction,
        non_negative,
        "what immunization costs more for each neighbour",
        default=Fraction(0),
        label="Immunization cost per edge γ",
        symbol="γ",
    ),
    Parameter(
        "adversary",
        Role.VARIANT,
        str,
        check_adversary,
        f"or {', '.join(list(ADVERSARIES)[1:])}, minimizing(POWER), minimizing(module:function), "
        "or module:function",
        default=DEFAULT_ADVERSARY,
        bare=True,
        shown=Shown.EVERYWHERE,
    ),
    _choice("links", Role.VARIANT, LINKS, default=LINKS[0]),
    Parameter(
        "attacks",
        Role.VARIANT,
        int,
        check_attacks,
        "how many times the adversary strikes; 0 for no adversary",
        default=1,
        label="Attacks",
    ),
    Parameter(
        "fixed_edges",
        Role.VARIANT,
        bool,
        switch,
        "true: the network stays, and players only choose immunization",
        default=False,
    ),
    _choice(
        "rule", Role.SEARCH, RULES, default="best_response", bare=True, shown=Shown.IN_HEADINGS
    ),
    _choice("solver", Role.SEARCH, SOLVERS, default="fast"),
    _choice("order", Role.DYNAMICS, ORDERS, default="index"),
    _choice("ties", Role.DYNAMICS, TIES, default="rank"),
    Parameter(
        "noise",
        Role.DYNAMICS,
        Fraction,
        probability,
        "chance that a player errs before a noisy round",
        default=Fraction(0),
        label="Noise ε",
        symbol="ε",
    ),
    Parameter(
        "noisy_rounds",
        Role.DYNAMICS,
        int,
        check_rounds,
        "rounds with noise, fewer than max_rounds",
        default=0,
        label="Noisy rounds",
    ),
    Parameter(
        "max_rounds",
        Role.DYNAMICS,
        int,
        check_rounds,
        "0 only measures the start network",
        default=DEFAULT_MAX_ROUNDS,
    ),
    Parameter(
        "budget",
        Role.SEARCH,
        int,
        check_budget,
        "steps of one search, where the solver has to search",
        default=DEFAULT_BUDGET,
        always_in_id=True,
        applies=takes_budget,
    ),
    Parameter(
        "start",
        Role.START,
        str,
        check_start,
        f"or {', '.join(list(GENERATORS)[1:])}, a network file, or module:function",
        default="erdos_renyi",
        label="Start network",
        shown=Shown.IN_HEADINGS,
    ),
    Parameter("start_digest", Role.START, str, None, "identifies a start of the user's own"),
    _of_generator("density", Fraction, "edge probability", "Edge probability at the start"),
    _of_generator(
        "avg_degree",
        Fraction,
        f"in place of density; without either, {PAPER_DEGREE}",
        "Average degree at the start",
    ),
    _of_generator("m", int, "edges, in place of density", "Edges at the start m"),
    _of_generator("attachments", int, "edges of each new player"),
    _of_generator("neighbors", int, "on the ring"),
    _of_generator("rewiring", Fraction, "chance that an edge moves"),
    Parameter(
        "owner",
        Role.PROFILE,
        str,
        partial(one_of, allowed=OWNERS),
        f"who pays for the edges of your own network: {', '.join(OWNERS)}",
    ),
    Parameter(
        "immunized_top",
        Role.PROFILE,
        int,
        partial(whole_number, low=0, high=MAX_PLAYERS),
        "immunize so many players of your own network, by degree",
    ),
    Parameter(
        "immunized_share",
        Role.PROFILE,
        Fraction,
        probability,
        "immunize this share of the players, drawn at random",
        default=Fraction(0),
        label="Immunized share at the start",
    ),
    Parameter(
        "players",
        Role.PLAYERS,
        str,
        check_players,
        "module:function that says how they differ; for a file, see weight_attribute",
    ),
    Parameter(
        "subsidized",
        Role.PLAYERS,
        str,
        check_subsidized,
        "who immunizes for free: or names such as Ada+Bob, top(K) by degree, or each",
        default=NOBODY,
    ),
    Parameter(
        "parameters", Role.START, str, None, "those of your own functions, exactly: k=2 p=1/3"
    ),
)

PARAMETERS = {parameter.name: parameter for parameter in _TABLE}
AXES = {name: parameter for name, parameter in PARAMETERS.items() if parameter.check}
"""The parameters that a user sets."""
EXACT = tuple(name for name, parameter in PARAMETERS.items() if parameter.kind is Fraction)


def having(*roles: Role) -> tuple[str, ...]:
    """Return the names of the parameters with any of these roles."""
    return tuple(name for name, parameter in AXES.items() if parameter.role in roles)


def is_number(name: str) -> bool:
    """Tell whether a parameter is a number, as each of the user's own is."""
    return name not in PARAMETERS or PARAMETERS[name].kind in (int, Fraction)


COSTS = having(Role.COST)
GAME = having(Role.COST, Role.VARIANT)
