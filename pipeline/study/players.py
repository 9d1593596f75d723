"""The axis `players`: how the players of a run differ, and what a folder keeps of that.

A value is named by what differs and a digest, as in `weights+host@1f0c93ab27d4e5f6`. Only the
digest goes into an id. A folder keeps the players themselves, and for a function those of each run.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Self

from ...core import InputError, Players, Profile
from . import own_parameters
from .functions import Named, Purpose, UserFunction, is_reference

_DIGITS = 16
_PARTS = ("weights", "alpha_factors", "beta_factors", "frozen", "host")
_BY_RUN = "-drawn"  # Ends the digest of players that differ from seed to seed.


class Cast(str):
    """A value of the axis: the name in the column `players`, and what builds those players.

    A name that was read from stored results has only its text, until `holding` adds the players.
    """

    fixed: Players | None = None
    function: UserFunction | None = None
    own_host: bool = False  # Whether each run's start network is its host.
    word: str | None = None  # The user's own word for them.

    @classmethod
    def of(
        cls,
        fixed: Players | None,
        function: UserFunction | None = None,
        own_host: bool = False,
        word: str | None = None,
    ) -> Self | None:
        """Name the players by their content. Return None if nobody differs."""
        if not (fixed or function or own_host):
            return None
        words = [function.name] if function else []
        words += [part for part in _PARTS if _has(fixed, part) or (own_host and part == "host")]
        content = as_json(fixed) if fixed else ""
        if function or own_host:
            content += f" {function and function.digest} {own_host}"
        digest = hashlib.sha256(content.encode()).hexdigest()[:_DIGITS]
        name = re.sub(r"[^\w+]+", "_", word or "+".join(words).replace("<lambda>", "lambda"))
        cast = cls(f"{name}@{digest}{_BY_RUN * bool(function or own_host)}")
        cast.fixed, cast.function, cast.own_host, cast.word = fixed, function, own_host, word
        return cast

    def holding(self, fixed: Players) -> Self:
        """Return a stored name with the players that its folder keeps."""
        cast = type(self)(self)
        cast.fixed = fixed
        return cast

    @property
    def digest(self) -> str:
        return self.rpartition("@")[2]

    @property
    def is_drawn(self) -> bool:
        return self.endswith(_BY_RUN)

    def players(
        self, start: Profile, seed: int, own: Mapping[str, Fraction], time_limit: float | None
    ) -> Players:
        """Return the players of one run."""
        if not (self.fixed or self.function or self.own_host):
            raise LookupError(f"the players {self!r} have not been loaded")
        found = [self.fixed, Players(host=start) if self.own_host else None]
        if self.function:
            given = own_parameters.keywords(self.function, own, exact=True)
            drawn = self.function.ask(self.function.drawing(start.n, seed, **given), time_limit)
            if not isinstance(drawn, Players):
                kind = type(drawn).__name__
                raise InputError(f"players={self.function.name} must return Players, not a {kind}")
            found.append(drawn)
        return united([each.bind(start) for each in found if each is not None]).bind(start)


def check_players(key: str, value: Any) -> Cast | None:
    """Take `Players`, a function `(n, seed)` that returns them, or None if all are alike."""
    word, value = value if isinstance(value, Named) else (None, value)
    if value is None or isinstance(value, Cast):
        return value
    if isinstance(value, Players):
        return Cast.of(value, word=word)
    if not callable(value) and not (isinstance(value, str) and is_reference(value)):
        hint = "; n is their number" if str(value).isdigit() else ""
        raise InputError(
            f"{key} must be Players, or module:function for a function (n, seed) that returns "
            f"them, not {value!r:.40}{hint}"
        )
    function = UserFunction.of(Purpose(key, essence=_essence), value)
    if not (function.accepts(1, seed=0) or function.accepts(1, 0)):
        raise InputError(f"{key}={function.name} must take (n, seed), and return Players")
    return Cast.of(None, function, word=word)


def with_more(
    cast: Cast | None, more: Players | None, start: Profile | None = None, own_host: bool = False
) -> Cast | None:
    """Add to `cast` the players that a file or an option gives. Bind them to `start`, if given."""
    fixed, function, word = (cast.fixed, cast.function, cast.word) if cast else (None, None, None)
    given = [each.bind(start) if start else each for each in (fixed, more) if each]
    fixed = united(given)
    return Cast.of(fixed.bind(start) if start else fixed, function, own_host, word)


def united(several: list[Players]) -> Players:
    """Combine the weights, factors and other parts of several `Players`. Each may come once."""
    if len(several) == 1:
        return several[0]
    parts = {}
    for part in _PARTS:
        givers = [each for each in several if _has(each, part)]
        if len(givers) > 1:
            raise InputError(f"{part} is given twice: by players, and by a file or an option")
        if givers:
            parts[part] = getattr(givers[0], part)
    return Players(**parts)


def distinct(casts: Iterable[Cast | None]) -> tuple[Cast | None, ...]:
    """Keep only the first of several values that have the same content."""
    found: dict[str | None, Cast | None] = {}
    for cast in casts:
        found.setdefault(cast and cast.digest, cast)
    return tuple(found.values())


def as_json(players: Players) -> str:
    """Write players so that a list and a dict of the same values give the same text."""
    tables = {
        part: {who: value for who, value in getattr(players, part).items() if value != 1}
        for part in _PARTS[:3]
    }
    return Players(**tables, frozen=players.frozen, host=players.host).to_json()


def _has(players: Players | None, part: str) -> bool:
    return players is not None and part in players._differences


def _essence(players: object) -> str:
    if not isinstance(players, Players):
        return type(players).__name__
    return f"players with the digest {hashlib.sha256(players.to_json().encode()).hexdigest()[:12]}"
