"""`netsiege report`: an HTML page and figures for one or more sweeps, or for a census."""

import argparse
import hashlib
import re
from functools import partial
from pathlib import Path

from .arguments import Parser, add_where

_PART = "selection.txt"  # It marks a report as not the full one.
_EXAMPLES = """\
examples:
  netsiege report results/a
  netsiege report results/a results/b --out comparison
  netsiege report results/a --x alpha --where n=40 --where beta=2,3 --measures welfare,cycle
  netsiege report results/a --where 'edges>0' --measures rounds
  netsiege report results/a --compare adversary=random_attack,max_carnage
"""


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege report",
        description="Write report.html, which works offline, each figure as PNG, PDF and CSV,\n"
        "and the table of combinations as CSV and LaTeX.\n"
        "The plots follow from the parameters that vary, and never average over one.\n"
        "With --where or --compare, it goes beside a full report, into a folder like report-n=40.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sweeps", metavar="OUT", nargs="+", help="a results folder or s3:// URI")
    add(
        "-o",
        "--out",
        metavar="FOLDER",
        help="default: OUT/report; for several or S3, ./report",
    )
    add("--x", metavar="KEY", help="the parameter to plot over (default: that with most values)")
    add_where(parser)
    add("--compare", metavar="KEY=A,B", help="show A minus B, paired by seed")
    add("--measures", metavar="NAMES", help="what to plot, separated by commas")
    add("--all", action="store_true", help="draw every slice of a large grid")
    arguments = parser.parse_intermixed_args(argv)

    from ...core import InputError
    from ..analysis.census import choose_games
    from ..analysis.combinations import load_grid, open_stores
    from ..common.progress import Count, Progress
    from ..common.text import printable
    from ..report import FIGURES, GAMES, PAGE, TABLE, Choices, write_census_report, write_report
    from ..store import Store
    from ..study.census import CensusPlan

    first, alone = Store(arguments.sweeps[0]), len(arguments.sweeps) == 1
    if first.kind is CensusPlan:
        if not alone or arguments.x or arguments.compare:
            raise InputError("a census is reported by itself, and takes no --x or --compare")
        if not (games := choose_games(first, arguments.where)):
            raise InputError("there is nothing to show yet: no game has finished")
        write, table = partial(write_census_report, first, games), f"{GAMES}.csv"
    else:
        grid = load_grid(open_stores(arguments.sweeps), arguments.where, arguments.compare)
        write, table = partial(write_report, grid), f"{TABLE}.csv and .tex"
    measures = arguments.measures.split(",") if arguments.measures else []
    beside = alone and Path(first.location).is_dir()
    folder = Path(arguments.out or Path(first.location if beside else "", "report"))
    part = [*arguments.where, *(["compare", arguments.compare] if arguments.compare else [])]
    if part and not arguments.out and (folder / PAGE).exists() and not (folder / _PART).exists():
        print(f"The full report in {folder} is kept.")
        folder = folder.with_name(_folder_name(part))
    with Progress() as progress:
        plots = write(
            folder,
            Choices(arguments.x, measures, arguments.all),
            on_figure=lambda done, of: progress.show(Count("Report", done, of, unit="figures")),
        )
    if part:
        (folder / _PART).write_text(f"{printable(' '.join(part))}\n", encoding="utf-8")
    else:
        (folder / _PART).unlink(missing_ok=True)
    print(f"Report:  {folder / PAGE}")
    print(f"Figures: {folder / FIGURES} ({len(plots)}, as PNG and PDF, with their data as CSV)")
    print(f"Table:   {folder / table}")
    return 0


def _folder_name(part: list[str]) -> str:
    """Name a folder after some conditions, in characters that every file system takes."""
    name = "-".join(["report", *part])
    for sign, word in {"<=": "_le_", ">=": "_ge_", "!=": "_ne_", "<": "_lt_", ">": "_gt_"}.items():
        name = name.replace(sign, word)
    plain = re.sub(r"[^\w=,.-]", "_", name)[:80]
    digest = hashlib.sha256(ascii(name).encode()).hexdigest()[:6]
    return name if plain == name else f"{plain}-{digest}"
