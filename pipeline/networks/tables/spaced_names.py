"""Names with spaces in a file that also has spaces between its names, as NetworkX writes it.

No single row says where a name ends, but the rows together often do. These functions give the
names only if the whole file agrees on them, and no word is used both at a name's end and inside
one, since a second reading could then hide in the text.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..rows import Row

MAX_WORDS = 12  # of one name

_Name = tuple[str, ...]


def split_edges(rows: Sequence[Row]) -> list[Row] | Row:
    """Return each row as its two names, or else a row on which the file leaves a doubt.

    A row is cut where both pieces occur elsewhere with other words beside them. The names found
    in this way then cut the rows whose other end is mentioned only once.
    """
    for row in rows:
        if not 2 <= len(row.cells) <= 2 * MAX_WORDS:
            return row
    cuts = {x: [(x[:i], x[i:]) for i in range(1, len(x))] for x in (tuple(r.cells) for r in rows)}
    beside: dict[_Name, set[tuple[bool, str]]] = defaultdict(set)
    for left, right in (cut for options in cuts.values() for cut in options):
        beside[left].add((True, right[0]))
        beside[right].add((False, left[-1]))
    recurring = {piece for piece, neighbours in beside.items() if len(neighbours) > 1}

    chosen = {}
    for words, options in cuts.items():
        fitting = [cut for cut in options if recurring.issuperset(cut) or len(options) == 1]
        if len(fitting) == 1:
            chosen[words] = fitting[0]
    names = {name for cut in chosen.values() for name in cut}
    if not any(len(name) > 1 for name in names):  # no row has shown that names hold spaces at all
        return max(rows, key=lambda row: len(row.cells))
    for row in rows:
        words = tuple(row.cells)
        if words not in chosen:
            fitting = [cut for cut in cuts[words] if not names.isdisjoint(cut)]
            if len(fitting) != 1:
                return row
            chosen[words] = fitting[0]

    unclear = _unclear_words(name for cut in chosen.values() for name in cut)
    for row in rows:
        if len(row.cells) > 2 and not unclear.isdisjoint(row.cells):
            return row
    return [Row(line, [" ".join(name) for name in chosen[tuple(cells)]]) for line, cells in rows]


def split_neighbours(rows: Sequence[Row]) -> list[Row] | Row:
    """Return each row of an adjacency list as its names, or else a row that is in doubt.

    NetworkX gives every node a row, with those of her neighbours whose rows come later. So the
    last row is one name, and each row above it is a new name before known ones.
    """
    names: dict[_Name, int] = {}  # with the row that each begins
    result = []
    for index, (line, cells) in reversed(list(enumerate(rows))):
        found: list[_Name] = []
        end = len(cells)
        sizes = range(1, MAX_WORDS + 1)
        while size := next((x for x in sizes if x < end and (*cells[end - x : end],) in names), 0):
            found.append(tuple(cells[end - size : end]))
            end -= size
        if end > MAX_WORDS or names.setdefault(tuple(cells[:end]), index) != index:
            return rows[index]
        result.append(Row(line, [" ".join(name) for name in [cells[:end], *reversed(found)]]))
    unclear = _unclear_words(names)
    return next((row for row in rows if not unclear.isdisjoint(row.cells)), result[::-1])


def _unclear_words(names: Iterable[_Name]) -> set[str]:
    """Return the words that end or begin one name, and do not in another."""
    first, later, last, earlier = (set[str]() for _ in range(4))
    for name in set(names):
        first.add(name[0])
        later.update(name[1:])
        last.add(name[-1])
        earlier.update(name[:-1])
    return (first & later) | (last & earlier)
