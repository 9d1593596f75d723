import re
from fractions import Fraction
from pathlib import Path

import pytest
import yaml

from netsiege.pipeline.config import load_settings
from netsiege.pipeline.study.jobs import RunOptions
from tests.pipeline.helpers import combination_of

pytestmark = pytest.mark.slow

TENTHS = tuple(Fraction(k, 10) for k in (1, 2, 3))


def load(line):
    return load_settings(line.split())


def test_the_defaults_are_the_paper_s_setting():
    settings = load("")
    [combination] = settings.plan.combinations()
    assert combination == combination_of() == combination_of(alpha=2, beta=2, avg_degree=5)
    assert (combination.adversary, settings.plan.seeds) == ("max_carnage", range(100))
    assert (settings.executor.kind, settings.tracking.enabled) == ("ray", True)
    assert yaml.safe_load(settings.yaml)["avg_degree"] == 5


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("alpha=0.1,0.2,0.3", TENTHS),
        ("alpha=[0.1, 1/5, 3e-1]", TENTHS),
        ("alpha='0.1',\"1/5\",0.3", TENTHS),
        ("alpha=range(0.1,0.4,0.1)", TENTHS),
        ("alpha=range(0.3,0,-0.1)", TENTHS[::-1]),
        ("alpha=sort(0.3,0.1,0.2)", TENTHS),
        ("alpha=sort(range(0.1,0.35,0.1),reverse=true)", TENTHS),
        ("alpha=choice(0.1,0.2,0.3,0.1)", TENTHS),
        ("alpha=1.0000000000001", (Fraction(10**13 + 1, 10**13),)),
        ("n=range(10,31,10)", (10, 20, 30)),
        ("n=int(range(10.0,30.5,10))", (10, 20)),
        ("n=1e3", (1000,)),
        ("+n=7", (7,)),
        ("++n=7", (7,)),
        ("adversary=Max_Carnage,random-attack", ("max_carnage", "random_attack")),
    ],
)
def test_axes(word, values):
    assert load_settings([word]).plan.axes[word.lstrip("+").split("=")[0]] == values


def test_a_cost_that_refers_to_another_moves_with_it():
    plan = load("alpha=1,2 beta=${alpha} beta_per_edge=${beta}").plan
    assert [(c.alpha, c.beta, c.beta_per_edge) for c in plan.combinations()] == [(1,) * 3, (2,) * 3]


def test_interpolation(monkeypatch):
    monkeypatch.setenv("SCRATCH", "/scratch")
    assert load("n=7 out=${oc.env:SCRATCH}/n${n}").out == "/scratch/n7"


def test_the_command_line_replaces_a_rival_key_of_the_experiment():
    plan = load("experiment=quickstart avg_degree=3 seed=9,4,9 ~alpha").plan
    assert {(c.density, c.avg_degree, c.alpha) for c in plan.combinations()} == {(None, 3, 2)}
    assert (plan.seeds, plan.axes["n"]) == ((4, 9), (20, 40))


def test_settings_beside_the_plan():
    out = "s3://bucket/a?endpoint_override=127.0.0.1:9000&scheme=http"
    settings = load(
        f"out={out} executor=local executor={{workers:3}} executor.address=127.0.0.1:6379 "
        "tracking=off tables.rounds=false timeout=1.5 name=<b>1e3</b>"
    )
    assert (settings.out, settings.name, settings.tracking.enabled) == (out, "<b>1e3</b>", False)
    assert vars(settings.executor) == {"kind": "local", "address": "127.0.0.1:6379", "workers": 3}
    assert settings.options == RunOptions(rounds=False, networks=True, timeout=1.5)


@pytest.mark.parametrize("out", ["007", "12e34567", "true", "a,b", "Zoë (2)"])
def test_a_folder_s_name_stays_text(out):
    assert load_settings([f"out={out}"]).out == out


def test_the_default_folder_follows_the_grid_alone():
    out = load("n=20,30 alpha=2").out
    assert re.fullmatch(r"results/sweep-[0-9a-f]{8}", out)
    assert load("alpha=2.0 n=30,20 seeds=7 executor=local budget=5").out == out
    assert load("n=20,31").out != out


def test_an_idle_parameter_is_pointed_out():
    assert load("start=tree density=0.1,0.2").notes == ("density applies to none of these runs",)


