"""`run_sweep` takes the keys of the command line, as Python has them."""

import itertools
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

from netsiege import InputError, Profile, load_profile, load_runs
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_call, load_settings
from netsiege.pipeline.study.plan import Plan

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]


def settings(*words, **keys):
    [found] = load_call(words, keys)
    return found


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ({"n": range(10, 31, 10)}, "n=10,20,30"),
        ({"n": (n for n in (10, 20))}, "n=10,20"),
        ({"n": np.arange(10, 12), "seeds": np.int64(3)}, "n=10,11 seeds=3"),
        ({"n": np.linspace(10, 30, 3)}, "n=linspace(10,30,3)"),
        ({"alpha": pd.Series([0.5, 2])}, "alpha=0.5,2"),
        ({"alpha": np.array(0.5), "beta": np.float32(0.1)}, "alpha=0.5 beta=0.1"),
        ({"alpha": [1 / 3, Fraction(2, 7), Decimal("0.1"), "5/3"]}, "alpha=1/3,2/7,0.1,5/3"),
        ({"alpha": np.linspace(0.1, 3, 15)}, "alpha=linspace(0.1,3,15)"),
        ({"alpha": np.linspace(0.1, 3, 15)}, "alpha=range(1/10,3.1,29/140)"),
        ({"alpha": np.arange(0.1, 1, 0.1)}, "alpha=range(0.1,1,0.1)"),
        ({"alpha": np.geomspace(0.1, 10, 5)}, "alpha=geomspace(start=0.1,stop=10,num=5)"),
        ({"alpha": np.geomspace(0.1, 10, 5)}, "alpha=0.1,0.316228,1,3.16228,10"),
        ({"alpha": "range(1,3)", "beta": "${alpha}"}, "alpha=1,2 beta=${alpha}"),
        ({"alpha": np.array([1 / 3, 2]), "beta": "${alpha}"}, "alpha=1/3,2 beta=${alpha}"),
        ({"seed": [9, 1, 2, 1]}, "seed=1,2,9"),
        ({"experiment": "quickstart", "n": 9}, "experiment=quickstart n=9"),
        ({"executor": "local", "tracking": False}, "executor=local tracking=off"),
        (
            {"executor": {"workers": 3}, "tables.rounds": False},
            "executor.workers=3 tables.rounds=no",
        ),
        ({"out": Path("a b"), "timeout": 1.5}, "out=a\N{NO-BREAK SPACE}b timeout=1.5"),
        (OmegaConf.create({"n": [8, 9], "tables": {"rounds": False}}), "n=8,9 tables.rounds=0"),
    ],
)
def test_keywords_give_the_sweep_of_the_command_line(keys, line):
    words = [word.replace("\N{NO-BREAK SPACE}", " ") for word in line.split(" ")]
    ours, theirs = settings(**keys), load_settings(words)
    assert (ours.plan, ours.yaml) == (theirs.plan, theirs.yaml)


