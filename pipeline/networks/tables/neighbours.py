"""Adjacency lists: a node and her neighbours on a row, or in NetworkX's multiline form."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, pairwise

from ...common.text import quoted
from ..cells import is_fraction, is_number
from ..document import Document, Fit
from ..headings import named_ends
from ..listing import Listing
from ..rows import EDGE_DATA, WHITESPACE, Row, Table, edge_data
from ..text import numbered_lines
from .spaced_names import split_neighbours

# NetworkX begins an adjacency list with its command line, the time and the graph's name.
_NETWORKX = re.compile(r"#(?s:.{0,5000}?)\n# GMT \w{3} \w{3} [ \d]\d [\d:]{8} \d{4}\n#.*")
_DEGREE = re.compile(r"(.+)[\s,;|](\d{1,9})")  # in the multiline form
_COLON_LIST = re.compile(r"(?:\s*+\d++ *+:[\d \t:,;\[\]]*+)++\s*+")  # 1: 2, 3


def fits(document: Document) -> Fit:
    """Without NetworkX's comments or the extension, it takes a row for every node to tell."""
    if document.table.had_edge_data:
        return Fit.NO
    if _NETWORKX.match(document.head):
        return Fit.CERTAIN
    rows = document.table.sample
    if document.suffix == ".adjlist":
        return Fit.POSSIBLE if rows and named_ends(rows[0].cells) else Fit.LIKELY
    lengths = {len(list(filter(None, row.cells))) for row in rows}
    if len(lengths) > 1 and len({row.cells[0] for row in rows}) == len(rows):
        rows = list(document.table)
        below_counts = dropwhile(lambda row: not any(row.cells[1:]), rows)
        if _is_closed(rows) and any(not any(row.cells[1:]) for row in below_counts):
            return Fit.LIKELY
    return Fit.NO


def read(document: Document, listing: Listing) -> None:
    """Read rows that hold a node and then her neighbours, if she has any."""
    options = listing.options
    text = _below_networkx_comments(document)
    by_networkx = text is not document.text
    if by_networkx and options.comments is None:
        table = _networkx_table(text, document)
    elif options.delimiter is None and _COLON_LIST.fullmatch(text):
        table = Table(re.sub(r"[:,;\[\]]", " ", text), document.source, WHITESPACE)
    else:
        table = document.table
    rows = list(table)[bool(options.header) :]
    if options.delimiter is None and not _has_edges(rows):
        _refuse_unsplit(rows, listing)
    spaced = table.delimiter == WHITESPACE and not all(is_number(row.cells[0]) for row in rows)
    if spaced and not _is_closed(rows) and (by_networkx or _glued_words(rows) > 1):
        rows = _whole_names(rows, by_networkx, listing)
        _refuse_unsplit(rows, listing)
    elif options.format is None and not _is_closed(rows):
        _refuse_other_tables(rows, by_networkx, listing)
    for line, (node_id, *neighbours) in rows:
        listing.mention(node_id, line)
        for neighbour in filter(None, neighbours):
            listing.connect(node_id, neighbour, line, directed=False)


def _below_networkx_comments(document: Document) -> str:
    found, text = _NETWORKX.match(document.text), document.text
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def _networkx_table(text: str, document: Document) -> Table:
    """Choose the delimiter under which every node has one row. A name may begin with #."""
    delimiters = [document.options.delimiter or x for x in (WHITESPACE, "\t", ",", ";", "|")]
    present = dict.fromkeys(x for x in delimiters if x == delimiters[0] or x in text)
    tables = [Table(text, document.source, delimiter, comments=["# "]) for delimiter in present]
    rows = ((table, list(table)) for table in tables)
    return next((table for table, x in rows if _is_closed(x) and _has_edges(x)), tables[0])


def _has_edges(rows: Sequence[Row]) -> bool:
    return any(any(row.cells[1:]) for row in rows)


def _refuse_unsplit(rows: Sequence[Row], listing: Listing) -> None:
    """Refuse a name such as `a:b:c` if its last piece begins a row."""
    for mark in ",;:|/&+=>":
        pieces = [row.cells[0].strip(mark).split(mark) for row in rows]
        heads = {first for first, *_ in pieces}
        for (line, cells), (_, *rest) in zip(rows, pieces, strict=True):
            if rest and rest[-1] in heads:
                advice = f"delimiter='{mark}' if so", "delimiter=tab"
                raise listing.error(line, f"{quoted(cells[0])} may be several nodes", *advice)


