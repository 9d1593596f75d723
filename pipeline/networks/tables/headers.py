"""Where the edges of a table begin, and which of its columns are their ends."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ....core.common.errors import suggestion
from ...common.text import quoted, some
from ..cells import is_count, is_fraction, is_number
from ..headings import column_key, guess_ends, is_serial, likely_ends, names_both_ends
from ..limits import MAX_LINE_LENGTH
from ..listing import Listing
from ..rows import WHITESPACE, Row, Table

MAX_TITLE_ROWS = 20

_NOT_AN_END = re.compile(
    r"id|edge|edgeid|index|no|row|t|year|month|day|weight|type|label|relation|interaction|value"
    r"|layer|wave|onset|terminus|begin|duration|(start|end|begin|stop)?(time|date)+(stamp)?"
    r"|(time|date|t)(start|end|begin|stop|step)"
)
_HEADING = re.compile(
    r"who|person|friend|name|user|node|vert|actor|author|member|player|gene|protein|city|countr"
    r"|first|second|left|right|item|group|col|id",
    re.IGNORECASE,
)
# A section of some other format, which must not be skipped as a title.
_SECTION = re.compile(r"\*[A-Za-z].*|<[A-Z ]+>.*|\[\w+\]|[A-Z_]+_SECTION|.*[{(\[]")


class Layout(NamedTuple):
    first_line: int  # of the edges
    header: list[str]  # the key of each column, or nothing
    source: int
    target: int
    named: bool = False  # whether the header or the user says that these two are the ends


def find_layout(table: Table, listing: Listing, expect_header: bool = True) -> Layout:
    """Return the layout of a table that has rows, or raise where it could be read two ways."""
    header = listing.options.header
    if header is None and table.had_edge_data:
        header = False
    titles = 0 if header is False else _count_titles(table, listing)
    first, *rest = table.sample[titles:]
    for line, cells in table.sample[:titles]:
        if header is None and listing.options.format is None and _SECTION.fullmatch(cells[0]):
            problem = f"{quoted(cells[0])} begins a section of a format that is not read; "
            raise listing.error(line, problem + "give format=edgelist if it is only a title")
    if titles:
        listing.notes.append(f"skipped the title above line {first.line}")
    if header is False or not (header or _is_header(first, rest, table, listing, expect_header)):
        cells = [] if listing.options.header is False else _commented_header(table, first)
        return Layout(first.line, cells, *_end_columns(Row(first.line, cells), rest, listing))

    cells = ["", *first.cells] if _lacks_row_heading(first, rest, table, listing) else first.cells
    ends = _end_columns(Row(first.line, cells), rest, listing)
    if header is None and not names_both_ends(cells):
        listing.notes.append(f"took line {first.line} as the header (header=false reads it)")
    return Layout(first.line + 1, cells, *ends)


def find_column(option: str, name: str, header: Row, listing: Listing) -> int:
    """Return the column that an option names, or numbers from 1."""
    keys = [column_key(cell) for cell in header.cells]
    if is_count(name) and 0 < int(name) <= MAX_LINE_LENGTH:
        return int(name) - 1
    if column_key(name) not in keys:
        problem = f"{option}: no column is headed {quoted(name)}{suggestion(name, header.cells)}"
        known = f"one of {some(header.cells, 12)}, or " if header.cells else ""
        problem += f"; give {known}its number from 1"
        raise listing.error(header.line, problem)
    return keys.index(column_key(name))


def _lacks_row_heading(header: Row, rows: Sequence[Row], table: Table, listing: Listing) -> bool:
    """Recognise row numbers with no heading, as R's write.table and pandas' to_string have them."""
    if not rows or any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return False
    firsts = [row.cells[0] for row in rows]
    if not all(map(is_count, firsts)) or any(int(a) >= int(b) for a, b in pairwise(firsts)):
        return False
    if is_serial(firsts) and firsts[0] == "1" and not is_number(header.cells[0]):
        return True
    if listing.options.columns or is_number(header.cells[0]):
        return False
    if table.line(header.line)[0] in ' "' and table.line(rows[0].line)[0] in '"' + firsts[0]:
        return True
    if any(is_fraction(row.cells[-1]) for row in rows) and len(header.cells) == 2:
        return False
    problem = "the header is one cell short; give columns=2,3 after row numbers, else columns=1,2"
    raise listing.error(header.line, problem)


def _count_titles(table: Table, listing: Listing) -> int:
    """Count the rows of prose above the header, or above the first edge."""
    rows, spaced = table.sample, table.delimiter == WHITESPACE
    uses = Counter(cell for row in rows for cell in set(row.cells[:2]) if cell)
    wanted = {column_key(x) for x in map(str, listing.options.columns or ()) if not x.isdecimal()}
    prose: list[Row] = []
    for row in rows[:MAX_TITLE_ROWS]:
        if names_both_ends(row.cells) or (wanted and wanted <= set(map(column_key, row.cells))):
            # A sentence such as "links from A to B" is no header of two columns.
            if not (spaced and _is_wider(row, rows[len(prose) + 1 :][:3])):
                return len(prose)
        elif is_number(row.cells[0]) or any(uses[cell] > 1 for cell in row.cells[:2]):
            break
        prose.append(row)

    edges = rows[len(prose) :]
    if prose and edges and all(map(_is_numeric, edges)):
        for count, row in enumerate(prose):
            if likely_ends([column_key(cell) for cell in row.cells]):
                return count
        last = prose[-1].cells
        may_be_header = len(last) == len(edges[0].cells) if spaced else any(last[1:])
        return len(prose) - may_be_header
    one_cell = [not spaced and not any(row.cells[1:]) for row in rows[: len(prose) + 1]]
    return 0 if all(one_cell) else one_cell.index(False)


def _is_wider(row: Row, others: Sequence[Row]) -> bool:
    return bool(others) and all(len(row.cells) > len(other.cells) + 1 for other in others)


def _is_numeric(row: Row) -> bool:
    return len(row.cells) > 1 and is_number(row.cells[0]) and is_number(row.cells[1])


def _holds_numbers(column: int, rows: Sequence[Row]) -> bool:
    cells = [row.cells[column] for row in rows if len(row.cells) > column]
    return bool(cells) and all(map(is_number, cells))


def _is_header(
    first: Row, rest: Sequence[Row], table: Table, listing: Listing, expected: bool
) -> bool:
    """Tell a header from a first edge. A header's words are no nodes: they do not come again."""
    named_columns = any(not str(name).isdecimal() for name in listing.options.columns or ())
    if names_both_ends(first.cells) or (named_columns and not _commented_header(table, first)):
        return True
    if first.cells[:3] == ["", "0", "1"]:
        return True  # what pandas writes above a table whose columns have no names
    if not rest or not any(first.cells[1:]) or _commented_header(table, first):
        return False
    above_numbers = [
        cell for column, cell in enumerate(first.cells) if _holds_numbers(column, rest)
    ]
    if is_number(first.cells[0]) or any(map(is_number, above_numbers)):
        return False
    ends = set(first.cells[:2])
    if any(row.line > first.line and not ends.isdisjoint(row.cells[:2]) for row in table):
        return False
    if above_numbers:
        return True
    stem = first.cells[0][:-1]
    like_the_nodes = stem and any(re.fullmatch(re.escape(stem) + r"\d+", r.cells[0]) for r in rest)
    if not like_the_nodes and likely_ends([column_key(cell) for cell in first.cells]):
        return True
    letters = all(len(cell) == 1 for cell in [*ends, *rest[0].cells[:2]])
    if like_the_nodes or letters:
        return False
    spelling = {_spelling(cell) for row in rest for cell in row.cells[:2]}
    alike = all(_spelling(cell) in spelling and not _HEADING.match(cell) for cell in ends)
    if alike and not expected:
        listing.notes.append(f"took line {first.line} as an edge (header=true skips it)")
        return False
    raise listing.error(
        first.line,
        f"{' and '.join(map(quoted, first.cells[:2]))} appear on no other line, so this may be a "
        "header or an edge; give header=true or header=false",
    )


