"""Tables with one edge a row, as SNAP, CAIDA, KONECT, Gephi and spreadsheets write them."""

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ...common.text import counted, quoted
from ..attributes import WEIGHT
from ..cells import is_count, is_number
from ..document import Document
from ..headings import column_key
from ..limits import EVIDENCE_ROWS
from ..listing import SIDES, Listing
from ..rows import EDGE_DATA, WHITESPACE, Row, Table, edge_data, share_nodes
from .counts import check_counts, check_preamble, find_counts, read_preamble
from .dyads import mark_non_ties
from .ends import Columns, Layout, choose_ends
from .headers import find_layout
from .signs import refuse_misreading
from .spaced_names import split_edges

_DIRECTIONS = {"directed", "undirected"}
_END_ATTRIBUTE = re.compile(r"(source|target)[ _.](.+)", re.IGNORECASE)


def read(document: Document, listing: Listing) -> None:
    table, options = document.table, listing.options
    if not table.sample:
        return
    counts, preamble = find_counts(table, options.header), read_preamble(table)
    skip = counts.rows if counts else 0
    layout = find_layout(table, listing, skip, expected=not (skip or document.is_edge_list))
    columns = Columns(islice(_edges(table, layout), EVIDENCE_ROWS), layout, document, listing)
    layout = Layout(layout.first_line, layout.header, *choose_ends(columns))
    bipartite = preamble.kind == "bip" if options.bipartite is None else options.bipartite
    sides = SIDES if bipartite else ("", "")

    split = table.had_edge_data and not options.columns and not _are_pairs(table)
    rows: Iterable[Row] = _whole_names(list(table), table, listing) if split else table
    has_data = not layout.header and EDGE_DATA.search(document.head) is not None
    used = {} if has_data else _edge_attribute_columns(layout, listing)
    records = rows if split else table.records()
    odd_rows = _read_rows(records, table.delimiter, layout, used, preamble.directed, sides, listing)
    if has_data:  # NetworkX's attributes. The first rows show their names.
        lines, most = document.text.split("\n"), None if options.own_lengths else EVIDENCE_ROWS
        for edge, (line, _) in enumerate(islice(_edges(rows, layout), most)):
            fields = edge_data(lines[line - 1]) | {"owner": ""}  # which would change stored ids
            listing.edge_attributes.add(edge, listing.source, line, fields)
    if counts:
        check_counts(counts, columns.width, listing)
    first_rows = [*islice(_edges(rows, layout), EVIDENCE_ROWS), *odd_rows]
    if (columns := Columns(first_rows, layout, document, listing)).rows:
        told = options.format or options.columns or preamble.kind or (counts and options.header)
        refuse_misreading(columns, bool(told))
        taken = {*used.values(), *layout.ends, mark_non_ties(columns, _edges(rows, layout))}
        taken |= {i for end in _end_attribute_columns(layout) for i in end.values()}
        kinds = (i for i, key in columns.keys.items() if key == "type")
        taken |= {i for i in kinds if {*map(str.lower, columns.column(i))} <= _DIRECTIONS}
        listing.columns = list(map(layout.title, layout.ends))
        listing.ignore("column", [layout.title(i) for i in range(columns.width) if i not in taken])
    check_preamble(preamble, sides, listing)


def read_spaced(document: Document, listing: Listing) -> None:
    """Read rows of two names that may hold spaces, and perhaps a weight."""
    table = Table(document.text, document.source, WHITESPACE, listing.options.comments)
    rows = list(table)[bool(listing.options.header) :]
    if rows and all(is_number(row.cells[-1]) for row in rows):  # a weight, or the end of a name
        cut = [Row(line, cells[:-1]) for line, cells in rows]
        distinct = len({tuple(row.cells) for row in cut}) == len(cut)
        whole = all(is_count(row.cells[-1]) for row in rows)
        if not whole or (distinct and not isinstance(split_edges(cut), Row)):
            rows = cut
            listing.ignored.append("the number that ends each row")
    for line, (source, target) in _whole_names(rows, table, listing):
        listing.connect(source, target, line, directed=False)


def _are_pairs(table: Table) -> bool:
    """Tell whether the first two cells of every row are its two names, as in `a b` and `1 2 0`."""
    rows = (cells for _, cells in table.records())
    if table.only_pairs or all(len(cells) <= 2 or all(map(is_number, cells)) for cells in rows):
        return True
    keyed = all(len(cells) == 3 and is_number(cells[2]) for _, cells in table)
    return keyed and share_nodes([row.cells for row in table.sample])


