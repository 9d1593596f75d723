"""The words that figures and tables use for parameters, values and measures."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ...core.common.exact import number_text
from ..common.text import printable
from .measures import EMPTY, ENDINGS, MEASURES, SCOPES, SHARES, column_of, ending_of, scope_of
from .parameters import PARAMETERS, Shown

_LONGEST_VALUE = 36


def axis_label(name: str) -> str:
    """Return the title of a parameter or a measure. One that has none goes by its name."""
    entry = PARAMETERS.get(name) or MEASURES.get(name)
    return (entry and entry.label) or (name.replace("_", " ").capitalize() if name[1:] else name)


def measure_label(name: str) -> str:
    return SHARES[name].label if name in SHARES else axis_label(column_of(name))


def scope_label(name: str) -> str:
    """Say which runs a mean covers. A share is always one of all runs."""
    return "" if name in SHARES else SCOPES.get(scope_of(name) or "", "all runs")


def ending_label(outcome: str, edges: int, immunized: int) -> str:
    """Name how a run ended, which its outcome alone does not tell."""
    if outcome == "equilibrium":
        return share_label(ending_of(edges, immunized))
    return outcome if edges else f"{outcome}, empty"


def share_label(name: str) -> str:
    """Name one of the three kinds of equilibrium, or another outcome."""
    return "empty equilibrium" if name == EMPTY else name + " equilibrium" * (name in ENDINGS)


def percent_text(share: float, count: int) -> str:
    """Write a share with enough places that one run in many is neither 0% nor 100%."""
    places = max(0, math.ceil(math.log10(max(count, 1))) - 2)
    return f"{share:.{places}%}" if count else "n/a"


def symbol(name: str) -> str:
    return (name in PARAMETERS and PARAMETERS[name].symbol) or name


def worth_naming(name: str, value: object, place: Shown) -> bool:
    """Tell whether a parameter is named in headings, or everywhere, when it has this value."""
    if (parameter := PARAMETERS.get(name)) is None:  # It is the user's own.
        return value is not None
    return value is not None and (parameter.shown >= place or value != parameter.default)


def start_names(starts: Iterable[tuple[str, str | None]]) -> dict[tuple[str, str | None], str]:
    """Name each start, given as its name and digest. Where two share a name, the digest follows."""
    digests = defaultdict(set)
    for name, digest in starts:
        digests[name].add(digest)
    # A file has a longer digest under one-way links, but is the same start.
    shared = {name for name, alike in digests.items() if len({x and x[:12] for x in alike}) > 1}
    return {
        (name, digest): f"{name} ({digest[:6]})" if digest and name in shared else name
        for name, alike in digests.items()
        for digest in alike
    }


def exact_text(value: object) -> str:
    """Write a fraction as a decimal where that is exact, so that tables sort it as a number."""
    if isinstance(value, Fraction):
        return number_text(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "n/a" if value is None else printable(str(value))


def short_text(value: object) -> str:
    """Write a value so that it fits into a figure, and still differs from every other."""
    text = exact_text(value)
    if len(text) <= _LONGEST_VALUE:
        return text
    kept = (_LONGEST_VALUE - 8) // 2
    return f"{text[:kept]}…{hashlib.sha256(text.encode()).hexdigest()[:6]}…{text[-kept:]}"


def _is_bare(name: str) -> bool:
    return name in PARAMETERS and PARAMETERS[name].bare


def phrases(values: Mapping[str, object]) -> list[str]:
    """Return `n = 20`, `α = 0.5`, `random attack`, ..., without what does not apply."""
    return [
        str(value).replace("_", " ") if _is_bare(name) else f"{symbol(name)} = {short_text(value)}"
        for name, value in values.items()
        if value is not None
    ]


def run_name(values: Mapping[str, object]) -> str:
    """Return `n=20 α=0.5 random_attack`, which is short enough for MLflow's list of runs."""
    named = (name for name in values if not _is_bare(name) and name != "start")
    prefixes = {name: f"{symbol(name)}=" for name in named}
    return " ".join(prefixes.get(k, "") + exact_text(x) for k, x in values.items() if x is not None)


def describe(values: Mapping[str, object], width: int | None = None) -> str:
    """Join the phrases, in lines of about `width` characters."""
    lines: list[str] = []
    for phrase in phrases(values):
        if lines and (width is None or len(lines[-1]) + len(phrase) + 2 <= width):
            lines[-1] += f", {phrase}"
        else:
            lines.append(phrase)
    return ",\n".join(lines)
