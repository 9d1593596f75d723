"""What the words above the columns of a table mean."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from enum import IntEnum

_PAIR = re.compile(r"(\w+)/(\w+)")
_AFFIX = r"(node|vertex|user|as)?(id|name)?"
_SOURCE = re.compile(rf"(node|id)?(source|src|from){_AFFIX}")
_TARGET = re.compile(rf"(node|id)?(target|tgt|trg|dst|dest|destination|to){_AFFIX}")
_NODE = re.compile(
    r"(node|vertex|vid|bus|end(point)?|player|(inter)?actor|person|user|protein|gene|character"
    r"|student|author)(id|name)?"
)
# These head columns too, but a node may well be called `u`, `parent` or `node1`.
_WORDS = _PAIR.findall(
    "source/target from/to src/dst ego/alter sender/receiver sender/recipient parent/child "
    "origin/destination caller/callee tail/head owner/partner provider/customer follower/followee "
    "quelle/ziel von/nach origen/destino source/cible"
)
_MARKS = _PAIR.findall(  # these also head what is no node, such as the goals of `home, away`
    "u/v i/j f/t 0/1 1/2 a/b start/end init/term orig/dest origin/dest home/away "
    "buyer/seller exporter/importer lender/borrower winner/loser"
)
_ORDERED = re.compile("|".join(["source|.*2$|.*a/.*b$|u/|i/|start/", *map("/".join, _WORDS)]))
NODE_ID = re.compile(r"id|index|no|row|label")  # of a row, which may be an edge or a node
OF_EDGES = re.compile(r"edge|pair|link|dyad|ship|^tie|^row|^line|^branch|^match|^trip|^unnamed")
_NOT_AN_END = re.compile(
    rf"{NODE_ID.pattern}|edge|edgeid|t|year|month|week|day|hour|season|round|period|step|tick|frame"
    r"|snapshot|iteration|weight|type|relation|predicate|interaction|value|score|layer|wave|onset"
    r"|terminus|begin|duration|(start|end|begin|stop)?(time|date)+(stamp)?"
    r"|(time|date|t)(start|end|begin|stop|step)"
)
MEASURE = re.compile(
    r"age|rat(e|ing)|score|grade|goals|points|price|cost|size|count|len(gth)?|dist(ance)?|[wtn]$"
    r"|cap(acity)?|lat|lon|degree|rank|weight|value|time|date|year|type|sex|season|round|week"
)
_ROLE = re.compile(  # what one node is to another of her kind
    r"friend|follow|manag|boss|parent|child|spouse|partner|contact|neighbo|peer|ment[oei]|advis"
    r"|^ref|cit[ie][nd]|trust|regul|target|source|dest|other|next|prev|repl|superv|depend|relat"
    r"|wife|victim|prey|stream|bought|^pre|adjac|nomin|recipi|respond|oppon|mate$|arriv|object"
)
_THING = re.compile(r"item|product|order|movie|film|book|song|tag|group|event|course|paper|project")


class Claim(IntEnum):
    """How plainly two headings say that their columns are the ends."""

    ALIKE = 1  # team1, team2
    LIKELY = 2  # node1, node2; source_city, target_city; start, end
    PLAIN = 3  # ego, alter; from_bus, to_bus


def column_key(cell: str) -> str:
    """Return a column's name without case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", cell).lower())


def is_serial(cells: Sequence[str]) -> bool:
    """Tell whether cells count up from 0 or 1, as row numbers do."""
    return any(all(x == str(i) for i, x in enumerate(cells, start)) for start in (0, 1))


def may_head_end(keys: Mapping[int, str], column: int, wide: bool, distinct: bool) -> bool:
    """Rule out `weight`, a `line_id` whose values are distinct, and `age1` or `ego_age` if wide."""
    before, key, after = (keys.get(column + i, "") for i in (-1, 0, 1))
    if key[2:] and key in after and _ROLE.search(after):  # step, next_step
        return True
    stem = re.sub(r"^(source|target|from|to)|[12]$|(?<=..)[ab]$", "", key.removeprefix(before))
    described = wide and stem not in (key, "n", "w") and MEASURE.fullmatch(stem)
    return not (described or _NOT_AN_END.fullmatch(key) or (distinct and OF_EDGES.search(key)))


def are_two_kinds(cells: Sequence[str], numbered_apart: bool, alike: bool) -> bool:
    """Tell `user_id, film_id` from `user_id, friend_id`. The flags are evidence from the ids."""
    keys = [column_key(cell) for cell in cells]
    a, b = stems = [re.sub(r"^id|(idx?|no|key|\d+)$", "", key) for key in keys]
    keyed = all(re.search(r"^id|(idx?|no|key)$", key) for key in keys)
    letters = not (a[2:] and b[2:])  # as in `x, y`, which say nothing
    if a in b or b in a or a[:-1] == b[:-1] != "" or (letters and not keyed):
        return False
    peers = alike or letters or all(stem.endswith(("er", "or", "ee")) for stem in stems)
    suspect = (keyed and not peers) or numbered_apart or any(map(_THING.fullmatch, stems))
    return suspect and not any(map(_ROLE.search, stems))


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Find a source and a target, which make a row a header. `source` wins over `source_name`."""
    keys = [column_key(cell) for cell in cells]
    if "source" in keys and "target" in keys:  # `from` and `to` may then be dates
        return keys.index("source"), keys.index("target")
    sources, targets = (
        [(len(key), i) for i, key in enumerate(keys) if end.fullmatch(key)]
        for end in (_SOURCE, _TARGET)
    )
    return (min(sources)[1], min(targets)[1]) if sources and targets else None


def paired_columns(cells: Sequence[str]) -> dict[tuple[int, int], Claim]:
    """Return the columns whose headings belong together: `named_ends`, then from the left."""
    keys = [column_key(cell) for cell in cells]
    columns = {key: i for i, key in reversed(list(enumerate(keys)))}
    pairs = {ends: Claim.PLAIN} if (ends := named_ends(cells)) else {}
    for i, key in enumerate(keys):
        for one, other in (x for x in (*_WORDS, *_MARKS) if x[0] in key):
            before, after = key.removesuffix(one), key.removeprefix(one)
            for stem, twin in ((before, before + other), (after, other + after)):
                if stem != key and twin in columns and (claim := _claim(one, other, stem)):
                    j = columns[twin]  # Stored runs take column 1 as the source, but for _ORDERED.
                    pair = (i, j) if any(keys[:j]) or _ORDERED.match(f"{key}/{twin}") else (j, i)
                    pairs.setdefault(pair, Claim.ALIKE if stem + "3" in columns else claim)
    return pairs


def _claim(one: str, other: str, stem: str) -> Claim | None:
    """Judge two headings that differ in the marks `one` and `other`, beside a common stem."""
    of_nodes = _NODE.fullmatch(stem)
    if (one, other) in _WORDS:
        return Claim.PLAIN if of_nodes or stem in ("", "id", "name") else Claim.LIKELY
    if len(one) > 1:
        return Claim.LIKELY if of_nodes or not stem else Claim.ALIKE
    if of_nodes:
        return Claim.LIKELY if one in "01a" else Claim.PLAIN
    if not stem:
        return {"u": Claim.PLAIN, "i": Claim.PLAIN, "f": Claim.LIKELY}.get(one)
    numbered = one == "1" and not stem[-1].isdecimal()
    return Claim.ALIKE if numbered or (one == "a" and stem[2:]) else None  # not `Ana, Anb`
