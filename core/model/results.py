"""What the core returns. All are frozen dataclasses that may gain fields: read them by name."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING

from ..common.display import Tabular, counted, frame, with_decimal
from .profile import Profile

if TYPE_CHECKING:
    import pandas as pd

OUTCOMES = ("equilibrium", "swapstable", "cycle", "max_rounds", "unproven")


class _Deferrable:
    __slots__ = ("_deferred",)  # The number of a move's partners, and a way to list them.
    _deferred: tuple[int, Callable[[], tuple[int, ...]]]


@dataclass(frozen=True, slots=True)
class Move(_Deferrable):
    """A strategy, and the utility it gives the player while the others keep theirs."""

    partners: tuple[int, ...]
    immunized: bool
    utility: Fraction
    proven: bool = True
    """False where a search ran out of budget, so that a better strategy may exist."""

    @property
    def edge_count(self) -> int:
        """The number of partners. In a large network it may be known before they are listed."""
        return self._deferred[0] if hasattr(self, "_deferred") else len(self.partners)

    @classmethod
    def _unlisted(
        cls, count: int, partners: Callable[[], tuple[int, ...]], immunized: bool, utility: Fraction
    ) -> "Move":
        """Return a move that calls `partners` when they are first read."""
        move = cls((), immunized, utility)
        object.__delattr__(move, "partners")
        object.__setattr__(move, "_deferred", (count, partners))
        return move

    if not TYPE_CHECKING:  # A type checker would take any attribute for granted.

        def __getattr__(self, name: str) -> object:
            if name == "partners":
                object.__setattr__(self, name, self._deferred[1]())
            return object.__getattribute__(self, name)


@dataclass(frozen=True)
class Region:
    """A connected group of players who are all vulnerable or all immunized.

    With one-way links, each of them reaches every other within the group.
    """

    players: tuple[int, ...]
    immunized: bool
    probability: Fraction
    """The chance that the adversary destroys this region, by any of its strikes."""


@dataclass(frozen=True, repr=False)
class Payoffs(Tabular):
    """What a profile is worth. The tuples of fractions are indexed by player."""

    utilities: tuple[Fraction, ...]
    """Reach less cost."""
    reach: tuple[Fraction, ...]
    """The expected number of players she reaches after the attack, herself included."""
    risk: tuple[Fraction, ...]
    """The chance that she is destroyed."""
    cost: tuple[Fraction, ...]
    """What she pays for edges and immunization."""
    welfare: Fraction
    """The sum of the utilities."""
    regions: tuple[Region, ...]
    """Every region, ordered by its lowest player."""
    names: tuple[str, ...] | None = field(default=None, compare=False)
    """The players' names, if they have any."""

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each player: her utility, reach, risk and cost, as floats.

        >>> from netsiege.core import Game, evaluate
        >>> evaluate(Game(1, 1), Profile(2, [(0, 1)], immunized=[0])).to_frame()
           player  utility  reach  risk  cost
        0       0     -1.0    1.0   0.0   2.0
        1       1      0.0    0.0   1.0   0.0
        """
        players = {"player": range(len(self.utilities)), "name": self.names}
        values = {"reach": self.reach, "risk": self.risk, "cost": self.cost}
        return frame({**players, "utility": self.utilities, **values})

    def _summary(self) -> str:
        targets = sum(region.probability > 0 for region in self.regions)
        return (
            f"{counted(len(self.utilities), 'player')}, welfare {with_decimal(self.welfare)}, "
            f"{targets:,} of {counted(len(self.regions), 'region')} targeted"
        )


@dataclass(frozen=True)
class Deviation:
    """A move by which one player gains."""

    player: int
    move: Move
    gain: Fraction


@dataclass(frozen=True, repr=False)
class Verdict(Tabular):
    """Whether a profile is a Nash equilibrium. As a truth value, it equals `is_equilibrium`.

    `player`, `move` and `gain` describe who gains most, and are None if nobody was found to gain.
    """

    is_equilibrium: bool
    """True only where it is proven that nobody gains."""
    player: int | None
    move: Move | None
    gain: Fraction | None
    proven: bool
    """False where some search ran out of budget. Gains that it lists are real, but not all."""
    deviations: tuple[Deviation, ...]
    """The best response of each player who gains, the largest gain first, then by number.

    In a large network, a move with many partners lists them when they are first read.
    """
    names: tuple[str, ...] | None = field(default=None, compare=False)
    """The players' names, if they have any."""

    def __bool__(self) -> bool:
        return self.is_equilibrium

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each player who gains: by how much, as a float, and by which move.

        >>> from netsiege.core import Game, check_equilibrium
        >>> check_equilibrium(Game(2, 2), Profile(3, [(0, 1)])).to_frame()
           player      gain   utility partners  immunized
        0       0  2.666667  0.666667       ()      False
        """
        found = self.deviations
        return frame(
            {
                "player": [each.player for each in found],
                "name": [self.names[each.player] for each in found] if self.names else None,
                "gain": [each.gain for each in found],
                "utility": [each.move.utility for each in found],
                "partners": [each.move.partners for each in found],
                "immunized": [each.move.immunized for each in found],
            }
        )

    def _summary(self) -> str:
        if not self.deviations:
            return "nobody gains" if self.proven else "unproven, since a search ran out of budget"
        best = self.deviations[0]
        who = repr(self.names[best.player]) if self.names else f"player {best.player}"
        count = f"{'' if self.proven else 'at least '}{counted(len(self.deviations), 'player')}"
        return f"not an equilibrium; {count} can gain, {who} most: {with_decimal(best.gain)}"


@dataclass(frozen=True)
class Round:
    """The network after a round. Round 0 is the start."""

    round: int
    moves: int
    welfare: Fraction
    edges: int
    """Edges of the network; one that both ends bought counts once, unless links are one-way."""
    immunized: int
    components: int
    largest_vulnerable_region: int
    max_degree: int


@dataclass(frozen=True)
class Step:
    """One move or mistake of a run: the strategy that the player switched to, and her gain."""

    round: int
    player: int
    partners: tuple[int, ...]
    immunized: bool
    gain: Fraction
    """Against the profile that she answered. A mistake may lose."""
    mistake: bool = False
    """Whether noise made her do it."""
    profile: Profile | None = field(default=None, compare=False, repr=False)
    """The profile after it. `play` gives it, and `Result.steps` does not."""


@dataclass(frozen=True, repr=False)
class Result(Tabular):
    """How a run of the dynamics ended."""

    outcome: str
    """`equilibrium`, `swapstable`, `cycle`, `max_rounds` or `unproven`. With an order that leaves
    players out, also `at_rest`: only those would gain."""
    rounds: int
    """The last round in which someone moved or erred."""
    moves: int
    """Mistakes are not among them."""
    period: int | None
    """The length of the cycle in rounds, if the outcome is `cycle`."""
    profile: Profile
    welfare: Fraction
    unproven_turns: int
    """The turns whose answer was not proven best."""
    trace: tuple[Round, ...]
    """The start, then each round up to `rounds`."""
    steps: tuple[Step, ...]
    """Every move and mistake, if the run was asked to record them."""

    def to_frame(self) -> "pd.DataFrame":
        """Return the trace, a row for each round, with the welfare as a float.

        >>> from netsiege.core import Game, run_dynamics
        >>> result = run_dynamics(Game(2, 2), Profile(3, [(0, 1), (1, 2)]))
        >>> result.to_frame()[["round", "moves", "welfare", "edges"]]
           round  moves  welfare  edges
        0      0      0     -4.0      2
        1      1      2      2.0      0
        """
        names = [column.name for column in fields(Round)]
        return frame({name: [getattr(state, name) for state in self.trace] for name in names})

    def _summary(self) -> str:
        return f"{ending(self)}; welfare {with_decimal(self.welfare)}"


def ending(result: Result) -> str:
    """Say in a few words how a run ended."""
    text = f"{result.outcome} after {counted(result.rounds, 'round')}"
    text += f" and {counted(result.moves, 'move')}"
    if result.outcome == "max_rounds" and not result.rounds:
        text += ": the start was not examined"
    if result.period:
        text += f", with period {result.period}"
    if result.unproven_turns:
        text += f", with {counted(result.unproven_turns, 'turn')} not proven best"
    return text