def _spelling(cell: str) -> tuple[bool, ...]:
    return cell.istitle(), cell.islower(), cell.isalpha()


def _commented_header(table: Table, first: Row) -> list[str]:
    """Return the header that the last comment holds, as in `# FromNodeId ToNodeId`."""
    cells = last_comment(table, first)
    return cells if names_both_ends(cells) else []


def last_comment(table: Table, first: Row) -> list[str]:
    """Return the cells of the last comment above the rows, if it has one for each column."""
    comments = [text for _, text in table.preamble() if text]
    cells = table.split(comments[-1]) if comments else []
    widths = (len(first.cells), len(table.split(table.line(first.line))))  # empty cells count too
    return cells if len(cells) in widths else []


def _end_columns(header: Row, rows: Sequence[Row], listing: Listing) -> tuple[int, int, bool]:
    keys = [column_key(cell) for cell in header.cells]
    if names := listing.options.columns:
        source, target = (find_column("columns", str(name), header, listing) for name in names)
        return source, target, True
    if ends := guess_ends(header.cells):
        # V1, V2, V3 are only numbers for columns, and start, end may be times.
        key = keys[ends[0]]
        timed = len(keys) > 3 and key.rstrip("1") in ("start", "t", "time", "date", "year")
        vague = timed or key[:-1] + "3" in keys
        return *ends, not vague
    if keys[:2] in (["id", "label"], ["id", "name"]):
        problem = "this is a table of nodes; read the table of edges, and give this one as nodes="
        raise listing.error(header.line, problem)
    source = 1 if len(keys) > 2 and not header.cells[0] else 0  # row numbers
    serial = len(rows) > 3 and is_serial([row.cells[0] for row in rows])
    doubtful = (serial and not source) or any(map(_NOT_AN_END.fullmatch, keys[source : source + 2]))
    if len(keys) > source + 2 and doubtful:
        raise listing.error(
            header.line,
            f"cannot tell which of the columns {', '.join(header.cells[:8])} are the ends of an "
            "edge; name the two with columns=A,B, or give format=nominations if each row is a "
            "node and her choices, or format=matrix",
        )
    return source, source + 1, False
