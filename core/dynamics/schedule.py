"""The schedule of a run: who moves when, how ties are broken, and who makes a mistake.

Orders, ties and mistakes each have a random stream of their own in each round. So none depends on
the others, or on the moves. Only `random()` is called, since it is the one method of Python's
generator that is promised to stay the same in every version.
"""

import random
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice, repeat, starmap

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, one_of, whole_number
from ..common.exact import number_text, probability
from ..model.game import Game
from ..model.profile import MAX_PLAYERS, Player, Profile
from ..model.roster import roster_of
from ..model.starts import check_seed
from ..solvers.turns import Order, Turns

ORDERS = ("index", "random", "reshuffle", "simultaneous")
TIES = ("rank", "random")
DEFAULT_MAX_ROUNDS = 100
MAX_ROUNDS = 1_000_000
MAX_TURNS = MAX_PLAYERS  # In a round that the user lists.

_NO_NOISE = Fraction(0)  # Making a fraction would slow the shortest runs.


class Schedule:
    """The checked arguments of `run_dynamics` that say how the players of `start` take turns."""

    def __init__(
        self,
        start: Profile,
        order: str | Iterable[Player] = ORDERS[0],
        ties: str = TIES[0],
        noise: object = 0,
        noisy_rounds: int = 0,
        max_rounds: int = DEFAULT_MAX_ROUNDS,
        seed: int = 0,
    ) -> None:
        self.max_rounds = check_rounds("max_rounds", max_rounds)
        self._start, self._n, self._seed = start, start.n, check_seed("seed", seed)
        self._noise, self.noisy_rounds = check_noise(noise, noisy_rounds, self.max_rounds)
        self._random_ties = one_of("ties", ties, TIES) == "random"
        name = None
        if isinstance(order, str | bytes) or not isinstance(order, Iterable):
            name = one_of("order", order, ORDERS)
            self._turns = self._fixed_turns(name)
        else:
            self._turns = Turns(self._n, _listed(start, order))
        self._reshuffled, self.simultaneous = name == "reshuffle", name == "simultaneous"

    def turns(self, round: int) -> Turns:
        """Return the turns of a round. The first round is 1."""
        if self._reshuffled:
            return Turns(self._n, _shuffled(self._n, self._stream("reshuffle", round)))
        return self._turns

    def numbers(self, round: int) -> Order | None:
        """Return the number that the tie rule gives each player in a round, or None for her own."""
        return _shuffled(self._n, self._stream("ties", round)) if self._random_ties else None

    def mistakes(self, round: int, game: Game | None = None) -> NDArray[np.int64]:
        """Return the mistakes made before a noisy round, as rows of (player, other).

        She flips her edge to `other`, or her immunization if that is she herself. In a `game`
        with a host, frozen players or fixed edges, she picks only among what she may change.
        """
        draw = self._stream("noise", round)
        erring = np.flatnonzero(_draws(self._n, draw) < float(self._noise))
        picks = _draws(len(erring), draw)
        others = (picks * self._n).astype(np.int64)
        if game is None:
            return np.column_stack([erring, others])
        roster = roster_of(game.players, self._start)
        if game.fixed_edges:
            others = erring
        elif "host" in game.features:
            for row, player in enumerate(erring.tolist()):
                options = sorted([player, *roster.allowed(player)])
                others[row] = options[int(picks[row] * len(options))]
        return np.column_stack([erring, others])[roster.free[erring]]

    def is_fixed_after(self, round: int) -> bool:
        """Tell whether nothing is random after this round, so that a repeat is a cycle."""
        return round >= self.noisy_rounds and not (self._reshuffled or self._random_ties)

    def _fixed_turns(self, name: str) -> Turns:
        if name == "random":
            return Turns(self._n, _shuffled(self._n, random.Random(f"order {self._seed}").random))
        return Turns.by_number(self._n)

    def _stream(self, kind: str, round: int) -> Callable[[], float]:
        return random.Random(f"{kind} {self._seed} {round}").random


def check_rounds(name: str, value: object) -> int:
    return whole_number(name, value, 0, MAX_ROUNDS)


def check_noise(noise: object, noisy_rounds: object, max_rounds: int) -> tuple[Fraction, int]:
    """Return the chance of a mistake and the number of noisy rounds, or refuse the two."""
    rounds = check_rounds("noisy_rounds", noisy_rounds)
    chance = _NO_NOISE if type(noise) is int and noise == 0 else probability("noise", noise)
    if not chance:
        return chance, 0
    if not rounds:
        raise InputError(
            f"noise={number_text(chance)} needs noisy_rounds, the number of rounds that it lasts"
        )
    if rounds >= max_rounds:
        raise InputError(
            f"noisy_rounds={rounds} leaves no round without noise in which to come to rest: "
            f"max_rounds must be above it, not {max_rounds}"
        )
    return chance, rounds


def _listed(start: Profile, order: Iterable[Player]) -> list[int]:
    """Return the players' numbers for a list of turns that the user gave, or refuse it."""
    if isinstance(order, Set | Mapping):
        raise InputError(f"order must be a list of players, not a {type(order).__name__}")
    try:
        players = [start.number(player) for player in islice(order, MAX_TURNS + 1)]
    except InputError as error:
        raise InputError(f"order must be a list of players: {error}") from None
    if not 0 < len(players) <= MAX_TURNS:
        raise InputError(f"order must be a list of 1 to {MAX_TURNS:,} turns")
    return players


def _draws(count: int, draw: Callable[[], float]) -> NDArray[np.float64]:
    return np.fromiter(starmap(draw, repeat((), count)), np.float64, count)


def _shuffled(n: int, draw: Callable[[], float]) -> Order:
    return _draws(n, draw).argsort(kind="stable").astype(np.int32)
