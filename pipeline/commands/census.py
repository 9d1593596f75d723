"""`netsiege census`: find every equilibrium and every optimum for a grid of small games."""

from ...core import InputError
from ..config.keys import keys_of
from ..study.census import CensusPlan
from .arguments import key_help, read_sweeps
from .sweep import run_all

_PURPOSE = """\
Find every equilibrium and every optimal network of each game of a grid, for n up to 10, into
Parquet and MLflow. Axes are written as for a sweep. The same command resumes."""

# Columns of `ranges` and of `load_equilibria` that a sweep lacks.
_TAKEN = ("range", "graphs", "found", "optimal", "profile")
_SETTINGS = [key for key in keys_of(CensusPlan) if key not in CensusPlan.parameters]
_EPILOG = f"""\
{key_help("parameters; n must be given", CensusPlan.parameters)}
{key_help("the census", _SETTINGS, {"experiment=": "a ready config, such as small_games"})}
examples:
  netsiege census n=4,5,6,7,8 alpha=0.5,2 beta=1,2,4 out=results/census
  netsiege census n=9 adversary=max_disruption
  netsiege census n=4,5,6 measures=diameter,mine:conjecture
  netsiege report results/census
"""


def main(argv: list[str]) -> int:
    every = read_sweeps("census", argv, _PURPOSE, _EPILOG, CensusPlan)
    for name in (extra.name.lower() for each in every for extra in each.options.measures):
        if name in _TAKEN:
            raise InputError(f"measures: a census itself uses the name {name}; rename the function")
    return run_all(every)
