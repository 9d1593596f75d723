"""The one error for bad input, and the checks that raise it."""

import difflib
import operator
from collections.abc import Collection
from typing import Any

_EXACT_FLOATS = 2**53  # From here on, a float may be another number rounded.
_CLOSE = 0.75  # The share of letters that match. "delta" and "beta" have two thirds.


class InputError(ValueError):
    """Input that netsiege refuses. The message is one line that names the cause."""


def suggestion(word: str, known: Collection[str]) -> str:
    """Return ` (did you mean 'x'?)` if the word looks like a misspelling of a known one, or ""."""
    word, spellings = word.lower(), {other.lower(): other for other in known}
    nearest = difflib.get_close_matches(word, list(spellings), n=1, cutoff=_CLOSE)
    # Two swapped letters in a short word, or one part of a long name, fall below the cutoff.
    nearest = nearest or [
        other
        for other in spellings
        if (len(other) == len(word) and sorted(other) == sorted(word))
        or (word and word in other.split("_"))
    ]
    return f" (did you mean '{spellings[nearest[0]]}'?)" if nearest else ""


def one_of(name: str, value: object, allowed: Collection[str]) -> str:
    """Return the allowed word that `value` spells, in any case and with `-` or space for `_`."""
    if type(value) is str and value in allowed:
        return value
    word = str(value).strip().lower().replace("-", "_").replace(" ", "_")
    if word not in allowed:
        raise InputError(
            f"{name} must be one of {', '.join(allowed)}, not {value!r}{suggestion(word, allowed)}"
        )
    return word


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an int from `low` to `high`. A float such as 300.0 will do."""
    if type(value) is int and low <= value <= high:
        return value
    try:
        whole = isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_FLOATS
        number = int(value) if whole else operator.index(value)
    except TypeError:
        number = low - 1
    if isinstance(value, bool) or not low <= number <= high:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")
    return number
