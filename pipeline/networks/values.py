"""The numbers that attributes give to players and edges: weights, factors, lengths and places."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.common.errors import InputError
from ...core.common.exact import exact
from ..common.text import counted, quoted
from .attributes import DRAWN, EXPORTED, GAME_ATTRIBUTE, MAPS, PLACES, Attributes, Value
from .cells import NO, YES

# For each option: the test of a number, and what would pass it.
_RANGES: dict[str, tuple[Callable[[Fraction], bool], str]] = {
    "weight_attribute": (lambda x: x >= 1 and x.denominator == 1, "a whole number from 1"),
    "alpha_attribute": (lambda x: x > 0, "a number above 0, such as 1 or 2.5"),
    "beta_attribute": (lambda x: x >= 0, "a number from 0, such as 1 or 0.5"),
    "length_attribute": (lambda x: x > 0, "a number above 0, such as 1 or 2.5"),
}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Nobody types 16 digits: 0.30000000000000004 is a program's float, and stands for 3/10.
_PRINTED_FLOAT = re.compile(r"(?=[\d.]{17})\d*\.\d+([eE][-+]?\d\d?)?")
_FLOAT = re.compile(r"(?<![\w.])[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


def player_values(attributes: Attributes, names: Sequence[str]) -> dict[str, Any]:
    """Return the fields of a `Network` that the nodes' attributes give. An export gives its own."""
    found: dict[str, Any] = {"positions": _positions(attributes, len(names))}
    fields = ("weights", "alpha_factors", "beta_factors", "frozen")
    for field, (option, own) in zip(fields, EXPORTED.items(), strict=True):
        key = getattr(attributes.options, option)
        exported = key is None and GAME_ATTRIBUTE in attributes.values and own in attributes.values
        if key in (None, "none") and not exported:
            continue
        values = attributes.chosen(option, [own])
        if field == "frozen":
            found[field] = flagged(values, names, "frozen")
        else:
            labels = ((player, quoted(name)) for player, name in enumerate(names))
            numbers = _numbers(attributes, option, values, labels)
            found[field] = tuple(map(int, numbers) if field == "weights" else numbers)
    return found


def pair_lengths(
    attributes: Attributes, listed: Iterable[Sequence[int]], names: Sequence[str], notes: list[str]
) -> tuple[Fraction, ...] | None:
    """Return the length of each pair. `listed` has the edge, its pair and its two ends in a row."""
    if attributes.options.length_attribute in (None, "none"):
        return None
    rows = list(listed)
    values = attributes.chosen("length_attribute") if rows else {}
    labels = ((e, f"the edge {quoted(names[u])} – {quoted(names[v])}") for e, _, u, v in rows)
    numbers = _numbers(attributes, "length_attribute", values, labels)
    lengths: dict[int, set[Fraction]] = {}
    for row, length in zip(rows, numbers, strict=True):
        lengths.setdefault(row[1], set()).add(length)
    if several := sum(len(found) > 1 for found in lengths.values()):
        notes.append(f"took the least length of {counted(several, 'pair')} listed with several")
    return tuple(min(lengths[pair]) for pair in range(len(lengths)))


def flagged(values: dict[int, Value], names: Sequence[str], what: str) -> tuple[int, ...]:
    """Return the players whose value says yes."""
    for player, value in values.items():
        if value.text.lower() not in YES | NO:
            raise value.error(
                f"{quoted(value.text)} does not say whether {quoted(names[player])} is {what}; "
                f"write true or false, or name another attribute with {what}_attribute="
            )
    return tuple(sorted(player for player, value in values.items() if value.text.lower() in YES))


def _numbers(
    attributes: Attributes, option: str, values: dict[int, Value], labels: Iterable[tuple[int, str]]
) -> list[Fraction]:
    """Read an exact number for each of the labelled nodes or edges."""
    test, wanted = _RANGES[option]
    key = getattr(attributes.options, option) or EXPORTED[option]
    # One value such as 2,5 shows that the commas of all are decimal marks.
    decimal = any("," in x.text and not _THOUSANDS.fullmatch(x.text) for x in values.values())
    numbers = []
    for index, label in labels:
        value = values.get(index, Value("", attributes.source, None))
        problem = (
            f"{option}: {label} has {quoted(value.text) if value.text else 'nothing'} as {key}"
        )
        doubtful = option == "weight_attribute" or ("," in value.text and not decimal)
        if doubtful and _THOUSANDS.fullmatch(value.text):
            raise value.error(f"{problem}, which may count thousands; write it without the mark")
        text = value.text.replace(",", ".")
        try:
            number = exact(key, float(text) if _PRINTED_FLOAT.fullmatch(text) else text)
        except InputError:
            number = None
        if number is None or not test(number):
            raise value.error(f"{problem}; give {wanted}")
        numbers.append(number)
    return numbers


def _positions(attributes: Attributes, n: int) -> NDArray[np.float64] | None:
    """Return the first kind of place that tells two nodes apart, with y upwards."""
    for keys in (keys for keys in PLACES if all(map(attributes.values.get, keys))):
        points = np.full((n, 2), np.nan)
        columns = [attributes.values[key] for key in keys]
        for node in columns[0]:
            texts = [column[node].text for column in columns if node in column]
            text = " ".join(x.replace(",", ".") for x in texts) if keys[1:] else texts[0]
            numbers = [float(x) for x in _FLOAT.findall(text)]
            if len(numbers) in (2, 4 - len(keys)) and all(abs(x) < 1e100 for x in numbers):
                points[node] = numbers[:2]
        known = points[~np.isnan(points[:, 0])]
        if len(known) and np.any(known != known[0]):
            for key in keys:
                attributes.use(key)
            if keys in MAPS and np.abs(known[:, 1]).max() <= 90:  # degrees narrow towards a pole
                points[:, 0] *= math.cos(math.radians(known[:, 1].mean()))
            return points * (1, -1 if keys == (DRAWN,) else 1)
    return None
