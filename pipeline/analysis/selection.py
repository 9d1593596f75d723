"""Conditions such as `n=20,40` or `edges>0`, which keep some combinations or some runs."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...core.common.errors import InputError, one_of
from ...core.common.exact import exact
from ...core.model.results import OUTCOMES
from ..common.text import quoted
from ..store import Store
from ..study import parameters
from ..study.labels import exact_text
from ..study.measures import STORED

AXES = ("sweep", *parameters.AXES)

Where = str | Iterable[str]

_ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_CONDITION = re.compile(r"\s*([\w-]+)\s*(<=|>=|!=|==?|<|>)\s*(.+)", re.DOTALL)
_TRUTH = {"true": True, "false": False}


class Condition(NamedTuple):
    key: str
    sign: str
    values: tuple[Any, ...]

    def __str__(self) -> str:
        return f"{self.key}{self.sign}{','.join(map(exact_text, self.values))}"

    def holds(self, value: Any) -> bool:
        """Test a parameter, exactly. One that does not apply has no order."""
        if self.sign in _ORDERS:
            return value is not None and _ORDERS[self.sign](value, self.values[0])
        return (value in self.values) == (self.sign == "=")

    def mask(self, runs: pa.Table) -> NDArray[np.bool_]:
        """Test a column. A null meets no condition, nor does a column of another kind."""
        textual = isinstance(self.values[0], str)
        if self.key not in runs.column_names or textual != pa.types.is_string(runs[self.key].type):
            return np.zeros(len(runs), bool)
        column = runs[self.key] if textual else runs[self.key].cast(pa.float64(), safe=False)
        values = self.values if textual else [float(value) for value in self.values]
        if self.sign in _ORDERS:
            return _ORDERS[self.sign](column.to_numpy(), values[0])
        listed = pc.is_in(column, pa.array(values)).to_numpy()
        return (listed == (self.sign == "=")) & column.is_valid().to_numpy()


@dataclass(frozen=True)
class Selection:
    """Conditions that must all hold."""

    of_combinations: Sequence[Condition] = ()
    of_runs: Sequence[Condition] = ()

    def __str__(self) -> str:
        return " and ".join(map(str, (*self.of_combinations, *self.of_runs)))

    @property
    def on_runs(self) -> str:
        return " and ".join(map(str, self.of_runs))

    def mask(self, runs: pa.Table) -> NDArray[np.bool_]:
        kept = np.ones(len(runs), bool)
        for condition in self.of_runs:
            kept &= condition.mask(runs)
        return kept


EVERYTHING = Selection()


def run_columns(stores: Iterable[Store]) -> dict[str, pa.DataType]:
    """Return the columns that differ from run to run: the seed, and every measure."""
    found: dict[str, pa.DataType] = {}
    for store in stores:
        schema = store.schema("runs")
        found |= {name: schema.field(name).type for name in ("seed", *STORED, *store.extras())}
    return found


def own_columns(stores: Iterable[Store]) -> dict[str, pa.DataType]:
    """Return the columns of the user's own parameters."""
    return {name: pa.float64() for store in stores for name in store.own_parameters}


def read_selection(where: Where, stores: Sequence[Store]) -> Selection:
    """Read conditions on these sweeps. Several `=` on one key add up their values."""
    own = own_columns(stores)
    columns, axes = run_columns(stores) | own, (*AXES, *own)
    conditions: dict[object, Condition] = {}
    for text in [where] if isinstance(where, str) else where:
        new = read_condition("where", text, columns)
        slot = new.key if new.sign == "=" else new
        earlier = conditions[slot].values if slot in conditions else ()
        conditions[slot] = new._replace(values=tuple(dict.fromkeys(earlier + new.values)))
    return Selection(
        [each for each in conditions.values() if each.key in axes],
        [each for each in conditions.values() if each.key not in axes],
    )


def read_condition(option: str, text: object, columns: Mapping[str, pa.DataType]) -> Condition:
    if not isinstance(text, str) or not (match := _CONDITION.fullmatch(text)):
        raise InputError(
            f"{option} takes KEY=VALUES or a comparison, such as n=20,40 or, in quotes, "
            f"'edges>0', not {quoted(str(text))}"
        )
    key, sign = one_of(f"the key of {option}", match[1], [*AXES, *columns]), match[2]
    if sign not in _ORDERS:
        values = tuple(_value(key, word, columns) for word in match[3].split(","))
        return Condition(key, sign.replace("==", "="), values)
    if _is_text(key, columns):
        raise InputError(f"{key} is no number, so it takes = or !=, not {sign}")
    return Condition(key, sign, (exact(key, match[3]),))


def _is_text(key: str, columns: Mapping[str, pa.DataType]) -> bool:
    if key in columns:
        return pa.types.is_string(columns[key])
    return key == "sweep" or parameters.AXES[key].kind is str


def _value(key: str, word: str, columns: Mapping[str, pa.DataType]) -> Any:
    if key == "outcome":
        if word == "empty":
            raise InputError("empty is no outcome: the runs that end empty have edges=0")
        return one_of(key, word, OUTCOMES)
    if key in parameters.AXES and key not in ("start", "players"):
        return parameters.AXES[key].checked(word)
    if _is_text(key, columns):
        return word
    return Fraction(_TRUTH[word.lower()]) if word.lower() in _TRUTH else exact(key, word)
