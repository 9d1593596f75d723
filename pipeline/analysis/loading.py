"""Stored results, for a notebook and for the commands that look at one run.

Nothing here imports or calls a function that the folder names.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc

from ...core import Game, InputError, Profile
from ...core.model.starts import check_seed
from ..store import Store
from ..store.extra_columns import digests
from ..store.migration import own_parameters
from ..study.combination import Combination, Setup
from ..study.extras import MISSING, given_name
from ..study.parameters import PARAMETERS
from ..study.plan import Plan
from ..study.runner import play

if TYPE_CHECKING:
    import pandas as pd

_MLFLOW_ID_LENGTH = 32


@dataclass(frozen=True)
class StoredRun:
    """One row of `runs`, with all that is needed to play it again."""

    run_id: str
    row: dict[str, Any]
    combination: Combination
    seed: int
    store: Store

    @cached_property
    def setup(self) -> Setup:
        return self.store.set_up(self.combination, self.seed)

    @cached_property
    def game(self) -> Game:
        return self.store.game(self.combination, self.seed)

    def start_profile(self) -> Profile:
        return self.setup.start

    def final_profile(self) -> Profile:
        """Return the stored final network, or play the run again if networks were not kept."""
        stored = self.store.profiles("networks", {self.run_id: self.row["combination_id"]})
        if self.run_id not in stored:
            return play(self.combination, self.seed, self.setup).profile
        return self.store.with_positions(stored[self.run_id], self.combination)


def load_runs(out: str | os.PathLike[str]) -> "pd.DataFrame":
    """Return the runs of a results folder, sorted by parameters and seed.

    The sweep may still be running. The order does not depend on how it was run.

    Args:
        out: A results folder, or an `s3://` URI.

    Raises:
        InputError: It holds no results, or those of a newer netsiege.
        OSError: A part is damaged or cannot be read.

    >>> import tempfile
    >>> from netsiege import run_sweep
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = run_sweep(n=[20, 10], seeds=1, out=out, executor="local", tracking="off")
    ...     load_runs(out).n.tolist()
    [10, 20]
    """
    return runs_frame(Store(out, "runs").read("runs"))


def load_plan(out: str | os.PathLike[str], plan: Plan) -> "pd.DataFrame":
    """As `load_runs`, but without the runs that another sweep added to the folder."""
    return runs_frame(plan_rows(Store(out), plan))


def plan_rows(store: Store, plan: Plan, table: str = "runs") -> pa.Table:
    ids = [combination.id for combination in plan.combinations()]
    return store.read(table, where=has_seed(plan.seeds), combination_ids=ids)


def has_seed(seeds: Sequence[int]) -> pc.Expression:
    """Return the filter for rows with one of these ascending seeds."""
    seed = pc.field("seed")
    if seeds[-1] - seeds[0] + 1 == len(seeds):
        return (seed >= seeds[0]) & (seed <= seeds[-1])
    return seed.isin(seeds)


def find_run(out: str | os.PathLike[str], run_id: str, seed: int | None = None) -> StoredRun:
    """Return the one stored run whose id, or with a `seed` its combination's, starts so."""
    if not isinstance(run_id, str) or not run_id.strip():
        raise InputError(f"run_id must be a run's id or its first characters, not {run_id!r}")
    store, prefix = Store(out, "runs"), run_id.split()[0].lower()  # Tables add how it ended.
    of_combination = pc.starts_with(pc.field("combination_id"), prefix)
    if seed is None:
        matches, what = pc.starts_with(pc.field("run_id"), prefix), f"the id {run_id!r}"
    else:
        matches = of_combination & (pc.field("seed") == check_seed("seed", seed))
        what = f"the combination {run_id!r} and seed {seed}"
    found = store.read("runs", ["run_id", "combination_id"], where=matches)
    if len(found) > 1:
        examples = ", ".join(found["run_id" if seed is None else "combination_id"][:3].to_pylist())
        raise InputError(f"{len(found):,} runs have an id that starts with {run_id!r}: {examples}…")
    if not len(found):
        for failure in store.read("failures", ["reason"], where=matches)[:1].to_pylist():
            raise InputError(f"run {run_id!r} failed ({failure['reason']}), so it has no result")
        if seed is None and len(seeds := store.read("runs", ["seed"], where=of_combination)):
            raise InputError(f"{run_id!r} is a combination: add a seed, such as {seeds['seed'][0]}")
        hint = "; of an MLflow run, copy the tag typical_run" * (len(prefix) == _MLFLOW_ID_LENGTH)
        raise InputError(f"{store.location} holds no run with {what}{hint}")
    combination_ids = found["combination_id"].to_pylist()
    (row,) = store.read("runs", where=matches, combination_ids=combination_ids).to_pylist()
    return StoredRun(row["run_id"], row, store.combination(row), row["seed"], store)


def runs_frame(runs: pa.Table) -> "pd.DataFrame":
    import pandas as pd

    if MISSING in runs.column_names and runs[MISSING].null_count == len(runs):
        runs = runs.drop_columns(MISSING)
    own = own_parameters(runs.schema)
    keys = (*(name for name in PARAMETERS if name != "parameters"), *own, "seed", "run_id")
    order = [(column, "ascending") for column in keys]
    runs = runs.sort_by(order)
    frame = runs.to_pandas()
    for name in digests(runs.schema):  # As floats, large whole numbers would change.
        if pa.types.is_integer(runs[name].type) and runs[name].null_count:
            frame[name] = pd.array(runs[name].to_pylist(), "Int64")
    # A measure that had its name before we did keeps it, and our column steps aside.
    hers = {name: given_name(name) for name in digests(runs.schema) if given_name(name) != name}
    return frame.rename(columns={name: f"netsiege_{name}" for name in hers.values()} | hers)
