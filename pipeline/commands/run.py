"""`netsiege run`: play one run and print each round."""

import sys
from typing import TYPE_CHECKING

from ...core import InputError, Result
from ...core.common.display import with_decimal
from ...core.model.results import ending
from ..common.table import aligned
from ..common.text import printable, some
from ..study.extras import measure
from ..study.measures import TRACED
from ..study.parameters import AXES
from .arguments import key_help, read_sweeps
from .check_text import measure_lines

if TYPE_CHECKING:
    from ..study.settings import Settings

_PURPOSE = """\
Play one run and print each round. Nothing is stored.
With the parameters and the seed of a sweep's row, it repeats that row."""

_EPILOG = f"""\
{key_help("parameters, with their defaults", AXES)}
{key_help("the run", ["measures", "timeout"], {"seed=0": ""})}
examples:
  netsiege run n=50 alpha=2 beta=2 seed=7
  netsiege run n=30 beta=1/3 adversary=random_attack start=tree
  netsiege run start=network.graphml immunized_top=10
"""

_HEADINGS = {"largest_vulnerable_region": "largest region"}
_MOST_NAMES = 20


def main(argv: list[str]) -> int:
    sweeps = read_sweeps("run", argv, _PURPOSE, _EPILOG)
    if not sweeps:
        return 0
    _check_single(sweeps)

    from ..study.runner import play

    [settings] = sweeps
    [combination], [seed] = settings.plan.combinations(), settings.plan.seeds
    words = printable(" ".join([*combination.overrides(), f"seed={seed}"]))
    print(f"run {combination.run_id(seed)}: {words}", flush=True)
    timeout = settings.options.timeout
    for rehearsal in settings.plan.rehearsals if timeout else ():  # compiling is not its time
        rehearsal.play()
    try:
        setup = combination.set_up(seed, timeout)
        result = play(combination, seed, setup, time_limit=timeout)
    except TimeoutError:
        print(f"netsiege: still running after timeout={timeout:g} seconds", file=sys.stderr)
        return 1
    final = result.profile
    immunized = some([final.name(player) for player in sorted(final.immunized)], _MOST_NAMES)
    measured = measure(settings.options.measures, setup.game, final, seed)
    print("", *_rounds(result), "", sep="\n")
    print(f"{ending(result)}; welfare {with_decimal(result.welfare)}")
    print(f"immunized: {immunized or 'nobody'}", *measure_lines(*measured), sep="\n")
    return 1 if measured.errors else 0


def _check_single(sweeps: "list[Settings]") -> None:
    plan = sweeps[0].plan
    if len(sweeps) > 1 or plan.run_count > 1:
        axes = {**plan.axes, "seed": plan.seeds}
        several = [name for name, axis in axes.items() if len(axis) > 1 or axis == ("each",)] or [
            "experiment"
        ]
        raise InputError(
            f"`netsiege run` takes one value of {' and '.join(several)}: use `netsiege sweep`"
        )


def _rounds(result: Result) -> list[str]:
    counts = ["round", "moves", *(name for name in TRACED if name != "welfare")]
    rows = [[*(_HEADINGS.get(name, name.replace("_", " ")) for name in counts), "welfare"]]
    for state in result.trace:
        rows.append(
            [*(str(getattr(state, name)) for name in counts), f"{float(state.welfare):.2f}"]
        )
    return aligned(rows)
