"""What MLflow shows of each combination of a sweep, and of the whole."""

import math
import shlex
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from ...core import Profile
from ..analysis.aggregate import PARTS, Curves, Summary, Tally, round_curves, summarize
from ..analysis.combinations import Grid, load_grid
from ..analysis.examples import Example, Examples, find_examples
from ..common.text import printable
from ..report import TABLE, Choices, write_report
from ..report.plots import chosen_measures
from ..report.tables import findings
from ..study.adversaries import is_playable
from ..study.combination import Combination
from ..study.labels import describe
from ..study.measures import (
    MAIN,
    MEASURES,
    PROTECTED,
    QUARTILES,
    UNPROTECTED,
    column_of,
    mean_of,
    metric_names,
)
from ..study.parameters import AXES
from .entries import Entries, Make, Overview
from .ledger import Entry
from .metrics import Metric
from .picture import MOST_PLAYERS, network_svg
from .view import MAIN_PARAMETERS

_PICTURE = "network.svg"
_MOST_CHARTED = 8


def _means(*measures: str) -> list[str]:
    return [metric_names(name)["mean"] for name in measures]


_COLUMNS = (
    *_means(PROTECTED, UNPROTECTED, "empty"),
    metric_names("welfare")["median"],
    *(*_means("welfare"), "runs", *_means("equilibrium", *MAIN)),
)


class SweepEntries(Entries):
    first = _means(PROTECTED, mean_of("welfare", PROTECTED))

    def combinations(
        self, ids: Sequence[str], counts: Mapping[str, Tally]
    ) -> Iterator[tuple[str, Make]]:
        results, summaries = self.results, summarize(self.results, ids)
        curves, examples = round_curves(results, ids), find_examples(results, ids)
        small = {key for key, each in summaries.items() if each.combination.n <= MOST_PLAYERS}
        drawn = {examples[key].typical.run_id: key for key in small & examples.keys()}
        networks = results.profiles("networks", drawn) if drawn else {}
        finals = {drawn[run_id]: final for run_id, final in networks.items()}
        for key, summary in summaries.items():
            parts = curves.get(key), examples.get(key), finals.get(key)
            yield key, partial(self._combination, summary, counts[key], *parts)

    def overview(self, counts: Mapping[str, Tally]) -> Overview:
        grid = load_grid([self.results])
        measures = chosen_measures(grid, Choices(brief=True))[:_MOST_CHARTED]
        headline = dict(zip(_means(*measures), measures, strict=True))
        summary = partial(self._report, grid, counts)
        return self._overview(summary, counts, grid.points, headline, _COLUMNS)

    def _report(self, grid: Grid, counts: Mapping[str, Tally], folder: Path) -> Entry:
        plots = write_report(grid, folder, Choices(brief=True))
        return self._summary(counts, findings(grid), f"{TABLE}.csv", plots, folder)

    def _combination(
        self,
        summary: Summary,
        tally: Tally,
        curves: Curves | None,
        examples: Examples | None,
        final: Profile | None,
        folder: Path,
    ) -> Entry:
        combination, config, tags = summary.combination, summary.combination.values(AXES), {}
        config |= (
            {"parameters": {k: str(x) for k, x in combination.own.items()}}
            if combination.own
            else {}
        )
        if examples:
            typical, odd, seeds = examples
            config |= {"seeds": len(seeds)} if seeds[-1] < len(seeds) else {"seed": seeds}
            tags = {
                "typical_run": typical.run_id,
                "typical_ending": typical.description,
                "odd_runs": "; ".join(map(str, odd)) or "none",
                "picture": self._picture(combination, typical, final, folder),
            }
        self._write_config(folder, config)
        metrics = [x for x in _metrics(summary, curves) if math.isfinite(x[1])]
        return self._entry(
            combination,
            combination.values() | combination.own,
            metrics,
            tally,
            failed=not summary.runs,
            **tags,
        )

    def _picture(
        self, combination: Combination, run: Example, final: Profile | None, folder: Path
    ) -> str:
        """Draw a run's final network and say where it is, or else return the command that does."""
        played = self.results.with_adversary(combination)
        if not final or not is_playable(played.adversary):
            return printable(shlex.join(["netsiege", "show", self.results.location, run.run_id]))
        lines = describe(played.values(MAIN_PARAMETERS)), f"A typical run: {run}"
        svg = network_svg(
            final, self.results.game(combination, run.seed), [printable(line) for line in lines]
        )
        (folder / _PICTURE).write_text(svg, encoding="utf-8")
        return f"{_PICTURE}, under Artifacts"


def _metrics(summary: Summary, curves: Curves | None) -> Iterator[Metric]:
    values = {}  # By name, since a measure of the user's may take the name of one of ours.
    for measure, row in zip(summary.measures, summary.numbers.tolist(), strict=True):
        column, names = column_of(measure), metric_names(measure)
        spread = "median" in names and (column in MAIN or column not in MEASURES)
        for part in ("mean", "low", "high", *QUARTILES * spread):
            values[names[part]] = row[PARTS.index(part)]
    yield from ((name, value, 0) for name, value in values.items())
    yield "runs", summary.runs, 0
    if curves:
        for measure, means in curves.means.items():
            for step, mean in zip(curves.rounds.tolist(), means.tolist(), strict=True):
                yield f"by_round/{measure}", mean, step
