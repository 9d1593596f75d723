"""`netsiege reproduce` in its quick form, its configs, and how it judges a claim."""

import math

import pandas as pd
import pytest

from netsiege.pipeline import load_runs
from netsiege.pipeline.analysis.statistics import Estimate
from netsiege.pipeline.cli import main
from netsiege.pipeline.reproduce.claims import Claim, convergence_claims
from netsiege.pipeline.reproduce.experiments import EXPERIMENTS, load_experiments

pytestmark = pytest.mark.slow

FIGURES = [
    "candidate_blocks",
    "convergence",
    "large_networks",
    "meta_tree",
    "phase_diagram",
    "sample_run",
    "welfare",
]
LOCAL = ["executor=local", "tracking=off"]


def test_the_quick_form_draws_everything_and_resumes(tmp_path, capsys):
    command = ["reproduce", "--quick", *LOCAL, f"out={tmp_path}"]
    assert main(command) == 0
    table = (tmp_path / "claims.md").read_text(encoding="utf-8")
    ending = capsys.readouterr().out.partition("The paper's claim")[2]
    for line in table.splitlines()[2:]:
        assert all(cell.strip() in ending for cell in line.split("|"))
    assert "nan" not in table
    for name in FIGURES:
        assert (tmp_path / "figures" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")

    blocks = load_runs(tmp_path / "paper_candidate_blocks")
    assert set(zip(blocks.moves, blocks.components, blocks.edges, strict=True)) == {(0, 1, 2000)}
    peak = blocks[blocks.immunized_share == 0.2].candidate_blocks
    (row,) = [line for line in table.splitlines() if "at the peak" in line]
    assert f"{peak[blocks.adversary == 'max_carnage'].mean() / 1000:.1%} (" in row

    # Runs that someone adds to an experiment's folder must stay out of the findings.
    other = ["n=20", "alpha=2,9", "seeds=15", f"out={tmp_path / 'paper_convergence'}"]
    assert main(["sweep", *other, *LOCAL]) == 0
    capsys.readouterr()
    assert main(command) == 0
    printed = capsys.readouterr().out
    assert printed.count("(0 new,") == len(EXPERIMENTS)
    assert printed.endswith(ending)


def test_a_failed_sweep_stops_it_before_anything_is_drawn(tmp_path, capsys):
    assert main(["reproduce", "--quick", *LOCAL, "timeout=1e-9", f"out={tmp_path}"]) == 1
    assert "paper_convergence is incomplete" in capsys.readouterr().err
    assert not (tmp_path / "claims.md").exists()


def test_the_full_form_has_the_papers_settings_on_ray_and_mlflow():
    sweeps = load_experiments("out", [], quick=False, command="")
    assert all(s.executor.kind == "ray" and s.tracking.enabled for s in sweeps.values())

    plan = sweeps["paper_convergence"].plan
    assert plan.axes["n"] == tuple(range(10, 101, 10))
    assert plan.run_count == 10 * 2 * 100
    assert {(c.alpha, c.beta, c.avg_degree) for c in plan.combinations()} == {(2, 2, 5)}
    assert len(sweeps["paper_candidate_blocks"].plan.seeds) == 100
    (sample,) = sweeps["paper_sample_run"].plan.combinations()
    start = sample.start_profile(0)
    assert (start.n, len(start.edges), len(start.immunized)) == (50, 25, 0)
    assert max(sweeps["large_networks"].plan.axes["n"]) == 1000


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (0.45, 0.55, "agrees"),
        (0.55, 0.65, "undecided"),
        (0.3, 0.7, "undecided"),
        (0.61, 0.7, "disagrees"),
        (0.1, 0.39, "disagrees"),
        (math.nan, math.nan, "undecided"),
    ],
)
def test_the_whole_interval_decides_a_verdict(low, high, verdict):
    estimate = Estimate((low + high) / 2, low, high, 10)
    assert Claim("", "", estimate, least=0.4, most=0.6).verdict == verdict


def test_rounds_are_compared_in_pairs_and_only_where_both_came_to_rest():
    rows = [(seed, "best_response", "equilibrium", 1) for seed in range(4)]
    rows += [(seed, "swapstable", "swapstable", 4) for seed in range(3)]
    rows += [(3, "swapstable", "max_rounds", 100)]
    runs = pd.DataFrame(rows, columns=["seed", "rule", "outcome", "rounds"])
    claims = convergence_claims(runs.assign(n=10, edges=9, immunized=1, welfare_ratio=1))
    saved = [claim.estimate for claim in claims if "faster" in claim.statement]
    assert [(e.mean, e.count) for e in saved] == [(1 - 1 / 4, 3), (1 - 2 / 5, 3)]


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("alpha=3", "netsiege sweep experiment=NAME"),
        ("exector=local", "did you mean 'executor'"),
        ("executor=locl", "did you mean 'local'"),
        ("executor=ray,local", "one"),
        ("out=s3://bucket/paper", "local folder"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(tmp_path, monkeypatch, capsys, word, cause):
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce", word]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not list(tmp_path.iterdir())
