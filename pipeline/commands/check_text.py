"""The findings of `netsiege check`, for a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..analysis.checking import Findings
from ..analysis.reasons import few_names, move_text, number_text, reasons
from ..common.table import aligned
from ..common.text import counted, printable

_MORE = " (top= or --json shows them)"
_VERDICTS = {
    "equilibrium": "Equilibrium: no player can gain.",
    "swapstable": "Swapstable: no player gains by a swapstable move. A larger move may still pay.",
    "unproven": "Unproven: no gain was found, but a search ran out of steps. Raise budget=.",
}


def as_text(findings: Findings, settings: Sequence[str], top: int) -> str:
    """Lay the findings out, naming these `settings`, with at most `top` rows in a table."""
    return f"{_paragraph(_setting(findings, settings))}\n\n{answer_text(findings, top, _MORE)}"


def answer_text(findings: Findings, top: int, hint: str = "") -> str:
    """Lay out the verdict, or one player's reasons, and then the adversary's targets."""
    answer = _explanation(findings["player"]) if "player" in findings else _verdict(findings, top)
    return f"{_paragraph(answer)}\n\n{_paragraph(_targets(findings, top, hint))}"


def costs_text(costs: Findings) -> str:
    """Lay out the stable costs, with the move that gains beyond each side."""
    lines = [f"Stable for {costs['text']}"]
    if rows := [[side["text"], side["name"], move_text(side)] for side in costs["sides"]]:
        lines += _table(["side", "player", "move that gains beyond it"], rows, 0)
    if corners := [f"({x['alpha_exact']}, {x['beta_exact']})" for x in costs["corners"]]:
        lines.append(
            f"Corners (α, β): {', '.join(corners)}" + "; unbounded" * (not costs["is_bounded"])
        )
    return _paragraph(lines)


def _paragraph(lines: Iterable[str]) -> str:
    return "\n".join(map(printable, lines))


def _setting(findings: Findings, keys: Sequence[str]) -> Iterator[str]:
    game, network = findings["game"], findings["network"]
    words = [f"{key}={game.get(f'{key}_exact', game[key])}" for key in keys]
    owners = f"{network['immunized']:,} immunized"
    if tossed := network["edges_owned_by_coin"]:
        owners += f"; a coin chose the owners of {counted(tossed, 'edge')} (seed={network['seed']})"
    welfare, exact = number_text(findings, "welfare"), findings["welfare_exact"]
    yield f"Network  {network['summary']}"
    yield f"Profile  {owners}"
    yield f"Game     {' '.join(words)}"
    if stored := findings.get("game_in_file"):
        changed = [word for key, x in stored.items() if (word := f"{key}={x}") not in words]
        but = f", except that the file has {' '.join(changed)}" if changed else ""
        yield f"         This is the game stored in the file{but}."
    if differences := findings.get("players_differ"):
        yield f"Players  {differences}"
    yield f"Welfare  {welfare}" + (f" (exactly {exact})" if "/" in exact else "")
    yield from measure_lines(findings.get("measures", {}), findings.get("measure_errors", {}))


def measure_lines(values: Mapping[str, object], errors: Mapping[str, str]) -> list[str]:
    lines = [f"{name}: {value}" for name, value in values.items()]
    return list(map(printable, lines + [f"{name} failed: {why}" for name, why in errors.items()]))


def _verdict(findings: Findings, top: int) -> Iterator[str]:
    deviations, count = findings["deviations"], findings["can_gain"]
    if not deviations:
        yield _VERDICTS[findings["verdict"]]
        return
    n = findings["network"]["players"]
    # A search that runs out of steps may miss another player's gain.
    bound = "" if findings["proven"] else "at least "
    yield f"Not an equilibrium: {bound}{count:,} of {counted(n, 'player')} can gain."
    rows = [
        [
            x["name"],
            *(number_text(x, key) for key in ("gain", "utility", "new_utility")),
            move_text(x),
        ]
        for x in deviations[:top]
    ]
    yield from _table(["player", "gain", "utility", "after", "move"], rows, count, _MORE)


def _explanation(player: Findings) -> Iterator[str]:
    told = reasons(player)
    yield told.verdict
    yield from _table(told.table[0], told.table[1:], 0)
    yield from told.notes


def _targets(findings: Findings, top: int, hint: str) -> Iterator[str]:
    regions, game = findings["targeted_regions"], findings["game"]
    if not regions:
        reason = "Nobody is vulnerable" if game["attacks"] else "The game has no adversary"
        yield f"{reason}, so there is no attack."
        return
    if game["links"] == "one_way" or game["attacks"] > 1:
        yield f"The adversary may destroy {counted(len(regions), 'region')}, some of them together."
    else:
        yield f"The adversary targets {counted(len(regions), 'region')}."
    sizes = [key for key in ("size", "weight") if key in regions[0]]
    rows = [
        [x["probability_exact"], *(f"{x[key]:,}" for key in sizes), few_names(x["players"])]
        for x in regions[:top]
    ]
    yield from _table(["chance", *sizes, "players"], rows, len(regions), hint)


def _table(header: list[str], rows: list[list[str]], total: int, hint: str = "") -> Iterator[str]:
    """Align the first and the last column to the left, and those between them to the right."""
    yield from (f"  {line}" for line in aligned([header, *rows], left=(0, len(header) - 1)))
    if total > len(rows):
        yield f"  and {total - len(rows):,} more{hint}"
