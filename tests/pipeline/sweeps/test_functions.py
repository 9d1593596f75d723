"""How a user's function is found, tried, sent and stored."""

import decimal
import os
import pickle
import random
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from netsiege import InputError, load_profile, load_runs
from netsiege.pipeline.cli import main
from netsiege.pipeline.study.functions import Purpose, UserFunction
from tests.support.processes import NETSIEGE, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]


def test_a_function_travels_with_the_user_s_modules_and_sees_edits_in_them(tmp_path):
    Path("travelling.py").write_text("import luggage\ndef f(): return luggage.g()\n")
    digests = set()
    for body in ("1", "22"):
        Path("luggage.py").write_text(f"def g(): return {body}\n")
        function = UserFunction.of(Purpose("measures"), "travelling:f")
        digests.add(function.digest)
        packed = pickle.dumps(function)
        del sys.modules["travelling"], sys.modules["luggage"]
    assert len(digests) == 2
    assert str(tmp_path) not in sys.path
    assert pickle.loads(packed)() == 22


def test_what_cannot_reach_a_worker_is_refused_at_once(sweep, tmp_path):
    with open(os.devnull, "w") as log:  # noqa: PTH123

        def logged(game, profile):
            return log.write("x")

        with pytest.raises(InputError, match=r"logged cannot be sent.*executor=local"):
            sweep(measures=logged, executor="ray")
        assert not list(tmp_path.iterdir())
        assert set(sweep(measures=logged).logged) == {1}


def test_the_caller_keeps_her_global_generators_and_they_change_no_row(sweep):
    def noise_(game, profile):
        return random.random() + np.random.rand()

    columns = []
    for seed in (1, 2):
        random.seed(seed), np.random.seed(seed)
        columns.append(sweep(measures=noise_, out=str(seed)).noise_.tolist())
        assert random.random() == random.Random(seed).random()
        assert np.random.rand() == np.random.RandomState(seed).rand()
    assert columns[0] == columns[1]


RNG = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (lambda n, seed: nx.gnm_random_graph(n, 20, random.Random()), "two different answers"),
        (lambda n, seed: nx.gnm_random_graph(n, 20, RNG), "depends on its earlier calls"),
    ],
)
def test_a_start_that_its_seed_does_not_decide_is_refused(sweep, tmp_path, start, cause):
    with pytest.raises(InputError, match=cause):
        sweep(start=start)
    assert not list(tmp_path.iterdir())


def test_a_measure_that_depends_on_the_order_of_the_runs_stores_nothing(sweep):
    with pytest.warns(UserWarning, match="depends on its earlier calls"):
        runs = sweep(measures={"coin": lambda game, profile: RNG.random() < 0.5})
    assert runs.coin.isna().all()


def test_a_measure_that_only_draws_in_later_runs_stores_no_drawn_value(sweep):
    def coin(game, profile):
        return RNG.random() if profile.n == 8 else 0

    with pytest.warns(UserWarning, match="depends on its earlier calls"):
        runs = sweep(n=[8, 12], measures=coin)  # The larger runs come first.
    assert runs.coin.isna().tolist() == [True] * 4 + [False] * 4


def test_a_measure_with_an_unseeded_generator_is_pointed_out(sweep, caplog):
    sweep(measures={"seeded": lambda game, profile: np.random.default_rng(0).random()})
    assert not caplog.text
    sweep(measures={"x": lambda game, profile: np.random.default_rng().random()}, out="b")
    assert caplog.text.count("answers differently each time") == 1


def test_a_timeout_leaves_a_start_function_the_caller_s_settings(sweep):
    def start(n, seed):
        return nx.gnm_random_graph(n, decimal.getcontext().prec, seed)

    with decimal.localcontext(prec=7):
        assert set(sweep(start=start, timeout=600, max_rounds=0).edges) == {7}


def test_a_row_s_whole_number_is_taken_back_as_a_float(sweep):
    keys = {"n": 4, "seeds": 1, "max_rounds": 0, "links": "one_way", "adversary": "max_disruption"}
    [run_id] = sweep(budget=300, **keys).run_id
    assert sweep(budget=np.float64(300), **keys).run_id.tolist() == [run_id]


def test_a_worker_that_answers_otherwise_stops_the_sweep_with_nothing_stored(sweep, monkeypatch):
    def digits(game, profile):
        return decimal.DefaultContext.prec

    monkeypatch.setattr(decimal.DefaultContext, "prec", 7)  # A library's setting stays here.
    with pytest.raises(InputError, match="digits gave 28 on a worker and 7 here"):
        sweep(measures=digits, executor="ray")
    assert load_runs("a").empty


