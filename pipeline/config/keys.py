"""The table of config keys: the parameters, and the settings beside them.

Hydra's schema, the checks and the help of every command derive from it.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import partial
from typing import Any

from ...core.common.errors import InputError, one_of, suggestion, whole_number
from ...core.common.exact import exact, non_negative, positive
from ...core.model.starts import SIZES
from ..common.passwords import without_password
from ..common.switches import switch
from ..common.text import printable
from ..networks import ReadOptions
from ..study.combination import to_json
from ..study.extras import check_extras, is_taken
from ..study.jobs import RunOptions
from ..study.measures import READY
from ..study.own_parameters import MAX_PARAMETERS
from ..study.parameters import AXES, as_whole
from ..study.plan import MAX_RUNS, Plan, checked_seeds
from ..study.settings import ExecutorSettings, Settings, TrackingSettings
from .grammar import check_length, listed, parse_list, parse_names, parse_text

MAX_WORKERS = 100_000
MAX_SECONDS = 10**9
MAX_TAGS, MAX_TAG = 20, 500

SECTIONS = ("tables", "executor", "tracking")
TAGS, OWN = MAPS = "tracking.tags", "parameters"  # These have names of the user's under them.
READ_KEYS = tuple(option.name for option in fields(ReadOptions))


@dataclass(frozen=True)
class Key:
    check: Callable[[str, Any], Any]
    help: str
    default: Any = None
    parse: Callable[[str, str], Any] = parse_text  # How the text after `key=` is read.

    @property
    def takes_list(self) -> bool:
        return self.parse is not parse_text


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return nested sections as dotted keys."""
    flat = {}
    for key, value in tree.items():
        if isinstance(value, Mapping) and key in SECTIONS:
            flat.update(flatten(value, f"{key}."))
        else:
            flat[prefix + key] = value
    return flat


def nest(flat: Mapping[str, Any]) -> dict[str, Any]:
    """Undo `flatten`."""
    tree: dict[str, Any] = {}
    for key, value in flat.items():
        section, _, name = key.rpartition(".")
        (tree.setdefault(section, {}) if section else tree)[name] = value
    return tree


def map_of(key: str) -> str | None:
    """Return which of `MAPS` a key such as `parameters.k` lies under."""
    return next((name for name in MAPS if key.startswith(f"{name}.")), None)


def normal(key: str) -> str:
    """Return a key as the table spells it."""
    return key.strip().lower().replace("-", "_")


def unknown_key(key: str, known: Iterable[str], lister: str = "sweep --cfg job") -> InputError:
    if re.match(r"hydra\b", key):
        return InputError(
            f"{key} has no effect here: executor says where a sweep runs, and out where it is "
            "stored. See 'For those who know Hydra' in docs/reference/config.md"
        )
    known, meant = list(known), _OTHER_WORDS.get(normal(key))
    hint = f" (did you mean '{meant}'?)" if meant in known else suggestion(key, known)
    return InputError(f"unknown key {key!r}{hint or f'; `netsiege {lister}` lists the keys'}")


def keys_of(kind: type[Plan]) -> list[str]:
    """Return the keys that a kind of plan takes. A census takes none about seeds or starts."""
    if kind is Plan:
        return list(KEYS)
    common = ("measures", "out", "name", "retry_failed", "executor", "tracking")
    return [key for key in KEYS if key.partition(".")[0] in (*kind.parameters, *common)]


def checked(key: str, value: Any) -> Any:
    """Return the exact value of a key, or the list of them for an axis."""
    if value is None:
        return None if key in AXES else KEYS[key].default
    return KEYS[key].check(key, value if KEYS[key].takes_list else _scalar(key, value))


