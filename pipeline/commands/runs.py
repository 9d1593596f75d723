"""`netsiege runs`: list the runs of a sweep, with the ids that `show` and `export` take."""

import argparse
import shlex
import sys
from typing import TYPE_CHECKING

from .arguments import Parser, add_where

if TYPE_CHECKING:
    from ..analysis.listing import Listing

_EXAMPLES = """\
examples:
  netsiege runs results/a --where outcome=cycle
  netsiege runs results/a --where alpha=2 --where 'edges>0' --sort welfare --reverse
  netsiege runs results/a --csv > runs.csv
"""

_LIMIT = 50


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege runs",
        description="List the finished runs of a sweep, with their ids.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("out", metavar="OUT", help="a results folder or s3:// URI")
    add_where(parser)
    add("--sort", metavar="KEYS", help="parameters or measures, separated by commas")
    add("--reverse", action="store_true", help="the largest first")
    add("--limit", metavar="N", type=int, help=f"print N runs (default: {_LIMIT}; as CSV, all)")
    add("--csv", action="store_true", help="print every column, as CSV")
    arguments = parser.parse_args(argv)
    if arguments.limit is not None and arguments.limit < 1:
        parser.error(f"--limit must be at least 1, not {arguments.limit}")

    from ..analysis.listing import list_runs
    from ..common.table import csv_table
    from ..common.text import counted, printable
    from ..store import Store

    store = Store(arguments.out, "runs")
    keys = arguments.sort.split(",") if arguments.sort else []
    found = list_runs(store, arguments.where, keys, arguments.reverse)
    if arguments.csv:
        floats = [name for name in found.runs if not name.endswith("_exact")]  # 1/3 is no date.
        sys.stdout.write(csv_table(found.runs[floats][: arguments.limit]))
        return 0
    total, limit = len(found.runs), arguments.limit or _LIMIT
    condition = printable(f" with {found.selection}") if str(found.selection) else ""
    if not total:
        print(f"There is no finished run{condition}.")
        return 0
    print(*_table(found, list(store.extras()), limit), "", sep="\n")
    cut = f"; these are the first {limit:,} (--limit, --csv)" if total > limit else ""
    print(f"{counted(total, 'run')}{condition}, {(found.runs.edges == 0).sum():,} empty{cut}")
    print(
        printable(f"Replay: netsiege show {shlex.quote(arguments.out)} {found.runs.run_id.iloc[0]}")
    )
    return 0


def _table(found: "Listing", extras: list[str], limit: int) -> list[str]:
    from ..common.table import aligned
    from ..study.labels import exact_text
    from ..study.measures import MAIN

    asked = [*found.keys, *(condition.key for condition in found.selection.of_runs)]
    period = ["period"] * bool(found.runs.period.notna().any())
    names = ["run_id", *found.axes, "seed", "outcome", *period, *MAIN, *extras, *asked]
    rows = [list(dict.fromkeys(names))]
    for run in found.runs[:limit].to_dict("records"):
        place = found.points[run["combination_id"]].place
        rows.append([exact_text(place[x]) if x in place else _cell(run[x]) for x in rows[0]])
    return aligned(rows, left=[0])


def _cell(value: object) -> str:
    if value is None or value != value:
        return "-"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
