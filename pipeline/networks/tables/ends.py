"""A table of edges seen by columns, and which two of them are the ends.

The ends are the columns that the header plainly calls ends, or else the first two that can be ends.
A later pair with similar headings never wins over those two. At most it makes the file doubtful.
"""

import re
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from ....core.common.errors import suggestion
from ...common.text import quoted, some
from ..cells import is_count, is_fraction, is_number, is_time, is_word
from ..document import Document
from ..headings import NODE_ID, Claim, column_key, is_serial, may_head_end, paired_columns
from ..limits import EDGE_WIDTH, FEW, MAX_LINE_LENGTH, SHOWN_TITLES, SOME, STRAY
from ..listing import Listing
from ..rows import EDGE_DATA, WHITESPACE, Row

_MAX_COLUMNS = 50  # further ones add nothing to the judgement
_YEAR = re.compile(r"(19|20)\d\d|")
NOMINATIONS = "format=nominations if a row is a node and her choices"


class Layout(NamedTuple):
    first_line: int  # of the edges
    header: list[str]  # the heading of each column, or nothing
    ends: tuple[int, int] = (0, 1)
    named: bool = False  # whether the header or the user says that these two are the ends

    def find(self, option: str, name: str, listing: Listing) -> int:
        """Return the column that an option names, or numbers from 1."""
        keys = [column_key(cell) for cell in self.header]
        if is_count(name) and 0 < int(name) <= MAX_LINE_LENGTH:
            return int(name) - 1
        if column_key(name) in keys:
            return keys.index(column_key(name))
        problem = f"{option}: no column is headed {quoted(name)}{suggestion(name, self.header)}"
        known = f"one of {some(self.header, SHOWN_TITLES)}, or " if keys else ""
        raise listing.error(self.first_line - bool(keys), f"{problem}; give {known}its number")

    def title(self, column: int) -> str:
        return "".join(self.header[column : column + 1]) or str(column + 1)


class Columns:
    """Some thousand rows of edges, by which a reading is judged."""

    def __init__(
        self, rows: Iterable[Row], layout: Layout, document: Document, listing: Listing
    ) -> None:
        self.layout, self.document, self.listing = layout, document, listing
        self.spaced = document.table.delimiter == WHITESPACE
        self.rows = [Row(line, _without_remark(cells, layout)) for line, cells in rows]
        self.line = self.rows[0].line if self.rows else layout.first_line
        self.width = max([len(layout.header), *(len(row.cells) for row in self.rows)])
        self.keys = dict(enumerate(map(column_key, layout.header)))
        self.cells = {i: self.column(i) for i in range(min(self.width, _MAX_COLUMNS))}
        self.sources, self.targets = map(self.column, layout.ends)
        self.start = int(layout.header[:1] == [""] and self.width > 2)  # after row numbers
        others = (i for i in self.cells if i >= self.start and i not in layout.ends)
        self.unused = {i: self.cells[i] for i in others if any(self.cells[i])}
        self.ids = {*self.sources, *self.targets}
        self.numbered = all(map(is_number, self.ids))
        self.one_row_each = len(set(self.sources)) == len(self.rows)  # as in a table of nodes
        pairs = set(zip(self.sources, self.targets, strict=True))
        self.repeats = 1 - len(pairs) / max(len(self.rows), 1)  # the share of such rows

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def measurement(self, column: int) -> str | None:
        """Return a cell which shows that a column holds fractions, or dates beside other cells."""
        values = dict.fromkeys(self.column(column))
        if all(map(is_number, values)):
            return next(filter(is_fraction, values), None)
        return next(iter(values)) if self.width > 2 and all(map(is_time, values)) else None

    def may_be_end(self, column: int) -> bool:
        wide, distinct = self.width > EDGE_WIDTH, not column and self.one_row_each
        return column >= self.start and may_head_end(self.keys, column, wide, distinct)

    def shared(self, i: int, j: int) -> float:
        """Return the share of their ids that two columns both hold, or 0 if they often agree."""
        return 0 if loops(self.cells[i], self.cells[j]) else overlap(self.cells[i], self.cells[j])

    def choices(self, *pairs: tuple[int, int]) -> list[str]:
        """Return `columns=` for these pairs, for one with many ids in common, and for the first."""
        usable = [i for i, cells in self.cells.items() if all(cells) and not self.measurement(i)]
        likely = [i for i in usable if _can_be_end(self, i, False)]
        ranked = sorted((-self.shared(*pair), pair) for pair in combinations(likely, 2))
        best = [pair for share, pair in ranked[: len(pairs) < 2] if share]
        found = [*pairs, *best, (likely + usable)[:2]]
        sound = [pair for pair in found if len(set(pair) & set(usable)) == 2] or [(0, 1)]
        return list(dict.fromkeys(f"columns={i + 1},{j + 1}" for i, j in sound))


