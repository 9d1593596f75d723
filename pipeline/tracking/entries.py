"""What the MLflow runs of every kind of results share: names, tags, configs and the overview."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import yaml

from ..analysis.aggregate import Tally
from ..analysis.slices import Point
from ..common.table import aligned
from ..common.text import counted, printable
from ..figures.style import COLORS
from ..report import FIGURES, PAGE
from ..report.plots import Plot
from ..store import Store
from ..study.combination import Combination, to_json
from ..study.labels import exact_text, run_name, start_names
from .curves import find_curves
from .ledger import EXPERIMENT_ID, LONGEST_NOTE, RUN_ID, Entry
from .metrics import Metric
from .view import MAIN_PARAMETERS, PAGE_RUNS, Contents, axis_metric, view_route

Make = Callable[[Path], Entry]
"""Writes a run's artifacts into a folder, and returns the rest of it."""

_LONGEST_VALUE = 500
_LONGEST_NAME = 250
_COLOR = "mlflow.runColor"
_FIGURES_SHOWN = 4
_TABLE_CHARACTERS = LONGEST_NOTE // 2  # The rest is for links, and for the user's own notes.
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


class Overview(NamedTuple):
    """The runs and views that cover a whole results folder."""

    summary: Make
    curves: list[Entry]
    contents: Contents


