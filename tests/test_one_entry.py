"""A parameter, a measure and an adversary each take one entry, beside their own logic.

Each is added to a copy of the package, as a contributor would, and then used in every command.
"""

import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction

import pandas as pd
import pytest

from netsiege import load_profile
from tests import ROOT
from tests.pipeline.store.test_format import FORMATS, GRID
from tests.pipeline.tracking.helpers import mlflow_runs

pytestmark = pytest.mark.slow

# The file, a text in it, and what to put before that text.
ENTRIES = [
    (
        "pipeline/study/parameters.py",
        '    _choice("solver"',
        'Parameter("discount", Role.COST, Fraction, probability, "off an edge", '
        'default=Fraction(0), label="Discount δ", symbol="δ"),\n',
    ),
    (
        "pipeline/study/measures.py",
        "    _ready(structure.diameter",
        'Measure("bought", int, "Edges paid for", "a mutual one counts twice", '
        "lambda run: len(run.result.profile.edges)),\n",
    ),
    (
        "core/model/adversaries.py",
        '    "random_attack": Adv',
        '"any_region": Adversary("any region", lambda scene, targets: [1] * len(targets)),\n',
    ),
]
# The parameter's own logic: a game in which an edge is cheaper.
LOGIC = [
    ("core/model/game.py", "    links: str = LINKS[0]\n", "    discount: Fraction = Fraction(0)\n"),
    (
        "core/model/features.py",
        '    "beta_per_edge": Feature',
        '"discount": Feature("discount", lambda game: game.discount > 0),\n',
    ),
    ("core/model/features.py", '"max_disruption", "beta_per_edge"}', '"discount", '),
    ("core/model/game.py", "    ) -> None:\n        vars", "discount: Cost = 0,"),
    ("core/model/game.py", 'positive("alpha", alpha),', "(1 - discount) * "),
    ("core/model/game.py", 'beta=positive("beta"', "discount=Fraction(discount), "),
]
SWEEP = "n=6 alpha=1 beta=1 discount=0,1/2 adversary=any_region solver=brute_force density=0.4"


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """Runs commands of the extended package in one folder, in which it has swept into `a`."""
    folder = tmp_path_factory.mktemp("extended")
    package = folder / "site" / "netsiege"
    shutil.copytree(ROOT / "pipeline" / "top-level", package)
    for name in ("conf", "core", "pipeline"):
        shutil.copytree(ROOT / name, package / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name, place, addition in (*ENTRIES, *LOGIC):
        source = (package / name).read_text()
        assert source.count(place) == 1, place
        (package / name).write_text(source.replace(place, addition + place))
    env = {
        "NUMBA_CACHE_DIR": str(ROOT / "core" / "compiled" / "__pycache__"),
        **os.environ,
        "PYTHONPATH": str(package.parent),
    }

    def run(line, status=0):
        command = [sys.executable, "-m", "netsiege", *line.split()]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    run.folder = folder
    run.swept = run(f"sweep {SWEEP} seeds=3 out=a executor=local tracking.patience=300")
    run.runs = pd.read_parquet(folder / "a" / "runs")
    return run


def test_they_are_played_and_stored(desk):
    runs = desk.runs
    assert set(zip(runs.discount, runs.discount_exact, strict=True)) == {(0, "0"), (0.5, "1/2")}
    assert (runs.run_id.nunique(), set(runs.adversary)) == (6, {"any_region"})
    assert runs.groupby("discount").welfare.mean().is_unique
    finals = [load_profile(desk.folder / "a", run_id) for run_id in runs.run_id]
    assert runs.bought.tolist() == [len(profile.edges) for profile in finals]
    assert desk.swept.splitlines()[1].split()[0] == "discount"


def test_they_reach_run_show_export_and_check(desk):
    run = next(desk.runs.query("discount > 0 and outcome == 'equilibrium'").itertuples())
    printed = desk(f"run {SWEEP} discount=1/2 seed={run.seed}")
    assert run.run_id in printed
    assert f"welfare {run.welfare_exact}" in printed
    assert "discount=1/2" in desk(f"show a {run.run_id}")
    desk(f"export a {run.run_id} final.gexf")
    game = "alpha=1 beta=1 discount=1/2 adversary=any_region solver=brute_force"
    found = json.loads(desk(f"check final.gexf {game} --json").partition("\n}")[0] + "}")
    assert (found["verdict"], found["welfare_exact"]) == ("equilibrium", run.welfare_exact)
    assert found["game"]["discount_exact"] == "1/2"


def test_the_adversary_s_odds_are_those_of_its_definition(desk):
    (desk.folder / "two.txt").write_text("a b\nb c\nd e\n")
    found = desk("check two.txt adversary=any_region solver=brute_force --json")
    chances = [Fraction(x["probability_exact"]) for x in json.loads(found)["targeted_regions"]]
    assert chances == [Fraction(1, 2)] * 2


@pytest.mark.parametrize("solver", ["fast", "paper"])
def test_a_solver_that_does_not_know_the_adversary_refuses_it(desk, solver):
    message = desk(f"run n=6 adversary=any_region solver={solver}", status=2)
    assert "does not cover adversary=any_region: use solver=brute_force" in message


@pytest.mark.parametrize("command", ["sweep", "run", "check"])
def test_they_are_in_the_help(desk, command):
    text = desk(f"{command} --help")
    assert all(words in text for words in ("discount=0", "off an edge", "any_region"))


def test_they_are_labelled_in_the_report_and_in_mlflow(desk):
    desk("report a --measures bought --where discount=0,1/2")
    page = (desk.folder / "a" / "report" / "report.html").read_text()
    assert "Edges paid for over δ" in page
    assert "any region" in page
    logged = mlflow_runs(f"sqlite:///{desk.folder}/mlflow.db", desk.folder / "a")
    assert sorted("δ=0.5" in run.info.run_name for run in logged) == [False, True]
    assert all("bought_mean" in run.data.metrics for run in logged)


def test_a_released_folder_keeps_its_ids_and_gains_the_columns(desk):
    old = shutil.copytree(FORMATS / "1", desk.folder / "old")
    assert "(2 new, 4 already stored)" in desk(
        f"sweep {GRID} seeds=3 out=old executor=local tracking=off"
    )
    runs = pd.read_parquet(old / "runs")
    assert (set(runs.discount_exact), runs.bought.count()) == ({"0"}, 2)
    assert "missing  0" in desk("status old")
