"""One value for every parameter, and the ids that derive from them."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from ...core.model.game import Game
from ...core.model.players import Players
from ...core.model.profile import Profile
from ...core.model.starts import GENERATORS, RandomGraph
from ...core.solvers import choose_solver
from ...core.solvers.base import Solver
from ...core.starts import draw_start
from ..networks import Network
from . import own_parameters
from .adversaries import from_stored, is_stored_name, with_parameters
from .parameters import AXES, EXACT, GAME, PARAMETERS, Role, having
from .players import Cast
from .starts import Finals, Source, content_digest, is_continued, is_function, own_profile
from .subsidies import NOBODY, chosen

_NEUTRAL = {name: parameter.neutral for name, parameter in PARAMETERS.items()}
_MOST_KEPT = 200  # Players of a start network that is cached.
_RARE = ("fixed_edges", "subsidized")  # Named only where they are used.
_SEARCH, _PROFILE = having(Role.SEARCH), having(Role.PROFILE)
_PLAY = having(Role.SEARCH, Role.DYNAMICS)

_Generator = tuple[str, int, tuple[tuple[str, Any], ...]]  # Its name, n and parameters.


class Setup(NamedTuple):
    """What one run begins with."""

    start: Profile
    game: Game
    at_full_price: Game
    subsidized: Sequence[int]


class Combination:
    """Everything that decides a run except its seed, with an attribute for each parameter.

    A parameter that does not apply is None. `start` names a generator or a start of the user's own.
    The latter is identified by `start_digest`. Its network or function is `source`, which is None
    in a combination that was read from a stored row.
    """

    def __init__(self, source: Source | None = None, **values: Any) -> None:
        vars(self).update(_NEUTRAL, **values)
        self.source = source
        self.own = own_parameters.from_text(self.parameters)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def values(self, names: Iterable[str] = PARAMETERS) -> dict[str, Any]:
        """Return those of the named parameters that apply."""
        found = vars(self) | self.own if self.own else vars(self)
        return {name: value for name in names if (value := found.get(name)) is not None}

    def replace(self, **changes: Any) -> Self:
        return type(self)(self.source, **self.values() | changes)

    @cached_property
    def id(self) -> str:
        """A hash of the exact values. The user's own start and players count by their digests."""
        words = [
            f"{name}={value.digest if isinstance(value, Cast) else value}"
            for name, value in sorted(self.values().items())
            if (_NEUTRAL[name] is None or value != _NEUTRAL[name])
            and not (name == "start" and self.start_digest)
        ]
        return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]

    def only(self, seeds: Iterable[int]) -> Self:
        """Return the combination without the start networks of other seeds, to send to a worker."""
        if not isinstance(self.source, Finals):
            return self
        some = Finals({seed: self.source.profiles[seed] for seed in map(int, seeds)})
        return type(self)(some, **self.values())

    def run_id(self, seed: int, start: Profile | None = None) -> str:
        """Hash the combination and the seed, and for a continued run its `start` network too."""
        words = f"{self.id} {seed}"
        if is_continued(self.start_digest):
            words += f" {content_digest(start or self.start_profile(seed))}"
        return hashlib.sha256(words.encode()).hexdigest()[:20]

    @property
    def all_alike(self) -> bool:
        return self.players is None and self.subsidized == NOBODY

    @cached_property
    def plain_game(self) -> Game:
        """The game as it would be if all players were alike. `set_up` gives that of a run."""
        adversary = with_parameters(self.adversary, self.own)
        values: dict[str, Any] = self.values(GAME) | {"adversary": adversary}
        return Game(**values)

    @property
    def game(self) -> Game:
        assert self.all_alike, "players who differ need a run's start network"
        return self.plain_game

    def set_up(
        self,
        seed: int,
        time_limit: float | None = None,
        start: Profile | None = None,
        players: Players | None = None,
    ) -> Setup:
        """Return what a run begins with. A replay passes the stored `start` and `players`."""
        start, game = start or self.start_profile(seed, time_limit), self.plain_game
        if self.players is not None:
            players = (
                self.players.players(start, seed, self.own, time_limit)
                if players is None
                else players
            )
            game = replace(game, players=players)
        if not (subsidized := chosen(self.subsidized, start)):
            return Setup(start, game, game, ())
        free = (game.players or Players()).subsidize(start, subsidized)
        return Setup(start, replace(game, players=free), game, subsidized)

    @cached_property
    def dynamics(self) -> dict[str, Any]:
        """The keywords of `run_dynamics`."""
        return self.values(_PLAY)

    @cached_property
    def search(self) -> dict[str, Any]:
        """The keywords of `best_response`."""
        return self.values(_SEARCH)

    def chosen_solver(self) -> Solver:
        return choose_solver(self.plain_game, self.n, **self.search)

    def start_profile(self, seed: int, time_limit: float | None = None) -> Profile:
        """Return the seed's start network. It does not depend on costs, adversary or rule."""
        if self.start_digest is None:
            draw = _drawn if self.n <= _MOST_KEPT else _drawn.__wrapped__
            return draw(self._generator, seed, self.immunized_share)
        if self.source is None:
            raise LookupError(f"the start network {self.start!r} has not been loaded")
        return own_profile(self.source, self.n, seed, self.own, time_limit, **self.values(_PROFILE))

    @property
    def starts_from_function(self) -> bool:
        return is_function(self.start_digest)

    @property
    def is_drawn(self) -> bool:
        """Whether each run must store its start and players, since a replay cannot redraw them."""
        by_seed = self.starts_from_function or is_continued(self.start_digest)
        return by_seed or (self.players is not None and self.players.is_drawn)

    @property
    def is_given_n(self) -> bool:
        """Whether n is chosen, and does not come with the start network."""
        return self.start_digest is None or self.starts_from_function

    @property
    def start_edges(self) -> float:
        """About how many edges the start network has."""
        if self.start_digest is None:
            return float(_graph(self._generator).expected_edges)
        return self.source.edge_count if isinstance(self.source, Network) else self.n

    @cached_property
    def _generator(self) -> _Generator:
        return self.start, self.n, tuple(self.values(GENERATORS[self.start]).items())

    def overrides(self, names: Iterable[str] = AXES) -> list[str]:
        """Return the `key=value` words with which `netsiege run` plays this combination."""
        return [
            f"{name}={str(value).lower() if isinstance(value, bool) else value}"
            for name, value in self.values(names).items()
            if name not in _RARE or value != _NEUTRAL[name]
        ] + [f"parameters.{name}={value}" for name, value in self.own.items() if names is AXES]

    def columns(self) -> dict[str, Any]:
        """Return the parameter columns of a row: fractions as floats, and as text beside them."""
        columns = {name: getattr(self, name) for name in PARAMETERS}
        for name in EXACT:
            value = columns[name]
            columns[f"{name}_exact"] = to_json(value)
            columns[name] = None if value is None else float(value)
        return columns

    @classmethod
    def from_row(cls, row: Mapping[str, Any], source: Source | None = None) -> Self:
        """Return the combination of a row from Arrow. A parameter that it lacks is neutral."""
        stored = {k: row[f"{k}_exact" if k in EXACT else k] for k in PARAMETERS if k in row}
        return cls(source, **{name: from_json(name, value) for name, value in stored.items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Combination) and self.values() == other.values()

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"<Combination: {' '.join(self.overrides())}>"


@lru_cache(maxsize=16)
def _graph(generator: _Generator) -> RandomGraph:
    start, n, parameters = generator
    return RandomGraph.of(start, n, dict(parameters))


@lru_cache(maxsize=32)  # In a grid of costs, each combination starts from the same few networks.
def _drawn(generator: _Generator, seed: int, immunized_share: Fraction) -> Profile:
    return draw_start(_graph(generator), seed, immunized_share)


def to_json(value: Any) -> Any:
    """Return a parameter's value with a fraction, such as "1/3", or an adversary as plain text."""
    return str(value) if isinstance(value, Fraction | str) else value


def from_json(name: str, value: Any) -> Any:
    if name == "adversary" and is_stored_name(value):
        return from_stored(value)
    if name == "players" and value is not None:
        return Cast(value)
    is_exact = name in EXACT or name not in PARAMETERS  # As each of the user's own is.
    return Fraction(value) if is_exact and value is not None else value
