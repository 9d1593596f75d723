"""Adversaries that are the user's own function: their names in results, and what is kept of them.

Such an adversary is named with the digest of its code, as in `minimizing(cube@1f0c93ab27)`, so an
edit gives new ids. A folder keeps the values of an f, and no code.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any, NoReturn

from ...core.common.errors import InputError
from ...core.model import own_adversaries as core
from ...core.model.own_adversaries import OwnAdversary, minimized, minimizing
from . import own_parameters
from .functions import Named, Purpose, UserFunction, is_reference

_DIGITS = 10
_STORED = re.compile(rf"\w+@[0-9a-f]{{{_DIGITS}}}")


def check_adversary(key: str, value: Any) -> str:
    """Return a built-in adversary's name, or the `OwnAdversary` that a function stands for."""
    name, value = value if isinstance(value, Named) else (None, value)
    if isinstance(value, OwnAdversary):
        if isinstance(value.function, UserFunction):
            return value
        if not is_stored_name(value):
            return _own(key, name, value.function, minimized(value) is not None)
    elif isinstance(value, str) and is_reference(text := minimized(value) or value.strip()):
        return _own(key, name, text, minimized(value) is not None)
    elif callable(value):
        return _own(key, name, value, minimizes=False)
    if name:
        raise InputError(f"{key}: only a function takes a name of your own, and not {value!r}")
    return check_named(key, value)


def check_named(key: str, text: Any) -> str:
    """Check the adversary that a file or a row names. That never imports anything."""
    return from_stored(text) if is_stored_name(text) else core.check_adversary(key, text)


def is_stored_name(text: Any) -> bool:
    return isinstance(text, str) and bool(_STORED.fullmatch(minimized(text) or text))


def from_stored(name: str, values: Sequence[str] = ()) -> OwnAdversary:
    """Return an adversary with these values of its f. Without them, it refuses to be played."""
    if values:
        return OwnAdversary.of_worth(name, partial(_kept, [0, *map(Fraction, values)]))
    return OwnAdversary.of_weights(name, _Absent(name))


def is_playable(adversary: str) -> bool:
    return not isinstance(getattr(adversary, "function", None), _Absent)


def check_playable(adversary: str) -> None:
    if not is_playable(adversary):
        _Absent(adversary)()


def function_of(adversary: str) -> UserFunction | None:
    function = getattr(adversary, "function", None)
    function = function.func if isinstance(function, partial) else function
    return function if isinstance(function, UserFunction) else None


def with_parameters(adversary: str, values: Mapping[str, Fraction]) -> str:
    """Return the adversary whose function is given those of the user's parameters that it takes."""
    function = function_of(adversary) if values else None
    if function is None or not (given := own_parameters.keywords(function, values, exact=True)):
        return adversary
    return _given(str(adversary), function, tuple(given.items()))


@lru_cache(maxsize=256)  # An f is then asked once for each size.
def _given(name: str, function: UserFunction, given: tuple[tuple[str, Any], ...]) -> str:
    make = OwnAdversary.of_worth if minimized(name) else OwnAdversary.of_weights
    return make(name, partial(function, **dict(given)))


def values_of(adversary: str, n: int) -> list[str]:
    """Return f(1) … f(n) as text, if the adversary minimizes a function of the user's."""
    function, worth = function_of(adversary), core.definition(adversary).worth
    if function is None or worth is None:
        return []
    values = [str(worth(size)) for size in range(1, n + 1)]
    function.settle()
    return values


def reference(adversary: OwnAdversary) -> str:
    """Return the words that ask for this adversary in a config."""
    function = function_of(adversary)
    assert function is not None, "a plan holds no other"
    return f"minimizing({function.reference})" if minimized(adversary) else function.reference


def _own(key: str, name: str | None, value: Any, minimizes: bool) -> OwnAdversary:
    function = UserFunction.of(Purpose(key, _listed, _essence, 1 if minimizes else 2), value)
    # These refuse a function with the wrong arguments.
    plain = function.function
    plain = partial(plain, **dict.fromkeys(function.needs)) if function.needs else plain
    minimizing(plain) if minimizes else core.check_adversary(key, plain)
    word = re.sub(r"\W+", "_", str(name or function.name).strip("<>")) or "function"
    stored = f"{word}@{function.digest[:_DIGITS]}"
    if minimizes:
        return OwnAdversary.of_worth(f"minimizing({stored})", function)
    return OwnAdversary.of_weights(stored, function)


def _kept(values: Sequence[Any], size: int) -> Any:
    if size >= len(values):  # A function has drawn players who weigh more than its first did.
        raise LookupError(f"the folder keeps its values only up to {len(values) - 1:,}")
    return values[size]


def _listed(weights: object) -> object:
    return list(weights) if isinstance(weights, Iterator) else weights


def _essence(weights: Any) -> str:
    return " ".join(map(str, weights if isinstance(weights, Iterable) else [weights]))


@dataclass(frozen=True)
class _Absent:
    name: str

    def __call__(self, *arguments: Any) -> NoReturn:
        words = "minimizing(module:function)" if minimized(self.name) else "module:function"
        raise InputError(
            f"adversary={self.name} is a function of your own, and only its name is at hand: "
            f"give adversary={words} to `netsiege run`, `sweep` or `check`"
        )
