"""Dyad lists: a row for every pair, tied or not, and a column that says which."""

import re
from collections.abc import Iterable

import numpy as np

from ...common.text import counted, quoted
from ..cells import is_binary, is_tie
from ..limits import FEW, HALF, NEARLY_ALL, SOME
from ..rows import Row
from .ends import Columns

_TIE = re.compile(
    r"(is|has|are)?(ties?|tied|edge|link|linked|connected|connection|adjacent|adjacency|adj"
    r"|friends?|friendship|knows|nominated|present|exists)"
)
_VALUE = ("weight", "value", "freq", "label", "y")  # 0 may be a property of an edge, or its absence


def mark_non_ties(table: Columns, edges: Iterable[Row]) -> int | None:
    """Mark the rows of `edges` whose tie is 0 or missing. Return the column that has said so."""
    listing, options = table.listing, table.listing.options
    given, column, certain = options.tie_column, None, True
    if given is None and table.unused:
        if coverage := _coverage(table):  # the first rows may all be ties, or none
            table = Columns(edges := list(edges), table.layout, table.document, listing)
        column, certain = _tie_column(table, coverage)
    elif given is not None and str(given).lower() != "none":
        column = table.layout.find("tie_column", str(given), listing)
        if column not in table.unused:
            raise listing.error(table.line, f"tie_column: column {column + 1} holds no ties")
    if column is None:
        return None

    absent, ends = [], listing.ends
    for edge, (line, cells) in enumerate(edges):
        cell = cells[column] if column < len(cells) else ""
        if given is not None and is_tie(cell) is None:
            raise listing.error(line, f"tie_column: {quoted(cell)} is not a number, yes or no")
        if given is None and (is_tie(cell) is None or (certain and not is_binary(cell))):
            return None  # the first rows misled: the column holds kinds or weights
        if not is_tie(cell):
            absent.append(edge)
    title = quoted(table.layout.title(column))
    rows = f"{counted(len(absent), 'row')} with 0 or nothing in the column {title}"
    if all(ends[2 * edge] == ends[2 * edge + 1] for edge in absent):
        pass  # self-loops, which are dropped anyway
    elif certain:
        listing.non_ties.extend(absent)
        listing.notes.append(f"took {rows} as no edge (tie_column=none keeps them)")
    elif options.format or options.columns:
        listing.notes.append(f"kept {rows} (tie_column={column + 1} drops them)")
    else:
        advice = f"tie_column={column + 1} if they are not", "tie_column=none"
        raise listing.error(table.line, f"the {rows} may be edges", *advice)
    return column if certain else None


def _tie_column(table: Columns, coverage: float) -> tuple[int | None, bool]:
    """Return the column that may mark ties, and whether it certainly does."""
    keys, alone = table.keys, len(table.unused) == 1
    usable = {
        index: set(cells)
        for index, cells in table.unused.items()
        if None not in map(is_tie, set(cells))
        and not keys.get(index, "").startswith(("source", "target", "owner"))
    }
    zeros = [i for i, values in usable.items() if any(x and not is_tie(x) for x in values)]
    binary = [i for i, values in usable.items() if all(map(is_binary, values))]
    if named := [index for index in binary if _TIE.fullmatch(keys.get(index, ""))]:
        return named[0], len(named) == 1 and any(map(is_tie, usable[named[0]]))
    complete = coverage == 1 or (alone and (coverage > NEARLY_ALL or "ego" in keys.values()))
    for index in zeros:
        cells = table.unused[index]
        share = sum(not is_tie(cell) for cell in cells) / len(cells)
        if index in binary and share < 1 and (complete or keys.get(index) in _VALUE):
            return index, coverage == 1 and alone and len(cells) > FEW
        # Weights, with 0 for an absent edge. Among signed ones, 0 is a kind of edge.
        common = table.sources[0] == table.targets[0] or (share > SOME and len(cells) > FEW + 1)
        if coverage == 1 and share < 1 and common and not any(x[:1] == "-" for x in usable[index]):
            return index, False
    return None, False


def _coverage(table: Columns) -> float:
    """Return the share of all pairs that have a row, or 0 for a log with more rows than pairs."""
    ends = np.asarray(table.listing.ends).astype(np.int64).reshape(-1, 2)
    n = len(table.listing.nodes)
    sources, targets = (int(np.count_nonzero(np.bincount(column))) for column in ends.T)
    two_sides = sources + targets == np.count_nonzero(np.bincount(ends.ravel()))
    pairs = sources * targets if two_sides else n * (n - 1) // 2
    if min(sources, targets) < 2 or pairs < FEW or not HALF * pairs <= len(ends) <= n * n:
        return 0
    ends = np.sort(ends[ends[:, 0] != ends[:, 1]])
    return len(np.unique(ends[:, 0] * n + ends[:, 1])) / pairs
