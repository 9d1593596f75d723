"""Where the edges of a table begin: below its titles and its header."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, pairwise

from ...common.text import quoted
from ..cells import is_count, is_fraction, is_number, is_time, is_word
from ..headings import column_key, is_serial, named_ends, paired_columns
from ..limits import FEW, LEAST_ID, MAX_TITLE_ROWS
from ..listing import Listing
from ..rows import WHITESPACE, Row, Table
from .ends import Layout

_HEADING = re.compile(
    r"who|person|friend|name|user|node|vert|actor|author|member|player|gene|protein|city|countr"
    r"|first|second|left|right|item|group|col|id",
    re.IGNORECASE,
)
_HEADER_OR_EDGE = "header=true if they are headings", "header=false if they are an edge"
# A section of some other format, which must not be skipped as a title.
_SECTION = re.compile(r"\*[A-Za-z].*|<[A-Z ]+>.*|\[\w+\]|[A-Z_]+_SECTION|.*[{(\[]")


def find_layout(table: Table, listing: Listing, skip: int, expected: bool) -> Layout:
    """Return the header below the `skip` rows of counts, or raise where it may be an edge."""
    options, rows = listing.options, table.sample[skip:]
    header = None if skip else options.header
    header = False if header is None and table.had_edge_data else header
    titles = 0 if header is False else _count_titles(rows, table.delimiter == WHITESPACE, listing)
    first, *rest = rows[titles:]
    for line, cells in rows[:titles]:
        if header is None and options.format is None and _SECTION.fullmatch(cells[0]):
            problem = f"{quoted(cells[0])} begins a section of a format that is not read"
            raise listing.error(line, problem, "format=edgelist if it is only a title")
    if titles:
        listing.notes.append(f"skipped the title above line {first.line}")
    if header is False or not (header or _is_header(first, rest, table, listing, expected)):
        commented = [] if options.header is False else _commented_header(table, first)
        return Layout(first.line, commented)
    cells = ["", *first.cells] if _lacks_row_heading(first, rest, table, listing) else first.cells
    if header is None and not named_ends(cells):
        listing.notes.append(f"took line {first.line} as the header (header=false reads it)")
    return Layout(first.line + 1, cells)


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
    advice = "columns=2,3 if the rows are numbered", "columns=1,2"
    raise listing.error(header.line, "the header is one cell short", *advice)


def _count_titles(rows: list[Row], spaced: bool, listing: Listing) -> int:
    """Count the rows of prose above the header, or above the first edge."""
    uses = Counter(cell for row in rows for cell in set(row.cells[:2]) if cell)
    wanted = {column_key(x) for x in map(str, listing.options.columns or ()) if not x.isdecimal()}
    prose: list[Row] = []
    for row in rows[:MAX_TITLE_ROWS]:
        if named_ends(row.cells) or (wanted and wanted <= set(map(column_key, row.cells))):
            # A sentence such as "links from A to B" is no header of two columns.
            below = rows[len(prose) + 1 :][:FEW] if spaced else []
            if not below or any(len(row.cells) <= len(x.cells) + 1 for x in below):
                return len(prose)
        elif is_number(row.cells[0]) or any(uses[cell] > 1 for cell in row.cells[:2]):
            break
        prose.append(row)

    edges = rows[len(prose) :]
    if prose and edges and all(x.cells[1:] and all(map(is_number, x.cells[:2])) for x in edges):
        last = prose[-1].cells
        may_be_header = len(last) == len(edges[0].cells) if spaced else any(last[1:])
        headers = (count for count, row in enumerate(prose) if paired_columns(row.cells))
        return next(headers, len(prose) - may_be_header)
    one_cell = [not spaced and not any(row.cells[1:]) for row in rows[: len(prose) + 1]]
    return 0 if all(one_cell) else one_cell.index(False)


def _is_header(
    first: Row, rest: Sequence[Row], table: Table, listing: Listing, expected: bool
) -> bool:
    """Tell a header from a first edge. A header's words are no nodes: they do not come again."""
    named_columns = any(not str(name).isdecimal() for name in listing.options.columns or ())
    if named_ends(first.cells) or (named_columns and not _commented_header(table, first)):
        return True
    columns = [[x.cells[i] for x in rest if x.cells[i:]] for i in range(len(first.cells))]
    # pandas numbers the columns that have no names, after a blank above the numbers of its rows.
    above_names = any(cells and all(map(is_word, cells)) for cells in columns[:2])
    numbered = first.cells[:2] == ["0", "1"] and is_serial(first.cells)
    indexed = first.cells[1:3] == ["0", "1"] and first.cells[0] in ("", "Unnamed: 0")
    if indexed or (numbered and above_names):
        return True
    ids = [cell for cells in columns[:2] for cell in cells]
    if numbered and rest[FEW:] and all(is_count(x) and int(x) >= LEAST_ID for x in ids):
        raise listing.error(first.line, "0 and 1 may number the columns", *_HEADER_OR_EDGE)
    if not rest or not any(first.cells[1:]) or _commented_header(table, first):
        return False
    numeric = [bool(x) and (all(map(is_number, x)) or all(map(is_time, x))) for x in columns]
    above = compress(first.cells, numeric)
    if is_number(first.cells[0]) or any(is_number(cell) or is_time(cell) for cell in above):
        return False
    ends = set(first.cells[:2])
    if any(row.line > first.line and not ends.isdisjoint(row.cells[:2]) for row in table):
        return False
    if any(numeric):
        return True
    stem = first.cells[0][:-1]
    like_the_nodes = stem and any(re.fullmatch(re.escape(stem) + r"\d+", r.cells[0]) for r in rest)
    if like_the_nodes or paired_columns(first.cells):
        return not like_the_nodes
    if all(len(cell) == 1 for cell in [*ends, *rest[0].cells[:2]]):
        return False
    spelling = {_spelling(cell) for row in rest for cell in row.cells[:2]}
    alike = all(_spelling(cell) in spelling and not _HEADING.match(cell) for cell in ends)
    if alike and not expected:
        listing.notes.append(f"took line {first.line} as an edge (header=true skips it)")
        return False
    problem = f"{' and '.join(map(quoted, first.cells[:2]))} appear on no other line"
    raise listing.error(first.line, problem, *_HEADER_OR_EDGE)


def _spelling(cell: str) -> tuple[bool, ...]:
    return cell.istitle(), cell.islower(), cell.isalpha()


def _commented_header(table: Table, first: Row) -> list[str]:
    """Return the header that the last comment holds, as in `# FromNodeId ToNodeId`."""
    cells = last_comment(table, first)
    return cells if named_ends(cells) else []


def last_comment(table: Table, first: Row) -> list[str]:
    """Return the cells of the last comment above the rows, if it has one for each column."""
    comments = [text for _, text in table.preamble() if text]
    cells = table.split(comments[-1]) if comments else []
    widths = (len(first.cells), len(table.split(table.line(first.line))))  # empty cells count too
    return cells if len(cells) in widths else []