class Entries(ABC):
    """The MLflow runs of a folder in which these `axes` vary."""

    first: Sequence[str]  # The metrics on which a comparison of runs opens.

    def __init__(self, results: Store, axes: Sequence[str]) -> None:
        self.results, self.axes = results, axes

    @abstractmethod
    def combinations(
        self, ids: Sequence[str], counts: Mapping[str, Tally]
    ) -> Iterator[tuple[str, Make]]:
        """Yield each of these ids with its run."""

    @abstractmethod
    def overview(self, counts: Mapping[str, Tally]) -> Overview:
        """Read the whole folder, and return its summary, curves and views."""

    def _overview(
        self,
        summary: Make,
        counts: Mapping[str, Tally],
        points: Sequence[Point],
        headline: Mapping[str, str],
        others: Sequence[str],
    ) -> Overview:
        """`headline` maps each metric to chart to its measure. `others` are further columns."""
        charts, curves = find_curves(points, headline)
        entries = [
            Entry(
                curve.name[:_LONGEST_NAME],
                self._tags("curve") | {_COLOR: curve.color},
                {},
                curve.metrics,
            )
            for curve in curves
        ]
        some = [point.summary.combination for point in points[:: 1 + len(points) // 100]]
        longest = max((len(self._name(each, each.values())) for each in some), default=0)
        name, sweep_id = printable(self.results.name)[:_LONGEST_NAME], self.results.manifest.id
        contents = Contents(
            sweep_id, name, len(counts), self.axes, list(headline), others, charts, longest
        )
        return Overview(summary, entries, contents)

    def _entry(
        self,
        combination: Combination,
        parameters: Mapping[str, Any],
        metrics: Sequence[Metric],
        tally: Tally,
        *,
        failed: bool,
        **tags: str,
    ) -> Entry:
        axes = [
            (axis_metric(name), float(value), 0)
            for name, value in parameters.items()
            if isinstance(value, int | Fraction) and not isinstance(value, bool)
        ]
        ordered = sorted(metrics, key=lambda metric: metric[0] not in self.first)
        if color := self._colors.get(combination.id):
            tags[_COLOR] = color
        return Entry(
            self._name(combination, parameters),
            self._tags("combination") | {"combination_id": combination.id, **tags},
            {name: exact_text(value) for name, value in parameters.items()},
            [*ordered, *axes, ("failed", tally.failed, 0)],
            failed=failed,
        )

    @cached_property
    def _colors(self) -> dict[str, str]:
        """Colour a small sweep's combinations in turn. MLflow's random colours often coincide."""
        plans = (plan for plan in self.results.plans() if plan.combination_count < PAGE_RUNS)
        ids = dict.fromkeys(each.id for plan in plans for each in plan.combinations())
        return dict(zip(ids, cycle(COLORS)))

    def _summary(
        self,
        counts: Mapping[str, Tally],
        table: Sequence[Sequence[str]],
        numbers: str,
        plots: Sequence[Plot],
        folder: Path,
    ) -> Entry:
        """Return the summary run, whose description has links, `table`, figures and the command."""
        results = self.results
        (folder / "config.yaml").write_text(results.config(), encoding="utf-8")
        finished = sum(tally.finished for tally in counts.values())
        totals = {
            "combinations": len(counts),
            f"total_{results.kind.table}": finished,
            "total_failed": sum(tally.failed for tally in counts.values()),
        }
        command = printable(results.manifest.sweeps[-1].command)
        command = command if len(command) <= _LONGEST_VALUE else f"{command[: _LONGEST_VALUE - 1]}…"
        report = f"#/experiments/{EXPERIMENT_ID}/runs/{RUN_ID}/artifacts/{PAGE}"
        figures = (_artifact(f"{FIGURES}/{plot.name}.png") for plot in plots[:_FIGURES_SHOWN])
        charts, rows = (view_route(EXPERIMENT_ID, results.manifest.id, x) for x in (False, True))
        paragraphs = [
            f"**[Open the report]({report})**, the [charts]({charts}) or the "
            f"[table of {counted(len(counts), 'combination')}]({rows}), "
            f"or get [all numbers]({_artifact(numbers)}).",
            _fixed_width(table) if table else "Nothing has finished.",
            " ".join(f"![]({figure})" for figure in figures),
            f"From: {_inline_code(command)}",
        ]
        return Entry(
            f"Summary of {printable(results.name)}"[:_LONGEST_NAME],
            self._tags("summary") | {_COLOR: "#ffffff"},  # Legends list it, though it has no line.
            {"command": command},
            [(name, value, 0) for name, value in totals.items()],
            failed=not finished,
            description="\n\n".join(paragraphs),
        )

    @staticmethod
    def _write_config(folder: Path, values: Mapping[str, Any]) -> None:
        config = {name: to_json(value) for name, value in values.items()}
        text = yaml.dump(config, Dumper=_DUMPER, sort_keys=False, allow_unicode=True)
        (folder / "config.yaml").write_text(text, encoding="utf-8")

    def _name(self, combination: Combination, parameters: Mapping[str, Any]) -> str:
        """Name a run by the axes that vary, or if none does, by the main parameters."""
        values = combination.values(self.axes) or combination.values(
            [name for name in MAIN_PARAMETERS if name in parameters]
        )
        if "start" in values:
            start = combination.start, combination.start_digest
            values["start"] = start_names([start, *self.results.own_starts])[start]
        return run_name(values)[:_LONGEST_NAME]

    def _tags(self, kind: str) -> dict[str, str]:
        return {"sweep": printable(self.results.name)[:_LONGEST_VALUE], "kind": kind}


def _fixed_width(table: Sequence[Sequence[str]]) -> str:
    """Set a table as code: in a table of Markdown, MLflow leaves no room between the cells."""
    words = [place for place, cell in enumerate(table[-1]) if cell[:1].isalpha()]
    lines = [f"    {line}" for line in aligned(table, left=words)]
    room = max(2, _TABLE_CHARACTERS // (1 + max(map(len, lines))))
    more = f"\n\nThese are the first {room - 1:,} of {len(lines) - 1:,} rows. The report has more."
    return "\n".join(lines[:room]) + more * (len(lines) > room)


def _inline_code(text: str) -> str:
    """Set text as code that wraps. A long line in a block of code would widen MLflow's page."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}"


def _artifact(path: str) -> str:
    return f"get-artifact?run_uuid={RUN_ID}&path={quote(path)}"
