"""What a table of edges states of its own size: in a first line of counts, or in a comment."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice, pairwise, takewhile
from typing import NamedTuple

from ...common.text import counted
from ..cells import is_count, is_number, is_word
from ..headings import paired_columns
from ..limits import FEW, MAX_TITLE_ROWS
from ..listing import Listing
from ..rows import WHITESPACE, Table

_N, _M, _COUNT = "(?:nodes|vertices|n)", "(?:edges|links|arcs|m)", r"(?<![.\d])(\d{1,18}+)"
_WORDED = re.compile(
    rf"(?i)\b{_N}\W++{_COUNT}\W++{_M}\W++{_COUNT}(?![,.]\d)"
    rf"|(?<!\d,){_COUNT} ++{_N}\W++(?:and )?{_COUNT} ++{_M}\b"
)
_NUMBERS = re.compile(rf"{_COUNT}[\s,;|]++{_COUNT}(?:[\s,;|]++{_COUNT})?(?![^\s,;|])")


class Counts(NamedTuple):
    rows: int  # that hold them, and any title
    line: int
    n: int
    m: int | None = None


class Preamble(NamedTuple):
    """What the comments of SNAP and KONECT say about the edges below them."""

    kind: str = ""  # KONECT's sym, asym or bip
    directed: bool = False
    sizes: tuple[int, ...] = ()  # the nodes; KONECT's are 1 to this, on each side
    line: int = 0  # of the sizes


def find_counts(table: Table, header: bool | None) -> Counts | None:
    """Recognise `n`, `n` above `m`, `n m`, `m n`, `n n m` or `5 nodes, 7 edges` above the rows."""
    if header is False or table.had_edge_data or not table.sample[1:]:
        return None
    (line, top), *rest = table.sample
    lone = takewhile(lambda row: is_count(row.cells[0]) and not any(row.cells[1:]), table.sample)
    if numbers := [int(row.cells[0]) for row in islice(lone, min(2, len(rest)))]:
        return Counts(len(numbers), line, *numbers)
    for count in (1, 2)[: len(rest)]:
        if worded := _WORDED.search(" ".join(table.line(x.line) for x in table.sample[:count])):
            return Counts(count, line, *(int(x) for x in worded.groups() if x))
    title = table.delimiter == WHITESPACE and all(map(is_word, top)) and not paired_columns(top)
    return _pair_of_counts(table, int(title and not header and len(rest) > FEW + 1), header)


def _pair_of_counts(table: Table, title: int, header: bool | None) -> Counts | None:
    """Take numbers that stand as the edges do for an edge, unless the rows bear them out."""
    (line, cells), *rest = table.sample[title:]
    found = _NUMBERS.match(re.sub(r"(?i)^(p|graph|size)\W+", "", table.line(line).strip()))
    if not (found and int(found[1]) and rest):
        return None
    square = bool(found[3]) and found[1] == found[2]
    n, m, bare = int(found[1]), int(found[2 + square]), len(cells) <= 2 + square
    if header:
        return Counts(1, line, n, m) if bare else None
    headed = not is_number(rest[0].cells[0]) and bool(paired_columns(rest[0].cells))
    limit = max(n, m) if bare else min(n, m - 1)  # of ids that are numbered up to n
    gap, *gaps = (b.line - a.line > 1 for a, b in pairwise(table.sample[title:]))
    apart = headed or (gap and not any(gaps) and not table.line(line + 1).strip())
    apart |= all([*map(is_word, row.cells)] != [*map(is_word, cells)] for row in rest)
    near = any(0 < table.lines - rows <= MAX_TITLE_ROWS for rows in (n, m, n + m))
    if not (apart or near) and _highest(x for row in rest for x in row.cells[:2]) > limit:
        return None  # which spares a large file two more passes
    below = sum(1 for _ in table.records()) - (skip := title + 1 + headed)
    rows = (cells[:2] for _, cells in islice(table.records(), skip, None))
    firsts, lasts = {*chain(*islice(rows, min(n, below)))}, {*chain.from_iterable(rows)}
    nodes, highest = len(firsts | lasts), _highest(firsts | lasts)
    described = _highest(firsts) > n or all(map(is_count, lasts)) > all(map(is_count, firsts))
    if below == n + m >= 2 * n - 1 > 1 and described and _highest(lasts) <= n:
        return Counts(title + 1, line, n, m)  # above a row for each node, and then the edges
    if n == below > FEW and (m == nodes != below or (apart and nodes <= m < n)):
        n, m = m, n
    small = apart or highest <= limit
    counted_nodes = n == nodes and (small or (m > FEW and str(n) not in firsts | lasts))
    fits = m == below and (counted_nodes or (small and highest <= n))
    fits |= counted_nodes and 2 * m == below and n < m  # each edge is listed both ways
    stray = bare and n in (nodes, highest, highest + 1) and m > highest + 1 > FEW  # no id is near m
    apart &= below >= FEW and (nodes <= n or below in (m, n + m) or highest <= max(n, m))
    return Counts(title + 1, line, n, m) if fits or stray or apart else None


def check_counts(counts: Counts, width: int, listing: Listing) -> None:
    """Refuse rows that belie the counts, and keep the isolated nodes that the counts imply."""
    (_, line, n, m), ids, told = counts, listing.nodes, listing.options.header
    edges, first = len(listing.directed), int("0" not in ids)
    spare = first + n - 1 - _highest(ids)  # the ids above the highest one that is listed
    numbered = all(is_count(x) and x == str(int(x)) for x in ids) and spare in range(n if m else 1)
    if not told and edges == n and width == (m or n) > 2:
        advice = "format=matrix header=true", "header=true if the rows are edges"
        raise listing.error(line, "this may be the size of a matrix", *advice)
    if (edges in (m, 2 * m) and len(ids) <= n) if m else (numbered or n in (len(ids), edges)):
        listing.notes.append(f"took line {line} as counts (header=false reads it)")
        if numbered and 0 < len(ids) < n and not listing.declared:
            listing.declare_numbered(n, line, first=first)
    elif not told:
        stated = counted(n, "node") + (f" and {counted(m, 'edge')}" if m else "")
        problem = f"this counts {stated}, but {counted(edges, 'row')} follow, with {len(ids):,} ids"
        if edges == n + (m or 0):
            raise listing.error(line, f"{problem}; remove the rows that describe nodes")
        raise listing.error(line, problem, "header=true if they are complete", "header=false")


def _highest(ids: Iterable[str]) -> int:
    return max((int(x) for x in ids if is_count(x)), default=0)


def read_preamble(table: Table) -> Preamble:
    found = Preamble()
    for line, comment in table.preamble():
        if kind := re.fullmatch(r"(sym|asym|bip)(\s+\w+){1,3}", comment):
            found = Preamble(kind[1], kind[1] == "asym")
        elif found.kind and (sizes := _NUMBERS.fullmatch(comment)) and sizes[3]:
            found = found._replace(sizes=(int(sizes[2]), int(sizes[3])), line=line)
        elif comment.lower().startswith("directed graph"):
            found = found._replace(directed=True)
        elif sizes := re.match(rf"Nodes:\s*{_COUNT}\s+Edges:", comment):
            found = found._replace(sizes=(int(sizes[1]),), line=line)
    return found


def check_preamble(preamble: Preamble, sides: Sequence[str], listing: Listing) -> None:
    """Keep the isolated nodes that KONECT's counts imply, if the ids bear the counts out."""
    *_, sizes, line = preamble
    if len(sizes) == 1 and sizes[0] != len(listing.nodes):
        listing.notes.append(f"line {line} speaks of {sizes[0]:,} nodes")
    elif len(sizes) == 2 and not listing.declared:
        counts, cut = dict(zip(sides, sizes, strict=True)), len(sides[0])
        plain = all(re.fullmatch(r"[1-9][0-9]{0,17}", x[cut:]) for x in listing.nodes)
        if plain and all(int(x[cut:]) <= counts[x[:cut]] for x in listing.nodes):
            listing.check_node_count(sum(counts.values()), line)
            for side, count in counts.items():
                listing.declare_numbered(count, line, side)
        else:
            listing.notes.append(f"ignored the counts on line {line}: the ids exceed them")
