"""The extra measures that a sweep asks for: the user's own functions, and ready ones by name."""

import json
import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ...core import Game, InputError, Profile
from ...core.common.errors import one_of
from .functions import Named, Purpose, Question, UserFunction, error_text, is_reference
from .measures import MEASURES, NONTRIVIAL, READY, RESERVED_SHARES, STORED, column_of, scope_of
from .parameters import PARAMETERS

MAX_MEASURES = 100
MAX_NAME = 60
MAX_TEXT = 10_000

MISSING = "missing_measures"
"""The column of `runs` that says, as a JSON object, which measures a row lacks and why."""

Value = bool | int | float | str | None

_NAME = re.compile(rf"\w{{1,{MAX_NAME}}}")
_LONGEST_REASON = 300
# Columns that are new in format 3. A user's measure may keep such a name, and gets a prefix.
_YOUNGER = {
    *("ties", "noise", "noise_exact", "noisy_rounds", "parameters"),
    *("fixed_edges", "players", "subsidized", "subsidy", "subsidy_exact"),
}
_OWN = "own-"
_TAKEN = {
    *(*PARAMETERS, *STORED, *RESERVED_SHARES),
    *(f"{name}_exact" for name in (*PARAMETERS, *MEASURES)),
    *(f"share_{name}" for name in RESERVED_SHARES),
    *("run_id", "combination_id", "seed", "sweep", "runs", "failed", MISSING),
}


class Extra(NamedTuple):
    name: str
    digest: str
    reference: str  # As a config names it.
    function: Callable[[Game, Profile], Any]


class Measured(NamedTuple):
    """What the extra measures gave for one run. Each is in one of the two."""

    values: dict[str, Value]
    errors: dict[str, str]


def check_extras(key: str, given: Iterable[Any]) -> list[Extra]:
    """Return the measures that names, references and functions stand for, each once."""
    found = (_extra(key, value) for value in given)
    extras = list({(extra.name, extra.digest): extra for extra in found}.values())
    if len(extras) > MAX_MEASURES:
        raise InputError(f"{key} has too many values; the limit is {MAX_MEASURES} a sweep")
    check_distinct(key, [extra.name for extra in extras])
    return extras


def stored_name(name: str) -> str:
    """Return the column of a measure that the user calls so."""
    return _OWN + name if name.lower() in _YOUNGER else name


def given_name(column: str) -> str:
    return column.removeprefix(_OWN)


def check_distinct(key: str, names: Iterable[str]) -> None:
    """Refuse names that SQL, which ignores case, would take for one."""
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.get(name.lower())) is not None:
            named = name if name == other else f"{other} and {name}, which SQL takes for one"
            raise InputError(f"{key}: two functions are named {named}; {_naming('another_name')}")
        seen[name.lower()] = name


def measure(extras: Sequence[Extra], game: Game, profile: Profile, seed: int) -> Measured:
    """Apply each measure. What goes wrong in one touches neither the others nor the run."""
    found = Measured({}, {})
    for extra in extras:
        try:
            if isinstance(extra.function, UserFunction):
                found.values[extra.name] = extra.function.ask(Question(seed, (game, profile), {}))
            else:
                found.values[extra.name] = _storable(extra.function(game, profile))
        except (Exception, SystemExit) as error:
            found.errors[extra.name] = error_text(error)[:_LONGEST_REASON]
    return found


def measure_each(extras: Sequence[Extra], game: Game, profiles: Sequence[Profile]) -> Measured:
    """Give each measure a JSON list with a value for each profile, or else its first error."""
    every = [measure(extras, game, profile, 0) for profile in profiles]
    errors = {name: error for each in every[::-1] for name, error in each.errors.items()}
    names = (extra.name for extra in extras if extra.name not in errors)
    return Measured({x: json.dumps([each.values[x] for each in every]) for x in names}, errors)


def _extra(key: str, value: Any) -> Extra:
    name, value = value if isinstance(value, Named) else (None, value)
    if isinstance(value, Extra):
        return value
    if isinstance(value, str) and not is_reference(value):
        try:
            ready = one_of(key, value, READY)
        except InputError as error:
            raise InputError(
                str(error).replace("must be", "must be module:function or", 1)
            ) from None
        return Extra(_checked_name(key, name or ready), ready, ready, READY[ready])
    if not isinstance(value, str) and not callable(value):
        raise InputError(f"{key} must hold functions or their names, not a {type(value).__name__}")
    function = UserFunction.of(Purpose(key, _storable), value)
    function.name = name = _checked_name(key, name or function.name)
    if function.needs or not function.accepts(None, None):
        raise InputError(f"{key}: {name} must take (game, profile)")
    return Extra(name, function.digest, function.reference, function)


def is_taken(name: str) -> bool:
    """Tell whether a column of netsiege's own has this name. SQL ignores case."""
    return name.lower() in _TAKEN


def _checked_name(key: str, name: object) -> str:
    # An identifier may have combining marks, which MLflow refuses in the name of a metric.
    if not (isinstance(name, str) and name.isidentifier() and _NAME.fullmatch(name)):
        problem = f"a column needs a name of up to {MAX_NAME} letters, digits and _, not {name!r}"
        raise InputError(f"{key}: {problem}; {_naming('my_name')}")
    if stored_name(name) != name:
        return stored_name(name)
    taken = name.lower() if is_taken(name) else name
    if taken in _TAKEN or scope_of(name) == NONTRIVIAL:
        raise InputError(
            f"{key}: netsiege itself uses the name {taken}; {_naming(f'my_{column_of(name)}')}"
        )
    return name


def _naming(example: str) -> str:
    return f'rename the function, or in Python write measures={{"{example}": function}}'


def _storable(value: Any) -> Value:
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = None if np.ma.is_masked(value) else value.item()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        if not -(2**63) <= int(value) < 2**63:
            raise OverflowError("a whole number must fit into 64 bits: return a float")
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if not isinstance(value, str):
        raise TypeError(f"it returned a {type(value).__name__}, not a number, bool, text or None")
    if len(value) > MAX_TEXT:
        raise ValueError(f"it returned {len(value):,} characters; the limit is {MAX_TEXT:,}")
    return value.encode().decode()
