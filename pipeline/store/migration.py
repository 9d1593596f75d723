"""Bringing a part to the columns that its folder should have.

A new version may add columns. An added parameter takes its default in old rows: that is the value
they were played with, and the one at which it leaves `run_id` unchanged. An added measure is null.
No column is ever dropped. A change of another kind needs a new format version, and its step here.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import pyarrow as pa

from ...core.common.errors import InputError
from ..study.combination import Combination
from ..study.own_parameters import from_text
from ..study.tables import SCHEMAS
from .extra_columns import converted, digests, mark_unmeasured

_OWN = b"netsiege.parameter"


def united(table: str, schemas: Iterable[pa.Schema]) -> pa.Schema:
    """Return today's columns of a table, then all others that these schemas have."""
    known = SCHEMAS[table]
    others = [
        pa.schema(field for field in schema if field.name not in known.names) for schema in schemas
    ]
    try:
        return pa.unify_schemas([known, *others], promote_options="permissive")
    except pa.ArrowException as error:
        raise OSError(f"the parts of {table} disagree about a column: {error}") from None


def same_columns(one: pa.Schema, other: pa.Schema) -> bool:
    return one == other and digests(one) == digests(other)


def own_parameters(schema: pa.Schema) -> list[str]:
    """Return the columns that repeat the user's own parameters as numbers."""
    return [field.name for field in schema if _OWN in (field.metadata or ())]


def with_parameters(schema: pa.Schema, names: Iterable[str]) -> pa.Schema:
    """Return the schema of `runs` with such a column for each name."""
    for name in sorted(set(names) - set(own_parameters(schema))):
        for other in (each for each in schema.names if each.lower() == name.lower()):
            raise InputError(f"parameters: the runs have a column {other}; rename {name}")
        schema = schema.insert(
            len(SCHEMAS["runs"]), pa.field(name, pa.float64(), metadata={_OWN: ""})
        )
    return schema


def conform(part: pa.Table, schema: pa.Schema) -> pa.Table:
    """Return a part with these columns. A measure that another function took starts afresh."""
    if same_columns(part.schema, schema):
        return part
    had = digests(part.schema)
    fresh = [name for name, digest in digests(schema).items() if had.get(name) != digest]
    columns = [
        converted(part[field.name], field.type)
        if field.name in part.schema.names and field.name not in fresh
        else _numbers(part, field.name)
        if _OWN in (field.metadata or ())
        else pa.repeat(pa.scalar(_defaults().get(field.name), field.type), len(part))
        for field in schema
    ]
    return mark_unmeasured(pa.Table.from_arrays(columns, schema=schema), fresh)


def _numbers(part: pa.Table, name: str) -> pa.Array:
    texts = (
        part["parameters"].to_pylist() if "parameters" in part.schema.names else [None] * len(part)
    )
    values = (from_text(text).get(name) for text in texts)
    return pa.array([None if value is None else float(value) for value in values], pa.float64())


@cache
def _defaults() -> dict[str, Any]:
    return Combination().columns()
