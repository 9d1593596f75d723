"""The columns of `runs` or `ranges` that hold extra measures.

Each carries the digest of its function in its metadata, so values and identity change in one step.
Its type is the narrowest that holds all its values. The column `MISSING` tells a measure that gave
None from one that raised or has not been taken.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

import pyarrow as pa

from ...core.common.errors import InputError
from ..study.extras import MISSING, Extra, Measured, Value, check_distinct, stored_name

UNMEASURED = "not measured yet"

_DIGEST = b"netsiege.measure"
_TYPES = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}
_KINDS = {arrow: kind for kind, arrow in _TYPES.items()}
_ORDER = list(_TYPES)  # Each can hold the values of those before it.


def digests(schema: pa.Schema) -> dict[str, str]:
    """Return the digest of each extra measure, by name."""
    marked = (field for field in schema if _DIGEST in (field.metadata or ()))
    return {field.name: field.metadata[_DIGEST].decode() for field in marked}


def numeric_extras(schema: pa.Schema) -> dict[str, bool]:
    """Return the extra measures that have a mean, and whether each is only true or false."""
    kinds = {name: _KINDS.get(schema.field(name).type) for name in digests(schema)}
    return {name: kind is bool for name, kind in kinds.items() if kind in (bool, int, float)}


def with_extras(schema: pa.Schema, extras: Sequence[Extra]) -> pa.Schema:
    """Return the schema with an empty column for each measure that is new or has changed."""
    fields, known = {field.name: field for field in schema}, digests(schema)
    for extra in extras:
        if extra.name not in known:
            check_distinct(
                "measures", [*{name.lower(): name for name in known}.values(), extra.name]
            )
        if extra.name in fields and extra.name not in known:
            raise InputError(
                f"measures: the stored runs have a column {extra.name} that no measure made; "
                "choose another name"
            )
        if known.get(extra.name) != extra.digest:
            fields[extra.name] = pa.field(extra.name, pa.null(), metadata={_DIGEST: extra.digest})
        fields[MISSING] = fields.pop(MISSING, pa.field(MISSING, pa.string()))
    return pa.schema(fields.values())


def renamed(schema: pa.Schema) -> pa.Schema:
    """Move each measure aside whose name has become that of a built-in column."""
    for name in digests(schema):
        place = schema.get_field_index(name)
        schema = schema.set(place, schema.field(place).with_name(stored_name(name)))
    return schema


def with_new_names(part: pa.Table) -> pa.Table:
    texts = [
        _text({stored_name(name): why for name, why in reasons(text).items()})
        for text in part[MISSING].to_pylist()
    ]
    part = _replaced(part, MISSING, texts)
    return pa.Table.from_arrays(part.columns, schema=renamed(part.schema))


def widened(schema: pa.Schema, measured: Iterable[Measured]) -> pa.Schema:
    """Return the schema with types that hold these values too."""
    found = dict.fromkeys((name, type(x)) for each in measured for name, x in each.values.items())
    for name, kind in found:
        field = schema.field(name)
        if kind in _TYPES and (field.type == pa.null() or _is_wider(kind, _KINDS[field.type])):
            schema = schema.set(schema.get_field_index(name), field.with_type(_TYPES[kind]))
    return schema


def filled(part: pa.Table, measured: Mapping[int, Measured]) -> pa.Table:
    """Return the part with the measures of the numbered rows. Its schema must be `widened`."""
    if not measured:
        return part
    names = {name for each in measured.values() for name in (*each.values, *each.errors)}
    columns = {name: part[name].to_pylist() for name in (*names, MISSING)}
    kinds = {name: _KINDS.get(part.schema.field(name).type) for name in names}
    for row, (values, errors) in measured.items():
        lacking = {**reasons(columns[MISSING][row]), **errors}
        for name, value in values.items():
            lacking.pop(name, None)
            columns[name][row] = _as_kind(value, kinds[name])
        columns[MISSING][row] = _text(lacking)
    for name, column in columns.items():
        part = _replaced(part, name, column)
    return part


def converted(column: pa.ChunkedArray, to: pa.DataType) -> pa.Array | pa.ChunkedArray:
    """Return a column in a wider type."""
    if to == pa.string() and column.type != to:
        return pa.array([_as_kind(value, str) for value in column.to_pylist()], to)
    return column.cast(to, safe=False)


def mark_unmeasured(part: pa.Table, names: Collection[str]) -> pa.Table:
    """Return the part with a note in every row that it lacks these measures."""
    if not names or MISSING not in part.schema.names:
        return part
    texts, marks = part[MISSING].to_pylist(), dict.fromkeys(names, UNMEASURED)
    marked = {text: _text({**reasons(text), **marks}) for text in set(texts)}
    return _replaced(part, MISSING, [marked[text] for text in texts])


@lru_cache(maxsize=256)
def reasons(text: str | None) -> Mapping[str, str]:
    """Return why each measure is missing, given a value of the column `MISSING`."""
    return json.loads(text) if text else {}


def _text(lacking: Mapping[str, str]) -> str | None:
    return json.dumps(lacking, sort_keys=True, ensure_ascii=False) if lacking else None


def _is_wider(kind: type, other: type) -> bool:
    return _ORDER.index(kind) > _ORDER.index(other)


def _as_kind(value: Value, kind: type | None) -> Value:
    """A number has one text, whichever types its column has had on the way."""
    if value is None or kind is None:
        return None
    if (
        kind is str
        and not isinstance(value, str)
        and float(value).is_integer()
        and abs(value) <= 2**63
    ):
        return str(int(value))
    return kind(value)


def _replaced(part: pa.Table, name: str, values: Sequence[Value]) -> pa.Table:
    field = part.schema.field(name)
    return part.set_column(part.schema.get_field_index(name), field, pa.array(values, field.type))
