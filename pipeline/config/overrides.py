"""The words of a command line: files, choices among config groups, and values."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from ...core.common.errors import InputError
from .grammar import listed, parse_list, parse_text
from .groups import GROUPS, SUFFIXES, Folders
from .keys import KEYS, MAPS, SECTIONS, TAGS, map_of, normal, stored, unknown_key

_OVERRIDE = re.compile(r"(?P<sign>\+{1,2}|~)?(?P<key>[\w./-]+)(=(?P<text>.*))?", re.DOTALL)


def config_file(word: str) -> Path | None:
    """Return the YAML file that a word names: `mine.yaml`, or `experiment=conf/mine.yaml`."""
    if not word.lower().endswith(SUFFIXES):
        return None
    path = Path(os.path.expanduser(re.sub(r"^\+?experiment=", "", word)))  # noqa: PTH111
    return path if "=" not in word or path.is_file() else None


def split_word(word: str, or_else: str = "") -> tuple[str, str, str]:
    """Return the sign, the key and the text of a `key=value` word. `~key` stands for `key=null`."""
    match = _OVERRIDE.fullmatch(word.lstrip())
    if not match or (match["text"] is None and match["sign"] != "~"):
        raise InputError(f"expected key=value, without spaces{or_else}, not {word!r}")
    return match["sign"] or "", match["key"], "null" if match["sign"] == "~" else match["text"]


@dataclass
class Overrides:
    """What `key=value` words say."""

    values: dict[str, Any] = field(default_factory=dict)
    groups: dict[str, Sequence[str | None]] = field(default_factory=dict)

    def choices(self) -> Iterator[dict[str, str | None]]:
        """Yield each way to choose one option from every group that was named."""
        for options in product(*self.groups.values()):
            yield dict(zip(self.groups, options, strict=True))

    def read(self, word: str, folders: Folders) -> None:
        sign, name, text = split_word(word.strip(), ", or a YAML file")
        key = normal(name)
        if key in KEYS:
            self.set(key, KEYS[key].parse(key, text))
        elif above := map_of(key):
            parse = parse_text if above == TAGS else parse_list
            self.set(above, {name[len(above) + 1 :]: parse(key, text)})
        elif key in SECTIONS and text.startswith("{"):
            for inner, value in dict(parse_list(key, text)).items():
                self.set(f"{key}.{inner}", value)
        elif key in GROUPS:  # already in the defaults list, so Hydra would refuse a `+`
            self.groups[key] = _options(key, text, folders)
        elif "." not in key and folders.options(name):
            self.groups["+" * ("+" in sign) + name] = _options(name, text, folders)
        else:
            raise unknown_key(name, [*KEYS, *GROUPS])

    def set(self, key: str, value: Any) -> None:
        if key not in KEYS:
            raise unknown_key(key, KEYS)
        if key in MAPS and isinstance(value, dict):
            value = (self.values.get(key) or {}) | value
        self.values[key] = stored(key, value)


def _options(group: str, text: str, folders: Folders) -> Sequence[str | None]:
    from hydra.core.override_parser.types import Glob

    value = parse_list(group, text)
    if value is None:
        return ["off" if group == "tracking" else None]
    if isinstance(value, Glob):
        value = value.filter(folders.options(group))
    options = list(dict.fromkeys(folders.choose(group, str(v)) for v in listed(group, value)))
    if group in SECTIONS and len(options) > 1:
        raise InputError(f"{group} takes one value: it changes no result, so it is no axis")
    return options
