"""`netsiege reproduce`: run the paper's experiments, redraw its figures and test its claims."""

import argparse
import shlex
import sys
from pathlib import Path

from .arguments import Parser

_PURPOSE = """\
Run the experiments of Friedrich et al. (arXiv:1610.01861) and some beyond them, draw their
figures, and hold each claim of the paper against our results. The same command resumes."""

_EPILOG = """\
keys:
  out=results/paper       a local folder; with --quick, results/paper-quick
  executor=ray            or local; executor.workers=N, executor.address=HOST:PORT
  tracking=mlflow         or off
  timeout=SECONDS         for one run

examples:
  netsiege reproduce
  netsiege reproduce --quick executor=local tracking=off out=/tmp/paper
"""

# These say how the sweeps run. Any other key would change what the figures show.
_KEYS = ("out", "executor", "tracking", "timeout")


def main(argv: list[str]) -> int:
    parser = Parser(
        prog="netsiege reproduce",
        usage="%(prog)s [--quick] [key=value ...]",
        description=_PURPOSE,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--quick", action="store_true", help="few points and seeds: a smoke test")
    arguments = parser.parse_intermixed_args(argv)
    out, overrides = _split_out(arguments.words, arguments.quick)

    from ..reproduce.experiments import load_experiments

    command = shlex.join(["netsiege", "reproduce", *argv])
    experiments = load_experiments(str(out), overrides, quick=arguments.quick, command=command)

    from .sweep import run_and_tell

    for number, (name, settings) in enumerate(experiments.items(), start=1):
        print(f"== Experiment {number} of {len(experiments)}: {name}", flush=True)
        if status := run_and_tell(settings):
            if status == 1:
                print(f"netsiege: {name} is incomplete, so nothing was drawn", file=sys.stderr)
            return status
        print()

    from ..reproduce.outputs import write_outputs

    table = write_outputs(experiments, out)
    print(f"Figures:  {out / 'figures'} (PNG and PDF)\nClaims:   {out / 'claims.md'}")
    if arguments.quick:
        print("This is the quick form: it has too few runs to judge the paper by.")
    print(f"\n{table}")
    return 0


def _split_out(words: list[str], quick: bool) -> tuple[Path, list[str]]:
    """Return the output folder, and the overrides that go to every sweep."""
    from ...core.common.errors import InputError, suggestion
    from ..config import load_settings
    from ..config.keys import normal
    from ..config.overrides import split_word

    keys = [normal(split_word(word)[1]).partition(".")[0] for word in words]
    for key, word in zip(keys, words, strict=True):
        if key not in _KEYS:
            raise InputError(
                f"reproduce takes only {', '.join(f'{key}=' for key in _KEYS)}, not {word!r}"
                f"{suggestion(key, _KEYS)}; to vary an experiment, use "
                "`netsiege sweep experiment=NAME`"
            )
    overrides = [word for key, word in zip(keys, words, strict=True) if key != "out"]
    if len(overrides) == len(words):
        return Path("results/paper-quick" if quick else "results/paper"), overrides
    out = load_settings(words).out
    if "://" in out:
        raise InputError(f"reproduce writes figures, so out must be a local folder, not {out!r}")
    return Path(out), overrides