@pytest.mark.parametrize(
    "line",
    [
        "",
        "n=3,30",
        "alpha=1/3,1e-3 beta=${alpha} density=0.1 seed=range(5,50,5) executor=local tracking=off",
        r"start=tree,gnm m=9 seed=4 timeout=2 out=1e3 name=\${n}",
    ],
)
def test_the_resolved_config_gives_the_same_sweep(line):
    first = load(line)
    Path("again.yaml").write_text(first.yaml, encoding="utf-8")
    again = load("again.yaml")
    assert list(again.plan.combinations()) == list(first.plan.combinations())
    assert list(again.plan.seeds) == list(first.plan.seeds)
    assert (again.out, again.name, again.yaml) == (first.out, first.name, first.yaml)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("alpah=2", "unknown key 'alpah' (did you mean 'alpha'?)"),
        ("+alpah=2", "unknown key 'alpah'"),
        ("workers=2", "did you mean 'executor.workers'"),
        ("hydra.run.dir=x", "hydra.run.dir has no effect here"),
        ("hydra/launcher=joblib", "See 'For those who know Hydra' in docs/reference/config.md"),
        ("+hydra/sweeper=optuna", "See 'For those who know Hydra' in docs/reference/config.md"),
        ("spread=0.5", "unknown key 'spread'; `netsiege sweep --cfg job` lists the keys"),
        ("alpha 2", "expected key=value"),
        ("--alpha=2", "parameters are written key=value"),
        ("adversary=max_carnag", "did you mean 'max_carnage'"),
        ("experiment=quikstart", "did you mean 'quickstart'"),
        ("start=erdos_reny", "did you mean 'erdos_renyi'"),
        ("start=gone.txt", "gone.txt"),
        ("alpha=0", "alpha must be greater than 0, not 0"),
        ("alpha=1,-1", "alpha must be greater than 0, not -1"),
        ("alpha=", "alpha must be a finite number"),
        ("alpha=[]", "alpha needs at least one value"),
        ("alpha=[[1,2]]", "alpha cannot hold"),
        ("alpha=[1,2", "alpha: cannot read"),
        ("alpha=1e999999999", "alpha is too large"),
        ("alpha=1e-30", "too many digits"),
        ("alpha=interval(1,2)", "not an interval"),
        ("alpha=range(1,2,0)", "step of a range cannot be 0"),
        ("alpha=range(1,inf)", "alpha must be a finite number"),
        ("alpha=${gone}", "alpha: Interpolation key 'gone' not found"),
        ("alpha=${beta} beta=${alpha}", "alpha: Recursive interpolation"),
        ("alpha=${", "alpha"),
        ("alpha=???", "alpha"),
        ("beta=nan", "beta must be a finite number"),
        ("density=1.5", "density must be from 0 to 1, not 1.5"),
        ("density=0.1 avg_degree=3", "give density or avg_degree, not both"),
        ("start=gnm m=9 density=0.1", "give m or density, not both"),
        ("n=0", "n must be a whole number from 1 to 10,000,000, not 0"),
        ("n=2.5", "n must be a whole number"),
        ("n=true", "n must be a whole number"),
        ("n=4,40 avg_degree=5", "avg_degree must be at most 3 at n=4"),
        ("n=10,20 start=gnm m=${n}", "only costs can be tied"),
        ("alpha=1,2 out=results/alpha${alpha}", "out cannot follow the axis alpha"),
        ("n=range(10,30,10) name=n${n}", "name cannot follow the axis n"),
        ("n=1e6 density=0.5", "the limit is 50,000,000"),
        ("n=range(1,1e30)", "the limit is 10,000 an axis"),
        ("alpha=range(1,2,1e-30)", "the limit is 10,000 an axis"),
        ("n=range(9,2000) alpha=range(1,1000)", "combinations; the limit is 1,000,000"),
        ("n=10,20 seeds=1e8", "runs; the limit is 100,000,000"),
        ("seeds=0", "seeds must be a whole number from 1"),
        ("seeds=1,2", "seeds is a count"),
        ("seeds=5 seed=7", "give seeds (how many) or seed"),
        ("seed=range(-1,4)", "seed must be a whole number from 0"),
        ("solver=brute_force", "solver=brute_force takes at most"),
        ("solver=paper adversary=max_carnage,max_disruption", "max_disruption"),
        ("nodes=50", "there is no start=FILE"),
        ("executor=ray,local", "executor takes one value"),
        ("executor=slurm", "executor must be one of local, ray"),
        ("executor={wrokers:2}", "did you mean 'executor.workers'"),
        ("executor.workers=0", "executor.workers must be a whole number from 1"),
        ("tables.rounds=maybe", "tables.rounds must be true or false"),
        ("tables=false", "tables"),
        ("timeout=-1", "timeout must be greater than 0"),
        ("out=", "out must be some text"),
        ("tracking.uri=postgresql://me:secret@db/mlflow", "must hold no password"),
        ("tracking.uri=postgresql://db/mlflow?password=secret", "must hold no password"),
        ("--config-dir gone", "'gone' does not exist"),
        ("--config-name gone", "no config named 'gone'"),
        ("gone.yaml", "gone.yaml: cannot read this config"),
    ],
)
def test_bad_input_gets_one_line(refusal, line, message):
    assert message in refusal(*line.split())
