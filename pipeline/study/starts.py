"""Start networks that are the user's own: files, graphs, functions and stored results."""

import functools
import glob
import hashlib
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeGuard

from ...core.common.errors import InputError, one_of
from ...core.model.players import Players
from ...core.model.profile import Profile
from ...core.model.starts import GENERATORS
from ..common.text import printable
from ..networks import Network, ReadOptions, load_network
from ..networks.graphs import is_graph, network_from
from ..networks.reader import with_players
from . import own_parameters
from .functions import Named, Purpose, UserFunction, is_reference
from .players import Cast, distinct, with_more
from .subsidies import NOBODY, choices


@dataclass(frozen=True, eq=False)
class Finals:
    """The final networks of one stored combination, by seed."""

    profiles: Mapping[int, Profile]


Source = Network | UserFunction | Finals

_FUNCTION = ":function"  # Ends the digest of a function, which tells it from that of a network.
_CONTINUED = ":continued"  # Follows the id of the combination whose runs are continued.


@dataclass(frozen=True)
class OwnStart:
    """A value of the `start` axis that is no built-in generator."""

    name: str
    digest: str
    n: int | None  # None for a function, which is given n.
    source: Source | None = field(default=None, compare=False, repr=False)
    one_way_digest: str | None = None  # Set if the file reads differently with one-way links.
    # The values that these two axes have for this network.
    players: tuple[Cast | None, ...] = (None,)
    subsidized: tuple[str, ...] = (NOBODY,)
    graph: Any = field(default=None, compare=False, repr=False)  # Until its attributes are read.

    @classmethod
    def of_file(cls, name: str, network: Network) -> "OwnStart":
        arcs = network.under("one_way")
        other = None if arcs is network else arcs.digest
        return cls(name, network.digest, network.n, network, other)

    @classmethod
    def continuing(cls, name: str, combination_id: str, n: int, finals: Finals) -> "OwnStart":
        return cls(name, combination_id + _CONTINUED, n, finals)

    def under(self, links: str) -> "OwnStart":
        """Return the start as a game with these links reads it."""
        if links != "one_way" or self.one_way_digest is None:
            return self
        source = self.source.under(links) if isinstance(self.source, Network) else None
        return replace(self, digest=self.one_way_digest, source=source, one_way_digest=None)

    def to_json(self) -> dict[str, Any]:
        more: dict[str, Any] = {}
        if self.one_way_digest:
            more["one_way_digest"] = self.one_way_digest
        if any(self.players):
            more["players"] = [cast and str(cast) for cast in self.players]
        if self.subsidized != (NOBODY,):
            more["subsidized"] = list(self.subsidized)
        return {"name": self.name, "digest": self.digest, "n": self.n, **more}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "OwnStart":
        players = tuple(name and Cast(name) for name in data.get("players", [None]))
        subsidized = tuple(data.get("subsidized", [NOBODY]))
        return cls(**{**data, "players": players, "subsidized": subsidized})

    def with_players(self, casts: Sequence[Cast | None], subsidized: Sequence[str]) -> "OwnStart":
        """Combine the axes `players` and `subsidized` with what the network's file says."""
        network = self.source
        if isinstance(network, Finals):
            first = next(iter(network.profiles.values()))
            return replace(self, subsidized=choices(subsidized, first.n, first.names))
        if not isinstance(network, Network):
            return self
        players: tuple[Cast | None, ...] = (None,)
        if network.players or any(casts):
            start = Profile(network.n, network.pairs, (), network.names)
            players = distinct(with_more(cast, network.players, start) for cast in casts)
        subsidies = choices(subsidized, network.n, network.names)
        return replace(self, players=players, subsidized=subsidies)


def is_function(digest: str | None) -> bool:
    return digest is not None and digest.endswith(_FUNCTION)


def is_continued(digest: str | None) -> bool:
    return digest is not None and digest.endswith(_CONTINUED)


def content_digest(profile: Profile) -> str:
    digest = hashlib.sha256(json.dumps([profile.n, profile.names]).encode())
    digest.update(profile.immunized_mask.tobytes() + profile.edge_array.astype("<i4").tobytes())
    return digest.hexdigest()


def is_network(start: object) -> TypeGuard[OwnStart]:
    """Tell a file or a graph from a start that is drawn for each seed."""
    return isinstance(start, OwnStart) and start.n is not None and not is_continued(start.digest)


def is_path(start: str | OwnStart) -> bool:
    """Tell whether a checked start names files that are still to be read."""
    return isinstance(start, str) and start not in GENERATORS