def _is_closed(rows: Sequence[Row]) -> bool:
    """Tell whether every node begins one row, and no more."""
    heads = {row.cells[0] for row in rows}
    listed = (cell for row in rows for cell in row.cells[1:] if cell)
    return len(heads) == len(rows) and heads.issuperset(listed)


def _glued_words(rows: Sequence[Row]) -> int:
    """Count the pairs of words that recur and only come together, as `San Jose` does."""
    uses = Counter(cell for row in rows for cell in row.cells)
    pairs = Counter(pair for row in rows for pair in pairwise(row.cells))
    heads = {row.cells[0] for row in rows}
    return sum(a in heads and uses[a] == uses[b] == count > 1 for (a, b), count in pairs.items())


def _whole_names(rows: list[Row], by_networkx: bool, listing: Listing) -> list[Row]:
    if listing.options.format and not by_networkx:
        return rows
    split = split_neighbours(rows)
    if isinstance(split, Row) or not _has_edges(split):
        line = split.line if isinstance(split, Row) else rows[0].line
        raise listing.error(line, "names seem to hold spaces; put them in quotes, or use tabs")
    example = next((row.cells[0] for row in split if " " in row.cells[0]), "")
    listing.notes.append(f"found spaces in names, as in {quoted(example)}")
    return split


def _refuse_other_tables(rows: Sequence[Row], by_networkx: bool, listing: Listing) -> None:
    """Refuse rows that are called an adjacency list, if they look otherwise."""
    lengths = {len(list(filter(None, row.cells))) for row in rows}
    heads = {row.cells[0] for row in rows}
    strangers = {cell for row in rows for cell in row.cells[1:] if cell} - heads
    numbered = all(map(is_number, heads))
    if by_networkx and not numbered:
        problem = "a name may hold the delimiter; write the file again as GraphML"
        raise listing.error(rows[0].line, problem)
    signs = (
        len(heads) < len(rows),
        lengths in ({3}, {4}) and rows[1:] and all(is_number(x.cells[-1]) for x in rows),  # weights
        any(is_fraction(cell) or is_number(cell) != numbered for cell in strangers),
        all(head.endswith(":") for head in heads),
        not numbered and (1 in lengths or len(lengths) == 1) and _glued_words(rows),
    )
    if lengths != {2} and any(signs):  # rows of two give the same edges either way
        problem = "this has the extension of an adjacency list, but not its shape"
        advice = "format=adjlist if every cell is a node", "format=edgelist", "format=matrix"
        raise listing.error(rows[0].line, problem, *advice)


def fits_multiline(document: Document) -> Fit:
    """Look for a neighbour with her edge's data below the first degree that is not 0."""
    lines, signed = (text for _, text in _multiline_rows(document)), _NETWORKX.match(document.text)
    for text in lines:
        if not (head := _DEGREE.fullmatch(text)):
            return Fit.NO
        if int(head[2]):
            data = EDGE_DATA.search(neighbour := next(lines, ""))
            edge = data and len(text.split()) <= len(neighbour[: data.start()].split())
            return Fit.CERTAIN if data and (signed or not edge) else Fit.NO
    return Fit.CERTAIN if signed else Fit.NO


def read_multiline(document: Document, listing: Listing) -> None:
    """Names may hold spaces, since each line has only one."""
    lines = _multiline_rows(document)
    for line, text in lines:
        if not (head := _DEGREE.fullmatch(text)):
            raise listing.error(line, f"expected a node and her degree, but found {quoted(text)}")
        listing.mention(node_id := head[1].strip(), line)
        for _ in range(int(head[2])):
            number, neighbour = next(lines, (line, ""))
            if not neighbour:
                raise listing.error(line, "the file ends before the last of these neighbours")
            fields = edge_data(neighbour)
            if data := EDGE_DATA.search(neighbour):
                neighbour = neighbour[: data.start() - 1].strip()
            listing.connect(node_id, neighbour, number, False, fields)


def _multiline_rows(document: Document) -> Iterator[tuple[int, str]]:
    text = _below_networkx_comments(document)
    comment = "#" if text is document.text else "# "
    lines = ((number, line.strip()) for number, line in numbered_lines(text))
    return ((number, line) for number, line in lines if line and not line.startswith(comment))
