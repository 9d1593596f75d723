"""NumPy's .npy and .npz, and SciPy's sparse .npz, as the text of a table or of Matrix Market."""

import io

import numpy as np

from ...core.model.profile import MAX_PLAYERS
from .document import choose_sheet
from .limits import MAX_CELLS
from .text import error_at
from .workbooks import Sheet, as_csv, library_errors


def array_text(data: bytes, source: str, sheet: str | int | None) -> Sheet:
    """Return the one array of a file, or the one that `sheet` chooses. Nothing is unpickled."""
    with library_errors(source, "NumPy file"):
        array, name = np.load(io.BytesIO(data), allow_pickle=False), ""
        if not isinstance(array, np.ndarray):
            if {"format", "shape", "data"} <= set(array.files):
                return _sparse_text(data, max(array["shape"]), source), ""
            name = array.files[choose_sheet(array.files, sheet, source)]
            array = array[name]
        if array.ndim != 2 or array.dtype.kind not in "biufU" or not array.size:
            raise error_at(source, None, "the array is no table of numbers or names")
        if array.size > MAX_CELLS:
            raise error_at(
                source, None, f"the array has more cells than the limit of {MAX_CELLS:,}"
            )
        if array.dtype.kind == "f" and np.all(np.abs(array) < 2**53) and not np.any(array % 1):
            array = array.astype(np.int64)
        return as_csv((list(map(str, row.tolist())) for row in array), source), name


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
