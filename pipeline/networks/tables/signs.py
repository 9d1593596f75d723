"""The signs that a table was wrongly read as an edge list."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ...common.text import quoted
from ..cells import is_count, is_number, is_word, whole_value
from ..headings import MEASURE, are_two_kinds, is_serial, paired_columns
from ..limits import FEW, HALF, LEAST_ID, NEARLY_ALL, SOME, STRAY
from ..rows import EDGE_DATA, Row, node_or_comment
from .ends import NOMINATIONS, Columns, loops, overlap

Doubts = Iterator[tuple[Any, ...]]  # each a line, a problem, and the options that may settle it

_FAR_BETTER = 3  # times the share of ids in common, which chance does not give to a weight
_MANY_COLUMNS = 8  # of whole numbers: edges seldom have so many attributes, and data often do
_LEAST_TIME = 10**8  # a number this large is a time, and no id
_KEYWORD = re.compile(r"(?i)[*@\[<]?(nodes?|vertices|edges?|arcs?|links?|end|eof|section)[:\]>]?")
_BRACKETED = re.compile(r"^[^()\[\]{}\n]*+[()\[\]{}].*", re.MULTILINE)
_ADJLIST = "format=adjlist if a row is a node and her neighbours"
_EDGELIST = "format=edgelist if the first two cells are the edge"
_SPACES = "format=spaced_edgelist if names hold spaces"


def refuse_misreading(table: Columns, told: bool) -> None:
    """Raise at the first sign. `told` is whether the user or the file calls this an edge list."""
    ends, n = np.asarray(table.listing.ends).reshape(-1, 2), len(table.listing.nodes)
    sources, targets = (np.bincount(column, minlength=n) > 0 for column in ends.T)
    mixing = float(np.sum(sources & targets) / np.sum(sources | targets))  # who stands in both
    signs = [_names_like_comments(table)] if table.listing.options.comments is None else []
    if not told:
        signs.append(_odd_rows(table))
    if not (told or table.layout.named):
        signs += [_other_ends(table, mixing), _odd_ids(table), _further_nodes(table, mixing)]
    if not told and (not table.layout.named or len(table.unused) > 1):
        signs.append(_no_network(table, float(np.mean(ends[:, 0] == ends[:, 1]))))
    if mixing and table.listing.options.bipartite is None and not table.listing.declared:
        signs.append(_two_kinds(table, mixing))
    for doubt in chain(*signs):
        raise table.listing.error(*doubt)


def _names_like_comments(table: Columns) -> Doubts:
    """Recognise `#python,#rust`, which is no comment in a table whose ids are names."""
    text, nodes = table.document.table, table.listing.nodes
    if all(table.layout.ends) or all(map(is_number, table.sources)):
        return
    tagged = any(node_id.startswith(("#", "%", "//")) for node_id in nodes)
    shapes = {tuple(map(is_number, row.cells[2:])) for row in table.rows}
    for line, comment in text.comments():
        cells = text.split(EDGE_DATA.sub("", comment).rstrip(text.delimiter))
        bare, shape = cells[0].lstrip("#%/"), tuple(map(is_number, cells[2:]))
        tight = bool(bare[:1].strip())
        fits = len(cells) > 1 and shape in shapes and not paired_columns(cells)
        likely = tight and (tagged or line > text.sample[0].line or any(shape))
        is_row = fits and (likely or cells[1] in nodes)
        is_row = bool(EDGE_DATA.search(comment)) if text.had_edge_data else is_row
        if is_row and not ((table.spaced or not tight) and not tagged and bare.strip() in nodes):
            yield line, *node_or_comment(cells[0])  # unless it is an edge, commented out


def _odd_rows(table: Columns) -> Doubts:
    """Recognise longer rows that add more than a weight, a time or a remark; and `bob; cy`."""
    header, sources = table.layout.header, set(table.sources)
    usual = len(header) or min(len(row.cells) for row in table.rows)
    longer = [row for row in table.rows if len(row.cells) > usual and (table.spaced or not header)]
    if longer and not _explains_length(table, usual, longer):
        spaces = [_SPACES] * (table.spaced and not table.numbered)
        yield longer[0].line, "rows differ in length", *spaces, _EDGELIST, _ADJLIST
    for row, target in zip(table.rows, table.targets, strict=True):
        if table.one_row_each and target not in sources and not is_number(target):
            parts = [part.strip("'") for part in re.split(r"\s*[;,|]\s*", target.strip("[]"))]
            if len(parts) > 1 and sources.issuperset(parts):
                problem = f"{quoted(target)} may be several nodes; put each in a column of her own"
                yield row.line, problem, "format=edgelist if it is one name"


def _explains_length(table: Columns, usual: int, longer: list[Row]) -> bool:
    header, further = table.layout.header, {cell for row in longer for cell in row.cells[2:]}
    if table.numbered:
        may_be_nodes = all(whole_value(cell) is not None for cell in further if cell)
        many = table.one_row_each or len({len(row.cells) for row in table.rows}) > 2
        return bool(header) or not (may_be_nodes and many)
    if sum(table.layout.ends) > 1 or any(map(is_word, further & table.ids)):
        return False
    # A target that only ever stands before further cells may be the first word of a name.
    whole = {*table.sources, *(x.cells[1] for x in table.rows if len(x.cells) <= usual)}
    known, thirds = any(x.cells[1] in whole for x in longer), [x.cells[2] for x in longer]
    if not any(map(is_word, thirds)):
        return known or not table.spaced or not all(map(is_count, thirds))
    if table.spaced:  # under a header, the last column may be free text
        return known and len(header) > 2 and all(is_word(x.cells[-1]) for x in longer)
    return (known or usual > 2) and not table.one_row_each


def _other_ends(table: Columns, mixing: float) -> Doubts:
    """Recognise unused columns that make better ends than those that were read."""
    (source, target), rivals = table.layout.ends, []
    for index, third in list(table.unused.items())[:1]:
        rivals += [(target, index)] * _is_key(table, third, mixing)
        rivals += [(source, index)] * (not mixing and _is_relation(table, third))
    for i, j in pairwise(table.unused):
        varied = min(len(set(table.cells[x])) for x in (i, j)) >= FEW and table.may_be_end(i)
        rivals += [(i, j)] * (varied and table.shared(i, j) > max(SOME, _FAR_BETTER * mixing))
    if rivals:
        advice = table.choices(*rivals, (source, target)) + [_ADJLIST] * table.one_row_each
        advice += [_SPACES] * (table.spaced and not table.numbered)
        titles = " and ".join(map(table.layout.title, rivals[0]))
        yield table.line, f"the ends may be the columns {titles}", *advice


def _is_relation(table: Columns, third: list[str]) -> bool:
    """Tell whether the second column says how the first is related to the third: `a likes b`."""
    kinds, values, shared = set(table.targets), set(third) - {""}, overlap(table.sources, third)
    if not all(map(is_word, values)):
        return all(map(is_word, kinds)) and len(kinds) <= FEW and shared >= SOME
    owners = all(x in ends for x, *ends in zip(third, table.sources, table.targets, strict=True))
    varied = len(values) > max(len(kinds), HALF * len(set(table.sources)))
    return not owners and (shared > 0 or (varied and (len(kinds) == 1 or table.repeats >= HALF)))


def _is_key(table: Columns, third: list[str], mixing: float) -> bool:
    """Tell whether the first column is a row number, a time or a layer before the two ends."""
    first, second, shared = table.sources, table.targets, overlap(table.targets, third)
    serial, meets = len(first) > 1 and is_serial(first), loops(first, second, 0)
    if any(map(is_word, second)) and any(map(is_word, third)):
        return len(set(third)) > 1 and (serial or (shared > 0 and not mixing))
    if not all(map(is_count, {*second, *third})) or loops(second, third):
        return False
    foreign = shared >= max(SOME, _FAR_BETTER * mixing)  # its values are of another kind
    if not all(map(is_count, first)):
        return (foreign and len(first) >= FEW) or "e" in set(first) <= set("cenptv")  # as in DIMACS
    keys, a, b = (np.array([*map(int, column)]) for column in (first, second, third))
    beyond = len(set(keys[keys > max(a.max(), b.max())]))  # times run on where ids end
    if serial and (meets or not table.document.is_edge_list):  # as are a weighted path's nodes
        back = np.sum(a < keys) > 1 and shared >= SOME and len(set(b)) > 1
        if meets or (len(keys) >= FEW and (back or (keys[0] == 0 and a.max() > len(keys)))):
            return len(set(zip(a, b, strict=True))) > NEARLY_ALL * len(keys)
    # Ends never meet, and they share ids or reach equally high. A time does neither with an end.
    steps, many = np.all(keys[1:] >= keys[:-1]), len(keys) > 2 * FEW and len(set(keys)) > 1
    level = steps and many and max(HALF * a.max(), a.min()) < b.max() <= a.max() / HALF
    ends = np.all(a != b) and (level or (shared >= SOME and b.max() >= NEARLY_ALL * a.max()))
    aloof = not mixing or keys.max() <= SOME * a.max() or (not table.one_row_each and np.all(a < b))
    fails = meets or beyond >= FEW or (many and aloof and (steps or table.repeats))
    if ends and fails and (steps or len(set(keys)) <= HALF * len({*a, *b})):
        return True
    repeated = table.repeats >= SOME and len(set(b)) > HALF * len(set(a))
    unlike = len(set(keys)) >= FEW and (beyond or b.min() >= a.min() >= LEAST_ID)
    clock = steps and keys[0] >= _LEAST_TIME > max(a.max(), b.max()) and len(set(b)) > FEW
    return bool(clock or (foreign and (repeated or unlike)))


def _odd_ids(table: Columns) -> Doubts:
    """Recognise `Edges 12` among numbers, `(2` and `0)`, other notations, and a list of nodes."""
    listing, ids = table.listing, "\n".join(table.listing.nodes)
    words = [node_id for node_id in listing.nodes if not node_id[0].isdecimal()]
    for word in filter(_KEYWORD.fullmatch, words if len(words) < HALF * len(listing.nodes) else ()):
        problem = f"{quoted(word)} begins a section of another format; keep only the rows of edges"
        yield listing.first_lines[listing.nodes[word]], problem
    pieces = _BRACKETED.findall(ids) if re.search(r"[()\[\]{}]", ids) else []
    pieces = [x for x in pieces if any(x.count(a) != x.count(b) for a, b in ("()", "[]", "{}"))]
    for column in (table.sources, table.targets) if table.spaced else ():
        pieces += column[:1] * all(x[-1] in ":,;" or x in ("->", "--", "=", "-") for x in column)
    for piece in () if listing.options.nodes or listing.options.names == "id" else pieces:
        problem = f"{quoted(piece)} looks like a piece of a name; put whole names in quotes"
        yield listing.first_lines[listing.nodes.get(piece, 0)], problem, "names=id if it is a node"
    labels = len(set(table.targets)) == len(table.rows) >= FEW and all(map(is_word, table.targets))
    if labels and is_serial(table.sources):
        yield table.line, "this looks like a table of nodes, a number and a name each", _EDGELIST


def _further_nodes(table: Columns, mixing: float) -> Doubts:
    """Recognise further columns that hold nodes, the rest of a name, or numbers like the ends."""
    rows, unused, kinds = table.rows, table.unused, len(set(table.targets))
    cells = (x for i in unused for x in zip(unused[i], table.sources, table.targets, strict=True))
    words = {x for x, *ends in cells if is_word(x) and (table.spaced or x not in ends)}  # no owner
    advice = NOMINATIONS, _ADJLIST, _EDGELIST, "columns=2,3 if the first column numbers the rows"
    of_nodes = table.line, "the further columns hold nodes too", *advice
    if table.spaced and words and not table.keys and not table.numbered:
        matching = table.one_row_each and kinds == len(rows)
        labels = mixing or not (table.repeats or matching or len(words) > HALF * kinds)
        if words & table.ids or (not labels and any(map(is_word, unused[min(unused)]))):
            yield table.line, "a row has more than two words", _SPACES, _EDGELIST, _ADJLIST
    elif table.one_row_each and len(words & table.ids) > HALF * len(words):
        yield of_nodes
    values = {i: set(unused[i]) - {""} for i in unused if all(map(is_number, table.targets))}
    numbers = {i: [*map(whole_value, values[i])] for i in values}
    whole = [i for i in values if all(x is not None and x < _LEAST_TIME for x in numbers[i])]
    alike = [i for i in whole if len(values[i] & table.ids) >= max(2, HALF * kinds)]
    alike = [i for i in alike if len(values[i] & table.ids) > HALF * len(values[i])]
    if len(whole) >= _MANY_COLUMNS or (len(whole) >= FEW and (alike[1:] or not mixing)):
        problem = "only two columns of this table of numbers would be used"
        yield table.line, problem, *table.choices(table.layout.ends), "format=matrix", _ADJLIST
    if alike and table.one_row_each and table.numbered:
        trios = list(zip(table.sources, table.targets, unused[alike[0]], strict=True))
        steps = [(whole_value(b) or 0) - (whole_value(a) or 0) for a, b, _ in trios]
        path = max(steps.count(1), steps.count(-1)) >= len(rows) - 1  # or a ring, with weights
        weights = table.document.is_edge_list or MEASURE.match(table.keys.get(alike[0], ""))
        nodes = len(set().union(*(values[i] for i in alike))) >= FEW
        if nodes and (alike[1:] or not (path or weights or any(len({*x}) < len(x) for x in trios))):
            yield of_nodes


def _no_network(table: Columns, loop_share: float) -> Doubts:
    """Recognise ends that are fractions or dates, or the same in nearly every row."""
    options = table.listing.options
    if "source" in table.keys.values():
        return
    for found in filter(None, map(table.measurement, table.layout.ends)):
        if not options.nodes and options.names != "id":
            problem = f"{quoted(found)} looks like a measurement, not a node"
            yield table.line, problem, *table.choices(), "format=matrix"
    if len(table.rows) > 1 and loop_share > NEARLY_ALL:
        advice = *table.choices(), "format=matrix", "bipartite=true"
        yield table.line, "nearly every row would be a self-loop", *advice


def _two_kinds(table: Columns, mixing: float) -> Doubts:
    """Recognise headings for two kinds of thing, such as `user, film`, whose numbers overlap."""
    titles = [*map(table.layout.title, table.layout.ends)]
    if not (table.keys and table.numbered) or paired_columns(titles):
        return
    a, b = ([whole_value(cell) or 0 for cell in x] for x in (table.sources, table.targets))
    # Sides that are each numbered on their own meet in some row, or run without a gap.
    runs = any(all({*x} == {*range(i, i + len({*x}))} for x in (a, b)) for i in (0, 1))
    apart = (runs and {*a} != {*b}) or loops(table.sources, table.targets, 0)
    # Ids are of one kind if the lesser always comes first, or they overlap beyond chance.
    ordered = len(a) > 2 * FEW and np.all(np.less(a, b))
    scattered = mixing >= SOME and len(table.ids) < STRAY * (max(a + b) - min(a + b))
    if are_two_kinds(titles, apart, bool(ordered or scattered)):
        problem = f"{' and '.join(titles)} share ids, but may be different kinds of thing"
        yield table.line, problem, "bipartite=true if they are", "bipartite=false if not"
