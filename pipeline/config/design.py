"""Chosen points: a table with a column for each parameter, and a row for each combination.

Such a table is called a design. Whether it comes from a file or from Python, it is turned into
plain CSV text, which the stored config holds.
"""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ...core.common.errors import InputError, suggestion
from ...core.common.exact import exact, is_long_float, number_text, rounded
from ..common.text import printable, quoted
from ..networks.text import decode, detect_encoding
from ..study.parameters import AXES, is_number
from ..study.plan import Point

MAX_POINTS = 20_000
MAX_BYTES = 4_000_000
MAX_CLEAN = 800_000  # Characters. The stored config must stay small enough to be read again.

_ABOVE_THE_HEADER = 20  # Rows, such as a title.
_FLOAT_DIGITS = 15
_SYMBOLS = {parameter.symbol: name for name, parameter in AXES.items() if parameter.symbol}
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # 1,250 may be 1250 or 1.25.
_COMMENT = re.compile(r"#+(\s|$)")  # Not a spreadsheet's #DIV/0!, which is a bad cell.

Row = tuple[int, list[str]]  # A line's number, and its cells.


class Design(NamedTuple):
    points: list[Point]
    text: str  # As clean CSV.
    notes: list[str]


def as_csv(table: Any) -> str:
    """Write a DataFrame, a dict of columns, or any number of dicts as CSV."""
    if hasattr(table, "reset_index") and hasattr(table, "columns"):
        if any(name is not None for name in table.index.names):
            table = table.reset_index(allow_duplicates=True)  # After set_index("n"), n is there.
        if len(set(table.columns)) < len(table.columns):
            raise InputError("points has two columns of one name")
        table = {name: table[name].to_numpy() for name in table.columns}
    if isinstance(table, Mapping):
        sizes = {
            len(x) if hasattr(x, "__len__") and not isinstance(x, str) else None
            for x in table.values()
        }
        if len(sizes) != 1 or None in sizes:
            raise InputError("points: a dict must hold lists of one length")
        table = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    rows = list(islice(table, MAX_POINTS + 1)) if isinstance(table, Iterable) else [table]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(
            "points must be a DataFrame, a list of dicts or a CSV file. Give an array its "
            "headings with pandas.DataFrame(array, columns=[...])"
        )
    _check_count("points", len(rows))
    if not all(rows):
        raise InputError(f"points, row {rows.index({}) + 1} is empty: give it at least one value")
    names = list(dict.fromkeys(name for row in rows for name in row))
    return _written([names, *([_cell(row.get(name)) for name in names] for row in rows)])


def read_design(given: str, own: Collection[str]) -> Design:
    """Read a file, or CSV text. `own` names the parameters of the user's functions."""
    inline = "\n" in given
    source, text = ("points", given) if inline else (printable(given), _read(given))
    delimiter, header, rows = _table(source, text, own)
    columns = _columns(source, header, rows, own)
    _check_count(source, len(rows))
    cells = [_at(row, place) for _, row in rows for place in columns]
    mark = _decimal_mark(cells, delimiter if len(header) > 1 else "")
    points: list[Point] = []
    clean, rounding, gaps = [list(columns.values())], list[str](), list[str]()
    for number, (line, row) in enumerate(rows, 1):
        where = f"{source}, row {number if inline else line}"
        for stray in filter(None, row[len(header) :]):
            raise InputError(f"{where}: {quoted(stray)} has no heading; quote a decimal comma")
        point, written = {}, {name: _at(row, place) for place, name in columns.items()}
        for name, cell in written.items():
            try:
                if cell and is_number(name):
                    point[name] = _number(name, cell, mark, rounding)
                    written[name] = _cell(point[name])
                elif cell:
                    point[name] = AXES[name].checked(cell)
                elif name in AXES and AXES[name].default is not None:
                    gaps.append(f"{where}, column {name} is empty, so it takes the default")
            except InputError as error:
                raise InputError(f"{where}, column {name}: {error}") from None
        points.append((where, point))
        clean.append(list(written.values()))
    if len(ascii(text := _written(clean))) > MAX_CLEAN:
        raise InputError(f"{source} has more than {MAX_CLEAN:,} characters: sweep it in parts")
    return Design(points, text, [*_first_of(rounding), *_first_of(gaps)])


def _check_count(source: str, count: int) -> None:
    if not 0 < count <= MAX_POINTS:
        has = "too many" if count else "0"
        raise InputError(f"{source} has {has} points; it takes 1 to {MAX_POINTS:,}")


def _first_of(notes: Sequence[str]) -> Iterator[str]:
    if notes:
        yield notes[0] + f", and {len(notes) - 1:,} more" * (len(notes) > 1)


