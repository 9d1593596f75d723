"""Writes the manual's tables of keys, columns and games from the code: `python docs/tables.py`.

A page asks for one with a pair of comments, between which the table is replaced.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from pathlib import Path

from netsiege.core import Game, InputError, Players
from netsiege.core.model.features import FEATURES, require
from netsiege.core.model.profile import MAX_PLAYERS
from netsiege.core.payoffs import back_end
from netsiege.core.solvers import choose_solver
from netsiege.core.theory import meta_tree
from netsiege.core.theory.census.ranges import check_census
from netsiege.core.theory.stability import search
from netsiege.pipeline.config.keys import KEYS, READ_KEYS
from netsiege.pipeline.study.measures import MEASURES, READY, STORED
from netsiege.pipeline.study.parameters import AXES

_PLACE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)

_HOSTED = Players(weights={0: 2}, host=[])
# The rows of the table of games. Each feature must be used by one of them.
_GAMES = {
    "The paper's: `max_carnage`": Game(1, 1),
    "The paper's: `random_attack`": Game(1, 1, "random_attack"),
    "`max_disruption`": Game(1, 1, "max_disruption"),
    "`beta_per_edge`": Game(1, 1, beta_per_edge=1),
    "One-way links": Game(1, 1, links="one_way"),
    **{f"`attacks={k}`": Game(1, 1, attacks=k) for k in (0, 2, 3, 4, 5, 100)},
    "`minimizing(f)`": Game(1, 1, "minimizing(3)"),
    "Your own weights": Game(1, 1, lambda profile, regions: [1] * len(regions)),
    "[Cost factors, frozen players](players.md)": Game(
        1, 1, players=Players(alpha_factors={0: 2}, beta_factors={0: 2}, frozen=[0])
    ),
    "Players' weights, a host": Game(1, 1, players=_HOSTED),
    "… under `max_disruption`": Game(1, 1, "max_disruption", players=_HOSTED),
    "… with `attacks=0`": Game(1, 1, attacks=0, players=_HOSTED),
    "`fixed_edges`": Game(1, 1, fixed_edges=True),
}


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:] if text.split()[0].strip(",;").isalpha() else text


def _keys(names: Iterable[str]) -> str:
    def default(name: str) -> str:
        return "" if KEYS[name].default is None else f"`{str(KEYS[name].default).lower()}`"

    rows = [[f"`{name}`", default(name), _sentence(KEYS[name].help)] for name in names]
    header = ["Key", "Default", "Meaning"]
    if not any(row[1] for row in rows):
        return _table(header[::2], (row[::2] for row in rows))
    return _table(header, rows)


def _measures(names: Iterable[str]) -> str:
    def columns(name: str) -> str:
        return f"`{name}`" + f", `{name}_exact`" * (MEASURES[name].kind is Fraction)

    return _table(
        ["Column", "Meaning"], ([columns(x), _sentence(MEASURES[x].meaning)] for x in names)
    )


def _most_players(check: Callable[[Game, int], object], game: Game) -> str:
    def refuses(n: int) -> bool:
        try:
            check(game, n)
        except InputError:
            return True
        return False

    most = bisect_left(range(1, MAX_PLAYERS + 1), True, key=refuses)
    return {0: "no", MAX_PLAYERS: "any"}.get(most, f"{most:,}")


def _stable_costs(game: Game, n: int) -> None:
    require(game, search.IMPLEMENTS, "")
    choose_solver(game, n)


def _games() -> str:
    if unused := FEATURES.keys() - {name for game in _GAMES.values() for name in game.features}:
        raise LookupError(f"_GAMES needs a game with each of {sorted(unused)}")
    checks: dict[str, Callable[[Game, int], object]] = {
        "`evaluate`, `utility`, `draw`": back_end,
        "`fast`": choose_solver,
        "`brute_force`": partial(choose_solver, solver="brute_force"),
        "… swapstable": partial(choose_solver, solver="brute_force", rule="swapstable"),
        "`paper`": partial(choose_solver, solver="paper"),
        "Stable costs": _stable_costs,
        "Census": check_census,
        "Meta Tree": lambda game, n: require(game, meta_tree.IMPLEMENTS, ""),
    }
    rows = (
        [title, *(_most_players(check, game) for check in checks.values())]
        for title, game in _GAMES.items()
    )
    return _table(["Game", *checks], rows)


TABLES = {
    "games": _games(),
    "parameters": _keys(AXES),
    "settings": _keys(key for key in KEYS if key not in (*AXES, *READ_KEYS)),
    "reading": _keys(READ_KEYS),
    "measures": _measures(STORED),
    "optional": _measures(READY),
}


def refreshed(page: str) -> str:
    return _PLACE.sub(lambda match: match[1] + TABLES[match[2]] + match[3], page)


if __name__ == "__main__":
    for path in Path(__file__).parent.rglob("*.md"):
        if (new := refreshed(old := path.read_text("utf-8"))) != old:
            path.write_text(new, "utf-8")
