"""Sweeps, their results and network files.

The public names load on first use, so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis.census import load_census, load_equilibria
    from .analysis.combinations import load_combinations
    from .analysis.loading import load_runs
    from .analysis.replay import load_profile
    from .common.standby import stop_workers
    from .figures.api import draw_curves, draw_distribution, draw_heat_map
    from .figures.network import draw
    from .networks import read_network, read_players
    from .sweeps.api import find_threshold, run_sweep

__all__ = [
    "draw",
    "draw_curves",
    "draw_distribution",
    "draw_heat_map",
    "find_threshold",
    "load_census",
    "load_combinations",
    "load_equilibria",
    "load_profile",
    "load_runs",
    "read_network",
    "read_players",
    "run_sweep",
    "stop_workers",
]

_HOMES = {
    "draw": "figures.network",
    "draw_curves": "figures.api",
    "draw_distribution": "figures.api",
    "draw_heat_map": "figures.api",
    "find_threshold": "sweeps.api",
    "load_census": "analysis.census",
    "load_combinations": "analysis.combinations",
    "load_equilibria": "analysis.census",
    "load_profile": "analysis.replay",
    "load_runs": "analysis.loading",
    "read_network": "networks",
    "read_players": "networks",
    "run_sweep": "sweeps.api",
    "stop_workers": "common.standby",
}

if not TYPE_CHECKING:  # Or a type checker would pass a misspelt name.

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
