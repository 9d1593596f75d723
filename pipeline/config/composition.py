"""Hydra's part: the defaults list, the config groups, the schema and interpolation."""

import re
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult, ConfigSource
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from ...core.common.errors import InputError
from ..study.parameters import AXES, COSTS
from .files import read_config
from .grammar import is_axis
from .groups import BUILT_IN, Folders
from .keys import KEYS, MAPS, SECTIONS, flatten, nest

_REFERENCE = re.compile(r"(?<!\\)\$\{(\w+)\}")
_ROOT, _SCHEMA = "netsiege_root", "netsiege_schema"
_COMPOSING = threading.Lock()


def compose(
    folders: Folders,
    files: Sequence[Path],
    choices: Mapping[str, str | None],
    values: Mapping[str, Any],
) -> tuple[dict[str, Any], dict[str, str], list[str]]:
    """Return the value of every dotted key, the costs that are tied to another, and any notes.

    Later layers win: the keys' defaults, `conf/config.yaml` and its groups, `files`, then `values`.
    """
    named = {f"file_{index}": file for index, file in enumerate(files)}
    # What the command line chooses beats a file, which in the defaults list comes after groups.
    for section in SECTIONS:
        if section in choices and (file := folders.find(f"{section}/{choices[section]}")):
            values = {**read_config(file, folders, section).values, **values}
    objects = {
        key: value for key, value in values.items() if key not in MAPS and not _is_plain(value)
    }
    try:
        config, notes = _hydra_compose(folders, named, choices)
        for key, value in values.items():
            plain, adds = None if key in objects else value, key in MAPS  # To those of the files.
            OmegaConf.update(config, key, plain, merge=adds, force_add=adds)
        resolved = _flat(config, resolve=True) | objects
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(_one_line(error, named)) from None
    except RecursionError:
        culprit = ", ".join(map(str, [*files, *choices.values()]))
        raise InputError(f"{culprit}: a config includes itself in its defaults list") from None
    return resolved, _ties(_flat(config, resolve=False), resolved), notes


def _hydra_compose(
    folders: Folders, files: Mapping[str, Path], choices: Mapping[str, str | None]
) -> tuple[DictConfig, list[str]]:
    """Compose with a loader of our own: `hydra.compose` would need the caller's Hydra cleared."""
    words = [f"{group}='{name}'" if name else f"{group}=[]" for group, name in choices.items()]
    with _COMPOSING:
        _Source.folders, _Source.notes = folders, []
        _Source.files = {"config": BUILT_IN / "config.yaml", **files}
        Plugins.instance().register(_Source)
        setup_globals()
        theirs = version.getbase()
        version.setbase("1.3")
        try:
            loader = ConfigLoaderImpl(create_config_search_path(f"{_Source.scheme()}://conf"))
            config = loader.load_configuration(_ROOT, words, RunMode.RUN, from_shell=False)
        finally:
            version.VersionBase.instance().version_base = theirs
        with open_dict(config):
            del config["hydra"]
        return config, list(dict.fromkeys(_Source.notes))


def _is_plain(value: Any) -> bool:
    """Tell what OmegaConf can hold from a function or a graph."""
    items = value if isinstance(value, list) else [value]
    return all(item is None or type(item) in (bool, int, float, str) for item in items)


def _flat(config: DictConfig, *, resolve: bool) -> dict[str, Any]:
    tree: Any = OmegaConf.to_container(config, resolve=resolve, throw_on_missing=True)
    return flatten(tree)


def _ties(written: Mapping[str, Any], resolved: Mapping[str, Any]) -> dict[str, str]:
    """Find costs such as `beta=${alpha}`, which move with another and are not crossed with it."""
    copies = {key: other for key in AXES for other in AXES if written[key] == f"${{{other}}}"}
    ties = {}
    for key, other in copies.items():
        while other in copies:  # OmegaConf has refused a circle
            other = copies[other]
        if key in COSTS and other in COSTS:
            ties[key] = other
    for key, text in written.items():
        if key in ties or not isinstance(text, str):
            continue
        for other in _REFERENCE.findall(text):
            if is_axis(resolved.get(other)):
                raise InputError(f"{key} cannot follow the axis {other}: only costs can be tied")
    return ties


def _one_line(error: Exception, files: Mapping[str, Path]) -> str:
    message = str(error).strip().split("\n\n")[0].split("\n    full_key")[0]
    for name, file in files.items():
        message = message.replace(name, str(file))
    key = getattr(error, "full_key", None)
    return " ".join([f"{key}:"] * bool(key) + message.split())


class _Source(ConfigSource):
    """Gives Hydra our YAML through `read_config`; its own reader knows neither lines nor UTF-16."""

    # Hydra makes the instances, so what to serve is set on the class before it composes.
    folders: ClassVar[Folders]
    files: ClassVar[Mapping[str, Path]]
    notes: ClassVar[list[str]]

    @staticmethod
    def scheme() -> str:
        return "netsiege"

    def available(self) -> bool:
        return True

    def is_group(self, config_path: str) -> bool:
        return any((folder / config_path).is_dir() for folder in self.folders.paths)

    def is_config(self, config_path: str) -> bool:
        return (
            config_path.removesuffix(".yaml") in (_ROOT, _SCHEMA)
            or self._find(config_path) is not None
        )

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        return [] if results_filter == ObjectType.GROUP else self.folders.options(config_path)

    def load_config(self, config_path: str) -> ConfigResult:
        path, name = self._find(config_path), config_path.removesuffix(".yaml")
        if name == _SCHEMA:
            tree = nest({key: entry.default for key, entry in KEYS.items()})
        elif name == _ROOT:
            tree = {"defaults": [_SCHEMA, *self.files, "_self_"]}
        else:
            assert path is not None, "Hydra asks is_config first"
            file = read_config(path, self.folders, group=config_path.rpartition("/")[0])
            tree = {"defaults": file.defaults, **nest(file.values)}
            self.notes.extend(file.notes)
        header: dict[str, str | None] = {"package": "_global_"}
        return ConfigResult(self.provider, str(path), OmegaConf.create(tree), header=header)

    def _find(self, name: str) -> Path | None:
        return self.files.get(name.removesuffix(".yaml")) or self.folders.find(name)
