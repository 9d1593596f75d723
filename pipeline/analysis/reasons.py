"""Why a player moves and how a run ends, in the words that `check`, `show` and its page share."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ..common.text import counted, some
from .checking import Findings

if TYPE_CHECKING:
    from .replay import Replay

_FEW_NAMES = 4
_MOST_MOVERS = 20
_MEANINGS = {
    "reach": "players she expects to reach after the attack",
    "risk": "chance that she is destroyed",
    "cost": "of her edges and immunization",
    "utility": "reach less cost",
}


class Reasons(NamedTuple):
    verdict: str
    table: list[list[str]]  # With its header.
    notes: list[str]


def reasons(player: Findings) -> Reasons:
    """Put into words what `checking.explain` found."""
    name, other = player["name"], player["other"]
    if player.get("frozen"):
        return Reasons(f"{name} is frozen, and never moves.", *_compared({"now": player["before"]}))
    if player["gain"] > 0:
        verdict = f"{name} gains {number_text(player, 'gain')}: {move_text(player)}"
        positions = {"before": player["before"], "after": player["after"]}
    else:
        unproven = f"Unproven: no gain was found for {name}, but the search ran out of steps."
        verdict = f"{name} cannot gain." if player["proven"] else unproven
        positions = {"now": player["before"]}
    *_, chosen = positions.values()
    condition = "if immunized" if other["immunized"] else "if vulnerable"
    positions[condition] = other
    table, notes = _compared(positions)
    loss = Fraction(chosen["utility_exact"]) - Fraction(other["utility_exact"])
    worth = f"{_text(abs(loss))} {'less' if loss > 0 else 'more'}" if loss else "just as much"
    best = "Her best option" if other["proven"] else "Unproven: the best option found"
    return Reasons(verdict, table, [*notes, f"{best} {condition} is worth {worth}."])


def mistake_reasons(player: Findings) -> Reasons:
    """Put into words what `checking.explain_mistake` found."""
    gain = Fraction(player["gain_exact"])
    effect = f"{'loses' if gain < 0 else 'gains'} {_text(abs(gain))}"
    verdict = f"{player['name']} makes a mistake, and {effect}: {move_text(player)}"
    return Reasons(verdict, *_compared({when: player[when] for when in ("before", "after")}))


def _compared(positions: dict[str, Findings]) -> tuple[list[list[str]], list[str]]:
    """Return a table with a column for each position, and a line with the partners in each."""
    columns = positions.values()
    table = [
        ["", *positions, ""],
        ["edges", *(f"{len(x['partners']):,}" for x in columns), "that she buys"],
        ["immunized", *("yes" if x["immunized"] else "no" for x in columns), ""],
        *([key, *(number_text(x, key) for x in columns), why] for key, why in _MEANINGS.items()),
    ]
    width = max(map(len, positions)) + 1
    notes = [
        f"Partners {f'{when}:':<{width}} {', '.join(x['partners']) or 'none'}"
        for when, x in positions.items()
    ]
    return table, notes


def move_text(change: Findings) -> str:
    steps = []
    if change["immunized"] != change["was_immunized"]:
        steps.append("immunize" if change["immunized"] else "give up immunization")
    if change["drops"]:
        steps.append(f"drop {few_names(change['drops'])}")
    if change["buys"]:
        steps.append(f"buy {few_names(change['buys'])}")
    doubt = "" if change.get("proven", True) else " (unproven: a better move may exist)"
    return "; ".join(steps) + doubt


def ending_lines(again: "Replay") -> list[str]:
    """Say how a run ends, and of a cycle, who keeps it going."""
    result = again.result
    edges = result.trace[-1].edges
    left = counted(edges, "edge") if edges else "no edge"
    lines = [f"{result.outcome} after {counted(result.rounds, 'round')}, with {left}"]
    if not again.schedule.max_rounds:
        lines.append("With max_rounds=0 the start was not examined: it may be an equilibrium.")
    if result.period:
        first, moves = again.cycle()
        movers = [
            f"{again.start.name(player)} ({counted(count, 'move')})"
            for player, count in sorted(moves.items())
        ]
        lines += [
            f"The period is {counted(result.period, 'round')}: the network before round {first} "
            f"comes back after round {result.rounds}.",
            f"Who keeps moving: {some(movers, _MOST_MOVERS)}",
        ]
    return lines


def few_names(names: Sequence[str]) -> str:
    return some(names, _FEW_NAMES)


def number_text(record: Findings, key: str) -> str:
    return _text(Fraction(record[f"{key}_exact"]))


def _text(value: Fraction) -> str:
    """Show a whole number as it is, and never round a small gain to nothing."""
    if value.denominator == 1:
        return f"{value.numerator:,}"
    return f"{float(value):,.3f}" if abs(value) >= 0.001 else f"{float(value):.2e}"