def _whole_names(rows: list[Row], table: Table, listing: Listing) -> list[Row]:
    """Return rows that hold two names and nothing else as those two."""
    if (longer := next((row for row in rows if len(row.cells) != 2), None)) is None:
        return rows
    split = split_edges(rows) if table.delimiter == WHITESPACE else longer
    if isinstance(split, Row):
        problem = f"cannot tell where one name ends in {quoted(table.delimiter.join(split.cells))}"
        raise listing.error(split.line, f"{problem}; put names in quotes, or tabs between them")
    example = next(row.cells for row in split if row.line == longer.line)
    listing.notes.append(f"found spaces in names, as in {' and '.join(map(quoted, example))}")
    return split


def _edges(rows: Iterable[Row], layout: Layout) -> Iterator[Row]:
    """Yield the rows that have both ends."""
    first_line, header, (i, j), _ = layout
    below = (row for row in rows if row.line >= first_line and row.cells != header)
    return (row for row in below if len(row.cells) > max(i, j) and row.cells[i] and row.cells[j])


def _read_rows(
    rows: Iterable[tuple[int, list[str]]],
    delimiter: str,
    layout: Layout,
    of_edge: dict[str, int],
    directed: bool,
    sides: Sequence[str],
    listing: Listing,
) -> list[Row]:
    """List the edges. Return those beyond the first rows whose length is not the usual one."""
    first_line, header, (source_column, target_column), _ = layout
    keys = [column_key(cell) for cell in header]
    type_column = keys.index("type") if "type" in keys else None
    of_source, of_target = _end_attribute_columns(layout)
    width = max(len(keys), source_column + 1, target_column + 1)
    # A comma inside a name would move every later cell one column to the right.
    exact_width = bool(keys) and delimiter != WHITESPACE and not listing.options.columns
    (left, right), lone_nodes, usual_length = sides, 0, 0
    odd_rows: list[Row] = []

    for line, cells in rows:
        if line < first_line or cells == header:
            continue
        if (length := len(cells)) < width:
            cells = cells + [""] * (width - length)
        elif exact_width and length > width and not all(map(is_number, cells[width:])):
            problem = f"the row has {length} cells and the header {width}; put names in quotes"
            raise listing.error(line, problem, f"columns={source_column + 1},{target_column + 1}")
        source, target = cells[source_column], cells[target_column]
        if source and target:
            arrow = directed if type_column is None else cells[type_column].lower() == "directed"
            fields = {k: "".join(cells[i : i + 1]) for k, i in of_edge.items()} if of_edge else None
            if left and fields and fields.get("owner") in (source, target):
                fields["owner"] = "source" if fields["owner"] == source else "target"
            listing.connect(left + source, right + target, line, arrow, fields)
            if length != usual_length:
                usual_length = usual_length or length
                if len(listing.directed) > EVIDENCE_ROWS > len(odd_rows):
                    odd_rows.append(Row(line, cells[:length]))
        else:
            alone = sum(map(bool, cells)) == 1 or any(cells[i] for i in of_source.values())
            if not (header and source and length > 1 and alone):  # a footer has no delimiter
                raise listing.error(line, *_why_no_edge(" ".join(cells).strip()))
            lone_nodes += 1
        if of_source or of_target or not target:
            for side, end, columns in ((left, source, of_source), (right, target, of_target)):
                if end:
                    values = {key: cells[column] for key, column in columns.items()}
                    listing.describe(listing.mention(side + end, line), line, values)
    if lone_nodes:
        listing.notes.append(f"took {counted(lone_nodes, 'row')} with no target as a node alone")
    return odd_rows


def _why_no_edge(row: str) -> list[str]:
    """Return the problem, and the advice."""
    if re.fullmatch(r"\([^,]*+,.*\),?", row):
        return ["the rows are in brackets; remove those, and keep two nodes on each row"]
    advice = "format=adjlist if rows list a node's neighbours"
    if mark := re.match(r'\w++([^\w\s"])\w', row):
        advice = f"delimiter={shlex.quote(mark[1])}"
    return [f"an edge needs two ends, but the row is {quoted(row)}; correct it", advice]


def _edge_attribute_columns(layout: Layout, listing: Listing) -> dict[str, int]:
    """Find the columns of the owner and the length. Without a header, a weight follows the ends."""
    keys, name = [column_key(cell) for cell in layout.header], listing.options.own_lengths
    columns = {"owner": keys.index("owner")} if "owner" in keys else {}
    if name == WEIGHT and not keys:
        columns[name] = max(layout.ends) + 1
    elif name:
        columns[name] = layout.find("length_attribute", name, listing)
    return columns


def _end_attribute_columns(layout: Layout) -> tuple[dict[str, int], dict[str, int]]:
    """Find columns such as `source_label` and `target_label`, which describe an end."""
    columns: dict[str, dict[str, int]] = {"source": {}, "target": {}}
    for column, heading in enumerate(layout.header):
        if (match := _END_ATTRIBUTE.fullmatch(heading)) and column not in layout.ends:
            columns[match[1].lower()][match[2]] = column
    return columns["source"], columns["target"]
