"""What the words above the columns of a table mean."""

import re
from collections.abc import Sequence
from enum import IntEnum

from .limits import EDGE_WIDTH

_AFFIX = r"(node|vertex|user|as)?(id|name)?"
_SOURCE = re.compile(rf"(node|id)?(source|src|from){_AFFIX}")
_TARGET = re.compile(rf"(node|id)?(target|tgt|trg|dst|dest|destination|to){_AFFIX}")
_NODE = re.compile(r"(node|vertex|vid|bus|end(point)?|player|(inter)?actor|person|user)(id|name)?")
# These head columns too, but a node may well be called `u`, `parent` or `node1`.
_WORDS = re.findall(
    r"(\w+)/(\w+)",
    "source/target from/to src/dst ego/alter sender/receiver sender/recipient parent/child "
    "origin/destination caller/callee tail/head owner/partner provider/customer follower/followee "
    "quelle/ziel von/nach origen/destino source/cible",
)
_MARKS = re.findall(r"(\w+)/(\w+)", "u/v i/j f/t start/end init/term 0/1 1/2 a/b")
_NOT_AN_END = re.compile(
    r"id|edge|edgeid|index|no|row|t|year|month|day|weight|type|label|relation|interaction|value"
    r"|layer|wave|onset|terminus|begin|duration|(start|end|begin|stop)?(time|date)+(stamp)?"
    r"|(time|date|t)(start|end|begin|stop|step)"
)
MEASURE = re.compile(
    r"age|rat(e|ing)|score|grade|goals|points|price|cost|size|count|len(gth)?|dist(ance)?|[wtn]$"
    r"|cap(acity)?|lat|lon|degree|rank|weight|value|time|date|year|type|sex|season|round|week"
)
_ROLE = re.compile(  # what one node is to another
    r"friend|follow|manag|boss|parent|child|spouse|partner|contact|neighbo|peer|ment[oe]|advis|ref"
    r"|cit[ie][nd]|trust|regul|target|source|dest|other|next|prev|repl|home|sup|depend|rel"
    r"|buy|sell|[mx]port|winner|lend|wife|victim|prey|stream|bought|^pre|^.?.?$"
)
_THING = re.compile(r"item|product|order|movie|film|book|song|tag|group|event|course|paper|project")


class Claim(IntEnum):
    """How plainly two headings say that their columns are the ends."""

    ALIKE = 1  # team1, team2
    LIKELY = 2  # node1, node2; source_city, target_city; start, end
    PLAIN = 3  # ego, alter; from_bus, to_bus


def column_key(cell: str) -> str:
    """Return a column's name without case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", cell.lower())


def is_serial(cells: Sequence[str]) -> bool:
    """Tell whether cells count up from 0 or 1, as row numbers do."""
    return any(all(x == str(i) for i, x in enumerate(cells, start)) for start in (0, 1))


def may_head_end(key: str, width: int) -> bool:
    """Rule out headings such as `weight`, and in a wide table `age1` or `source_type`."""
    stem = re.sub(r"^(source|target|from|to)|[12ab]$", "", key, count=1)
    described = width > EDGE_WIDTH and stem != key and MEASURE.fullmatch(stem)
    return not (described or _NOT_AN_END.fullmatch(key))


def are_two_kinds(cells: Sequence[str], numbered_apart: bool, ordered: bool) -> bool:
    """Tell `user_id, film_id` from `user_id, friend_id` and from `buyer_id, seller_id`."""
    a, b = stems = [re.sub(r"^id|(id|no|\d+)$", "", column_key(cell)) for cell in cells]
    if a in b or b in a or any(map(_ROLE.search, stems)):
        return False
    peers = ordered or all(stem.endswith(("er", "or", "ee")) for stem in stems)
    keyed = all(column_key(cell).endswith("id") for cell in cells) and not peers
    return keyed or numbered_apart or any(map(_THING.fullmatch, stems))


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
        for one, other in (*_WORDS, *_MARKS):
            before, after = key.removesuffix(one), key.removeprefix(one)
            for stem, twin in ((before, before + other), (after, other + after)):
                if stem != key and twin in columns and (claim := _claim(one, other, stem)):
                    pairs.setdefault((i, columns[twin]), claim)
    return pairs


def _claim(one: str, other: str, stem: str) -> Claim | None:
    """Judge two headings that differ in the marks `one` and `other`, beside a common stem."""
    of_nodes = _NODE.fullmatch(stem)
    if (one, other) in _WORDS:
        plain = of_nodes or stem in ("", "id", "name")
        return Claim.PLAIN if plain else Claim.LIKELY if one == "source" else Claim.ALIKE
    if of_nodes:
        return Claim.LIKELY if one in "01a" else Claim.PLAIN
    if not stem:
        return {"u": Claim.PLAIN, "i": Claim.PLAIN, "start": Claim.LIKELY}.get(one)
    numbered = one == "1" and not stem[-1].isdecimal()
    return Claim.ALIKE if numbered or (one == "a" and len(stem) > len("an")) else None
