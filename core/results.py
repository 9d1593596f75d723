"""What the core returns. All are frozen dataclasses that may gain fields: read them by name."""

from dataclasses import dataclass
from fractions import Fraction

from .profile import Profile

OUTCOMES = ("equilibrium", "swapstable", "cycle", "max_rounds", "unproven")


@dataclass(frozen=True, slots=True)
class Move:
    """A strategy, and the utility it gives the player while the others keep theirs."""

    partners: tuple[int, ...]
    immunized: bool
    utility: Fraction
    proven: bool = True
    """False where a search ran out of budget, so that a better strategy may exist."""


@dataclass(frozen=True)
class Region:
    """A connected group of players who are all vulnerable or all immunized."""

    players: tuple[int, ...]
    immunized: bool
    probability: Fraction
    """The chance that the adversary destroys this region."""


@dataclass(frozen=True)
class Payoffs:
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


@dataclass(frozen=True)
class Deviation:
    """A move by which one player gains."""

    player: int
    move: Move
    gain: Fraction


@dataclass(frozen=True)
class Verdict:
    """Whether a profile is a Nash equilibrium. It is true exactly when `is_equilibrium` is.

    `player`, `move` and `gain` describe who gains most, and are None if nobody was found to gain.
    """

    is_equilibrium: bool
    """True only where it is proven that nobody gains."""
    player: int | None
    move: Move | None
    gain: Fraction | None
    proven: bool
    """False where some search ran out of budget: gains that it lists are real, but not all."""
    deviations: tuple[Deviation, ...]
    """The best response of each player who gains: the largest gain first, then by number."""

    def __bool__(self) -> bool:
        return self.is_equilibrium


@dataclass(frozen=True)
class Round:
    """The network after a round. Round 0 is the start."""

    round: int
    moves: int
    welfare: Fraction
    edges: int
    """Edges of the network: one that both ends bought counts once."""
    immunized: int
    components: int
    largest_vulnerable_region: int
    max_degree: int


@dataclass(frozen=True)
class Step:
    """One move of a run: the strategy that the player switched to, and what she gained."""

    round: int
    player: int
    partners: tuple[int, ...]
    immunized: bool
    gain: Fraction


@dataclass(frozen=True)
class Result:
    """How a run of the dynamics ended."""

    outcome: str
    """`equilibrium`, `swapstable`, `cycle`, `max_rounds` or `unproven`."""
    rounds: int
    """The rounds in which someone moved."""
    moves: int
    period: int | None
    """The length of the cycle in rounds, if the outcome is `cycle`."""
    profile: Profile
    welfare: Fraction
    unproven_turns: int
    """The turns whose answer was not proven best."""
    trace: tuple[Round, ...]
    """The start, then each round in which someone moved."""
    steps: tuple[Step, ...]
    """Every move, if the run was asked to record them."""
