"""Values in Hydra's override grammar, with every number kept exactly as it was typed."""

import csv
import inspect
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ...core.common.errors import InputError, whole_number
from ...core.common.exact import exact, is_long_float, positive, rounded
from ..study.parameters import as_whole

MAX_AXIS_VALUES = 10_000

_CALL = re.compile(
    r"\s*(range|linspace|geomspace|choice|sort|shuffle|tag|interval|int|float|str)\s*\(.*\)\s*"
)
# The order of an axis means nothing, and Hydra changes a range's values when it reverses it.
_SORTED_RANGE = re.compile(r"^sort\((?:sweep=)?(range\([^()]*\))[^()]*\)$")
_SPACED = re.compile(r"(range|linspace|geomspace)\s*\(([^()]*)\)")
_NEEDS_PARSER = re.compile(r"['\"{}\[\]]|^\s*glob\(")


def parse_list(key: str, text: str) -> Any:
    """Return the value of `key=text`: text, a list or a dict. A call stays text, for `listed`."""
    if _CALL.fullmatch(text):
        return text
    bracketed = text.startswith("[") and text.endswith("]")
    inner = text[1:-1] if bracketed else text
    if _NEEDS_PARSER.search(inner) or text == "[]":
        return _plain(key, _parse(key, text))
    # Hydra would read these the same, but for `007` as 7 and `Zoë (2).csv` as an error.
    words = [word.strip().replace("\\ ", " ") for word in inner.split(",")]
    return words if bracketed or len(words) > 1 else parse_text(key, words[0])


def parse_names(key: str, text: str) -> Any:
    """Return the names in `key=text`. They may hold any character, and a comma within quotes."""
    bracketed = text.startswith("[") and text.endswith("]")
    inner = (text[1:-1] if bracketed else text).replace("\n", " ").replace("\\ ", " ")
    if re.search(r"(^|,)\s*'", inner):
        with suppress(InputError):  # A name may begin with an apostrophe.
            return _plain(key, _parse(key, text))
    names = next(csv.reader([inner], skipinitialspace=True), [])
    return names if bracketed or len(names) != 1 else parse_text(key, names[0])


def parse_text(key: str, text: str) -> str | None:
    """Return the value of a key that holds one piece of text, such as a path or an address."""
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return str(_plain(key, _parse(key, text)))
    return None if text.lower() == "null" else text


def is_axis(value: Any) -> bool:
    """Tell whether a value is written as a list, or as a call such as `range`."""
    return isinstance(value, list) or bool(_CALL.fullmatch(str(value)))


def listed(key: str, value: Any) -> Sequence[Any]:
    """Return the values of an axis: one, those of a list, or those of a call such as `range`."""
    if isinstance(value, str) and _CALL.fullmatch(value):
        text = _SORTED_RANGE.sub(r"\1", value.strip())
        call = _SPACED.fullmatch(text)
        value = _spaced(key, *call.groups()) if call else _plain(key, _parse(key, text))
    values = value if isinstance(value, list | range) else [value]
    if not values:
        raise InputError(f"{key} needs at least one value")
    return values


def check_length(key: str, values: Sequence[Any]) -> None:
    if values[MAX_AXIS_VALUES:]:
        raise InputError(f"{key} has too many values; the limit is {MAX_AXIS_VALUES:,} an axis")


def _parse(key: str, text: str) -> Any:
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.errors import HydraException

    try:
        return OverridesParser.create().parse_override(f"key={text}")._value
    except (HydraException, ValueError, RecursionError):
        raise InputError(
            f"{key}: cannot read {text!r}; write a value, a list such as 1,2,3, "
            "range(start,stop,step), or text in quotes"
        ) from None


def _plain(key: str, value: Any) -> Any:
    from hydra.core.override_parser.types import ChoiceSweep, Glob, QuotedString, RangeSweep

    match value:
        case QuotedString():
            return value.text
        case ChoiceSweep():
            return _plain(key, value.list)
        case RangeSweep():
            return _range(key, value.start, value.stop, value.step)
        case list():
            return [_plain(key, item) for item in value]
        case dict():
            return {name: _plain(key, item) for name, item in value.items()}
        case str() | int() | float() | Glob() | None:
            return value
    raise InputError(f"{key} needs a list of values, not an interval: use range(start,stop,step)")


def _spaced(key: str, name: str, arguments: str) -> Sequence[Any]:
    """Return the values of a call that Hydra lacks, or whose arguments it reads only as floats."""
    calls: dict[str, Callable[..., Sequence[Any]]] = {
        "range": _range,
        "linspace": _linspace,
        "geomspace": _geomspace,
    }
    words = [word.rpartition("=") for word in arguments.split(",")]
    plain = [text.strip() for keyword, _, text in words if not keyword]
    named = {keyword.strip(): text.strip() for keyword, _, text in words if keyword}
    try:
        inspect.signature(calls[name]).bind(key, *plain, **named)
    except TypeError:
        last = "step" if name == "range" else "num"
        raise InputError(f"{key}: write {name}(start,stop,{last})") from None
    return calls[name](key, *plain, **named)


def _linspace(key: str, start: Any, stop: Any, num: Any = 50) -> list[Fraction]:
    return _as_from_python(key, np.linspace, exact(key, start), exact(key, stop), num)


def _geomspace(key: str, start: Any, stop: Any, num: Any = 50) -> list[Fraction]:
    return _as_from_python(key, np.geomspace, positive(key, start), positive(key, stop), num)


def _as_from_python(
    key: str, space: Callable[..., Any], start: Fraction, stop: Fraction, num: Any
) -> list[Fraction]:
    """Go through NumPy's floats, so that the values are those that `run_sweep` makes of them."""
    count = whole_number(f"{key}: the number of values", as_whole(num), 1, MAX_AXIS_VALUES)
    floats = space(float(start), float(stop), count).tolist()
    return [rounded(value) if is_long_float(value) else exact(key, value) for value in floats]


def _range(key: str, start: Any, stop: Any = None, step: Any = 1) -> Sequence[Any]:
    """Count in fractions: Hydra's own range(0.1,0.4,0.1) holds 0.30000000000000004."""
    bounds = (0, start, step) if stop is None else (start, stop, step)
    start, stop, step = (exact(key, bound) for bound in bounds)
    if not step:
        raise InputError(f"{key}: the step of a range cannot be 0")
    if start.denominator == step.denominator == 1:
        return range(int(start), math.ceil(stop) if step > 0 else math.floor(stop), int(step))
    steps = range(math.ceil((stop - start) / step))
    check_length(key, steps)
    return [start + step * index for index in steps]
