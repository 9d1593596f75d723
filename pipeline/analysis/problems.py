"""The commonest reasons why runs of a results folder failed, or lack a measure."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from ..common.text import printable
from ..store import Store
from ..store.extra_columns import reasons
from ..study.extras import MISSING

_MOST_CAUSES = 3
_LONGEST_MESSAGE = 200


def describe_failures(store: Store) -> list[str]:
    """Return a line for each of the commonest causes of failed runs."""
    parts = store.scan("failures", ["reason", "message", "run_id"])
    return _commonest(
        (x["reason"], x["message"], x["run_id"]) for p in parts for x in p.to_pylist()
    )


def describe_missing(store: Store, names: Collection[str]) -> list[str]:
    """Return a line for each of the commonest causes for which runs lack these extra measures."""
    table = store.kind.table
    unit, key = ("run", "run_id") if table == "runs" else ("in game", "combination_id")

    def missing(name: str) -> Iterator[tuple[str, str, str]]:
        for part in store.scan(table, [key, MISSING]):
            for row in part.drop_null().to_pylist():
                if (reason := reasons(row[MISSING]).get(name)) is not None:
                    yield f"measure {name}", reason, row[key]

    return [line for name in names for line in _commonest(missing(name), unit)]


def _commonest(problems: Iterable[tuple[str, str, str]], unit: str = "run") -> list[str]:
    """Count problems, each given as its kind, its message and its run."""
    causes: Counter[str] = Counter()
    examples: dict[str, str] = {}
    for kind, message, run_id in problems:
        first_line = message.partition("\n")[0]
        cause = f"{kind}: {first_line[:_LONGEST_MESSAGE]}"
        causes[cause] += 1
        examples.setdefault(cause, run_id)
    lines = [
        f"  {count:,} × {printable(cause)} (such as {unit} {examples[cause]})"
        for cause, count in causes.most_common(_MOST_CAUSES)
    ]
    others = sum(count for _, count in causes.most_common()[_MOST_CAUSES:])
    return [*lines, f"  and {others:,} with other messages"] if others else lines
