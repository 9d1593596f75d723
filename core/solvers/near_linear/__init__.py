"""The solver for the paper's game. docs/methods/algorithm.md describes its kernels."""

import functools
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import ModuleType
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common import progress
from ...common.deadline import check_time
from ...model.features import FACTORS, PAPER_GAME
from ...model.profile import Profile
from ...model.results import Deviation, Move
from ...model.roster import roster_of
from ...model.switches import switched
from ..base import Solver, Stretch
from ..turns import Turns

# Each window is this many times narrower than the one above it. A power of two.
_BRANCHING = 4
# A stretch takes some milliseconds, or on a large network enough passes to repay its set-up.
_MIN_EFFORT = 2_000_000
_PASSES = 50
# Thinning repays its time in a large network, for a wide window with many nodes to each turn.
_WIDE = 16
_CROWD = 2
# Once this share of the players has had a best response each, a round for all is cheaper.
_SHARE_LISTED_SINGLY = 1 / 32


class NearLinear(Solver):
    features = PAPER_GAME | FACTORS | {"no_attack", "beta_per_edge", "frozen"}
    rules = ("best_response", "swapstable")
    large = 5_000

    def turn_seconds(self, n: int, size: float) -> float:
        size = min(size, 4 * self.large)
        return (1.5e-6 + 2e-10 * size) * (5 if self.rule == "swapstable" else 1)

    def respond(self, profile: Profile, player: int) -> Move:
        scaled = self.game.scaled
        if self._has_factors:
            scaled = roster_of(self.game.players, profile).own(scaled, player)
        value, total, immunized, partners = self._respond(
            profile.edge_array, profile.immunized_mask, player, self._swaps, *scaled
        )
        return Move(tuple(partners.tolist()), immunized, Fraction(value, total * scaled.scale))

    def _play(self, profile: Profile, turns: Turns, move: bool, record: bool) -> Iterator[Stretch]:
        """Play in compiled code, returning to Python now and then so that signals get through."""
        for part in turns.parts():
            for found in self._play_windows(profile, part, move, thin=profile.n >= self.large):
                profile, deviations = found.profile, self._deviations(found) if record else []
                yield Stretch(profile, len(found.gains), 0, deviations)

    def play_at_once(self, profile: Profile, turns: Turns, record: bool) -> Iterator[Stretch]:
        """Play a simultaneous round on arrays, since fractions take longer than the moves."""
        if record or turns.has_repeats or turns.n != profile.n or "frozen" in self.game.features:
            yield from super().play_at_once(profile, turns, record)
            return
        gains, edges = [], list[NDArray[np.int64]]()
        for found in self._play_windows(profile, turns, False, thin=profile.n >= self.large):
            check_time()
            if len(found.gains):
                gains.append(found.gains)
                edges += _bought(found)
        if gains:
            players, immunized = (
                np.concatenate([each[field] for each in gains]) for field in ("player", "immunized")
            )
            profile = switched(profile, players, immunized, np.concatenate(edges))
        yield Stretch(profile, sum(map(len, gains)), 0, [])

    def _play_windows(
        self, profile: Profile, turns: Turns, move: bool, thin: bool
    ) -> Iterator["_Found"]:
        """Call the compiled loop until all turns are played, and yield what each call found.

        Unless `move` is set, gains are only reported. `thin` turns thinning on.
        """
        thinning, windows = _turn_loop()
        n, done, lister = profile.n, 0, _Lister(self, profile)
        effort = max(_MIN_EFFORT, _PASSES * (n + len(profile.edge_array)))
        queue = windows.Queue(*turns.filled, len(turns.players), _widths(n), move, effort)
        factors = roster_of(self.game.players, profile).factors if self._has_factors else None
        how = self._swaps, thinning.new_thinning(n, _crowds(n)) if thin else None, factors
        while (first := done) < queue.turns:
            done, edges, immunized, gains, pool = windows.play(
                self.game.scaled, profile.edge_array, profile.immunized_mask, queue, done, *how
            )
            if move and len(gains):
                profile = profile._with_arrays(edges, immunized)
            progress.advance(done - first)
            if thin and move and len(gains) and _is_unlisted(last := gains[-1]):
                player, lister = int(last["player"]), _Lister(self, profile)
                profile = profile.with_strategy(player, lister.partners(player), last["immunized"])
            yield _Found(profile, gains, pool, lister)

    @functools.cached_property
    def _has_factors(self) -> bool:
        return not FACTORS.isdisjoint(self.game.features)

    @functools.cached_property
    def _swaps(self) -> Literal[True] | None:
        return self.rule == "swapstable" or None

    @functools.cached_property
    def _respond(self) -> Callable[..., Any]:
        """The kernel for one best move, imported on first use since Numba is slow to import."""
        from .turn import respond

        return respond

    def _deviations(self, played: "_Found") -> list[Deviation]:
        found, scale, (_, gains, pool, lister) = [], self.game.scaled.scale, played
        for player, immunized, edges, start, stop, value, total, old, old_total in gains.tolist():
            utility = Fraction(value, total * scale)
            if stop - start == edges:
                move = Move(tuple(pool[start:stop].tolist()), bool(immunized), utility)
            else:
                partners = functools.partial(lister.partners, player)
                move = Move._unlisted(edges, partners, bool(immunized), utility)
            found.append(Deviation(player, move, utility - Fraction(old, old_total * scale)))
        return found


