"""YAML files as people save them, with every mistake named by its line.

Values stay text until a key's own check reads them. YAML 1.1 would take `1e-3` for a word,
`010` for 8, `1:30` for 90 and `off` for false.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ...core.common.errors import InputError
from ..common.text import printable
from ..networks.text import LEGACY_ENCODING, decode, detect_encoding, error_at
from ..study.parameters import AXES
from .design import as_csv
from .groups import GROUPS, Folders
from .keys import KEYS, MAPS, SECTIONS, layer, map_of, normal, stored, unknown_key

MAX_FILE_BYTES = 1_000_000

_PACKAGE = re.compile(r"^#\s*@package\s+(\S+)", re.MULTILINE)
_NUMBERS_WITH_COMMA = re.compile(r"[-+\d./eE\s]*\d\s*,[-+\d./eE,\s]*")


@dataclass
class ConfigFile:
    """What a file sets, by dotted key, and its defaults list as Hydra wants it."""

    values: dict[str, Any] = field(default_factory=dict)
    defaults: list[Any] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_config(path: Path, folders: Folders, group: str = "") -> ConfigFile:
    """Read a file. One in the group `executor` or `tracking` holds that section's keys."""
    text, notes = _read_text(path)
    package = header[1] if (header := _PACKAGE.search(text)) else group
    reader = _Reader(str(path), folders)
    if (root := _parse(text, str(path))) is None:
        raise error_at(str(path), None, "this config is empty")
    reader.read_mapping(root, f"{package}." if package in SECTIONS else "")
    # Hydra wants overrides last. The file's own values win unless it places `_self_` itself.
    plain = reader.defaults + ([] if "_self_" in reader.defaults else ["_self_"])
    return ConfigFile(layer(reader.values), plain + reader.overrides, notes)


def _read_text(path: Path) -> tuple[str, list[str]]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise error_at(str(path), None, f"cannot read this config: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise error_at(str(path), None, f"a config may have at most {MAX_FILE_BYTES:,} bytes")
    try:
        encoding = detect_encoding(data, str(path))
        text = decode(data, str(path), encoding)
    except InputError as error:  # its advice names `encoding`, a key for network files
        raise InputError(f"{str(error).rpartition('; ')[0]}; save the file as UTF-8") from None
    # Text pasted from a web page brings no-break spaces, and editors leave tabs at a line's end.
    lines = text.replace("\N{NO-BREAK SPACE}", " ").split("\n")
    guess = f"took {printable(str(path))} as Windows-1252; if it is not, save it as UTF-8"
    return "\n".join(line.rstrip() for line in lines), [guess] * (encoding == LEGACY_ENCODING)


def _parse(text: str, source: str) -> yaml.Node | None:
    try:
        return yaml.compose(text, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark, problem = error.problem_mark, str(error.problem)
        if r"'\t'" in problem:
            problem = "YAML allows no tab here: use spaces"
        elif error.context_mark and ("flow" in str(error.context) or "':'" in problem):
            mark, problem = error.context_mark, f"{error.context}, {problem}"
        raise error_at(source, mark.line + 1 if mark else None, problem) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise error_at(source, line, f"YAML allows no {text[error.position]!r}") from None
    except RecursionError:
        raise error_at(source, None, "lists are nested too deeply") from None


class _Reader:
    """Collects the keys of one file."""

    def __init__(self, source: str, folders: Folders) -> None:
        self.source, self.folders = source, folders
        self.values: dict[str, Any] = {}
        self.defaults: list[Any] = []
        self.overrides: list[Any] = []
        self._lines: dict[str, int] = {}

    def read_mapping(self, mapping: yaml.Node, prefix: str) -> None:
        with self._at(mapping):
            if not isinstance(mapping, yaml.MappingNode):
                raise InputError("expected lines such as `alpha: 2`, with a space after the colon")
        for name, node in mapping.value:
            with self._at(name):
                key = prefix + normal(str(_value(name)))
                if key in self._lines:
                    raise InputError(f"{key} is already set on line {self._lines[key]}")
                self._lines[key] = name.start_mark.line + 1
            if key in SECTIONS and isinstance(node, yaml.MappingNode):
                self.read_mapping(node, f"{key}.")
            elif above := map_of(key) or (
                key in MAPS and isinstance(node, yaml.MappingNode) and key
            ):
                with self._at(name):
                    own = (
                        {str(_value(name))[len(above) + 1 - len(key) :]: _values(node)}
                        if above != key
                        else _mapping(node)
                    )
                    self.values[above] = stored(above, (self.values.get(above) or {}) | own)
            elif key == "points" and isinstance(node, yaml.SequenceNode):
                with self._at(name):
                    self.values[key] = as_csv([_mapping(row) for row in node.value])
            elif key == "defaults" and isinstance(node, yaml.SequenceNode):
                for entry in node.value:
                    with self._at(entry):
                        self._read_default(entry)
            else:
                with self._at(name):
                    self._read_value(key, node)

    def _read_value(self, key: str, node: yaml.Node) -> None:
        if key not in KEYS and key not in GROUPS:
            if key in SECTIONS or key == "defaults":
                raise InputError(f"{key} needs its entries on the lines below, indented")
            raise unknown_key(key, [*KEYS, *GROUPS])
        if node.start_mark.index == node.end_mark.index:
            raise InputError(f"{key} has no value; for its default, write null or drop the line")
        if isinstance(node, yaml.MappingNode):
            raise InputError(f"{key} takes a value or a list, not further keys")
        value = _values(node)
        if key in GROUPS:
            self.overrides.append({f"override /{key}": self._option(key, value)})
            return
        if key in (*AXES, "seed") and _NUMBERS_WITH_COMMA.fullmatch(str(value)):
            raise InputError(f"{key}: write a list as [{value}], and a decimal with a point")
        self.values[key] = stored(key, value)

    def _read_default(self, entry: yaml.Node) -> None:
        if not isinstance(entry, yaml.MappingNode) or len(entry.value) != 1:
            name = str(_value(entry))
            if name.lstrip("/") != "config":  # netsiege's own defaults are always there
                self.defaults.append(name)
            return
        [(key, option)] = entry.value
        *keywords, group = str(_value(key)).split() or [""]
        if group.lstrip("/").startswith("hydra/"):
            raise unknown_key(group.lstrip("/"), GROUPS)
        if group.lstrip("/") not in GROUPS:
            self.defaults.append({" ".join([*keywords, group]): _value(option)})
            return
        group = group.lstrip("/")
        choice = self._option(group, _value(option))
        if Path(self.source) == self.folders.paths[-1] / "config.yaml":
            self.defaults.append({group: choice})
        else:
            self.overrides.append({f"override /{group}": choice})

    def _option(self, group: str, word: Any) -> str | None:
        return None if word is None else self.folders.choose(group, str(word))

    @contextmanager
    def _at(self, node: yaml.Node) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error_at(self.source, node.start_mark.line + 1, str(error)) from None


def _mapping(node: yaml.Node) -> dict[str, Any]:
    """Return the user's names, in their case, with their values."""
    if not isinstance(node, yaml.MappingNode):
        raise InputError("expected names with values, such as {n: 20, m: 40}")
    return {str(_value(name)): _values(value) for name, value in node.value}


def _values(node: yaml.Node) -> Any:
    return list(map(_value, node.value)) if isinstance(node, yaml.SequenceNode) else _value(node)


def _value(node: yaml.Node) -> str | None:
    if not isinstance(node, yaml.ScalarNode):
        raise InputError("expected a single value, not a list or further keys")
    return None if node.tag == "tag:yaml.org,2002:null" else node.value