def check_start(key: str, value: Any) -> str | OwnStart:
    """Return a generator's name, a path as it is, or the start that an object stands for."""
    name, value = value if isinstance(value, Named) else (None, value)
    if isinstance(value, OwnStart):
        return value
    if isinstance(value, str) and is_reference(value) and not os.path.lexists(value):
        return _function_start(key, name, value)
    if is_graph(value):
        network = network_from(value)
        name = name or getattr(value, "graph", {}).get("name") or f"graph-{network.digest[:6]}"
        return OwnStart(printable(str(name)), network.digest, network.n, network, graph=value)
    if callable(value):
        return _function_start(key, name, value)
    if name or not isinstance(value, str | os.PathLike):
        raise InputError(
            f"{key} must be a graph, a Profile or a function, or without a name of your own a "
            f"generator or a file, not a {type(value).__name__}"
        )
    return _generator_or_file(key, str(value))


def read_files(
    starts: Sequence[str | OwnStart], options: ReadOptions, links: Sequence[str]
) -> Iterator[str | OwnStart]:
    """Read each path's files. Of several starts with the same content, keep the first."""
    seen: set[object] = set()
    for value in starts:
        for start in _files(str(value), options) if is_path(value) else [value]:
            if isinstance(start, OwnStart) and start.graph is not None:
                start = replace(start, source=network_from(start.graph, options), graph=None)
            keys = {start if isinstance(start, str) else _content(start.under(x)) for x in links}
            if keys.isdisjoint(seen):
                seen |= keys
                yield start
            elif not keys <= seen:
                raise InputError(
                    f"start={value} is another start's network with two-way links, but not with "
                    "one-way links: sweep one kind of links at a time"
                )


def settle_players(
    axes: Mapping[str, tuple[Any, ...]], options: ReadOptions
) -> dict[str, tuple[Any, ...]]:
    """Give each network its own players. The axis `players` then serves only random starts."""
    given, settled = axes.get("players", (None,)), {**axes}
    settled["start"] = tuple(
        start.with_players(given, axes["subsidized"]) if isinstance(start, OwnStart) else start
        for start in axes["start"]
    )
    if all(map(is_network, axes["start"])):
        return settled
    host = None
    if options.host not in (None, "start", "none"):
        numbered = with_players(network_from(Profile(max(axes["n"]))), options).players
        host = Players(host=numbered and numbered.host)
    drawn = distinct(with_more(cast, host, own_host=options.host == "start") for cast in given)
    return settled | ({"players": drawn} if any(drawn) else {})


def own_profile(
    source: Source,
    n: int,
    seed: int,
    own: Mapping[str, Fraction],
    time_limit: float | None,
    **options: Any,
) -> Profile:
    """Return the seed's profile. `options` are the keywords of `Network.profile`."""
    if isinstance(source, Network):
        return source.profile(seed, **options)
    if isinstance(source, Finals):
        final = source.profiles[seed]
        as_it_is = not options.get("immunized_share") and options.keys() <= {"immunized_share"}
        return final if as_it_is else network_from(final).profile(seed, **options)
    given = own_parameters.keywords(source, own, exact=False)
    network = source.ask(source.drawing(n, seed, **given), time_limit)
    if not isinstance(network, Network):
        raise InputError(
            f"start={source.name} must return a NetworkX graph or a Profile, "
            f"not a {type(network).__name__}"
        )
    if network.n != n:
        raise InputError(f"start={source.name} returned {network.n:,} players for n={n:,}")
    return network.profile(seed, **options)


def _content(start: OwnStart) -> object:
    return start.digest, getattr(start.source, "players", None)


def _network(drawn: object) -> object:
    return network_from(drawn) if is_graph(drawn) else drawn


def _essence(network: object) -> str:
    if not isinstance(network, Network):
        return type(network).__name__
    return f"a network with {network.edge_count:,} edges and the digest {network.digest[:12]}"


def _function_start(key: str, name: str | None, value: Callable[..., Any] | str) -> OwnStart:
    function = UserFunction.of(Purpose(key, _network, _essence), value)
    if not (function.accepts(1, seed=0) or function.accepts(1, 0)):
        raise InputError(f"start={function.name} must take (n, seed), and return a network")
    if name is None and (isinstance(value, functools.partial) or not function.name.isidentifier()):
        name = f"{function.name.strip('<>')}-{function.digest[:6]}"
    name = printable(str(name or function.name))
    digest = hashlib.sha256(f"{name} {function.digest}".encode()).hexdigest()
    return OwnStart(name, digest + _FUNCTION, None, function)


def _generator_or_file(key: str, text: str) -> str:
    try:
        return one_of(key, text, GENERATORS)
    except InputError as error:
        if {".", "*", os.sep} & set(text) or os.path.lexists(text):
            return text
        kinds = "must be module:function, a file or"
        raise InputError(str(error).replace("must be", kinds, 1)) from None


def _files(text: str, options: ReadOptions) -> Iterator[str | OwnStart]:
    """Expand `~` and `*`, which a shell leaves alone after `start=`."""
    text = os.path.expanduser(text)  # noqa: PTH111 (Path's raises for an unknown user)
    matches = [] if os.path.lexists(text) else sorted(glob.glob(text))  # noqa: PTH207
    for path in map(Path, matches or [text]):
        yield OwnStart.of_file(printable(path.name), load_network(path, options))
