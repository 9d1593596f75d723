"""Writing a report's figures into its folder, each with its numbers."""

import base64
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.table import csv_table
from ..figures.style import save_figure, styled
from .plots import Plot

FIGURES = "figures"

OnFigure = Callable[[int, int], None]

_FIGURE_FILE = r"(outcomes|by-round|gallery-\w+|({measures})-over-[\w-]+)(-\d+)?\.(png|pdf|csv)"
_SCREEN_DPI = 112  # Three small figures fit side by side at 1,280 pixels.
_PRINT_DPI = 200


def save_plots(
    plots: Sequence[Plot],
    folder: Path,
    measures: Iterable[str],
    brief: bool,
    on_figure: OnFigure | None,
) -> dict[str, dict[str, Any]]:
    """Write the plots into `FIGURES`, and return what a page needs to show each.

    An earlier report's figures of these `measures` are removed, since they would pass for current.
    """
    (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    images = {}
    for done, plot in enumerate(plots, start=1):
        images[plot.name] = _save(plot, folder / FIGURES, brief)
        if on_figure:
            on_figure(done, len(plots))
    figure_file = re.compile(_FIGURE_FILE.format(measures="|".join(map(re.escape, measures))))
    for path in (folder / FIGURES).iterdir():
        if figure_file.fullmatch(path.name) and path.stem not in images:
            path.unlink()
    return images


def write_csv(path: Path, table: pd.DataFrame) -> None:
    path.write_text(csv_table(table), encoding="utf-8", newline="")


def _save(plot: Plot, folder: Path, brief: bool) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The page spells the name in full.
        with styled():
            figure = plot.draw()
        if brief:
            save_figure(figure, folder / plot.name, ["png"], dpi=_SCREEN_DPI)
        else:
            save_figure(figure, folder / plot.name, dpi=_PRINT_DPI)
    write_csv(folder / f"{plot.name}.csv", plot.data())
    return {
        "data": base64.b64encode((folder / f"{plot.name}.png").read_bytes()).decode(),
        "suffixes": ["csv", "png"] if brief else ["csv", "pdf", "png"],
        "width": round(figure.get_figwidth() * _SCREEN_DPI),
    }
