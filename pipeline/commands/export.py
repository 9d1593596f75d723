"""`netsiege export`: write a network of a stored run, for Gephi or a spreadsheet."""

import argparse
from pathlib import Path

from .arguments import Parser, add_run_arguments, named_player

_NOTES = """\
Nodes carry their name, immunization and utility, and the game, which `netsiege check` then uses.
Each edge runs from its owner.
FILE.csv is a table of edges, and comes with FILE.nodes.csv. No file is overwritten.

examples:
  netsiege export results/a 3f9c01 final.gexf
  netsiege export results/a 3f9c01 turn.gexf --round 1 --player 13
"""


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege export",
        description="Write a run's final network, or an earlier one, as GraphML, GEXF or CSV.",
        epilog=_NOTES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_run_arguments(
        parser,
        round="write the network after this round; 0 is the start",
        player="with --round: the network as she finds it on her turn",
    )
    parser.add_argument("file", metavar="FILE", type=Path, help="ends in .graphml, .gexf or .csv")
    arguments = parser.parse_args(argv)

    from ...core import evaluate
    from ..analysis.loading import find_run
    from ..analysis.replay import profile_at
    from ..common.text import counted, printable
    from ..networks.writer import files_for, write_network
    from ..study.parameters import GAME

    files_for(arguments.file)  # refuse before a run is looked up, or even replayed
    run = find_run(arguments.out, arguments.run_id, arguments.seed)
    player = (
        None if arguments.player is None else named_player(run.start_profile(), arguments.player)
    )
    profile = profile_at(run, arguments.round, player)
    utilities = evaluate(run.game, profile).utilities
    game = " ".join(run.combination.overrides(GAME))
    paths = write_network(profile, utilities, arguments.file, game)
    size = f"{counted(profile.n, 'player')} and {counted(len(profile.edges), 'bought edge')}"
    print(printable(f"Wrote {size} of run {run.run_id} to {' and '.join(map(str, paths))}"))
    return 0
