"""The closing lines of `netsiege sweep`: a short table, where things are, and how to go on."""

import shlex
import shutil
import signal
import sys
from collections import Counter

from tqdm import tqdm

from ..analysis.overview import Overview, overview
from ..analysis.problems import describe_failures, describe_missing
from ..common.table import aligned
from ..common.text import counted
from ..store import Store
from ..study.census import CensusPlan
from ..study.labels import exact_text, percent_text
from ..study.measures import ENDINGS, MAIN, PARTITION, PROTECTED, SCOPES, mean_of
from ..study.plan import Plan
from ..study.settings import Settings
from ..sweeps.driver import SweepSummary

_MANY_PARTS = 500
_SCREEN = 100, 42  # Columns and lines, where the output goes to no terminal.
_OTHER_LINES = 10  # Around the table's rows: its header, the closing lines and the next prompt.
_FEWEST_ROWS = 8
_NOT_EXAMINED = (
    "With max_rounds=0 a start is measured but not examined. max_rounds=1 tells the equilibria."
)


def print_summary(summary: SweepSummary, settings: Settings) -> int:
    """Print what came of a sweep, and return its exit status."""
    counts = f"{summary.done:,} of {summary.planned:,} {settings.plan.table}"
    if summary.signal or summary.error:
        cause = f"by {signal.Signals(summary.signal).name}" if summary.signal else "by an error"
        _complain(
            f"stopped {cause}" + (f": {summary.error}" if summary.error else ""),
            f"{counts} are saved in {summary.out}. To resume, run the same command again:",
            f"  {settings.command}",
        )
        return summary.exit_status
    store, out = Store(settings.out), shlex.quote(settings.out)
    extras = [extra.name for extra in settings.options.measures]
    if settings.plan.threshold:
        print(*_threshold_table(store, settings.plan), "", sep="\n")
    elif isinstance(settings.plan, CensusPlan):
        print(*_census_table(store, settings.plan), "", sep="\n")
    elif summary.done:
        print(*_table(overview(store, settings.plan, extras)), "", sep="\n")
        if 0 in settings.plan.axes["max_rounds"]:
            print(_NOT_EXAMINED, "", sep="\n")
    measured = f"; measures added to {summary.measured:,}" if summary.measured else ""
    print(
        f"Done:     {counts} ({summary.finished:,} new, {summary.stored_before:,} already stored"
        f"{measured}) in {tqdm.format_interval(summary.seconds)}"
    )
    print(f"Results:  {summary.out} (tables: {', '.join(store.manifest.tables)})")
    if summary.tracking:
        print(summary.tracking.message)
    print(f"Report:   netsiege report {out}")
    if (parts := len(store.parts(settings.plan.table))) > _MANY_PARTS:
        print(f"Tidy up:  netsiege compact {out}   (merges the {parts:,} parts of each table)")
    retry = "To retry them, run the same command " + (
        "again" if settings.retry_failed else "with retry_failed=true"
    )
    if summary.failed:
        _complain(
            f"{summary.failed:,} of {summary.planned:,} {settings.plan.table} failed. {retry}. "
            "From the failures table:",
            *describe_failures(store),
        )
    if missing := describe_missing(store, extras):
        stored = f"the {settings.plan.table} are stored"
        _complain(f"{stored}, but some measures failed. {retry}:", *missing)
    return 1 if missing else summary.exit_status


def _complain(first: str, *lines: str) -> None:
    print(f"netsiege: {first}", *lines, sep="\n", file=sys.stderr)


def _threshold_table(store: Store, plan: Plan) -> list[str]:
    from ..analysis.threshold import Search, text_rows

    search = Search.of_plan(plan)
    return _cut(text_rows(search.table(search.answers(store))), "searches")


def _census_table(store: Store, plan: CensusPlan) -> list[str]:
    from ..analysis.census import counterexamples, finished_games, overview_rows  # Late: pandas.

    games = finished_games(store, [combination.id for combination in plan.combinations()])
    axes = [name for name in plan.parameters if len(plan.axes[name]) > 1]
    verdicts = list(counterexamples(games, axes))
    return [*_cut(overview_rows(games, axes), "games"), *[""] * bool(verdicts), *verdicts]


def _table(found: Overview) -> list[str]:
    """Give each combination one row: the shares of its endings, and as many means as fit."""
    total = sum((line.endings for line in found.lines), Counter[str]())
    shares = [name for name in PARTITION if name in ENDINGS or total[name]]
    scope = PROTECTED if total[PROTECTED] else None
    counts = {line.endings.total() for line in found.lines}
    rows = [[*found.axes, "runs", *(x.removesuffix("_equilibrium") for x in shares)]]
    rows[0] += found.measures
    for line in found.lines:
        runs = line.endings.total()
        row = ["-" if value is None else exact_text(value) for value in line.place]
        row += [f"{runs:,}", *(percent_text(line.endings[x] / max(runs, 1), runs) for x in shares)]
        rows.append(row + [_mean(line.means.get(mean_of(x, scope))) for x in found.measures])
    each = ""
    if len(found.lines) > 1 and len(counts) == 1:
        each = f" of {counted(counts.pop(), 'run')} each"
        for row in rows:
            del row[len(found.axes)]
    width = shutil.get_terminal_size(_SCREEN).columns
    while len(aligned(rows)[0]) > width and rows[0][-1] in set(MAIN) - {"welfare"}:
        rows = [row[:-1] for row in rows]
    caption = f"Endings{each}, and means over {f'the {SCOPES[scope]}' if scope else 'all runs'}:"
    return [caption, *_cut(rows, "combinations")]


def _cut(rows: list[list[str]], unit: str) -> list[str]:
    """Lay out a table under its header, with no more rows than the screen has room for."""
    room = max(shutil.get_terminal_size(_SCREEN).lines - _OTHER_LINES, _FEWEST_ROWS)
    if (more := len(rows) - 1 - room) <= 1:
        return aligned(rows)
    return [*aligned(rows[: room + 1]), f"and {more:,} more {unit}: the report lists them"]


def _mean(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.2g}" if 0 < abs(value) < 1 else f"{value:,.1f}"
