"""`netsiege census`: its workers, its folder, MLflow and the report."""

import os
import signal
from fractions import Fraction

import pandas as pd
import pyarrow.parquet as pq
import pytest

from netsiege import Game, InputError, find_equilibria, load_census, load_combinations, load_runs
from netsiege.core.theory.census.ranges import GRAPHS
from netsiege.pipeline.analysis.census import choose_games
from netsiege.pipeline.cli import main
from netsiege.pipeline.report import Choices
from netsiege.pipeline.report.census import _galleries, _maps
from netsiege.pipeline.store import Store
from tests.pipeline.report.test_report import assert_tidy, drawn
from tests.pipeline.tracking.helpers import mlflow_runs
from tests.support.processes import netsiege, output_of, wait_until

pytestmark = pytest.mark.slow

GRID = ["n=4,6", "alpha=1/3,2", "beta=1,2"]


def census(out, *words):
    return main(["census", *words, f"out={out}", "executor=local", "tracking=off"])


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("census") / "out"
    assert census(out, *GRID, "name='<script>'") == 0
    return out


def test_each_game_is_what_the_core_finds(out):
    games = load_census(out)
    assert len(games) == 8
    for game in games.itertuples():
        found = find_equilibria(Game(game.alpha_exact, game.beta), game.n)
        assert game.found == found
        assert (game.equilibria, game.optima) == (len(found.equilibria), len(found.optima))
        assert Fraction(game.optimal_welfare_exact) == found.optimal_welfare


def test_it_extends_compacts_and_has_a_status(tmp_path, capsys):
    assert census(tmp_path, "n=6") == 0
    assert census(tmp_path, "n=5,6") == 0
    assert "4 of 4 ranges (1 new, 3 already stored)" in capsys.readouterr().out
    assert main(["compact", str(tmp_path)]) == main(["status", str(tmp_path)]) == 0
    assert "done 4 failed 0 missing 0" in " ".join(capsys.readouterr().out.split())
    assert load_census(tmp_path).equilibria.tolist() == [6, 11]


def test_ray_shares_a_game_and_a_kill_costs_no_range(tmp_path):
    out, words = tmp_path / "out", ["census", "n=8", "out=out"]
    on_ray = ["beta=range(1,99)", "tracking=off", "executor.workers=2"]
    with netsiege(*words, *on_ray, cwd=tmp_path) as first:
        wait_until(lambda: (out / "ranges").exists() and len(Store(out).read("ranges")), first)
        os.killpg(first.pid, signal.SIGKILL)
    kept = Store(out).read("ranges")
    betas = sorted({1, 2, 98, *map(int, kept["beta"].to_pylist())})  # Enough of the grid.
    with netsiege(*words, f"beta={betas}", "executor=local", cwd=tmp_path) as second:
        assert f"{len(kept):,} already stored" in output_of(second)
    ranges = Store(out).read("ranges").to_pandas()
    assert len(kept) < len(ranges) and not ranges.duplicated(["combination_id", "range"]).any()
    assert set(ranges.groupby("combination_id").graphs.sum()) == {GRAPHS[8]}
    games = load_census(out).set_index("combination_id")
    assert games.found.iloc[1] == find_equilibria(Game(2, 2), 8)

    uri = f"sqlite:///{tmp_path}/mlflow.db"
    runs, [summary] = mlflow_runs(uri, out), mlflow_runs(uri, out, "summary")
    assert sorted(run.info.run_name for run in runs) == sorted(f"β={beta}" for beta in betas)
    for run in runs:
        game = games.loc[run.data.tags["combination_id"]]
        assert run.data.metrics["equilibria"] == game.equilibria
        assert run.data.metrics["optimal_welfare"] == game.optimal_welfare
    assert "beta  equilibria" in summary.data.tags["mlflow.note.content"]


def test_a_game_that_lacks_a_range_has_no_numbers(tmp_path, capsys):
    out, uri = tmp_path / "out", f"sqlite:///{tmp_path}/mlflow.db"
    assert census(out, "n=6") == 0
    [part] = (path for path in (out / "ranges").glob("*.parquet") if len(pq.read_table(path)))
    pq.write_table(pq.read_table(part)[1:], part)
    assert load_census(out).empty
    assert main(["report", str(out)]) == 2
    assert "no game has finished" in capsys.readouterr().err
    assert main(["sync", str(out), "--uri", uri]) == 0
    metrics = mlflow_runs(uri, out)[0].data.metrics
    assert {name: x for name, x in metrics.items() if "/" not in name} == {"ranges": 2, "failed": 0}


def test_the_report_has_maps_galleries_and_the_numbers(out, tmp_path):
    assert main(["report", str(out), "--where", "n=4", "--out", str(tmp_path)]) == 0
    games = load_census(out).query("n == 4")
    table = pd.read_csv(tmp_path / "games.csv")
    assert table.equilibria.tolist() == games.equilibria.tolist()
    figures = {path.stem for path in (tmp_path / "figures").glob("*.pdf")}
    mapped = ("equilibria", "price_of_anarchy", "share_protected", "price_of_anarchy_protected")
    assert figures >= {f"{name}-over-alpha-beta" for name in mapped}
    assert figures >= {f"gallery-{key}" for key in games.combination_id}
    page = (tmp_path / "report.html").read_text()
    assert page.count("<script>") == 1 and "&lt;script&gt;" in page and "4 of 8 games" in page


def test_a_report_leads_with_the_highest_price_of_anarchy_and_labels_the_ends(tmp_path):
    assert census(tmp_path, "n=5", "alpha=0.5,1,2,3", "beta=1,2,4") == 0
    games = choose_games(Store(tmp_path))
    first, *others = _galleries(games, Choices()).plots
    table = load_census(tmp_path)
    worst = table.loc[table.price_of_anarchy.idxmax()]
    assert first.name == f"gallery-{worst.combination_id}" and len(others) < len(table) - 1
    titles = [ax.get_title() for ax in first.draw().subfigs[0].axes]
    assert (titles[0], titles[-1]) == (
        f"best: {worst.best_welfare:g}",
        f"worst: {worst.worst_welfare:g}",
    )
    protected = [bool(x.edges and x.immunized) for x in worst.found.equilibria]
    assert worst.share_protected == sum(protected) / len(protected) < 1
    shares = drawn(_maps(games, Choices()).plots[0])
    assert len(shares.axes[0].texts) == len(games)  # Each cell has room for its value.
    assert_tidy(shares)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["n=11"], "1,018,997,864"),
        (["alpha=2"], "n="),
        (["n=5", "seeds=3"], "seeds"),
        (["n=5", "rule=swapstable"], "rule"),
    ],
)
def test_bad_input_is_one_line_and_makes_no_folder(tmp_path, capsys, words, cause):
    assert census(tmp_path / "out", *words) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line and not (tmp_path / "out").exists()


def test_a_census_is_never_taken_for_a_sweep(out, capsys):
    sweep = ["sweep", "n=5", f"out={out}", "executor=local", "tracking=off"]
    for words in (sweep, ["runs", str(out)], ["show", str(out), "ab"]):
        assert main(words) == 2
        assert "holds a census, not a sweep" in capsys.readouterr().err
    for load in (load_runs, load_combinations):
        with pytest.raises(InputError, match="holds a census"):
            load(out)
