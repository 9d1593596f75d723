"""Chosen points: a table with a column for each parameter, and a row for each combination.

Whatever it comes from, a design is turned into plain CSV text. That is what a stored config holds.
"""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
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
_SYMBOLS = {parameter.symbol: name for name, parameter in AXES.items() if parameter.symbol}
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")

Row = tuple[int, list[str]]  # A line's number, and its cells.


class Design(NamedTuple):
    points: list[Point]
    text: str  # As clean CSV.
    notes: list[str]


def as_csv(table: Any) -> str:
    """Write a DataFrame, a dict of columns, or a list of dicts as CSV."""
    if hasattr(table, "to_dict") and hasattr(table, "columns"):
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
    if not isinstance(table, list | tuple) or not all(isinstance(x, Mapping) for x in table):
        raise InputError(
            "points must be a DataFrame, a list of dicts or a CSV file. Give an array its "
            "headings with pandas.DataFrame(array, columns=[...])"
        )
    names = list(dict.fromkeys(name for row in table for name in row))
    return _written([names, *([_cell(row.get(name)) for name in names] for row in table)])


def read_design(given: str, own: Collection[str]) -> Design:
    """Read a file, or CSV text. `own` names the parameters of the user's functions."""
    inline = "\n" in given
    source, text = ("points", given) if inline else (printable(given), _read(given))
    delimiter, header, rows = _table(source, text, own)
    columns = _columns(source, header, rows, own)
    if not rows or len(rows) > MAX_POINTS:
        raise InputError(f"{source} has {len(rows):,} points; it takes 1 to {MAX_POINTS:,}")
    cells = [row[place] for _, row in rows for place in columns if place < len(row)]
    marks = {
        x[1] for cell in cells if (x := _DECIMAL.fullmatch(cell)) and not _THOUSANDS.fullmatch(cell)
    }
    points: list[Point] = []
    notes: list[str] = []
    for number, (line, row) in enumerate(rows, 1):
        where = f"{source}, row {number if inline else line}"
        for stray in (cell for cell in row[len(header) :] if cell):
            raise InputError(f"{where}: {quoted(stray)} has no heading; quote a decimal comma")
        point = {}
        for place, name in columns.items():
            if place < len(row) and row[place]:
                try:
                    point[name] = _value(name, row[place], marks, delimiter, notes)
                except InputError as error:
                    raise InputError(f"{where}, column {name}: {error}") from None
        points.append((where, point))
    clean = [
        [
            _cell(x[name]) if is_number(name) and name in x else _at(row, place)
            for place, name in columns.items()
        ]
        for (_, x), (_, row) in zip(points, rows, strict=True)
    ]
    more = f", and {len(notes) - 1:,} more" * (len(notes) > 1)
    if len(ascii(text := _written([columns.values(), *clean]))) > MAX_CLEAN:
        raise InputError(f"{source} has more than {MAX_CLEAN:,} characters: sweep it in parts")
    return Design(points, text, [x + more for x in notes[:1]])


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
    """The header is the row, and the delimiter the one, that shows the most parameters."""
    best: tuple[int, str, list[str], list[Row]] = 0, "", [], []
    for delimiter in ";\t,":  # In a single column, a comma is a decimal one.
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
        try:
            every = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{source}, row {reader.line_num}: {error}") from None
        rows = [(line, row) for line, row in every if any(row) and not row[0].startswith("#")]
        for place, (_, row) in enumerate(rows[:_ABOVE_THE_HEADER]):
            if (known := sum(_name(cell, own) is not None for cell in row)) > best[0]:
                best = known, delimiter, row, rows[place + 1 :]
    if not best[0]:
        first = quoted(next((line for line in text.splitlines() if line.strip()), ""))
        raise InputError(f"{source} needs a header such as n,alpha,beta, and begins with {first}")
    return best[1:]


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
    plain = re.sub(r"[\s-]+", "_", heading.lower())
    if plain in AXES or heading in own:
        return plain if plain in AXES else heading
    return _SYMBOLS.get(plain) or next((name for name in own if name.lower() == plain), None)


def _value(name: str, cell: str, marks: set[str], delimiter: str, notes: list[str]) -> Any:
    """`marks` are the decimal marks that the table uses beyond doubt."""
    if not is_number(name):
        return AXES[name].checked(cell)
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if doubtful := _THOUSANDS.fullmatch(cell):
        usual = marks or {"," if delimiter == ";" else "."}
        if doubtful[1] not in usual or (name in AXES and AXES[name].kind is int):
            raise InputError(f"{cell} may have a mark for thousands: write it without, or add a 0")
    if _DECIMAL.fullmatch(cell):
        cell = cell.replace(",", ".")
        if math.isfinite(float(cell)) and is_long_float(float(cell)):
            notes.append(f"points: {name}={cell} is rounded to {number_text(rounded(float(cell)))}")
            cell = number_text(rounded(float(cell)))
        else:
            cell = str(exact(name, float(cell) if len(cell) > 15 else cell))
    return AXES[name].checked(cell) if name in AXES else exact(name, cell)


def _at(row: Sequence[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _cell(value: Any) -> str:
    """Write a value. What pandas has in place of none is an empty cell."""
    if callable(value) or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise InputError(f"points holds numbers and words, not a {type(value).__name__}")
    text = number_text(value) if isinstance(value, Fraction) else str(value)
    return "" if text in ("None", "nan", "<NA>") else text + "0" * bool(_THOUSANDS.fullmatch(text))


def _written(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
