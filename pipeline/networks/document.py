"""A file's text, and the scale on which a format says how well that text fits it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from ..common.text import counted, quoted, some
from .cells import is_count
from .headings import named_ends
from .options import ReadOptions
from .rows import WHITESPACE, Table
from .text import error_at, numbered_lines

_EDGE_LISTS = (".edges", ".edgelist", ".ncol")
_HEAD = 2**18  # characters in which a signature is looked for


class Fit(IntEnum):
    NO = 0
    POSSIBLE = 1  # nothing contradicts the format
    LIKELY = 2  # the text has its typical shape, or the file its extension
    CERTAIN = 3  # the text has its signature, or counts that bear it out


@dataclass(frozen=True)
class Document:
    text: str
    source: str  # for messages
    suffix: str  # the extension, in lower case
    options: ReadOptions
    delimiter: str | None = None  # if the text was made from the cells of a sheet or an array
    notes: tuple[str, ...] = ()  # what decoding had to assume

    @cached_property
    def head(self) -> str:
        """Return the beginning of the text."""
        return self.text[:_HEAD].lstrip()

    @cached_property
    def table(self) -> Table:
        delimiter = self.delimiter or self.options.delimiter
        return Table(self.text, self.source, delimiter, self.options.comments, named_ends)

    @property
    def is_edge_list(self) -> bool:
        """Tell whether the file has the extension and the spaces of a bare edge list."""
        return self.suffix in _EDGE_LISTS and self.table.delimiter == WHITESPACE

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not blank, trimmed and with their numbers."""
        return ((n, line) for n, text in numbered_lines(self.text) if (line := text.strip()))


def choose_sheet(names: Sequence[str], sheet: str | int | None, source: str) -> int:
    """Return which of a file's tables `sheet` asks for. It must ask, if there are several."""
    keys = [name.casefold() for name in names]
    wanted = str(sheet).casefold()
    if sheet is None and len(names) == 1:
        return 0
    if sheet is not None and wanted in keys:
        return keys.index(wanted)
    if is_count(wanted) and 0 < int(wanted) <= len(names):
        return int(wanted) - 1
    if not names:
        raise error_at(source, None, "the file holds no table")
    problem = f"the file holds {counted(len(names), 'table')} ({some([*map(quoted, names)], 8)})"
    raise error_at(source, None, f"{problem}; choose one by name or number, as in sheet=1")
