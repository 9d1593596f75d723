"""Comparing a sweep's functions with those that made the rows in its folder."""

import re
import sys
from collections.abc import Iterator
from dataclasses import replace

import yaml

from ...core.common.errors import InputError
from ..store import Store
from ..store.folder import open_folder
from ..store.manifest import MANIFEST, Manifest, SweepRecord
from ..study.adversaries import function_of
from ..study.functions import UserFunction
from ..study.plan import Plan
from ..study.settings import Settings
from ..study.starts import is_continued

_CHECKED_SINCE = 3  # The format from which workers run exactly what the digest describes.
_RETAKEN = "+"  # Ends the digest of a measure that was taken anew, since older values were doubted.
_IMPORTED = (
    "an earlier netsiege let Ray's workers import its module anew, without any setting that a "
    "script had changed"
)


def tried_digests(out: str) -> set[str]:
    """Return the digests of the start functions that a sweep into this folder has tried."""
    folder = open_folder(out)
    sweeps = Manifest.read(folder).sweeps if MANIFEST in folder.list() else ()
    checked = [sweep for sweep in sweeps if sweep.format_version >= _CHECKED_SINCE]
    return {digest for _, digest in _starts(checked)}


def distrusting(settings: Settings, store: Store) -> Settings:
    """Give another digest to each measure whose stored values may be wrong, to take it anew."""
    if not settings.options.measures or not _unchecked_on_ray(store):
        return settings
    measures = [
        extra._replace(digest=extra.digest + _RETAKEN) if _was_imported(extra.function) else extra
        for extra in settings.options.measures
    ]
    return replace(settings, options=replace(settings.options, measures=measures))


def check_continued(plan: Plan, store: Store) -> None:
    """Refuse a `start=FOLDER` whose networks are not those that the stored runs started from."""
    if not any(is_continued(start.digest) for start in plan.own_starts):
        return
    ours = {each.id: each for each in plan.combinations() if is_continued(each.start_digest)}
    for part in store.scan("runs", ["run_id", "combination_id", "seed"], combination_ids=ours):
        for run_id, key, seed in zip(*part.to_pydict().values(), strict=True):
            if seed in plan.seeds and ours[key].run_id(seed) != run_id:
                raise InputError(
                    f"start={ours[key].start} has another network for seed {seed} than the one "
                    f"that the stored run {run_id} went on from: choose another out"
                )


def changes(settings: Settings, store: Store, new_runs: int) -> Iterator[str]:
    """Say where the sweep's functions are not those that made the stored rows."""
    extras = {extra.name: extra for extra in settings.options.measures}
    for name, digest in store.extras().items():
        if name not in extras:
            if new_runs:
                yield f"the new runs will lack the measure {name} until a sweep names it again"
        elif extras[name].digest == digest + _RETAKEN:
            yield f"the measure {name} is taken anew of every stored run: {_IMPORTED}"
        elif extras[name].digest != digest:
            why = _why(extras[name].function, store)
            yield f"the measure {name} has changed, so it is taken anew of every stored run{why}"

    sweeps, doubted = list(store.manifest.sweeps), _unchecked_on_ray(store)
    starts = {(s.name, s.digest): s.source for s in settings.plan.own_starts if s.n is None}
    adversaries = {_split(name): function_of(name) for name in settings.plan.axes["adversary"]}
    for key, ours, stored in (("start", starts, _starts), ("adversary", adversaries, _adversaries)):
        if not any(ours.values()):
            continue
        others = {name for name, _ in stored(sweeps) - ours.keys()}
        older = {_stem(name) for name, _ in stored(_unchecked(store)) - ours.keys()}
        for (name, digest), function in ours.items():
            why = _why(function, store)
            # An edit needs no word where the name shows the digest, unless it may be no edit.
            if (key == "start" and name in others) or (why and _stem(name) in older):
                yield (
                    f"{key}={name} has changed: the folder also keeps the runs from another "
                    f"function of that name, under other ids and another "
                    f"{'start_digest' if key == 'start' else 'digest'}{why}"
                )
            if (name, digest) in stored(doubted) and _was_imported(function):
                yield (
                    f"the stored runs of {key}={name} may be wrong: {_IMPORTED}. "
                    "If yours changed one, sweep into another folder"
                )


def _why(function: object, store: Store) -> str:
    """Say why a digest may differ from the stored one even if nothing was edited."""
    if not isinstance(function, UserFunction):
        return ""
    if function.holds_generator and not function.shares_generator:
        return (
            ". It may be unedited: the state of the random generator that it holds counts too, "
            "so make that inside the function"
        )
    if not _unchecked(store):
        return ""
    if function.shares_generator:
        return (
            ". It may be unedited: an earlier netsiege took a global random generator for its "
            "own. Ray's workers then drew from a copy, so do not trust what it stored from Ray"
        )
    if function.overlooked:
        return f". It may be unedited: an earlier netsiege overlooked {function.overlooked}"
    if sys.version_info >= (3, 12):
        return ". It may be unedited: an earlier netsiege counted the layout of its lines"
    return ""


def _was_imported(function: object) -> bool:
    return isinstance(function, UserFunction) and function.was_imported


def _unchecked(store: Store) -> list[SweepRecord]:
    return [sweep for sweep in store.manifest.sweeps if sweep.format_version < _CHECKED_SINCE]


def _unchecked_on_ray(store: Store) -> list[SweepRecord]:
    def was_local(sweep: SweepRecord) -> bool:
        if not store.folder.exists(sweep.config_file):
            return False
        config = yaml.safe_load(store.folder.read(sweep.config_file)) or {}
        return config.get("executor", {}).get("kind") == "local"

    return [sweep for sweep in _unchecked(store) if not was_local(sweep)]


def _starts(sweeps: list[SweepRecord]) -> set[tuple[str, str]]:
    plans = (Plan.from_json(sweep.plan) for sweep in sweeps)
    return {(start.name, start.digest) for plan in plans for start in plan.own_starts}


def _adversaries(sweeps: list[SweepRecord]) -> set[tuple[str, str]]:
    return {_split(name) for x in sweeps for name in Plan.from_json(x.plan).axes["adversary"]}


def _stem(name: str) -> str:
    """Take the digest out of the name of a lambda or a partial, such as `lambda-1f0c93`."""
    return re.sub("-[0-9a-f]{6}$", "", name)


def _split(adversary: str) -> tuple[str, str]:
    """Take the digest out of a name such as `minimizing(cube@1f0c93ab27)`."""
    name, _, rest = adversary.partition("@")
    return name + ")" * rest.endswith(")"), rest
