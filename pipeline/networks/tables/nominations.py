"""Nomination lists, as surveys give them: a row for each who was asked, and whom she named."""

import re
from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

from ...common.text import quoted
from ..cells import is_binary, is_missing, is_number, whole_value
from ..document import Document, Fit
from ..headings import MEASURE, OF_EDGES, Claim, column_key, paired_columns
from ..limits import FEW, SAMPLE_SIZE
from ..listing import Listing
from ..rows import Row

_SERIES = re.compile(r"(\D+)\d{1,3}|(friend|choice|alter)[a-j]")
_CHOICE = re.compile(
    r".*(friend|choice|nom|nominee|nomination|alter|advice|advisor|contact|neighbou?r|peer|pick)"
)
_END = re.compile(r"node|vertex|id|user|person|player|actor|protein|gene|as|v|x|var|col(umn)?")
_ASKED = re.compile(r"(ego|respondent|student|pupil|person|participant)(id)?|id|name")
_NO_ANSWER = re.compile(r"0|-\d+|99+")


class _Survey(NamedTuple):
    rows: list[Row]  # below the header
    asked: int  # the column of whoever chooses
    columns: list[int]  # of her choices
    stem: str = ""  # of their headings


def fits(document: Document) -> Fit:
    """Recognise a header such as `id, friend1, friend2` above a row for each who was asked."""
    survey = _below_header(document.table.sample)
    if survey is None or not survey.rows or document.options.header is False:
        return Fit.NO
    rows, asked, columns, stem = survey
    heads = {cell for row in rows for cell in _choices(row, [asked])}
    chosen = {cell for row in rows for cell in _choices(row, columns)}
    numbered = all(map(is_number, chosen))
    if all(map(is_binary, chosen)) and len(rows) >= FEW:
        return Fit.NO
    if numbered:  # pandas writes 2.0 in a column that has a gap
        chosen = {str(whole_value(cell)) for cell in chosen}
    unique, related = len(heads) == len(rows), not heads.isdisjoint(chosen)
    if _CHOICE.fullmatch(stem):
        gaps = any(len(_choices(row, columns)) < len(columns) for row in rows)
        if gaps or (len(columns) > 2 and unique):
            return Fit.LIKELY
        # Two friends after a number may also be an edge after its row's number.
        plain = asked < columns[0] and any(document.table.sample[-len(rows) - 1].cells[asked])
        return Fit.NO if not related else Fit.LIKELY if unique and plain else Fit.POSSIBLE
    if not (unique and related) or (numbered and _END.fullmatch(stem)):
        return Fit.NO
    return Fit.POSSIBLE if numbered else Fit.LIKELY


def read(document: Document, listing: Listing) -> None:
    """Read an arc from each who was asked to each whom she names."""
    rows, header = list(document.table), listing.options.header
    if survey := None if header is False else _below_header(rows):
        top, used = rows[-len(survey.rows) - 1].cells, (survey.asked, *survey.columns)
        listing.columns = [top[i] or str(i + 1) for i in used]
        listing.ignore("column", [x or str(i + 1) for i, x in enumerate(top) if i not in used])
    else:
        below = {cell for row in rows[1:] for cell in row.cells}
        if header is None and below and (header := below.isdisjoint(rows[0].cells[:2])):
            listing.notes.append("took the first row as the header (header=false reads it)")
        survey = _Survey(rows[bool(header) :], 0, [])
    heads = ["".join(row.cells[survey.asked : survey.asked + 1]) for row in survey.rows]
    known = set(heads)
    for head, row in zip(heads, survey.rows, strict=True):
        listing.mention(head, row.line)
        for choice in _choices(row, survey.columns or range(1, len(row.cells))):
            code = _NO_ANSWER.fullmatch(choice.removesuffix(".0"))
            if code and code[0] not in known and listing.options.names != "id":
                problem = f"{quoted(choice)} may stand for no answer; empty such cells"
                raise listing.error(row.line, problem, "names=id if it is a node")
            listing.connect(head, choice, row.line, directed=True)


def _below_header(rows: list[Row]) -> _Survey | None:
    """Find a header with numbered columns: those of choices, or else its one series."""
    header, *rest = list(dropwhile(lambda row: not any(row.cells[1:]), rows)) or [Row(0, [])]
    keys = [column_key(cell) for cell in header.cells]
    stems = {i: x[1] or x[2] for i, key in enumerate(keys) if (x := _SERIES.fullmatch(key))}
    choices = [i for i, stem in stems.items() if _CHOICE.fullmatch(stem)]
    columns = choices or (list(stems) if len(set(stems.values())) == 1 else [])
    of_edges = Claim.PLAIN in paired_columns(header.cells).values()
    if len(columns) < 2 or of_edges or MEASURE.fullmatch(stems[columns[0]]):
        return None
    chosen = {cell for row in rest[:SAMPLE_SIZE] for cell in _choices(row, columns)}
    names = {cell for cell in chosen if not is_number(cell)}
    others = sorted(set(range(len(keys))) - set(columns))
    by_cells = [i for i in others if any(names & {*x.cells[i : i + 1]} for x in rest[:SAMPLE_SIZE])]
    asked = [*by_cells, *(i for i in others if _ASKED.fullmatch(keys[i])), 0][0]
    if asked in columns or OF_EDGES.search(keys[asked]) or not (choices or keys[asked]):
        return None
    return _Survey(rest, asked, columns, stems[columns[0]])


def _choices(row: Row, columns: Sequence[int]) -> list[str]:
    cells = (row.cells[i] for i in columns if i < len(row.cells))
    return [cell for cell in cells if cell and not is_missing(cell)]
