"""The numbers that attributes give to players and edges: weights, factors, lengths and places."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.common.errors import InputError
from ...core.model.player_values import above_zero, from_zero, weight
from ...core.model.players import Players
from ..common.text import counted, quoted
from .attributes import DRAWN, EXPORTED, GAME_ATTRIBUTE, MAPS, PLACES, Attributes, Value
from .cells import NO, YES

Host = dict[tuple[int, int], Fraction]

_READERS: dict[str, Callable[[str, object], Any]] = {
    "weight_attribute": weight,
    "alpha_attribute": above_zero,
    "beta_attribute": from_zero,
    "length_attribute": above_zero,
}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# Nobody types 16 digits: 0.30000000000000004 is a program's float, and stands for 3/10.
_PRINTED = re.compile(r"(?=[\d.]{17})\d*\.\d+([eE][-+]?\d\d?)?")
_FLOAT = re.compile(r"(?<![\w.])[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")


def players_from(nodes: Attributes, names: Sequence[str], host: Host | None) -> Players:
    """Return the players that the chosen attributes give. An export has chosen its own."""
    found: list[Any] = []
    for option, own in EXPORTED.items():
        key = getattr(nodes.options, option)
        if key == "none" or not (key or {GAME_ATTRIBUTE, own} <= nodes.values.keys()):
            found.append(None)
        elif option in _READERS:
            labels = enumerate(map(quoted, names))
            found.append(_numbers(nodes, option, nodes.chosen(option, [own]), labels))
        else:
            found.append(flagged(nodes.chosen(option, [own]), names, "frozen"))
    return Players(found[0], found[1], found[2], found[3], host)


def own_host(
    edges: Attributes, listed: Iterable[Sequence[int]], names: Sequence[str], notes: list[str]
) -> Host | None:
    """Return the network's own pairs, if they are the host. A row is an edge and its two ends."""
    measured = edges.options.own_lengths
    if not measured and edges.options.host != "start":
        return None
    rows = list(listed)
    numbers = [Fraction(1)] * len(rows)
    if measured and rows:
        labels = ((e, f"the edge {quoted(names[u])} – {quoted(names[v])}") for e, u, v in rows)
        numbers = _numbers(edges, "length_attribute", edges.chosen("length_attribute"), labels)
    lengths: dict[tuple[int, int], set[Fraction]] = {}
    for (_, u, v), length in zip(rows, numbers, strict=True):
        lengths.setdefault((min(u, v), max(u, v)), set()).add(length)
    if several := sum(len(found) > 1 for found in lengths.values()):
        notes.append(f"took the least length of {counted(several, 'pair')} listed with several")
    return {pair: min(found) for pair, found in lengths.items()}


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
) -> list[Any]:
    """Read an exact number for each of the labelled nodes or edges."""
    key = getattr(attributes.options, option) or EXPORTED[option]
    # One value such as 2,5 shows that the commas of all are decimal marks.
    decimal = any("," in x.text and not _THOUSANDS.fullmatch(x.text) for x in values.values())
    numbers = []
    for index, label in labels:
        value = values.get(index, Value("", attributes.source, None))
        what = f"{option}: the {key} of {label}"
        doubtful = option == "weight_attribute" or ("," in value.text and not decimal)
        if doubtful and _THOUSANDS.fullmatch(value.text):
            raise value.error(f"{what}, {value.text}, may count thousands; leave out the mark")
        text = value.text.replace(",", ".")
        try:
            numbers.append(
                _READERS[option](what, float(text) if _PRINTED.fullmatch(text) else text)
            )
        except InputError as error:
            raise value.error(str(error)) from None
    return numbers


def positions_from(attributes: Attributes, n: int) -> NDArray[np.float64] | None:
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
