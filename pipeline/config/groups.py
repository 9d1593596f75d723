"""Config groups: the folders of YAML files among which `experiment=NAME` and its like choose."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...core.common.errors import InputError, suggestion

BUILT_IN = Path(__file__).parents[2] / "conf"
GROUPS = ("experiment", "executor", "tracking")
SUFFIXES = (".yaml", ".yml")

_SYNONYMS = {
    **{("tracking", word): "off" for word in ("none", "null", "false", "no")},
    **{("tracking", word): "mlflow" for word in ("on", "true", "yes")},
}


@dataclass(frozen=True)
class Folders:
    """The folders that hold config groups. The first that has a file wins."""

    paths: Sequence[Path]

    def options(self, group: str) -> list[str]:
        """Return the names that a group offers; none if there is no such group."""
        files = (file for path in self.paths for file in (path / group).glob("*.*"))
        return sorted({file.stem for file in files if file.suffix in SUFFIXES})

    def find(self, name: str) -> Path | None:
        """Return the file for a name such as `executor/local`, with or without its suffix."""
        candidates = (path / f"{name}{end}" for path in self.paths for end in ("", *SUFFIXES))
        return next((c for c in candidates if c.suffix in SUFFIXES and c.is_file()), None)

    def choose(self, group: str, word: str) -> str:
        """Return the option of `group` that `word` spells."""
        plain = word.strip().lower().replace("-", "_")
        for option in (word, plain, _SYNONYMS.get((group, plain), plain)):
            if self.find(f"{group}/{option}"):
                return option
        options = self.options(group)
        raise InputError(
            f"{group} must be one of {', '.join(options)}, not {word!r}{suggestion(word, options)}"
        )
