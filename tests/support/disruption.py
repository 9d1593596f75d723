"""References for maximum disruption at sizes that brute force cannot reach.

Decoys and ties between unlike attacks need regions of different sizes, which ten players rarely
have. These games have few regions but dozens of players.
"""

import contextlib
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations
from unittest import mock

from netsiege.core import Game, Move, Profile, evaluate, run_dynamics
from netsiege.core.model.game import at_costs
from netsiege.core.solvers.base import Solver
from netsiege.core.solvers.disruption import DisruptionSearch, response, rounds, tables
from netsiege.core.solvers.disruption.bounds import Case
from netsiege.core.solvers.disruption.tree import build_tree
from netsiege.core.solvers.disruption.turn import Turn
from tests.support.games import random_game, random_profile
from tests.support.references import dynamics_cases

FATES = {
    rounds.PEER: "a peer has stayed",
    rounds.STAYS: "the ceiling keeps her in place",
    rounds.GAINS: "the ceiling proves her move",
    rounds.SEARCH: "left to Python",
}
FOLDED, NARROW = "settled on a folded tree", "the narrow search proves her answer"


def grown_cases(seed, count, seedlings):
    """Yield `(game, profile, player)`: small games in which others have grown into regions."""
    rng = random.Random(f"grown {seed}")
    for _ in range(count):
        small = random_profile(rng, rng.randint(*seedlings))
        n, edges, immunized = small.n, list(small.edges), set(small.immunized)
        player = rng.randrange(n)
        for other in set(range(n)) - {player}:
            added = range(n, n + rng.choice([0, 0, 0, 1, 2, 4, 7]))
            edges += [(new, other) for new in added]
            immunized.update(added if other in immunized else ())
            n = added.stop
        game = random_game(rng, "max_disruption", per_edge=rng.random() < 0.3)
        yield game, Profile(n, edges, immunized), player


def hub_cases(seed, count):
    """Yield `(game, profile, player)` near an equilibrium: immunized hubs with vulnerable leaves,
    and players who link them. An attack on one leaf often ties with that on her own region."""
    rng = random.Random(f"hubs {seed}")
    for _ in range(count):
        n = hubs = rng.randint(2, 5)
        edges, immunized, size = [], list(range(hubs)), rng.choice([1, 1, 1, 2, 3])
        for hub in range(hubs):
            for _ in range(rng.randint(0, 6)):
                last = n + (size if rng.random() < 0.9 else 1) - 1
                edges += [(n, hub), *((member, n) for member in range(n + 1, last + 1))]
                n = last + 1
        for _ in range(rng.randint(1, hubs + 2)):
            edges += [rng.choice([(n, hub), (hub, n)]) for hub in rng.sample(range(hubs), 2)]
            immunized += [n] * (rng.random() < 0.3)
            n += 1
        game = Game(Fraction(rng.randint(1, 12), 12), rng.choice([1, 2, n]), "max_disruption")
        yield game, Profile(n, edges, immunized), rng.choice([n - 1, rng.randrange(n)])


def run_cases(seed, count, sizes):
    """Yield `(game, start, options)` for `run_dynamics`: both rules and both orders."""
    rng = random.Random(f"runs {seed}")
    for game, start in dynamics_cases(seed, count, "max_disruption", sizes):
        rule = "swapstable" if rng.random() < 0.2 else "best_response"
        order = rng.choice(["index", "random"])
        yield at_any_costs(rng, game), start, {"rule": rule, "order": order, "max_rounds": 6}


def at_any_costs(rng, game):
    """Now and then make edges free, or immunization free or paid for, as the stable costs do."""
    alpha = Fraction(0) if rng.random() < 0.05 else game.alpha
    return at_costs(game, alpha, game.beta * rng.choice([0, -1, -30, 30, *[1] * 30]))


def best_over_regions(game, profile, player):
    """Try every set of regions with `evaluate`. Assumes only that one edge to a region will do."""
    others = [edge for edge in profile.edges if player not in edge]
    regions = evaluate(game, Profile(profile.n, others, profile.immunized)).regions
    ranked = sorted(
        (0 if region.immunized else profile.n - len(region.players), region.players[0])
        for region in regions
        if player not in region.players
    )
    moves = (
        Move(tuple(sorted(partners)), immunized, evaluate(game, after).utilities[player])
        for edges in range(len(ranked) + 1)
        for immunized in (False, True)
        for partners in combinations([first for _, first in ranked], edges)
        for after in [profile.with_strategy(player, partners, immunized)]
    )
    return max(moves, key=lambda move: move.utility)  # The first of equals: the tie rule's.


def best_without_bounds(game, profile, player):
    """Run the dynamic programme for every size, with no limit on damage or edges."""
    turn, options = Turn(game, profile, player), []
    for size in range(1, profile.n + 1):
        for immunized in (False, True):
            case = Case(immunized, size, 0, profile.n**2)
            table, _, finished = tables.strategies(turn.tree, case, profile.n, turn.remains, 10**12)
            assert finished
            for row in table.tolist():
                ranks = tuple(row[tables.PARTNERS :][: row[tables.EDGES]])
                ties = max(row[tables.TIES], 1)
                options.append(turn.option(immunized, ranks, size * ties - row[tables.LOSS], ties))
    return turn.move(min(options), proven=True)


@contextlib.contextmanager
def no_shortcuts():
    """Play every turn from Python, with the full search on the whole tree."""
    with (
        mock.patch.object(DisruptionSearch, "_play", Solver._play),
        mock.patch.object(response, "narrow_search", lambda *_: None),
    ):
        yield


@contextlib.contextmanager
def counting_shortcuts():
    """Yield a counter of the turns that each shortcut settles in the block."""
    fired, play, narrow_search = Counter(), rounds.play, response.narrow_search

    def counted_play(scaled, edges, immunized, queue, first):
        played = done, _, _, gains = play(scaled, edges, immunized, queue, first)
        moves = {gain["player"]: gains[i:] for i, gain in enumerate(gains) if queue.move}
        for player, fate in zip(queue.order[first:done], queue.fates[first:], strict=False):
            fired[FATES[fate]] += 1
            if fate != rounds.PEER:
                tree, _, _ = build_tree(scaled, edges, immunized, int(player), True)
                fired[FOLDED] += bool(tree["copies"].max() > 1)
            if player in moves:
                edges, immunized = rounds._switched(edges, immunized, moves[player])
                edges.flags.writeable = immunized.flags.writeable = False  # As in a profile.
        fired[FATES[rounds.SEARCH]] += rounds.SEARCH in queue.fates[done:]
        return played

    def counted_search(*arguments):
        found = narrow_search(*arguments)
        fired[NARROW] += found is not None
        return found

    with (
        mock.patch.object(rounds, "play", counted_play),
        mock.patch.object(response, "narrow_search", counted_search),
    ):
        yield fired


def tuned_and_plain(game, start, fired, **options):
    """Return a run with the shortcuts, which it adds to `fired`, and the same run without."""
    with counting_shortcuts() as counted:
        tuned = run_dynamics(game, start, record_steps=True, **options)
    fired.update(counted)
    with no_shortcuts():
        return tuned, run_dynamics(game, start, record_steps=True, **options)