def test_a_file_and_words_come_before_the_keywords():
    Path("mine.yaml").write_text("n: 9\nalpha: geomspace(1, 4, 3)\nbeta: 5\n")
    axes = settings(Path("mine.yaml"), "beta=6", n=10).plan.axes
    assert (axes["n"], axes["alpha"], axes["beta"]) == ((10,), (1, 2, 4), (6,))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"alpah": 2}, "did you mean 'alpha'"),
        ({"executor_workers": 2}, "did you mean 'executor.workers'"),
        ({"executor": {"wrokers": 2}}, "did you mean 'executor.workers'"),
        ({"alpha": []}, "needs at least one value"),
        ({"alpha": np.ones((2, 2))}, "in place of a single value"),
        ({"alpha": itertools.count(1)}, "the limit is 10,000"),
        ({"alpha": float("nan")}, "must be a finite number"),
        ({"alpha": len}, "must be a finite number"),
        ({"alpha": "linspace(1,2,0)"}, "the number of values"),
        ({"alpha": "linspace(1)"}, r"write linspace\(start,stop,num\)"),
        ({"alpha": "geomspace(0,1,3)"}, "greater than 0"),
        ({"n": 2.5}, "whole number"),
        ({"seeds": [1, 2]}, "seeds is a count"),
        ({"seed": [1, -1]}, "seed must be a whole number from 0"),
        ({"start": 3}, "not a int"),
        ({"start": nx.Graph()}, "at least one player"),
        ({"start": lambda n: None}, r"must take \(n, seed\)"),
        ({"start": "gone:wheel"}, "cannot import gone: ModuleNotFoundError"),
        ({"start": "networkx:weel_graph"}, "did you mean 'wheel_graph'"),
        ({"start": nx.path_graph(3), "header": True}, "there is no start=FILE"),
        ({"measures": "diamter"}, "did you mean 'diameter'"),
        ({"measures": "math:pi"}, "not a function"),
        ({"measures": [3]}, "not a int"),
        ({"measures": lambda game, profile: 0}, "a column needs a name"),
        ({"measures": {"edges": lambda game, profile: 0}}, "itself uses the name edges"),
        ({"measures": {"x": lambda profile: 0}}, r"must take \(game, profile\)"),
    ],
)
def test_bad_keywords_are_refused_before_anything_is_made(sweep, keys, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sweep(**keys)
    assert not list(tmp_path.iterdir())


def test_a_plan_sorts_its_seeds_and_takes_each_once():
    assert Plan.of(seeds=[1, 9, 2, 1]).seeds == (1, 2, 9)


def test_long_floats_are_rounded_with_one_warning(sweep):
    with pytest.warns(UserWarning, match="alpha=0.31622776601683794 is 0.316228") as caught:
        runs = sweep(alpha=[10**-0.5, 2**0.5], beta=np.pi, seeds=1)
    assert [warning.filename for warning in caught] == [__file__]
    assert (runs.alpha.tolist(), set(runs.beta)) == ([0.316228, 1.41421], {3.14159})


def test_it_returns_only_its_own_grid_and_prints_nothing(sweep, capfd):
    sweep(n=[8, 9], seeds=3)
    runs = sweep(n=9, seeds=None, seed=[2, 5])
    assert runs[["n", "seed"]].to_numpy().tolist() == [[9, 2], [9, 5]]
    assert len(load_runs("a")) == 7
    assert capfd.readouterr() == ("", "")


def test_a_graph_or_a_profile_is_a_start(sweep):
    graph = nx.les_miserables_graph()
    graph.nodes["Valjean"]["immunized"] = True
    profile = Profile(3, [(0, 1), (1, 0), (2, 1)], [1], names="xyz")
    runs = sweep(n=None, start={"novel": graph, "trio": profile}, max_rounds=0, seeds=2)
    novel, trio = (runs[runs.start == name].run_id for name in ("novel", "trio"))
    assert [load_profile("a", run_id) for run_id in trio] == [profile] * 2
    first, second = (load_profile("a", run_id) for run_id in novel)
    assert first != second  # Each seed tosses the owners.
    assert {frozenset(map(first.name, edge)) for edge in first.edges} == set(
        map(frozenset, graph.edges)
    )
    assert first.immunized == {first.number("Valjean")}
    assert main(["show", "a", novel.iloc[0], "--no-figure"]) == 0


def test_the_closing_table_tells_close_values_and_equal_names_apart(capsys):
    for folder, text in (("x", "a b\n"), ("y", "a b\nb c\n")):
        Path(folder).mkdir()
        Path(folder, "net.txt").write_text(text)
    words = "start=x/net.txt,y/net.txt alpha=1/3,0.3333333 seeds=1 executor=local tracking=off"
    assert main(["sweep", *words.split()]) == 0
    rows = [tuple(line.split()[1:4]) for line in capsys.readouterr().out.splitlines()[2:6]]
    assert len(set(rows)) == 4
    assert {row[0] for row in rows} == {"1/3", "0.3333333"}
