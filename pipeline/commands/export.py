"""`netsiege export`: write a network of a stored run, for Gephi, a spreadsheet or a paper."""

import argparse
from pathlib import Path

from .arguments import Parser, add_run_arguments, named_player

_NOTES = """\
Nodes carry their name, immunization and utility, and the game with its players, which
`netsiege check` then uses. Each edge runs from its owner. FILE.tex is a picture in TikZ.
FILE.csv is a table of edges, and comes with FILE.nodes.csv. No file is overwritten.

examples:
  netsiege export results/a 3f9c01 final.gexf
  netsiege export results/a 3f9c01 turn.gexf --round 1 --player 13
"""


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege export",
        description="Write a run's final or earlier network as GraphML, GEXF, CSV or TikZ.",
        epilog=_NOTES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_run_arguments(
        parser,
        round="write the network after this round; 0 is the start",
        player="with --round: the network as she finds it on her turn",
    )
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="ends in .graphml, .gexf, .csv or .tex"
    )
    arguments = parser.parse_args(argv)

    from ...core import evaluate
    from ..analysis.loading import find_run
    from ..analysis.replay import profile_at
    from ..common.text import counted, printable
    from ..networks.writer import SUFFIXES, files_for, write_network, write_new
    from ..study.parameters import GAME

    paths = files_for(arguments.file, (*SUFFIXES, ".tex"))  # refuses before a run is replayed
    run = find_run(arguments.out, arguments.run_id, arguments.seed)
    player = (
        None if arguments.player is None else named_player(run.start_profile(), arguments.player)
    )
    profile = profile_at(run, arguments.round, player)
    if arguments.file.suffix.lower() == ".tex":
        from ..figures.tikz import tikz

        write_new(paths, [tikz(profile, run.game).encode()])
    else:
        utilities = evaluate(run.game, profile).utilities
        game = " ".join(run.combination.overrides(GAME))
        write_network(profile, utilities, arguments.file, game, run.game.players)
    size = f"{counted(profile.n, 'player')} and {counted(len(profile.edges), 'bought edge')}"
    print(printable(f"Wrote {size} of run {run.run_id} to {' and '.join(map(str, paths))}"))
    return 0
