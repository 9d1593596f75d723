"""Workbooks and NumPy files as text, so that they are read as any other table is."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...core.common.errors import InputError
from ...core.model.profile import MAX_PLAYERS
from .document import choose_sheet
from .limits import MAX_CELLS, MAX_SHEET_ROWS, MAX_UNPACKED_BYTES
from .text import error_at

Sheet = tuple[str, str]  # its text and its name

_NOTES = re.compile("read ?me|notes|about|codebook", re.IGNORECASE)
_NO_RESULT = re.compile(rb"</f>\s*+(<v\s*+/>|<v></v>)?\s*+</c>")
_EMPTY_TEXT = re.compile(rb'<c [^<>]*t="str"[^<>]*+><f[^<]*+</f>')  # the result of =IF(…, "")


def sheet_texts(data: bytes, source: str, sheet: str | int | None) -> list[Sheet]:
    """Return the sheet with the network, and the one named Nodes if the other is named Edges."""
    import openpyxl

    with library_errors(source, "workbook"):
        _check_parts(zipfile.ZipFile(io.BytesIO(data)), source)
        file = io.BytesIO(data)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = {x.title: x for x in book.worksheets if any(map(any, _rows(x, source)))}
        names = [name for name in sheets if not _NOTES.fullmatch(name)] or list(sheets)
        titles = {name.lower(): name for name in names}
        edges = titles.get("edges", titles.get("links", ""))
        paired = sheet is None and len(names) == 2 and edges and "nodes" in titles
        chosen = [edges, titles["nodes"]] if paired else [names[choose_sheet(names, sheet, source)]]
        return [(_as_csv(_rows(sheets[name], source), source), name) for name in chosen]


def _as_csv(rows: Iterable[Sequence[str]], source: str) -> str:
    """Return rows as text, without the empty columns to the left of them all."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    margin = MAX_CELLS
    for cells in rows:
        if any(cells):
            margin = min(margin, next(i for i, cell in enumerate(cells) if cell))
        writer.writerow(cells if any(cells) else ())
        if text.tell() > MAX_UNPACKED_BYTES:
            limit = f"the limit of {MAX_UNPACKED_BYTES // 2**20} MiB"
            raise error_at(source, None, f"the text of the cells is longer than {limit}")
    content = text.getvalue()
    return re.sub(rf"(?m)^,{{{margin}}}", "", content) if 0 < margin < MAX_CELLS else content


@contextmanager
def library_errors(source: str, what: str) -> Iterator[None]:
    """Report whatever a library's parser raises as damage: none of them lists its errors."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise error_at(source, None, f"cannot read the {what}; is it damaged? {cause}") from None


def _check_parts(archive: zipfile.ZipFile, source: str) -> None:
    """Refuse what openpyxl cannot read, would expand, or would take for an empty cell."""
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", name) for name in archive.namelist()):
        raise error_at(source, None, "this is no .xlsx workbook; save the sheet as CSV")
    for name in archive.namelist():
        part = archive.read(name)
        if b"<!ENTITY" in part.replace(b"\0", b""):  # in UTF-16 too
            raise error_at(source, None, "XML entities in a workbook are not expanded")
        if _NO_RESULT.search(part) and _NO_RESULT.search(_EMPTY_TEXT.sub(b"", part)):
            raise error_at(source, None, "a formula has no stored result; save it again in Excel")


def _rows(sheet: Any, source: str) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the size that a sheet declares can be false
    cells = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        if cells > MAX_CELLS or line > MAX_SHEET_ROWS:
            limit = f"{MAX_CELLS:,} cells in {MAX_SHEET_ROWS:,} rows"
            raise error_at(source, line, f"the sheet is larger than the limit of {limit}")
        yield ["" if value is None else str(value) for value in values]


def array_text(data: bytes, source: str, sheet: str | int | None) -> list[Sheet]:
    """Return the one array of a file, or the one that `sheet` chooses. Nothing is unpickled."""
    with library_errors(source, "NumPy file"):
        array, name = np.load(io.BytesIO(data), allow_pickle=False), ""
        if not isinstance(array, np.ndarray):
            if {"format", "shape", "data"} <= set(array.files):
                return [(_sparse_text(data, max(array["shape"]), source), "")]
            name = array.files[choose_sheet(array.files, sheet, source)]
            array = array[name]
        if array.ndim != 2 or array.dtype.kind not in "biufU" or not array.size:
            raise error_at(source, None, "the array is no table of numbers or names")
        if array.size > MAX_CELLS:
            raise error_at(source, None, f"it has more cells than the limit of {MAX_CELLS:,}")
        if array.dtype.kind == "f" and np.all(np.abs(array) < 2**53) and not np.any(array % 1):
            array = array.astype(np.int64)
        return [(_as_csv((list(map(str, row.tolist())) for row in array), source), name)]


def _sparse_text(data: bytes, size: int, source: str) -> str:
    import scipy.sparse

    if size > MAX_PLAYERS:
        raise error_at(source, None, f"the file has more nodes than the limit of {MAX_PLAYERS:,}")
    matrix = scipy.sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # SciPy's compiled code believes the indices
    matrix = matrix.tocoo()
    rows, columns, values = (x[matrix.data != 0] for x in (matrix.row, matrix.col, matrix.data))
    height, width = matrix.shape
    top = f"%%MatrixMarket matrix coordinate real general\n{height} {width} {len(rows)}\n"
    return top + "".join(map("{} {} {!s}\n".format, rows + 1, columns + 1, values * 1))
