"""Adjacency matrices as tables: with labels on both sides, one or none, in one mode or two."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from ...common.text import counted, quoted
from ..attributes import WEIGHT
from ..cells import TOTALS, is_binary, is_count, is_missing, is_number, is_tie, whole_value
from ..document import Document, Fit
from ..headings import Claim, column_key, is_serial, named_ends, paired_columns
from ..limits import EDGE_WIDTH, FEW, NEARLY_ALL, SAMPLE_SIZE
from ..listing import SIDES, Listing
from ..rows import WHITESPACE, Row, Table, node_or_comment
from ..text import error_at

_STOCK_LABEL = re.compile(r"(?:V|X|Var|Column ?|col_?)?(\d+)")  # a number for want of a name
_WHICH_MODE = "bipartite=false if rows and columns are the same nodes", "bipartite=true"


class _Matrix(NamedTuple):
    line: int
    columns: list[str]  # the labels, or nothing
    rows: list[str]
    values: list[Row]
    width: int

    @property
    def is_square(self) -> bool:
        return len(self.values) == self.width

    def cell(self, i: int, j: int) -> str:
        cells = self.values[i].cells
        return cells[j] if j < len(cells) else ""

    def ties(self, column: int) -> int:
        return sum(bool(is_tie(self.cell(i, column))) for i in range(len(self.values)))

    def cells(self) -> set[str]:
        return {cell for row in self.values for cell in row.cells}

    def has_no_loops(self) -> bool:
        return not any(is_tie(self.cell(i, i)) for i in range(self.width))

    def is_complete(self) -> bool:
        """Tell whether no cell is left out, but for those above the diagonal."""
        full = {len(row.cells) for row in self.values} == {self.width}
        return full or (_is_triangle(self.values) and self.is_square)

    def is_symmetric(self) -> bool:
        rows = enumerate(row.cells[: self.width] for row in self.values)
        return all(x == self.cell(j, i) for i, cells in rows for j, x in enumerate(cells))


def marks_edge(cell: str, line: int, listing: Listing) -> bool:
    """Tell whether a cell of a matrix is an edge."""
    if (tie := is_tie(cell)) is None:
        raise listing.error(line, f"the matrix holds {quoted(cell)}, which is not a number")
    return tie


def fits(document: Document) -> Fit:
    table = document.table
    _refuse_labels_like_comments(document)
    rows = _below_title(table.sample, None)
    if len(rows) < 2 or max(len(row.cells) for row in rows) < EDGE_WIDTH:
        return Fit.NO
    if not _are_values(rows[1:]):
        labels = [row.cells[0] for row in rows[1:]]
        spoilt = rows[0].cells == ["", *labels] and not is_serial(labels)
        return Fit.CERTAIN if spoilt else Fit.NO  # reading will name the cell
    if len(table.sample) == SAMPLE_SIZE and max(len(row.cells) for row in rows) >= len(rows) - 1:
        rows = _below_title(list(table), None)  # it may be square
    matrix = _arrange(rows, table, document.options.header)
    if not matrix.values or (len(set(matrix.rows)) < len(matrix.rows) and not matrix.is_square):
        return Fit.NO
    if _same_labels(matrix):
        # `,0,1` is also what pandas writes above two or three columns of edges.
        edges_too = matrix.columns[0] == "0" and not matrix.has_no_loops()
        return Fit.POSSIBLE if edges_too and matrix.width <= EDGE_WIDTH else Fit.CERTAIN
    top = rows[0].cells if matrix.columns else []
    of_edges = named_ends(top) or (top[matrix.width :] and any(0 in x for x in paired_columns(top)))
    if of_edges and not (matrix.width > EDGE_WIDTH and matrix.is_square and matrix.has_no_loops()):
        return Fit.NO
    if table.delimiter == WHITESPACE and not matrix.is_complete():
        return Fit.NO
    fit = _fits_square(matrix) or _fits_two_modes(matrix, top[:1] == [""])
    has_ends = top[:1] != [""] and max(paired_columns(top).values(), default=0) > Claim.ALIKE
    return Fit.NO if fit == Fit.POSSIBLE and has_ends else fit


def _fits_square(matrix: _Matrix) -> Fit:
    if not matrix.is_square or matrix.width < EDGE_WIDTH:
        return Fit.NO
    binary, symmetric = all(map(is_binary, matrix.cells())), matrix.is_symmetric()
    if not (binary or matrix.has_no_loops() or (symmetric and matrix.width > EDGE_WIDTH)):
        return Fit.NO
    # Three rows of three plain numbers may be as many weighted edges.
    plain = all(is_count(cell) for row in matrix.values for cell in row.cells[:2])
    clear = (binary or symmetric) and (matrix.rows or matrix.columns or not plain)
    return Fit.LIKELY if clear or matrix.width > EDGE_WIDTH else Fit.POSSIBLE


def _fits_two_modes(matrix: _Matrix, empty_corner: bool) -> Fit:
    named_rows = not all(map(is_number, matrix.rows))
    if matrix.width < (2 if matrix.columns and matrix.rows else EDGE_WIDTH):
        return Fit.NO
    if all(map(is_binary, matrix.cells())):
        # In `1 0 1`, `2 0 1`, `3 0 1` the zeros are the hub of a star.
        varied = len({row.cells[0] for row in matrix.values if row.cells}) > 1
        few = matrix.width == 2 and not named_rows and len(matrix.values) < FEW
        return Fit.NO if few or not (varied or named_rows or not matrix.rows) else Fit.LIKELY
    if empty_corner and named_rows:
        return Fit.POSSIBLE if matrix.width == 2 and paired_columns(matrix.columns) else Fit.LIKELY
    shares = sorted(matrix.ties(j) / len(matrix.values) for j in range(matrix.width)[:EDGE_WIDTH])
    if matrix.width < EDGE_WIDTH + (not matrix.rows) or shares[-1] > NEARLY_ALL:
        return Fit.POSSIBLE if matrix.columns and named_rows and shares[1] < 1 else Fit.NO
    return Fit.LIKELY if matrix.columns and (named_rows or empty_corner) else Fit.POSSIBLE


def read(document: Document, listing: Listing) -> None:
    """Read each cell that is not 0 or missing as an edge from its row to its column."""
    table, header = document.table, listing.options.header
    _refuse_labels_like_comments(document)
    if not (rows := _below_title(list(table), header)):
        return
    if rows[0].line > table.sample[0].line:
        listing.notes.append(f"skipped the title above line {rows[0].line}")
        header = None if is_count(table.sample[0].cells[0]) else header  # that was the header
    matrix = _arrange(rows, table, header)
    ragged = len({len(row.cells) for row in matrix.values}) > 1
    if ragged and listing.options.format and not matrix.columns:  # rows may end at their last edge
        matrix = matrix._replace(width=max(matrix.width, len(matrix.values)))
    _check(matrix, table, listing)
    if (two_modes := listing.options.bipartite) is None:
        two_modes = _has_two_modes(matrix, listing)
    row_ids, column_ids = _two_mode_ids(matrix, listing) if two_modes else _ids(matrix, listing)
    for node_id in (*row_ids, *column_ids):
        listing.declared.setdefault(listing.mention(node_id, matrix.line))
    missing = 0
    for source, (line, cells) in zip(row_ids, matrix.values, strict=True):
        for target, cell in zip(column_ids, cells, strict=False):
            if cell != "0" and marks_edge(cell, line, listing):
                listing.connect(source, target, line, not two_modes, {WEIGHT: cell})
            elif cell != "0":
                missing += source != target and is_missing(cell)
    if missing:
        listing.notes.append(f"took {counted(missing, 'missing value')} as no edge")


def _refuse_labels_like_comments(document: Document) -> None:
    """Refuse to drop `#python,0,1,1` from a matrix, or the labels that begin with `#python`."""
    table, rows = document.table, [row.cells for row in document.table.sample]
    if not rows or document.options.comments is not None or not _are_values(table.sample[1:]):
        return
    width = len(table.split(table.line(table.sample[-1].line)))
    labelled = not all(is_number(cells[0]) for cells in rows[1:])
    above_square = len(rows) == width > EDGE_WIDTH and _has_no_loops(rows)
    for line, text in table.comments() if max(map(len, rows)) >= EDGE_WIDTH else ():
        first, *rest = table.split(text)
        if len(rest) + 1 == width and first.lstrip("#%/")[:1].isalpha():
            values = labelled and None not in map(is_tie, rest)
            if values or (above_square and line < table.sample[0].line):
                raise error_at(document.source, line, *node_or_comment(first))


def _are_values(rows: Sequence[Row]) -> bool:
    """Tell whether all cells but the first of each row could be those of a matrix."""
    return all(is_tie(cell) is not None for row in rows for cell in row.cells[1:])


def _has_no_loops(rows: Iterable[list[str]]) -> bool:
    return not any(is_tie(cell) for i, cells in enumerate(rows) for cell in cells[i : i + 1])


def _below_title(rows: list[Row], header: bool | None) -> list[Row]:
    """Drop the first rows that have only one cell. A number there needs header=true."""
    titles = (not any(cells[1:]) and (header or is_tie(cells[0]) is None) for _, cells in rows)
    below = rows[sum(1 for _ in takewhile(bool, titles)) :]
    return below if below and len(below[0].cells) > 2 else rows


def _arrange(rows: Sequence[Row], table: Table, header: bool | None) -> _Matrix:
    """Part the labels from the values."""
    top = rows[0].cells
    header = _is_labels(top, rows[1:]) if header is None else header
    body = rows[1:] if header else rows
    firsts = [row.cells[0] for row in body]
    width = max((len(row.cells) for row in body), default=0)
    if header and (not top[0] or width > len(top) or (top == firsts and width <= len(top))):
        labelled = top != firsts or width > len(top) or not all(map(is_number, top))
    elif any(is_tie(cell) is None for cell in firsts):
        labelled = True
    elif len(set(firsts)) < len(firsts) or len(firsts) < 2:
        labelled = False
    else:  # numbers that differ from each other: labels, if the rest is square or all 0 and 1
        binary = all(is_binary(cell) for row in body for cell in row.cells[1:])
        square = (len(top) if header else width) == len(body) + 1
        labelled = square or (binary and not all(map(is_binary, firsts)))
    values = [Row(line, cells[labelled:]) for line, cells in body]
    width, columns = width - labelled, []
    if header:
        columns = top[labelled and width < len(top) and top != firsts :]  # without its corner
        width = len(columns)
    elif width < len(body):  # The rows may be that short only since their ends are blank.
        written = len(table.split(table.line(values[0].line))) - labelled
        width = len(body) if written >= len(body) or _is_triangle(values) else width
    return _Matrix(rows[0].line, columns, firsts if labelled else [], values, width)


def _is_labels(top: list[str], below: Sequence[Row]) -> bool:
    """Tell whether the first row names the columns."""
    firsts = [row.cells[0] for row in below]
    if any(is_tie(cell) is None for cell in top[1:]):
        return True
    if len(set(top)) < len(top) or not below:
        return False
    if not top[0] and all(firsts):
        return True
    if not is_number(top[0]):
        return top[1:] == firsts or top == firsts
    if top == firsts and len(below[0].cells) > len(top):
        return True
    binary = all(is_binary(cell) for row in below for cell in row.cells)
    square = len(top) == len(below) and all(whole_value(cell) is not None for cell in top)
    no_loops = square and _has_no_loops(row.cells for row in below)
    return len(top) > 2 and (no_loops or square + binary + is_serial(top) > 1)


def _is_triangle(values: Sequence[Row]) -> bool:
    shortest = len(values[0].cells)
    return shortest < 2 and all(len(x.cells) == shortest + i for i, x in enumerate(values))


def _check(matrix: _Matrix, table: Table, listing: Listing) -> None:
    """Refuse a matrix whose labels or lengths would put an edge in the wrong place."""
    if not matrix.values or not matrix.width:
        raise listing.error(matrix.line, "the matrix has no values")
    for line, cells in matrix.values:
        if len(cells) > matrix.width:
            raise listing.error(line, f"the row is longer than the matrix is wide ({matrix.width})")
    told = listing.options.format is not None
    if table.delimiter == WHITESPACE and not matrix.is_complete() and not told:
        raise listing.error(matrix.line, "its rows differ in length; write 0 in the empty cells")
    for labels in filter(None, (matrix.rows, matrix.columns)):
        if len(set(labels)) < len(labels):
            raise listing.error(matrix.line, "two rows or columns of the matrix have one label")
        if labels[-1].lower() in TOTALS and listing.options.names != "id":
            problem = f"{quoted(labels[-1])} looks like a total; remove it"
            raise listing.error(matrix.line, problem, "names=id if it is a node")
    top, firsts = matrix.values[0].cells, [row.cells[0] for row in matrix.values if row.cells]
    bare = not (matrix.rows or matrix.columns or told) and listing.options.header is None
    if bare and top == firsts and len(set(top)) == len(top) > FEW:
        inner = {cell for row in matrix.values[1:] for cell in row.cells[1:]}
        if is_serial(top) or (all(map(is_binary, inner)) and any(map(is_tie, inner))):
            problem = "the first row and column may be labels"
            raise listing.error(matrix.line, problem, "header=true", "header=false")


def _are_stock(labels: Sequence[str]) -> bool:
    """Tell whether labels only number their rows or columns, or there are none."""
    numbers = [_STOCK_LABEL.fullmatch(label) for label in labels]
    return all(numbers) and is_serial([number[1] for number in numbers if number])


def _column_nodes(matrix: _Matrix) -> list[str]:
    """Return the labels of the columns as the rows spell them, which R may have changed."""
    if set(matrix.columns) <= set(matrix.rows):
        return matrix.columns
    spelt = {prefix + column_key(row): row for prefix in ("x", "") for row in matrix.rows}
    numbers = {whole_value(row): row for row in matrix.rows if whole_value(row) is not None}
    found = [numbers.get(whole_value(x)) or spelt.get(column_key(x), x) for x in matrix.columns]
    return found if sorted(found) == sorted(matrix.rows) else matrix.columns


def _same_labels(matrix: _Matrix) -> bool:
    return bool(matrix.rows) and sorted(_column_nodes(matrix)) == sorted(matrix.rows)


def _has_two_modes(matrix: _Matrix, listing: Listing) -> bool:
    """Tell whether the columns are other nodes than the rows, or raise if that is in doubt."""
    if _same_labels(matrix):
        return False
    stock = _are_stock(matrix.rows), _are_stock(matrix.columns)
    shared = set(matrix.rows) & set(matrix.columns)
    if matrix.is_square:
        no_loops, symmetric = matrix.has_no_loops(), matrix.is_symmetric()
        unlabelled = not (matrix.rows or matrix.columns)
        if any(stock) and (no_loops or symmetric or (unlabelled and listing.options.format)):
            return False
        if not any(stock) and not shared and not (no_loops and symmetric):
            return True
        problem = "the labels do not show whether the rows are the same nodes as the columns"
    elif shared and not all(stock):
        problem = "some labels, but not all, belong to both a row and a column"
    elif not matrix.rows and "" in matrix.cells():
        problem = "the matrix is not square, but empty rows may be missing from it"
    elif stock[1] and all(matrix.ties(j) == 2 for j in range(matrix.width)):
        problem = "each column may be an edge between two rows; save an adjacency matrix instead"
        raise listing.error(matrix.line, problem, "bipartite=true if the columns are nodes")
    else:
        return True
    raise listing.error(matrix.line, problem, *_WHICH_MODE)


def _numbers(count: int) -> list[str]:
    return [str(number + 1) for number in range(count)]


def _ids(matrix: _Matrix, listing: Listing) -> tuple[list[str], list[str]]:
    rows, columns = matrix.rows, _column_nodes(matrix)
    if rows and sorted(rows) == sorted(columns):
        return rows, columns
    stock = _are_stock(rows) or _are_stock(columns)
    if not set(rows).isdisjoint(columns) and not (stock and matrix.is_square):
        return rows, columns
    if not matrix.is_square:
        raise listing.error(matrix.line, "an oblong matrix cannot have one set of nodes")
    named_columns = _are_stock(rows) and not _are_stock(columns)
    ids = columns if named_columns else rows or columns or _numbers(matrix.width)
    return ids, ids


def _two_mode_ids(matrix: _Matrix, listing: Listing) -> tuple[list[str], list[str]]:
    listing.notes.append("took the rows and the columns as two kinds of nodes")
    rows = matrix.rows or _numbers(len(matrix.values))
    columns = matrix.columns or _numbers(matrix.width)
    left, right = ("", "") if set(rows).isdisjoint(columns) else SIDES
    return [left + row for row in rows], [right + column for column in columns]
