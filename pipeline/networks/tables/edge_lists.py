"""Tables with one edge a row, as SNAP, CAIDA, KONECT, Gephi and spreadsheets write them."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from ...common.text import counted, quoted
from ..attributes import WEIGHT
from ..cells import is_count, is_number
from ..document import Document
from ..headings import column_key
from ..listing import SIDES, Listing
from ..rows import EDGE_DATA, WHITESPACE, Row, Table, edge_data, share_nodes
from .comments import refuse_names_like_comments
from .dyads import mark_non_ties
from .evidence import Evidence, is_known_edge_list
from .headers import Layout, find_column, find_layout
from .signs import refuse_misreading
from .spaced_names import split_edges

_EVIDENCE_ROWS = 5_000  # the first rows, and as many of those that differ from them in length
_KONECT_KIND = re.compile(r"(sym|asym|bip)(\s+\w+){1,3}")
_KONECT_SIZES = re.compile(r"(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})")
_SNAP_SIZES = re.compile(r"Nodes:\s*(\d{1,18})\s+Edges:")
_END_ATTRIBUTE = re.compile(r"(source|target)[ _.](.+)", re.IGNORECASE)


class _Preamble(NamedTuple):
    """What the comments of SNAP and KONECT say about the edges below them."""

    konect: bool = False
    directed: bool = False
    bipartite: bool = False
    numbered: tuple[int, ...] = ()  # KONECT's nodes are 1 to this, on each side
    node_count: int | None = None
    line: int = 0  # of the counts


def read_edge_list(document: Document, listing: Listing) -> None:
    table, options = document.table, listing.options
    if not table.sample:
        return
    counts = _count_rows(table, listing)
    if counts:
        layout = Layout(counts[-1].line + 1, [], 0, 1, named=True)
    else:
        layout = find_layout(table, listing, expect_header=not is_known_edge_list(document))
    preamble = _read_preamble(table)
    bipartite = preamble.bipartite if options.bipartite is None else options.bipartite
    sides = SIDES if bipartite else ("", "")

    split = table.had_edge_data and not options.columns and not _are_pairs(table)
    rows: Iterable[Row] = _whole_names(list(table), table, listing) if split else table
    records = rows if split else table.records()
    has_data = not layout.header and EDGE_DATA.search(document.head) is not None
    of_edge = {} if has_data else _edge_attribute_columns(layout, listing)
    odd_rows = _read_rows(
        records, table.delimiter, layout, of_edge, preamble.directed, sides, listing
    )
    first_rows = islice((row for row in rows if _is_edge(row, layout)), _EVIDENCE_ROWS)
    if has_data:
        _read_edge_data(document, (row for row in rows if _is_edge(row, layout)), listing)
    evidence = Evidence([*first_rows, *odd_rows], layout, document, listing)
    if evidence.rows:
        if options.comments is None:
            refuse_names_like_comments(evidence, table)
        if options.format is None and not (options.columns or preamble.konect):
            refuse_misreading(evidence)
        mark_non_ties(evidence, (row for row in rows if _is_edge(row, layout)))

    if counts and not listing.declared:
        _declare_counted(counts, listing)
    if preamble.numbered and not listing.declared:
        _declare_numbered(preamble, sides, listing)
    if preamble.node_count not in (None, len(listing.nodes)):
        listing.notes.append(f"line {preamble.line} speaks of {preamble.node_count:,} nodes")


def read_spaced_edge_list(document: Document, listing: Listing) -> None:
    """Read rows of two names that may hold spaces, and perhaps a weight."""
    table = Table(document.text, document.source, WHITESPACE, listing.options.comments)
    rows = list(table)[bool(listing.options.header) :]
    if rows and all(is_number(row.cells[-1]) for row in rows):  # a weight, or the end of a name
        cut = [Row(line, cells[:-1]) for line, cells in rows]
        distinct = len({tuple(row.cells) for row in cut}) == len(cut)
        whole = all(is_count(row.cells[-1]) for row in rows)
        if not whole or (distinct and not isinstance(split_edges(cut), Row)):
            rows = cut
    for line, (source, target) in _whole_names(rows, table, listing):
        listing.connect(source, target, line, directed=False)


def _read_edge_data(document: Document, edges: Iterable[Row], listing: Listing) -> None:
    """Take the attributes that NetworkX writes after each edge, or only their names."""
    lines = document.text.split("\n")
    count = None if listing.options.length_attribute else _EVIDENCE_ROWS
    for edge, (line, _) in enumerate(islice(edges, count)):
        fields = edge_data(lines[line - 1])
        fields.pop("owner", None)  # Honouring it would change the ids of stored runs.
        listing.edge_attributes.add(edge, listing.source, line, fields)


def _are_pairs(table: Table) -> bool:
    """Tell whether the first two cells of every row are its two names, as in `a b` and `1 2 0`."""
    rows = (cells for _, cells in table.records())
    if table.only_pairs or all(len(cells) <= 2 or all(map(is_number, cells)) for cells in rows):
        return True
    keyed = all(len(cells) == 3 and is_number(cells[2]) for _, cells in table)
    return keyed and share_nodes([row.cells for row in table.sample])


def _whole_names(rows: list[Row], table: Table, listing: Listing) -> list[Row]:
    """Return rows that hold two names and nothing else as those two."""
    longer = next((row for row in rows if len(row.cells) != 2), None)
    if longer is None:
        return rows
    split = split_edges(rows) if table.delimiter == WHITESPACE else longer
    if isinstance(split, Row):
        raise listing.error(
            split.line,
            f"cannot tell where one name ends and the other begins in "
            f"{quoted(table.delimiter.join(split.cells))}; put the names in quotes, or write the "
            "file again with tabs between them or as GraphML",
        )
    example = next(row.cells for row in split if row.line == longer.line)
    listing.notes.append(f"found spaces in names, as in {' and '.join(map(quoted, example))}")
    return split


def _is_edge(row: Row, layout: Layout) -> bool:
    line, cells = row
    if line < layout.first_line or len(cells) <= max(layout.source, layout.target):
        return False
    return bool(cells[layout.source] and cells[layout.target]) and cells != layout.header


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
    first_line, header, source_column, target_column, _ = layout
    keys = [column_key(cell) for cell in header]
    type_column = keys.index("type") if "type" in keys else None
    if "immunized" in keys:
        listing.notes.append("ignored the column immunized (source_immunized says which end it is)")
    of_source, of_target = _end_attribute_columns(layout)
    width = max(len(keys), source_column + 1, target_column + 1)
    # A comma inside a name would move every later cell one column to the right.
    exact_width = bool(keys) and delimiter != WHITESPACE and not listing.options.columns
    left, right = sides
    lone_nodes = usual_length = 0
    odd_rows: list[Row] = []

    for line, cells in rows:
        if line < first_line or cells == header:
            continue
        length = len(cells)
        if length < width:
            cells = cells + [""] * (width - length)
        elif exact_width and length > width and not all(map(is_number, cells[width:])):
            raise listing.error(
                line,
                f"the row has {length} cells and the header {width}; put a name that holds "
                "the delimiter in quotes, or give columns= to read the row as it is",
            )
        source, target = cells[source_column], cells[target_column]
        if source and target:
            arrow = directed if type_column is None else cells[type_column].lower() == "directed"
            fields = {k: "".join(cells[i : i + 1]) for k, i in of_edge.items()} if of_edge else None
            if left and fields and fields.get("owner") in (source, target):
                fields["owner"] = "source" if fields["owner"] == source else "target"
            listing.connect(left + source, right + target, line, arrow, fields)
            if length != usual_length:
                usual_length = usual_length or length
                if len(listing.directed) > _EVIDENCE_ROWS > len(odd_rows):
                    odd_rows.append(Row(line, cells[:length]))
        elif length > 1 and _is_lone_node(cells, layout, of_source):  # one cell is a footer
            lone_nodes += 1
        else:
            raise listing.error(line, _why_no_edge(cells))
        if of_source or not target:
            _describe(listing, left + source, Row(line, cells), of_source)
        if of_target and target:
            _describe(listing, right + target, Row(line, cells), of_target)
    if lone_nodes:
        listing.notes.append(f"took {counted(lone_nodes, 'row')} with no target as a node alone")
    return odd_rows


def _why_no_edge(cells: list[str]) -> str:
    row = " ".join(cells).strip()
    if re.fullmatch(r"\([^,]*+,.*\),?", row):
        return "the rows are in brackets; remove those, and keep two nodes on each row"
    advice = "give delimiter= or columns=, or format=adjlist if rows list a node's neighbours"
    if mark := re.fullmatch(r"\w++([^\w\s])\w++(\1[\w.]*+)*+", row):
        advice = f"give delimiter={mark[1]!r} if that parts the nodes"
    return f"an edge needs two ends, but the row is {quoted(row)}; correct it, or {advice}"


def _is_lone_node(cells: list[str], layout: Layout, of_source: dict[str, int]) -> bool:
    """Tell whether a row under a header holds a source alone, or describes her."""
    filled = {column for column, cell in enumerate(cells) if cell}
    described = not filled.isdisjoint(of_source.values())
    return bool(layout.header) and layout.source in filled and (len(filled) == 1 or described)


def _edge_attribute_columns(layout: Layout, listing: Listing) -> dict[str, int]:
    """Find the columns of the owner and the length. Without a header, a weight follows the ends."""
    keys = [column_key(cell) for cell in layout.header]
    columns = {"owner": keys.index("owner")} if "owner" in keys else {}
    name = listing.options.own_lengths
    if name == WEIGHT and not keys:
        columns[name] = max(layout.source, layout.target) + 1
    elif name:
        header = Row(layout.first_line - bool(keys), layout.header)
        columns[name] = find_column("length_attribute", name, header, listing)
    return columns


def _end_attribute_columns(layout: Layout) -> tuple[dict[str, int], dict[str, int]]:
    """Find columns such as `source_label` and `target_label`, which describe an end."""
    columns: dict[str, dict[str, int]] = {"source": {}, "target": {}}
    for column, heading in enumerate(layout.header):
        match = _END_ATTRIBUTE.fullmatch(heading)
        if match and column not in (layout.source, layout.target):
            columns[match[1].lower()][match[2]] = column
    return columns["source"], columns["target"]


def _describe(listing: Listing, node_id: str, row: Row, columns: dict[str, int]) -> None:
    attributes = {key: row.cells[column] for key, column in columns.items()}
    listing.describe(listing.mention(node_id, row.line), row.line, attributes)


def _count_rows(table: Table, listing: Listing) -> list[Row]:
    """Return the first rows if they are counts, `n m` or `n` above `m`, that `header` skips."""
    first = table.sample[0]
    lone = takewhile(lambda row: is_count("".join(row.cells)) and not any(row.cells[1:]), table)
    counts = list(islice(lone, 2))
    if listing.options.columns or len(table.sample) <= len(counts):
        return []
    if listing.options.header:
        return counts or (
            [first] if len(first.cells) == 2 and all(map(is_count, first.cells)) else []
        )
    below = table.sample[len(counts) :]
    if counts and len({len(row.cells) for row in below}) == 1 and len(below[0].cells) > 1:
        raise listing.error(
            first.line,
            "this is no edge, and may count what follows; give header=true to skip it above "
            "edges, or format=matrix header=true above a matrix",
        )
    return []


def _declare_counted(counts: list[Row], listing: Listing) -> None:
    """Keep the isolated nodes that first rows `n m` imply, if the edges bear the counts out."""
    n, *rest = (int(cell) for row in counts for cell in row.cells if cell)
    numbers = [int(node_id) for node_id in listing.nodes if is_count(node_id)]
    if not numbers or set(map(str, numbers)) != set(listing.nodes):
        return
    first, edges = min(1, *numbers), len(listing.directed)
    borne_out = edges in (rest[0], 2 * rest[0]) if rest else max(numbers) == first + n - 1
    if borne_out and len(numbers) < n and max(numbers) < first + n:
        listing.declare_numbered(n, counts[0].line, first=first)
        listing.notes.append(f"took line {counts[0].line} as the count of {counted(n, 'node')}")


def _read_preamble(table: Table) -> _Preamble:
    found = _Preamble()
    for line, comment in table.preamble():
        if kind := _KONECT_KIND.fullmatch(comment):
            found = _Preamble(True, kind[1] == "asym", kind[1] == "bip")
        elif found.konect and (sizes := _KONECT_SIZES.fullmatch(comment)):
            found = found._replace(numbered=(int(sizes[2]), int(sizes[3])), line=line)
        elif comment.lower().startswith("directed graph"):
            found = found._replace(directed=True)
        elif sizes := _SNAP_SIZES.match(comment):
            found = found._replace(node_count=int(sizes[1]), line=line)
    return found


def _declare_numbered(preamble: _Preamble, sides: Sequence[str], listing: Listing) -> None:
    """Keep the isolated nodes that KONECT's counts imply, if the ids bear the counts out."""
    counts = dict(zip(sides, preamble.numbered, strict=True))
    for node_id in listing.nodes:
        side = node_id[: len(sides[0])]
        number = node_id.removeprefix(side)
        if not re.fullmatch(r"[1-9][0-9]{0,17}", number) or int(number) > counts[side]:
            listing.notes.append(f"ignored the counts on line {preamble.line}: the ids exceed them")
            return
    listing.check_node_count(sum(counts.values()), preamble.line)
    for side, count in counts.items():
        listing.declare_numbered(count, preamble.line, side)
