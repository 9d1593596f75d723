"""The parser of every command, and Hydra's overrides and flags for `run` and `sweep`."""

import argparse
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from ...core import Profile
    from ..study.plan import Plan
    from ..study.settings import Settings

_HELP_WIDTH = 100
_KEY_WIDTH = 30


class Parser(argparse.ArgumentParser):
    """Reports a wrong argument in one line, as for any other bad input."""

    def error(self, message: str) -> NoReturn:
        from ...core.common.errors import InputError

        raise InputError(f"{message}; see `{self.prog} --help`")


def add_run_arguments(parser: Parser, *, round: str, player: str) -> None:
    """Add the arguments that name a stored run and a turn in it, given the help of the last two."""
    parser.add_argument("out", metavar="OUT", help="the results of a sweep")
    parser.add_argument("run_id", metavar="RUN_ID", help="a run's id, or the start of it")
    parser.add_argument("--seed", type=int, help="with it, RUN_ID is the id of a combination")
    parser.add_argument("--round", type=int, help=round)
    parser.add_argument("--player", help=player)


def add_where(parser: Parser) -> None:
    parser.add_argument(
        "--where",
        metavar="CONDITION",
        action="append",
        default=[],
        help="keep only n=20,40 or outcome=cycle or 'edges>0'; may be repeated",
    )


def named_player(profile: "Profile", name: str | None) -> int | None:
    """Return the player whom the output calls so: by her name, or by her number if she has none."""
    if name is None:
        return None
    return profile.number(int(name) if not profile.names and name.isdecimal() else name)


def key_help(heading: str, names: Iterable[str], own: Mapping[str, str] | None = None) -> str:
    """Return a section of help: config keys with their defaults, and the command's `own`."""
    from ..config.keys import KEYS

    entries = {}
    for name in names:
        default = KEYS[name].default
        shown = "" if default is None else str(default).lower()
        entries[f"{name}={shown}"] = KEYS[name].help
    lines = (
        textwrap.fill(
            text or " ",
            _HELP_WIDTH,
            initial_indent=f"  {word}".ljust(_KEY_WIDTH - 1) + " ",
            subsequent_indent=" " * _KEY_WIDTH,
            drop_whitespace=bool(text),
        ).rstrip()
        for word, text in {**entries, **(own or {})}.items()
    )
    return "\n".join([f"{heading}:", *lines, ""])


def read_sweeps(
    command: str,
    argv: Sequence[str],
    purpose: str,
    epilog: str,
    kind: "type[Plan] | None" = None,
    threshold: Mapping[str, str | None] | None = None,
) -> "list[Settings]":
    """Return the sweeps to run. With `--cfg`, print their configs and return none."""
    parser = Parser(
        prog=f"netsiege {command}",
        usage="%(prog)s [options] [CONFIG.yaml] [key=value ...]",
        description=purpose,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("words", nargs="*", help=argparse.SUPPRESS)
    add("-c", "--cfg", nargs="?", const="job", metavar="job", help="print every key's value; stop")
    add("-cd", "--config-dir", metavar="DIR", help="your own folder of config groups")
    add("-cn", "--config-name", metavar="NAME", help="a config in that folder")
    add("-cp", "--config-path", metavar="DIR", help="short for -cd DIR -cn config")
    add("-m", "--multirun", "--resolve", action="store_true", help="accepted, and never needed")
    options, unknown = parser.parse_known_intermixed_args(argv)
    if unknown:
        parser.error(f"unknown option {unknown[0]!r}: parameters are written key=value")
    if options.cfg not in (None, "job", "all"):  # a bare --cfg has taken the next word
        options.words.insert(0, options.cfg)

    from ..config import load_sweeps
    from ..study.plan import Plan

    sweeps = load_sweeps(
        options.words,
        config_dir=options.config_path or options.config_dir,
        config_name=options.config_name or (options.config_path and "config"),
        single_run=command == "run",
        kind=kind or Plan,
        threshold=threshold,
    )
    for reading in dict.fromkeys(line for settings in sweeps for line in settings.readings):
        print(reading, file=sys.stderr)
    for note in dict.fromkeys(note for settings in sweeps for note in settings.notes):
        print_note(note)
    if options.cfg is None:
        return sweeps
    print("---\n".join(settings.yaml for settings in sweeps), end="")
    return []


def print_note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)
