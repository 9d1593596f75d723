"""UCINET's DL: a header of keywords and labels, and after `data:` a matrix or lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, islice

from ...common.text import quoted
from ..attributes import WEIGHT
from ..cells import is_count
from ..document import Document, Fit, choose_sheet
from ..listing import SIDES, Listing
from ..rows import Row
from ..tables.matrices import marks_edge
from ..text import numbered_lines

_START = re.compile(r"dl[\s,]++(n[rcm]?[\s=]++\d|format\b|(row |col\w* )?labels\b)", re.IGNORECASE)
_DATA = re.compile(r"\bdata[ \t]*+:", re.IGNORECASE)
_CELL = re.compile(r'"([^"\n]*+)"|([^\s,"]++)')
_PHRASE = re.compile(
    r"""[\s,]*+(?:
        (?P<size>n[rcm]?)[\s=]++(?P<count>\d{1,18})
      | format[\s=]++(?P<format>\w++)
      | diagonal[\s=]++(?P<diagonal>present|absent)
      | (?:(?P<side>row|col|matrix|level)\w*+\s++)?labels\s*+(?:(?P<embedded>embedded)\s*+:?|:)
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_NEXT_PHRASE = re.compile(
    r'"[^"\n]*+"|\b(((row|col|matrix|level)\w*+\s++)?labels\s*+(:|embedded)|(format|diagonal)\s*+=)',
    re.IGNORECASE,
)
_MATRICES = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"}
_SHORT = {**_MATRICES, "el": "edgelist", "nl": "nodelist"}
_LISTS = re.compile(r"(edge|node)list[12]?|nodelist1b")

_Tie = tuple[int, int, int, str]  # the line, the row, the column and the value


@dataclass
class _Side:
    """The rows or the columns. In one mode, they are the same object."""

    size: int = 0
    numbers: dict[str, int] = field(default_factory=dict)  # by label
    folded: dict[str, int] = field(default_factory=dict)  # UCINET's labels ignore case

    def add(self, label: str) -> int:
        self.folded.setdefault(label.casefold(), len(self.numbers))
        return self.numbers.setdefault(label, len(self.numbers))

    def ids(self) -> list[str]:
        """Return the labels, and numbers for the nodes that have none."""
        spare = (x for x in map(str, count(len(self.numbers) + 1)) if x not in self.numbers)
        return [*self.numbers, *islice(spare, self.size - len(self.numbers))]


@dataclass
class _Header:
    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)  # of row, col or matrix
    embedded: set[str] = field(default_factory=set)
    format: str = "fullmatrix"
    diagonal: bool = True


def fits(document: Document) -> Fit:
    return Fit.CERTAIN if _START.match(document.head) else Fit.NO


def read(document: Document, listing: Listing) -> None:
    """Read one matrix of the file. Every value but 0 is an edge."""
    if not (data := _DATA.search(document.text)):
        raise listing.error(None, "a UCINET DL file needs a line `data:`")
    header = _read_header(document.text[: data.start()], listing)
    rows, columns = _sides(header, listing)
    above = document.text.count("\n", 0, data.end())
    numbered = numbered_lines(document.text[data.end() :])
    lines = [Row(above + number, cells) for number, text in numbered if (cells := _cells(text))]
    parse = _matrices if header.format in _MATRICES.values() else _lists
    ties = _chosen(list(parse(lines, header, rows, columns, listing)), header, listing)

    sources, targets = rows.ids(), columns.ids()
    if rows is not columns and not set(sources).isdisjoint(targets):
        sources, targets = [SIDES[0] + x for x in sources], [SIDES[1] + x for x in targets]
    for node_id in sources if rows is columns else sources + targets:
        listing.declare(node_id, 1)
    directed = rows is columns and not header.format.endswith("half")
    for line, i, j, value in ties:
        listing.connect(sources[i], targets[j], line, directed, {WEIGHT: value})


def _cells(text: str) -> list[str]:
    return [bare or inner.strip() for inner, bare in _CELL.findall(text)]


def _read_header(text: str, listing: Listing) -> _Header:
    header = _Header()
    position = len(text) - len(text.lstrip()) + len("dl")
    while phrase := _PHRASE.match(text, position):
        position = phrase.end()
        side = (phrase["side"] or "").lower().replace("level", "matrix")
        sides = [side] if side else ["row", "col"]
        if phrase["size"]:
            header.sizes[phrase["size"].lower()] = int(phrase["count"])
        elif word := (phrase["format"] or "").lower():
            header.format = _SHORT[word[:2]] + word[2:] if word[:2] in _SHORT else word
        elif phrase["diagonal"]:
            header.diagonal = phrase["diagonal"].lower() == "present"
        elif phrase["embedded"]:
            header.embedded.update(sides)
        else:
            ends = (x.start() for x in _NEXT_PHRASE.finditer(text, position) if x[1])
            start, position = position, next(ends, len(text))
            header.labels |= dict.fromkeys(sides, _cells(text[start:position]))
    line = text.count("\n", 0, position) + 1
    if rest := _cells(text[position:]):
        raise listing.error(line, f"UCINET's keyword {quoted(rest[0])} is not supported")
    if header.format not in _MATRICES.values() and not _LISTS.fullmatch(header.format):
        raise listing.error(line, f"UCINET's format {quoted(header.format)} is not supported")
    return header