@pytest.mark.parametrize("stall", ["time.sleep(600)", "while True: pass"])
def test_timeout_ends_a_start_function_in_this_process(sweep, stall):
    space = {"time": time, "nx": nx}
    exec(f"def f(n, seed):\n if seed == 1:\n  {stall}\n return nx.path_graph(n)", space)
    with pytest.warns(UserWarning, match="(?s)1 of 4 runs failed.*timeout=1 "):
        assert sweep(start=space["f"], timeout=1).seed.tolist() == [0, 2, 3]


@pytest.mark.parametrize("executor", ["local", "ray"])
@pytest.mark.parametrize("stalling", ["start", "measures"])
def test_a_stalled_function_holds_back_no_finished_run(executor, stalling):
    Path("mine.py").write_text(
        "import time, networkx as nx\n"
        "def nap():\n    open('asleep', 'w').close(); time.sleep(600)\n"
        "def start(n, seed):\n"
        f"    if seed == 5: return {'nap()' if stalling == 'start' else 'nx.empty_graph(n)'}\n"
        "    return nx.path_graph(n)\n"
        "def size(game, profile): return len(profile.edges) or nap()\n"
    )
    words = "start=mine:start measures=mine:size n=6 seeds=6 max_rounds=0 out=a tracking=off"
    child = subprocess.Popen([*NETSIEGE, "sweep", *words.split(), f"executor={executor}"])
    try:
        wait_until(Path("asleep").exists)
        wait_until(lambda: len(load_runs("a")) == 5, seconds=15)
    finally:
        child.send_signal(signal.SIGINT)
        status = child.wait(60)
    assert (status, load_runs("a").seed.tolist()) == (130, [0, 1, 2, 3, 4])


def test_an_array_of_texts_is_an_axis_and_a_start_s_loop_is_dropped(sweep):
    adversaries = np.array(["max_carnage", "random_attack"])
    runs = sweep(adversary=adversaries, start=lambda n, seed: nx.cycle_graph([0, *range(n)]))
    assert (set(runs.adversary), len(runs)) == (set(adversaries), 8)


def test_a_start_function_gets_n_and_the_seed_and_takes_the_keys_of_a_file(sweep):
    runs = sweep(start=partial(nx.gnm_random_graph, m=15), max_rounds=0, immunized_top=2)
    for run in runs.itertuples():
        profile, drawn = load_profile("a", run.run_id), nx.gnm_random_graph(12, 15, seed=run.seed)
        assert set(map(frozenset, profile.edges)) == set(map(frozenset, drawn.edges))
        assert (len(profile.immunized), run.start[:17]) == (2, "gnm_random_graph-")


def test_an_edited_start_gives_other_runs_and_says_so(sweep):
    old = sweep(start={"ring": lambda n, seed: nx.cycle_graph(n)})
    assert sweep(start={"ring": lambda n, seed: nx.cycle_graph(n)}).equals(old)
    with pytest.warns(UserWarning, match="start=ring has changed"):
        new = sweep(start={"ring": lambda n, seed: nx.path_graph(n)})
    assert (len(new), len(load_runs("a"))) == (4, 8)
    assert set(new.run_id).isdisjoint(old.run_id)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (lambda n, seed: nx.star_graph(n), "returned 13 players for n=12"),
        (lambda n, seed: [(0, 1)], "must return a NetworkX graph or a Profile"),
        (lambda n, seed: sys.exit(3), "SystemExit"),
    ],
)
def test_a_failing_start_fails_only_its_own_runs(sweep, start, cause):
    with pytest.warns(UserWarning, match=f"(?s)4 of 8 runs failed.*{cause}"):
        assert set(sweep(start=[start, "tree"]).start) == {"tree"}


def test_opening_a_folder_imports_nothing_that_it_names():
    Path("mine.py").write_text(
        "import networkx as nx\n"
        "open('imported', 'w').close()\n"
        "def wheel(n, seed): return nx.wheel_graph(n)\n"
        "def size(game, profile): return profile.n\n"
    )
    Path("mine.yaml").write_text("start: mine:wheel\nmeasures: [mine.py:size, diameter]\n")
    words = "mine.yaml n=8 seeds=2 out=a executor=local tracking=off tables.networks=false"
    subprocess.run([*NETSIEGE, "sweep", *words.split()], check=True)
    Path("imported").unlink()

    runs = load_runs("a")
    assert runs["size"].tolist() == [8, 8]
    run_id = runs.run_id[0]
    assert load_profile("a", run_id).n == 8
    for line in (
        "status a",
        "compact a",
        "report a",
        f"show a {run_id}",
        f"export a {run_id} x.gexf",
    ):
        assert main(line.split()) == 0
    assert not Path("imported").exists()
    assert "mine" not in sys.modules
