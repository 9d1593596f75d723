"""The axis `subsidized`: whose immunization is free.

A value is `nobody`, `top(K)`, or names joined by `+`. Names that would be misread that way are
written as a JSON list. `each` stands for nobody and then each player alone.
"""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...core import InputError, Profile
from ..networks.network import find_player

NOBODY, EACH = "nobody", "each"

_TOP = re.compile(r"top\s*\(\s*(\d{1,9})\s*\)", re.IGNORECASE)


def check_subsidized(key: str, value: Any) -> str:
    """Check a value, and normalize the spelling of `top(K)`. `choices` checks the names."""
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise InputError(f"{key} must be {NOBODY}, {EACH}, top(K) or players' names, not {value!r}")
    if top := _TOP.fullmatch(text := str(value)):
        return f"top({int(top[1])})" if int(top[1]) else NOBODY
    return text


def group_text(names: Iterable[object]) -> str:
    """Join names with `+`, or write them as a JSON list if that would be misread."""
    texts = list(map(str, names))
    plain = not any(
        "+" in name or name in (NOBODY, EACH, "") or name[0] == "[" or _TOP.fullmatch(name)
        for name in texts
    )
    return ("+".join(texts) or NOBODY) if plain else json.dumps(texts, ensure_ascii=False)


def choices(values: Sequence[str], n: int, names: Sequence[str] | None = None) -> tuple[str, ...]:
    """Expand `each`, spell each group of players in one way, and drop the repeated choices."""
    if tuple(values) == (NOBODY,):
        return (NOBODY,)
    names = names or list(map(str, range(n)))
    known, found = _numbers(names), []
    for value in values:
        if value == EACH:
            found += [NOBODY, *(group_text([name]) for name in names)]
        elif value == NOBODY or _top(value, n):
            found.append(value)
        else:
            found.append(group_text(names[player] for player in _named(value, known)))
    return tuple(dict.fromkeys(found))


def chosen(value: str, start: Profile) -> list[int]:
    """Return the players of a choice. Among equal degrees, the lower numbers come first."""
    if value == NOBODY:
        return []
    if count := _top(value, start.n):
        pairs = np.unique(np.sort(start.edge_array), axis=0)
        degrees = np.bincount(pairs.ravel(), minlength=start.n)
        return np.argsort(-degrees, kind="stable")[:count].tolist()
    return _named(value, _numbers(start.names or list(map(str, range(start.n)))))


def _numbers(names: Sequence[str]) -> dict[str, int]:
    return {name: player for player, name in enumerate(names)}


def _top(value: str, n: int) -> int:
    count = int(top[1]) if (top := _TOP.fullmatch(value)) else 0
    if count > n:
        raise InputError(f"subsidized={value} needs {count:,} players, and there are {n:,}")
    return count


def _named(value: str, known: dict[str, int]) -> list[int]:
    """Return the players that a value lists. Each word is tried as a name, then as a number."""
    words = [value] if value in known else value.split("+")
    if value.startswith("[") and value not in known:
        with suppress(ValueError):  # Then it is refused as a name.
            words = list(map(str, json.loads(value)))
    numbers = {
        int(word)
        if word not in known and word.isdecimal() and int(word[:10]) < len(known)
        else find_player("subsidized", word, known)
        for word in words
    }
    return sorted(numbers)
