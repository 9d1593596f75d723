"""`netsiege check`: is the network in a file an equilibrium, and who gains by which move?"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core import Game, InputError, Players, Profile
from ...core.common import progress
from ...core.common.errors import one_of, whole_number
from ...core.model.starts import check_seed
from ..analysis.checking import (
    Findings,
    describe,
    describe_costs,
    describe_measures,
    describe_network,
    find_costs,
)
from ..common.progress import Count, Progress
from ..common.text import printable
from ..config.keys import KEYS, READ_KEYS, checked, normal, unknown_key
from ..config.overrides import split_word
from ..networks import Network, ReadOptions, load_network
from ..networks.attributes import GAME_ATTRIBUTE
from ..networks.network import find_player
from ..study.adversaries import check_named
from ..study.parameters import AXES, GAME, Role, as_whole, having
from ..study.subsidies import EACH, chosen
from .arguments import Parser, key_help
from .check_text import as_text, costs_text
from .pictures import add_costs, draw_costs

_SEARCH, _PROFILE = having(Role.SEARCH), having(Role.PROFILE)
_OWN = {"player": None, "top": 10, "seed": 0}
_OF_EVERY_EXPORT = [key for key in GAME if key != "fixed_edges"]
_DEFAULTS = {key: AXES[key].default for key in (*GAME, *_SEARCH, *_PROFILE, "subsidized")}
_DEFAULTS |= {**dict.fromkeys([*READ_KEYS, "measures"]), **_OWN}
_SHOWING = {
    "player=": "one player's best response, in place of the verdict",
    f"top={_OWN['top']}": "rows in each table",
}
_SUBSIDY = {"subsidized=": "who immunizes for free: names such as Ada+Bob, or top(K) by degree"}
_TOSSING = {f"seed={_OWN['seed']}": "of the coin, and of the share"}
_KEYS = f"""\
{key_help("the game, unless the file is an export, which has its own", [*GAME, *_SEARCH])}
{key_help("whom to protect", [], _SUBSIDY)}
{key_help("what to show", ["measures"], _SHOWING)}
{key_help("owners and immunization, if not as the file says", _PROFILE, _TOSSING)}
{key_help("how to read the file, and how its players differ", READ_KEYS)}
examples:
  netsiege check as-graph.txt.gz alpha=2 beta=2 immunized_top=100
  netsiege check backbone.gml adversary=max_disruption --json
  netsiege check germany50.graphml weight_attribute=demand length_attribute=km beta=100
  netsiege check final.graphml --costs
  netsiege check friends.csv "player=Mary Ann"

The exit status is 0 whatever the verdict.
"""

_COSTS_FIGURE = "costs.png"


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege check",
        description="Tell whether the network in a file is an equilibrium, what its welfare is,\n"
        "which regions are targeted, and who gains most by which move.",
        epilog=_KEYS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", metavar="FILE", help="a network, which may be compressed")
    parser.add_argument("settings", metavar="KEY=VALUE", nargs="*", default=[], help="see below")
    parser.add_argument("--json", action="store_true", help="print all findings as JSON")
    add_costs(parser, "it", _COSTS_FIGURE)
    arguments = parser.parse_intermixed_args(argv)

    given = _read(arguments.settings)
    settings = _DEFAULTS | given
    top = whole_number("top", as_whole(settings["top"]), 1, 10**9)
    options = ReadOptions(**{key: settings[key] for key in READ_KEYS})
    options.check_one_immunization(settings["immunized_top"], settings["immunized_share"])
    network = load_network(arguments.file, options)
    stored = {} if given.keys() >= set(_OF_EVERY_EXPORT) else _stored_game(arguments.file, network)
    game = Game(players=network.players, **{key: (settings | stored | given)[key] for key in GAME})
    network = network.under(game.links)
    search = {key: settings[key] for key in _SEARCH}
    seed = check_seed("seed", as_whole(settings["seed"]))
    profile = network.profile(seed, **{key: settings[key] for key in _PROFILE})
    game = _subsidized(game, profile, settings["subsidized"])
    findings = {
        "network": {
            "file": arguments.file,
            **describe_network(network, profile, settings["owner"], seed),
        },
        **_check(game, profile, search, settings["player"], None if arguments.json else top),
        **describe_measures(settings["measures"] or (), game, profile, seed),
    }
    if stored:
        findings["game_in_file"] = {key: str(value) for key, value in stored.items()}
    named = [key for key in (*GAME, *_SEARCH) if AXES[key].applies(game)]
    named = [key for key in named if key != "fixed_edges" or game.fixed_edges]
    text = "" if arguments.json else as_text(findings, named, top)
    if arguments.costs or arguments.costs_figure:
        found = find_costs(game, profile, search)
        findings["stable_costs"] = costs = describe_costs(found, profile)
        where = draw_costs(found, game, arguments.costs_figure or Path(_COSTS_FIGURE))
        text += f"\n\n{costs_text(costs)}\n{where}"
    print(json.dumps(findings, indent=2) if arguments.json else text)
    return 1 if findings.get("measure_errors") else 0


def _stored_game(path: str, network: Network) -> dict[str, Any]:
    """Return the game that an export names. A file can set no other key, and import nothing."""
    try:
        if len(network.games) > 1:
            raise InputError("its nodes name different games")
        words = (word.partition("=") for game in network.games for word in game.split())
        texts = {one_of("a key", key, GAME): text for key, _, text in words}
        return {
            key: check_named(key, text) if key == "adversary" else AXES[key].checked(text)
            for key, text in texts.items()
        }
    except InputError as error:
        remedy = f"correct it, or give all of {', '.join(_OF_EVERY_EXPORT)}"
        raise InputError(printable(f"{path}: {GAME_ATTRIBUTE}: {error}; {remedy}")) from None


def _subsidized(game: Game, profile: Profile, choice: str) -> Game:
    if choice == EACH:
        raise InputError("subsidized=each compares many games: use `netsiege sweep`")
    if not (players := chosen(choice, profile)):
        return game
    return replace(game, players=(game.players or Players()).subsidize(profile, players))


def _check(
    game: Game, profile: Profile, search: dict[str, Any], name: str | None, top: int | None
) -> Findings:
    if name is not None:
        numbers = {profile.name(number): number for number in range(profile.n)}
        return describe(game, profile, search, find_player("player", name, numbers))

    def show(done: int) -> None:  # Listing long moves may take a second round.
        bar.show(Count("Checking", min(done, profile.n), profile.n, unit="players"))

    with Progress() as bar, progress.watching(show):
        return describe(game, profile, search, top=top)


def _read(words: list[str]) -> dict[str, Any]:
    """Return the given values: one for a parameter, and a player's name as it was typed."""
    given: dict[str, Any] = {}
    for word in words:
        _, name, text = split_word(word, ", after the one file")
        key = normal(name)
        if key not in _DEFAULTS:
            raise unknown_key(name, _DEFAULTS, "check --help")
        if key in given:
            raise InputError(f"{key} is given twice")
        if key in _OWN:
            given[key] = text
        elif key in AXES:
            given[key] = AXES[key].checked(text)
        else:
            given[key] = checked(key, KEYS[key].parse(key, text))
    return given
