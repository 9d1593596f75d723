"""What `netsiege check` finds out about a profile, as plain data with players by name."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...core import (
    Game,
    Move,
    Payoffs,
    Profile,
    StableCosts,
    Step,
    best_response,
    check_equilibrium,
    evaluate,
    stable_costs,
)
from ...core.model.roster import roster_of
from ...core.solvers.alternative import best_given
from ..networks import Network
from ..networks.network import Payer
from ..study.extras import Extra, measure
from ..study.parameters import GAME

Findings = dict[str, Any]
Search = Mapping[str, Any]  # The keywords of `check_equilibrium`.


def describe_network(network: Network, profile: Profile, owner: str | None, seed: int) -> Findings:
    """Return what was read, and for how many edges a coin had to choose the owner."""
    return {
        "summary": network.summary,
        "players": network.n,
        "edges": network.edge_count,
        "immunized": len(profile.immunized),
        "edges_owned_by_coin": int((network.payers_given(owner) == Payer.UNKNOWN).sum()),
        "seed": seed,
    }


def describe_measures(extras: Sequence[Extra], game: Game, profile: Profile, seed: int) -> Findings:
    values, errors = measure(extras, game, profile, seed)
    return {"measures": values, "measure_errors": errors} if extras else {}


def describe(
    game: Game,
    profile: Profile,
    search: Search,
    player: int | None = None,
    top: int | None = None,
    made: Step | None = None,
) -> Findings:
    """Return the payoffs, and the verdict on all players or else the best response of one.

    With `top`, the verdict lists no more deviations than that. `made` is as in `explain`.
    """
    payoffs = evaluate(game, profile)
    targets = [region for region in payoffs.regions if region.probability]
    roster = roster_of(game.players, profile)
    targets.sort(key=lambda region: -region.probability)
    findings = {
        "game": _numbers(**{name: getattr(game, name) for name in GAME}, **search),
        **_numbers(welfare=payoffs.welfare),
        "targeted_regions": [
            {
                **_numbers(probability=region.probability),
                "size": len(region.players),
                **({"weight": roster.size(region.players)} if roster.players.weights else {}),
                "players": [profile.name(member) for member in region.players],
            }
            for region in targets
        ],
    }
    if game.players:
        findings["players_differ"] = repr(roster.players).removeprefix("<Players: ")[:-1]
    if player is None:
        return findings | _verdict(game, profile, payoffs, search, top)
    return findings | {"player": explain(game, profile, search, player, made)}


def find_costs(game: Game, profile: Profile, search: Search) -> StableCosts:
    """Return the costs at which the profile is stable under the game's other rules."""
    rules = {name: getattr(game, name) for name in GAME if name not in ("alpha", "beta")}
    return stable_costs(profile, players=game.players, **rules, **search)


def describe_costs(found: StableCosts, profile: Profile) -> Findings:
    """Each side says `alpha × α + beta × β ≥ bound`, and has the move that gains beyond it."""
    return {
        "text": str(found),
        **{key: getattr(found, key) for key in ("is_empty", "is_bounded", "proven")},
        "corners": [_numbers(alpha=alpha, beta=beta) for alpha, beta in found.corners],
        "sides": [
            {
                "text": str(side),
                **_numbers(alpha=side.alpha, beta=side.beta, bound=side.bound),
                **_difference(profile, side.player, side.partners, side.immunized),
            }
            for side in found.sides
        ],
    }


def _verdict(
    game: Game, profile: Profile, payoffs: Payoffs, search: Search, top: int | None
) -> Findings:
    verdict = check_equilibrium(game, profile, **search)
    if verdict.deviations:
        word = "not_equilibrium"
    elif not verdict.proven:
        word = "unproven"
    else:
        word = "swapstable" if search["rule"] == "swapstable" else "equilibrium"
    return {
        "verdict": word,
        "is_equilibrium": word == "equilibrium",
        "proven": verdict.proven,
        "can_gain": len(verdict.deviations),
        "deviations": [
            _change(profile, payoffs, deviation.player, deviation.move)
            for deviation in verdict.deviations[:top]
        ],
    }


def explain(
    game: Game, profile: Profile, search: Search, player: int, made: Step | None = None
) -> Findings:
    """Return her best move, and the best one with the immunization choice that she passes over.

    `made` is the move that she made in a run, where the ties may have fallen otherwise.
    """

    def position(move: Move) -> Findings:
        moved = profile.with_strategy(player, move.partners, move.immunized)
        return _position(moved, evaluate(game, moved), player)

    payoffs, move = evaluate(game, profile), best_response(game, profile, player, **search)
    if made:
        utility = payoffs.utilities[player] + made.gain
        move = Move(made.partners, made.immunized, utility, move.proven)
    gains = move.utility > payoffs.utilities[player]
    chosen = move.immunized if gains else player in profile.immunized
    other = best_given(game, profile, player, not chosen, **search)
    return _change(profile, payoffs, player, move) | {
        **({"frozen": True} if player in roster_of(game.players, profile).players.frozen else {}),
        "before": _position(profile, payoffs, player),
        "after": position(move),
        "other": position(other) | {"proven": other.proven},
    }


def explain_mistake(game: Game, profile: Profile, step: Step) -> Findings:
    """Return what a mistake changed for the player who made it."""
    moved = profile.with_strategy(step.player, step.partners, step.immunized)
    return {
        **_difference(profile, step.player, step.partners, step.immunized),
        **_numbers(gain=step.gain),
        "before": _position(profile, evaluate(game, profile), step.player),
        "after": _position(moved, evaluate(game, moved), step.player),
    }


def _change(profile: Profile, payoffs: Payoffs, player: int, move: Move) -> Findings:
    utility = payoffs.utilities[player]
    return {
        **_difference(profile, player, move.partners, move.immunized),
        **_numbers(gain=move.utility - utility, utility=utility, new_utility=move.utility),
        "proven": move.proven,
    }


def _difference(
    profile: Profile, player: int, partners: Sequence[int], immunized: bool
) -> Findings:
    old, new = set(profile.partners(player)), set(partners)
    return {
        "name": profile.name(player),
        "number": player,
        "buys": [profile.name(partner) for partner in sorted(new - old)],
        "drops": [profile.name(partner) for partner in sorted(old - new)],
        "keeps": [profile.name(partner) for partner in sorted(old & new)],
        "was_immunized": player in profile.immunized,
        "immunized": immunized,
    }


def _position(profile: Profile, payoffs: Payoffs, player: int) -> Findings:
    return {
        "partners": [profile.name(partner) for partner in profile.partners(player)],
        "immunized": player in profile.immunized,
        **_numbers(
            reach=payoffs.reach[player],
            risk=payoffs.risk[player],
            cost=payoffs.cost[player],
            utility=payoffs.utilities[player],
        ),
    }


def _numbers(**values: object) -> Findings:
    """Give each fraction as the results' tables do: a float, with its exact value beside it."""
    numbers: Findings = {}
    for name, value in values.items():
        if isinstance(value, Fraction):
            numbers |= {name: float(value), f"{name}_exact": str(value)}
        else:
            numbers[name] = value
    return numbers
