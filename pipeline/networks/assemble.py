"""From a listing to a network: one edge for each pair of players, and who pays for it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...core.model.profile import MAX_EDGES
from ..common.text import counted, printable, quoted
from .attributes import GAME_ATTRIBUTE, exported_host, own_host, players_from, positions_from
from .listing import Listing
from .network import Network, Payer, Return
from .roster import Roster

_OWNER_WORDS = {"source": Payer.SOURCE, "target": Payer.TARGET, "both": Payer.BOTH}


def assemble(listing: Listing, kind: str, is_table: bool) -> Network:
    """Drop self-loops and repeats, and say so. `kind` names the file's format in the summary."""
    roster = Roster(listing)
    n = len(roster.ids)
    ends = roster.of_node[np.asarray(listing.ends)].reshape(-1, 2)
    stated, owner_problem = _stated_payers(listing, roster, ends)
    implied = np.asarray(listing.directed)  # 1 is Payer.SOURCE

    tied = np.ones(len(ends), bool)
    tied[np.asarray(listing.non_ties)] = False
    proper = tied & (ends[:, 0] != ends[:, 1])
    ends, stated, implied = ends[proper], stated[proper], implied[proper]
    keys = ends.min(axis=1).astype(np.int64) * n + ends.max(axis=1)
    _, first, pair_of = np.unique(keys, return_index=True, return_inverse=True)
    if len(first) > MAX_EDGES:
        raise listing.error(None, f"the file has more edges than the limit of {MAX_EDGES:,}")
    pairs = ends[first]
    backwards = ends[:, 0] != pairs[pair_of, 0]

    def pooled(payers: NDArray[np.int8]) -> NDArray[np.int8]:
        """Return, for each pair, every end that one of its listings names."""
        pool = np.zeros(len(pairs), np.int8)
        np.bitwise_or.at(pool, pair_of, np.where(backwards, payers >> 1 | payers << 1 & 2, payers))
        return pool

    # Under two-way links, direction alone never makes both ends pay: the coin decides.
    by_field, by_direction = pooled(stated), pooled(implied)
    two_arcs = (by_direction == Payer.BOTH) & (by_field == Payer.UNKNOWN)
    by_direction[by_direction == Payer.BOTH] = Payer.UNKNOWN
    payers = np.where(by_field != Payer.UNKNOWN, by_field, by_direction)

    both_ways = pooled(np.ones_like(implied)) == Payer.BOTH
    returns = np.select([two_arcs, both_ways], [Return.ARC, Return.LISTED]).astype(np.int8)
    both_pay = payers == Payer.BOTH
    dropped = {
        "self-loop": np.count_nonzero(tied & ~proper),
        "reverse listing": np.count_nonzero(both_ways & ~both_pay),
        "parallel edge": len(ends) - len(pairs) - np.count_nonzero(both_ways),
    }
    read = f"read {counted(n, 'player')} and {counted(len(pairs), 'edge')} ({kind})"
    if both_pay.any():
        read += f", {np.count_nonzero(both_pay):,} of them paid by both ends"
    if listing.columns:
        read += f" from the columns {_in_words([quoted(x)[1:-1] for x in listing.columns])}"
    if is_table and len(ends):
        read += f", beginning with {' – '.join(quoted(roster.ids[end]) for end in ends[0])}"
    losses = [counted(int(count), noun) for noun, count in dropped.items() if count]
    nodes, names = listing.attributes, roster.names
    listed = zip(np.flatnonzero(proper), *ends.T, strict=True)
    host = own_host(listing.edge_attributes, listed, names, listing.notes)
    host = exported_host(nodes, roster.by_id_or_name) if host is None else host
    players = players_from(nodes, names, host)
    positions, immunized = positions_from(nodes, n), roster.immunized()
    games = tuple({value.text: None for value in nodes.use(GAME_ATTRIBUTE).values()})
    for attributes in (nodes, listing.edge_attributes):
        listing.ignore(f"{attributes.kind} attribute", attributes.unused())
    losses = [f"dropped {_in_words(losses)}"] if losses else []
    ignored = [f"ignored {_in_words(listing.ignored)}"] if listing.ignored else []
    summary = "; ".join([read, *([*losses, *listing.notes, *ignored] or ["dropped nothing"])])
    summary = printable(f"{listing.source}: {summary}")
    network = Network(names, pairs, payers, immunized, summary, owner_problem, players, positions)
    loop_share, kept = 1 - len(ends) / max(int(tied.sum()), 1), returns if both_ways.any() else None
    return replace(network, games=games, loop_share=loop_share, returns=kept)


def _stated_payers(
    listing: Listing, roster: Roster, ends: NDArray[np.int32]
) -> tuple[NDArray[np.int8], str | None]:
    """Return what the owner field says of each listed edge, and the first problem with it."""
    payers = np.zeros(len(ends), np.int8)
    owners = listing.edge_attributes.use("owner")
    known = roster.by_id_or_name() if owners else {}
    for edge, (owner, _, line) in owners.items():
        source, target = ends[edge].tolist()
        if (player := known.get(owner)) in (source, target):
            payers[edge] = Payer.SOURCE if player == source else Payer.TARGET
        elif owner.lower() in _OWNER_WORDS:
            payers[edge] = _OWNER_WORDS[owner.lower()]
        else:
            problem = f"the owner {quoted(owner)} is neither end of the edge; correct it, or give"
            return payers, str(listing.error(line, f"{problem} owner=source or owner=random"))
    return payers, None


def _in_words(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if items[1:] else items[0]
