"""Parameters of the user's own functions, such as the k of a start `(n, seed, k)`.

A row holds them as exact text, as in `k=2 p=1/3`, which is part of its id. Each is also a column.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...core.common.errors import InputError, suggestion
from .functions import UserFunction

MAX_PARAMETERS = 20


def as_text(values: Mapping[str, Fraction]) -> str | None:
    return " ".join(f"{name}={values[name]}" for name in sorted(values)) or None


@lru_cache(maxsize=1024)
def from_text(text: str | None) -> dict[str, Fraction]:
    words = (word.split("=") for word in (text or "").split())
    return {name: Fraction(value) for name, value in words}


def suffixed(name: str, values: Mapping[str, Fraction]) -> str:
    return " ".join(filter(None, [name, as_text(values)]))


def keywords(function: UserFunction, values: Mapping[str, Fraction], exact: bool) -> dict[str, Any]:
    """Return the values that a function takes: whole ones as int, others as Fraction or float."""
    return {
        name: int(value) if value.denominator == 1 else value if exact else float(value)
        for name, value in values.items()
        if name in function.takes
    }


def takers(names: Collection[str], functions: Mapping[str, UserFunction]) -> dict[str, list[str]]:
    """Return the functions that take each parameter. Refuse one whose argument has no value."""
    for function in functions.values():
        for name in sorted(function.needs - set(names)):
            raise InputError(
                f"{function.purpose.key}={function.name} also takes {name}: give it a default, "
                f"or values, as in parameters.{name}=2,3"
            )
    found = {x: [key for key, f in functions.items() if x in f.takes] for x in sorted(names)}
    return {name: keys for name, keys in found.items() if keys}


def check_used(names: Collection[str], used: Collection[str]) -> None:
    for name in sorted(set(names) - set(used)):
        raise InputError(
            f"parameters: no start, players or adversary function takes {name}"
            f"{suggestion(name, list(used))}"
        )