def overlap(first: list[str], second: list[str]) -> float:
    """Return the share of the values of two columns that occur in both."""
    return len(set(first) & set(second) - {""}) / max(len({*first, *second}), 1)


def loops(first: list[str], second: list[str], share: float = STRAY) -> bool:
    """Tell whether two columns are equal in more than this share of the rows."""
    return sum(a == b for a, b in zip(first, second, strict=True)) > share * len(first)


def _without_remark(cells: list[str], layout: Layout) -> list[str]:
    """Cut a row before a comment, or before NetworkX's edge data."""
    for index in range(max(layout.ends) + 1, len(cells)):
        cell = cells[index]
        if cell == "#" or (not layout.header and cell[:1] == "{" and EDGE_DATA.search(" " + cell)):
            return cells[:index]
    return cells


def choose_ends(table: Columns) -> tuple[tuple[int, int], bool]:
    """Return the source and the target, and whether the header or the user has named them."""
    layout, listing, keys, start = table.layout, table.listing, table.keys, table.start
    if names := listing.options.columns:
        source, target = (layout.find("columns", str(name), listing) for name in names)
        return (source, target), True
    pairs, line = paired_columns(layout.header), layout.first_line - bool(keys)
    for (i, j), claim in pairs.items():
        first = {i, j} == {start, start + 1} and not keys[i].startswith(("start", "source", "from"))
        leads = first and claim == Claim.LIKELY and _can_be_end(table, i, True)
        plain = claim == Claim.PLAIN and not _may_be_values(table, i, j)
        if leads or plain or table.width <= start + 2:
            return (i, j), True
    if not pairs and (keys.get(0), keys.get(1)) in (("id", "label"), ("id", "name")):
        raise listing.error(line, "this is a table of nodes; give it as nodes= with one of edges")
    if table.width <= start + 2 or table.document.table.had_edge_data:
        return (start, start + 1), False

    usable = [i for i in table.cells if _can_be_end(table, i, any(i in pair for pair in pairs))]
    a, b = usable[:2] if usable[1:] else (0, 0)
    shared, cells = table.shared(a, b), table.cells
    rivals = [(i, j) for i, j in pairs if i in usable and j in usable]
    rivals = [(i, j) for i, j in rivals if min(i, j) <= b or not loops(cells[i], cells[j])]
    for i, j in rivals[:1]:  # One of a pair is no end without the other.
        likely = pairs[i, j] > Claim.ALIKE and not _are_years(table, i, j)
        twinned = b == i and keys[a][:-1] + keys[j][-1] == keys[j - 1] != keys[a]  # id_a, x_a, id_b
        if a in (i, j) or {i, j} == {b, b + 1} or twinned or (likely and not shared):
            vague = keys[i][:-1] + "3" in keys.values() or (keys[i] == "start" and usable[3:])
            return (i, j), not vague  # V1, V2, V3 only number columns, and a start may be a time
        if shared and (not likely or (shared >= SOME and all(map(is_word, cells[a])))):
            return (a, b), True
    # A column that was passed over may be an end after all, unless its heading says what it holds.
    passed = [i for i in range(start, b) if i != a]
    passed = [i for i in passed if table.may_be_end(i) or NODE_ID.fullmatch(keys[i])]
    apart = all({*cells[i]}.isdisjoint(cells[a] + cells[b]) for i in passed)
    if not rivals and (b == start + 1 or (shared >= SOME and apart)):
        return (a, b), False
    if not keys:
        return (0, 1), False  # the signs of a misreading will name the cause
    problem = f"cannot tell which of the columns {some(layout.header, SHOWN_TITLES)} are the ends"
    advice = table.choices(*rivals[:1]) + [NOMINATIONS] * table.one_row_each
    raise listing.error(line, f"{problem} of an edge", *advice)


def _are_years(table: Columns, i: int, j: int) -> bool:
    return all(map(_YEAR.fullmatch, table.column(i) + table.column(j)))


def _may_be_values(table: Columns, i: int, j: int) -> bool:
    """Recognise `u, v` above fractions, and `from, to` above years or spans of time."""
    spans = zip(table.column(i), table.column(j), strict=True)
    forwards = all(is_count(a) and is_count(b) and int(a) <= int(b) for a, b in spans)
    timed = table.keys[i] == "from" and (forwards or _are_years(table, i, j))
    measured = table.keys[i] in ("from", "u", "i") and table.measurement(i)
    return bool(timed or measured) and max(i, j) < _MAX_COLUMNS


def _can_be_end(table: Columns, column: int, paired: bool) -> bool:
    """Rule out a measurement, and row numbers. Bare ones before numbers may be a path's nodes."""
    options, cells = table.listing.options, table.cells[column]
    told = options.format or options.nodes or options.names == "id"
    if not table.may_be_end(column) or (not told and table.measurement(column)):
        return False
    if column or paired or len(cells) <= FEW or not is_serial(cells):
        return True
    return not table.keys and bool(told or any(map(is_number, table.targets)))
