"""Chosen points, and parameters of the user's own functions."""

from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from scipy.stats import qmc

from netsiege import InputError, load_combinations, load_profile, load_runs, run_sweep
from netsiege.core import Players, minimizing
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_call, load_settings
from netsiege.pipeline.store import Store
from netsiege.pipeline.store.status import count_planned

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]

CLEAN = "n,m,alpha\n8,16,0.5\n10,20,1.25\n"
DESIGN = [{"n": 8, "m": 16, "alpha": 0.5}, {"n": 10, "m": 20, "alpha": Fraction(5, 4)}]


@pytest.fixture
def sweep(sweep):
    return lambda **keys: sweep(**{"n": None, "alpha": None, "seeds": 2} | keys)


def rows(runs):
    return runs.drop(columns="seconds").set_index("run_id")


def ids(*words):
    plan = load_settings([*words, "start=gnm"]).plan
    return [each.id for each in plan.combinations()]


def test_a_point_has_the_id_and_the_row_that_it_has_in_a_grid(sweep):
    chosen = sweep(points=DESIGN, start="gnm", beta=[1, 2])
    grid = sweep(n=[8, 10], m=[16, 20], alpha=[0.5, 1.25], start="gnm", beta=[1, 2], out="b")
    assert len(chosen) == 8
    assert rows(chosen).equals(rows(grid).loc[chosen.run_id])
    frame = pd.DataFrame([*DESIGN, DESIGN[0]]).astype(float)
    assert sweep(points=frame, start="gnm", beta=[1, 2]).equals(chosen)
    assert count_planned(Store("a"))[0] == {"planned": 8, "done": 8, "failed": 0, "missing": 0}


def test_the_stored_config_repeats_the_sweep_without_the_file(sweep):
    Path("design.csv").write_text(CLEAN + "9,,2\n")
    runs = sweep(points="design.csv", start="gnm")
    Path("design.csv").unlink()
    assert rows(run_sweep("a/configs/0001.yaml", out="b")).equals(rows(runs))
    assert runs[runs.n == 9].avg_degree.tolist() == [5, 5]


@pytest.mark.parametrize(
    "data",
    [
        b"n;m;alpha\r\n8;16;0,5\r\n10;20;1,25\r\n",
        b'n,m,alpha\n8,16,"0,5"\n10,20,"1,25"\n',
        "\ufeffsep=;\nMine, by n;;\n;;\nN; M ;Alpha;;\n8;16;0,5;;\n;;\n10;20;1,250;;\n\n".encode(),
        "n\tm\tα\n8.0\t16\t1/2\n10\t20\t1.25E0\n".encode("utf-16"),
        b",n,m,alpha\r0,8,16,.5\r1,10,20,1.25\r",
        b"# n,m,alpha\n8.000000e+00,1.6e+01,5.000000000000000000e-01\n# 9,18,1\n10,20,1.25\n",
        b"Sizes, n, m, alpha\nn,m,alpha\n8,16,0.5\n10,20,1.25\n",
        "Größe\nALPHA,n,m\n0.5,8,16\n1.25,10,20".encode("cp1252"),
    ],
)
def test_a_file_as_a_spreadsheet_saves_it_reads_like_a_clean_one(data):
    Path("clean.csv").write_text(CLEAN)
    Path("saved.csv").write_bytes(data)
    assert ids("points=saved.csv") == ids("points=clean.csv")


def plan_of(**keys):
    [settings] = load_call([], keys)
    return settings.plan


def test_any_table_from_python_gives_the_same_points():
    frame = pd.DataFrame(DESIGN).astype(float)
    tables = [frame.set_index("n"), frame.convert_dtypes(), frame.astype("float32"), iter(DESIGN)]
    expected = list(plan_of(points=DESIGN, start="gnm").combinations())
    for table in tables:
        assert list(plan_of(points=table, start="gnm").combinations()) == expected
    for table, cause in [([], "has 0 points"), ([{"n": 8}, {}], "row 2 is empty")]:
        with pytest.raises(InputError, match=cause):
            plan_of(points=table)


def test_a_single_column_with_three_decimals_has_no_thousands():
    assert plan_of(points="alpha\n1.125\n").axes["alpha"] == (Fraction(9, 8),)


def test_a_column_m_replaces_the_density_of_a_file_but_not_a_typed_one():
    keys = {"points": [{"m": 12}], "start": "gnm", "experiment": "quickstart"}
    assert {(x.m, x.density) for x in plan_of(**keys).combinations()} == {(12, None)}
    with pytest.raises(InputError, match="give m or density, not both"):
        plan_of(**keys, density=0.3)


def test_a_generator_of_networkx_takes_its_parameters_before_its_first_call():
    plan = plan_of(n=8, start=nx.newman_watts_strogatz_graph, parameters={"k": [2, 4], "p": 0})
    assert [len(x.start_profile(0).edges) for x in plan.combinations()] == [8, 16]


