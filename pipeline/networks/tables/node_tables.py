"""A table with one node a row, which goes with a table of edges."""

from ..attributes import NAMES
from ..cells import TOTALS
from ..document import Document
from ..headings import column_key
from ..listing import Listing
from ..network import find_player
from ..options import attribute_key
from ..rows import Row, Table
from .headers import last_comment


def read_node_table(document: Document, listing: Listing, declares: bool) -> None:
    """Read the nodes and their attributes. The column `id`, or else the first, has their ids.

    Unless the table `declares` the nodes, it describes the listed ones, by id or else by label.
    """
    options, source, listing.source = listing.options, listing.source, document.source
    listing.notes += document.notes
    labels = (listing.attributes.values.get(key, {}).items() for key in reversed(NAMES))
    known = {value.text: node for values in labels for node, value in values} | listing.nodes
    table = Table(document.text, document.source, document.delimiter, options.comments, _has_id)
    if not table.sample:
        raise listing.error(None, "the table of nodes is empty")
    header = next((row for row in table.sample if _has_id(row.cells)), table.sample[0])
    keys = [column_key(cell) for cell in header.cells]
    id_column = keys.index("id") if "id" in keys else int(len(keys) > 1 and not keys[0])
    commented = last_comment(table, table.sample[0])
    if "id" not in keys and commented and column_key(commented[0]) in ("index", "id"):
        header, id_column = Row(0, commented), 0  # as Netzschleuder has it
    for line, cells in table:
        if line > header.line:
            cells += [""] * (len(header.cells) - len(cells))
            node_id, fields = cells[id_column], dict(zip(header.cells, cells, strict=False))
            if declares:
                listing.declare(node_id, line, fields)
            else:
                node = find_player(f"{document.source}, line {line}", node_id, known)
                listing.describe(node, line, fields)
    if options.weight_attribute and cells[0].lower() in TOTALS and options.names != "id":
        raise listing.error(line, "the last row looks like a total; remove it, or give names=id")
    listing.attributes.use(attribute_key(header.cells[id_column]))
    listing.source = source


def _has_id(cells: list[str]) -> bool:
    return len(cells) > 1 and "id" in map(column_key, cells)