class _Lister:
    """Finds the partners of moves that the compiled loop reported only by their number of edges."""

    def __init__(self, solver: NearLinear, profile: Profile) -> None:
        self._solver, self._profile = solver, profile
        self._known: dict[int, tuple[int, ...]] = {}

    def partners(self, player: int) -> tuple[int, ...]:
        solver, profile, known = self._solver, self._profile, self._known
        if player not in known and len(known) <= profile.n * _SHARE_LISTED_SINGLY:
            known[player] = solver.respond(profile, player).partners
        elif player not in known:
            everybody = Turns.by_number(profile.n)
            for found in solver._play_windows(profile, everybody, move=False, thin=False):
                known.update((x.player, x.move.partners) for x in solver._deviations(found))
        return known[player]


class _Found(NamedTuple):
    """What one call of the turn loop found."""

    profile: Profile
    gains: NDArray[Any]  # GAIN
    pool: NDArray[np.int32]
    lister: _Lister


def _bought(found: _Found) -> Iterator[NDArray[np.int64]]:
    """Yield the edges that the moves found would buy, as arrays of (owner, partner)."""
    players, start, stop = (found.gains[field] for field in ("player", "start", "stop"))
    yield np.column_stack([players.repeat(stop - start), found.pool[start[0] : stop[-1]]])
    for player in players[_is_unlisted(found.gains)].tolist():
        partners = found.lister.partners(player)
        yield np.column_stack([np.full(len(partners), player), partners])


@functools.cache
def _turn_loop() -> tuple[ModuleType, ModuleType]:
    """Import the turn loop's kernels on first use, since Numba is slow to import."""
    from . import thinning, windows

    return thinning, windows


def _crowds(n: int) -> NDArray[np.int64]:
    """Return, for each level of contraction, the number of nodes above which to thin the graph."""
    widths = _widths(n)
    return np.where(widths >= _WIDE, _CROWD * widths, n)


def _is_unlisted(gains: Any) -> Any:
    return gains["stop"] - gains["start"] < gains["edges"]


@functools.lru_cache(maxsize=64)
def _widths(n: int) -> NDArray[np.int64]:
    """Return how many turns each level of contraction serves, from all turns down to one."""
    widths = [1]
    while 2 * _BRANCHING * widths[-1] <= n:
        widths.append(_BRANCHING * widths[-1])
    widths.append(2 << n.bit_length())  # It holds n turns, and the players who have none.
    return np.array(widths[::-1], np.int64)