def test_points_in_a_config_file():
    Path("clean.csv").write_text(CLEAN)
    Path("mine.yaml").write_text(
        "points:\n- {n: 8, m: 16, alpha: 0.5}\n- {n: 10, m: 20, alpha: 5/4}"
    )
    assert ids("mine.yaml") == ids("points=clean.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n,alpha\n8,1\n\n9,dear\n", "d.csv, row 4, column alpha: .*'dear'"),
        ("n,alpha\n8.5,1\n", "row 2, column n: .*'8.5'"),
        ("alpha,n\n1,8\n#DIV/0!,9\n", "row 3, column alpha: .*'#DIV/0!'"),
        ("n,m\n8,10\n4,10\n", "row 3: m must be at most 6"),
        ("n,alpha\n8,0,5\n", "row 2: '5' has no heading"),
        ('n,alpha\n"1,000",1\n', "column n: 1,000 may have a mark for thousands"),
        ("beta;alpha\n1.500;0,5\n", "column beta: 1.500 may have a mark"),
        ("n,alpah\n8,1\n", "column 2: 'alpah' is no parameter.*'alpha'"),
        ("n,N\n8,9\n", "two columns for n"),
        ("8,1\n9,2\n", "needs a header"),
        ("n,alpha\n", "has 0 points"),
        ("PK\x03\x04", "save the sheet as CSV"),
        ("n,rule\n8,swapstable\n", "rule is a column of points, and is also given"),
    ],
)
def test_a_bad_design_is_refused_with_its_place(text, cause):
    Path("d.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        ids("points=d.csv", "rule=best_response")


def test_an_empty_cell_takes_the_default_with_a_note():
    [note] = load_settings(["points=n,alpha\n8,1\n9,\n"]).notes
    assert note == "points, row 2, column alpha is empty, so it takes the default"


def test_a_sampled_design_is_rounded_alike_from_a_frame_and_a_file_and_drawn_as_points(sweep):
    sample = qmc.scale(qmc.LatinHypercube(2, seed=1).random(12), [0.2, 1], [3, 9])
    design = pd.DataFrame(sample, columns=["alpha", "beta"])
    design.to_csv("design.csv")
    with pytest.warns(UserWarning, match="is rounded to .* and 23 more"):
        runs, again = (sweep(points=each, n=8) for each in (design, "design.csv"))
    assert len(runs) == 24 and again.equals(runs)
    assert main(["report", "a", "--measures", "welfare"]) == 0
    drawn = {path.stem for path in Path("a/report").rglob("*.png")}
    assert drawn == {"welfare-over-points", "welfare-over-plane"}


def ring(n, seed, k, p=0.0):
    return nx.watts_strogatz_graph(n, k, p, seed)


def heavy(n, seed, w=1):
    return Players(weights={0: w})


def test_own_parameters_are_axes_and_columns_where_a_function_takes_them(sweep):
    keys = {"n": 8, "start": [ring, "tree"], "max_rounds": 0}
    runs = sweep(parameters={"k": [2, 4], "p": 0.5}, **keys)
    assert runs[runs.start == "ring"].groupby("k").edges.max().to_dict() == {2: 8, 4: 16}
    assert runs[runs.start == "tree"].k.isna().tolist() == [True, True]
    assert pd.read_parquet("a/runs").k.dropna().sum() == 12
    assert load_combinations("a", where="k>2").edges_mean.tolist() == [16]
    assert load_combinations("a", compare="k=4,2").edges_diff.tolist() == [8]
    one = sweep(points=[{"k": 4, "p": 0.5}], **keys | {"start": ring})
    assert rows(one).equals(rows(runs[runs.k == 4]))
    assert main(["runs", "a", "--sort", "k"]) == main(["report", "a", "--x", "k"]) == 0
    assert count_planned(Store("a"))[0]["planned"] == len(load_runs("a")) == 6


def test_an_adversary_and_players_take_them_too_and_replay_without_the_functions(sweep):
    def power(size, k=1):
        return size**k

    keys = {
        "n": 9,
        "adversary": minimizing(power),
        "players": heavy,
        "parameters": {"k": [1, 3], "w": 3},
    }
    runs = sweep(**keys)
    assert rows(sweep(**keys, executor="ray", out="ray")).equals(rows(runs))
    for k, built_in in [(1, "max_carnage"), (3, "minimizing(3)")]:
        plain = sweep(n=9, adversary=built_in, players=Players(weights={0: 3}), out="b")
        assert runs[runs.k == k].welfare.tolist() == plain.welfare.tolist()
    for run in runs.itertuples():
        assert load_profile("a", run.run_id, round=run.rounds) == load_profile("a", run.run_id)


def test_the_command_line_and_its_stored_config_take_them():
    Path("mine_ring.py").write_text(
        "import networkx as nx\ndef ring(n, k, seed): return nx.watts_strogatz_graph(n, k, 0)\n"
    )
    words = "start=mine_ring:ring n=8 parameters.k=2,4 seeds=1 out=a executor=local tracking=off"
    assert main(["sweep", *words.split()]) == 0
    assert rows(run_sweep("a/configs/0001.yaml", out="b")).equals(rows(load_runs("a")))


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        (None, "ring also takes k: give it a default"),
        ({"k": 2, "q": 1}, "no start, players or adversary function takes q"),
        ({"k": 2, "Alpha": 1}, "netsiege itself uses the name Alpha"),
        ({"k": "many"}, "k must be"),
    ],
)
def test_bad_parameters_are_refused(sweep, parameters, cause):
    with pytest.raises(InputError, match=cause):
        sweep(start=ring, parameters=parameters)
