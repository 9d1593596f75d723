"""The words of a command line: files, choices among config groups, and values."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Glob

from ...core.errors import InputError
from .grammar import listed, parse_list, parse_text
from .groups import GROUPS, SUFFIXES, Folders
from .keys import DEFAULTS, LIST_KEYS, SECTIONS, layer, normal, stored, unknown_key

_OVERRIDE = re.compile(r"(?P<sign>\+{1,2}|~)?(?P<key>[\w./-]+)(=(?P<text>.*))?", re.DOTALL)


def config_file(word: str) -> Path | None:
    """Return the YAML file that a word names: `mine.yaml`, or `experiment=conf/mine.yaml`."""
    if not word.lower().endswith(SUFFIXES):
        return None
    path = Path(os.path.expanduser(re.sub(r"^\+?experiment=", "", word)))  # noqa: PTH111
    return path if "=" not in word or path.is_file() else None


@dataclass
class Overrides:
    """What `key=value` words say."""

    values: dict[str, Any] = field(default_factory=dict)
    groups: dict[str, Sequence[str | None]] = field(default_factory=dict)

    @classmethod
    def parse(cls, words: Sequence[str], folders: Folders) -> "Overrides":
        overrides = cls()
        for word in words:
            overrides._read(word, folders)
        overrides.values = layer(overrides.values)
        return overrides

    def choices(self) -> Iterator[dict[str, str | None]]:
        """Yield each way to choose one option from every group that was named."""
        for options in product(*self.groups.values()):
            yield dict(zip(self.groups, options, strict=True))

    def _read(self, word: str, folders: Folders) -> None:
        match = _OVERRIDE.fullmatch(word.strip())
        if not match or (match["text"] is None and match["sign"] != "~"):
            raise InputError(f"expected key=value, without spaces, or a YAML file, not {word!r}")
        key = normal(match["key"])
        text = "null" if match["sign"] == "~" else match["text"]
        if key in DEFAULTS:
            self._set(key, (parse_list if key in LIST_KEYS else parse_text)(key, text))
        elif key in SECTIONS and text.startswith("{"):
            for name, value in dict(parse_list(key, text)).items():
                self._set(f"{key}.{name}", value)
        elif key in GROUPS:  # already in the defaults list, so Hydra would refuse a `+`
            self.groups[key] = _options(key, text, folders)
        elif "." not in key and folders.options(match["key"]):
            sign = "+" if "+" in (match["sign"] or "") else ""
            self.groups[sign + match["key"]] = _options(match["key"], text, folders)
        else:
            raise unknown_key(match["key"], GROUPS)

    def _set(self, key: str, value: Any) -> None:
        if key not in DEFAULTS:
            raise unknown_key(key)
        self.values[key] = stored(key, value)


def _options(group: str, text: str, folders: Folders) -> Sequence[str | None]:
    value = parse_list(group, text)
    if value is None:
        return ["off" if group == "tracking" else None]
    if isinstance(value, Glob):
        value = value.filter(folders.options(group))
    options = list(dict.fromkeys(folders.choose(group, str(v)) for v in listed(group, value)))
    if group in SECTIONS and len(options) > 1:
        raise InputError(f"{group} takes one value: it changes no result, so it is no axis")
    return options
