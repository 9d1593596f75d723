"""The sections of a report that give the thresholds which were searched for."""

from collections.abc import Iterator
from functools import partial

from ..analysis.combinations import Grid
from ..analysis.crossing import FOUND
from ..analysis.threshold import searches, text_rows
from ..figures.points import plot_boundary
from ..study.labels import measure_label, symbol
from .plots import Plot, Section

_MOST_ROWS = 50
_TEXT = (
    "Each row is one search, with a 95% interval. A search that found no single crossing has no "
    "estimate. The figure's CSV has every row."
)


def threshold_sections(grid: Grid) -> Iterator[Section]:
    """A threshold rests on all the runs of its search, so a narrowed report has none."""
    if grid.sides or str(grid.selection):
        return
    every = [(store, search) for store in grid.stores.values() for search in searches(store)]
    for number, (store, search) in enumerate(every, 1):
        asked, answers = search.asked, search.answers(store)
        table, axes = search.table(answers), search.axes(answers)
        by_values = sorted(axes, key=lambda axis: -table[axis].nunique())
        shown = [axis for axis in by_values if table[axis].nunique() > 1] or by_values[:1]
        crossing = f"the {measure_label(asked.measure).lower()} is {asked.level:g}"
        title = f"The {symbol(asked.over)} at which {crossing}"
        name = f"{asked.measure}-over-boundary" + f"-{number}" * (len(every) > 1)
        draw = partial(plot_boundary, table, asked.over, shown)
        plots = [Plot(name, title, draw, table.copy)] * bool((table.status == FOUND).any())
        yield Section(title, _TEXT, plots, table=text_rows(table[:_MOST_ROWS]))
