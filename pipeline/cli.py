"""The `netsiege` command. It imports only the command that is asked for, so help is instant."""

import importlib
import io
import os
import sys
from collections.abc import Sequence

from .common.garbage import collect_rarely

COMMANDS = {
    "sweep": "run dynamics over a grid of parameters, into Parquet and MLflow",
    "run": "play one run and print each round",
    "census": "find every equilibrium and optimum of small games",
    "threshold": "find where a share or a mean crosses a level, with few runs",
    "status": "count the done, failed and missing runs of a sweep",
    "compact": "merge the small part files of a sweep",
    "sync": "bring MLflow up to date with a sweep",
    "ui": "serve the MLflow dashboard",
    "report": "write an HTML report and figures for one or more sweeps",
    "runs": "list a sweep's runs with their ids, such as those that cycle",
    "show": "replay a stored run move by move, or explain one move",
    "export": "write a run's network as GraphML, GEXF or CSV",
    "check": "tell whether the network in a file is an equilibrium",
    "reproduce": "run the paper's experiments and redraw its figures",
    "doctor": "tell what a sweep would use on this machine, and what is wrong",
}

_HELP = """\
usage: netsiege COMMAND [ARGUMENTS]

Exact best-response dynamics for strategic network formation under attack.

commands:
{commands}

examples:
  netsiege run n=50 alpha=2 beta=2 seed=7
  netsiege sweep n=20,40 alpha=0.5,2 adversary=max_carnage,random_attack seeds=5 out=results/a
  netsiege report results/a
  netsiege runs results/a --where outcome=cycle
  netsiege check network.graphml alpha=2 beta=2

`netsiege COMMAND --help` says more; `netsiege --version` prints the version.
Exit status: 0 done, 1 failed runs or I/O trouble, 2 bad input, 130 or 143 interrupted.
"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if argv is None:  # The process is ours.
        collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a player's name may not fit the locale
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(error, 1)
    except ValueError as error:
        from ..core.common.errors import InputError

        if not isinstance(error, InputError):
            raise
        return _fail(error, 2)


def _dispatch(words: list[str]) -> int:
    match words:
        case [] | ["help"] | ["-h" | "--help", *_]:
            commands = "\n".join(f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
            print(_HELP.format(commands=commands), end="")
            return 0
        case ["-V" | "--version", *_]:
            from importlib.metadata import version

            print(f"netsiege {version('netsiege')}")
            return 0
        case ["help", command, *_]:
            words = [command, "--help"]
    command, *arguments = words
    if command not in COMMANDS:
        from ..core.common.errors import one_of

        command = one_of("the command", command, list(COMMANDS))
    return importlib.import_module(f".commands.{command}", __package__).main(arguments)


def _fail(problem: object, status: int) -> int:
    print("netsiege:", *str(problem).splitlines(), file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
