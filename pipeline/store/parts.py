"""Part files: their names, which of them count, and their bytes.

The rows of one commit go into parts with the same name, one in each table. The part in the
main table is written last, and commits the others: a part of a detail table without it is an
orphan.
"""

import contextlib
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ..study.census import PLANS
from ..study.extras import MISSING
from .extra_columns import renamed, with_new_names
from .folder import Folder

OPTIONAL_TABLES = ("rounds", "networks")  # A folder has these for all its runs, or for none.
DETAIL_TABLES = (*OPTIONAL_TABLES, "start_networks")
_PRUNED_BY = ("n", "alpha", "beta", "seed")  # Other readers can skip parts by these.
_NAME = re.compile(r"part-(\d+)\.parquet")


def part_name(number: int) -> str:
    return f"part-{number:08d}.parquet"


def list_parts(folder: Folder, table: str) -> dict[str, int]:
    """Return the size in bytes of each part of a table, by name, orphans included."""
    return {name: info.size for name, info in folder.list(table).items() if _NAME.fullmatch(name)}


def remove_orphans(folder: Folder) -> None:
    committed = list_parts(folder, "runs")
    for table in DETAIL_TABLES:
        for name in list_parts(folder, table).keys() - committed:
            folder.remove(f"{table}/{name}")


def next_number(folder: Folder) -> int:
    """Return a number above every part's, so that a name never stands for two sets of runs."""
    names = [name for table in (*PLANS, "failures") for name in list_parts(folder, table)]
    return 1 + max((int(match[1]) for match in map(_NAME.fullmatch, names) if match), default=-1)


def read_part(folder: Folder, path: str, columns: Sequence[str] | None = None) -> pa.Table:
    """Return those of the columns that the part has, or all."""
    return _parsed(folder, path, lambda file: _read(file, columns))


def read_schema(folder: Folder, path: str) -> pa.Schema:
    return _parsed(folder, path, lambda file: renamed(file.schema_arrow))


def _read(file: pq.ParquetFile, columns: Sequence[str] | None) -> pa.Table:
    if MISSING not in file.schema.names or renamed(file.schema_arrow) == file.schema_arrow:
        return file.read(columns, use_threads=False)
    part = with_new_names(file.read(use_threads=False))
    return part.select([name for name in part.column_names if columns is None or name in columns])


def _parsed(folder: Folder, path: str, take: Callable[[pq.ParquetFile], Any]) -> Any:
    with folder.open(path) as file, contextlib.suppress(OSError, pa.ArrowInvalid):
        return take(pq.ParquetFile(file))
    # Arrow raises OSError for some damage too. In memory, no disk or network can be the cause.
    data = folder.read(path)
    try:
        return take(pq.ParquetFile(pa.BufferReader(data)))
    except (OSError, pa.ArrowInvalid) as error:
        table, name = path.split("/")
        raise OSError(
            f"{path} in {folder.location} is damaged ({str(error).strip()}): "
            f"delete {'runs' if table in DETAIL_TABLES else table}/{name} "
            "and resume the sweep to play its runs again"
        ) from None


def write_part(folder: Folder, path: str, pieces: Iterable[pa.Table]) -> None:
    sink = pa.BufferOutputStream()
    # Dictionaries and statistics would double the driver's work, and zstd finds the repeats.
    table = pa.concat_tables(pieces).combine_chunks()
    pq.write_table(
        table,
        sink,
        compression="zstd",
        use_dictionary=False,
        write_statistics=[name for name in _PRUNED_BY if name in table.column_names],
        write_batch_size=2**16,
    )
    folder.write(path, sink.getvalue().to_pybytes())