def layer(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return one layer of a config, with None for each key that it replaces: m replaces density."""
    cleared = {}
    for rivals in _RIVALS:
        if any(values.get(key) is not None for key in rivals):
            cleared.update(dict.fromkeys(rivals))
    return {**cleared, **values}


def stored(key: str, value: Any) -> Any:
    """Check a value where it was written, and return it in a form that Hydra takes."""
    if "${" in str(value):
        return value  # checked once it is resolved
    plain = checked(key, value)
    return value if KEYS[key].takes_list else plain


def _scalar(key: str, value: Any) -> Any:
    if isinstance(value, list | dict):
        raise InputError(f"{key} cannot hold {value!r} in place of a single value")
    return value


def _axis(key: str, value: Any) -> list[Any]:
    values = listed(key, value)
    check_length(key, values)
    return list(dict.fromkeys(AXES[key].checked(_scalar(key, item)) for item in values))


def _whole(key: str, value: Any, most: int) -> int:
    return whole_number(key, as_whole(value), 1, most)


def _seed_count(key: str, value: Any) -> int:
    if isinstance(value, list) or "(" in str(value):
        raise InputError("seeds is a count; name particular ones as seed=3,7 or seed=range(10,20)")
    return _whole(key, value, MAX_RUNS)


def _seed_list(key: str, value: Any) -> Sequence[int]:
    seeds = listed(key, value)
    if not isinstance(seeds, range):
        check_length(key, seeds)
    return checked_seeds(key, seeds)


def _measures(key: str, value: Any) -> Any:
    return check_extras(key, value if isinstance(value, list) else [value]) or None


def _own_parameters(key: str, value: Any) -> dict[str, list[Fraction]] | None:
    if not isinstance(value, Mapping) or len(value) > MAX_PARAMETERS:
        raise InputError(f"{key} takes up to {MAX_PARAMETERS} names with values, as in {key}.k=2,3")
    axes = {}
    for name, given in value.items():
        if given is not None:
            check_own_name(name)
            check_length(name, values := listed(name, given))
            axes[name] = list(dict.fromkeys(exact(name, _scalar(name, x)) for x in values))
    return axes or None


def check_own_name(name: object) -> None:
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z]\w{0,59}", name, re.ASCII)):
        raise InputError(f"parameters: use up to 60 plain letters, digits and _, not {name!r}")
    if is_taken(name):
        raise InputError(f"parameters: netsiege itself uses the name {name}; rename that argument")


def _conditions(key: str, value: Any) -> list[str]:
    return [_text(key, _scalar(key, x)) for x in (value if isinstance(value, list) else [value])]


def _seconds(key: str, value: Any) -> float:
    seconds = positive(key, value)
    if seconds > MAX_SECONDS:
        raise InputError(f"{key} must be at most {MAX_SECONDS:,} seconds, not {value}")
    return float(seconds)


def _seconds_or_zero(key: str, value: Any) -> float:
    return _seconds(key, value) if non_negative(key, value) else 0.0


def _text(key: str, value: Any) -> str:
    if not str(value).strip() or "\0" in str(value):
        raise InputError(f"{key} must be some text, not {value!r}")
    return str(value)


def _address(key: str, value: Any) -> str:
    if without_password(str(value)) != str(value):
        raise InputError(
            f"{key} must hold no password, since the config is stored with the results: "
            "use MLFLOW_TRACKING_URI or the AWS_* environment variables"
        )
    return _text(key, value)


def _tags(key: str, value: Any) -> dict[str, str] | None:
    if not isinstance(value, Mapping):
        raise InputError(f"{key} takes names with values, as in {key}.paper=wine")
    tags = {str(name): x for name, x in value.items() if x is not None}
    for name, x in tags.items():
        if not re.fullmatch(r"[A-Za-z][\w-]{0,99}", name, re.ASCII) or name.lower() in _OUR_TAGS:
            problem = (
                "netsiege sets it"
                if name.lower() in _OUR_TAGS
                else "use up to 100 letters, digits, _ or -"
            )
            raise InputError(f"{key}: a tag cannot be named {name!r}: {problem}")
        if len(_text(f"{key}.{name}", _scalar(f"{key}.{name}", x))) > MAX_TAG:
            raise InputError(f"{key}.{name} may have at most {MAX_TAG:,} characters")
    if len(tags) > MAX_TAGS:
        raise InputError(f"{key} takes at most {MAX_TAGS} tags")
    return {name: printable(str(x)) for name, x in tags.items()} or None


def _read_option(key: str, value: Any) -> Any:
    """Let the reader check its own option, and keep the user's spelling of all but yes and no."""
    option: dict[str, Any] = {key: value}
    plain = getattr(ReadOptions(**option), key)
    return plain if isinstance(plain, bool) else value


KEYS = {
    **{name: Key(_axis, p.help, to_json(p.default), parse_list) for name, p in AXES.items()},
    "subsidized": Key(_axis, AXES["subsidized"].help, AXES["subsidized"].default, parse_names),
    OWN: Key(
        _own_parameters,
        "further arguments of your own functions: parameters.k=2,3",
        parse=parse_list,
    ),
    "points": Key(_text, "a CSV file with a row for each combination, crossed with the other axes"),
    "start_where": Key(
        _conditions,
        "which combinations of start=RESULTS to continue: 'beta=8,16 and n=50'",
        parse=lambda key, text: text.split(" and ") if parse_text(key, text) else None,
    ),
    "seeds": Key(
        _seed_count, "how many runs of each combination; 100 by default", parse=parse_list
    ),
    "seed": Key(_seed_list, "particular seeds, in place of a count: 3,7", parse=parse_list),
    "measures": Key(
        _measures, f"further columns: module:function, or {', '.join(READY)}", parse=parse_list
    ),
    **{
        option.name: Key(
            _read_option,
            option.metadata["help"],
            parse=parse_names if option.name in ("columns", "immunized_names") else parse_text,
        )
        for option in fields(ReadOptions)
    },
    "out": Key(_address, "a folder or s3://...; by default a folder under results/"),
    "name": Key(_text, "the sweep's name in MLflow and in reports; by default the folder's"),
    "timeout": Key(_seconds, "seconds that one run may take"),
    "retry_failed": Key(switch, "try failed runs and measures again", Settings.retry_failed),
    "keep_alive": Key(
        _seconds_or_zero, "seconds that Ray and MLflow wait for the next call", Settings.keep_alive
    ),
    "tables.rounds": Key(switch, "store the state after each round", RunOptions.rounds),
    "tables.networks": Key(switch, "store the final networks", RunOptions.networks),
    "executor.kind": Key(
        partial(one_of, allowed=("ray", "local")),
        "or local; executor=local is short for it",
        ExecutorSettings.kind,
    ),
    "executor.address": Key(_text, "HOST:PORT of a Ray cluster to join"),
    "executor.workers": Key(
        partial(_whole, most=MAX_WORKERS), "how many; by default one for each core"
    ),
    "tracking.enabled": Key(switch, "tracking=off is short for false", TrackingSettings.enabled),
    "tracking.uri": Key(_address, "MLflow's store; by default mlflow.db in this folder"),
    "tracking.experiment": Key(_text, "MLflow's experiment", TrackingSettings.experiment),
    "tracking.patience": Key(
        _seconds, "seconds to wait for a stalled MLflow", TrackingSettings.patience
    ),
    "tracking.wait": Key(
        _seconds, "logging that would take longer is left to `netsiege sync`", TrackingSettings.wait
    ),
    TAGS: Key(_tags, "tags for each MLflow run: tracking.tags.paper=wine", parse=parse_list),
}

_OUR_TAGS = {
    *("sweep", "kind", "combination_id"),
    *("typical_run", "typical_ending", "odd_runs", "picture"),
}
_RIVALS = (SIZES, ("seeds", "seed"))
_OTHER_WORDS = {
    "p": "density",
    "cost": "alpha",
    "gamma": "beta_per_edge",
    "directed": "links",
    "edges": "m",
    "immunized": "immunized_share",
    "file": "start",
    "runs": "seeds",
    **{
        word: key
        for key in KEYS
        if "." in key
        for word in (key.partition(".")[2], key.replace(".", "_"))
    },
}