def _read(path: str) -> str:
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"points: cannot read {printable(path)}: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1")):
        raise InputError(f"points: {printable(path)} is no text: save the sheet as CSV")
    if len(data) > MAX_BYTES:
        raise InputError(f"points: {printable(path)} has more than {MAX_BYTES:,} bytes")
    try:
        return decode(data, path, detect_encoding(data, path))
    except InputError as error:  # Its advice names a key for network files.
        raise InputError(f"{str(error).rpartition('; ')[0]}; save the file as UTF-8") from None


def _table(source: str, text: str, own: Collection[str]) -> tuple[str, list[str], list[Row]]:
    """Return the delimiter, the header and the rows below it.

    The header is the row that names the most parameters, and among those the fewest other things.
    """
    best: tuple[tuple[int, int], str, list[str], list[Row]] = (0, 0), "", [], []
    for delimiter in ";\t,":  # The comma is last, so that 0,5 in a single column is one number.
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
        try:
            every = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{source}, row {reader.line_num}: {error}") from None
        rows = [(line, row) for line, row in every if any(row)]
        for place, (_, row) in enumerate(rows[:_ABOVE_THE_HEADER]):
            known = sum(_name(cell, own) is not None for cell in row)
            if (score := (known, known - sum(map(bool, row)))) > best[0]:
                best = score, delimiter, row, rows[place + 1 :]
    score, delimiter, header, rows = best
    if not score[0]:
        first = quoted(next((line for line in text.splitlines() if line.strip()), ""))
        raise InputError(f"{source} needs a header such as n,alpha,beta, and begins with {first}")
    return delimiter, header, [(line, row) for line, row in rows if not _COMMENT.match(row[0])]


def _columns(
    source: str, header: list[str], rows: list[Row], own: Collection[str]
) -> dict[int, str]:
    """Return the parameter in each place. A column that only numbers the rows is passed over."""
    columns: dict[int, str] = {}
    for place, heading in enumerate(header):
        cells = [_at(row, place) for _, row in rows]
        numbering = place == 0 and heading in ("", "Unnamed: 0") and all(map(str.isdecimal, cells))
        if numbering or not (heading or any(cells)):
            continue
        if (name := _name(heading, own)) is None:
            hint = suggestion(heading.lower(), [*AXES, *own]) or ", nor of your functions"
            raise InputError(
                f"{source}, column {place + 1}: {quoted(heading)} is no parameter of netsiege{hint}"
                "; rename or remove that column"
            )
        if name in columns.values():
            raise InputError(f"{source} has two columns for {name}")
        columns[place] = name
    return columns


def _name(heading: str, own: Collection[str]) -> str | None:
    """Return the parameter that a heading names, in any case and with spaces for underscores."""
    heading = heading.removeprefix("# ")  # As numpy.savetxt writes a header.
    plain = re.sub(r"[\s-]+", "_", heading.lower())
    if plain in AXES or heading in own:
        return plain if plain in AXES else heading
    return _SYMBOLS.get(plain) or next((name for name in own if name.lower() == plain), None)


def _decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """Return the table's decimal mark, or None if it uses both the point and the comma."""
    plain = (_DECIMAL.fullmatch(cell) for cell in cells if not _THOUSANDS.fullmatch(cell))
    marks = {match[1] for match in plain if match} or {"," if delimiter == ";" else "."}
    return marks.pop() if len(marks) == 1 else None


def _number(name: str, cell: str, mark: str | None, rounding: list[str]) -> Any:
    """Return a cell's exact value. A long float is rounded as on an axis, with a note."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    is_whole = name in AXES and AXES[name].kind is int
    if (doubtful := _THOUSANDS.fullmatch(cell)) and (doubtful[1] != mark or is_whole):
        raise InputError(f"{cell} may have a mark for thousands: write it without, or add a 0")
    if _DECIMAL.fullmatch(cell):
        cell = cell.replace(",", ".")
        if is_long_float(float(cell)) and not is_whole:
            short = number_text(rounded(float(cell)))
            rounding.append(f"points: {name}={cell} is rounded to {short}")
            cell = short
        elif len(cell) > _FLOAT_DIGITS:  # 0.3333333333333333 is a third.
            cell = number_text(exact(name, float(cell)))
    return AXES[name].checked(cell) if name in AXES else exact(name, cell)


def _at(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _cell(value: Any) -> str:
    """Write a value. A missing one is an empty cell, and 1.125 gets a 0 so that it is not 1125."""
    if callable(value) or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise InputError(f"points holds numbers and words, not a {type(value).__name__}")
    text = number_text(value) if isinstance(value, Fraction) else str(value)
    return "" if text in ("None", "nan", "<NA>") else text + "0" * bool(_THOUSANDS.fullmatch(text))


def _written(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
