from fractions import Fraction
from pathlib import Path

import pytest

from netsiege.pipeline.config import load_settings, load_sweeps

CONFIG = """\
# Zoë's sweep
n: range(10, 21, 10)
alpha: [1e-3, 1/3]
beta: 010
adversary:
  - Max_Carnage
executor:
  workers: 3
tracking: off
out: 2024-01-01
"""


def write(name, text, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return name


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-be", "\r"),
        ("cp1252", " \t\n"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(encoding, line_end):
    settings = load_settings([write("mine.yaml", CONFIG.replace("\n", line_end), encoding)])
    axes = settings.plan.axes
    assert (axes["n"], axes["beta"], axes["adversary"]) == ((10, 20), (10,), ("max_carnage",))
    assert axes["alpha"] == (Fraction(1, 1000), Fraction(1, 3))
    assert (settings.executor.workers, settings.tracking.enabled) == (3, False)
    assert settings.out == "2024-01-01"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n: 9\nalpah: 2\n", "line 2: unknown key 'alpah' (did you mean 'alpha'?)"),
        ("executor:\n  kind: ray\n  wrokers: 2\n", "line 3: unknown key 'executor.wrokers'"),
        ("defaults:\n  - override hydra/launcher: ray\n", "line 2: hydra/launcher has no effect"),
        ("executor:\n\tworkers: 2\n", "line 2: YAML allows no tab here"),
        ("n: 9\nalpha: 0\n", "line 2: alpha must be greater than 0"),
        ("n: 9\nalpha: .nan\n", "line 2: alpha must be a finite number"),
        ("n: 9\nalpha: 1,5\n", "line 2: alpha: write a list as [1,5], and a decimal with a point"),
        ("n: 9\nalpha: 1\nn: 8\n", "line 3: n is already set on line 1"),
        ("n: 9\nalpha: [1, 2\nbeta: 2\n", "line 2: while parsing a flow sequence"),
        ("n: 9\nalpha:2\nbeta: 2\n", "line 2: "),
        ("n: 9\nalpha:\nbeta: 2\n", "line 2: alpha has no value"),
        ("# nothing\n", "this config is empty"),
        (
            "n: 9\n\0alpha: 2\nadversary: max_carnage\n",
            "line 2: this is not text; save the file as UTF-8",
        ),
        ("n=9\n", "line 1: expected lines such as `alpha: 2`"),
        ("n: 9\nalpha: &a [*a]\n", "line 2: expected a single value"),
        ("n: 9\nalpha: \x07\n", "line 2: YAML allows no"),
        ("n: 9\n---\nn: 8\n", "line 2: "),
        ("n: 9\nexecutor: slurm\n", "line 2: executor must be one of local, ray"),
        ("n: " + "[" * 600, "nested too deeply"),
        ("defaults:\n  - gone\n", "gone"),
        ("defaults:\n  - mine\n", "includes itself"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_line(refusal, text, message):
    line = refusal(write("mine.yaml", text))
    assert message in line
    assert "mine.yaml" in line


def test_a_huge_file_is_refused(refusal):
    assert "at most 1,000,000 bytes" in refusal(write("mine.yaml", "#" * 1_000_001))


def test_a_yaml_tag_runs_no_code(refusal):
    refusal(write("mine.yaml", "n: !!python/object/apply:os.mkdir [made]\n"))
    assert not Path("made").exists()


def test_a_legacy_code_page_gets_a_note():
    assert load_settings([write("mine.yaml", "name: Сеть\n")]).notes == ()
    [note] = load_settings([write("mine.yaml", "name: Сеть\n", "cp1251")]).notes
    assert "took mine.yaml as Windows-1252" in note


def test_later_layers_win():
    write("mine.yaml", "experiment: quickstart\nn: 9\nbeta: 7\navg_degree: 2\nexecutor.kind: ray\n")
    settings = load_settings(["beta=8", "mine.yaml", "executor=local"])
    axes = settings.plan.axes
    assert (axes["alpha"], axes["n"], axes["beta"]) == ((0.5, 2), (9,), (8,))
    assert "density" not in axes
    assert settings.executor.kind == "local"


@pytest.fixture
def own_folder():
    write("own/config.yaml", "defaults:\n  - config\n  - executor: big\n  - _self_\nn: 11\n")
    write("own/executor/big.yaml", "workers: 64\n")
    write("own/costs/dear.yml", "alpha: 9\n", "utf-16")
    write("own/experiment/small.yaml", "# @package _global_\nn: 12\nseeds: 2\n")
    write("own/experiment/large.yaml", "defaults: [small, override /executor: local]\nn: 13\n")
    return "own"


def test_the_user_s_folder_adds_options_and_groups(own_folder):
    settings = load_settings(["+experiment=small", "+costs=dear"], config_dir=own_folder)
    assert (settings.plan.axes["n"], settings.plan.axes["alpha"]) == ((12,), (9,))
    assert settings.out.startswith("results/small-")
    assert settings.command == "netsiege sweep --config-dir own +experiment=small +costs=dear"


def test_the_user_s_primary_config_lies_over_the_defaults(own_folder):
    [settings] = load_sweeps([], config_dir=own_folder, config_name="config")
    assert (settings.plan.axes["n"], settings.plan.axes["alpha"]) == ((11,), (2,))
    assert (settings.executor.kind, settings.executor.workers) == ("ray", 64)


@pytest.mark.parametrize("choice", ["large,small", "glob([large,small])"])
def test_each_choice_of_groups_is_one_sweep(own_folder, choice):
    sweeps = load_sweeps([f"experiment={choice}"], config_dir=own_folder)
    found = [(s.plan.axes["n"], len(s.plan.seeds), s.executor.kind) for s in sweeps]
    assert found == [((13,), 2, "local"), ((12,), 2, "ray")]


def test_an_experiment_may_be_given_by_its_path(own_folder):
    plan = load_settings(["experiment=own/experiment/large.yaml"]).plan
    assert (plan.axes["n"], len(plan.seeds)) == ((13,), 2)
