"""`netsiege show`: replay a stored run, check it, list its moves and draw its rounds."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .arguments import Parser, add_run_arguments, named_player
from .pictures import add_costs, draw_costs, figure_path, write_figure

if TYPE_CHECKING:
    from ...core import Profile
    from ..analysis.loading import StoredRun
    from ..analysis.replay import Change, Replay

_NOTES = """\
The exit status is 1 if the replay differs from what was stored.

examples:
  netsiege show results/a 3f9c01
  netsiege show results/a 3f9c01 --round 1 --player 13   # why did she do that?
  netsiege show results/a 3f9c01 --html
  netsiege show results/a 3f9c01 --costs
  netsiege show results/a 77b0e2 --seed 4 --figure run.pdf
"""

_MOST_NAMES = 8


def main(argv: list[str]) -> int:
    arguments = _parse(argv)

    from ..analysis.loading import find_run
    from ..analysis.reasons import ending_lines
    from ..analysis.replay import differences, replay
    from ..common.text import printable

    stored = find_run(arguments.out, arguments.run_id, arguments.seed)
    start, round = stored.start_profile(), arguments.round
    player = named_player(start, arguments.player)
    parameters = printable(" ".join([*stored.combination.overrides(), f"seed={stored.seed}"]))
    print(f"run {stored.run_id}: {parameters}", flush=True)
    again = replay(stored.combination, stored.seed, stored.setup)
    state = None if round is None else again.at(round, player)
    if state is not None and player is not None:
        print("", *_turn(stored, again, state, round, player), sep="\n")
    else:
        for line in _moves(again, round, player):
            print(line)
    print("", *map(printable, ending_lines(again)), sep="\n")

    if found := differences(stored, again):
        print("netsiege: the replay differs:", "; ".join(found), file=sys.stderr)
        return 1
    print("The replay matches the stored run.")

    if arguments.html is not None:
        from ..report.stepper import write_stepper

        path = Path(arguments.html or f"run-{stored.run_id}.html")
        write_stepper(path, stored, again)
        print(f"Page: {printable(str(path))}")
    plain = round is None and player is None and arguments.html is None
    if arguments.figure or (plain and not arguments.no_figure):
        from ..figures.network import draw_rounds

        path = arguments.figure or Path(f"run-{stored.run_id}.png")
        title = f"Run {stored.run_id}: {ending_lines(again)[0]}"
        figure = draw_rounds(again.states(), stored.game, title=title)
        print(write_figure(figure, path))
    if arguments.costs or arguments.costs_figure:
        _costs(stored, again.result.profile, arguments)
    return 0


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="netsiege show",
        description="Replay a stored run, check it against its row, list each move with its\n"
        "gain, and draw the network round by round. Or explain one turn.",
        epilog=_NOTES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_run_arguments(
        parser, round="list only this round", player="list only her moves; with --round, say why"
    )
    parser.add_argument(
        "--html",
        metavar="FILE",
        nargs="?",
        const="",
        help="write a page that steps through the moves (default: run-RUN_ID.html)",
    )
    add_costs(parser, "the final network", "run-RUN_ID-costs.png")
    drawing = parser.add_mutually_exclusive_group()
    drawing.add_argument(
        "--figure",
        metavar="FILE",
        type=figure_path,
        help=".png, .pdf or .svg (default: run-RUN_ID.png)",
    )
    drawing.add_argument("--no-figure", action="store_true", help="only list the moves")
    arguments = parser.parse_args(argv)
    if arguments.html and not arguments.html.lower().endswith((".html", ".htm")):
        parser.error(f"--html must end in .html, not {arguments.html!r}")
    return arguments


def _turn(
    stored: "StoredRun", again: "Replay", state: "Profile", round: int, player: int
) -> Iterator[str]:
    from ..analysis.checking import describe
    from .check_text import answer_text

    name, combination = _names(state, [player]), stored.combination
    for change in again.changes():
        if change.step.mistake and (change.step.round, change.step.player) == (round, player):
            yield f"Before round {round}, by mistake, player {name} {_describe(state, change)}."
    made = again.move_of(round, player)
    findings = describe(stored.game, state, combination.search, player, made=made)
    yield f"Round {round}, as player {name} finds it:"
    yield answer_text(findings, _MOST_NAMES)


def _costs(stored: "StoredRun", final: "Profile", arguments: argparse.Namespace) -> None:
    from ..analysis.checking import describe_costs, find_costs
    from .check_text import costs_text

    game = stored.game
    found = find_costs(game, final, stored.combination.search)
    print("", costs_text(describe_costs(found, final)), sep="\n")
    if arguments.costs_figure or not arguments.no_figure:
        path = arguments.costs_figure or Path(f"run-{stored.run_id}-costs.png")
        print(draw_costs(found, game, path))


def _moves(again: "Replay", round: int | None, player: int | None) -> Iterator[str]:
    from ..common.text import counted

    latest_round = 0
    mistakes = Counter(step.round for step in again.result.steps if step.mistake)
    for change in again.changes():
        step = change.step
        if round not in (None, step.round) or player not in (None, step.player):
            continue
        if step.round != latest_round:
            latest_round, state = step.round, again.result.trace[step.round]
            erred = f"{counted(count, 'mistake')} and " if (count := mistakes[step.round]) else ""
            at_once = " at once" if again.schedule.simultaneous else ""
            yield (
                f"\nround {step.round}: {erred}{counted(state.moves, 'move')}{at_once}, "
                f"to {counted(state.edges, 'edge')} and welfare {float(state.welfare):.2f}"
            )
        name = _names(again.start, [step.player])
        line = f"  gain {float(step.gain):>9.5g}  player {name} {_describe(again.start, change)}"
        line += ", by mistake" * step.mistake
        yield line if step.gain.denominator == 1 else f"{line}  (exactly {step.gain})"


def _describe(profile: "Profile", change: "Change") -> str:
    parts = []
    if change.step.immunized != change.was_immunized:
        parts.append("immunizes" if change.step.immunized else "gives up immunization")
    if change.dropped:
        parts.append(f"drops {_names(profile, change.dropped)}")
    if change.bought:
        parts.append(f"buys {_names(profile, change.bought)}")
    return "; ".join(parts)


def _names(profile: "Profile", players: Sequence[int]) -> str:
    from ..common.text import some

    return some([profile.name(player) for player in players], _MOST_NAMES)
