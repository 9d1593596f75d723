"""The sweeps behind `netsiege reproduce`, and the runs that they stored."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..config import load_settings
from ..study.measures import ENDING_COLUMNS, PROTECTED, SHARES
from ..study.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

# Each config of conf/experiment/, with the overrides that make its quick form.
EXPERIMENTS = {
    "paper_convergence": ["n=20,40,60", "seeds=10"],
    "paper_candidate_blocks": ["immunized_share=0.05,0.2,0.5,0.9", "seeds=3"],
    "paper_sample_run": ["seeds=10"],
    "paper_meta_tree": [],
    "random_attack": ["n=20,40,60", "seeds=10"],
    "large_networks": ["n=150", "seeds=3"],
    "phase_diagram": ["alpha=0.5,2", "beta=2,32", "seeds=5"],
}


def load_experiments(
    out: str, overrides: Sequence[str], *, quick: bool, command: str
) -> dict[str, Settings]:
    """Return every experiment's settings. Each sweep has a folder of its own under `out`."""
    experiments = {}
    for name, quick_form in EXPERIMENTS.items():
        words = [f"experiment={name}", f"out={out}/{name}", *(quick_form if quick else [])]
        experiments[name] = replace(load_settings([*words, *overrides]), command=command)
    return experiments


def planned_rows(settings: Settings, table: str = "runs") -> "pd.DataFrame":
    """Return the stored rows of this plan, and none that another sweep added to its folder."""
    from ..analysis.loading import plan_rows
    from ..store import Store

    rows = plan_rows(Store(settings.out), settings.plan, table)
    return rows.sort_by([("seed", "ascending"), ("run_id", "ascending")]).to_pandas()


def at_rest(runs: "pd.DataFrame") -> "pd.DataFrame":
    """Keep the runs that ended because nobody wanted to move."""
    return runs[runs.outcome.isin(["equilibrium", "swapstable"])]


def ends(runs: "pd.DataFrame", ending: str) -> "pd.Series":
    """Tell which runs count towards a share, such as `protected`."""
    columns = {name: runs[name].to_numpy() for name in ENDING_COLUMNS}
    return runs.assign(holds=SHARES[ending].holds(columns)).holds


def protected(runs: "pd.DataFrame") -> "pd.DataFrame":
    """Keep the equilibria with edges and an immunized player: our reading of "non-trivial"."""
    return runs[ends(runs, PROTECTED)]
