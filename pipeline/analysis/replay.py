"""A run played again with every move recorded, and checked against what was stored."""

import os
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from ...core import InputError, Profile, Result, Step
from ...core.common.errors import whole_number
from ...core.dynamics.schedule import Schedule
from ...core.model.profile import Player
from ..study.combination import Combination, Setup
from ..study.parameters import Role, having
from ..study.runner import play
from ..study.tables import RowBuilder, to_arrow
from .loading import StoredRun, find_run


@dataclass(frozen=True)
class Change:
    """A move or a mistake, told as what it changed in the player's strategy."""

    step: Step
    bought: list[int]
    dropped: list[int]
    was_immunized: bool


@dataclass(frozen=True)
class Replay:
    start: Profile
    result: Result
    schedule: Schedule

    def changes(self) -> Iterator[Change]:
        """Yield every move and mistake, in order."""
        latest: dict[int, Step] = {}
        for step in self.result.steps:
            if earlier := latest.get(step.player):
                before, immunized = set(earlier.partners), earlier.immunized
            else:
                before = set(self.start.partners(step.player))
                immunized = step.player in self.start.immunized
            after = set(step.partners)
            yield Change(step, sorted(after - before), sorted(before - after), immunized)
            latest[step.player] = step

    def states(self) -> Iterator[Profile]:
        """Yield the start, then the network after each round, up to the last that changed it."""
        steps = {k: list(each) for k, each in groupby(self.result.steps, attrgetter("round"))}
        profile = self.start
        for round in range(self.result.rounds + 1):
            yield (profile := _after(profile, steps.get(round, ())))

    def at(self, round: int, player: Player | None = None) -> Profile:
        """Return the network as `player` finds it in a round, or else as the round leaves it."""
        at_rest = self.result.outcome not in ("cycle", "max_rounds")
        played = self.result.rounds + at_rest  # In the last round of those, nobody moves.
        played = max(played, self.schedule.noisy_rounds)
        if not played and player is not None:
            raise InputError("nobody has a turn in this run: it has max_rounds=0")
        round = whole_number("round", round, int(player is not None), played)
        earlier: Container[int] = range(self.start.n)  # Those whose moves in this round count.
        if player is not None:
            turns, number = self.schedule.turns(round).players.tolist(), self.start.number(player)
            earlier = () if self.schedule.simultaneous else set(turns[: turns.index(number)])
        steps = (x for x in self.result.steps if x.round <= round)
        return _after(
            self.start, (x for x in steps if x.round < round or x.mistake or x.player in earlier)
        )

    def move_of(self, round: int, player: int) -> Step | None:
        """Return the move that a player made on her turn in a round, if she made one."""
        moves = (step for step in self.result.steps if not step.mistake)
        return next((x for x in moves if (x.round, x.player) == (round, player)), None)

    def cycle(self) -> tuple[int, Counter[int]]:
        """Return the first round of the run's cycle, and how often each player moves in it."""
        first = self.result.rounds - (self.result.period or 0) + 1
        return first, Counter(step.player for step in self.result.steps if step.round >= first)


def _after(profile: Profile, steps: Iterable[Step]) -> Profile:
    moves = {step.player: step for step in steps}
    edges = [edge for edge in profile.edges if edge[0] not in moves]
    edges += [(player, other) for player in moves for other in moves[player].partners]
    immunized = set(profile.immunized - moves.keys())
    immunized |= {player for player in moves if moves[player].immunized}
    return Profile(profile.n, edges, immunized, profile.names, profile.positions)


def replay(combination: Combination, seed: int, setup: Setup | None = None) -> Replay:
    setup = setup or combination.set_up(seed)
    schedule = Schedule(setup.start, seed=seed, **combination.values(having(Role.DYNAMICS)))
    return Replay(setup.start, play(combination, seed, setup, record_steps=True), schedule)


def load_profile(
    out: str | os.PathLike[str],
    run_id: str,
    *,
    seed: int | None = None,
    round: int | None = None,
    player: Player | None = None,
) -> Profile:
    """Return a run's final network, or play the run again for the network at one of its turns.

    Args:
        out: A results folder, or an `s3://` URI.
        run_id: The run's id, or its first characters if they are unique.
        seed: With it, `run_id` is the id of the run's combination.
        round: Return the network after this round; 0 is the start.
        player: With `round`: the network as she finds it on her turn, after the round's mistakes.
            Her number, or her name.

    Raises:
        InputError: No finished run, or more than one, has such an id; the run has no such turn;
            or its replay differs from what was stored.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     runs = run_sweep(n=10, seeds=1, out=out, executor="local", tracking="off")
    ...     start = load_profile(out, runs.run_id[0], round=0)
    ...     start == load_profile(out, runs.run_id[0], round=1, player=0)
    True
    """
    return profile_at(find_run(out, run_id, seed), round, player)


def profile_at(stored: StoredRun, round: int | None, player: Player | None) -> Profile:
    if round is None:
        if player is not None:
            raise InputError("a player has a turn in every round: name the round too")
        return stored.final_profile()
    again = replay(stored.combination, stored.seed, stored.setup)
    if found := differences(stored, again):
        raise InputError(f"the replay differs: {'; '.join(found)}")
    return again.at(round, player)


def differences(stored: StoredRun, again: Replay) -> list[str]:
    """Say where a replay differs from the stored row, and from the final network if it was kept."""
    rows = RowBuilder(stored.combination, rounds=False, networks=False)
    rows.add_run(stored.seed, stored.setup, again.result, stored.row["seconds"])
    (row,) = to_arrow([rows])["runs"].to_pylist()
    # A column that is younger than the stored row is null there.
    found = [
        f"{column} is {row[column]}, stored as {value}"
        for column, value in stored.row.items()
        if value is not None and row.get(column, value) != value
    ]
    kept = "networks" in stored.store.manifest.tables
    if kept and stored.final_profile() != again.result.profile:
        found.append("the final network is not the stored one")
    return found
