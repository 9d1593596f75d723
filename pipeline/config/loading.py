"""From a command line or a call to checked settings."""

import hashlib
import json
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.common.errors import InputError
from ..study.jobs import RunOptions
from ..study.parameters import AXES
from ..study.plan import Plan
from ..study.settings import ExecutorSettings, Settings, TrackingSettings
from ..study.starts import OwnStart, is_network, is_path
from .continued import is_results
from .groups import BUILT_IN, Folders
from .keys import READ_KEYS, checked, keys_of, layer, nest
from .keywords import Keywords, call_text
from .overrides import Overrides, config_file
from .plans import first_stage, plan_of
from .resolved import resolved_yaml

PathLike = str | os.PathLike[str]


def load_sweeps(
    words: Sequence[str],
    *,
    keywords: Mapping[str, Any] | None = None,
    config_dir: PathLike | None = None,
    config_name: str | None = None,
    single_run: bool = False,
    kind: type[Plan] = Plan,
    threshold: Mapping[str, Any] | None = None,
) -> list[Settings]:
    """Return one sweep for each choice of config groups: `experiment=a,b` makes two.

    For a `single_run`, a count of `seeds` in the defaults or in a file means seed 0. Keys that
    this `kind` of plan does not take are passed over in a file, so one config serves all kinds.
    With `threshold`, the arguments of `Threshold.of`, each plan is the first stage of that search.
    """
    from .composition import compose

    files = [file for word in words if (file := config_file(word))]
    folders = _folders(config_dir, files)
    flags = ["--config-dir", str(config_dir)] if config_dir else []
    if config_name:
        files.insert(0, _named_config(config_name, folders))
        flags += ["--config-name", config_name]
    question = [f"{key}={value}" for key, value in (threshold or {}).items()]
    verb = "threshold" if threshold else kind.command
    command = shlex.join(["netsiege", verb, *question, *flags, *words])
    overrides = Overrides()
    for word in words:
        if not config_file(word):
            overrides.read(word, folders)
    reader = Keywords(overrides, folders)
    reader.read(keywords or {})
    taken = keys_of(kind)
    for key in overrides.values.keys() - taken:
        raise InputError(f"{kind.command} takes no {key}; see `netsiege {kind.command} --help`")
    sweeps = []
    for choices in overrides.choices():
        written, ties, notes = compose(folders, files, choices, layer(overrides.values))
        if single_run and written["seeds"] and not overrides.values.get("seeds"):
            written["seeds"] = 1
        values = {key: checked(key, written[key]) if key in taken else None for key in written}
        if threshold:
            plan = first_stage(threshold, values, ties, overrides.values, notes)
        else:
            plan = plan_of(kind, values, ties, overrides.values, notes)
        _check_read_options(overrides.values, values)
        name = files[-1].stem if files else choices.get("experiment") or verb
        values["out"] = values["out"] or _default_out(name, plan, values)
        _check_not_its_own_source(values)
        sweeps.append(_settings(values, plan, command, [*notes, *reader.notes()]))
    return sweeps


def load_settings(overrides: Sequence[str], *, config_dir: PathLike | None = None) -> Settings:
    """Return the settings of `netsiege sweep` with these words, which must name one sweep."""
    [settings] = load_sweeps(overrides, config_dir=config_dir)
    return settings


def load_call(
    words: Sequence[PathLike],
    keywords: Mapping[str, Any],
    threshold: Mapping[str, Any] | None = None,
    **folder: Any,
) -> list[Settings]:
    """Return the sweeps of a call to `run_sweep`. `folder` holds `config_dir` and `config_name`."""
    for word in words:
        if not isinstance(word, str | os.PathLike):
            raise InputError(
                f"run_sweep takes keywords such as n=[20, 30], not a {type(word).__name__}"
            )
    texts = [os.fspath(word) for word in words]
    sweeps = load_sweeps(texts, keywords=keywords, threshold=threshold, **folder)
    given = {**(threshold or {}), **{name: x for name, x in folder.items() if x}, **keywords}
    first = [given.pop("measure")] if threshold else []
    command = call_text("find_threshold" if threshold else "run_sweep", [*first, *texts], given)
    return [replace(settings, command=command) for settings in sweeps]


def _folders(config_dir: PathLike | None, files: Sequence[Path]) -> Folders:
    own = [Path(config_dir).expanduser()] if config_dir else []
    if own and not own[0].is_dir():
        raise InputError(f"the config folder {str(config_dir)!r} does not exist")
    return Folders([*own, *(file.parent for file in files), BUILT_IN])


def _named_config(name: str, folders: Folders) -> Path:
    file = Folders(folders.paths[:-1] or [Path()]).find(name)
    if file is None:
        raise InputError(f"found no config named {name!r}; --config-dir names its folder")
    return file


def _check_not_its_own_source(values: Mapping[str, Any]) -> None:
    out = Path(values["out"]).expanduser().resolve()
    for start in filter(is_results, values["start"] or ()):
        if Path(start).expanduser().resolve() == out:
            raise InputError(
                f"start={start} is also out: continued runs need a folder of their own"
            )


def _check_read_options(typed: Mapping[str, Any], values: Mapping[str, Any]) -> None:
    """Catch `nodes=50`, which was meant as n=50."""
    starts = values["start"] or ()
    for key in READ_KEYS:
        of_players = key.endswith("_attribute") and any(map(is_network, starts))
        if typed.get(key) is not None and not (
            key == "host" or of_players or any(map(is_path, starts))
        ):
            raise InputError(f"{key} says how to read a start file, but there is no start=FILE")


def _default_out(name: str, plan: Plan, values: Mapping[str, Any]) -> str:
    """Name a folder after the grid, so that the same command resumes and more seeds extend."""
    axes = {
        key: sorted(value.digest if isinstance(value, OwnStart) else str(value) for value in axis)
        for key, axis in plan.axes.items()
        if plan.uses(key) and (key not in AXES or axis != (AXES[key].neutral,))  # as in an id
    }
    if plan.casts:
        axes["players"] = sorted(cast.digest for cast in plan.casts)
    grid = [axes, plan.tied, values["tables.rounds"], values["tables.networks"]]
    grid += filter(None, [values["points"], plan.threshold and plan.threshold["measure"]])
    digest = hashlib.sha256(json.dumps(grid, sort_keys=True).encode()).hexdigest()
    stem = re.sub(r"[^\w-]", "_", name)
    return f"results/{stem}-{digest[:8]}"


def _settings(values: Mapping[str, Any], plan: Plan, command: str, notes: list[str]) -> Settings:
    tree, given = nest(values), plan.others or plan  # A search adds axes that nobody gave.
    return Settings(
        plan=plan,
        out=os.path.expanduser(values["out"]),  # noqa: PTH111 (a Path would spoil s3://)
        name=values["name"],
        executor=ExecutorSettings(**tree["executor"]),
        tracking=TrackingSettings(**tree["tracking"]),
        options=RunOptions(
            **tree["tables"], timeout=values["timeout"], measures=tuple(values["measures"] or ())
        ),
        retry_failed=values["retry_failed"],
        yaml=resolved_yaml(values, given),
        keep_alive=values["keep_alive"],
        command=command,
        readings=tuple(filter(None, (network.summary for network in plan.networks.values()))),
        notes=(*notes, *(f"{key} applies to none of these runs" for key in given.idle_axes())),
    )
