"""The ways to play as a plain loop over `best_response` and `evaluate`, from their definitions."""

import random

from netsiege.core import Profile, Step, best_response, evaluate

WAYS = [
    {"order": "reshuffle"},
    {"order": "simultaneous"},
    {"ties": "random"},
    {"noise": 0.2, "noisy_rounds": 3},
    {"order": "reshuffle", "ties": "random", "noise": 0.05, "noisy_rounds": 3},
    {"order": "simultaneous", "ties": "random", "noise": 0.2, "noisy_rounds": 2},
]


def shuffled(n, stream):
    draw = random.Random(stream).random
    keys = [draw() for _ in range(n)]
    return sorted(range(n), key=keys.__getitem__)


def best_by_numbers(game, profile, player, numbers, **search):
    """Return the partners, immunization and utility of her best move if v had `numbers[v]`."""
    edges = [(numbers[owner], numbers[partner]) for owner, partner in profile.edges]
    renumbered = Profile(profile.n, edges, [numbers[v] for v in profile.immunized])
    move = best_response(game, renumbered, numbers[player], **search)
    return tuple(sorted(map(numbers.index, move.partners))), move.immunized, move.utility


def plain_run(
    game,
    profile,
    seed,
    max_rounds,
    order="index",
    ties="rank",
    noise=0,
    noisy_rounds=0,
    **search,
):
    """Return the steps, each with its profile, and `at_rest`, `max_rounds` or a cycle's period."""
    n, steps, states = profile.n, [], [profile]

    def worth(profile, player):
        return evaluate(game, profile).utilities[player]

    for round in range(1, max_rounds + 1):
        if round <= noisy_rounds:
            draw = random.Random(f"noise {seed} {round}").random
            for player in [v for v in range(n) if draw() < noise]:
                thing, before = int(draw() * n), worth(profile, player)
                partners = tuple(sorted(set(profile.partners(player)) ^ ({thing} - {player})))
                immunized = (player in profile.immunized) != (thing == player)
                profile = profile.with_strategy(player, partners, immunized)
                gain = worth(profile, player) - before
                steps.append(Step(round, player, partners, immunized, gain, True, profile))

        turns = range(n) if isinstance(order, str) else order
        if order == "reshuffle":
            turns = shuffled(n, f"reshuffle {seed} {round}")
        numbers = shuffled(n, f"ties {seed} {round}") if ties == "random" else list(range(n))
        first, moves = profile, []
        for player in turns:
            seen = first if order == "simultaneous" else profile
            partners, immunized, utility = best_by_numbers(game, seen, player, numbers, **search)
            if (gain := utility - worth(seen, player)) > 0:
                profile = profile.with_strategy(player, partners, immunized)
                moves.append((player, partners, immunized, gain, False, profile))
        for *move, after in moves:
            steps.append(Step(round, *move, profile if order == "simultaneous" else after))

        if not moves and round >= noisy_rounds:
            return steps, "at_rest"
        if order != "reshuffle" and ties == "rank" and profile in states[noisy_rounds:]:
            return steps, round - states.index(profile, noisy_rounds)
        states.append(profile)
    return steps, "max_rounds"
