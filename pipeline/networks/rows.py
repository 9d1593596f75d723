"""Delimited text as rows of cells: comments, the delimiter, quotes and tuples."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, starmap
from typing import Any, NamedTuple

from ..common.text import quoted
from .cells import SPREADSHEET_ERROR, is_number
from .limits import HALF, MAX_LINE_LENGTH, MAX_TITLE_ROWS, SAMPLE_SIZE
from .text import error_at, numbered_lines

WHITESPACE = " "  # as a delimiter: any run of spaces and tabs
DELIMITERS = {"tab": "\t", "pipe": "|", "semicolon": ";", "comma": ",", "space": WHITESPACE}
# What NetworkX writes after an edge. It takes the rest of the line, to be quick on any line.
EDGE_DATA = re.compile(r"\{(?<=[ \t,;|]\{)(?:\}[ \t]*$|(?:'|\d+: ).*)", re.MULTILINE)

_DATA_ITEM = re.compile(r"'([^']*+)': (?:np\.\w++\()?'?([^,'})]*+)")
_COMMENT_MARKS = ("#", "%", "//")
_MARKS = [mark for mark in DELIMITERS.values() if mark != WHITESPACE]
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_QUOTED = re.compile(r'"[^"]*"')
_SINGLE_QUOTED = re.compile(r"""(?<![^\s,;|])'([^"\n]{0,500}?)'(?![^\s,;|])""")
_EXCEL_DELIMITER = re.compile(r'"?sep=(.)"?\n')
_UNTABBED = re.compile(r"\n(?:\t|[^\t\n#%]++(?!\t))")
_MARKED = re.compile("[,;|]")
_REMARK = re.compile(r" # .*")
_PLAIN = r'[^()"\t\n]'
# A node such as (0, 1) or ((0, 1), 'a'), to a depth of three.
_TUPLE = rf"(?:frozenset)?\((?:{_PLAIN}|\((?:{_PLAIN}|\({_PLAIN}*+\))*+\))*+\)"


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without the empty ones at the end, but for a second


def words(line: str) -> list[str]:
    """Split at white space, except between double quotes."""
    if '"' not in line:
        return line.split()
    return [bare or inner.replace('""', '"').strip() for inner, bare in _WORD.findall(line)]


def edge_data(line: str) -> dict[str, str]:
    """Return the attributes that NetworkX has written after an edge, as in `{'km': 2.5}`."""
    data = EDGE_DATA.search(line)
    return dict(_DATA_ITEM.findall(data[0])) if data else {}


def node_or_comment(cell: str) -> tuple[str, ...]:
    """Return the problem with a line that begins with `#python`, and the advice."""
    problem = f"{quoted(cell)} may be a node or begin a comment"
    return problem, "comments=none", f"comments='{cell[0]}'"


def short_lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    """Return the numbered lines of a format that has one record a line."""
    half = MAX_LINE_LENGTH // 2  # a longer line covers one of these stretches
    if any(text.find("\n", start, start + half) < 0 for start in range(0, len(text) - half, half)):
        for number in (number for number, x in numbered_lines(text) if len(x) > MAX_LINE_LENGTH):
            problem = f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters"
            raise error_at(source, number, problem)
    return numbered_lines(text)


class Table:
    """The rows of a delimited text, without comments and empty rows. It can be read repeatedly."""

    def __init__(
        self,
        text: str,
        source: str,
        delimiter: str | None = None,
        comments: Sequence[str] | None = None,
        is_header: Callable[[list[str]], object] = lambda cells: False,
    ) -> None:
        self.source = source
        self._marks = _COMMENT_MARKS if comments is None else tuple(comments)
        if declared := _EXCEL_DELIMITER.match(text):
            text, delimiter = text[declared.end() - 1 :], delimiter or declared[1]
        self._text = self._original = text
        self.lines = text.count("\n") + 1
        lines = self._first_lines()
        # Whether NetworkX wrote the rows: each is then two nodes, with no header above them.
        self.had_edge_data = bool(lines) and all(map(EDGE_DATA.search, lines.values()))
        self.only_pairs = False  # whether counting the delimiters has shown two cells in each row
        if self.had_edge_data:
            delimiter = delimiter or _before_edge_data(lines.values())
            text, edges = EDGE_DATA.subn("", text)
            self.only_pairs = text.count(delimiter or "\0") == 2 * edges == 2 * text.count("\n")
        if _SINGLE_QUOTED.match(text, text.rstrip().rfind("\n") + 1):  # as the last row shows
            text = _SINGLE_QUOTED.sub(r'"\1"', text)
        self._text = text
        self.delimiter = delimiter or self._detect(is_header)
        if "(" in text and self.delimiter in (WHITESPACE, ","):
            self._text = _quote_tuples(text, self.delimiter)
        self.sample = list(islice(self, SAMPLE_SIZE))

    def __iter__(self) -> Iterator[Row]:
        return starmap(Row, self.records())

    def records(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the rows as plain tuples, which is quicker."""
        lines = short_lines(self._text, self.source)
        delimiter, marks, spaced = self.delimiter, self._marks, self.delimiter == WHITESPACE
        for number, line in lines:
            if line.lstrip().startswith(marks) and not SPREADSHEET_ERROR.match(line):
                continue
            if '"' in line:
                cells = words(line) if spaced else self._quoted_cells(number, line, lines)
            else:
                cells = line.split() if spaced else [*map(str.strip, line.split(delimiter))]
            while len(cells) > 2 and not cells[-1]:
                cells.pop()
            if any(cells):
                yield number, cells

    def preamble(self) -> Iterator[tuple[int, str]]:
        """Yield the comments above the first row, without their marks."""
        for number, line in numbered_lines(self._text):
            if (line := line.strip()).startswith(self._marks):
                yield number, line.lstrip("".join(self._marks)).strip()
            elif line:
                return

    def comments(self) -> Iterator[tuple[int, str]]:
        """Yield every comment line as it is written, with its mark."""
        text, number, counted_to = "\n" + self._original, 0, 0
        for match in re.finditer(rf"\n[ \t]*+((?:{'|'.join(_COMMENT_MARKS)}).*)", text):
            number += text.count("\n", counted_to, match.end())
            counted_to = match.end()
            if not SPREADSHEET_ERROR.match(match[1]):
                yield number, match[1]

    def line(self, number: int) -> str:
        """Return one of the first lines as it is written."""
        return next(islice(numbered_lines(self._text), number - 1, None))[1]

    def split(self, line: str) -> list[str]:
        return _split(line, self.delimiter)

    def _quoted_cells(self, number: int, line: str, rest: Iterator[tuple[int, str]]) -> list[str]:
        """Read one record, taking more lines while a quote is open."""
        dialect: dict[str, Any] = {"delimiter": self.delimiter, "skipinitialspace": True}

        def attempts() -> Iterator[Iterable[str]]:
            yield [line]
            yield [re.sub(rf'(?<=")\s+(?={re.escape(self.delimiter)}|$)', "", line)]  # "a" , "b"
            yield (text + "\n" for _, text in chain([(number, line)], rest))

        for lines in attempts():
            with contextlib.suppress(csv.Error):
                return [cell.strip() for cell in next(csv.reader(lines, strict=True, **dialect))]
        problem = f"a quote is not closed at the end of its cell in {quoted(line)}"
        raise error_at(self.source, number, problem)

    def _first_lines(self) -> dict[int, str]:
        lines = ((n, x) for n, x in short_lines(self._text, self.source) if x.strip())
        rows = (row for row in lines if not row[1].lstrip().startswith(self._marks))
        return dict(islice(rows, SAMPLE_SIZE))

    def _detect(self, is_header: Callable[[list[str]], object]) -> str:
        """Return the delimiter, from the strongest evidence there is."""
        sample = self._first_lines()
        lines = [_bare(line) for line in sample.values()]

        def mostly(test: Callable[[list[str]], bool], delimiter: str) -> bool:
            # A title and a header may fail, and so may a broken row: it gets its own message.
            rows = [cells for line in lines if any(cells := _split(line, delimiter))]
            return sum(map(test, rows)) > HALF * len(rows) or all(map(test, rows[-2:]))

        for mark in "#~^$@!&*" if lines and not re.search(r"[\s,;|]", lines[0].strip()) else "":
            if all(line.count(mark) == lines[0].count(mark) > 1 for line in lines):
                return mark  # a rare one, which every line has as often as the header
        marks = [mark for mark in _MARKS if any(mark in line for line in lines)]
        body = lines[len(lines) // 2 :]
        if mostly(_starts_with_numbers, WHITESPACE) and any("\t" not in line for line in body):
            return WHITESPACE
        if marks == ["\t"] and all(len(words(line)) == 2 for line in lines):
            # Tabs may be doubled, to align the columns. If not, a later name may hold a space.
            aligned = "\t\t" in self._text or any(line.count("\t") != 1 for line in lines)
            return WHITESPACE if aligned or _UNTABBED.search(self._text) else "\t"
        for mark in marks:
            if any(is_header(_split(line, mark)) for line in lines[:MAX_TITLE_ROWS]):
                return mark
        marks = [mark for mark in marks if mostly(lambda cells: len(cells) > 1, mark)]
        if not marks or ("\t" not in marks and mostly(_is_pair_with_numbers, WHITESPACE)):
            return WHITESPACE
        for evidence in (
            lambda mark: mostly(_starts_with_numbers, mark),
            lambda mark: mark == "\t",
            lambda mark: len({len(_split(line, mark)) for line in lines}) == 1,
            lambda mark: mark != "," or any(re.search(r",[^ \d]", line) for line in lines),
        ):
            marks = list(filter(evidence, marks)) or marks
        if marks != ["\t"] and _may_be_in_names(marks[0], lines):
            marks.append(WHITESPACE)
        if len(marks) > 1:
            advice = (f"delimiter={name}" for name, mark in DELIMITERS.items() if mark in marks)
            problem = "cannot tell what separates the columns"
            raise error_at(self.source, next(iter(sample)), problem, *advice)
        return marks[0]


def _bare(line: str) -> str:
    """Return a line without the parts whose commas and spaces separate nothing."""
    line = _REMARK.sub("", EDGE_DATA.sub("", line))
    return re.sub(rf"(?<![^\s,;|]){_TUPLE}", lambda match: re.sub(r"\W", "_", match[0]), line)


def _before_edge_data(lines: Iterable[str]) -> str | None:
    """Return the delimiter, if the one before NetworkX's edge data also parts the two nodes."""
    edges = [EDGE_DATA.sub("", line) for line in lines]
    for mark in (*_MARKS, WHITESPACE):
        trimmed = edges if mark == WHITESPACE else [edge.rstrip(" ") for edge in edges]
        if all(edge.endswith(mark) and mark in edge[:-1] for edge in trimmed):
            return None if mark == WHITESPACE and "\t" in edges[0] else mark
    return None


def _quote_tuples(text: str, delimiter: str) -> str:
    """Put quotes around each tuple that fills a cell, so that it stays in one piece."""
    before = r"(?<![^,\n]) *+" if delimiter == "," else r"(?<!\S)"
    after = r"(?= *+(?:,|$))" if delimiter == "," else r"(?!\S)"
    cell = re.compile(rf'"[^"\n]*+"|{before}({_TUPLE}){after}', re.MULTILINE)
    return cell.sub(lambda match: f'"{match[1]}"' if match[1] else match[0], text)


def _split(line: str, delimiter: str) -> list[str]:
    """Split one line, roughly and without complaint."""
    if delimiter == WHITESPACE:
        return words(line)
    line = _QUOTED.sub(lambda match: match[0][1:-1].replace(delimiter, " "), line)
    return [cell.strip() for cell in line.split(delimiter)]


def _starts_with_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and all(is_number(cell) and "," not in cell for cell in cells[:2])


def _is_pair_with_numbers(cells: list[str]) -> bool:
    """Recognise `ann bob 0,5`, whose comma separates nothing."""
    plain_ends = not any(mark in cell for cell in cells[:2] for mark in _MARKS)
    return len(cells) > 2 and plain_ends and all(map(is_number, cells[2:]))


def _may_be_in_names(mark: str, lines: Sequence[str]) -> bool:
    """Recognise `Oslo,NO Lund,SE 2`, which makes better edges if it is split at its spaces."""
    spaced, marked = ([_split(line, x) for line in lines] for x in (WHITESPACE, mark))
    both_marked = [x for x in spaced if len(x) > 1 and all(map(_MARKED.search, x[:2]))]
    if share_nodes(marked) or share_nodes(both_marked):
        return not share_nodes(marked)
    if len({len(cells) for cells in spaced}) > 1 or len(spaced[0]) < 2:
        return False
    if any(cell.endswith(mark) or cell.startswith(mark) for cells in spaced for cell in cells):
        return False
    weighted = all(len(cells) > 2 and all(map(is_number, cells[2:])) for cells in spaced)
    tails = [[cell.partition(mark)[2] for cell in cells[:2]] for cells in spaced]
    alike = all(map(all, tails)) and share_nodes(tails)
    return weighted or alike or share_nodes(spaced) or any(len(x) < 2 for x in marked[1:])


def share_nodes(rows: Sequence[list[str]]) -> bool:
    """Tell whether some node stands both in the first column and in the second."""
    return not {cells[0] for cells in rows}.isdisjoint(cells[1] for cells in rows if cells[1:])
