"""A network as its file gives it: everything about a profile that no seed decides."""

import gzip
import hashlib
import json
import unicodedata
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...core.common.errors import InputError, one_of, suggestion, whole_number
from ...core.common.exact import probability
from ...core.model.game import LINKS
from ...core.model.players import Players
from ...core.model.profile import Profile
from ...core.model.starts import check_seed, choose_immunized, toss_owners
from ..common.text import printable, quoted
from .limits import MAX_SUGGESTED

OWNERS = ("source", "target", "random")


class Payer(IntEnum):
    """Which ends of a pair pay for its edge. The values are bits. They are stored."""

    UNKNOWN = 0
    SOURCE = 1
    TARGET = 2
    BOTH = 3


class Return(IntEnum):
    """How a file lists a pair from its other end too. The values are stored."""

    NONE = 0
    LISTED = 1
    ARC = 2  # Both listings are directed, and neither names an owner.


@dataclass(frozen=True, eq=False)
class Network:
    """Players and distinct pairs, with as much of ownership and immunization as the file says."""

    names: tuple[str, ...]
    pairs: NDArray[np.int32]  # (m, 2): source and target, as each pair was first listed
    payers: NDArray[np.int8]  # (m,): a Payer for each pair
    immunized: tuple[int, ...]
    summary: str  # what was read and what was dropped, in one line
    owner_problem: str | None = None  # an error, unless the owners are overridden
    players: Players | None = None  # bound, or None if all are alike; no part of `digest`
    positions: NDArray[np.float64] | None = None  # (n, 2), y upwards; NaN for a node without
    loop_share: float = 0  # of the listed edges
    games: tuple[str, ...] = ()  # those that its nodes name: one, if it is an export
    returns: NDArray[np.int8] | None = None  # (m,): a Return for each pair, if any has one
    keeps_returns: bool = False  # whether they count, as they do under one-way links

    def under(self, links: str) -> Self:
        """Return the network as a game with these links reads it."""
        if one_of("links", links, LINKS) != "one_way" or self.returns is None:
            return self
        arcs = np.count_nonzero(self.returns == Return.ARC)
        kept = f"; one-way links keep {arcs:,} of the reverse listings, as arcs" if arcs else ""
        return replace(self, keeps_returns=True, summary=self.summary + kept)

    @property
    def n(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.pairs)

    @cached_property
    def digest(self) -> str:
        """Identify the network, whatever the path, encoding and compression of its file."""
        digest = hashlib.sha256(json.dumps([self.names, self.immunized]).encode())
        digest.update(self.pairs.astype("<i4").tobytes())
        digest.update(self.payers.tobytes())
        if self.keeps_returns and (returns := self.returns) is not None:
            return f"{digest.hexdigest()}-{hashlib.sha256(returns.tobytes()).hexdigest()[:16]}"
        return digest.hexdigest()

    def profile(
        self,
        seed: int = 0,
        *,
        owner: str | None = None,
        immunized_top: int | None = None,
        immunized_share: Any = None,
    ) -> Profile:
        """Settle who owns each edge and who is immunized; see `read_network`."""
        seed = check_seed("seed", seed)
        share = probability("immunized_share", immunized_share or 0)
        payers = self.payers_given(owner)
        edges = (
            self.pairs[payers & Payer.SOURCE != 0],
            self.pairs[payers & Payer.TARGET != 0, ::-1],
            toss_owners(self.pairs[payers == Payer.UNKNOWN], seed),
        )
        immunized: Any = choose_immunized(self.n, share, seed) if share else self.immunized
        if immunized_top is not None:
            if share:
                raise InputError("give immunized_top or immunized_share, not both")
            count = whole_number("immunized_top", immunized_top, 0, self.n)
            degrees = np.bincount(self.pairs.ravel(), minlength=self.n)
            immunized = np.argsort(-degrees, kind="stable")[:count]
        return Profile(self.n, np.concatenate(edges), immunized, self.names, self.positions)

    def payers_given(self, owner: str | None) -> NDArray[np.int8]:
        """Return who pays for each pair, once the option `owner` has had its say."""
        if owner is None:
            if self.owner_problem:
                raise InputError(self.owner_problem)
            return self._with_returns(self.payers, Return.ARC)
        payer = {"source": Payer.SOURCE, "target": Payer.TARGET, "random": Payer.UNKNOWN}
        payers = np.full_like(self.payers, payer[one_of("owner", owner, OWNERS)])
        return self._with_returns(payers, Return.LISTED) if payers.any() else payers

    def _with_returns(self, payers: NDArray[np.int8], least: Return) -> NDArray[np.int8]:
        if not self.keeps_returns or self.returns is None:
            return payers
        return np.where(self.returns >= least, np.int8(Payer.BOTH), payers)

    def to_bytes(self) -> bytes:
        """Return the network as gzipped JSON."""
        record = {x: vars(self)[x] for x in ("names", "immunized", "summary", "owner_problem")}
        record |= {"pairs": self.pairs.ravel().tolist(), "payers": self.payers.tolist()}
        if self.keeps_returns and self.returns is not None:
            record["returns"] = self.returns.tolist()
        if self.players:
            record["players"] = self.players.to_json()
        if self.positions is not None:
            record["positions"] = self.positions.tolist()
        return gzip.compress(json.dumps(record).encode(), compresslevel=4, mtime=0)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        record = json.loads(gzip.decompress(data))
        return cls(
            names=tuple(record["names"]),
            pairs=np.array(record["pairs"], np.int32).reshape(-1, 2),
            payers=np.array(record["payers"], np.int8),
            immunized=tuple(record["immunized"]),
            summary=record["summary"],
            owner_problem=record["owner_problem"],
            returns=np.array(record["returns"], np.int8) if "returns" in record else None,
            keeps_returns="returns" in record,
            players=Players.from_json(record["players"]) if "players" in record else None,
            positions=np.array(record["positions"]) if "positions" in record else None,
        )


def find_player(key: str, name: str, players: dict[str, int]) -> int:
    """Return the player with this name, or the only one who has it but for case and spacing."""
    if name in players:
        return players[name]
    wanted = _loosely(name)
    if len(matches := {i for known, i in players.items() if _loosely(known) == wanted}) == 1:
        return matches.pop()
    hint = printable(suggestion(name, list(players)[:MAX_SUGGESTED]))
    raise InputError(f"{key}: no player is named {quoted(name)}{hint}")


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFC", printable(name)).strip().casefold()
