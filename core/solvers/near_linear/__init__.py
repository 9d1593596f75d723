"""The near-linear solver: the way from profiles to the kernels of docs/algorithm.md and back."""

import functools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...common import progress
from ...model.profile import Profile
from ...model.results import Deviation, Move
from ..base import Order, Solver, Stretch

# Each window is this many times narrower than the one above it.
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
    large = 5_000

    def refusal(self, n: int) -> str | None:
        return self._unless_base_game("max_carnage", "random_attack")

    def turn_seconds(self, n: int, size: float) -> float:
        size = min(size, 4 * self.large)
        return (1.5e-6 + 2e-10 * size) * (5 if self.rule == "swapstable" else 1)

    def respond(self, profile: Profile, player: int) -> Move:
        rules = self.game._rules
        value, total, immunized, partners = self._respond(
            profile.edge_array, profile.immunized_mask, player, self._swaps, *rules
        )
        return Move(tuple(partners.tolist()), immunized, Fraction(value, total * rules.scale))

    def play_round(
        self, profile: Profile, order: Order, move: bool, record: bool
    ) -> Iterator[Stretch]:
        """Play in compiled code, returning to Python now and then so that signals get through."""
        return self._play(profile, order, move, record, thin=profile.n >= self.large)

    def _play(
        self, profile: Profile, order: Order, move: bool, record: bool, thin: bool
    ) -> Iterator[Stretch]:
        from . import thinning, windows

        n, done, lister = profile.n, 0, _Lister(self, profile)
        effort = max(_MIN_EFFORT, _PASSES * (n + len(profile.edge_array)))
        schedule = windows.Schedule(_filled(order, n), len(order), _widths(n), move, effort)
        how = self._swaps, thinning.new_thinning(n, _crowds(n)) if thin else None
        while (first := done) < len(order):
            done, edges, immunized, gains, pool = windows.play(
                self.game._rules, profile.edge_array, profile.immunized_mask, schedule, done, *how
            )
            profile = profile._with_arrays(edges, immunized)
            progress.advance(done - first)
            if thin and move and len(gains) and _is_unlisted(last := gains[-1]):
                player, lister = int(last["player"]), _Lister(self, profile)
                profile = profile.with_strategy(player, lister.partners(player), last["immunized"])
            found = self._deviations(gains, pool, lister) if record else []
            yield Stretch(profile, len(gains), 0, found)

    @functools.cached_property
    def _swaps(self) -> Literal[True] | None:
        return self.rule == "swapstable" or None

    @functools.cached_property
    def _respond(self) -> Callable[..., Any]:
        """The kernel. Numba is slow to import, and an import statement is slow to repeat."""
        from .turn import respond

        return respond

    def _deviations(
        self, gains: NDArray[Any], pool: NDArray[Any], lister: "_Lister"
    ) -> list[Deviation]:
        found, scale = [], self.game._rules.scale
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
    """Lists the partners of moves that buy a bundle: one by one, or all if many are asked for."""

    def __init__(self, solver: NearLinear, profile: Profile) -> None:
        self._solver, self._profile = solver, profile
        self._known: dict[int, tuple[int, ...]] = {}

    def partners(self, player: int) -> tuple[int, ...]:
        solver, profile, known = self._solver, self._profile, self._known
        if player not in known and len(known) <= profile.n * _SHARE_LISTED_SINGLY:
            known[player] = solver.respond(profile, player).partners
        elif player not in known:
            everybody = np.arange(profile.n, dtype=np.int32)
            for stretch in solver._play(profile, everybody, move=False, record=True, thin=False):
                known.update((each.player, each.move.partners) for each in stretch.deviations)
        return known[player]


def _filled(order: Order, n: int) -> Order:
    """Append the players who have no turn: the widest window holds everybody."""
    if len(order) == n:
        return order
    return np.append(order, np.delete(np.arange(n, dtype=order.dtype), order))


def _crowds(n: int) -> NDArray[np.int64]:
    widths = _widths(n)
    return np.where(widths >= _WIDE, _CROWD * widths, n)


def _is_unlisted(gain: np.void) -> bool:
    return bool(gain["stop"] - gain["start"] < gain["edges"])


@functools.lru_cache(maxsize=64)
def _widths(n: int) -> NDArray[np.int64]:
    widths = [1]
    while 2 * _BRANCHING * widths[-1] <= n:
        widths.append(_BRANCHING * widths[-1])
    return np.array([n, *reversed(widths)], np.int64)