def _sides(header: _Header, listing: Listing) -> tuple[_Side, _Side]:
    height, width = (header.sizes.get(key, header.sizes.get("n", 0)) for key in ("nr", "nc"))
    if not height or not width:
        raise listing.error(1, "a UCINET DL file must give n, or nr and nc")
    given = [header.labels.get(side, []) for side in ("row", "col")]
    same = [x.casefold() for x in given[0]] == [x.casefold() for x in given[1]]
    one_mode = "nr" not in header.sizes or (height == width and given[0] and same)
    if one_mode and (height != width or (all(given) and not same)):
        raise listing.error(1, "the rows and columns of a one-mode matrix must be the same nodes")
    listing.check_node_count(height if one_mode else height + width, 1)
    if not one_mode and (header.format.endswith("half") or not header.diagonal):
        raise listing.error(1, "a two-mode matrix has no diagonal")
    sides = [_Side(height)] if one_mode else [_Side(height), _Side(width)]
    for side, labels in zip(sides, [given[0] or given[1]] if one_mode else given, strict=True):
        if labels and not side.size == len(labels) == len({*map(side.add, labels)}):
            raise listing.error(1, f"{side.size:,} nodes need as many different labels")
    return sides[0], sides[-1]


def _index(cell: str, side: _Side, embedded: bool, line: int, listing: Listing) -> int:
    """Return the row or column that a cell of the data names, by label or by number."""
    if not embedded and is_count(cell) and 0 < int(cell) <= side.size:
        return int(cell) - 1
    if cell in side.numbers or cell.casefold() in side.folded:
        return side.numbers.get(cell, side.folded[cell.casefold()])
    if embedded and len(side.numbers) < side.size:
        return side.add(cell)
    raise listing.error(line, f"{quoted(cell)} is not one of the {side.size:,} nodes")


def _matrices(
    lines: list[Row], header: _Header, rows: _Side, columns: _Side, listing: Listing
) -> Iterator[list[_Tie]]:
    """Yield the ties of each matrix, wherever its lines break."""
    cells = ((line, cell) for line, row in lines for cell in row if cell != "!")

    def take() -> tuple[int, str]:
        if found := next(cells, None):
            return found
        raise listing.error(None, "the matrix has fewer values than its size asks for")

    def label(side: _Side) -> int:
        line, cell = take()
        return _index(cell, side, True, line, listing)

    for _ in range(max(1, min(header.sizes.get("nm", 1), sum(len(x.cells) for x in lines)))):
        order = [label(columns) if "col" in header.embedded else j for j in range(columns.size)]
        ties = []
        for i in range(rows.size):
            row = label(rows) if "row" in header.embedded else i
            first = i if header.format == "upperhalf" else 0
            for j in range(first, i + 1 if header.format == "lowerhalf" else columns.size):
                if header.diagonal or i != j:
                    line, cell = take()
                    if marks_edge(cell, line, listing):
                        ties.append((line, row, order[j], cell))
        yield ties
    if extra := next(cells, None):
        raise listing.error(extra[0], "the matrix has more values than its size allows")


def _lists(
    lines: list[Row], header: _Header, rows: _Side, columns: _Side, listing: Listing
) -> Iterator[list[_Tie]]:
    """Yield the ties of each list. A line `!` ends one."""
    ties: list[_Tie] = []
    position = 0
    for line, (first, *rest) in lines:
        if first in ("!", "|") and not rest:
            yield ties
            ties, position = [], 0
            continue
        position += 1
        if header.format == "nodelist1b":  # a count, in place of the node
            if first != str(len(rest)):
                raise listing.error(line, f"{quoted(first)} does not count the nodes after it")
            first = str(position)
        i = _index(first, rows, "row" in header.embedded, line, listing)
        is_edge = header.format.startswith("edge")
        if is_edge and len(rest) > 2:
            raise listing.error(line, "the line has more than two nodes and a value")
        for cell in rest[:1] if is_edge else rest:
            j = _index(cell, columns, "col" in header.embedded, line, listing)
            if not is_edge or all(marks_edge(value, line, listing) for value in rest[1:]):
                ties.append((line, i, j, "".join(rest[1:]) if is_edge else ""))
    if position or not lines:
        yield ties


def _chosen(matrices: list[list[_Tie]], header: _Header, listing: Listing) -> list[_Tie]:
    """Return the ties of the matrix that `sheet` names, or those that all the matrices have."""
    sheet = listing.options.sheet
    end = 4 if listing.options.own_lengths else 3
    if sheet is None and len({frozenset(tie[1:end] for tie in ties) for ties in matrices}) == 1:
        return matrices[0]
    names = header.labels.get("matrix", [])
    names = names if len(names) == len(matrices) else [str(i + 1) for i in range(len(matrices))]
    return matrices[choose_sheet(names, sheet, listing.source)]
