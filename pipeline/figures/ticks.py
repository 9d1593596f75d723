"""Axes whose values were chosen by the user: their scale, their ticks and their range."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.scale import LinearScale, LogScale, ScaleBase, SymmetricalLogScale
from matplotlib.ticker import Locator, LogLocator, MaxNLocator, NullLocator

from ..study.labels import axis_label, short_text, symbol

_SLANT: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
_LOG_SPAN = 30
_ROUND_CHARACTERS = 4  # Zeros at either end aside.


class Ruler:
    """Ascending values, drawn to scale. It is logarithmic where that spreads them better."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.values, numbers = values, np.array(values, dtype=float)
        self.logarithmic = bool(numbers[0] >= 0) and _is_logarithmic(numbers[numbers > 0])
        self._scale: ScaleBase = LinearScale(None)
        if self.logarithmic and numbers[0]:
            self._scale = LogScale(None)
        elif self.logarithmic:  # Zero stands one step before the smallest other value.
            step = np.log10(numbers[2] / numbers[1])
            self._scale = SymmetricalLogScale(None, linthresh=numbers[1], linscale=step)
        self.places = self.position(numbers)

    def position(self, numbers: np.ndarray) -> np.ndarray:
        return np.asarray(self._scale.get_transform().transform(numbers))

    def numbers(self, places: np.ndarray) -> np.ndarray:
        return np.asarray(self._scale.get_transform().inverted().transform(places))

    def edges(self) -> np.ndarray:
        """Return the places halfway between the values, and as far beyond the outer ones."""
        halves = np.diff(self.places) / 2 if len(self.places) > 1 else np.array([0.5])
        middles = self.places[:-1] + np.diff(self.places) / 2
        return np.array([self.places[0] - halves[0], *middles, self.places[-1] + halves[-1]])

    def centres(self) -> np.ndarray:
        """Return the numbers that lie halfway between the edges."""
        edges = self.edges()
        return self.numbers((edges[1:] + edges[:-1]) / 2)

    def mark(self, axis: Axis, room: float) -> None:
        """Give the scale and its ticks to an axis that has `room` for so many characters."""
        axis.axes.set(**{f"{axis.axis_name}scale": self._scale})  # type: ignore[attr-defined]
        axis.set_minor_locator(NullLocator())
        ticks = round_ticks(self.values, self.position, room)
        axis.set_ticks(list(ticks), list(ticks.values()))


def axis_title(axes: Sequence[str], logarithmic: bool) -> str:
    """Name the first of the axes, and then those that follow it."""
    followers = "".join(f", with {symbol(axis)}" for axis in axes[1:])
    return axis_label(axes[0]) + followers + " (log scale)" * logarithmic


def word_ticks(axes: Sequence[Axes], values: Sequence[object], room: float, grow: bool) -> None:
    labels = [short_text(value) for value in values]
    slanted = (max(map(len, labels)) + 1) * len(labels) > room
    if slanted and grow and (figure := axes[0].get_figure(root=True)):
        figure.set_figheight(figure.get_figheight() + 0.045 * max(map(len, labels)))
    for ax in axes:
        ax.set_xticks(range(len(labels)), labels, **(_SLANT if slanted else {}))
        ax.set_xlim(-0.5, len(labels) - 0.5)
        ax.grid(False, axis="x")


def set_range(ax: Axes, low: float, high: float) -> None:
    """Show these values on the vertical axis, with a margin."""
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    margin = 0.04 * (high - low) if high - low > 1e-9 * abs(high) else 0.5
    ax.set_ylim(low - margin, high + margin)


def _is_logarithmic(values: np.ndarray) -> bool:
    """Tell whether ascending values span a wide range with most at its foot, or rise by factors."""
    if len(values) < 3:
        return False
    wide = values[-1] >= _LOG_SPAN * values[0] and values[len(values) // 2] < values[-1] / 4
    linear, logarithmic = (np.std(np.diff(x) / np.ptp(x)) for x in (values, np.log(values)))
    return bool(
        wide or (len(values) > 3 and values[-1] >= 8 * values[0] and 2 * logarithmic < linear)
    )


def round_ticks(
    values: Sequence[float], position: Callable[[np.ndarray], np.ndarray], room: float
) -> dict[float, str]:
    """Return ticks with their labels: the values themselves if they are round and fit.

    `position` says where numbers lie along the axis, which has `room` for so many characters.
    """
    places = np.array(values, dtype=float)
    low, high = places[0], places[-1]
    length = float(np.ptp(position(places)))

    def fit(ticks: dict[float, str]) -> bool:
        widths = np.array([len(label) + 1.2 for label in ticks.values()])
        gaps = np.diff(position(np.array(list(ticks))))
        return bool((gaps * room >= length * (widths[1:] + widths[:-1]) / 2).all())

    own = {float(value): short_text(value) for value in values}
    short = all(len(label.strip("0.")) <= _ROUND_CHARACTERS for label in own.values())
    if len(own) == 1 or (short and fit(own)):
        return own
    whole = all(value == int(value) for value in values)
    locators: list[Locator] = [
        MaxNLocator(bins, integer=whole, steps=[1, 2, 5, 10]) for bins in (8, 6, 4, 2)
    ]
    if low > 0 and position(np.array([(low + high) / 2]))[0] > position(places)[0] + 0.6 * length:
        spreads = (1.0, 2.0, 5.0), (1.0, 3.0), (1.0,)  # The small values have most of the axis.
        locators[:0] = [*(LogLocator(subs=x, numticks=99) for x in spreads), LogLocator(numticks=4)]
    for locator in locators:
        found = (Fraction(f"{tick:.12g}") for tick in locator.tick_values(low, high))
        ticks = {float(tick): short_text(tick) for tick in found if low <= float(tick) <= high}
        if len(ticks) > 1 and fit(ticks):
            return ticks
    return {low: f"{low:.3g}", high: f"{high:.3g}"}
